//! The ways an instruction can take or give a value.

use std::fmt::{self, Display, Formatter};

use regalloc2::{Operand, PReg, RegClass, VReg};

use super::Selector;
use crate::backend::convention::class_of;
use crate::backend::machine::Hole;
use crate::backend::registers::{self, Width};
use crate::backend::statics::{Pooled, Word};
use crate::ssa::*;

/// An operand that need not be a register.
pub enum Source {
    Placed(Hole),
    Immediate(Word),
    Pooled(Pooled),
}

impl Display for Source {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Source::Placed(hole) => hole.fmt(out),
            Source::Immediate(word) => word.fmt(out),
            Source::Pooled(pooled) => pooled.fmt(out),
        }
    }
}

impl Selector<'_, '_> {
    pub fn register_of(&self, value: Value) -> VReg {
        VReg::new(value.index(), class_of(self.function[value].repr))
    }

    pub fn word(&mut self, value: Value) -> Option<Word> {
        let ValueInfo { constant, repr, .. } = self.function[value];
        Some(self.statics.word(constant?, repr))
    }

    /// The value, if it is a constant that fits a signed 32-bit field.
    pub fn immediate(&mut self, value: Value) -> Option<Word> {
        self.word(value).filter(Word::is_short)
    }

    /// The value's register, or for a constant a new one that holds it.
    pub fn in_register(&mut self, value: Value) -> VReg {
        let Some(word) = self.word(value) else { return self.register_of(value) };
        let register = VReg::new(self.code.register_count, class_of(self.function[value].repr));
        self.code.register_count += 1;
        self.before(|this| {
            let target = this.operand(Operand::reg_def(register));
            this.set(register.class(), target, target.low(), word);
        });
        register
    }

    /// Puts a constant in a register, leaving the flags as they are.
    fn set(&mut self, class: RegClass, whole: impl Display, low: impl Display, word: Word) {
        match (class, word) {
            (RegClass::Int, word) if word.is_unsigned_short() => asm!(self, "mov {low}, {word}"),
            (RegClass::Int, word) => asm!(self, "mov {whole}, {word}"),
            (_, Word::Number(0)) => asm!(self, "xorps {whole}, {whole}"),
            (_, word) => {
                let pooled = self.statics.pool(word);
                asm!(self, "movsd {whole}, {pooled}");
            }
        }
    }

    pub fn operand(&mut self, operand: Operand) -> Hole {
        self.pending.operands.push(operand);
        Hole::Operand(self.pending.operands.len() as u8 - 1, Width::Quad)
    }

    pub fn read(&mut self, value: Value) -> Hole {
        let register = self.in_register(value);
        self.operand(Operand::reg_use(register))
    }

    /// A register or memory.
    pub fn read_anywhere(&mut self, value: Value) -> Source {
        match self.word(value) {
            Some(word) => Source::Pooled(self.statics.pool(word)),
            None => Source::Placed(self.operand(Operand::any_use(self.register_of(value)))),
        }
    }

    /// The second operand of an arithmetic instruction: best a register or an immediate.
    pub fn read_second(&mut self, value: Value) -> Source {
        match self.immediate(value) {
            Some(word) if self.function[value].repr != Repr::Float => Source::Immediate(word),
            _ => self.read_anywhere(value),
        }
    }

    /// Has the value in a register that the instruction changes or that the function ends with.
    pub fn read_fixed(&mut self, value: Value, register: PReg) {
        match self.word(value) {
            Some(word) => {
                let [whole, low] =
                    [Width::Quad, Width::Double].map(|it| registers::name(register, it));
                self.set(register.class(), whole, low, word);
            }
            None => _ = self.operand(Operand::reg_fixed_use(self.register_of(value), register)),
        }
    }

    /// A register that may be one that the instruction reads, so it must be written last.
    pub fn write(&mut self, result: Value) -> Hole {
        self.operand(Operand::reg_def(self.register_of(result)))
    }

    /// A register that holds `input` before the instruction and `result` after.
    pub fn modify(&mut self, input: Value, result: Value) -> Hole {
        self.read(input);
        let position = self.pending.operands.len() - 1;
        self.operand(Operand::reg_reuse_def(self.register_of(result), position))
    }

    pub fn write_fixed(&mut self, result: Value, register: PReg) {
        self.operand(Operand::reg_fixed_def(self.register_of(result), register));
        self.pending.clobbers.remove(register);
    }

    pub fn pooled_bits(&mut self, bits: u64) -> Pooled {
        self.statics.pool(Word::Number(bits as i64))
    }
}
