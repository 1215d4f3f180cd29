//! `container[key]`, read and written.

use crate::language::error::{Owned, fail, holding};
use crate::language::number::{Shown, truncate};
use crate::layout::{Str, Value};
use crate::objects::View;

/// The result is borrowed.
#[inline(always)]
pub fn get(container: Value, key: Value) -> Value {
    let found = match container.view() {
        View::Array(array) => at(array.items(), key).copied(),
        View::Dict(dict) => key.as_string().map(|key| dict.get(key)),
        View::String(string) => at(string.as_bytes(), key).map(|&byte| Str::of_byte(byte).into()),
        _ => None,
    };
    found.unwrap_or_else(|| refuse(container, key))
}

/// Takes over `value`.
#[inline(always)]
pub fn set(container: Value, key: Value, value: Value) {
    let stored = match container.view() {
        View::Array(array) => {
            position(key).and_then(|at| array.items().get_mut(at)).map(|slot| value.store_in(slot))
        }
        View::Dict(dict) => key.as_string().map(|key| dict.set(key, value)),
        _ => None,
    };
    stored.unwrap_or_else(|| refuse_store(container, key, value))
}

#[inline(always)]
fn position(index: Value) -> Option<usize> {
    index.as_number().map(|index| truncate(index) as usize)
}

#[inline(always)]
fn at<T>(items: &[T], index: Value) -> Option<&T> {
    items.get(position(index)?)
}

#[cold]
#[inline(never)]
fn refuse_store(container: Value, key: Value, value: Value) -> ! {
    holding(Owned(&[value]), |_| match container.view() {
        View::String(_) => fail!("Strings cannot be changed"),
        _ => refuse(container, key),
    })
}

#[cold]
#[inline(never)]
fn refuse(container: Value, key: Value) -> ! {
    let (noun, length) = match container.view() {
        View::Array(array) => ("Array", array.length as usize),
        View::String(string) => ("String", string.length as usize),
        View::Dict(_) => fail!("Dictionary key must be a string, got {}", key.type_name()),
        _ => {
            fail!("Can only index arrays, strings and dictionaries, got {}", container.type_name())
        }
    };
    match key.as_number().map(Shown) {
        Some(index) => fail!("{noun} index out of bounds: index {index}, length {length}"),
        None => fail!("{noun} index must be a number, got {}", key.type_name()),
    }
}
