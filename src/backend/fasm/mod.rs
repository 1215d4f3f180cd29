//! Prints FASM. Nothing else knows its syntax, and nothing reads the text back.

mod code;
mod names;
mod record;
mod writer;

pub(super) use record::record;
pub use record::size_of_field;
pub use writer::{Assembly, Datum, Writer};
