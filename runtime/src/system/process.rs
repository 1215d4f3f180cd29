//! The arguments, the environment and the signals of the process.

use core::ffi::{CStr, c_char};

use linux_raw_sys::general as linux;

use super::global::variables;
use super::syscall;

/// Strings as the kernel lays them out: a list of addresses that ends in a null one.
pub type Strings = *const *const c_char;

const NO_STRINGS: Strings = &core::ptr::null();

variables! {
    static ARGUMENTS: Strings = NO_STRINGS;
    static ENVIRONMENT: Strings = NO_STRINGS;
}

/// # Safety
/// Both lists live for as long as a program runs with them.
pub unsafe fn describe(arguments: Strings, environment: Strings) {
    ARGUMENTS.set(arguments);
    ENVIRONMENT.set(environment);
}

/// Without the program's name.
pub fn arguments() -> impl Iterator<Item = &'static [u8]> {
    each(ARGUMENTS.get())
}

pub fn variable(name: &[u8]) -> Option<&'static [u8]> {
    each(ENVIRONMENT.get()).find_map(|entry| entry.strip_prefix(name)?.strip_prefix(b"="))
}

fn each(list: Strings) -> impl Iterator<Item = &'static [u8]> {
    // SAFETY: the list is live, and is not read past its end.
    (0..).map_while(move |at| unsafe {
        Some(CStr::from_ptr(list.add(at).read().as_ref()?).to_bytes())
    })
}

/// Makes a closed pipe and an oversized file fail the write, instead of killing the process.
pub fn ignore_write_signals() {
    const IGNORE: usize = 1;
    for signal in [linux::SIGPIPE, linux::SIGXFSZ] {
        // SAFETY: no handler is called.
        unsafe { set_action(signal, IGNORE, 0) };
    }
}

/// # Safety
/// `handler` suits `flags`, and never returns.
pub(super) unsafe fn set_action(signal: u32, handler: usize, flags: u32) {
    // The kernel insists on being told of a way back, even if it is never taken.
    let (flags, restorer, mask) = (flags | linux::SA_RESTORER, 0, 0);
    let action = [handler, flags as usize, restorer, mask];
    let arguments = [signal as usize, action.as_ptr().expose_provenance(), 0, size_of_val(&mask)];
    // SAFETY: that is the kernel's `sigaction`.
    unsafe { syscall(linux::__NR_rt_sigaction, arguments) };
}
