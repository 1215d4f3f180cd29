//! The built-ins that deal with the world outside the program.

use bob_frontend::ir::Truth;

use super::input::{self, with_line};
use super::lines::Lines;
use crate::language::error::{Lossy, OrRaise, Owned, fail, holding, raise_with_help, reason};
use crate::language::number::{self, Shown};
use crate::language::program::{self, Ending};
use crate::language::text::{self, with_text};
use crate::layout::{Array, Str, Value};
use crate::objects::Ref;
use crate::system::files::{self, Writing};
use crate::system::{self, output, process};

#[inline(never)]
fn write(value: Value, ends_line: bool) {
    with_text(value, |text| output::print(text, ends_line)).or_raise();
}

pub fn print(value: Value) {
    write(value, true);
}

pub fn print_raw(value: Value) {
    write(value, false);
}

pub fn print_error(value: Value) {
    with_text(value, output::print_error)
        .unwrap_or_else(|failure| fail!("Could not write to standard error: {}", reason(failure)));
}

pub fn input(prompt: Option<Value>) -> Ref<Str> {
    if let Some(prompt) = prompt {
        print_raw(prompt);
    }
    read_line().unwrap_or_else(|| Str::copy_of(b""))
}

pub fn read_line() -> Option<Ref<Str>> {
    with_line(Str::copy_of)
}

pub fn get() -> Value {
    let typed = |line: &[u8]| match line {
        b"true" => Value::TRUE,
        b"false" => Value::FALSE,
        _ => number::parse(line).map_or_else(|| Str::copy_of(line).into(), Value::from),
    };
    with_line(typed).unwrap_or_else(|| Str::copy_of(b"").into())
}

pub fn assert(condition: Value, message: Option<Value>) {
    const FAILED: &str = "Assertion failed: condition is false";
    match message {
        _ if condition.is_true(Truth::Strict) => {}
        Some(message) => {
            let text = text::to_string(message);
            holding(Owned(&[text.into()]), |_| fail!("{FAILED} - {}", Lossy(text.as_bytes())))
        }
        None => fail!("{FAILED}"),
    }
}

pub fn fail_with(message: Ref<Str>) {
    raise_with_help("", message.as_bytes(), "")
}

pub fn exit(status: Option<f64>) {
    output::flush().or_raise();
    program::leave(Ending::Exited(number::truncate(status.unwrap_or(0.0)) as u8))
}

pub fn time() -> f64 {
    system::microseconds_since_1970() as f64
}

pub fn now() -> f64 {
    time() / 1e6
}

pub fn sleep(seconds: f64) {
    if seconds < 0.0 || seconds.is_nan() {
        fail!("sleep expects zero or more seconds, got {}", Shown(seconds));
    }
    output::flush().or_raise();
    system::sleep(seconds).or_raise();
}

pub fn args() -> Ref<Array> {
    Array::of_strings(process::arguments())
}

pub fn get_env(name: Ref<Str>) -> Option<Ref<Str>> {
    process::variable(name.as_bytes()).map(Str::copy_of)
}

pub fn file_exists(path: Ref<Str>) -> bool {
    files::exists(path.as_bytes())
}

pub fn read_file(path: Ref<Str>) -> Ref<Str> {
    Str::copy_of(contents(path).rest())
}

pub fn read_lines(path: Ref<Str>) -> Ref<Array> {
    let mut lines = contents(path);
    lines.decode(true);
    let array = Array::with_capacity(4);
    while let Some(line) = lines.take_line() {
        array.push(Str::copy_of(line).into());
    }
    array
}

fn contents(path: Ref<Str>) -> Lines {
    let path = path.as_bytes();
    input::read_file(path)
        .unwrap_or_else(|error| fail!("Could not open file: {} ({})", Lossy(path), reason(error)))
}

pub fn write_file(path: Ref<Str>, text: Ref<Str>) {
    store(path.as_bytes(), text.as_bytes(), Writing::Replace);
}

pub fn append_file(path: Ref<Str>, text: Ref<Str>) {
    store(path.as_bytes(), text.as_bytes(), Writing::Append);
}

fn store(path: &[u8], text: &[u8], writing: Writing) {
    if let Err(error) = files::write(path, text, writing) {
        fail!("Could not write file: {} ({})", Lossy(path), reason(error));
    }
}
