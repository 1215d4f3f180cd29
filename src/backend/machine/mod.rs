//! What instruction selection and the emitter agree on: the form of selected code, the use of each
//! register, and the calling convention.

mod code;
pub mod convention;
pub mod registers;

pub use code::*;
