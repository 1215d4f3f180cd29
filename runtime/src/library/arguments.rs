//! The checks on the arguments of built-ins.

use bob_frontend::builtins::Builtin;

use crate::language::error::fail;
use crate::language::number::{self, Shown};
use crate::layout::{Array, Dict, Str, Value};
use crate::objects::Ref;

/// A type that a built-in can ask an argument to have.
pub trait Parameter: Sized {
    const EXPECTED: &str;

    fn accept(value: Value) -> Option<Self>;
}

macro_rules! parameters {
    ($($type:ty, $expected:literal, $accept:expr;)*) => {$(
        impl Parameter for $type {
            const EXPECTED: &str = $expected;

            #[inline(always)]
            fn accept(value: Value) -> Option<Self> {
                $accept(value)
            }
        }
    )*};
}

parameters! {
    Value, "a value", Some;
    f64, "a number", Value::as_number;
    Ref<Str>, "a string", Value::as_string;
    Ref<Array>, "an array", Value::as_array;
    Ref<Dict>, "a dictionary", Value::as_dict;
}

/// An argument that may be left out.
impl<T: Parameter> Parameter for Option<T> {
    const EXPECTED: &str = T::EXPECTED;

    #[inline(always)]
    fn accept(value: Value) -> Option<Self> {
        if value == Value::UNDEFINED { Some(None) } else { T::accept(value).map(Some) }
    }
}

/// `number` counts from 1.
#[inline(always)]
pub fn argument<T: Parameter>(builtin: Builtin, number: u8, value: Value) -> T {
    T::accept(value).unwrap_or_else(|| refuse(builtin, number, T::EXPECTED, value))
}

#[cold]
#[inline(never)]
pub fn refuse(builtin: Builtin, number: u8, expected: &str, value: Value) -> ! {
    let name = if builtin == Builtin::EvalIn { Builtin::Eval } else { builtin }.name();
    match builtin {
        // These see their arguments two at a time.
        Builtin::Min | Builtin::Max => fail!("{name} expects numbers, got {}", value.type_name()),
        _ => fail!("{name} expects {expected} as argument {number}, got {}", value.type_name()),
    }
}

/// A whole number from 0 to `most`.
#[inline(always)]
pub fn whole(builtin: Builtin, expected: &str, number: f64, most: f64) -> usize {
    if !(0.0..=most).contains(&number) || !number::is_whole(number) {
        fail!("{} expects {expected}, got {}", builtin.name(), Shown(number));
    }
    number as usize
}

/// The part of `items` between two positions, which are truncated and clamped.
#[inline(always)]
pub fn clamped<T>(items: &[T], from: f64, to: Option<f64>) -> &[T] {
    let clamp = |at: f64| match number::truncate(at) as usize {
        inside if inside <= items.len() => inside,
        // NaN counts as 0.
        _ => {
            core::hint::cold_path();
            if at > 0.0 { items.len() } else { 0 }
        }
    };
    items.get(clamp(from)..to.map_or(items.len(), clamp)).unwrap_or_default()
}

/// The position that `index` names, which must be below `limit`.
#[inline(always)]
pub fn position(builtin: Builtin, noun: &str, index: f64, limit: usize, length: usize) -> usize {
    let at = number::truncate(index) as usize;
    if at >= limit {
        let (index, name) = (Shown(index), builtin.name());
        fail!("{noun} index out of bounds: index {index}, length {length}, in a call to {name}");
    }
    at
}
