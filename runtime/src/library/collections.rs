//! The built-ins on arrays and dictionaries.

use core::iter::repeat_n;

use bob_frontend::builtins::Builtin;

use super::arguments::{argument, clamped, position, refuse, whole};
use crate::language::equality;
use crate::language::error::fail;
use crate::language::number::Shown;
use crate::layout::{Array, Dict, Str, Value, bytes};
use crate::memory::Buffer;
use crate::objects::{Ref, View, from_first_object};

pub fn len(value: Value) -> usize {
    match value.view() {
        View::Array(array) => array.length as usize,
        View::String(string) => string.length as usize,
        View::Dict(dict) => dict.length(),
        _ => refuse(Builtin::Len, 1, "an array, a dictionary or a string", value),
    }
}

pub fn index_of(subject: Value, wanted: Value, from: Option<f64>) -> f64 {
    let from = from.unwrap_or(0.0);
    let (skipped, found) = match subject.view() {
        View::String(string) => {
            let wanted: Ref<Str> = argument(Builtin::IndexOf, 2, wanted);
            let rest = clamped(string.as_bytes(), from, None);
            (string.length as usize - rest.len(), bytes::find(rest, wanted.as_bytes()))
        }
        View::Array(array) => {
            let rest = clamped(array.items(), from, None);
            let found = rest.iter().position(|&item| equality::loose(item, wanted));
            (array.length as usize - rest.len(), found)
        }
        _ => refuse(Builtin::IndexOf, 1, "a string or an array", subject),
    };
    found.map_or(-1, |at| (skipped + at) as i64) as f64
}

pub fn push(array: Ref<Array>, item: Value) {
    array.push(item.retain());
}

pub fn pop(array: Ref<Array>) -> Value {
    array.pop().unwrap_or_else(|| fail!("Cannot pop from empty array"))
}

pub fn insert(array: Ref<Array>, index: f64, item: Value) {
    let length = array.length as usize;
    array.insert(position(Builtin::Insert, "Array", index, length + 1, length), item.retain());
}

pub fn remove(container: Value, key: Value) -> Value {
    match container.view() {
        View::Array(array) => {
            let (index, length) = (argument(Builtin::Remove, 2, key), array.length as usize);
            array.remove(position(Builtin::Remove, "Array", index, length, length))
        }
        View::Dict(dict) => dict.remove(argument(Builtin::Remove, 2, key)).into(),
        _ => refuse(Builtin::Remove, 1, "an array or a dictionary", container),
    }
}

pub fn reverse(array: Ref<Array>) -> Value {
    array.items().reverse();
    Value::from(array).retain()
}

pub fn make_array(length: f64, item: Value) -> Ref<Array> {
    let length = whole(Builtin::MakeArray, "a whole length, zero or more", length, f64::MAX);
    let array = Array::collect(length, repeat_n(item, length));
    if let Some(mut object) = item.as_object().filter(|object| !object.is_static()) {
        object.count += length as u32;
    }
    array
}

pub fn range(first: f64, second: Option<f64>, step: Option<f64>) -> Ref<Array> {
    let ((from, end), step) =
        (second.map_or((0.0, first), |end| (first, end)), step.unwrap_or(1.0));
    if step == 0.0 || !step.is_finite() {
        fail!("range cannot step by {}", Shown(step));
    }
    let item = |index: usize| from + index as i64 as f64 * step;
    let is_inside = |index| if step > 0.0 { item(index) < end } else { item(index) > end };
    // The division rounds, so its count may be out by one either way.
    let mut length = (libm::ceil((end - from) / step) as usize).min(1 << 53);
    if length > 0 && !is_inside(length - 1) {
        length -= 1;
    } else if is_inside(length) {
        length += 1;
    }
    Array::collect(length, (0..length).map(|index| item(index).into()))
}

pub fn slice(array: Ref<Array>, from: f64, to: Option<f64>) -> Ref<Array> {
    let items = clamped(array.items(), from, to);
    for item in from_first_object(items) {
        item.retain();
    }
    Array::collect(items.len(), items.iter().copied())
}

pub fn keys(dict: Ref<Dict>) -> Ref<Array> {
    Array::collect(dict.length(), dict.entries().map(|(key, _)| key.retain().into()))
}

pub fn values(dict: Ref<Dict>) -> Ref<Array> {
    Array::collect(dict.length(), dict.entries().map(|(_, value)| value.retain()))
}

pub fn has(dict: Ref<Dict>, key: Ref<Str>) -> bool {
    dict.find(key).is_some()
}

/// Equal numbers and equal strings cannot be told apart, so the sort need not be stable.
pub fn sort_ascending(array: Ref<Array>) {
    let items = array.items();
    let Some(&first) = items.first() else { return };
    let is_text = first.as_string().is_some();
    for item in items.iter() {
        match item.view() {
            View::Number(number) if number.is_nan() => fail!("sort cannot order nan"),
            View::Number(_) if !is_text => {}
            View::String(_) if is_text => {}
            _ if *item == first => {
                fail!("sort expects numbers or strings, got {}", item.type_name())
            }
            _ => {
                let (a, b) = (first.type_name(), item.type_name());
                fail!("sort expects all numbers or all strings, got {a} and {b}")
            }
        }
    }
    if is_text { sort_strings(items) } else { sort_numbers(items) }
}

/// Sorts integers that are in the same order as the doubles.
fn sort_numbers(items: &mut [Value]) {
    const SIGN: u64 = 1 << 63;
    // SAFETY: a value is a transparent `u64`, and all are numbers again before anything looks.
    let keys = unsafe { &mut *(core::ptr::from_mut(items) as *mut [u64]) };
    keys.iter_mut().for_each(|bits| *bits ^= if *bits & SIGN == 0 { SIGN } else { u64::MAX });
    keys.sort_unstable();
    keys.iter_mut().for_each(|key| *key ^= if *key & SIGN == 0 { u64::MAX } else { SIGN });
}

/// Keeps each string's first bytes beside it, so that most comparisons follow no pointer.
fn sort_strings(items: &mut [Value]) {
    let mut keyed = Buffer::new();
    keyed.reserve(items.len());
    for string in items.iter().filter_map(|item| item.as_string()) {
        keyed.push((bytes::leading_word(string.as_bytes()), string));
    }
    keyed.sort_unstable_by(|(a_word, a), (b_word, b)| {
        a_word.cmp(b_word).then_with(|| a.as_bytes().cmp(b.as_bytes()))
    });
    items.iter_mut().zip(keyed.iter()).for_each(|(item, &(_, string))| *item = string.into());
}
