//! Calls, and the other suffixes that they chain with.

use alloc::format;

use super::Lowerer;
use crate::builtins::Builtin;
use crate::ir::{BinaryOp, Exit, Op};
use crate::script::ast::{Expression, ExpressionKind, Suffix};
use crate::script::habits;
use crate::script::interner::Symbol;
use crate::source::Span;

impl Lowerer<'_> {
    /// `-> value`, unless it `is_returned` and ends in a tail call.
    pub(super) fn postfix(&mut self, base: &Expression, all: &[(Suffix, Span)], is_returned: bool) {
        let suffixes = if self.call_builtin(base, &all[0]) {
            &all[1..]
        } else {
            self.expression(base);
            all
        };
        for (index, &(ref suffix, span)) in suffixes.iter().enumerate() {
            let is_tail = is_returned && index + 1 == suffixes.len();
            match suffix {
                Suffix::Call(arguments) => {
                    arguments.iter().for_each(|argument| self.expression(argument));
                    self.call(arguments.len() as u32, is_tail, span);
                }
                Suffix::DirectEval(code) => self.direct_eval(code, is_tail, span),
                Suffix::Index(key) => {
                    self.expression(key);
                    self.code.emit(Op::GetIndex, span);
                }
                Suffix::Property(name) => self.property(*name, span),
            }
        }
    }

    /// Lowers a call of a known built-in, if this is one. A wrong number of arguments is left to an
    /// ordinary call, which reports it.
    fn call_builtin(&mut self, callee: &Expression, (suffix, span): &(Suffix, Span)) -> bool {
        if let (ExpressionKind::Name(name), Suffix::Call(arguments)) = (&callee.kind, suffix)
            && let Some(builtin) = self.known_builtin(name)
            && let count = arguments.len() as u32
            && builtin.signature().arguments.contains(&count)
        {
            arguments.iter().for_each(|argument| self.expression(argument));
            self.code.emit(Op::CallBuiltin(builtin, count), *span);
            return true;
        }
        false
    }

    fn call(&mut self, count: u32, is_tail: bool, span: Span) {
        if is_tail {
            self.code.exit(Exit::TailCall(count), span);
        } else {
            self.code.emit(Op::Call(count), span);
        }
    }

    /// `callee -> result`. The name `eval` may have come to mean anything, so it is tested.
    fn direct_eval(&mut self, code: &Expression, is_tail: bool, span: Span) {
        self.expression(code);
        let (ordinary, end) = (self.code.label(), self.code.label());
        if self.resolution.is_open {
            let (eval, is_same) = (Op::Builtin(Builtin::Eval), Op::Binary(BinaryOp::StrictEqual));
            self.code.emit_all(&[Op::Pick(1), eval, is_same, self.test()], span);
            self.code.jump_if(false, ordinary, span);
            self.code.emit_all(&[Op::Roll(1), Op::Drop], span);
            self.load_scope_object(span);
            self.code.emit(Op::CallBuiltin(Builtin::EvalIn, 2), span);
            self.code.jump(end, span);
        }
        self.code.place(ordinary, span);
        self.call(1, is_tail, span);
        self.code.place(end, span);
    }

    /// No value has properties, so this always fails.
    fn property(&mut self, name: Symbol, span: Span) {
        let name = self.unit.symbols.name(name);
        let advice = habits::advice_for_member(name, self.unit.dialect);
        let complaint = Op::String(self.message(&format!(" has no property '{name}'"), advice));
        let [type_name, fail] = [Builtin::Type, Builtin::Fail].map(|b| Op::CallBuiltin(b, 1));
        self.code.emit_all(&[type_name, complaint, Op::Binary(BinaryOp::Add), fail], span);
    }
}
