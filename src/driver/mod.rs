//! Takes one program from its source through the compiler's stages. With the commands, this is the
//! only part of the compiler that touches files and processes.

mod compilation;
mod error;
mod fasm;
mod input;
mod language;
pub mod launch;
mod memory;
pub mod output;
pub mod render;
pub mod signals;
pub mod streams;

pub use compilation::{Compilation, Request, Stage};
pub use error::{Error, Result, reason};
pub use input::Origin;
pub use language::Language;
pub use memory::on_large_stack;
