//! Passes over dynamic operations: they find out what is called, and bring it to its callers.
//!
//! None of them moves an operation that can fail or that reads memory. Boba shares [`inline`].

pub mod cycles;
pub mod declarations;
pub mod devirtualise;
pub mod globals;
pub mod inline;
pub mod literals;
pub mod records;
pub mod scalars;
pub mod simplify;
pub mod speculate;
pub mod tail_loops;
