//! The text forms of tokens and of the syntax tree, which `bob build --emit` prints.

use alloc::format;
use alloc::string::String;
use core::fmt::Display;

use super::ast::{Block, Expression, ExpressionKind, Name, Statement, Suffix, Target};
use super::interner::Symbols;
use super::token::{Token, TokenKind};
use super::unit::Unit;
use crate::ir::{Mnemonic, Quoted};

/// One token to a line, after its line and its column in bytes.
pub fn tokens(unit: &Unit, tokens: &[Token]) -> String {
    let describe = |token: &Token| {
        let start = token.span.start;
        let (line, column) =
            (unit.source.line_number(start), start - unit.source.line_start(start));
        let detail = match token.kind {
            TokenKind::Name(name) => format!(" {}", unit.symbols.name(name)),
            TokenKind::Number(value) => format!(" {value:?}"),
            TokenKind::String(text) => format!(" {}", Quoted(unit.symbols.bytes(text))),
            _ => String::new(),
        };
        format!("{line}:{} {}{detail}\n", column + 1, Mnemonic(token.kind))
    };
    tokens.iter().map(describe).collect()
}

/// One node to a line, with its children indented below it.
pub fn tree(symbols: &Symbols, script: &Block) -> String {
    let mut tree = Tree { symbols, text: String::new(), depth: 0 };
    tree.statements(script);
    tree.text
}

struct Tree<'a> {
    symbols: &'a Symbols,
    text: String,
    depth: usize,
}

impl<'a> Tree<'a> {
    fn leaf(&mut self, label: impl Display) {
        self.text += &format!("{:1$}{label}\n", "", 2 * self.depth);
    }

    fn node(&mut self, label: impl Display, children: impl FnOnce(&mut Self)) {
        self.leaf(label);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn over(&mut self, label: impl Display, child: &Expression) {
        self.node(label, |tree| tree.expression(child));
    }

    fn over_all(&mut self, label: impl Display, children: &[Expression]) {
        self.node(label, |tree| children.iter().for_each(|child| tree.expression(child)));
    }

    fn clause(&mut self, label: &str, child: &Statement) {
        self.node(label, |tree| tree.statement(child));
    }

    fn name(&self, name: &Name) -> &'a str {
        self.symbols.name(name.symbol)
    }

    fn statements(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Empty => self.leaf("empty"),
            Statement::Break(_) => self.leaf("break"),
            Statement::Continue(_) => self.leaf("continue"),
            Statement::Return(value) => self.over("return", value),
            Statement::Expression(expression) => self.expression(expression),
            Statement::Declare(name, value) => {
                self.over(format!("declare {}", self.name(name)), value);
            }
            Statement::Assign(assignment) => self.node("assign", |tree| {
                tree.target(&assignment.target);
                match assignment.operator {
                    Some(operator) => tree.over(Mnemonic(operator), &assignment.value),
                    None => tree.expression(&assignment.value),
                }
            }),
            Statement::Block(block) => {
                self.node(if block.is_for { "for" } else { "block" }, |t| t.statements(block));
            }
            Statement::If { arms, otherwise } => self.node("if", |tree| {
                for (condition, body) in arms {
                    tree.over("when", condition);
                    tree.clause("then", body);
                }
                otherwise.iter().for_each(|body| tree.clause("else", body));
            }),
            Statement::Loop(repetition) => self.node("loop", |tree| {
                let label = if repetition.tests_first { "while" } else { "again_if" };
                tree.over(label, &repetition.condition);
                tree.clause("body", &repetition.body);
                if !matches!(repetition.step, Statement::Empty) {
                    tree.clause("step", &repetition.step);
                }
            }),
        }
    }

    fn target(&mut self, target: &Target) {
        match target {
            Target::Name(name) => self.leaf(format!("name {}", self.name(name))),
            Target::Element { container, key, .. } => self.node("element", |tree| {
                tree.expression(container);
                tree.expression(key);
            }),
        }
    }

    fn expression(&mut self, expression: &Expression) {
        let symbols = self.symbols;
        match &expression.kind {
            ExpressionKind::Nothing => self.leaf("none"),
            ExpressionKind::Boolean(value) => self.leaf(value),
            ExpressionKind::Number(value) => self.leaf(format!("{value:?}")),
            ExpressionKind::String(text) => self.leaf(Quoted(symbols.bytes(*text))),
            ExpressionKind::Name(name) => self.leaf(format!("name {}", self.name(name))),
            ExpressionKind::Array(items) => self.over_all("array", items),
            ExpressionKind::Dict(entries) => self.node("dict", |tree| {
                entries.iter().for_each(|(key, item)| tree.over(Quoted(symbols.bytes(*key)), item));
            }),
            ExpressionKind::Function(function) => self.node("function", |tree| {
                for parameter in &function.parameters {
                    tree.leaf(format!("parameter {}", tree.name(parameter)));
                }
                tree.statements(&function.body);
            }),
            ExpressionKind::Unary(operator, operand) => self.over(Mnemonic(operator), operand),
            ExpressionKind::Step { operator, target, is_prefix } => {
                let time = if *is_prefix { "pre" } else { "post" };
                self.node(format!("{time}_{}", Mnemonic(operator)), |tree| tree.target(target));
            }
            ExpressionKind::Binary(first, operations) => self.node("binary", |tree| {
                tree.expression(first);
                for operation in operations {
                    let not = if operation.is_negated { "not_" } else { "" };
                    tree.over(format!("{not}{}", Mnemonic(operation.operator)), &operation.operand);
                }
            }),
            ExpressionKind::Logical(connective, all) => self.over_all(Mnemonic(connective), all),
            ExpressionKind::Conditional { arms, otherwise } => self.node("conditional", |tree| {
                for (condition, value) in arms {
                    tree.over("when", condition);
                    tree.over("then", value);
                }
                tree.over("else", otherwise);
            }),
            ExpressionKind::Postfix(base, suffixes) => self.node("postfix", |tree| {
                tree.expression(base);
                suffixes.iter().for_each(|(suffix, _)| tree.suffix(suffix));
            }),
            ExpressionKind::Assign(names, value) => self.node("assign", |tree| {
                names.iter().for_each(|&name| tree.target(&Target::Name(name)));
                tree.expression(value);
            }),
        }
    }

    fn suffix(&mut self, suffix: &Suffix) {
        match suffix {
            Suffix::Call(arguments) => self.over_all("call", arguments),
            Suffix::DirectEval(code) => self.over("direct_eval", code),
            Suffix::Index(key) => self.over("index", key),
            Suffix::Property(name) => self.leaf(format!("property {}", self.symbols.name(*name))),
        }
    }
}
