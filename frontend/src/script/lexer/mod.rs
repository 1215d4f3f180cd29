//! Splits Bob or Koby text into tokens.
//!
//! It takes any bytes. Where it can tell what was meant, as with curly quotes, it reports the fault
//! and gives the token that was meant, so that the parser can carry on undisturbed.

mod escapes;
mod literals;
mod strays;

use alloc::vec::Vec;

use super::token::{Token, TokenKind};
use super::unit::{Origin, Unit};
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::source::Span;

/// The tokens of the unit, of which the last is [`TokenKind::End`].
pub fn tokenize(unit: &mut Unit) -> Vec<Token> {
    let mut lexer = Lexer { text: &unit.source.text, unit, at: 0, single_line_strings_until: 0 };
    let mut tokens = Vec::new();
    if lexer.text.starts_with(b"#!") {
        lexer.skip_line();
    }
    while lexer.at < lexer.text.len() && !lexer.unit.is_abandoned {
        let start = lexer.at;
        if let Some(kind) = lexer.token() {
            tokens.push(Token { kind, span: lexer.span_from(start) });
        }
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: TokenKind::End, span: Span { file: unit.file, start: end, end } });
    tokens
}

struct Lexer<'a, 'source> {
    unit: &'a mut Unit<'source>,
    text: &'source [u8],
    at: usize,
    /// Where the search for a missing quote ended. No later search covers that text again.
    single_line_strings_until: usize,
}

impl<'source> Lexer<'_, 'source> {
    /// Moves past one token, or past a blank or a comment.
    fn token(&mut self) -> Option<TokenKind> {
        match self.rest() {
            [b' ' | b'\t' | b'\n' | b'\r' | 0x0B | 0x0C, ..] => self.at += 1,
            [b'/', b'/', ..] => self.skip_line(),
            [b'/', b'*', ..] => return self.block_comment(),
            [b'"', ..] => return Some(self.string()),
            [b'0'..=b'9', ..] => return Some(self.number()),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => return Some(self.word()),
            [b'$', ..] if self.unit.origin == Origin::Prelude => return Some(self.word()),
            _ if self.skip_foreign_symbol() => return Some(TokenKind::Invalid),
            rest => {
                let Some((kind, length)) = TokenKind::punctuation(rest, self.unit.dialect) else {
                    return self.stray();
                };
                self.at += length;
                return Some(kind);
            }
        }
        None
    }

    fn word(&mut self) -> TokenKind {
        let start = self.at;
        self.at += 1;
        self.skip_while(is_name_byte);
        if self.unit.dialect == Dialect::Koby && self.rest().starts_with(b"?") {
            self.at += 1;
        }
        let word = &self.text[start..self.at];
        TokenKind::keyword(word, self.unit.dialect)
            .unwrap_or_else(|| TokenKind::Name(self.unit.symbols.intern(word)))
    }

    fn block_comment(&mut self) -> Option<TokenKind> {
        let start = self.at;
        self.at += 2;
        if let Some(length) = self.rest().windows(2).position(|pair| pair == b"*/") {
            self.at += length + 2;
            return None;
        }
        let error = Diagnostic::error(self.span_from(start), "this comment is never closed");
        self.unit.report(error.with_help("end it with `*/`"));
        self.at = self.text.len();
        Some(TokenKind::Invalid)
    }

    fn rest(&self) -> &'source [u8] {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|&&byte| is_skipped(byte)).count();
    }

    fn skip_line(&mut self) {
        self.skip_while(|byte| byte != b'\n');
    }

    fn span_from(&self, start: usize) -> Span {
        Span { file: self.unit.file, start: start as u32, end: self.at as u32 }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The character that `text` starts with, if it starts with valid UTF-8.
fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}
