//! The image for programs that mention `eval`: it adds the front end and the interpreter.

#![no_std]
#![no_main]

mod support;

use bob_runtime::abi::Executable;

/// # Safety
/// As for [`bob_runtime::freestanding::start`].
#[unsafe(no_mangle)]
unsafe extern "C" fn bob_start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    // SAFETY: the caller's promise.
    unsafe { bob_runtime::interpreter::start(executable, initial_stack) }
}
