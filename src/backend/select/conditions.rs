//! Tests, which set the processor's flags right where a branch, guard or choice needs them.

use bob_runtime::layout;

use super::Selector;
use crate::backend::machine::Outcome;
use crate::backend::x86::build::*;
use crate::backend::x86::{Condition, Instruction, Label, Place, R11, Register};
use crate::ssa::*;

/// The values that have a use other than being tested.
pub fn values_held_in_registers(function: &Function) -> Vec<bool> {
    let mut is_held = vec![false; function.values.len()];
    for block in &function.blocks {
        let tests = |inst: &Inst| matches!(inst.op, Op::Not | Op::Select | Op::Guard(_));
        let by_insts = block.insts.iter().flat_map(|inst| &inst.args[usize::from(tests(inst))..]);
        let by_exit = &block.exit.args[usize::from(matches!(block.exit.flow, Flow::Branch(_)))..];
        by_insts.chain(by_exit).for_each(|value| is_held[value.index()] = true);
    }
    is_held
}

impl Selector<'_, '_> {
    /// Tests `flag`, and gives the outcome that means it is other than zero.
    pub fn condition(&mut self, mut flag: Value) -> Outcome {
        let mut is_inverted = false;
        while let Some(Inst { op: Op::Not, args, .. }) = self.definitions[flag.index()] {
            (flag, is_inverted) = (args[0], !is_inverted);
        }
        let definition =
            self.definitions[flag.index()].filter(|inst| inst.is_condition(self.function));
        let outcome = match definition.map(|inst| (inst.op, &inst.args[..])) {
            Some((Op::Is(class), args)) => Outcome::Flags(self.is(class, args[0])),
            Some((Op::Unbox, args)) => {
                Outcome::Flags(self.equals_special(args[0], 0, layout::Value::TRUE))
            }
            Some((Op::Compare(comparison), args)) => {
                Outcome::Flags(self.compare(comparison, args[0], args[1]))
            }
            Some((Op::FloatCompare(comparison), args)) => {
                self.compare_floats(comparison, args[0], args[1])
            }
            _ => {
                let flag = self.read(flag);
                self.put([test(flag)]);
                Outcome::Flags(Condition::NOT_ZERO)
            }
        };
        if is_inverted { outcome.inverse() } else { outcome }
    }

    /// As `condition`, for an instruction that can test only one state of the flags.
    fn single_condition(&mut self, flag: Value) -> Condition {
        match self.condition(flag) {
            Outcome::Flags(condition) => condition,
            Outcome::DoublesEqual(truth) => {
                self.put([
                    Instruction::SetIf(Condition::NoParity, R11.byte()),
                    jump_if(Condition::Equal, Label::Ahead),
                    clear(R11),
                ]);
                self.place(Label::Ahead);
                self.put([test(R11.byte())]);
                if truth { Condition::NOT_ZERO } else { Condition::ZERO }
            }
        }
    }

    pub fn flag(&mut self, result: Value) {
        let (condition, result) = (self.single_condition(result), self.write(result));
        self.put([mov(result.low(), 0), Instruction::SetIf(condition, result.byte())]);
    }

    pub fn choose(&mut self, args: &[Value], result: Value) {
        let (result, chosen) = (self.modify(args[2], result), self.read_anywhere(args[1]));
        let condition = self.single_condition(args[0]);
        self.put([Instruction::MoveIf(condition, result, chosen)]);
    }

    fn is(&mut self, class: Class, value: Value) -> Condition {
        use layout::Value as Bits;
        match class {
            Class::Undefined => self.equals_special(value, 0, Bits::UNDEFINED),
            Class::None => self.equals_special(value, 0, Bits::NONE),
            Class::Absent => self.equals_special(value, Bits::NONE.0 ^ Bits::FALSE.0, Bits::NONE),
            Class::Boolean => self.equals_special(value, Bits::TRUE.0 ^ Bits::FALSE.0, Bits::TRUE),
            Class::Number => {
                let (value, limit) = (self.read(value), self.statics.pool(Bits::NUMBER_LIMIT));
                self.put([cmp(value, limit)]);
                Condition::Below
            }
            Class::Object(_)
                if !(self.function[value].kinds - class.kinds())
                    .may_be(Kinds::NUMBER | Kinds::OBJECT) =>
            {
                let value = self.read_anywhere(value);
                self.put([cmp(value, Bits::FALSE.0)]);
                Condition::Below
            }
            Class::Object(kind) => {
                let value = self.read_anywhere(value);
                self.compare_tag(value, kind, R11);
                Condition::Equal
            }
        }
    }

    pub fn compare_tag(&mut self, value: Place, kind: layout::Kind, scratch: Register) {
        let shift = layout::Value::TAG_SHIFT;
        let tag = kind.tag() as i64 >> shift;
        self.put([mov(scratch, value), sar(scratch, shift), cmp(scratch.low(), tag)]);
    }

    /// Whether a value is `special`, once the bits of `ignored` are set in it.
    fn equals_special(&mut self, value: Value, ignored: u64, special: layout::Value) -> Condition {
        let value = self.read_anywhere(value);
        match ignored {
            0 => self.put([cmp(value, special.0)]),
            _ => self.put([mov(R11, value), or(R11, ignored), cmp(R11, special.0)]),
        }
        Condition::Equal
    }

    fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Condition {
        let is_swapped = self.function[a].constant.is_some();
        let (a, b) = if is_swapped { (b, a) } else { (a, b) };
        let left = self.read(a);
        let is_with_zero = self.function.bits(b) == Some(0);
        let instruction = if is_with_zero { test(left) } else { cmp(left, self.read_second(b)) };
        self.put([instruction]);
        match (comparison, is_swapped) {
            (Comparison::Equal, _) => Condition::Equal,
            (Comparison::Less, false) => Condition::Less,
            (Comparison::Less, true) => Condition::Greater,
            (Comparison::LessEqual, false) => Condition::LessEqual,
            (Comparison::LessEqual, true) => Condition::GreaterEqual,
            (Comparison::Below, false) => Condition::Below,
            (Comparison::Below, true) => Condition::Above,
        }
    }

    /// A NaN sets the flags of "below", so an order is tested from the greater side.
    fn compare_floats(&mut self, comparison: Comparison, a: Value, b: Value) -> Outcome {
        let (first, second) = if comparison == Comparison::Equal { (a, b) } else { (b, a) };
        let (first, second) = (self.read(first), self.read_anywhere(second));
        self.put([Instruction::CompareDoubles(first, second)]);
        match comparison {
            Comparison::Equal => Outcome::DoublesEqual(true),
            Comparison::LessEqual => Outcome::Flags(Condition::AboveEqual),
            Comparison::Less | Comparison::Below => Outcome::Flags(Condition::Above),
        }
    }
}
