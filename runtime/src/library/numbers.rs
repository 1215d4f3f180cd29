//! Conversions, and the built-ins on numbers that neither `libm` nor `maths` has.

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::Truth;

use super::arguments::whole;
use crate::language::number;
use crate::language::text::with_scratch;
use crate::layout::{Str, Value};
use crate::objects::{Ref, View};
use crate::system;
use crate::system::global::variables;

variables! {
    static RANDOM_STATE: Option<u64> = None;
}

pub fn to_boolean(value: Value) -> bool {
    value.is_true(Truth::Loose)
}

pub fn to_number(value: Value) -> f64 {
    match value.view() {
        View::Number(number) => number,
        View::Boolean(true) => 1.0,
        View::String(string) => parse_number(string).unwrap_or(0.0),
        _ => 0.0,
    }
}

pub fn parse_number(text: Ref<Str>) -> Option<f64> {
    number::parse(text.as_bytes())
}

/// No double has more than 1074 decimals.
pub fn to_fixed(number: f64, digits: f64) -> Ref<Str> {
    let digits = whole(Builtin::ToFixed, "a whole number of digits from 0 to 1074", digits, 1074.0);
    with_scratch(|text| {
        number::write_fixed(text, number, digits as u16);
        Str::copy_of(text)
    })
}

pub fn min(a: f64, b: f64) -> f64 {
    if a < b || a.is_nan() { a } else { b }
}

pub fn max(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// SplitMix64.
pub fn random() -> f64 {
    let state = RANDOM_STATE.get().unwrap_or_else(|| system::random_bits()[0]);
    let mut bits = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    RANDOM_STATE.set(Some(bits));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
}

/// The signs of zero and of NaN are never guaranteed, so they do not count.
pub fn seed_random(seed: f64) {
    RANDOM_STATE.set(Some(if seed == 0.0 || seed.is_nan() { 0 } else { seed.to_bits() }));
}
