//! The operations of SSA. A dynamic language starts with [`Dynamic`] ones, on boxed values, and the
//! `specialise` pass replaces each by machine-level ones. A language of words starts with those.

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::{BinaryOp, Truth, UnaryOp};

use super::{
    BeliefId, Class, Fact, FunctionId, GlobalId, Regions, Runtime, ShapeId, StringId, Variable,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Dynamic(Dynamic),
    GetVariable(Variable),
    SetVariable(Variable),
    /// `is_tail` marks a call that the source makes in tail position. Its frame is missing from
    /// call stacks even if it ends up as an ordinary call.
    Call {
        callee: Callee,
        is_tail: bool,
    },

    /// Gives a proof that control has come here.
    Reached,
    /// `value, grounds..`: the same value, of which the fact holds wherever the grounds are defined.
    Refine(Fact),
    /// Control never comes here. `tidy` ends the block at it.
    Impossible,
    /// Asserts a belief about a boxed value, in the checking mode.
    Check(BeliefId),

    /// From a `Float`, `Flag` or `Pointer`.
    Box,
    /// To the result's representation, which the kinds of the value fit.
    Unbox,
    /// Tests a boxed value.
    Is(Class),
    Not,
    /// `flag, a, b`: `a` if the flag is set.
    Select,
    Int(IntOp),
    /// Compares the bits of two values.
    Compare(Comparison),
    Float(FloatOp),
    FloatUnary(FloatUnaryOp),
    /// Ordered: false if either side is NaN.
    FloatCompare(Comparison),
    /// Truncates. NaN and what does not fit give -2^63.
    FloatToInt,
    /// Of an integer that a double holds exactly.
    IntToFloat,
    /// Of any integer.
    RoundToFloat,
    /// Rounds an integer to the nearest that a double holds.
    RoundInt {
        may_be_negative: bool,
    },

    /// `owner, base, index`, and then a proof if it takes a test to make that address valid. The
    /// owner is the object that keeps the memory alive, or any constant.
    Load(Access),
    /// `owner, base, index, value`, and then what the memory held if that needs releasing.
    Store(Access),
    /// Takes the new object's fields, each `Boxed` or `Float`.
    Allocate(Object),
    /// `array, length`: grows the array, whose extent is in these regions, if it is full.
    MakeRoom(Regions),
    Retain,
    Release,

    /// `flag, operands..`: unless the flag is set, calls the runtime with the operands boxed. That
    /// call is known to raise an error. Gives a proof.
    Guard(Runtime),
    /// With the regions that it reads or, if it is one that writes, writes.
    CallRuntime(Runtime, Regions),
    /// `arguments.., number`
    Syscall,
    /// Prints a message and the call stack, and exits.
    Traceback,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FunctionId),
    /// The first argument, whatever it is, by the generic convention.
    Value,
    /// As `Value`, but known to be no function that takes so many arguments.
    Invalid,
}

/// The stack IR's operations on values, with a few that passes introduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dynamic {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Test(Truth),
    /// Whether the value is a closure of this function.
    IsClosureOf(FunctionId),
    RequireDefined(StringId),
    GetGlobal {
        global: GlobalId,
        /// It is known to have been assigned by now.
        is_assigned: bool,
    },
    SetGlobal {
        global: GlobalId,
        /// It runs once, and before any other store to the global.
        is_declaration: bool,
    },
    NewCell,
    GetCell,
    SetCell,
    MakeClosure(FunctionId),
    /// Of a closure of this function.
    GetCapture(FunctionId, u32),
    MakeArray,
    MakeDict(ShapeId),
    GetIndex,
    SetIndex,
    /// Never a library built-in, nor one with more than three arguments.
    CallBuiltin(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// The upper half of the unsigned product.
    MultiplyHigh,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    /// The divisor is not zero.
    Quotient(Division),
    Remainder(Division),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Division {
    /// Neither operand is negative.
    Natural,
    /// Rounds towards zero. The quotient does not overflow.
    Truncating,
    Euclidean,
}

impl IntOp {
    /// `None` for a division that would trap or wrap.
    pub fn evaluate(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            IntOp::Add => a.wrapping_add(b),
            IntOp::Subtract => a.wrapping_sub(b),
            IntOp::Multiply => a.wrapping_mul(b),
            IntOp::MultiplyHigh => ((u128::from(a as u64) * u128::from(b as u64)) >> 64) as i64,
            IntOp::And => a & b,
            IntOp::Or => a | b,
            IntOp::Xor => a ^ b,
            IntOp::ShiftLeft => a.wrapping_shl(b as u32),
            IntOp::ShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
            IntOp::ShiftRightSigned => a.wrapping_shr(b as u32),
            IntOp::Quotient(Division::Euclidean) => a.checked_div_euclid(b)?,
            IntOp::Remainder(Division::Euclidean) => a.checked_rem_euclid(b)?,
            IntOp::Quotient(_) => a.checked_div(b)?,
            IntOp::Remainder(_) => a.checked_rem(b)?,
        })
    }

    pub fn commutes(self) -> bool {
        use IntOp::*;
        matches!(self, Add | Multiply | MultiplyHigh | And | Or | Xor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    LessEqual,
    /// Unsigned `Less`.
    Below,
}

impl Comparison {
    pub fn evaluate(self, a: i64, b: i64) -> bool {
        match self {
            Comparison::Equal => a == b,
            Comparison::Less => a < b,
            Comparison::LessEqual => a <= b,
            Comparison::Below => (a as u64) < b as u64,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Of two numbers that are not NaN.
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatUnaryOp {
    Negate,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Truncate,
}

/// The memory at `base + index * scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub offset: i32,
    pub scale: u8,
    /// In bytes. A narrow load is zero-extended.
    pub width: u8,
    pub regions: Regions,
}

impl Access {
    pub fn word(offset: usize, regions: Regions) -> Access {
        Access { offset: offset as i32, scale: 1, width: 8, regions }
    }

    /// An element of a vector of `width`-byte elements.
    pub fn element(width: u8, regions: Regions) -> Access {
        Access { offset: 0, scale: width, width, regions }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    Array,
    Dict(ShapeId),
    Closure(FunctionId),
    Cell,
}

impl Op {
    pub fn call(function: FunctionId, is_tail: bool) -> Op {
        Op::Call { callee: Callee::Direct(function), is_tail }
    }

    /// Whether it is no part of the program's own work, and so should sway no decision.
    pub fn is_ghost(self) -> bool {
        matches!(self, Op::Reached | Op::Refine(_) | Op::Check(_))
    }

    /// Whether the same arguments always give the same result, and nothing else happens.
    pub fn is_pure(self) -> bool {
        use Op::*;
        matches!(self, Box | Unbox | Is(_) | Not | Select | Int(_) | Compare(_) | RoundInt { .. })
            || matches!(self, Float(_) | FloatUnary(_) | FloatCompare(_))
            || matches!(self, FloatToInt | IntToFloat | RoundToFloat | Refine(_))
            || matches!(self, CallRuntime(Runtime::Math(_), _))
    }

    /// If it has no effect and its result depends only on its arguments and on memory, which memory.
    pub fn regions_read(self) -> Option<Regions> {
        match self {
            Op::Load(access) => Some(access.regions),
            Op::CallRuntime(call, regions) if call.is_query() => Some(regions),
            _ => self.is_pure().then_some(Regions::NONE),
        }
    }

    /// Whether it can go when its result is unused.
    pub fn is_removable(self) -> bool {
        match self {
            Op::Dynamic(dynamic) => dynamic.is_removable(),
            Op::GetVariable(_) | Op::Reached | Op::Load(_) | Op::Allocate(_) => true,
            Op::CallRuntime(call, _) => call.is_query(),
            _ => self.is_pure(),
        }
    }

    /// Whether its result is a reference that its first argument holds.
    pub fn lends_result(self) -> bool {
        matches!(self, Op::Load(_) | Op::CallRuntime(Runtime::GetIndex | Runtime::DictGet, _))
    }

    /// Whether it may run any of the program's functions.
    pub fn runs_code(self) -> bool {
        matches!(
            self,
            Op::Call { .. } | Op::Dynamic(Dynamic::CallBuiltin(Builtin::Eval | Builtin::EvalIn))
        )
    }
}

impl Dynamic {
    fn is_removable(self) -> bool {
        use Dynamic::*;
        matches!(
            self,
            Unary(UnaryOp::LooseNot | UnaryOp::StrictNot)
                | Binary(BinaryOp::LooseEqual | BinaryOp::StrictEqual)
                | Test(_)
                | IsClosureOf(_)
                | GetGlobal { .. }
                | NewCell
                | GetCell
                | MakeClosure(_)
                | GetCapture(..)
                | MakeArray
                | MakeDict(_)
                | CallBuiltin(Builtin::Type)
        )
    }
}
