//! The text of a runtime error, in the style of the compiler's diagnostics.
//!
//! ```text
//! error: Array index out of bounds: index 2, length 2
//!   ┌─ shop.bob:3:12
//!   │
//! 3 │     return items[2];
//!   │            ^^^^^^^^
//!   │
//!   = in third, at shop.bob:3:12
//!   = in the top level, at shop.bob:5:7
//! ```

use core::fmt::{self, Write};

use bob_frontend::diagnostic::Diagnostic;

use super::calls::CallStack;
use super::{Call, Lossy, Place, characters};
use crate::system::output::Errors;

/// Of a deep call stack, so many calls are shown from each end.
const INNERMOST_CALLS: usize = 10;
const OUTERMOST_CALLS: usize = 5;
/// Of a long line, so many bytes are shown before the place and from its start.
const BYTES_BEFORE: usize = 80;
const BYTES_AFTER: usize = 120;

pub struct Error<'a> {
    pub message: fmt::Arguments<'a>,
    /// For an error in a text that was to be evaluated, and so not at the innermost call.
    pub cause: Option<(&'a Diagnostic, Place<'a>)>,
    pub help: Option<Lossy<'a>>,
    pub shows_depth: bool,
}

impl<'a> Error<'a> {
    pub fn new(message: fmt::Arguments<'a>) -> Self {
        Error { message, cause: None, help: None, shows_depth: true }
    }
}

#[derive(Default)]
struct Palette {
    red: &'static str,
    bold: &'static str,
    blue: &'static str,
    plain: &'static str,
}

const COLOURS: Palette =
    Palette { red: "\x1b[1;31m", bold: "\x1b[0;1m", blue: "\x1b[34m", plain: "\x1b[0m" };

#[cold]
pub fn write(error: &Error, calls: &CallStack) {
    let mut out = Errors::open();
    let palette = if out.wants_colour() { COLOURS } else { Palette::default() };
    let Palette { red, bold, blue, plain } = palette;
    writeln!(out, "{red}error{bold}: {}{plain}", error.message);

    let (mut place, mut depth) = (error.cause.map(|(_, place)| place), 0);
    calls.for_each(&mut |call| {
        place.get_or_insert(call.place);
        depth += 1;
    });
    let Some(place) = place else { return };
    let margin = Repeated(' ', place.line_number().ilog10() as usize + 2);
    let (label, notes) = error.cause.map_or(("", &[][..]), |(it, _)| (&it.label, &it.notes));
    write_excerpt(&mut out, place, label, margin, &palette);
    notes.iter().for_each(|note| writeln!(out, "{margin}{blue}={plain} {note}"));
    error.help.iter().for_each(|help| writeln!(out, "{margin}{blue}={plain} help: {help}"));

    let omitted = INNERMOST_CALLS..depth.max(OUTERMOST_CALLS) - OUTERMOST_CALLS;
    let mut index = 0;
    calls.for_each(&mut |Call { function, place }| {
        if omitted.len() < 2 || !omitted.contains(&index) {
            let function = Lossy(if function.is_empty() { b"the top level" } else { function });
            writeln!(out, "{margin}{blue}={plain} in {function}, at {place}");
        } else if index == omitted.start {
            let count: &dyn fmt::Display = if error.shows_depth { &omitted.len() } else { &"many" };
            writeln!(out, "{margin}{blue}={plain} ... {count} more calls ...");
        }
        index += 1;
    });
}

#[cold]
fn write_excerpt(out: &mut Errors, place: Place, label: &str, margin: Repeated, palette: &Palette) {
    let Palette { red, blue, plain, .. } = palette;
    let (before, rest) = place.line();
    let shown_before = &before[boundary(before, before.len().saturating_sub(BYTES_BEFORE))..];
    let shown_rest = &rest[..boundary(rest, BYTES_AFTER)];
    let ellipsis = |whole: &[u8], shown: &[u8]| if shown.len() < whole.len() { "..." } else { "" };
    let (opening, closing) = (ellipsis(before, shown_before), ellipsis(rest, shown_rest));
    let marked =
        &shown_rest[..shown_rest.len().min(place.end.saturating_sub(place.start) as usize)];
    let indent = Repeated(' ', opening.len() + Visible(shown_before).width());
    let carets = Repeated('^', Visible(marked).width().max(1));
    let gap = if label.is_empty() { "" } else { " " };
    let (number, before, rest) = (place.line_number(), Visible(shown_before), Visible(shown_rest));
    writeln!(
        out,
        "{margin}{blue}┌─{plain} {place}\n\
         {margin}{blue}│{plain}\n\
         {blue}{number} │{plain} {opening}{before}{rest}{closing}\n\
         {margin}{blue}│{plain} {indent}{red}{carets}{gap}{label}{plain}\n\
         {margin}{blue}│{plain}"
    );
}

/// The first start of a character at or after `at`, or the end.
fn boundary(text: &[u8], at: usize) -> usize {
    let continuations = text.iter().skip(at).take(3).take_while(|&byte| byte & 0xC0 == 0x80);
    (at + continuations.count()).min(text.len())
}

impl<'a> Place<'a> {
    fn split(self) -> (&'a [u8], &'a [u8]) {
        self.text.split_at(self.text.len().min(self.start as usize))
    }

    fn line_number(self) -> usize {
        1 + self.split().0.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Its first line: what is before the place, and the rest.
    fn line(self) -> (&'a [u8], &'a [u8]) {
        let ((before, rest), is_newline) = (self.split(), |byte: &u8| *byte == b'\n');
        (
            before.rsplit(is_newline).next().unwrap_or(before),
            rest.split(is_newline).next().unwrap_or(rest),
        )
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let column = 1 + characters(self.line().0).count();
        write!(formatter, "{}:{}:{column}", Visible(self.path), self.line_number())
    }
}

/// Text with nothing in it that a terminal would obey.
struct Visible<'a>(&'a [u8]);

impl Visible<'_> {
    /// In columns. It knows the main blocks of wide and of combining characters.
    fn width(&self) -> usize {
        let width = |character| match u32::from(character) {
            0x09 => 4,
            0x300..0x370 | 0x200B..0x2010 | 0xFE00..0xFE10 => 0,
            0x2E80..0xA4D0 | 0xAC00..0xD7A4 | 0xFF01..0xFF61 | 0x1F300..0x1FB00 | 0x20000.. => 2,
            _ => 1,
        };
        characters(self.0).map(width).sum()
    }
}

impl fmt::Display for Visible<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        characters(self.0).try_for_each(|character| match character {
            '\t' => formatter.write_str("    "),
            _ if character.is_control() => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ => formatter.write_char(character),
        })
    }
}

#[derive(Clone, Copy)]
struct Repeated(char, usize);

impl fmt::Display for Repeated {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (0..self.1).try_for_each(|_| formatter.write_char(self.0))
    }
}
