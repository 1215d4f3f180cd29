//! The interpreter of the stack IR. It serves `eval`, the REPL and `bob run --interpret`.
//!
//! It needs verified IR of a dynamic language. It has no semantics of its own: values, operators,
//! built-ins and errors are the ones that compiled code uses.
//!
//! | Module | Job |
//! | --- | --- |
//! | `session` | running programs in the compiler's own process |
//! | `eval` | from text to a function |
//! | `border` | calls from compiled code, and back to it |
//! | `machine` | the meaning of each operation |
//! | `stacks` | the calls in progress, and their values |
//! | `unit`, `globals` | loaded code, and the variables that all code shares |

mod border;
mod eval;
mod globals;
mod machine;
mod session;
mod stacks;
#[cfg(test)]
mod tests;
mod unit;

pub use session::{Invocation, Session, interrupt, run};

use crate::language::error::INTERPRETED_FRAME;
pub use crate::language::program::Ending;
use crate::language::start::{self, Guest};
use crate::layout::abi::Executable;
use crate::library::scopes::COMPILER;

/// For the parser, and for a million calls that each cross the border.
const EXTRA_STACK_BYTES: usize = 256 << 20;

/// Runs an executable whose globals are open to `eval`.
///
/// # Safety
/// As for [`crate::freestanding::start`].
pub unsafe fn start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    install();
    globals::adopt(executable.globals.as_slice());
    let guest = Guest { stack_bytes: EXTRA_STACK_BYTES, release };
    // SAFETY: the caller's promise.
    unsafe { start::start_with(executable, initial_stack, Some(guest)) }
}

/// The floors below reach the interpreter only through these.
fn install() {
    COMPILER.set(Some(eval::compile));
    INTERPRETED_FRAME.set(Some(stacks::frame));
}

fn release() {
    eval::forget_all();
    globals::release_all();
}
