//! The text so far, with labels, data and the other directives.

use std::fmt::{Arguments, Write};

use super::names;
use crate::backend::x86::{Label, Size, Word};
use crate::ssa::Module;

/// FASM text that assembles to a whole executable.
#[derive(Default)]
pub struct Assembly {
    pub text: String,
    /// Files that `text` includes by bare name.
    pub attachments: Vec<(String, Vec<u8>)>,
}

/// A number in data.
#[derive(Clone, Copy)]
pub enum Datum {
    Word(Word),
    /// The bytes from the first label to the second.
    Distance(Label, Label),
}

impl<W: Into<Word>> From<W> for Datum {
    fn from(word: W) -> Self {
        Datum::Word(word.into())
    }
}

pub struct Writer<'a> {
    /// For the names of functions.
    module: &'a Module,
    assembly: Assembly,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module) -> Self {
        let text = "format binary as ''\nuse64\n\n".into();
        Writer { module, assembly: Assembly { text, attachments: Vec::new() } }
    }

    pub fn finish(self) -> Assembly {
        self.assembly
    }

    pub fn name_of(&self, label: Label) -> String {
        let mut name = String::new();
        names::write(&mut name, label, self.module);
        name
    }

    pub fn place(&mut self, label: Label) {
        match label {
            Label::Ahead => self.text("@@"),
            _ => self.label(label),
        }
        self.text(":\n");
    }

    pub fn define(&mut self, label: Label, value: impl Into<Word>) {
        self.label(label);
        self.text(" = ");
        self.word(value.into());
        self.text("\n");
    }

    pub fn align(&mut self, bytes: u8) {
        self.format(format_args!("\talign {bytes}\n"));
    }

    /// From here on, an address is the offset in the file plus `bias`.
    pub fn set_bias(&mut self, bias: u64) {
        self.format(format_args!("\n\torg {bias:#x}+$%\n"));
    }

    pub fn data<D: Into<Datum>>(&mut self, size: Size, items: impl IntoIterator<Item = D>) {
        let mut is_first = true;
        for item in items {
            self.text(match size {
                _ if !is_first => ", ",
                Size::Byte => "\tdb ",
                Size::Word => "\tdw ",
                Size::Dword => "\tdd ",
                Size::Qword => "\tdq ",
            });
            is_first = false;
            match item.into() {
                Datum::Word(word) => self.word(word),
                Datum::Distance(start, end) => {
                    self.label(end);
                    self.text("-");
                    self.label(start);
                }
            }
        }
        if !is_first {
            self.text("\n");
        }
    }

    /// As numbers, so that nothing a user wrote is ever read as assembly.
    pub fn bytes(&mut self, bytes: &[u8]) {
        bytes.chunks(32).for_each(|chunk| self.data(Size::Byte, chunk.iter().copied()));
    }

    pub fn zeros(&mut self, count: usize) {
        if count > 0 {
            self.format(format_args!("\tdb {count} dup 0\n"));
        }
    }

    /// Includes `bytes` here, under `label`, without spelling them out.
    pub fn attach(&mut self, label: Label, bytes: Vec<u8>) {
        self.place(label);
        if !bytes.is_empty() {
            let file = self.name_of(label) + ".bin";
            self.format(format_args!("\tfile '{file}'\n"));
            self.assembly.attachments.push((file, bytes));
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        self.assembly.text.push_str(text);
    }

    pub(super) fn format(&mut self, text: Arguments) {
        self.assembly.text.write_fmt(text).expect("a string takes any text");
    }

    fn label(&mut self, label: Label) {
        names::write(&mut self.assembly.text, label, self.module);
    }

    pub(super) fn word(&mut self, word: Word) {
        let number = word.number;
        if let Some(label) = word.label {
            self.label(label);
            match number {
                0 => return,
                ..0 if word.is_short() => {}
                _ => self.text("+"),
            }
        }
        match word.is_short() {
            true => self.format(format_args!("{number}")),
            false => self.format(format_args!("{number:#x}")),
        }
    }
}
