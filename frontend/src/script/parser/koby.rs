//! The grammar that Koby has and Bob lacks: assignment as an expression, properties, and the
//! optional semicolon after a block.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::expressions::Precedence;
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::ir::{BinaryOp, Dialect};
use crate::script::ast::{Connective, Expression, ExpressionKind, Suffix};
use crate::script::token::TokenKind;

pub(super) fn infix_operator(token: TokenKind) -> Option<(BinaryOp, Precedence)> {
    Some(match token {
        TokenKind::EqualEqual | TokenKind::BangEqual => {
            (BinaryOp::StrictEqual, Precedence::Equality)
        }
        TokenKind::Plus => (BinaryOp::AddOrJoin, Precedence::Sum),
        TokenKind::Minus => (BinaryOp::Subtract, Precedence::Sum),
        TokenKind::Star => (BinaryOp::Multiply, Precedence::Product),
        TokenKind::Slash => (BinaryOp::IeeeDivide, Precedence::Product),
        TokenKind::Percent => (BinaryOp::IeeeRemainder, Precedence::Product),
        TokenKind::Less => (BinaryOp::Less, Precedence::Comparison),
        TokenKind::LessEqual => (BinaryOp::LessEqual, Precedence::Comparison),
        TokenKind::Greater => (BinaryOp::Greater, Precedence::Comparison),
        TokenKind::GreaterEqual => (BinaryOp::GreaterEqual, Precedence::Comparison),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    /// expression = (NAME "=")* or
    pub(super) fn koby_expression(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let mut targets = Vec::new();
        let mut last = self.logical(Connective::Or)?;
        while self.eat(TokenKind::Equal) {
            let ExpressionKind::Name(name) = last.kind else {
                let error = Diagnostic::error(last.span, "only a variable can be assigned to");
                return Err(self.fail(error.with_help("to compare, write `==`")));
            };
            targets.push(name);
            last = self.logical(Connective::Or)?;
        }
        if targets.is_empty() {
            return Ok(last);
        }
        self.finish(start, ExpressionKind::Assign(targets, Box::new(last)))
    }

    /// property = "." NAME
    pub(super) fn property(&mut self) -> Parsed<Suffix> {
        self.advance();
        Ok(Suffix::Property(self.name("a property's name")?.symbol))
    }

    pub(super) fn is_after_koby_block(&self) -> bool {
        self.dialect == Dialect::Koby && self.previous().kind == TokenKind::RightBrace
    }

    /// The semicolon after a block belongs to it, so it neither parts an `if` from its `else` nor
    /// becomes a function's last statement.
    pub(super) fn eat_koby_semicolon(&mut self) {
        if self.is_after_koby_block() {
            self.eat(TokenKind::Semicolon);
        }
    }
}
