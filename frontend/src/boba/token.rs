//! The tokens of Boba.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// The names of types and of primitives such as `dup` are names too.
    Name(String),
    Operator(&'static str),
    Keyword(Keyword),
    Integer(i64),
    Character(u8),
    String(Vec<u8>),
    Colon,
    Comma,
    Arrow,
    Indent,
    Dedent,
    /// Stands where the lexer has reported an error.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    To,
    Inline,
    Const,
    Buffer,
    Import,
    If,
    Elif,
    Else,
    While,
    Syscall,
    Reff,
    Debug,
    True,
    False,
}

impl Keyword {
    /// In the order of the variants.
    const SPELLINGS: [(Keyword, &'static str); 14] = [
        (Keyword::To, "to"),
        (Keyword::Inline, "inline"),
        (Keyword::Const, "const"),
        (Keyword::Buffer, "buffer"),
        (Keyword::Import, "import"),
        (Keyword::If, "if"),
        (Keyword::Elif, "elif"),
        (Keyword::Else, "else"),
        (Keyword::While, "while"),
        (Keyword::Syscall, "syscall"),
        (Keyword::Reff, "reff"),
        (Keyword::Debug, "debug"),
        (Keyword::True, "true"),
        (Keyword::False, "false"),
    ];

    pub fn named(name: &str) -> Option<Keyword> {
        Self::SPELLINGS.iter().find(|(_, spelling)| *spelling == name).map(|&(keyword, _)| keyword)
    }

    pub fn spelling(self) -> &'static str {
        Self::SPELLINGS[self as usize].1
    }
}

/// Reads well after "found" in a message.
impl fmt::Display for TokenKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            TokenKind::Name(name) => write!(f, "the name `{name}`"),
            TokenKind::Operator(operator) => write!(f, "the operator `{operator}`"),
            TokenKind::Keyword(keyword) => write!(f, "the keyword `{}`", keyword.spelling()),
            TokenKind::Integer(value) => write!(f, "the integer {value}"),
            TokenKind::Character(byte) => write!(f, "the character '{}'", byte.escape_ascii()),
            TokenKind::String(bytes) => write!(f, "the string \"{}\"", bytes.escape_ascii()),
            TokenKind::Colon => f.write_str("`:`"),
            TokenKind::Comma => f.write_str("`,`"),
            TokenKind::Arrow => f.write_str("`->`"),
            TokenKind::Indent => f.write_str("an indented block"),
            TokenKind::Dedent => f.write_str("the end of the block"),
            TokenKind::Invalid => f.write_str("an invalid token"),
            TokenKind::End => f.write_str("the end of the file"),
        }
    }
}
