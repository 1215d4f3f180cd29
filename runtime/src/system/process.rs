//! The arguments, the environment and the limits of the process.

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

/// What `ulimit` allows of `resource`.
pub fn limit(resource: u32) -> usize {
    let mut limits = [usize::MAX; 2];
    let arguments = [resource as usize, limits.as_mut_ptr().expose_provenance(), 0, 0];
    // SAFETY: it writes the soft and the hard limit.
    unsafe { syscall(linux::__NR_getrlimit, arguments) };
    limits[0]
}

/// The most memory that the process may map.
pub fn memory_limit() -> usize {
    limit(linux::RLIMIT_AS).min(limit(linux::RLIMIT_DATA))
}
