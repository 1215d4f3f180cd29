//! What Bob and Koby mean: operators, text, calls and errors. No floor below this one raises.

pub mod beliefs;
pub mod call;
pub mod equality;
pub mod error;
pub mod indexing;
pub mod number;
pub mod operators;
pub mod program;
pub mod start;
pub mod text;
mod types;
