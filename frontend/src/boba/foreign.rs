//! Hints for people who write Boba as they would another language.
//!
//! A hint only ever joins an error: `==` is two words, which some stacks can take, and any of these
//! names may be declared. `bootstrap/foreign.bb` has the same table.

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Sources;

/// Spellings, with spaces between them, and what to write instead.
pub const HINTS: &[(&str, &str)] = &[
    ("== ===", "equality is a single `=`, after its operands: `a b =`"),
    ("!== <> /=", "inequality is `!=`, after its operands: `a b !=`"),
    ("=<", "write `<=`, after its operands: `a b <=`"),
    ("=>", "write `>=` to compare, and `->` before the result of a function"),
    ("&& &", "write `and`, after its operands: `a b and`"),
    ("|| |", "write `or`, after its operands: `a b or`"),
    ("^", "write `xor`, after its operands: `a b xor`"),
    ("! not", "`false =` negates a bool"),
    ("~", "`-1 xor` inverts the bits of an integer"),
    ("<<", "`shl` shifts left: `n 3 shl`"),
    (">> >>>", "`shr` shifts right: `n 3 shr`"),
    ("++", "`1 +` adds one to the top of the stack"),
    ("--", "`1 -` takes one from the top of the stack; a comment starts with `#`"),
    (":= += -= *= %=", "`seti` stores a value: `count derefi 1 + count seti`"),
    ("**", "there is no operator for powers; `dup *` squares"),
    ("// /// /* /**", "a comment starts with `#`, and `/` divides"),
    ("mod rem", "the remainder is `%`: `a b %`"),
    ("def fn fun func function proc", "a function starts with `to`: `to twice: int n -> int`"),
    ("let var", "`buffer NAME 8` makes a variable, and `const NAME 5` a constant"),
    ("include require use using from", "`import lib.std` brings in a module"),
    ("elseif elsif", "write `elif CONDITION`, with its block below"),
    ("for foreach loop", "the only loop is `while`: `0 while dup 10 <`"),
    ("break continue", "a loop ends only when its condition is false"),
    ("end do then begin", "blocks are marked by indentation alone"),
    ("return", "a function ends with its block, and gives what is on top of the stack"),
    ("null nil none None nullptr", "the null pointer is `NULL`, from `lib.std`"),
    (
        "print println printf echo",
        "`puts` prints a string and `puti` an integer, both from `lib.std`",
    ),
    ("len length", "`strlen` measures a string, and `list.len + derefi` a list"),
    ("str toString itoa", "`itos` gives the text of an integer"),
    ("parseInt atoi", "`stoi`, from `lib.std`, reads an integer"),
    ("strcmp", "`streq`, from `lib.std`, compares two strings"),
    ("append push", "`list_append`, from `lib.std.list`, adds an item"),
];

/// No operator in the table is longer, so a longer run need not be measured.
const LONGEST_OPERATOR: usize = 3;

pub fn hint(spelling: &str) -> Option<&'static str> {
    let lists = |spellings: &str| spellings.split(' ').any(|listed| listed == spelling);
    HINTS.iter().find(|(spellings, _)| lists(spellings)).map(|&(_, hint)| hint)
}

/// The hint for a word that has a block below it where it comes from.
pub fn hint_for_block(word: &str) -> Option<&'static str> {
    let opens_block = matches!(word, "elseif" | "elsif" | "for" | "foreach" | "loop" | "do");
    hint(word).filter(|_| opens_block)
}

/// An error within an operator of another language, whichever stage found it, gets the hint for
/// that operator in place of its own advice.
pub fn explain_operators(sources: &Sources, diagnostics: &mut [Diagnostic]) {
    for error in diagnostics.iter_mut().filter(|it| it.severity == Severity::Error) {
        let text = &sources[error.span.file].text;
        if let Some(hint) = operator_around(text, error.span.start as usize).and_then(hint) {
            error.notes.clear();
            *error = error.clone().with_help(hint);
        }
    }
}

/// The run of symbols that holds the byte at `at`.
fn operator_around(text: &[u8], at: usize) -> Option<&str> {
    let is_symbol = |byte: &&u8| b"=!<>+-*/%&|^~:".contains(byte);
    let (before, after) = text.split_at_checked(at)?;
    let left = before.iter().rev().take(LONGEST_OPERATOR + 1).take_while(is_symbol).count();
    let right = after.iter().take(LONGEST_OPERATOR + 1).take_while(is_symbol).count();
    str::from_utf8(&text[at - left..at + right]).ok().filter(|_| right > 0)
}
