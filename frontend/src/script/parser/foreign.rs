//! Recognises the syntax of other languages around a token that does not fit.

use alloc::format;
use alloc::string::String;

use super::Parser;
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect::{Bob, Koby};
use crate::script::habits::{self, Role};
use crate::script::token::TokenKind as Token;
use crate::script::unit::{Origin, Snippet};
use crate::source::Span;

impl Parser<'_, '_> {
    /// An error that names the habit, if one explains why the next token does not fit.
    pub(super) fn foreign_syntax(&self) -> Option<Diagnostic> {
        self.foreign_comment()
            .or_else(|| self.foreign_loop())
            .or_else(|| self.foreign_opener())
            .or_else(|| self.foreign_joiner())
            .or_else(|| self.foreign_member())
    }

    /// A line that starts with `-- `, whose first word has been taken for an operand.
    fn foreign_comment(&self) -> Option<Diagnostic> {
        let first = (self.at.saturating_sub(3)..self.at).rfind(|&at| self.starts_line_at(at))?;
        let span = self.tokens[first].span;
        self.unit.source.text[span.start as usize..].starts_with(b"-- ").then(|| {
            Diagnostic::error(Span { end: span.start + 2, ..span }, "`--` does not start a comment")
                .with_help("comments start with `//`")
        })
    }

    /// `for x in a`, `for (x of a)` and `for (var x : a)`.
    fn foreign_loop(&self) -> Option<Diagnostic> {
        let is_header = |kind| matches!(kind, Token::LeftParen | Token::Var | Token::Comma);
        let is_header = |at: &usize| is_header(self.kind_at(*at)) || self.is_name_at(*at);
        let keyword = (0..self.at).rev().find(|at| !is_header(at))?;
        let is_joiner = |at: &usize| matches!(self.text_at(*at), "in" | "of" | ":");
        let joiner =
            (self.at..self.tokens.len()).take_while(|&at| at < self.at + 4).find(is_joiner)?;
        let advice = habits::advice(Role::Opener, "foreach", self.dialect)?;
        let span = self.tokens[keyword].span.to(self.tokens[joiner].span);
        let spelling = format!("for ... {}", self.text_at(joiner));
        (self.kind_at(keyword) == Token::For)
            .then(|| habits::refusal(&spelling, span, self.dialect, advice))
    }

    /// `try {`, `let x`, `elif (x) {` and `echo "x"`.
    fn foreign_opener(&self) -> Option<Diagnostic> {
        if self.is_at(Token::Reserved) && !self.is_name_at(self.at.wrapping_sub(1)) {
            return self.refuse(Role::Opener, self.at);
        }
        let previous = self.at.checked_sub(1)?;
        let word = match self.kind_at(previous) {
            Token::RightParen => self.opening_parenthesis(previous)?.checked_sub(1)?,
            _ => previous,
        };
        let Token::Name(symbol) = self.kind_at(word) else { return None };
        let goes_on = !self.starts_line() && self.is_at_body_or_operand();
        let stands_alone =
            self.starts_line_at(word) && (self.starts_line() || self.is_at(Token::End));
        if self.declared.contains(&symbol)
            || !(goes_on || stands_alone || self.is_at(Token::LeftBrace))
        {
            return None;
        }
        let lacks_parentheses =
            word == previous && self.starts_line_at(word) && !self.is_at_builtin(word);
        self.refuse(Role::Opener, word)
            .or_else(|| self.refuse(Role::Name, word).filter(|_| lacks_parentheses))
    }

    /// `x in a`, and the operators that only Bob has.
    fn foreign_joiner(&self) -> Option<Diagnostic> {
        let starts_statement = self.starts_line() && self.is_name_at(self.at);
        self.refuse(Role::Joiner, self.at).filter(|_| !starts_statement)
    }

    /// `console.log(x)` and `a.length`. In Koby they parse, and fail when they run.
    fn foreign_member(&self) -> Option<Diagnostic> {
        let (Bob, Token::Dot, Token::Name(member)) =
            (self.dialect, self.peek(), self.peek_ahead(1))
        else {
            return None;
        };
        let member = self.unit.symbols.name(member);
        let advice = habits::advice(Role::Namespace, self.spelling(self.previous().span), Bob)
            .map(String::from)
            .or_else(|| habits::advice_for_member(member, Bob))
            .unwrap_or_else(|| format!("for a key of a dictionary, write `d[\"{member}\"]`"));
        let span = self.span().to(self.tokens[self.at + 1].span);
        Some(Diagnostic::error(span, "Bob has no properties or methods").with_help(advice))
    }

    /// What to add to a plain "expected" error, for the habits that no one word gives away.
    pub(super) fn hint(&self) -> Option<&'static str> {
        let previous = self.previous();
        let is_after_name = matches!(previous.kind, Token::Name(_)) && !self.starts_line();
        let is_after_declared = is_after_name && self.last_declared == Some(self.at - 1);
        let is_after_header = matches!(previous.kind, Token::RightParen | Token::Else);
        let is_in_repl = self.unit.origin == Origin::Snippet(Snippet::Repl);
        Some(match (self.dialect, self.peek()) {
            (_, Token::Reserved) => "it is kept for a later version, and cannot be used as a name",
            (_, Token::Else) if is_in_repl && self.at == 0 => {
                "the last input did not end in an `if` of its own; an `if` and its `else` inside \
                 a loop need braces around them"
            }
            (_, Token::Else) => {
                "`else` must come straight after the one statement or block of an `if`"
            }
            (_, Token::If) if !self.starts_line() && self.is_after_operand() => {
                match self.dialect {
                    Bob => "the condition comes first: `if (c) ...`, or `c ? a : b` for a value",
                    Koby => "the condition comes first: `if (c) ...`",
                }
            }
            (_, Token::Dot) if matches!(self.peek_ahead(1), Token::Number(_)) => {
                "a number starts with a digit, as in `0.5`"
            }
            (_, Token::Dot) if matches!(previous.kind, Token::Number(_)) => {
                "a number's point needs a digit after it, as in `5.0`"
            }
            (_, Token::String(_)) if is_after_name && self.spelling(previous.span) == "f" => {
                habits::JOIN_TEXT
            }
            (_, Token::Name(_) | Token::Number(_) | Token::String(_))
                if is_after_name && self.is_at_builtin(self.at - 1) =>
            {
                "the arguments of a call go in parentheses"
            }
            (_, Token::Colon) if is_after_declared => "a declaration has no type: leave it out",
            (_, Token::Equal) if is_after_declared => {
                "a parameter has no default: every call passes all the arguments"
            }
            (_, Token::Comma) if is_after_declared => {
                "declare each variable with a `var` of its own"
            }
            (_, Token::Colon) if is_after_header => "a body goes between `{` and `}`, with no `:`",
            (Bob, Token::Colon) if self.is_in_index() => {
                "for a part, write `slice(a, from, to)` or `substring(s, from, to)`"
            }
            (Bob, Token::Name(_)) if previous.kind == Token::Function => {
                "a function that is used as a value has no name"
            }
            (Koby, Token::Function) => "a function as a value is written `->(x) { x + 1; }`",
            (Koby, Token::LeftBrace) if previous.kind == Token::Equal => "Koby has no dictionaries",
            (Koby, Token::LeftBracket) => "Koby has no arrays or indexing",
            _ => return None,
        })
    }

    fn refuse(&self, role: Role, at: usize) -> Option<Diagnostic> {
        let advice = habits::advice(role, self.text_at(at), self.dialect)?;
        Some(habits::refusal(self.text_at(at), self.tokens[at].span, self.dialect, advice))
    }

    fn is_at_body_or_operand(&self) -> bool {
        use Token::*;
        matches!(self.peek(), Name(_) | Number(_) | String(_) | True | False | Nothing | Bang)
            || matches!(self.peek(), LeftBrace | Colon | Var | Function | Return | Break | Continue)
    }

    fn is_after_operand(&self) -> bool {
        use Token::*;
        matches!(self.previous().kind, Name(_) | Number(_) | String(_) | RightParen | RightBracket)
    }

    /// Whether the nearest bracket before the next token, on its line, opens an index.
    fn is_in_index(&self) -> bool {
        let line = (0..self.at).rev().take_while(|&at| !self.starts_line_at(at + 1));
        let mut kinds = line.map(|at| self.kind_at(at));
        let is_bracket = |kind: &_| matches!(kind, Token::LeftBracket | Token::RightBracket);
        kinds.find(is_bracket) == Some(Token::LeftBracket)
    }

    fn opening_parenthesis(&self, closer: usize) -> Option<usize> {
        let mut depth = 0_usize;
        (0..=closer).rev().find(|&at| {
            match self.kind_at(at) {
                Token::RightParen => depth += 1,
                Token::LeftParen => depth -= 1,
                _ => {}
            }
            depth == 0
        })
    }

    fn is_at_builtin(&self, at: usize) -> bool {
        Builtin::named(self.text_at(at), self.dialect).is_some()
    }

    fn is_name_at(&self, at: usize) -> bool {
        matches!(self.kind_at(at), Token::Name(_))
    }

    fn kind_at(&self, at: usize) -> Token {
        self.tokens.get(at).map_or(Token::End, |token| token.kind)
    }

    fn text_at(&self, at: usize) -> &str {
        self.spelling(self.tokens[at].span)
    }
}
