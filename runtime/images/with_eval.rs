//! The image for programs that mention `eval`: it adds the front end and the interpreter. The
//! checking mode uses it too, so that the small image need not carry the check.

#![no_std]
#![no_main]

mod support;

use bob_runtime::abi::{Belief, Executable};
use bob_runtime::layout::Value;

/// # Safety
/// As for [`bob_runtime::freestanding::start`].
#[unsafe(no_mangle)]
unsafe extern "C" fn bob_start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    // SAFETY: the caller's promise.
    unsafe { bob_runtime::interpreter::start(executable, initial_stack) }
}

#[unsafe(no_mangle)]
extern "C" fn bob_check(value: Value, belief: &Belief) {
    bob_runtime::freestanding::check(value, belief);
}
