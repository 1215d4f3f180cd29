//! Runtime errors. All of them leave through [`raise`].
//!
//! Reporting one takes nothing from the heap, which may be full, or half way through a change
//! when the stack overflows.

mod calls;
mod report;

use core::fmt::{self, Write};
use core::ptr::null;
use core::sync::atomic::{AtomicBool, Ordering};

use bob_frontend::diagnostic::Diagnostic;
use bob_frontend::source::SourceFile;
pub use calls::{Call, Interpreted, Place};

use crate::program::{self, Ending, INTERNAL_ERROR};
use crate::system::output::Errors;
use crate::system::stack::Frame;

/// Raises the error with this formatted message.
macro_rules! fail {
    ($($message:tt)*) => {
        $crate::error::raise(format_args!($($message)*))
    };
}
pub(crate) use fail;

/// Set from any thread or signal handler, to stop the running code.
pub static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Reports the error at the innermost call, and leaves the program.
#[cold]
#[inline(never)]
pub fn raise(message: fmt::Arguments) -> ! {
    raise_from(Frame::current(), &report::Error { message, cause: None, shows_depth: true })
}

/// As [`raise`], for what the front end found wrong with a text.
#[cold]
#[inline(never)]
pub fn raise_diagnostic(diagnostic: &Diagnostic, file: &SourceFile) -> ! {
    let message = format_args!("{}", diagnostic.message);
    let cause = Some((diagnostic, Place::new(file, diagnostic.span)));
    raise_from(Frame::current(), &report::Error { message, cause, shows_depth: true })
}

fn raise_from(frame: *const Frame, error: &report::Error) -> ! {
    let frame = if program::executable().is_some() { frame } else { null() };
    // SAFETY: in an executable, all code keeps the chain of frames.
    report::write(error, &unsafe { calls::CallStack::from(frame) });
    program::leave(Ending::Failed)
}

#[cold]
pub fn out_of_memory() -> ! {
    fail!("Out of memory")
}

#[cold]
pub fn stack_overflow() -> ! {
    stack_overflow_at(Frame::current())
}

/// How deep the stack got depends on how the program was compiled, so the report does not say.
pub fn stack_overflow_at(frame: *const Frame) -> ! {
    let message = format_args!("Stack overflow");
    raise_from(frame, &report::Error { message, cause: None, shows_depth: false })
}

#[inline(always)]
pub fn stop_if_interrupted() {
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        fail!("Interrupted");
    }
}

/// A fault of the compiler or the runtime. Nothing can be trusted, so the process ends.
#[cold]
pub fn internal_error(message: fmt::Arguments) -> ! {
    writeln!(
        Errors::open(),
        "error: internal error: {message}\n\
         this is a bug in the compiler, not in your program; please report it with the source"
    );
    crate::system::exit(INTERNAL_ERROR)
}

/// Bytes in a message, with U+FFFD for those that are not UTF-8.
pub struct Lossy<'a>(pub &'a [u8]);

impl fmt::Display for Lossy<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        characters(self.0).try_for_each(|character| formatter.write_char(character))
    }
}

fn characters(text: &[u8]) -> impl Iterator<Item = char> {
    text.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER))
    })
}
