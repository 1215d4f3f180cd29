//! The text of a value: the one form that printing, `toString`, `join` and `+` share.

use bob_frontend::ir::Dialect;

use crate::language::number;
use crate::language::program::dialect;
use crate::layout::{Code, Str, Value, kind};
use crate::memory::Buffer;
use crate::objects::{Ref, View};
use crate::system::global::variables;

/// A container whose text has begun. It is marked, so that it is noticed inside itself.
#[derive(Clone, Copy)]
struct Open {
    container: Value,
    position: usize,
}

variables! {
    static SCRATCH: Buffer<u8> = Buffer::new();
    /// The outermost first.
    static OPEN: Buffer<Open> = Buffer::new();
}

/// Lends an empty buffer.
#[inline(always)]
pub fn with_scratch<T>(work: impl FnOnce(&mut Buffer<u8>) -> T) -> T {
    let mut scratch = SCRATCH.take();
    let result = work(&mut scratch);
    SCRATCH.set(scratch.recycled());
    result
}

#[inline(always)]
pub fn with_text<T>(value: Value, work: impl FnOnce(&[u8]) -> T) -> T {
    if let Some(string) = value.as_string() {
        return work(string.as_bytes());
    }
    if let Some((word, length)) = value.as_number().and_then(number::text_in_a_word) {
        return work(&word.to_le_bytes()[..length]);
    }
    with_scratch(|text| {
        write(text, value);
        work(text)
    })
}

#[inline]
pub fn to_string(value: Value) -> Ref<Str> {
    match value.as_string() {
        Some(string) => string.retain(),
        None => with_text(value, Str::copy_of),
    }
}

/// Appends the text of `value`, however deep it is.
#[inline(never)]
pub fn write(out: &mut Buffer<u8>, value: Value) {
    begin(out, value);
    while let Some(open) = with_open(Buffer::pop) {
        let mut position = open.position;
        let (key, item, closer) = match open.container.view() {
            View::Dict(dict) => {
                let (key, item) = dict.next_entry(&mut position).unzip();
                (key, item, b'}')
            }
            View::Array(array) => {
                position += 1;
                (None, array.items().get(open.position).copied(), b']')
            }
            _ => unreachable!(),
        };
        let Some(item) = item else {
            open.container.object().kind &= !kind::MARK;
            out.push(closer);
            continue;
        };
        with_open(|stack| stack.push(Open { position, ..open }));
        if open.position > 0 {
            out.append(b", ");
        }
        if let Some(key) = key {
            append_all(out, &[b"\"", key.as_bytes(), b"\": "]);
        }
        begin(out, item);
    }
}

/// Takes the marks off the containers that an error left open.
pub fn abandon() {
    while let Some(open) = with_open(Buffer::pop) {
        open.container.object().kind &= !kind::MARK;
    }
}

fn with_open<T>(work: impl FnOnce(&mut Buffer<Open>) -> T) -> T {
    // SAFETY: no caller's `work` comes back here. The stack stays in its static for `abandon`.
    work(unsafe { &mut *OPEN.as_ptr() })
}

/// Writes all of a simple value, or opens a container.
fn begin(out: &mut Buffer<u8>, value: Value) {
    match value.view() {
        View::None => out.append(value.type_string().as_bytes()),
        View::Boolean(truth) => out.append(if truth { b"true" } else { b"false" }),
        View::Number(number) => number::write(out, number),
        View::String(string) => out.append(string.as_bytes()),
        View::Array(_) => open(out, value, b"[...]"),
        View::Dict(_) => open(out, value, b"{...}"),
        View::Function(function) => write_function(out, function.code()),
    }
}

fn open(out: &mut Buffer<u8>, container: Value, elided: &[u8; 5]) {
    if container.object().kind & kind::MARK != 0 {
        return out.append(elided);
    }
    with_open(|stack| stack.push(Open { container, position: 0 }));
    container.object().kind |= kind::MARK;
    out.push(elided[0]);
}

fn write_function(out: &mut Buffer<u8>, code: &Code) {
    let is_builtin = code.is_builtin();
    let (kind, name): (&[u8], &[u8]) = match (dialect(), code.name.as_bytes()) {
        (Dialect::Bob, _) if is_builtin => (b"builtin_function", code.builtin.name().as_bytes()),
        (Dialect::Koby, _) if is_builtin => (b"function", b"native"),
        (Dialect::Bob, []) => (b"function", b"anonymous"),
        (Dialect::Koby, []) => (b"function", b"lambda"),
        (_, name) => (b"function", name),
    };
    append_all(out, &[b"<", kind, b" ", name, b">"]);
}

fn append_all(out: &mut Buffer<u8>, parts: &[&[u8]]) {
    parts.iter().for_each(|part| out.append(part));
}
