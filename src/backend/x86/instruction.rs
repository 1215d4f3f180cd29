//! The instructions that the compiler uses. Each value is one instruction of the processor, with
//! its destination first.

use super::label::Label;
use super::operand::{Address, Place, Source, Target, Word};
use super::register::{Register, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Move(Transfer, Place, Source),
    MoveIf(Condition, Register, Place),
    SetIf(Condition, Register),
    LoadAddress(Register, Address),
    Push(Source),
    Pop(Register),

    Unary(Unary, Place),
    Binary(Binary, Place, Source),
    MultiplyByConstant(Register, Place, Word),
    Wide(Wide, Place),
    /// Fills `rdx` with the sign of `rax`.
    ExtendSign,
    Compare(Place, Source),
    Test(Place, Register),

    Sse(Sse, Register, Place),
    Round(Rounding, Register, Register),
    CompareDoubles(Register, Place),
    IntToDouble(Register, Place),
    /// Truncates.
    DoubleToInt(Register, Place),

    Jump(Reach, Target),
    JumpIf(Condition, Reach, Label),
    Call(Target),
    Return,
    /// Takes down the frame.
    Leave,
    Syscall,
    Trap,
    Nop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Integer,
    /// From one or two bytes.
    ZeroExtended,
    /// The low half of an XMM register.
    Double,
    /// All of one XMM register to another.
    Vector,
    /// Between a general register and an XMM one.
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Increment,
    Decrement,
    Negate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

/// These work on `rdx` and `rax` as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wide {
    Multiply,
    Divide,
    DivideSigned,
}

/// `And` and `Xor` work on the whole register, and the rest on its low double.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sse {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Sqrt,
    And,
    Xor,
}

/// As the instruction encodes it, with the bit that silences the "inexact" exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Down = 9,
    Up = 10,
    TowardsZero = 11,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The assembler finds the shortest form by trial.
    Shortest,
    /// Always with 32 bits of distance.
    Near,
}

/// A state of the flags. "Below" and "above" are unsigned, and are also the order of doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Equal,
    NotEqual,
    Below,
    AboveEqual,
    Above,
    BelowEqual,
    Less,
    GreaterEqual,
    Greater,
    LessEqual,
    /// After a comparison of doubles, one was NaN.
    Parity,
    NoParity,
    Negative,
    NotNegative,
}

impl Condition {
    pub const ZERO: Condition = Condition::Equal;
    pub const NOT_ZERO: Condition = Condition::NotEqual;

    pub fn inverse(self) -> Condition {
        use Condition::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Below => AboveEqual,
            AboveEqual => Below,
            Above => BelowEqual,
            BelowEqual => Above,
            Less => GreaterEqual,
            GreaterEqual => Less,
            Greater => LessEqual,
            LessEqual => Greater,
            Parity => NoParity,
            NoParity => Parity,
            Negative => NotNegative,
            NotNegative => Negative,
        }
    }
}

impl Instruction {
    /// Replaces each unallocated register by the place that `locate` gives for its index.
    pub fn allocate(&mut self, locate: impl Fn(u8) -> Place) {
        use Instruction::*;
        let locate = Locator(locate);
        match self {
            Move(_, place, source) | Binary(_, place, source) | Compare(place, source) => {
                locate.place(place);
                locate.source(source);
            }
            MoveIf(_, register, place)
            | MultiplyByConstant(register, place, _)
            | Test(place, register)
            | Sse(_, register, place)
            | CompareDoubles(register, place)
            | IntToDouble(register, place)
            | DoubleToInt(register, place) => {
                locate.register(register);
                locate.place(place);
            }
            LoadAddress(register, address) => {
                locate.register(register);
                locate.address(address);
            }
            Round(_, to, from) => {
                locate.register(to);
                locate.register(from);
            }
            SetIf(_, register) | Pop(register) => locate.register(register),
            Push(source) => locate.source(source),
            Unary(_, place) | Wide(_, place) => locate.place(place),
            Jump(_, target) | Call(target) => {
                if let Target::Indirect(place) = target {
                    locate.place(place);
                }
            }
            ExtendSign | JumpIf(..) | Return | Leave | Syscall | Trap | Nop => {}
        }
    }
}

struct Locator<F>(F);

impl<F: Fn(u8) -> Place> Locator<F> {
    fn located(&self, index: u8, size: Size) -> Place {
        match self.0(index) {
            Place::Register(register) => Place::Register(register.with_size(size)),
            Place::Memory(_, address) => Place::Memory(size, address),
        }
    }

    fn register(&self, register: &mut Register) {
        if let Register::Unallocated(index, size) = *register {
            let Place::Register(located) = self.located(index, size) else {
                unreachable!("the operand was to be in a register")
            };
            *register = located;
        }
    }

    fn address(&self, address: &mut Address) {
        address.base.iter_mut().for_each(|base| self.register(base));
        address.index.iter_mut().for_each(|(index, _)| self.register(index));
    }

    fn place(&self, place: &mut Place) {
        match place {
            &mut Place::Register(Register::Unallocated(index, size)) => {
                *place = self.located(index, size);
            }
            Place::Register(_) => {}
            Place::Memory(_, address) => self.address(address),
        }
    }

    fn source(&self, source: &mut Source) {
        if let Source::Place(place) = source {
            self.place(place);
        }
    }
}
