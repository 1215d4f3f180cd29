//! Characters and symbols that belong to no token: most come from word processors and other languages.

use alloc::format;

use super::{Lexer, first_character, is_name_byte};
use crate::diagnostic::Diagnostic;
use crate::script::habits::{self, Role};
use crate::script::token::TokenKind;

const USE_DOUBLE_QUOTES: &str = "strings go between plain double quotes, `\"`";
const USE_SPACE: &str = "replace it with a plain space";

impl Lexer<'_, '_> {
    /// Reports the next character, and gives the token that was probably meant.
    pub(super) fn stray(&mut self) -> Option<TokenKind> {
        let start = self.at;
        let character = first_character(self.rest());
        self.at += character.map_or(1, char::len_utf8);
        let (name, help) = character.map_or(("byte", "save the file as UTF-8"), describe);
        let message = match character {
            None => format!("unexpected {name} 0x{:02X}", self.text[start]),
            Some('`') => "unexpected backtick".into(),
            Some(shown @ '!'..='~') => format!("unexpected {name} `{shown}`"),
            Some(other) => format!("unexpected {name} (U+{:04X})", u32::from(other)),
        };
        let mut error = Diagnostic::error(self.span_from(start), message);
        if !help.is_empty() {
            error = error.with_help(help);
        }
        if character == Some('`') {
            error = error.with_help(habits::JOIN_TEXT);
        }
        self.unit.report(error);

        match character {
            // Binary data would give an error for every few bytes.
            Some('\0') => self.unit.is_abandoned = true,
            Some('#') => self.skip_line(),
            Some('−' | '–' | '—') => return Some(TokenKind::Minus),
            Some(quote) if help == USE_DOUBLE_QUOTES => return Some(self.misquoted_string(quote)),
            Some(_) if help == USE_SPACE => self.skip_blanks(),
            _ => {
                self.skip_while(|byte| !byte.is_ascii() || is_name_byte(byte));
                return Some(TokenKind::Invalid);
            }
        }
        None
    }

    /// Reports a symbol such as `===`, if one is next, and moves past it.
    pub(super) fn skip_foreign_symbol(&mut self) -> bool {
        let (start, rest, dialect) = (self.at, self.rest(), self.unit.dialect);
        let is_operator = |byte: &&u8| b"=<>!~:?*-.".contains(byte);
        let longest = rest.iter().take(habits::LONGEST_SYMBOL).take_while(is_operator).count();
        for symbol in (2..=longest).rev().flat_map(|length| str::from_utf8(&rest[..length])) {
            if let Some(advice) = habits::advice(Role::Symbol, symbol, dialect) {
                self.at += symbol.len();
                self.unit.report(habits::refusal(symbol, self.span_from(start), dialect, advice));
                return true;
            }
        }
        false
    }

    fn skip_blanks(&mut self) {
        while let Some(next) = first_character(self.rest())
            && (next == ' ' || describe(next).1 == USE_SPACE)
        {
            self.at += next.len_utf8();
        }
    }

    fn misquoted_string(&mut self, opening: char) -> TokenKind {
        let closing = match opening {
            '\'' | '‘' | '’' => "'‘’",
            '`' => "`",
            _ => "\"“”",
        };
        while self.rest().first().is_some_and(|&byte| byte != b'\n') {
            let next = first_character(self.rest());
            self.at += next.map_or(1, char::len_utf8);
            if next.is_some_and(|next| closing.contains(next)) {
                return TokenKind::String(self.unit.symbols.intern(b""));
            }
        }
        TokenKind::Invalid
    }
}

/// What to call the character, and what to do about it.
fn describe(character: char) -> (&'static str, &'static str) {
    match character {
        '“' => ("curly quote “", USE_DOUBLE_QUOTES),
        '”' => ("curly quote ”", USE_DOUBLE_QUOTES),
        '„' => ("curly quote „", USE_DOUBLE_QUOTES),
        '‘' => ("curly quote ‘", USE_DOUBLE_QUOTES),
        '’' => ("curly quote ’", USE_DOUBLE_QUOTES),
        '\'' | '`' => ("quote", USE_DOUBLE_QUOTES),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("non-breaking space", USE_SPACE),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => ("typographic space", USE_SPACE),
        '\u{200B}'..='\u{200D}' | '\u{2060}' => ("zero-width space", USE_SPACE),
        '\u{FEFF}' => ("byte-order mark", USE_SPACE),
        '−' | '–' | '—' => ("dash", "the minus sign is a plain `-`"),
        '#' => ("character", "comments start with `//`"),
        '$' | '@' => ("character", "a name has only letters, digits and `_`"),
        '\0' => ("NUL byte", "this does not look like a text file"),
        '\u{1}'..='\u{1F}' | '\u{7F}' => ("control character", ""),
        '!'..='~' => ("character", ""),
        _ => ("character", "only strings and comments may hold characters outside ASCII"),
    }
}
