//! Truth and equality.

use bob_frontend::ir::{BinaryOp, Truth};
use bob_runtime::layout::Kind;

use super::{Operand, Specialiser};
use crate::ssa::*;

impl Specialiser<'_> {
    pub fn test(&mut self, truth: Truth, a: Operand) -> Value {
        let falsy = a.ty.counting_as(truth, false).kinds;
        let (class, is_true): (_, fn(&mut Self, Operand) -> Value) = if falsy.may_be(Kinds::NUMBER)
        {
            (Class::Number, Self::is_nonzero)
        } else if falsy.may_be(Kinds::STRING) {
            (Class::Object(Kind::String), Self::is_nonempty)
        } else if a.ty.kinds == Kinds::BOOLEAN {
            return self.convert(a.value, Repr::Flag);
        } else {
            let is_false =
                self.is(a, if falsy == Kinds::NONE { Class::None } else { Class::Absent });
            return self.out.not(is_false);
        };
        let is_of_class = self.is(a, class);
        self.either_flag(
            is_of_class,
            |this| is_true(this, a.only(class.kinds())),
            |this| this.test(truth, a.only(Kinds::ALL - class.kinds())),
        )
    }

    fn is_nonzero(&mut self, number: Operand) -> Value {
        let zero = self.number(0.0);
        let is_zero = self.compare_numbers(Comparison::Equal, number, zero);
        self.out.not(is_zero)
    }

    fn is_nonempty(&mut self, string: Operand) -> Value {
        let (zero, length) = (self.out.int(0), self.string_length(string));
        self.out.compare(Comparison::Less, zero, length)
    }

    pub fn equal(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Value {
        // Every number but zero and NaN has one box.
        let is_decided_by_bits = |boxed: Operand, constant: Operand| {
            self.out[boxed.value].repr == Repr::Boxed
                && !boxed.ty.may_be(Kinds::BOOLEAN)
                && constant.ty.is_only(Kinds::NUMBER)
                && constant.ty.range.constant().is_some_and(|number| number != 0.0)
        };
        if is_decided_by_bits(a, b) || is_decided_by_bits(b, a) {
            let [a, b] = [a, b].map(|it| self.convert(it.value, Repr::Boxed));
            return self.out.compare(Comparison::Equal, a, b);
        }
        let are_numbers = self.are_numbers(a, b);
        self.either_flag(
            are_numbers,
            |this| {
                this.compare_numbers(
                    Comparison::Equal,
                    a.only(Kinds::NUMBER),
                    b.only(Kinds::NUMBER),
                )
            },
            |this| this.equal_unless_numbers(op, a, b),
        )
    }

    /// The same bits now mean equal values. Different bits may not mean unequal ones.
    fn equal_unless_numbers(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Value {
        let crosses = |x, y| a.ty.may_be(x) && b.ty.may_be(y) || a.ty.may_be(y) && b.ty.may_be(x);
        let both = |kinds| crosses(kinds, kinds);
        let are_texts = crosses(Kinds::BUILT_STRING, Kinds::STRING - Kinds::BYTE_STRING);
        let is_deep = both(Kinds::ARRAY) || both(Kinds::DICT);
        let is_coerced = op == BinaryOp::LooseEqual && crosses(Kinds::NUMBER, Kinds::BOOLEAN);
        let needs_runtime = are_texts || is_deep || is_coerced || both(Kinds::BUILTIN);
        if !needs_runtime && [a, b].iter().any(|it| it.ty.is_only(Kinds::NUMBER)) {
            return self.out.flag(false);
        }
        let is_same = self.is_same(a, b);
        if !needs_runtime {
            return is_same;
        }
        let by_content = |this: &mut Self| {
            let call =
                if op == BinaryOp::LooseEqual { Runtime::LooseEqual } else { Runtime::StrictEqual };
            let regions = if is_deep { Regions::ALL } else { Regions::NONE };
            let args = [a, b].map(|it| this.convert(it.value, Repr::Boxed));
            this.out.compute(Op::CallRuntime(call, regions), &args, Repr::Flag)
        };
        self.either_flag(
            is_same,
            |this| this.out.flag(true),
            |this| {
                let may_be_equal = this.may_be_equal_strings(a, b);
                this.and(may_be_equal, by_content)
            },
        )
    }

    fn is_same(&mut self, a: Operand, b: Operand) -> Value {
        if a.ty.is_only(Kinds::BYTE_STRING)
            && let (Some(x), Some(y)) = (self.known_byte(a), self.known_byte(b))
        {
            return self.out.compare(Comparison::Equal, x, y);
        }
        let repr = match (a.ty.repr(), b.ty.repr()) {
            (repr @ (Repr::Pointer(_) | Repr::Flag), other) if repr == other => repr,
            _ => Repr::Boxed,
        };
        let [a, b] = [a, b].map(|it| self.convert(it.value, repr));
        self.out.compare(Comparison::Equal, a, b)
    }

    /// If one side is a string, whether the other is a string that looks like it.
    fn may_be_equal_strings(&mut self, a: Operand, b: Operand) -> Value {
        let (string, other) = if a.ty.is_only(Kinds::STRING) { (a, b) } else { (b, a) };
        if !string.ty.is_only(Kinds::STRING) {
            return self.out.flag(true);
        }
        let is_string = self.is(other, Class::Object(Kind::String));
        self.and(is_string, |this| {
            let [x, y] = [string, other].map(|it| this.string_length(it));
            let is_as_long = this.out.compare(Comparison::Equal, x, y);
            this.and(is_as_long, |this| this.may_start_alike(string, other))
        })
    }

    /// For strings of one length. Only a literal is known to have a first byte.
    fn may_start_alike(&mut self, a: Operand, b: Operand) -> Value {
        let first_byte =
            |it: Operand| self.module.strings[self.out.string(it.value)?.index()].first();
        let Some((&byte, other)) = first_byte(a).zip(Some(b)).or(first_byte(b).zip(Some(a))) else {
            return self.out.flag(true);
        };
        let (zero, expected) = (self.out.int(0), self.out.int(byte.into()));
        let actual = self.byte_at(other, zero);
        self.out.compare(Comparison::Equal, actual, expected)
    }
}
