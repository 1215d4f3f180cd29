//! An array that may be mentioned before its length is known.

use crate::backend::fasm::Writer;
use crate::backend::x86::Label;

pub struct Table {
    pub items: Label,
    /// Stands for the number of items, and is no address.
    pub length: Label,
}

impl Table {
    pub const fn named(items: &'static str, length: &'static str) -> Table {
        Table { items: Label::Named(items), length: Label::Named(length) }
    }

    pub fn begin(&self, out: &mut Writer, length: usize) {
        out.define(self.length, length);
        out.place(self.items);
    }
}
