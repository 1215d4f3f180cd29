//! The running program: what is known about it, and how it ends.

use bob_frontend::ir::Dialect;

use crate::layout::abi::Executable;
use crate::system::global::variables;
use crate::system::{self, stack};

/// How some code came to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// With a runtime error, which has been reported.
    Failed,
    /// It asked to end the process with this status.
    Exited(u8),
}

impl Ending {
    pub fn status(self) -> u8 {
        match self {
            Ending::Finished => 0,
            Ending::Failed => 1,
            Ending::Exited(status) => status,
        }
    }
}

variables! {
    pub(super) static EXECUTABLE: Option<&'static Executable> = None;
    pub(super) static DIALECT: Dialect = Dialect::Bob;
    pub(super) static ENDING: Ending = Ending::Finished;
}

/// `None` in the compiler's own process.
pub fn executable() -> Option<&'static Executable> {
    EXECUTABLE.get()
}

pub fn dialect() -> Dialect {
    DIALECT.get()
}

/// The one way out of a program that does not reach its end.
pub fn leave(ending: Ending) -> ! {
    ENDING.set(ending);
    stack::abandon();
    system::exit(ending.status())
}
