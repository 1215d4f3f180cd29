//! The pieces that every operation is made of: conversions, tests, choices and runtime calls.

use bob_frontend::ir::MAX_ARGUMENTS;
use bob_runtime::layout::Kind;

use super::{Operand, Specialiser};
use crate::passes::analysis::infer::Type;
use crate::ssa::*;

/// How often the second arm of a choice is expected to run.
#[derive(Clone, Copy, PartialEq)]
pub enum Otherwise {
    Often,
    Rarely,
}

/// Memory holds every number as a double, so that is its home until something needs an integer.
pub fn loaded_repr(ty: Type) -> Repr {
    if ty.is_int() { Repr::Float } else { ty.repr() }
}

impl Specialiser<'_> {
    /// For a value that, if control comes here, can be held that way.
    pub fn convert(&mut self, value: Value, to: Repr) -> Value {
        let ValueInfo { repr: from, kinds, constant } = self.out[value];
        let kinds = kinds & Kinds::held_by(to);
        if from == to {
            return value;
        }
        if kinds.is_empty() {
            return self.out.impossible(to);
        }
        if let Some(constant) = constant {
            return self.out.constant(constant.converted(from, to), to);
        }
        match (from, to) {
            (Repr::Int, Repr::Float) => self.out.compute(Op::IntToFloat, &[value], to),
            (Repr::Float, Repr::Int) => self.out.compute(Op::FloatToInt, &[value], to),
            (Repr::Int, _) | (_, Repr::Int) => {
                let float = self.convert(value, Repr::Float);
                self.convert(float, to)
            }
            (Repr::Boxed, _) => {
                let value = self.out.refine(value, Fact::of_kinds(kinds), &[]);
                self.out.compute_typed(Op::Unbox, &[value], to, kinds)
            }
            _ => self.out.compute_typed(Op::Box, &[value], to, kinds),
        }
    }

    /// Gives a new value the kinds of its type, and unboxes it if they allow.
    pub fn settle(&mut self, value: Value, ty: Type) -> Value {
        let value = self.out.refine(value, Fact::of_kinds(ty.kinds), &[]);
        if self.out[value].repr == Repr::Boxed {
            self.convert(value, loaded_repr(ty))
        } else {
            value
        }
    }

    /// Ends the block with a jump, passing each value as its parameter needs it.
    pub fn jump(&mut self, target: BlockId, values: &[Value]) {
        let pass = |(position, &value): (usize, &Value)| {
            let ValueInfo { repr, kinds, .. } = self.out[self.out[target].params[position]];
            let value = self.convert(value, repr);
            self.out.refine(value, Fact::of_kinds(kinds), &[])
        };
        let args: Args = values.iter().enumerate().map(pass).collect();
        self.out.leave(Flow::Jump(target), &args);
    }

    pub fn float(&mut self, operand: Operand) -> Value {
        self.convert(operand.value, Repr::Float)
    }

    /// A number truncated as indexing and the bit operators do.
    pub fn word(&mut self, operand: Operand) -> Value {
        self.convert(operand.value, Repr::Int)
    }

    pub fn pointer(&mut self, operand: Operand, kind: Kind) -> Value {
        self.convert(operand.value, Repr::Pointer(kind))
    }

    /// As memory holds it: a double is its own box.
    pub fn stored(&mut self, operand: Operand) -> Value {
        let is_number = matches!(self.out[operand.value].repr, Repr::Int | Repr::Float);
        self.convert(operand.value, if is_number { Repr::Float } else { Repr::Boxed })
    }

    pub fn is(&mut self, operand: Operand, class: Class) -> Value {
        match class.decide(operand.ty.kinds & self.out[operand.value].kinds) {
            Some(outcome) => self.out.flag(outcome),
            None => {
                let boxed = self.convert(operand.value, Repr::Boxed);
                self.out.compute(Op::Is(class), &[boxed], Repr::Flag)
            }
        }
    }

    /// Unless `flag` is set, has the runtime raise the error of `call`.
    pub fn guard(&mut self, flag: Value, call: Runtime, operands: &[Operand]) {
        if self.out.bits(flag) != Some(1) {
            let mut args = self.padded(call, operands);
            args.insert(0, flag);
            self.out.compute(Op::Guard(call), &args, Repr::Proof);
        }
    }

    /// Guards that one of the operands of `call` is of this class, and gives it narrowed.
    pub fn expect(
        &mut self,
        operand: Operand,
        class: Class,
        call: Runtime,
        operands: &[Operand],
    ) -> Operand {
        let flag = self.is(operand, class);
        self.guard(flag, call, operands);
        operand.only(class.kinds())
    }

    /// Calls an entry point that takes and gives boxed values.
    pub fn call_runtime(
        &mut self,
        call: Runtime,
        regions: Regions,
        operands: &[Operand],
        result: Type,
    ) -> Value {
        let args = self.padded(call, operands);
        let args: Args = args.into_iter().map(|arg| self.convert(arg, Repr::Boxed)).collect();
        self.out.compute_typed(Op::CallRuntime(call, regions), &args, Repr::Boxed, result.kinds)
    }

    fn padded(&mut self, call: Runtime, operands: &[Operand]) -> Args {
        let mut args: Args = operands.iter().map(|operand| operand.value).collect();
        if let Runtime::Builtin(builtin) = call
            && let most @ ..MAX_ARGUMENTS = *builtin.signature().arguments.end() as usize
        {
            args.resize(most, self.out.boxed(Constant::UNDEFINED));
        }
        args
    }

    /// Runs one arm or the other, and gives its result as a value of type `ty` held as `repr`.
    pub fn either(
        &mut self,
        flag: Value,
        (repr, ty): (Repr, Type),
        odds: Otherwise,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if let Some(bits) = self.out.bits(flag) {
            return if bits != 0 { then(self) } else { otherwise(self) };
        }
        let result = self.out.add_value(repr, ty.kinds & Kinds::held_by(repr));
        let ([first, second], merge) = (self.out.branch(flag), self.out.add_merge(Some(result)));
        self.out[second].is_cold = odds == Otherwise::Rarely;
        self.out.block = first;
        let value = then(self);
        self.jump(merge, &[value]);
        self.out.block = second;
        let value = otherwise(self);
        self.jump(merge, &[value]);
        self.out.block = merge;
        result
    }

    /// `either`, for arms that give flags.
    pub fn either_flag(
        &mut self,
        flag: Value,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        self.either(flag, (Repr::Flag, Type::BOOLEAN), Otherwise::Often, then, otherwise)
    }

    /// Computes `second` only if `first` is set.
    pub fn and(&mut self, first: Value, second: impl FnOnce(&mut Self) -> Value) -> Value {
        self.either_flag(first, second, |this| this.out.flag(false))
    }
}
