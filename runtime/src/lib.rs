//! What compiled Bob and Koby programs run on: values, memory, built-ins and the IR interpreter.
//!
//! It uses no libc, and is linked once into the images that the compiler embeds. It is internal
//! to the compiler: its API may change in any release.
//!
//! It is built in floors, and each imports only from those below it:
//!
//! | Floor | Holds |
//! | --- | --- |
//! | [`interpreter`] | `eval`, the REPL and `--interpret` |
//! | `library` | the built-ins, and the entry points of compiled code |
//! | `language` | operators, text, calls and errors. The lowest floor that raises |
//! | `objects` | strings, arrays, dictionaries and closures, and how their lives end |
//! | `memory` | the allocator |
//! | `system` | system calls, streams and the stack |
//! | [`layout`] | bits and offsets |
//!
//! Two invariants hold throughout, and are why the private modules can be mostly safe code:
//!
//! - **One thread.** Only one thread at a time runs a program, so its state lives in statics.
//! - **Live values.** A value that is passed around refers to a live object of its tag's kind.
//!   Parameters are borrowed and results owned, unless a function says otherwise.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

pub mod interpreter;
mod language;
pub mod layout;
mod library;
mod memory;
mod objects;
mod system;
#[cfg(test)]
mod testing;

pub use layout::abi;
pub use system::process::memory_limit;

/// What the images are made from, besides the exported entry points.
pub mod freestanding {
    pub use crate::language::beliefs::check;
    pub use crate::language::start::start;
    pub use crate::memory::Allocator;
    pub use crate::system::fatal::internal_error;
}
