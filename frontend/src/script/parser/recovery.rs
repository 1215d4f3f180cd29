//! What the parser says about a token that does not fit, and how it finds its feet afterwards.

use alloc::format;

use super::{Context, Parsed, Parser, Reported};
use crate::diagnostic::Diagnostic;
use crate::ir::MAX_ARGUMENTS;
use crate::script::token::TokenKind::{self, *};
use crate::source::Span;

/// The brackets that a broken statement has left open.
#[derive(Default)]
struct OpenBrackets {
    parentheses: usize,
    braces: usize,
}

impl OpenBrackets {
    fn pass(&mut self, token: TokenKind) {
        match token {
            LeftParen => self.parentheses += 1,
            RightParen => self.parentheses = self.parentheses.saturating_sub(1),
            LeftBrace => self.braces += 1,
            RightBrace => self.braces = self.braces.saturating_sub(1),
            _ => {}
        }
    }
}

impl Parser<'_, '_> {
    /// Reports the fault, unless it merely follows from one that has been reported.
    pub(super) fn fail(&mut self, error: Diagnostic) -> Reported {
        let follows_lexer_error = self.previous().kind == Invalid || self.leads_to_invalid();
        if self.last_fault != Some(self.at) && !follows_lexer_error {
            self.unit.report(error);
        }
        self.last_fault = Some(self.at);
        Reported
    }

    /// The parameters in `(a, b) => a` are part of the arrow's fault.
    fn leads_to_invalid(&self) -> bool {
        let mut ahead = (0..).map(|distance| self.peek_ahead(distance));
        self.is_at(Invalid)
            || (ahead.find(|kind| !matches!(kind, Name(_) | Comma)) == Some(RightParen)
                && ahead.next() == Some(Invalid))
    }

    pub(super) fn unexpected(&mut self, wanted: &str) -> Reported {
        self.fail(self.expected(wanted))
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        self.foreign_syntax().unwrap_or_else(|| self.mismatch(wanted))
    }

    fn mismatch(&self, wanted: &str) -> Diagnostic {
        let spelling = self.spelling(self.span());
        let found = match self.peek() {
            End => "the end of the text".into(),
            String(_) => "a string".into(),
            Reserved => format!("the reserved word `{spelling}`"),
            _ => format!("`{spelling}`"),
        };
        // What is missing at the end of a line is missing there, not on some later line.
        let is_unfinished = self.starts_line()
            && !matches!(self.previous().kind, Semicolon | LeftBrace | RightBrace);
        let span =
            if is_unfinished || self.is_at(End) { self.previous().span } else { self.span() };
        let mut error = Diagnostic::error(span, format!("expected {wanted}, found {found}"));
        if span != self.span() {
            error = error.with_label(format!("expected {wanted} after this"));
        }
        match self.hint() {
            Some(hint) => error.with_help(hint),
            None => error,
        }
    }

    pub(super) fn spelling(&self, span: Span) -> &str {
        str::from_utf8(self.unit.text(span)).unwrap_or_default()
    }

    pub(super) fn not_a_name(&mut self, wanted: &str) -> Reported {
        let mut error = self.mismatch(wanted);
        let is_keyword = TokenKind::keyword(self.unit.text(self.span()), self.dialect).is_some();
        if is_keyword && !self.is_at(Reserved) && !self.starts_line() {
            error.notes.clear();
            error = error.with_help("a keyword cannot be used as a name");
        }
        self.fail(error)
    }

    pub(super) fn too_many(&mut self, things: &str, first_excess: Span) {
        let message = format!("too many {things}: the limit is {MAX_ARGUMENTS}");
        self.unit.report(Diagnostic::error(first_excess, message));
    }

    /// Moves past the bracket that closes `opener`. `alternative` is what else would do here.
    pub(super) fn close(
        &mut self,
        closer: TokenKind,
        opener: Span,
        alternative: &str,
    ) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        let (opening, closing) = match closer {
            RightParen => ('(', ')'),
            RightBracket => ('[', ']'),
            _ => ('{', '}'),
        };
        let error = if self.is_at(End) {
            let error = Diagnostic::error(opener, format!("this `{opening}` is never closed"));
            error.with_help(format!("add the missing `{closing}`"))
        } else {
            let error = self.expected(&format!("{alternative}`{closing}`"));
            if self.line(opener.start) == self.line(error.span.start) {
                error
            } else {
                error.with_related(opener, format!("to close this `{opening}`"))
            }
        };
        Err(self.fail(error))
    }

    /// At the end of a line the statement is taken as complete, and nothing needs to be skipped.
    pub(super) fn missing_semicolon(&mut self) -> Parsed<()> {
        if !self.starts_line() && !matches!(self.peek(), RightBrace | End) {
            return Err(self.unexpected("`;`"));
        }
        if let Some(error) = self.foreign_syntax().filter(|_| !self.is_at(Reserved)) {
            return Err(self.fail(error));
        }
        let error = Diagnostic::error(self.previous().span, "expected `;` after this statement");
        self.fail(error.with_label("add `;` after this"));
        Ok(())
    }

    /// Skips the rest of the broken statement that began at the token `first`. Blocks inside it
    /// are still parsed, for the errors of their own.
    pub(super) fn skip_statement(&mut self, first: usize) {
        let mut open = OpenBrackets::default();
        self.tokens[first..self.at].iter().for_each(|token| open.pass(token.kind));
        let is_for = self.tokens[first].kind == For;
        let indentation = self.indentation(self.tokens[first].span);
        loop {
            match self.peek() {
                End => return,
                RightBrace if open.braces == 0 => return,
                Semicolon if open.braces == 0 && !(is_for && open.parentheses > 0) => {
                    self.advance();
                    if !self.is_at(Else) {
                        return;
                    }
                }
                LeftBrace if self.at > first && self.is_at_block() => {
                    // It may be the body of a loop or of a function, so any jump is let through.
                    let _ = self.block_in(Context { is_in_function: true, is_in_loop: true });
                    if open.parentheses == 0 && !self.is_at_sequel() {
                        return;
                    }
                }
                Colon if open.braces == 0 && self.starts_line_at(self.at + 1) => {
                    self.skip_indented_body(indentation);
                    if !self.is_at(Else) {
                        return;
                    }
                }
                _ if self.at > first && self.is_at_next_statement(indentation) => return,
                token => {
                    open.pass(token);
                    self.advance();
                }
            }
        }
    }

    /// Skips a colon and the body that it opens, as in Python, where every line would be a fault.
    fn skip_indented_body(&mut self, indentation: usize) {
        self.advance();
        while !self.is_at(End)
            && (!self.starts_line() || self.indentation(self.span()) > indentation)
        {
            self.advance();
        }
    }

    /// Whether the next token goes on with the statement whose block has just ended.
    fn is_at_sequel(&self) -> bool {
        matches!(self.peek(), Else | Comma)
            || matches!(self.spelling(self.span()), "catch" | "finally")
    }

    fn is_at_block(&self) -> bool {
        self.peek_ahead(2) != Colon
    }

    /// Judges by layout: a line that continues a statement is indented further than its first.
    fn is_at_next_statement(&self, indentation: usize) -> bool {
        self.starts_line()
            && match self.peek() {
                Var | If | While | Do | For | Return | Break | Continue => true,
                Name(_) | Function | Reserved => self.indentation(self.span()) <= indentation,
                _ => false,
            }
    }

    pub(super) fn starts_line(&self) -> bool {
        self.at > 0 && self.starts_line_at(self.at)
    }

    pub(super) fn starts_line_at(&self, at: usize) -> bool {
        let line_of_previous = self.tokens[..at].last().map_or(0, |it| self.line(it.span.end));
        line_of_previous < self.line(self.tokens[at].span.start)
    }

    /// Of the line on which `span` starts.
    fn indentation(&self, span: Span) -> usize {
        let line = self.unit.source.line_start(span.start);
        let text = self.unit.text(Span { start: line, end: span.start, ..span });
        text.iter().take_while(|byte| byte.is_ascii_whitespace()).count()
    }
}
