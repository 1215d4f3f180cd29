//! The escapes in Bob's strings.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Lexer, first_character};
use crate::diagnostic::Diagnostic;

const ALL_ESCAPES: &str =
    r#"note: the escapes are \n \t \r \" \\ \0 \a \b \f \v \e \xHH and \u{HHHH}"#;
const DOUBLE_THE_BACKSLASH: &str = r"write `\\` for a backslash";

impl Lexer<'_, '_> {
    /// Moves past the escape whose backslash has just been read, and appends what it stands for.
    /// The string's closing quote is still to come.
    pub(super) fn escape(&mut self, bytes: &mut Vec<u8>) {
        let (start, rest) = (self.at - 1, self.rest());
        self.at += first_character(rest).map_or(1, char::len_utf8);
        let byte = match *rest {
            [b'n', ..] => b'\n',
            [b't', ..] => b'\t',
            [b'r', ..] => b'\r',
            [b'0', b'0'..=b'7', b'0'..=b'7', ..] => self.nul_that_looks_octal(start),
            [b'0', ..] => 0,
            [b'a', ..] => 0x07,
            [b'b', ..] => 0x08,
            [b'v', ..] => 0x0B,
            [b'f', ..] => 0x0C,
            [b'e', ..] => 0x1B,
            [letter @ (b'"' | b'\\'), ..] => letter,
            [b'x', ..] => self.byte_escape(start),
            [b'u', b'{', ..] => {
                let character = self.character_escape(start).unwrap_or_default();
                return bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
            }
            _ => return self.unknown_escape(start),
        };
        bytes.push(byte);
    }

    /// `\xHH`
    fn byte_escape(&mut self, start: usize) -> u8 {
        let (value, count) = self.digits(16, 2);
        if count < 2 {
            let help = r"write a byte as in `\x1b` or `\x07`, and a backslash as `\\`";
            self.refuse_escape(start, r"`\x` needs two hexadecimal digits", help);
        }
        value as u8
    }

    /// `\u{H...}`
    fn character_escape(&mut self, start: usize) -> Option<char> {
        self.at += 1;
        let (code, count) = self.digits(16, usize::MAX);
        let is_closed = self.rest().starts_with(b"}");
        self.at += usize::from(is_closed);
        let (message, help) = match char::from_u32(code) {
            _ if count == 0 || !is_closed => (
                r"`\u{` needs hexadecimal digits and then `}`",
                r"write a character's code as in `\u{e9}` or `\u{1F600}`",
            ),
            Some(character) => return Some(character),
            None if code > char::MAX.into() => {
                ("no character has this code", r"the last one is `\u{10FFFF}`")
            }
            None => (
                "this code is half of a UTF-16 pair, not a character",
                r"write the whole character's code, as in `\u{1F600}`",
            ),
        };
        self.refuse_escape(start, message, help);
        None
    }

    /// C reads `\033` as one byte. Here it has always been three, so it stays so.
    fn nul_that_looks_octal(&mut self, start: usize) -> u8 {
        let after_nul = self.at;
        let (value, _) = self.digits(8, 2);
        let digits = self.text[after_nul..self.at].escape_ascii();
        let message = format!(r"`\0{digits}` is a NUL byte and then `{digits}`, not an octal code");
        let warning = Diagnostic::warning(self.span_from(start), message)
            .with_help(advice_for_byte(value))
            .with_help(format!(r"if you do mean NUL and the digits, write `\x00{digits}`"));
        self.unit.warn(|_| warning);
        self.at = after_nul;
        0
    }

    fn unknown_escape(&mut self, start: usize) {
        let advice = self.foreign_escape(self.text[start + 1]);
        let escape = String::from_utf8_lossy(&self.text[start..self.at]);
        let message = format!("unknown escape `{escape}`");
        let error = Diagnostic::error(self.span_from(start), message);
        self.unit.report(match advice {
            Some(advice) => error.with_help(advice),
            None => error.with_note(ALL_ESCAPES).with_help(DOUBLE_THE_BACKSLASH),
        });
    }

    /// If another language has the escape that starts with `letter`, moves past the rest of it and
    /// says how to write it here.
    fn foreign_escape(&mut self, letter: u8) -> Option<String> {
        let after_letter = self.at;
        let advice = match letter {
            b'\'' => Some("a single quote needs no backslash".into()),
            b'\n' => {
                self.at -= 1;
                Some("a string may run over several lines without a backslash".into())
            }
            b'1'..=b'3' => {
                self.at -= 1;
                self.exact_digits(8, 3).map(advice_for_byte)
            }
            b'u' => self.utf16_code().map(advice_for_character),
            b'U' => self.exact_digits(16, 8).map(advice_for_character),
            _ => None,
        };
        if advice.is_none() {
            self.at = after_letter;
        }
        advice
    }

    /// The digits of `\u00e9`, or of a pair such as `\uD83D\uDE00`.
    fn utf16_code(&mut self) -> Option<u32> {
        let first = self.exact_digits(16, 4)?;
        if char::from_u32(first).is_some() || !self.rest().starts_with(br"\u") {
            return Some(first);
        }
        self.at += 2;
        let pair = [first as u16, self.exact_digits(16, 4)? as u16];
        char::decode_utf16(pair).next()?.ok().map(u32::from)
    }

    fn exact_digits(&mut self, radix: u32, wanted: usize) -> Option<u32> {
        let (value, count) = self.digits(radix, wanted);
        (count == wanted).then_some(value)
    }

    /// Moves past up to `most` digits, and gives their value, which saturates, and their count.
    fn digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let digits = self.rest().iter().map_while(|&byte| char::from(byte).to_digit(radix));
        let (value, count) = digits.take(most).fold((0_u32, 0), |(value, count), digit| {
            (value.saturating_mul(radix).saturating_add(digit), count + 1)
        });
        self.at += count;
        (value, count)
    }

    fn refuse_escape(&mut self, start: usize, message: &str, help: &str) {
        self.unit.report(Diagnostic::error(self.span_from(start), message).with_help(help));
    }
}

fn advice_for_byte(byte: u32) -> String {
    match byte {
        0x1B => r"for the byte that starts a terminal's codes, write `\e` or `\x1b`".into(),
        _ => format!(r"for the byte with that octal code, write `\x{byte:02x}`"),
    }
}

fn advice_for_character(code: u32) -> String {
    format!(r"a character's code goes in braces: write `\u{{{code:X}}}`")
}
