//! Recursive descent from tokens to the syntax tree.
//!
//! `statements` and `expressions` hold the grammar that the two languages share, and `bob` and
//! `koby` what each has alone. After an error `recovery` finds the next statement, so that one run
//! reports every independent fault. The tree then lacks the broken statements, and is not used.
//! `foreign` recognises the faults that are another language's syntax.

mod bob;
mod expressions;
mod foreign;
mod koby;
mod recovery;
mod statements;

use alloc::format;
use alloc::vec::Vec;

use hashbrown::HashSet;

use super::ast::{Block, Name, NameId, ScopeId, Script, Statement};
use super::interner::Symbol;
use super::token::{Token, TokenKind};
use super::unit::Unit;
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::source::Span;

/// The most brackets, bodies and prefix operators that may enclose one another.
pub const MAX_NESTING: usize = 1000;

pub fn parse(unit: &mut Unit, tokens: &[Token]) -> Script {
    let mut parser = Parser {
        dialect: unit.dialect,
        unit,
        tokens,
        at: 0,
        depth: 0,
        context: Context::default(),
        last_fault: None,
        name_count: 0,
        scope_count: 0,
        last_eval: None,
        declared: HashSet::new(),
        last_declared: None,
    };
    let statements = parser.script();
    let body = parser.block_since(0, statements);
    Script { body, name_count: parser.name_count, scope_count: parser.scope_count }
}

/// The statement cannot be parsed, and the user has been told why.
struct Reported;

type Parsed<T> = Result<T, Reported>;

/// Which jumps are allowed here.
#[derive(Clone, Copy, Default)]
struct Context {
    is_in_function: bool,
    is_in_loop: bool,
}

struct Parser<'a, 'source> {
    unit: &'a mut Unit<'source>,
    dialect: Dialect,
    tokens: &'a [Token],
    /// The index of the next token.
    at: usize,
    depth: usize,
    context: Context,
    /// The token that was last found unexpected, which is not reported twice.
    last_fault: Option<usize>,
    name_count: usize,
    scope_count: usize,
    /// The token of the latest direct `eval`.
    last_eval: Option<usize>,
    /// The names declared so far, in any scope. None is taken for another language's keyword.
    declared: HashSet<Symbol>,
    /// The token of the latest name that was declared.
    last_declared: Option<usize>,
}

impl Parser<'_, '_> {
    fn peek(&self) -> TokenKind {
        self.peek_ahead(0)
    }

    fn peek_ahead(&self, distance: usize) -> TokenKind {
        match self.tokens.get(self.at + distance) {
            Some(token) if !self.unit.is_abandoned => token.kind,
            _ => TokenKind::End,
        }
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    fn previous(&self) -> Token {
        self.tokens[self.at.saturating_sub(1)]
    }

    fn span_since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn is_at(&self, kind: TokenKind) -> bool {
        self.peek() == kind
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_there = self.is_at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, kind: TokenKind, wanted: &str) -> Parsed<Span> {
        if self.is_at(kind) { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    fn line(&self, offset: u32) -> usize {
        self.unit.source.line_number(offset)
    }

    /// Where to report the operation that has just been read: all of it, unless that would start
    /// on an earlier line than its operator.
    fn operation_span(&self, start: Span, operator: Span) -> Span {
        let is_one_line = self.line(start.start) == self.line(operator.start);
        self.span_since(if is_one_line { start } else { operator })
    }

    /// Parses one level deeper. Every recursion of the parser passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(self.nested_too_deeply());
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn nested_too_deeply(&mut self) -> Reported {
        let message = format!("nesting is too deep: the limit is {MAX_NESTING} levels");
        let error = Diagnostic::error(self.previous().span, message);
        self.unit.report(error.with_help("move the inner parts to variables or functions"));
        self.unit.is_abandoned = true;
        Reported
    }

    /// list = opener (item ("," item)* ","?)? closer
    fn list<T>(
        &mut self,
        closer: TokenKind,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opener = self.advance();
        let mut items = Vec::new();
        while !self.is_at(closer) {
            items.push(self.nested(&mut item)?);
            if !self.eat(TokenKind::Comma) {
                break;
            }
        }
        self.close(closer, opener, "`,` or ")?;
        Ok(items)
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name> {
        match self.peek() {
            TokenKind::Name(symbol) => Ok(self.take_name(symbol)),
            _ => Err(self.not_a_name(wanted)),
        }
    }

    fn declared_name(&mut self, wanted: &str) -> Parsed<Name> {
        let name = self.name(wanted)?;
        self.last_declared = Some(self.at - 1);
        self.declared.insert(name.symbol);
        Ok(name)
    }

    fn take_name(&mut self, symbol: Symbol) -> Name {
        self.name_count += 1;
        Name { id: NameId::new(self.name_count - 1), symbol, span: self.advance() }
    }

    /// A new scope, for the statements read since the token `first`.
    fn block_since(&mut self, first: usize, statements: Vec<Statement>) -> Block {
        self.scope_count += 1;
        Block {
            scope: ScopeId::new(self.scope_count - 1),
            statements,
            is_for: false,
            encloses_eval: self.last_eval >= Some(first),
            span: self.span_since(self.tokens[first].span),
        }
    }
}
