//! Writes a struct as data, with its fields at the offsets that Rust gives them.

use super::writer::{Datum, Writer};
use crate::backend::x86::Size;

/// A field's offset, its size in bytes, and its value.
type Field = (usize, usize, Datum);

/// Its fields are listed in order; any left out are zero.
macro_rules! record {
    ($out:expr, $struct:ty { $($($field:ident).+ : $value:expr),* $(,)? }) => {
        $out.fields(size_of::<$struct>(), &[$((
            std::mem::offset_of!($struct, $($field).+),
            $crate::backend::fasm::size_of_field(|it: &$struct| &it.$($field).+),
            $crate::backend::fasm::Datum::from($value),
        )),*])
    };
}
pub(crate) use record;

pub fn size_of_field<S, F>(_: fn(&S) -> &F) -> usize {
    size_of::<F>()
}

impl Writer<'_> {
    pub fn fields(&mut self, total_bytes: usize, fields: &[Field]) {
        let mut position = 0;
        for run in fields.chunk_by(|a, b| (a.0 + a.1, a.1) == (b.0, b.1)) {
            let (offset, bytes, _) = run[0];
            self.zeros(offset - position);
            self.data(Size::of_bytes(bytes), run.iter().map(|&(.., value)| value));
            position = offset + bytes * run.len();
        }
        self.zeros(total_bytes - position);
    }
}
