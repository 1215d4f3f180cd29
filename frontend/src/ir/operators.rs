//! The operators of the stack IR. Where two languages give a symbol different meanings, each
//! meaning is an operator of its own, so that no later stage asks which language it is compiling.

/// Which values count as false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Truth {
    /// `none`, `false`, `0` and `""`.
    Loose,
    /// Only `none` and `false`.
    Strict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum UnaryOp {
    Negate,
    BitNot,
    /// Adds one to a number.
    Increment,
    /// Takes one from a number.
    Decrement,
    /// Gives a boolean, by [`Truth::Loose`].
    LooseNot,
    /// Gives a boolean, by [`Truth::Strict`].
    StrictNot,
}

/// Unless it says otherwise, an operator takes two numbers and fails on anything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum BinaryOp {
    /// Adds numbers, joins the text of both sides if either is a string, or makes a new array with
    /// the items of two.
    Add,
    /// Adds numbers, and joins the text of any other pair.
    AddOrJoin,
    Subtract,
    Multiply,
    /// Multiplies numbers, or repeats a string on either side.
    MultiplyOrRepeat,
    /// Fails on a zero divisor.
    Divide,
    /// As C's `fmod`, but fails on a zero divisor.
    Remainder,
    /// Gives an infinity or NaN for a zero divisor.
    IeeeDivide,
    /// As C's `fmod`.
    IeeeRemainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// As `Less` and the rest, but these also order two strings, by their bytes.
    Before,
    BeforeOrEqual,
    After,
    AfterOrEqual,
    /// Any two values. A number and a boolean compare by their truth.
    LooseEqual,
    /// Any two values. Different types are unequal.
    StrictEqual,
}

impl BinaryOp {
    pub fn orders_strings(self) -> bool {
        use BinaryOp::*;
        matches!(self, Before | BeforeOrEqual | After | AfterOrEqual)
    }
}

/// Wrapping operators on 64 bits. Comparisons are signed and give 0 or 1; shifts count modulo 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordOp {
    Add,
    Subtract,
    Multiply,
    /// Euclidean. The divisor is not zero: the front end tests that first.
    Divide,
    /// Euclidean, so never negative. The divisor is not zero.
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    /// Shifts in zeros.
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// How much memory a load or store touches, at any alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    Word,
}
