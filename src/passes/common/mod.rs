//! Passes, and parts of passes, that serve both levels of operations.

pub mod copy;
pub mod prune;
pub mod thread;
pub mod tidy;
pub mod variables;
