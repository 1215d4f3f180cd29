//! The tokens of Bob and Koby, and how each is spelled.

use super::interner::Symbol;
use crate::ir::Dialect;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Name(Symbol),
    Number(f64),
    String(Symbol),

    Var, Function, Return, If, Else, While, Do, For, Break, Continue, True, False, Nothing, And, Or,
    /// A word kept for a later version of the language.
    Reserved,

    LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace,
    Comma, Semicolon, Colon, Question, Dot, Arrow,
    Plus, Minus, Star, Slash, Percent, Ampersand, Bar, Caret, ShiftLeft, ShiftRight,
    Bang, Tilde, PlusPlus, MinusMinus, AmpersandAmpersand, BarBar,
    EqualEqual, BangEqual, Less, LessEqual, Greater, GreaterEqual,
    Equal, PlusEqual, MinusEqual, StarEqual, SlashEqual, PercentEqual,
    AmpersandEqual, BarEqual, CaretEqual, ShiftLeftEqual, ShiftRightEqual,

    /// Text that the lexer has already reported.
    Invalid,
    End,
}

impl TokenKind {
    pub fn keyword(word: &[u8], dialect: Dialect) -> Option<TokenKind> {
        use Dialect::{Bob, Koby};
        Some(match (word, dialect) {
            (b"var", _) => Self::Var,
            (b"func", Bob) | (b"fun", Koby) => Self::Function,
            (b"return", _) => Self::Return,
            (b"if", _) => Self::If,
            (b"else", _) => Self::Else,
            (b"while", _) => Self::While,
            (b"do", Bob) => Self::Do,
            (b"for", _) => Self::For,
            (b"break", _) => Self::Break,
            (b"continue", _) => Self::Continue,
            (b"true", _) => Self::True,
            (b"false", _) => Self::False,
            (b"none", Bob) | (b"nil", Koby) => Self::Nothing,
            (b"and", _) => Self::And,
            (b"or", _) => Self::Or,
            (b"class" | b"this" | b"super", _) => Self::Reserved,
            (b"try" | b"catch" | b"finally" | b"throw" | b"import" | b"foreach", Bob) => {
                Self::Reserved
            }
            _ => return None,
        })
    }

    /// The longest punctuation that `text` starts with, and its length. Koby gets Bob's operators
    /// too, so that its parser can say what to write instead.
    pub fn punctuation(text: &[u8], dialect: Dialect) -> Option<(TokenKind, usize)> {
        Some(match text {
            [b'<', b'<', b'=', ..] => (Self::ShiftLeftEqual, 3),
            [b'>', b'>', b'=', ..] => (Self::ShiftRightEqual, 3),
            [b'-', b'>', ..] if dialect == Dialect::Koby => (Self::Arrow, 2),
            [b'-', b'-', ..] if dialect == Dialect::Bob => (Self::MinusMinus, 2),
            [b'+', b'+', ..] => (Self::PlusPlus, 2),
            [b'<', b'<', ..] => (Self::ShiftLeft, 2),
            [b'>', b'>', ..] => (Self::ShiftRight, 2),
            [b'&', b'&', ..] => (Self::AmpersandAmpersand, 2),
            [b'|', b'|', ..] => (Self::BarBar, 2),
            [b'=', b'=', ..] => (Self::EqualEqual, 2),
            [b'!', b'=', ..] => (Self::BangEqual, 2),
            [b'<', b'=', ..] => (Self::LessEqual, 2),
            [b'>', b'=', ..] => (Self::GreaterEqual, 2),
            [b'+', b'=', ..] => (Self::PlusEqual, 2),
            [b'-', b'=', ..] => (Self::MinusEqual, 2),
            [b'*', b'=', ..] => (Self::StarEqual, 2),
            [b'/', b'=', ..] => (Self::SlashEqual, 2),
            [b'%', b'=', ..] => (Self::PercentEqual, 2),
            [b'&', b'=', ..] => (Self::AmpersandEqual, 2),
            [b'|', b'=', ..] => (Self::BarEqual, 2),
            [b'^', b'=', ..] => (Self::CaretEqual, 2),
            _ => (Self::single(*text.first()?)?, 1),
        })
    }

    fn single(byte: u8) -> Option<TokenKind> {
        Some(match byte {
            b'(' => Self::LeftParen,
            b')' => Self::RightParen,
            b'[' => Self::LeftBracket,
            b']' => Self::RightBracket,
            b'{' => Self::LeftBrace,
            b'}' => Self::RightBrace,
            b',' => Self::Comma,
            b';' => Self::Semicolon,
            b':' => Self::Colon,
            b'?' => Self::Question,
            b'.' => Self::Dot,
            b'+' => Self::Plus,
            b'-' => Self::Minus,
            b'*' => Self::Star,
            b'/' => Self::Slash,
            b'%' => Self::Percent,
            b'&' => Self::Ampersand,
            b'|' => Self::Bar,
            b'^' => Self::Caret,
            b'!' => Self::Bang,
            b'~' => Self::Tilde,
            b'<' => Self::Less,
            b'>' => Self::Greater,
            b'=' => Self::Equal,
            _ => return None,
        })
    }
}
