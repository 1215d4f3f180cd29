//! What no program survives. Any floor may meet it, so it is reported through one hook.

use core::fmt;

use super::global::variables;
use super::output::Errors;
use super::stack::Frame;

/// The status after a fault of the compiler's own, which `sysexits.h` calls `EX_SOFTWARE`.
pub const INTERNAL_ERROR: u8 = 70;

#[derive(Clone, Copy)]
pub enum Fatal {
    OutOfMemory,
    StackOverflow,
}

variables! {
    /// Is given the innermost frame. It is set before a program starts.
    pub static REPORTER: Option<fn(Fatal, *const Frame) -> !> = None;
}

#[cold]
#[inline(never)]
pub fn out_of_memory() -> ! {
    report(Fatal::OutOfMemory, Frame::current())
}

#[cold]
#[inline(never)]
pub fn stack_overflow() -> ! {
    report(Fatal::StackOverflow, Frame::current())
}

pub(super) fn report(fatal: Fatal, frame: *const Frame) -> ! {
    REPORTER.get().expect("a program is running")(fatal, frame)
}

/// A fault of the compiler or the runtime. Nothing can be trusted, so the process ends.
#[cold]
pub fn internal_error(message: fmt::Arguments) -> ! {
    writeln!(
        Errors::open(),
        "error: internal error: {message}\n\
         this is a bug in the compiler, not in your program; please report it with the source"
    );
    super::exit(INTERNAL_ERROR)
}
