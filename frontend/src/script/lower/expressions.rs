//! Expressions, each lowered for what is wanted of it: its value, its effect or its truth.

use alloc::vec::Vec;

use super::Lowerer;
use super::builder::Label;
use crate::builtins::Builtin;
use crate::ir::{BinaryOp, KeyListId, MAX_LITERAL_ITEMS, Op, UnaryOp};
use crate::script::ast::{Connective, Expression, ExpressionKind, Name, Operation, Suffix, Target};
use crate::script::interner::Symbol;
use crate::script::unit::Origin;
use crate::source::Span;

/// Which value a `++` or `--` leaves on the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Neither,
    Old,
    New,
}

/// In the prelude, the condition `$isMissing(parameter)` tests for an argument left out.
const IS_MISSING: &[u8] = b"$isMissing";

impl Lowerer<'_> {
    /// `-> value`
    pub(super) fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        match &expression.kind {
            _ if self.code.is_unreachable => {}
            ExpressionKind::Nothing => self.code.emit(Op::None, span),
            &ExpressionKind::Boolean(value) => self.code.emit(Op::Boolean(value), span),
            &ExpressionKind::Number(value) => self.code.emit(Op::Number(value), span),
            &ExpressionKind::String(text) => {
                let text = self.string(text);
                self.code.emit(Op::String(text), span);
            }
            ExpressionKind::Name(name) => self.load(name),
            ExpressionKind::Array(items) => self.array(items, span),
            ExpressionKind::Dict(entries) => self.dict(entries, span),
            ExpressionKind::Function(function) => {
                let (id, captures) = self.function(function);
                captures.into_iter().for_each(|captured| self.load_home(captured, function.span));
                self.code.emit(Op::MakeClosure(id), function.span);
            }
            ExpressionKind::Unary(operator, operand) => {
                self.expression(operand);
                self.code.emit(Op::Unary(*operator), span);
            }
            ExpressionKind::Step { operator, target, is_prefix } => {
                self.step(*operator, target, if *is_prefix { Keep::New } else { Keep::Old }, span);
            }
            ExpressionKind::Binary(first, operations) => {
                self.binary(first, operations);
                operations.last().inspect(|last| self.negate_if_needed(last));
            }
            ExpressionKind::Logical(connective, operands) => self.logical(*connective, operands),
            ExpressionKind::Conditional { arms, otherwise } => {
                self.choose(arms, Some(otherwise), Self::expression);
            }
            ExpressionKind::Postfix(base, suffixes) => self.postfix(base, suffixes, false),
            ExpressionKind::Assign(names, value) => self.assign(names, value),
        }
    }

    /// Leaves the stack as it was.
    pub(super) fn effect(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Step { operator, target, .. } => {
                self.step(*operator, target, Keep::Neither, expression.span);
            }
            ExpressionKind::Assign(names, value) => {
                self.assign(&names[1..], value);
                self.store(&names[0]);
            }
            _ => {
                self.expression(expression);
                self.code.emit(Op::Drop, expression.span);
            }
        }
    }

    /// Goes on if the condition holds, and else to `otherwise`.
    pub(super) fn continue_if(&mut self, condition: &Expression, otherwise: Label) {
        self.jump_if(false, condition, otherwise);
    }

    /// Goes to `target` if the truth of the condition is `wanted`, and else goes on.
    fn jump_if(&mut self, mut wanted: bool, condition: &Expression, target: Label) {
        let span = condition.span;
        match &condition.kind {
            &ExpressionKind::Boolean(value) if value == wanted => {
                return self.code.jump(target, span);
            }
            ExpressionKind::Boolean(_) => return,
            ExpressionKind::Unary(UnaryOp::LooseNot | UnaryOp::StrictNot, operand) => {
                return self.jump_if(!wanted, operand, target);
            }
            ExpressionKind::Logical(connective, operands) => {
                let deciding = *connective == Connective::Or;
                let next = self.code.label();
                let decided = if deciding == wanted { target } else { next };
                let (last, rest) = operands.split_last().expect("a connective has operands");
                rest.iter().for_each(|operand| self.jump_if(deciding, operand, decided));
                self.jump_if(wanted, last, target);
                return self.code.place(next, span);
            }
            ExpressionKind::Binary(first, operations) => {
                self.binary(first, operations);
                wanted ^= operations.last().is_some_and(|last| last.is_negated);
                self.code.emit(self.test(), span);
            }
            _ => match self.missing_argument_test(condition) {
                Some(parameter) => {
                    self.expression(parameter);
                    self.code.emit(Op::IsUndefined, span);
                }
                None => {
                    self.expression(condition);
                    self.code.emit(self.test(), span);
                }
            },
        }
        self.code.jump_if(wanted, target, span);
    }

    /// The `parameter` of the prelude's `$isMissing(parameter)`.
    fn missing_argument_test<'e>(&self, condition: &'e Expression) -> Option<&'e Expression> {
        let ExpressionKind::Postfix(callee, suffixes) = &condition.kind else { return None };
        let [(Suffix::Call(arguments), _)] = &suffixes[..] else { return None };
        let is_test =
            self.unit.origin == Origin::Prelude && self.unit.text(callee.span) == IS_MISSING;
        arguments.first().filter(|_| is_test)
    }

    /// Leaves it to the caller to negate a last `!=`, which a branch does for nothing.
    fn binary(&mut self, first: &Expression, operations: &[Operation]) {
        self.expression(first);
        for (index, operation) in operations.iter().enumerate() {
            self.expression(&operation.operand);
            self.code.emit(Op::Binary(operation.operator), operation.span);
            if index + 1 < operations.len() {
                self.negate_if_needed(operation);
            }
        }
    }

    fn negate_if_needed(&mut self, operation: &Operation) {
        let not = match operation.operator {
            BinaryOp::StrictEqual => UnaryOp::StrictNot,
            _ => UnaryOp::LooseNot,
        };
        if operation.is_negated {
            self.code.emit(Op::Unary(not), operation.span);
        }
    }

    fn logical(&mut self, connective: Connective, operands: &[Expression]) {
        let decided = self.code.label();
        let (last, rest) = operands.split_last().expect("a connective has operands");
        for operand in rest {
            self.expression(operand);
            self.code.emit_all(&[Op::Pick(0), self.test()], operand.span);
            self.code.jump_if(connective == Connective::Or, decided, operand.span);
            self.code.emit(Op::Drop, operand.span);
        }
        self.expression(last);
        self.code.place(decided, last.span);
    }

    /// `-> value`, after assigning it to each name from right to left.
    fn assign(&mut self, names: &[Name], value: &Expression) {
        self.expression(value);
        for name in names.iter().rev() {
            self.code.emit(Op::Pick(0), name.span);
            self.store(name);
        }
    }

    fn step(&mut self, operator: UnaryOp, target: &Target, keep: Keep, span: Span) {
        // `parts value -> value parts value`
        let keep_copy: &[Op] = match target {
            Target::Name(_) => &[Op::Pick(0)],
            Target::Element { .. } => &[Op::Roll(2), Op::Roll(2), Op::Pick(2)],
        };
        self.target_parts(target);
        self.load_target(target);
        if keep == Keep::Old {
            self.code.emit_all(keep_copy, span);
        }
        self.code.emit(Op::Unary(operator), span);
        if keep == Keep::New {
            self.code.emit_all(keep_copy, span);
        }
        self.store_target(target);
    }

    fn array(&mut self, items: &[Expression], span: Span) {
        let (first, rest) = items.split_at(items.len().min(MAX_LITERAL_ITEMS));
        first.iter().for_each(|item| self.expression(item));
        self.code.emit(Op::MakeArray(first.len() as u32), span);
        for item in rest {
            self.code.emit(Op::Pick(0), span);
            self.expression(item);
            self.code.emit_all(&[Op::CallBuiltin(Builtin::Push, 2), Op::Drop], span);
        }
    }

    /// From the first repeated key on, entries are set one by one, which keeps a key's first
    /// position and its last value.
    fn dict(&mut self, entries: &[(Symbol, Expression)], span: Span) {
        let mut keys = Vec::new();
        for (key, value) in entries.iter().take(MAX_LITERAL_ITEMS) {
            let key = self.string(*key);
            if keys.contains(&key) {
                break;
            }
            keys.push(key);
            self.expression(value);
        }
        self.code.emit(Op::MakeDict(KeyListId(self.output.key_lists.intern(&keys))), span);
        for (key, value) in &entries[keys.len()..] {
            let key = self.string(*key);
            self.code.emit_all(&[Op::Pick(0), Op::String(key)], span);
            self.expression(value);
            self.code.emit(Op::SetIndex, span);
        }
    }
}
