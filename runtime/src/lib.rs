//! What compiled Bob and Koby programs run on: values, memory, built-ins and the IR interpreter.
//!
//! It uses no libc, and is linked once into the images that the compiler embeds. It is internal
//! to the compiler: its API may change in any release.
//!
//! Two invariants hold throughout, and are why the private modules can be mostly safe code:
//!
//! - **One thread.** Only one thread at a time runs a program, so its state lives in statics.
//! - **Live values.** A value that is passed around refers to a live object of its tag's kind.
//!   Parameters are borrowed and results owned, unless a function says otherwise.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

pub mod abi;
pub mod interpreter;
pub mod layout;

mod builtins;
mod call;
mod entry_points;
mod equality;
mod error;
mod global;
mod memory;
mod number;
mod objects;
mod operators;
mod program;
mod system;
#[cfg(test)]
mod testing;
mod text;

/// What the images are made from, besides the exported entry points.
pub mod freestanding {
    pub use crate::error::internal_error;
    pub use crate::memory::Allocator;
    pub use crate::program::start;
}
