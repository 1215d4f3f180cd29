//! Numbers and strings.

use alloc::vec::Vec;

use super::{Lexer, is_name_byte};
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::script::token::TokenKind;

impl Lexer<'_, '_> {
    pub(super) fn number(&mut self) -> TokenKind {
        let start = self.at;
        let radix = match self.rest() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        if radix == 10 {
            self.skip_decimal();
        }
        // Letters stuck to a number are part of its fault, and no token of their own.
        self.skip_while(is_name_byte);
        let text = str::from_utf8(&self.text[start..self.at]).unwrap_or_default();
        let value = if radix == 10 { text.parse().ok() } else { whole_number(&text[2..], radix) };
        TokenKind::Number(value.unwrap_or_else(|| {
            let help = match radix {
                16 => "`0x` is followed by the digits 0 to 9 and A to F",
                2 => "`0b` is followed by the digits 0 and 1",
                _ => "numbers look like `42`, `3.14` and `1e9`, and no name starts with a digit",
            };
            let error = Diagnostic::error(self.span_from(start), "this is not a valid number");
            self.unit.report(error.with_help(help));
            0.0
        }))
    }

    fn skip_decimal(&mut self) {
        self.skip_digits_after(0);
        if let [b'.', b'0'..=b'9', ..] = self.rest() {
            self.skip_digits_after(1);
        }
        if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = self.rest() {
            self.skip_digits_after(2);
        }
    }

    fn skip_digits_after(&mut self, prefix_length: usize) {
        self.at += prefix_length;
        self.skip_while(|byte| byte.is_ascii_digit());
    }

    pub(super) fn string(&mut self) -> TokenKind {
        let start = self.at;
        self.at += 1;
        let Some(end) = self.closing_quote() else {
            let error = Diagnostic::error(self.span_from(start), "this string is never closed");
            self.unit.report(error.with_help("end it with `\"`"));
            self.skip_line();
            return TokenKind::Invalid;
        };
        let mut bytes = Vec::with_capacity(end - self.at);
        while self.at < end {
            let byte = self.text[self.at];
            self.at += 1;
            if self.starts_escape(byte) {
                self.escape(&mut bytes);
            } else {
                bytes.push(byte);
            }
        }
        self.at = end + 1;
        TokenKind::String(self.unit.symbols.intern(&bytes))
    }

    fn starts_escape(&self, byte: u8) -> bool {
        byte == b'\\' && self.unit.dialect == Dialect::Bob
    }

    /// Strings may span lines, so one that lacks its quote runs on to where the next one opens.
    /// What follows that quote gives it away, and the fault is reported where it was made.
    fn closing_quote(&mut self) -> Option<usize> {
        let (mut at, mut spans_lines) = (self.at, false);
        while let Some(&byte) = self.text.get(at) {
            match byte {
                b'"' if spans_lines && !can_follow_string(&self.text[at + 1..]) => break,
                b'"' => return Some(at),
                b'\n' if at < self.single_line_strings_until => return None,
                b'\n' => spans_lines = true,
                _ => {}
            }
            at += 1 + usize::from(self.starts_escape(byte));
        }
        self.single_line_strings_until = at;
        None
    }
}

/// False if `text` certainly cannot come straight after a string.
fn can_follow_string(text: &[u8]) -> bool {
    let starts_operand = |&byte| is_name_byte(byte) || b"\\\"{".contains(&byte);
    text.starts_with(b"and") || text.starts_with(b"or") || !text.first().is_some_and(starts_operand)
}

/// Correctly rounded, however many digits there are. The radix is a power of two.
fn whole_number(digits: &str, radix: u32) -> Option<f64> {
    let (mut leading, mut scale) = (0_u64, 1.0);
    for digit in digits.chars() {
        let digit = u64::from(digit.to_digit(radix)?);
        if leading >> 60 == 0 {
            leading = leading * u64::from(radix) + digit;
        } else {
            // The lowest bit lies below a double's last place, where all it does is break a tie.
            leading |= u64::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    (!digits.is_empty()).then_some(leading as f64 * scale)
}
