//! What an executable holds besides code.

pub mod call_stacks;
mod statics;
mod table;
mod text_pool;

pub use statics::{GLOBALS, SHAPES, Statics};
pub use text_pool::TextPool;
