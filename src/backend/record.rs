//! Writes data: the runtime's structs at the offsets that the runtime has them, and plain bytes.

use std::fmt::{Display, Write};

use super::put;

/// A field's offset, its size in bytes, and an expression for its value.
pub type Field<'a> = (usize, usize, &'a dyn Display);

/// Writes one struct. Its fields are listed in order; any left out are zero.
macro_rules! record {
    ($out:expr, $struct:ty { $($($field:ident).+ : $value:expr),* $(,)? }) => {
        $crate::backend::record::write_fields(&mut $out, size_of::<$struct>(), &[$((
            std::mem::offset_of!($struct, $($field).+),
            $crate::backend::record::size_of_field(|it: &$struct| &it.$($field).+),
            &$value,
        )),*])
    };
}
pub(super) use record;

pub fn size_of_field<S, F>(_: fn(&S) -> &F) -> usize {
    size_of::<F>()
}

pub fn write_fields(out: &mut String, size: usize, fields: &[Field]) {
    let (mut position, mut open_width) = (0, 0);
    for &(offset, width, value) in fields {
        if offset > position {
            _ = write!(out, "\n\tdb {} dup 0", offset - position);
            open_width = 0;
        }
        let directive = ["db", "dw", "dd", "dq"][width.ilog2() as usize];
        _ = match (position, width == open_width) {
            (_, true) => write!(out, ", {value}"),
            (0, _) if offset == 0 => write!(out, "\t{directive} {value}"),
            _ => write!(out, "\n\t{directive} {value}"),
        };
        (position, open_width) = (offset + width, width);
    }
    out.push('\n');
    if size > position {
        put!(out, "\tdb {} dup 0", size - position);
    }
}

/// As numbers, so that nothing a user wrote is ever read as assembly.
pub fn write_bytes(out: &mut String, bytes: &[u8]) {
    for chunk in bytes.chunks(32) {
        let mut separator = "\tdb ";
        for byte in chunk {
            _ = write!(out, "{separator}{byte}");
            separator = ",";
        }
        out.push('\n');
    }
}

/// Many short texts that are written as one run of bytes.
#[derive(Default)]
pub struct TextPool {
    pub bytes: Vec<u8>,
    offsets: rustc_hash::FxHashMap<Vec<u8>, usize>,
}

impl TextPool {
    /// The offset of `text`, which a NUL follows.
    pub fn add(&mut self, text: &[u8]) -> usize {
        if let Some(&offset) = self.offsets.get(text) {
            return offset;
        }
        let offset = self.bytes.len();
        self.offsets.insert(text.to_vec(), offset);
        self.bytes.extend(text);
        self.bytes.push(0);
        offset
    }
}
