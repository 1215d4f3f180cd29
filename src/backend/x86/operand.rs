//! What instructions work on. The conversions let `qword(RBP + 8)` stand for `qword [rbp+8]`.

use std::ops::Add;

use super::label::Label;
use super::register::{Register, Size};

/// A constant of 64 bits: a number, or a label plus a number. Every label is below 2 GiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word {
    pub label: Option<Label>,
    pub number: i64,
}

impl Word {
    pub const ZERO: Word = Word { label: None, number: 0 };

    /// Whether sign-extending 32 bits can give it.
    pub fn is_short(self) -> bool {
        i32::try_from(self.number).is_ok()
    }

    /// Whether zero-extending 32 bits can give it.
    pub fn is_unsigned_short(self) -> bool {
        u32::try_from(self.number).is_ok()
    }
}

/// `base + index * scale + displacement`
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Address {
    pub base: Option<Register>,
    pub index: Option<(Register, u8)>,
    pub displacement: Word,
}

impl Address {
    pub fn indexed(self, index: Register, scale: u8) -> Address {
        Address { index: Some((index, scale)), ..self }
    }

    pub fn registers(self) -> impl Iterator<Item = Register> {
        self.base.into_iter().chain(self.index.map(|(index, _)| index))
    }
}

/// An operand that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(Register),
    Memory(Size, Address),
}

pub fn qword(address: impl Into<Address>) -> Place {
    Place::Memory(Size::Qword, address.into())
}

pub fn dword(address: impl Into<Address>) -> Place {
    Place::Memory(Size::Dword, address.into())
}

pub fn byte(address: impl Into<Address>) -> Place {
    Place::Memory(Size::Byte, address.into())
}

/// An operand that is only read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Place(Place),
    Immediate(Word),
}

/// Where a jump or a call goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Label(Label),
    /// To the address that this holds.
    Indirect(Place),
}

macro_rules! conversions {
    ($($($from:ty),+ => $to:ty: |$it:ident| $value:expr;)*) => {$($(
        impl From<$from> for $to {
            fn from($it: $from) -> Self {
                $value
            }
        }
    )+)*};
}

conversions! {
    u8, u16, i32, u32, u64, usize => Word: |bits| Word::from(bits as i64);
    i64 => Word: |number| Word { label: None, number };
    Label => Word: |label| Word { label: Some(label), number: 0 };
    Register => Address: |base| Address { base: Some(base), ..Address::default() };
    Register => Place: |register| Place::Register(register);
    Register => Source: |register| Source::Place(register.into());
    Place => Source: |place| Source::Place(place);
    Label => Target: |label| Target::Label(label);
    Target => Source: |target| match target {
        Target::Label(label) => label.into(),
        Target::Indirect(place) => place.into(),
    };
}

impl<W: Into<Word>> From<W> for Source {
    fn from(word: W) -> Self {
        Source::Immediate(word.into())
    }
}

impl<W: Into<Word>> From<W> for Address {
    fn from(word: W) -> Self {
        Address { displacement: word.into(), ..Address::default() }
    }
}

impl<W: Into<Word>> Add<W> for Word {
    type Output = Word;

    fn add(self, other: W) -> Word {
        let other = other.into();
        assert!(self.label.is_none() || other.label.is_none(), "addresses cannot be added");
        Word { label: self.label.or(other.label), number: self.number.wrapping_add(other.number) }
    }
}

impl<W: Into<Word>> Add<W> for Label {
    type Output = Word;

    fn add(self, offset: W) -> Word {
        Word::from(self) + offset
    }
}

impl<W: Into<Word>> Add<W> for Address {
    type Output = Address;

    fn add(self, offset: W) -> Address {
        Address { displacement: self.displacement + offset, ..self }
    }
}

impl<W: Into<Word>> Add<W> for Register {
    type Output = Address;

    fn add(self, offset: W) -> Address {
        Address::from(self) + offset
    }
}
