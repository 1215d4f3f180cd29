//! The words that the language itself provides: their effects on the types, and their meaning.

use super::types::Type;
use crate::ir::{Op, Width, WordOp};

pub struct Primitive {
    pub name: &'static str,
    /// The first one that fits the stack applies.
    pub effects: &'static [Effect],
    pub meaning: Meaning,
}

/// The slots taken and the slots given, each with the top last.
pub struct Effect(pub &'static [Slot], pub &'static [Slot]);

#[derive(Clone, Copy)]
pub enum Slot {
    Is(Type),
    /// Any type, but the same one wherever this number stands in the effect.
    Any(usize),
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Op(Op),
    /// An operator that stops the program when its right operand is zero.
    Division(WordOp),
    /// Changes a type and no bits.
    Cast,
    Traceback,
}

pub fn named(name: &str) -> Option<&'static Primitive> {
    PRIMITIVES.iter().find(|primitive| primitive.name == name)
}

/// `xor` is younger than some programs that declare their own, so it alone may be hidden.
pub fn is_reserved(name: &str) -> bool {
    name != "xor" && named(name).is_some()
}

const INT: Slot = Slot::Is(Type::Int);
const BOOL: Slot = Slot::Is(Type::Bool);
const CHAR: Slot = Slot::Is(Type::Char);
const PTR: Slot = Slot::Is(Type::Ptr);
const A: Slot = Slot::Any(0);
const B: Slot = Slot::Any(1);
const C: Slot = Slot::Any(2);

const INTEGERS: Effect = Effect(&[INT, INT], &[INT]);
const OFFSET: Effect = Effect(&[PTR, INT], &[PTR]);
const SUM: &[Effect] =
    &[INTEGERS, OFFSET, Effect(&[INT, PTR], &[PTR]), Effect(&[PTR, PTR], &[PTR])];
const DIFFERENCE: &[Effect] = &[INTEGERS, OFFSET, Effect(&[PTR, PTR], &[INT])];
const COMPARISON: &[Effect] = &[Effect(&[A, A], &[BOOL])];
const BITWISE: &[Effect] = &[INTEGERS, Effect(&[BOOL, BOOL], &[BOOL])];

const fn word(name: &'static str, effects: &'static [Effect], meaning: Meaning) -> Primitive {
    Primitive { name, effects, meaning }
}

const fn binary(name: &'static str, effects: &'static [Effect], operator: WordOp) -> Primitive {
    word(name, effects, Meaning::Op(Op::WordBinary(operator)))
}

pub static PRIMITIVES: &[Primitive] = &[
    word("dup", &[Effect(&[A], &[A, A])], Meaning::Op(Op::Pick(0))),
    word("drop", &[Effect(&[A], &[])], Meaning::Op(Op::Drop)),
    word("swap", &[Effect(&[A, B], &[B, A])], Meaning::Op(Op::Roll(1))),
    word("over", &[Effect(&[A, B], &[A, B, A])], Meaning::Op(Op::Pick(1))),
    word("rot", &[Effect(&[A, B, C], &[B, C, A])], Meaning::Op(Op::Roll(2))),
    binary("=", COMPARISON, WordOp::Equal),
    binary("!=", COMPARISON, WordOp::NotEqual),
    binary("<", COMPARISON, WordOp::Less),
    binary("<=", COMPARISON, WordOp::LessEqual),
    binary(">", COMPARISON, WordOp::Greater),
    binary(">=", COMPARISON, WordOp::GreaterEqual),
    binary("+", SUM, WordOp::Add),
    binary("-", DIFFERENCE, WordOp::Subtract),
    binary("*", &[INTEGERS], WordOp::Multiply),
    word("/", &[INTEGERS], Meaning::Division(WordOp::Divide)),
    word("%", &[INTEGERS], Meaning::Division(WordOp::Remainder)),
    binary("shl", &[INTEGERS], WordOp::ShiftLeft),
    binary("shr", &[INTEGERS], WordOp::ShiftRight),
    binary("and", BITWISE, WordOp::And),
    binary("or", BITWISE, WordOp::Or),
    binary("xor", BITWISE, WordOp::Xor),
    word("seti", &[Effect(&[INT, PTR], &[])], Meaning::Op(Op::Store(Width::Word))),
    word("setb", &[Effect(&[BOOL, PTR], &[])], Meaning::Op(Op::Store(Width::Byte))),
    word("setc", &[Effect(&[CHAR, PTR], &[])], Meaning::Op(Op::Store(Width::Byte))),
    word("setp", &[Effect(&[PTR, PTR], &[])], Meaning::Op(Op::Store(Width::Word))),
    word("derefi", &[Effect(&[PTR], &[INT])], Meaning::Op(Op::Load(Width::Word))),
    word("derefb", &[Effect(&[PTR], &[BOOL])], Meaning::Op(Op::Load(Width::Byte))),
    word("derefc", &[Effect(&[PTR], &[CHAR])], Meaning::Op(Op::Load(Width::Byte))),
    word("derefp", &[Effect(&[PTR], &[PTR])], Meaning::Op(Op::Load(Width::Word))),
    word("casti", &[Effect(&[A], &[INT])], Meaning::Cast),
    word("castb", &[Effect(&[A], &[BOOL])], Meaning::Cast),
    word("castc", &[Effect(&[A], &[CHAR])], Meaning::Cast),
    word("castp", &[Effect(&[A], &[PTR])], Meaning::Cast),
    word("traceback", &[Effect(&[PTR], &[])], Meaning::Traceback),
];
