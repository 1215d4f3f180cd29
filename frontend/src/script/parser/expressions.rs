//! The expressions that Bob and Koby share, from `or` down to literals.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::{Parsed, Parser, bob, koby};
use crate::ir::{Dialect, MAX_ARGUMENTS, UnaryOp};
use crate::script::ast::{Connective, Expression, ExpressionKind, Operation, Suffix};
use crate::script::token::TokenKind;
use crate::source::Span;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Loosest,
    Equality,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
}

impl Parser<'_, '_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        match self.dialect {
            Dialect::Bob => self.bob_expression(),
            Dialect::Koby => self.koby_expression(),
        }
    }

    /// An expression, and the bracket that closes `opener`.
    pub(super) fn enclosed(&mut self, opener: Span, closer: TokenKind) -> Parsed<Expression> {
        let expression = self.nested(Self::expression)?;
        self.close(closer, opener, "")?;
        Ok(expression)
    }

    pub(super) fn finish(&self, start: Span, kind: ExpressionKind) -> Parsed<Expression> {
        Ok(Expression { kind, span: self.span_since(start) })
    }

    /// or = and ("or" and)*;  and = binary ("and" binary)*
    pub(super) fn logical(&mut self, connective: Connective) -> Parsed<Expression> {
        let operand = |parser: &mut Self| match connective {
            Connective::Or => parser.logical(Connective::And),
            Connective::And => parser.binary(Precedence::Loosest),
        };
        let (word, symbol) = match connective {
            Connective::Or => (TokenKind::Or, TokenKind::BarBar),
            Connective::And => (TokenKind::And, TokenKind::AmpersandAmpersand),
        };
        let symbol = if self.dialect == Dialect::Bob { symbol } else { word };
        let first = operand(self)?;
        if !self.is_at(word) && !self.is_at(symbol) {
            return Ok(first);
        }
        let start = first.span;
        let mut operands = vec![first];
        while self.eat(word) || self.eat(symbol) {
            operands.push(operand(self)?);
        }
        self.finish(start, ExpressionKind::Logical(connective, operands))
    }

    /// binary = unary (OPERATOR binary)*, for the operators tighter than `limit`.
    fn binary(&mut self, limit: Precedence) -> Parsed<Expression> {
        let infix_operator = match self.dialect {
            Dialect::Bob => bob::infix_operator,
            Dialect::Koby => koby::infix_operator,
        };
        let first = self.unary()?;
        let mut operations = Vec::new();
        while let Some((operator, precedence)) = infix_operator(self.peek())
            && precedence > limit
        {
            let is_negated = self.is_at(TokenKind::BangEqual);
            let symbol = self.advance();
            let operand = self.binary(precedence)?;
            let span = self.operation_span(first.span, symbol);
            operations.push(Operation { operator, is_negated, operand, span });
        }
        if operations.is_empty() {
            return Ok(first);
        }
        self.finish(first.span, ExpressionKind::Binary(Box::new(first), operations))
    }

    /// unary = ("!" | "-" | "~" | "++" | "--") unary | postfix
    fn unary(&mut self) -> Parsed<Expression> {
        let operator = match (self.peek(), self.dialect) {
            (TokenKind::Minus, _) => UnaryOp::Negate,
            (TokenKind::Bang, Dialect::Koby) => UnaryOp::StrictNot,
            (TokenKind::Bang, Dialect::Bob) => UnaryOp::LooseNot,
            (TokenKind::Tilde, Dialect::Bob) => UnaryOp::BitNot,
            (TokenKind::PlusPlus, Dialect::Bob) => UnaryOp::Increment,
            (TokenKind::MinusMinus, Dialect::Bob) => UnaryOp::Decrement,
            _ => return self.postfix(),
        };
        let start = self.advance();
        let operand = self.nested(Self::unary)?;
        let kind = match (operator, &operand.kind) {
            (UnaryOp::Negate, ExpressionKind::Number(value)) => ExpressionKind::Number(-value),
            (UnaryOp::Increment | UnaryOp::Decrement, _) => self.step(operator, operand, true)?,
            _ => ExpressionKind::Unary(operator, Box::new(operand)),
        };
        self.finish(start, kind)
    }

    /// postfix = primary ("(" expression,* ")" | "[" expression "]" | "." NAME)* ("++" | "--")?
    fn postfix(&mut self) -> Parsed<Expression> {
        let first = self.at;
        let mut operand = self.primary()?;
        let start = operand.span;
        let mut suffixes = Vec::new();
        loop {
            let opener = self.span();
            let suffix = match (self.peek(), self.dialect) {
                (TokenKind::LeftParen, _) => self.call(first)?,
                (TokenKind::LeftBracket, Dialect::Bob) => self.index()?,
                (TokenKind::Dot, Dialect::Koby) => self.property()?,
                _ => break,
            };
            suffixes.push((suffix, self.operation_span(start, opener)));
        }
        if !suffixes.is_empty() {
            operand = self.finish(start, ExpressionKind::Postfix(Box::new(operand), suffixes))?;
        }
        let operator = match (self.peek(), self.dialect) {
            (TokenKind::PlusPlus, Dialect::Bob) => UnaryOp::Increment,
            (TokenKind::MinusMinus, Dialect::Bob) => UnaryOp::Decrement,
            _ => return Ok(operand),
        };
        self.advance();
        let kind = self.step(operator, operand, false)?;
        self.finish(start, kind)
    }

    /// The arguments for the callee that starts at the token `callee`.
    fn call(&mut self, callee: usize) -> Parsed<Suffix> {
        let names_eval = self.dialect == Dialect::Bob
            && self.at == callee + 1
            && self.unit.text(self.previous().span) == b"eval";
        let mut arguments = self.list(TokenKind::RightParen, Self::expression)?;
        if let Some(excess) = arguments.get(MAX_ARGUMENTS) {
            self.too_many("arguments", excess.span);
        }
        if names_eval && arguments.len() == 1 {
            self.last_eval = self.last_eval.max(Some(callee));
            return Ok(Suffix::DirectEval(arguments.remove(0)));
        }
        Ok(Suffix::Call(arguments))
    }

    /// primary = literal | NAME | "(" expression ")" | array | dict | ("func" | "->") function
    fn primary(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let literal = match (self.peek(), self.dialect) {
            (TokenKind::Nothing, _) => ExpressionKind::Nothing,
            (TokenKind::True, _) => ExpressionKind::Boolean(true),
            (TokenKind::False, _) => ExpressionKind::Boolean(false),
            (TokenKind::Number(value), _) => ExpressionKind::Number(value),
            (TokenKind::String(text), _) => ExpressionKind::String(text),
            (TokenKind::Name(symbol), _) => {
                let name = self.take_name(symbol);
                return self.finish(start, ExpressionKind::Name(name));
            }
            (TokenKind::LeftParen, _) => {
                self.advance();
                let inner = self.enclosed(start, TokenKind::RightParen)?;
                return self.finish(start, inner.kind);
            }
            (TokenKind::Function, Dialect::Bob) | (TokenKind::Arrow, Dialect::Koby) => {
                self.advance();
                return self.function(start, None);
            }
            (TokenKind::LeftBracket, Dialect::Bob) => return self.array(),
            (TokenKind::LeftBrace, Dialect::Bob) => return self.dict(),
            _ => return Err(self.unexpected("an expression")),
        };
        self.advance();
        self.finish(start, literal)
    }
}
