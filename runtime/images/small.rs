//! The image for programs that do not mention `eval`.

#![no_std]
#![no_main]

mod support;

use bob_runtime::abi::Executable;

/// # Safety
/// As for [`bob_runtime::freestanding::start`].
#[unsafe(no_mangle)]
unsafe extern "C" fn bob_start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    // SAFETY: the caller's promise.
    unsafe { bob_runtime::freestanding::start(executable, initial_stack) }
}
