//! The result types of operators, and what their outcomes tell of their operands.

use bob_frontend::ir::{BinaryOp, Truth, UnaryOp};

use super::range::Range;
use super::types::Type;
use crate::ssa::Kinds;

pub fn test(truth: Truth, a: Type) -> Type {
    Type::boolean(!a.counting_as(truth, true).is_never(), !a.counting_as(truth, false).is_never())
}

pub fn unary(op: UnaryOp, a: Type) -> Type {
    let not = |flag: Type| Type::boolean(flag.may_be(Kinds::FALSE), flag.may_be(Kinds::TRUE));
    let range = match op {
        UnaryOp::LooseNot => return not(test(Truth::Loose, a)),
        UnaryOp::StrictNot => return not(test(Truth::Strict, a)),
        _ if a.range.is_empty() => Range::EMPTY,
        UnaryOp::Negate => a.range.negate(),
        UnaryOp::BitNot => a.range.as_word().negate().add(Range::exactly(-1.0)),
        UnaryOp::Increment => a.range.add(Range::exactly(1.0)),
        UnaryOp::Decrement => a.range.add(Range::exactly(-1.0)),
    };
    Type::number(range)
}

/// Leaves out the array that [`joins_arrays`] tells of, which needs a site.
pub fn binary(op: BinaryOp, a: Type, b: Type) -> Type {
    if is_comparison(op) {
        let is_possible = |outcome| !assume(op, a, b, outcome).iter().any(|side| side.is_never());
        return Type::boolean(is_possible(true), is_possible(false));
    }
    let both_numbers = a.may_be(Kinds::NUMBER) && b.may_be(Kinds::NUMBER);
    let number =
        Type::number(if both_numbers { arithmetic(op, a.range, b.range) } else { Range::EMPTY });
    let repeats =
        |text: Type, count: Type| text.may_be(Kinds::STRING) && count.may_be(Kinds::NUMBER);
    let may_be_string = match op {
        BinaryOp::Add => (a.kinds | b.kinds).may_be(Kinds::STRING),
        BinaryOp::AddOrJoin => !(a.kinds | b.kinds).is_only(Kinds::NUMBER),
        BinaryOp::MultiplyOrRepeat => repeats(a, b) || repeats(b, a),
        _ => false,
    };
    if may_be_string { number.or(Kinds::STRING) } else { number }
}

pub fn is_comparison(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(op, Less | LessEqual | Greater | GreaterEqual | LooseEqual | StrictEqual)
        || op.orders_strings()
}

pub fn joins_arrays(op: BinaryOp, a: Type, b: Type) -> bool {
    op == BinaryOp::Add && a.may_be(Kinds::ARRAY) && b.may_be(Kinds::ARRAY)
}

fn orders_strings(op: BinaryOp, a: Type, b: Type) -> bool {
    op.orders_strings() && a.may_be(Kinds::STRING) && b.may_be(Kinds::STRING)
}

/// Whether it fails on any operands of these types but two numbers.
pub fn needs_numbers(op: BinaryOp, a: Type, b: Type) -> bool {
    !matches!(op, BinaryOp::LooseEqual | BinaryOp::StrictEqual)
        && !orders_strings(op, a, b)
        && !joins_arrays(op, a, b)
        && !binary(op, a, b).may_be(Kinds::STRING)
}

/// The result for two numbers.
pub fn arithmetic(op: BinaryOp, a: Range, b: Range) -> Range {
    use BinaryOp::*;
    let (x, y) = (a.as_word(), b.as_word());
    let exactly = |fold: fn(i64, i64) -> i64| {
        Some(Range::exactly(fold(x.constant()? as i64, y.constant()? as i64) as f64))
    };
    match op {
        Add | AddOrJoin => a.add(b),
        Subtract => a.add(b.negate()),
        Multiply | MultiplyOrRepeat => a.multiply(b),
        Divide | Remainder if b.without(0.0).is_empty() => Range::EMPTY,
        Divide => a.divide(b.without(0.0)),
        Remainder => a.remainder(b),
        IeeeDivide => a.divide(b),
        IeeeRemainder => a.remainder(b).or_nan(b.contains(0.0)),
        BitAnd => exactly(|x, y| x & y).unwrap_or_else(|| x.bit_and(y)),
        BitOr => exactly(|x, y| x | y).unwrap_or_else(|| x.bit_hull(y)),
        BitXor => exactly(|x, y| x ^ y).unwrap_or_else(|| x.bit_hull(y)),
        ShiftLeft => x.shift_left(y),
        ShiftRight => x.shift_right(y),
        Less | LessEqual | Greater | GreaterEqual | LooseEqual | StrictEqual => Range::EMPTY,
        Before | BeforeOrEqual | After | AfterOrEqual => Range::EMPTY,
    }
}

/// What the operands must have been, if the operator did not fail.
pub fn accepted(op: BinaryOp, a: Type, b: Type) -> [Type; 2] {
    let numbers = [a.only(Kinds::NUMBER), b.only(Kinds::NUMBER)];
    match op {
        _ if orders_strings(op, a, b) => [a, b].map(|it| it.only(Kinds::NUMBER | Kinds::STRING)),
        _ if !needs_numbers(op, a, b) => [a, b],
        BinaryOp::Divide | BinaryOp::Remainder => [numbers[0], Type::number(b.range.without(0.0))],
        _ => numbers,
    }
}

/// What the operands must have been, if the comparison gave `outcome`.
pub fn assume(op: BinaryOp, a: Type, b: Type, outcome: bool) -> [Type; 2] {
    use BinaryOp::*;
    let swapped = |[b, a]: [Type; 2]| [a, b];
    let numbers = match op {
        Less | Before => ordered(a.range, b.range, true, outcome),
        LessEqual | BeforeOrEqual => ordered(a.range, b.range, false, outcome),
        Greater | After => swapped(ordered(b.range, a.range, true, outcome)),
        GreaterEqual | AfterOrEqual => swapped(ordered(b.range, a.range, false, outcome)),
        _ if outcome => return [equal_to(op, a, b), equal_to(op, b, a)],
        _ => return [unequal_to(a, b), unequal_to(b, a)],
    };
    match orders_strings(op, a, b) {
        true => [numbers[0].or(a.kinds & Kinds::STRING), numbers[1].or(b.kinds & Kinds::STRING)],
        false => numbers,
    }
}

fn ordered(a: Range, b: Range, is_strict: bool, outcome: bool) -> [Type; 2] {
    let holds = |a: Range, b: Range, is_strict: bool| {
        let (most, least) =
            if is_strict { (b.high.next_down(), a.low.next_up()) } else { (b.high, a.low) };
        [a.clamp(f64::NEG_INFINITY, most), b.clamp(least, f64::INFINITY)]
    };
    if outcome {
        return holds(a, b, is_strict).map(Type::number);
    }
    // A NaN on one side fails the comparison whatever the other side is.
    let [high, low] = holds(b, a, !is_strict);
    let failing = |own: Range, part: Range, other: Range| {
        if other.may_be_nan { own } else { part.or_nan(own.may_be_nan) }
    };
    [failing(a, low, b), failing(b, high, a)].map(Type::number)
}

/// The part of `a` that can equal some value of `b`.
fn equal_to(op: BinaryOp, a: Type, b: Type) -> Type {
    let mut kinds = b.kinds;
    let mut range = a.range.clamp(b.range.low, b.range.high);
    if b.may_be(Kinds::BUILT_STRING) {
        kinds = kinds | Kinds::STRING;
    } else if b.may_be(Kinds::STRING) {
        kinds = kinds | Kinds::BUILT_STRING;
    }
    if op == BinaryOp::LooseEqual && b.may_be(Kinds::NUMBER) {
        kinds = kinds | Kinds::BOOLEAN;
    }
    if op == BinaryOp::LooseEqual && b.may_be(Kinds::BOOLEAN) {
        range = a.range;
    }
    a.only(kinds).with_range(range)
}

/// The part of `a` that can differ from some value of `b`.
fn unequal_to(a: Type, b: Type) -> Type {
    match (b.kinds, b.range.constant()) {
        (Kinds::EMPTY, _) => Type::NEVER,
        (Kinds::NONE | Kinds::TRUE | Kinds::FALSE, _) => a.without(b.kinds),
        (Kinds::NUMBER, Some(number)) => a.with_range(a.range.without(number)),
        _ => a,
    }
}
