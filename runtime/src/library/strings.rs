//! The built-ins on strings.

use bob_frontend::builtins::Builtin;

use super::arguments::{clamped, position, whole};
use crate::language::error::fail;
use crate::language::text::{self, with_scratch};
use crate::layout::{Array, Str, Value, bytes};
use crate::objects::{Ref, View};

#[inline(always)]
pub fn substring(string: Ref<Str>, from: f64, to: Option<f64>) -> Ref<Str> {
    string.part(clamped(string.as_bytes(), from, to))
}

pub fn split(string: Ref<Str>, separator: Ref<Str>) -> Ref<Array> {
    let text = string.as_bytes();
    match separator.as_bytes() {
        [] => Array::collect(text.len(), text.iter().map(|&byte| Str::of_byte(byte).into())),
        separator => Array::of_strings(pieces(text, separator)),
    }
}

/// What lies around the matches of a separator that is not empty.
fn pieces<'a>(text: &'a [u8], separator: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let mut rest = Some(text);
    core::iter::from_fn(move || {
        let text = rest?;
        let end = bytes::find(text, separator);
        rest = end.map(|end| &text[end + separator.len()..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

pub fn join(array: Ref<Array>, separator: Ref<Str>) -> Ref<Str> {
    let separator = separator.as_bytes();
    let Some((&first, rest)) = array.items().split_first() else { return Str::copy_of(b"") };
    let length_of = |item: &Value| Some(item.as_string()?.length as usize);
    let Some(length) = array.items().iter().map(length_of).sum::<Option<usize>>() else {
        return with_scratch(|joined| {
            text::write(joined, first);
            for &item in rest {
                joined.append(separator);
                text::write(joined, item);
            }
            Str::copy_of(joined)
        });
    };
    let bytes_of = |item: Value| item.object().cast::<Str>().as_bytes();
    Str::build(length.saturating_add(rest.len() * separator.len()), |filler| {
        filler.append(bytes_of(first));
        for &item in rest {
            filler.append(separator);
            filler.append(bytes_of(item));
        }
    })
}

pub fn replace(string: Ref<Str>, old: Ref<Str>, new: Ref<Str>) -> Ref<Str> {
    if old.length == 0 {
        return string.retain();
    }
    with_scratch(|replaced| {
        for (index, piece) in pieces(string.as_bytes(), old.as_bytes()).enumerate() {
            if index > 0 {
                replaced.append(new.as_bytes());
            }
            replaced.append(piece);
        }
        Str::copy_of(replaced)
    })
}

pub fn trim(string: Ref<Str>) -> Ref<Str> {
    string.part(bytes::trim(string.as_bytes()))
}

pub fn to_upper(string: Ref<Str>) -> Ref<Str> {
    converted(string, u8::to_ascii_uppercase)
}

pub fn to_lower(string: Ref<Str>) -> Ref<Str> {
    converted(string, u8::to_ascii_lowercase)
}

fn converted(string: Ref<Str>, convert: impl Fn(&u8) -> u8) -> Ref<Str> {
    match string.as_bytes() {
        [byte] => Str::of_byte(convert(byte)),
        text if text.iter().all(|byte| convert(byte) == *byte) => string.retain(),
        text => Str::build(text.len(), |filler| filler.convert(text, convert)),
    }
}

pub fn starts_with(string: Ref<Str>, prefix: Ref<Str>) -> bool {
    let start = string.as_bytes().get(..prefix.length as usize);
    start.is_some_and(|start| bytes::equal(start, prefix.as_bytes()))
}

pub fn ends_with(string: Ref<Str>, suffix: Ref<Str>) -> bool {
    let from = string.length.checked_sub(suffix.length);
    from.is_some_and(|from| bytes::equal(&string.as_bytes()[from as usize..], suffix.as_bytes()))
}

pub fn chars(string: Ref<Str>) -> Ref<Array> {
    let mut rest = string.as_bytes();
    Array::of_strings(core::iter::from_fn(|| {
        let length = rest.first()?.leading_ones() as usize;
        let is_character =
            length > 1 && rest.get(..length).is_some_and(|it| str::from_utf8(it).is_ok());
        rest.split_off(..if is_character { length } else { 1 })
    }))
}

pub fn char_code(string: Ref<Str>, index: Option<f64>) -> usize {
    let (text, index) = (string.as_bytes(), index.unwrap_or(0.0));
    text[position(Builtin::CharCode, "String", index, text.len(), text.len())].into()
}

pub fn from_char_code(code: f64) -> Ref<Str> {
    Str::of_byte(whole(Builtin::FromCharCode, "a whole number from 0 to 255", code, 255.0) as u8)
}

pub fn compare(a: Value, b: Value) -> f64 {
    let order = match (a.view(), b.view()) {
        (View::String(a), View::String(b)) => bytes::compare(a.as_bytes(), b.as_bytes()),
        (View::Number(a), View::Number(b)) => {
            a.partial_cmp(&b).unwrap_or_else(|| fail!("compare cannot order nan"))
        }
        _ => {
            let (a, b) = (a.type_name(), b.type_name());
            fail!("compare expects two strings or two numbers, got {a} and {b}")
        }
    };
    f64::from(order as i8)
}
