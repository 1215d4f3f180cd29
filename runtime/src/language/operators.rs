//! What each operator means, and how it fails.

use bob_frontend::ir::{BinaryOp, Dialect, Truth, UnaryOp};

use crate::language::error::{Owned, fail, holding, raise_with_help};
use crate::language::number::{self, Shown, truncate};
use crate::language::program::dialect;
use crate::language::{equality, text};
use crate::layout::{Array, Str, Value, bytes};
use crate::objects::{Ref, View};

#[inline]
pub fn unary(a: Value, op: UnaryOp) -> Value {
    let number = |symbol| a.as_number().unwrap_or_else(|| refuse_operand(symbol, a));
    match op {
        UnaryOp::Negate => (-number("-")).into(),
        UnaryOp::BitNot => (!truncate(number("~")) as f64).into(),
        UnaryOp::Increment => (number("++") + 1.0).into(),
        UnaryOp::Decrement => (number("--") - 1.0).into(),
        UnaryOp::LooseNot => (!a.is_true(Truth::Loose)).into(),
        UnaryOp::StrictNot => (!a.is_true(Truth::Strict)).into(),
    }
}

pub fn binary(a: Value, b: Value, op: BinaryOp) -> Value {
    let (x, y) = match (op, a.view(), b.view()) {
        (_, View::Number(x), View::Number(y)) => (x, y),
        (BinaryOp::Add | BinaryOp::AddOrJoin, ..) => return add_any(a.retain(), b, op),
        (BinaryOp::LooseEqual, ..) => return equality::loose(a, b).into(),
        (BinaryOp::StrictEqual, ..) => return equality::strict(a, b).into(),
        (BinaryOp::MultiplyOrRepeat, View::String(string), View::Number(count))
        | (BinaryOp::MultiplyOrRepeat, View::Number(count), View::String(string)) => {
            return repeat(string, count).into();
        }
        (_, View::String(a), View::String(b)) if op.orders_strings() => {
            (f64::from(bytes::compare(a.as_bytes(), b.as_bytes()) as i8), 0.0)
        }
        _ => refuse_operands(op, a, b),
    };
    on_numbers(x, y, op)
}

#[inline(always)]
pub fn on_numbers(a: f64, b: f64, op: BinaryOp) -> Value {
    let bitwise = |apply: fn(i64, i64) -> i64| (apply(truncate(a), truncate(b)) as f64).into();
    match op {
        BinaryOp::Add | BinaryOp::AddOrJoin => (a + b).into(),
        BinaryOp::Subtract => (a - b).into(),
        BinaryOp::Multiply | BinaryOp::MultiplyOrRepeat => (a * b).into(),
        BinaryOp::Divide | BinaryOp::Remainder if b == 0.0 => {
            fail!("DivisionByZeroError: the right operand of '{}' is zero", symbol(op))
        }
        BinaryOp::Divide | BinaryOp::IeeeDivide => (a / b).into(),
        BinaryOp::Remainder | BinaryOp::IeeeRemainder => number::remainder(a, b).into(),
        BinaryOp::BitAnd => bitwise(|a, b| a & b),
        BinaryOp::BitOr => bitwise(|a, b| a | b),
        BinaryOp::BitXor => bitwise(|a, b| a ^ b),
        BinaryOp::ShiftLeft => bitwise(|a, b| a.wrapping_shl(b as u32)),
        BinaryOp::ShiftRight => bitwise(|a, b| a.wrapping_shr(b as u32)),
        BinaryOp::Less | BinaryOp::Before => (a < b).into(),
        BinaryOp::LessEqual | BinaryOp::BeforeOrEqual => (a <= b).into(),
        BinaryOp::Greater | BinaryOp::After => (a > b).into(),
        BinaryOp::GreaterEqual | BinaryOp::AfterOrEqual => (a >= b).into(),
        BinaryOp::LooseEqual | BinaryOp::StrictEqual => (a == b).into(),
    }
}

/// `Add` or `AddOrJoin`. Takes over `a`.
#[inline(always)]
pub fn add(a: Value, b: Value, op: BinaryOp) -> Value {
    match (a.as_string(), b.as_string()) {
        (Some(a), Some(b)) => a.concatenated(b).into(),
        _ => add_any(a, b, op),
    }
}

#[inline(never)]
fn add_any(a: Value, b: Value, op: BinaryOp) -> Value {
    let left = match (a.view(), b.view()) {
        (View::String(string), _) => string,
        (View::Number(a), View::Number(b)) => return (a + b).into(),
        (View::Array(a), View::Array(b)) if op == BinaryOp::Add => return join_arrays(a, b).into(),
        _ if op == BinaryOp::Add && b.as_string().is_none() => {
            holding(Owned(&[a]), |_| refuse_operands(op, a, b))
        }
        _ => text::to_string(a),
    };
    let joined = match b.as_string() {
        Some(right) => left.concatenated_elsewhere(right),
        None => text::with_text(b, |piece| left.appended(piece)),
    };
    // Only now, since `a` may be all that keeps `b` alive.
    if a.as_string().is_none() {
        a.release();
    }
    joined.into()
}

/// Takes over `a`.
#[inline(never)]
fn join_arrays(a: Ref<Array>, b: Ref<Array>) -> Ref<Array> {
    let items = a.items().iter().chain(b.items().iter()).map(|item| item.retain());
    let joined = Array::collect((a.length + b.length) as usize, items);
    a.release();
    joined
}

fn repeat(string: Ref<Str>, count: f64) -> Ref<Str> {
    if count < 0.0 || !number::is_whole(count) {
        fail!("String multiplier must be whole number, zero or more, got {}", Shown(count));
    }
    let length = (string.length as usize).saturating_mul(count as usize);
    Str::build(length, |filler| filler.repeat(string.as_bytes()))
}

#[cold]
pub fn refuse_name(name: Ref<Str>) -> ! {
    raise_with_help("Undefined variable '", name.as_bytes(), "'")
}

#[cold]
fn refuse_operand(symbol: &str, a: Value) -> ! {
    match dialect() {
        Dialect::Bob => fail!("Cannot use '{symbol}' on {}", a.type_name()),
        Dialect::Koby => {
            fail!("Operand must be a number: cannot use '{symbol}' on {}", a.type_name())
        }
    }
}

#[cold]
fn refuse_operands(op: BinaryOp, a: Value, b: Value) -> ! {
    let (symbol, a, b) = (symbol(op), a.type_name(), b.type_name());
    match op {
        _ if dialect() == Dialect::Koby => {
            fail!("Operand must be a number: cannot use '{symbol}' on {a} and {b}")
        }
        BinaryOp::Divide => fail!("Cannot divide {a} by {b}"),
        _ if op.orders_strings() => fail!("{symbol} not supported between {a} and {b}"),
        _ if a == b => fail!("Cannot use '{symbol}' on two {a}s"),
        _ => fail!("Operands must be of same type: cannot use '{symbol}' on {a} and {b}"),
    }
}

fn symbol(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add | BinaryOp::AddOrJoin => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Multiply | BinaryOp::MultiplyOrRepeat => "*",
        BinaryOp::Divide | BinaryOp::IeeeDivide => "/",
        BinaryOp::Remainder | BinaryOp::IeeeRemainder => "%",
        BinaryOp::BitAnd => "&",
        BinaryOp::BitOr => "|",
        BinaryOp::BitXor => "^",
        BinaryOp::ShiftLeft => "<<",
        BinaryOp::ShiftRight => ">>",
        BinaryOp::Less | BinaryOp::Before => "<",
        BinaryOp::LessEqual | BinaryOp::BeforeOrEqual => "<=",
        BinaryOp::Greater | BinaryOp::After => ">",
        BinaryOp::GreaterEqual | BinaryOp::AfterOrEqual => ">=",
        BinaryOp::LooseEqual | BinaryOp::StrictEqual => "==",
    }
}
