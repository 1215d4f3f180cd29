//! Bytes to tokens, with indentation turned into `Indent` and `Dedent`.
//!
//! Takes any bytes. Every `Indent` that it gives has its `Dedent`, the last token is `End`, and an
//! `Invalid` token stands wherever it has reported an error.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::errors;
use super::token::{Keyword, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// The longer first, where one starts another.
const OPERATORS: [&str; 11] = ["!=", "<=", ">=", "=", "<", ">", "+", "-", "*", "/", "%"];

pub fn tokenize(text: &[u8], file: FileId, diagnostics: &mut Vec<Diagnostic>) -> Vec<Token> {
    let (tokens, levels) = Default::default();
    let mut lexer = Lexer { text, file, at: 0, start: 0, tokens, levels, diagnostics };
    while lexer.at < text.len() {
        lexer.line();
    }
    lexer.start = lexer.at;
    lexer.close_levels_deeper_than(0);
    lexer.push(TokenKind::End);
    lexer.tokens
}

struct Lexer<'a> {
    text: &'a [u8],
    file: FileId,
    at: usize,
    /// Where the token being read starts.
    start: usize,
    tokens: Vec<Token>,
    /// The open levels of indentation, the margin left out.
    levels: Vec<Level>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

struct Level {
    width: usize,
    /// False for the level of a bad dedent, kept so that the lines after it are not errors too.
    opens_block: bool,
}

impl Lexer<'_> {
    /// Reads one line and those joined to it.
    fn line(&mut self) {
        let width = self.take_while(is_blank).len();
        if !self.at_line_end() {
            self.indent_to(width);
        }
        while !self.at_line_end() {
            self.start = self.at;
            if self.eat(b"\\") {
                self.join_next_line();
            } else {
                let kind = self.token();
                self.push(kind);
            }
            self.take_while(is_blank);
        }
        self.skip_line();
    }

    fn indent_to(&mut self, width: usize) {
        self.start = self.at;
        let is_deeper = width > self.open_width();
        self.close_levels_deeper_than(width);
        if width == self.open_width() {
            return;
        }
        let kind = if is_deeper { TokenKind::Indent } else { self.bad_dedent(width) };
        self.levels.push(Level { width, opens_block: is_deeper });
        self.push(kind);
    }

    fn bad_dedent(&mut self, width: usize) -> TokenKind {
        let indentation = self.span(self.at - width);
        let error = Diagnostic::error(indentation, "this line does not line up with an open block")
            .with_label(format!(
                "indented by {width}, the block around it by {}",
                self.open_width()
            ))
            .with_note("note: a tab counts as one column");
        self.report(error)
    }

    fn open_width(&self) -> usize {
        self.levels.last().map_or(0, |level| level.width)
    }

    fn close_levels_deeper_than(&mut self, width: usize) {
        while let Some(level) = self.levels.pop_if(|level| level.width > width) {
            if level.opens_block {
                self.push(TokenKind::Dedent);
            }
        }
    }

    fn join_next_line(&mut self) {
        let backslash = self.span(self.start);
        self.take_while(is_blank);
        if self.at_line_end() {
            self.skip_line();
        } else {
            let error = Diagnostic::error(backslash, "`\\` must be the last thing on its line")
                .with_note("note: it joins the next line to this one");
            let kind = self.report(error);
            self.push(kind);
        }
    }

    fn token(&mut self) -> TokenKind {
        let follows_space = self.text[..self.at].last().is_none_or(u8::is_ascii_whitespace);
        match self.text[self.at..] {
            [b'0'..=b'9', ..] => self.integer(),
            [b'-', b'0'..=b'9', ..] if follows_space => self.integer(),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => self.name(),
            [b'"', ..] => self.quoted(b'"').map_or(TokenKind::Invalid, TokenKind::String),
            [b'\'', ..] => self.character(),
            _ if self.eat(b"->") => TokenKind::Arrow,
            _ if self.eat(b":") => TokenKind::Colon,
            _ if self.eat(b",") => TokenKind::Comma,
            _ => match OPERATORS.into_iter().find(|operator| self.eat(operator.as_bytes())) {
                Some(operator) => TokenKind::Operator(operator),
                None => self.stray_character(),
            },
        }
    }

    fn name(&mut self) -> TokenKind {
        let bytes = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte));
        let name: String = bytes.iter().map(|&byte| char::from(byte)).collect();
        Keyword::named(&name).map_or(TokenKind::Name(name), TokenKind::Keyword)
    }

    fn integer(&mut self) -> TokenKind {
        let is_negative = self.eat(b"-");
        let has_hex_digit = self.text.get(self.at + 2).is_some_and(u8::is_ascii_hexdigit);
        let radix = if has_hex_digit && self.eat(b"0x") { 16 } else { 10 };
        let digits = self.take_while(|byte| char::from(byte).is_digit(radix));
        let magnitude = u64::from_str_radix(str::from_utf8(digits).unwrap_or_default(), radix);
        let value = magnitude.ok().and_then(|magnitude| match is_negative {
            true => 0i64.checked_sub_unsigned(magnitude),
            false => Some(magnitude.cast_signed()),
        });
        value.map(TokenKind::Integer).unwrap_or_else(|| {
            let range = format!("note: integers go from {} to {}", i64::MIN, u64::MAX);
            self.report(self.error("this integer does not fit in 64 bits").with_note(range))
        })
    }

    fn character(&mut self) -> TokenKind {
        match self.quoted(b'\'').as_deref() {
            None => TokenKind::Invalid,
            Some(&[byte]) => TokenKind::Character(byte),
            Some(bytes) => self.report(
                self.error("a character is exactly one byte")
                    .with_label(format!("this is {} bytes", bytes.len()))
                    .with_help("a string takes double quotes"),
            ),
        }
    }

    /// The bytes between two of `quote`, or `None` after an error.
    fn quoted(&mut self, quote: u8) -> Option<Vec<u8>> {
        let mut bytes = Some(Vec::new());
        self.at += 1;
        while !self.eat(&[quote]) {
            let byte = match self.text[self.at..] {
                [] | [b'\n', ..] => {
                    let what = if quote == b'"' { "string" } else { "character" };
                    let error = self.error(format!("this {what} is not closed on its line"));
                    self.report(error.with_label(format!("needs a closing {}", quote as char)));
                    return None;
                }
                [b'\\', letter, ..] if letter != b'\n' => self.escape(letter),
                [byte, ..] => {
                    self.at += 1;
                    Some(byte)
                }
            };
            match (&mut bytes, byte) {
                (Some(bytes), Some(byte)) => bytes.push(byte),
                _ => bytes = None,
            }
        }
        bytes
    }

    fn escape(&mut self, letter: u8) -> Option<u8> {
        let backslash = self.at;
        self.at += 1;
        let character = self.take_character().unwrap_or(char::REPLACEMENT_CHARACTER);
        match letter {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'0' => Some(0),
            b'\\' | b'"' | b'\'' => Some(letter),
            _ => {
                let message = format!("unknown escape `\\{}`", character.escape_debug());
                let error = Diagnostic::error(self.span(backslash), message);
                self.report(error.with_note(r#"note: the escapes are \n \r \t \0 \\ \" and \'"#));
                None
            }
        }
    }

    fn stray_character(&mut self) -> TokenKind {
        let Some(character) = self.take_character() else {
            let byte = self.text[self.start];
            let error = self.error(format!("unexpected byte 0x{byte:02X}, which is not UTF-8"));
            return self.report(error);
        };
        if matches!(character, '&' | '|') {
            // `&&` is one mistake.
            self.eat(&[character as u8]);
        }
        let code = format!("U+{:04X}", u32::from(character));
        let (name, help) = match character {
            '“' | '”' => (format!("curly quote {character} ({code})"), "use a plain `\"`"),
            '‘' | '’' => (format!("curly quote {character} ({code})"), "use a plain `'`"),
            '\u{a0}' | '\u{202f}' => (format!("non-breaking space ({code})"), "use a plain space"),
            '{' | '}' => (format!("character `{character}`"), "blocks are marked by indentation"),
            '(' | ')' => (format!("character `{character}`"), "arguments come first: `2 3 max`"),
            ';' => ("character `;`".into(), "nothing ends a statement; a comment starts with `#`"),
            '[' | ']' => {
                (format!("character `{character}`"), "`items i 8 * + derefi` reads an item")
            }
            '!'..='~' => (format!("character `{character}`"), ""),
            _ => (format!("character `{}` ({code})", character.escape_debug()), ""),
        };
        let error = self.error(format!("unexpected {name}"));
        self.report(if help.is_empty() { error } else { error.with_help(help) })
    }

    /// Passes one character, or else one byte that starts none.
    fn take_character(&mut self) -> Option<char> {
        let window = &self.text[self.at..self.text.len().min(self.at + 4)];
        let character = window.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        self.at += character.map_or(1, char::len_utf8);
        character
    }

    fn at_line_end(&self) -> bool {
        matches!(self.text.get(self.at), None | Some(b'\n' | b'#'))
    }

    fn skip_line(&mut self) {
        self.take_while(|byte| byte != b'\n');
        self.eat(b"\n");
    }

    fn eat(&mut self, expected: &[u8]) -> bool {
        let is_next = self.text[self.at..].starts_with(expected);
        if is_next {
            self.at += expected.len();
        }
        is_next
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &[u8] {
        let start = self.at;
        self.at += self.text[start..].iter().take_while(|&&byte| accepts(byte)).count();
        &self.text[start..self.at]
    }

    fn span(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.at as u32 }
    }

    fn push(&mut self, kind: TokenKind) {
        self.tokens.push(Token { kind, span: self.span(self.start) });
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(self.start), message)
    }

    fn report(&mut self, error: Diagnostic) -> TokenKind {
        errors::report(self.diagnostics, error);
        TokenKind::Invalid
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}
