//! The grammar that Bob has and Koby lacks: assignment statements, `do`, `?:`, `++`, arrays and
//! dictionaries.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;

use super::expressions::Precedence;
use super::{Parsed, Parser, Reported};
use crate::diagnostic::Diagnostic;
use crate::ir::{BinaryOp, Dialect, UnaryOp};
use crate::script::ast::{
    Assignment, Connective, Expression, ExpressionKind, Loop, Statement, Suffix, Target,
};
use crate::script::interner::Symbol;
use crate::script::token::TokenKind;

pub(super) fn infix_operator(token: TokenKind) -> Option<(BinaryOp, Precedence)> {
    Some(match token {
        TokenKind::EqualEqual | TokenKind::BangEqual => {
            (BinaryOp::LooseEqual, Precedence::Equality)
        }
        TokenKind::Bar => (BinaryOp::BitOr, Precedence::BitOr),
        TokenKind::Caret => (BinaryOp::BitXor, Precedence::BitXor),
        TokenKind::Ampersand => (BinaryOp::BitAnd, Precedence::BitAnd),
        TokenKind::ShiftLeft => (BinaryOp::ShiftLeft, Precedence::Shift),
        TokenKind::ShiftRight => (BinaryOp::ShiftRight, Precedence::Shift),
        TokenKind::Plus => (BinaryOp::Add, Precedence::Sum),
        TokenKind::Minus => (BinaryOp::Subtract, Precedence::Sum),
        TokenKind::Star => (BinaryOp::MultiplyOrRepeat, Precedence::Product),
        TokenKind::Slash => (BinaryOp::Divide, Precedence::Product),
        TokenKind::Percent => (BinaryOp::Remainder, Precedence::Product),
        TokenKind::Less => (BinaryOp::Before, Precedence::Comparison),
        TokenKind::LessEqual => (BinaryOp::BeforeOrEqual, Precedence::Comparison),
        TokenKind::Greater => (BinaryOp::After, Precedence::Comparison),
        TokenKind::GreaterEqual => (BinaryOp::AfterOrEqual, Precedence::Comparison),
        _ => return None,
    })
}

/// The operator of a compound assignment.
fn compound_operator(token: TokenKind) -> Option<BinaryOp> {
    Some(match token {
        TokenKind::PlusEqual => BinaryOp::Add,
        TokenKind::MinusEqual => BinaryOp::Subtract,
        TokenKind::StarEqual => BinaryOp::MultiplyOrRepeat,
        TokenKind::SlashEqual => BinaryOp::Divide,
        TokenKind::PercentEqual => BinaryOp::Remainder,
        TokenKind::AmpersandEqual => BinaryOp::BitAnd,
        TokenKind::BarEqual => BinaryOp::BitOr,
        TokenKind::CaretEqual => BinaryOp::BitXor,
        TokenKind::ShiftLeftEqual => BinaryOp::ShiftLeft,
        TokenKind::ShiftRightEqual => BinaryOp::ShiftRight,
        _ => return None,
    })
}

impl Parser<'_, '_> {
    /// do = "do" body "while" condition
    pub(super) fn do_statement(&mut self) -> Parsed<Statement> {
        self.advance();
        let body = self.loop_body()?;
        self.expect(TokenKind::While, "`while` after the body of `do`")?;
        let (condition, step) = (self.condition()?, Statement::Empty);
        Ok(Statement::Loop(Box::new(Loop { condition, tests_first: false, body, step })))
    }

    fn is_at_assignment(&self) -> bool {
        self.is_at(TokenKind::Equal) || compound_operator(self.peek()).is_some()
    }

    /// simple = target ("=" | "+=" | ...) expression | expression
    pub(super) fn assignment_or_expression(&mut self) -> Parsed<Statement> {
        let left = self.conditional()?;
        if !self.is_at_assignment() {
            return Ok(Statement::Expression(left));
        }
        let (start, operator) = (left.span, compound_operator(self.peek()));
        let symbol = self.advance();
        let target = self.target(left, "assigned to")?;
        let value = self.expression()?;
        let span = self.operation_span(start, symbol);
        Ok(Statement::Assign(Box::new(Assignment { target, operator, value, span })))
    }

    pub(super) fn step(
        &mut self,
        operator: UnaryOp,
        operand: Expression,
        is_prefix: bool,
    ) -> Parsed<ExpressionKind> {
        let action = if operator == UnaryOp::Increment { "incremented" } else { "decremented" };
        let target = Box::new(self.target(operand, action)?);
        Ok(ExpressionKind::Step { operator, target, is_prefix })
    }

    /// target = NAME | postfix "[" expression "]"
    fn target(&mut self, expression: Expression, action: &str) -> Parsed<Target> {
        let span = expression.span;
        match expression.kind {
            ExpressionKind::Name(name) => return Ok(Target::Name(name)),
            ExpressionKind::Postfix(base, mut suffixes) => {
                if let Some((Suffix::Index(key), index_span)) = suffixes.pop() {
                    let container = match suffixes[..] {
                        [] => *base,
                        _ => Expression { kind: ExpressionKind::Postfix(base, suffixes), span },
                    };
                    return Ok(Target::Element { container, key, span: index_span });
                }
            }
            _ => {}
        }
        let message = format!("only a variable or an indexed element can be {action}");
        Err(self.fail(Diagnostic::error(span, message)))
    }

    pub(super) fn bob_expression(&mut self) -> Parsed<Expression> {
        let expression = self.conditional()?;
        if self.is_at_assignment() {
            let message = "assignment is a statement, and cannot be part of an expression";
            self.unit.report(
                Diagnostic::error(self.span(), message).with_help(
                    "to compare, write `==`; to assign, do it in a statement of its own",
                ),
            );
        }
        while self.is_at_assignment() {
            self.advance();
            self.conditional()?;
        }
        Ok(expression)
    }

    /// conditional = (or "?" expression ":")* or
    fn conditional(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let mut arms = Vec::new();
        let mut last = self.logical(Connective::Or)?;
        while self.eat(TokenKind::Question) {
            arms.push((last, self.nested(Self::expression)?));
            self.expect(TokenKind::Colon, "`:` and the value for a false condition")?;
            last = self.logical(Connective::Or)?;
        }
        if arms.is_empty() {
            return Ok(last);
        }
        self.finish(start, ExpressionKind::Conditional { arms, otherwise: Box::new(last) })
    }

    /// index = "[" expression "]"
    pub(super) fn index(&mut self) -> Parsed<Suffix> {
        let opener = self.advance();
        self.enclosed(opener, TokenKind::RightBracket).map(Suffix::Index)
    }

    /// array = "[" expression,* "]"
    pub(super) fn array(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let items = self.list(TokenKind::RightBracket, Self::expression)?;
        self.finish(start, ExpressionKind::Array(items))
    }

    /// dict = "{" (STRING ":" expression),* "}"
    pub(super) fn dict(&mut self) -> Parsed<Expression> {
        let start = self.span();
        let entries = self.list(TokenKind::RightBrace, |parser| {
            let key = parser.key()?;
            parser.expect(TokenKind::Colon, "`:` after the key")?;
            Ok((key, parser.expression()?))
        })?;
        self.finish(start, ExpressionKind::Dict(entries))
    }

    fn key(&mut self) -> Parsed<Symbol> {
        match self.peek() {
            TokenKind::String(key) => {
                self.advance();
                Ok(key)
            }
            TokenKind::Name(key) if self.peek_ahead(1) == TokenKind::Colon => {
                let message = "the keys of a dictionary literal must be string literals";
                let error = Diagnostic::error(self.advance(), message);
                let name = self.unit.symbols.name(key);
                let help =
                    format!("write `\"{name}\"`, or set a computed key with `d[{name}] = v;`");
                self.unit.report(error.with_help(help));
                Ok(key)
            }
            _ => Err(self.unexpected("a string literal as a key")),
        }
    }

    pub(super) fn refuse_dict_as_statement(&mut self) -> Result<(), Reported> {
        let has_key = matches!(self.peek_ahead(1), TokenKind::String(_));
        if self.dialect == Dialect::Bob && has_key && self.peek_ahead(2) == TokenKind::Colon {
            let message = "at the start of a statement, `{` opens a block";
            let error = Diagnostic::error(self.span(), message);
            return Err(self.fail(error.with_help("put a dictionary in parentheses")));
        }
        Ok(())
    }
}
