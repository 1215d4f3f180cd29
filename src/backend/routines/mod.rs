//! The code that no function owns: the entry point, thunks, and what a program with no runtime
//! needs in place of one.

mod own_stack;
mod start;
mod system_calls;
mod thunks;
mod traceback;

pub use start::{ENTRY_POINT, Start};
pub use thunks::Thunks;
