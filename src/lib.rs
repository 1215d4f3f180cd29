//! The compiler: from the stack IR through SSA to an executable, and the commands around that.
//!
//! This crate is internal: its API may change in any release.

pub mod backend;
pub mod commands;
pub mod compile;
pub mod driver;
pub mod passes;
pub mod ssa;
pub mod timing;
