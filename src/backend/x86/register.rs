//! Registers, and sets of them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Byte = 1,
    Word = 2,
    Dword = 4,
    Qword = 8,
}

impl Size {
    pub fn of_bytes(bytes: usize) -> Size {
        match bytes {
            1 => Size::Byte,
            2 => Size::Word,
            4 => Size::Dword,
            8 => Size::Qword,
            _ => unreachable!("no operand has {bytes} bytes"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// By its number in the encoding, and how much of it is meant.
    General(u8, Size),
    Xmm(u8),
    /// Wherever the allocator puts the operand with this index.
    Unallocated(u8, Size),
}

const fn general(number: u8) -> Register {
    Register::General(number, Size::Qword)
}

pub const RAX: Register = general(0);
pub const RCX: Register = general(1);
pub const RDX: Register = general(2);
pub const RBX: Register = general(3);
pub const RSP: Register = general(4);
pub const RBP: Register = general(5);
pub const RSI: Register = general(6);
pub const RDI: Register = general(7);
pub const R8: Register = general(8);
pub const R9: Register = general(9);
pub const R10: Register = general(10);
pub const R11: Register = general(11);
pub const R12: Register = general(12);
pub const R13: Register = general(13);
pub const R14: Register = general(14);
pub const R15: Register = general(15);
pub const XMM0: Register = Register::Xmm(0);
pub const XMM15: Register = Register::Xmm(15);

impl Register {
    /// The low 32 bits. Writing them clears the rest.
    pub const fn low(self) -> Register {
        self.with_size(Size::Dword)
    }

    pub const fn byte(self) -> Register {
        self.with_size(Size::Byte)
    }

    pub const fn with_size(self, size: Size) -> Register {
        match self {
            Register::General(number, _) => Register::General(number, size),
            Register::Unallocated(index, _) => Register::Unallocated(index, size),
            Register::Xmm(_) => self,
        }
    }

    pub fn is_xmm(self) -> bool {
        matches!(self, Register::Xmm(_))
    }
}

/// General registers are in the low half, and XMM ones in the high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegisterSet(pub u32);

impl RegisterSet {
    pub const EMPTY: RegisterSet = RegisterSet(0);

    pub const fn of(registers: &[Register]) -> RegisterSet {
        let [first, rest @ ..] = registers else { return RegisterSet::EMPTY };
        let bit = match *first {
            Register::General(number, _) => number,
            Register::Xmm(number) => 16 + number,
            Register::Unallocated(..) => panic!("a set holds only the machine's registers"),
        };
        RegisterSet(1 << bit | RegisterSet::of(rest).0)
    }

    /// The general ones first.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Register> {
        let register = |bit: u8| if bit < 16 { general(bit) } else { Register::Xmm(bit - 16) };
        (0..32).filter(move |bit| self.0 & 1 << bit != 0).map(register)
    }
}

impl From<Register> for RegisterSet {
    fn from(register: Register) -> Self {
        RegisterSet::of(&[register])
    }
}

impl BitOr for RegisterSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        RegisterSet(self.0 | other.0)
    }
}

impl BitOrAssign for RegisterSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for RegisterSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        RegisterSet(self.0 & other.0)
    }
}

impl Sub for RegisterSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        RegisterSet(self.0 & !other.0)
    }
}
