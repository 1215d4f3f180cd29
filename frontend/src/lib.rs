//! Source text in, stack IR or diagnostics out, for Bob, Koby and Boba.
//!
//! This crate does no I/O and knows nothing of x86, so it also runs inside executables that use
//! `eval`. It is internal to the compiler: its API may change in any release.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

pub mod boba;
pub mod builtins;
mod decode;
pub mod diagnostic;
mod dialect;
mod index;
pub mod ir;
pub mod script;
pub mod source;
mod spelling;
