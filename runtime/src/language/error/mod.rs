//! Runtime errors. Nothing below this floor raises one, and all leave through [`raise`] or its kin.
//!
//! Reporting one takes nothing from the heap, which may be full, or half way through a change
//! when the stack overflows.

mod calls;
mod report;
mod unwinding;

use core::fmt::{self, Write};
use core::ptr::null;

use bob_frontend::diagnostic::Diagnostic;
use bob_frontend::source::SourceFile;
pub use calls::{Call, INTERPRETED_FRAME, Interpreted, Place};
pub use unwinding::{Owned, forget_held, holding};

use crate::language::program::{self, Ending};
use crate::system::failure::{Failure, Reason, Result};
use crate::system::fatal::{Fatal, internal_error};
use crate::system::stack::Frame;

/// Raises the error with this formatted message.
macro_rules! fail {
    ($($message:tt)*) => {
        $crate::language::error::raise(format_args!($($message)*))
    };
}
pub(crate) use fail;

/// Reports the error at the innermost call, drops what is [held](holding), and leaves the program.
#[cold]
#[inline(never)]
pub fn raise(message: fmt::Arguments) -> ! {
    raise_error(&report::Error::new(message))
}

/// As [`raise`], for a text that the front end wrote. Its first line goes between `before` and
/// `after`, and a second line is help.
#[cold]
#[inline(never)]
pub fn raise_with_help(before: &str, text: &[u8], after: &str) -> ! {
    let mut lines = text.split(|&byte| byte == b'\n').map(Lossy);
    let (subject, help) = (lines.next().unwrap_or(Lossy(text)), lines.next());
    let message = format_args!("{before}{subject}{after}");
    raise_error(&report::Error { help, ..report::Error::new(message) })
}

/// As [`raise`], for what the front end found wrong with a text.
#[cold]
#[inline(never)]
pub fn raise_diagnostic(diagnostic: &Diagnostic, file: &SourceFile) -> ! {
    let message = format_args!("{}", diagnostic.message);
    let cause = Some((diagnostic, Place::new(file, diagnostic.span)));
    raise_error(&report::Error { cause, ..report::Error::new(message) })
}

#[inline(never)]
fn raise_error(error: &report::Error) -> ! {
    report_from(Frame::current(), error);
    unwinding::unwind();
    program::leave(Ending::Failed)
}

fn report_from(frame: *const Frame, error: &report::Error) {
    let frame = if program::executable().is_some() { frame } else { null() };
    // SAFETY: in an executable, all code keeps the chain of frames.
    report::write(error, &unsafe { calls::CallStack::from(frame) });
}

/// Shows where compiled code was found to be wrong, and ends the process.
#[cold]
#[inline(never)]
pub fn report_fault(message: fmt::Arguments) -> ! {
    report_from(Frame::current(), &report::Error::new(message));
    internal_error(format_args!("the optimiser held a false belief"))
}

/// How deep the stack got depends on how the program was compiled, so an overflow does not say.
pub fn report_fatal(fatal: Fatal, frame: *const Frame) -> ! {
    let (message, shows_depth) = match fatal {
        Fatal::OutOfMemory => (format_args!("Out of memory"), true),
        Fatal::StackOverflow => (format_args!("Stack overflow"), false),
    };
    report_from(frame, &report::Error { shows_depth, ..report::Error::new(message) });
    program::leave(Ending::Failed)
}

/// Why the system refused a request. A failure that is not the request's own is raised instead.
#[cold]
#[inline(never)]
pub fn reason(failure: Failure) -> Reason {
    match failure {
        Failure::Refused(error) => Reason(error),
        Failure::Output(error) => fail!("Could not write to standard output: {}", Reason(error)),
        Failure::Interrupted => fail!("Interrupted"),
    }
}

pub trait OrRaise<T> {
    /// For a request that has no message of its own.
    fn or_raise(self) -> T;
}

impl<T> OrRaise<T> for Result<T> {
    #[inline(always)]
    fn or_raise(self) -> T {
        #[cold]
        #[inline(never)]
        fn raise(failure: Failure) -> ! {
            fail!("{}", reason(failure))
        }
        self.unwrap_or_else(|failure| raise(failure))
    }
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
