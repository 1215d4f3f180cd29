//! Tests, which set the processor's flags right where a branch, guard or choice needs them.

use bob_runtime::layout;

use super::Selector;
use crate::backend::machine::Condition;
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
    /// Tests whether `flag` is other than zero.
    pub fn condition(&mut self, mut flag: Value) -> Condition {
        let mut is_inverted = false;
        while let Some(Inst { op: Op::Not, args, .. }) = self.definitions[flag.index()] {
            (flag, is_inverted) = (args[0], !is_inverted);
        }
        let definition =
            self.definitions[flag.index()].filter(|inst| inst.is_condition(self.function));
        let condition = match definition.map(|inst| (inst.op, &inst.args[..])) {
            Some((Op::Is(class), args)) => self.is(class, args[0]),
            Some((Op::Unbox, args)) => self.equals_special(args[0], 0, layout::Value::TRUE),
            Some((Op::Compare(comparison), args)) => self.compare(comparison, args[0], args[1]),
            Some((Op::FloatCompare(comparison), args)) => {
                self.compare_floats(comparison, args[0], args[1])
            }
            _ => {
                let flag = self.read(flag);
                asm!(self, "test {flag}, {flag}");
                Condition::EQUAL.inverse()
            }
        };
        if is_inverted { condition.inverse() } else { condition }
    }

    /// As `condition`, but gives a suffix for `set` or `cmov`.
    fn condition_suffix(&mut self, flag: Value) -> &'static str {
        match self.condition(flag) {
            Condition::Flags(suffix, _) => suffix,
            Condition::FloatEqual(truth) => {
                asm!(self, "setnp r11b\n\tje $+5\n\txor r11d, r11d\n\ttest r11b, r11b");
                if truth { "ne" } else { "e" }
            }
        }
    }

    pub fn flag(&mut self, result: Value) {
        let suffix = self.condition_suffix(result);
        let result = self.write(result);
        asm!(self, "mov {}, 0\n\tset{suffix} {}", result.low(), result.byte());
    }

    pub fn choose(&mut self, args: &[Value], result: Value) {
        let (result, chosen) = (self.modify(args[2], result), self.read_anywhere(args[1]));
        let suffix = self.condition_suffix(args[0]);
        asm!(self, "cmov{suffix} {result}, {chosen}");
    }

    fn is(&mut self, class: Class, value: Value) -> Condition {
        use layout::Value as Bits;
        match class {
            Class::Undefined => self.equals_special(value, 0, Bits::UNDEFINED),
            Class::None => self.equals_special(value, 0, Bits::NONE),
            Class::Absent => self.equals_special(value, Bits::NONE.0 ^ Bits::FALSE.0, Bits::NONE),
            Class::Boolean => self.equals_special(value, Bits::TRUE.0 ^ Bits::FALSE.0, Bits::TRUE),
            Class::Number => {
                let (value, limit) = (self.read(value), self.pooled_bits(Bits::NUMBER_LIMIT));
                asm!(self, "cmp {value}, {limit}");
                Condition::BELOW
            }
            Class::Object(_)
                if !(self.function[value].kinds - class.kinds())
                    .may_be(Kinds::NUMBER | Kinds::OBJECT) =>
            {
                let value = self.read_anywhere(value);
                asm!(self, "cmp {value}, {}", Bits::FALSE.0 as i64);
                Condition::BELOW
            }
            Class::Object(kind) => {
                let (value, shift) = (self.read_anywhere(value), Bits::TAG_SHIFT);
                asm!(
                    self,
                    "mov r11, {value}\n\tsar r11, {shift}\n\tcmp r11d, {}",
                    kind.tag() as i64 >> shift
                );
                Condition::EQUAL
            }
        }
    }

    /// Whether a value is `special`, once the bits of `ignored` are set in it.
    fn equals_special(&mut self, value: Value, ignored: u64, special: layout::Value) -> Condition {
        let (value, special) = (self.read_anywhere(value), special.0 as i64);
        match ignored {
            0 => asm!(self, "cmp {value}, {special}"),
            _ => asm!(self, "mov r11, {value}\n\tor r11, {ignored}\n\tcmp r11, {special}"),
        }
        Condition::EQUAL
    }

    fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Condition {
        let is_swapped = self.function[a].constant.is_some();
        let (a, b) = if is_swapped { (b, a) } else { (a, b) };
        let left = self.read(a);
        if self.function.bits(b) == Some(0) {
            asm!(self, "test {left}, {left}");
        } else {
            let right = self.read_second(b);
            asm!(self, "cmp {left}, {right}");
        }
        match (comparison, is_swapped) {
            (Comparison::Equal, _) => Condition::EQUAL,
            (Comparison::Less, false) => Condition::Flags("l", "ge"),
            (Comparison::Less, true) => Condition::Flags("g", "le"),
            (Comparison::LessEqual, false) => Condition::Flags("le", "g"),
            (Comparison::LessEqual, true) => Condition::Flags("ge", "l"),
            (Comparison::Below, false) => Condition::BELOW,
            (Comparison::Below, true) => Condition::Flags("a", "be"),
        }
    }

    /// A NaN sets the flags of "below", so an order is tested from the greater side.
    fn compare_floats(&mut self, comparison: Comparison, a: Value, b: Value) -> Condition {
        let (first, second) = if comparison == Comparison::Equal { (a, b) } else { (b, a) };
        let (first, second) = (self.read(first), self.read_anywhere(second));
        asm!(self, "ucomisd {first}, {second}");
        match comparison {
            Comparison::Equal => Condition::FloatEqual(true),
            Comparison::LessEqual => Condition::BELOW.inverse(),
            Comparison::Less | Comparison::Below => Condition::Flags("a", "be"),
        }
    }
}
