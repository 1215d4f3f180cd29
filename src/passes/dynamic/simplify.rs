//! Rewrites dynamic operations whose operands are visibly constants or new closures.
//!
//! Needs dynamic operations in normal form. Guarantees that a call of a visible function is direct,
//! and that a comparison with `none` or with the name of a type is a test that inference can follow.

use bob_frontend::builtins::{Builtin, Does};
use bob_frontend::ir::{BinaryOp, Truth, UnaryOp};

use crate::passes::common::thread;
use crate::passes::common::tidy::tidy;
use crate::ssa::*;

pub fn simplify(module: &mut Module) {
    module.function_ids().for_each(|id| simplify_function(module, id));
}

pub fn simplify_function(module: &mut Module, id: FunctionId) {
    module.edit(id, |module, function| apply_rules(module, function));
}

pub fn thread_jumps(module: &mut Module) {
    for id in module.function_ids() {
        module.edit(id, |module, function| {
            thread::thread_jumps(function, |threaded| apply_rules(module, threaded));
        });
    }
}

fn apply_rules(module: &Module, function: &mut Function) {
    rewrite(function, |out, inst| Simplifier { module, out }.inst(inst).into());
    tidy(function);
}

struct Simplifier<'a, 'e> {
    module: &'a Module,
    out: &'a mut Emitter<'e>,
}

impl Simplifier<'_, '_> {
    fn inst(&mut self, inst: &mut Inst) -> Option<Value> {
        let first = inst.args.first().copied().unwrap_or_default();
        match inst.op {
            Op::Call { callee: Callee::Value, is_tail } => {
                self.call(inst, is_tail);
                None
            }
            Op::Is(class) => class.decide(self.kinds(first)).map(|outcome| self.out.flag(outcome)),
            Op::Not => self.out.bits(first).map(|bits| self.out.flag(bits == 0)),
            Op::Box => {
                self.out.bits(first).map(|bits| self.out.boxed(Constant::boolean(bits != 0)))
            }
            Op::Dynamic(Dynamic::Test(truth)) => self.known_truth(truth, first),
            Op::Dynamic(Dynamic::Unary(op @ (UnaryOp::LooseNot | UnaryOp::StrictNot))) => {
                let truth = if op == UnaryOp::LooseNot { Truth::Loose } else { Truth::Strict };
                let test = Op::Dynamic(Dynamic::Test(truth));
                let flag = self
                    .known_truth(truth, first)
                    .unwrap_or_else(|| self.out.compute(test, &[first], Repr::Flag));
                let flag = self.out.not(flag);
                Some(self.boxed(flag))
            }
            Op::Dynamic(Dynamic::Binary(BinaryOp::LooseEqual | BinaryOp::StrictEqual)) => {
                let flag =
                    self.equal(first, inst.args[1]).or_else(|| self.equal(inst.args[1], first))?;
                Some(self.boxed(flag))
            }
            Op::Dynamic(Dynamic::IsClosureOf(function)) => {
                self.closure(first).map(|it| self.out.flag(it == function))
            }
            Op::Dynamic(Dynamic::GetCapture(function, index)) => {
                match self.out.definition(first)? {
                    (Op::Dynamic(Dynamic::MakeClosure(made)), captures) if made == function => {
                        Some(captures[index as usize])
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn kinds(&self, value: Value) -> Kinds {
        match self.out.definition(value).map(|(op, _)| op) {
            Some(Op::Box) => Kinds::BOOLEAN,
            Some(Op::Dynamic(Dynamic::MakeClosure(_))) => Kinds::CLOSURE,
            Some(Op::Dynamic(Dynamic::MakeArray)) => Kinds::ARRAY,
            Some(Op::Dynamic(Dynamic::MakeDict(_))) => Kinds::DICT,
            _ => self.out[value].kinds,
        }
    }

    fn boxed(&mut self, flag: Value) -> Value {
        match self.out.bits(flag) {
            Some(bits) => self.out.boxed(Constant::boolean(bits != 0)),
            None => self.out.compute(Op::Box, &[flag], Repr::Boxed),
        }
    }

    fn known_truth(&mut self, truth: Truth, value: Value) -> Option<Value> {
        if let Some((Op::Box, args)) = self.out.definition(value) {
            return Some(args[0]);
        }
        let kinds = self.kinds(value);
        let depends_on_value = truth == Truth::Loose && kinds.may_be(Kinds::NUMBER | Kinds::STRING);
        let is_absent = Class::Absent.decide(kinds).filter(|_| !depends_on_value)?;
        Some(self.out.flag(!is_absent))
    }

    fn equal(&mut self, value: Value, constant: Value) -> Option<Value> {
        if self.out[constant].constant == Some(Constant::NONE) {
            return self.is(value, Kinds::NONE);
        }
        let literal = self.out.string(constant)?;
        if let Some(other) = self.out.string(value) {
            return Some(self.out.flag(other == literal));
        }
        let (Op::Dynamic(Dynamic::CallBuiltin(Builtin::Type)), &[subject]) =
            self.out.definition(value)?
        else {
            return None;
        };
        let text = &self.module.strings[literal.index()];
        let named = Kinds::named(self.module.dialect?)
            .into_iter()
            .find(|(name, _)| name.as_bytes() == text);
        self.is(subject, named.map_or(Kinds::EMPTY, |(_, kinds)| kinds))
    }

    fn is(&mut self, value: Value, wanted: Kinds) -> Option<Value> {
        let kinds = self.kinds(value);
        if !kinds.may_be(wanted) || kinds.is_only(wanted) {
            return Some(self.out.flag(kinds.may_be(wanted)));
        }
        Some(self.out.compute(Op::Is(Class::of(wanted)?), &[value], Repr::Flag))
    }

    fn closure(&self, value: Value) -> Option<FunctionId> {
        match (self.out[value].constant, self.out.definition(value)) {
            (Some(Constant::Closure(function)), _) => Some(function),
            (_, Some((Op::Dynamic(Dynamic::MakeClosure(function)), _))) => Some(function),
            _ => None,
        }
    }

    fn call(&mut self, inst: &mut Inst, is_tail: bool) {
        if let Some(function) = self.closure(inst.args[0]) {
            make_direct(self.module, inst, function, is_tail);
        } else if let Some(Constant::Builtin(builtin)) = self.out[inst.args[0]].constant {
            let (signature, count) = (builtin.signature(), inst.args.len() as u32 - 1);
            let is_variadic = matches!(builtin, Builtin::Push | Builtin::Min | Builtin::Max);
            if !signature.arguments.contains(&count)
                || builtin == Builtin::Eval
                || is_variadic && count > 2
            {
                return;
            }
            inst.args.remove(0);
            inst.op = Op::Dynamic(Dynamic::CallBuiltin(builtin));
            if signature.does == Does::Library {
                inst.args.resize(
                    *signature.arguments.end() as usize,
                    self.out.boxed(Constant::UNDEFINED),
                );
                inst.op = self.module.library_call(builtin);
            }
        }
    }
}

/// Rewrites a call of a value that is known to be a closure of `function`.
pub fn make_direct(module: &Module, call: &mut Inst, function: FunctionId, is_tail: bool) {
    let declaration = &module[function].declaration;
    if declaration.arity as usize != call.args.len() - 1 {
        call.op = Op::Call { callee: Callee::Invalid, is_tail };
        return;
    }
    call.op = Op::call(function, is_tail);
    if !declaration.takes_closure {
        call.args.remove(0);
    }
}
