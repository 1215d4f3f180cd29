//! The ways an instruction can take or give a value.

use regalloc2::{Operand, RegClass, VReg};

use super::Selector;
use crate::backend::machine::convention::class_of;
use crate::backend::x86::build::*;
use crate::backend::x86::{Place, Register, Size, Source, Word};
use crate::ssa::*;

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
        self.word(value).filter(|word| word.is_short())
    }

    /// The value's register, or for a constant a new one that holds it.
    pub fn in_register(&mut self, value: Value) -> VReg {
        let Some(word) = self.word(value) else { return self.register_of(value) };
        let register = VReg::new(self.code.register_count, class_of(self.function[value].repr));
        self.code.register_count += 1;
        self.before(|this| {
            let target = this.operand(Operand::reg_def(register));
            this.set(register.class(), target, word);
        });
        register
    }

    /// Puts a constant in a register, leaving the flags as they are.
    fn set(&mut self, class: RegClass, target: Register, word: Word) {
        let instruction = match class {
            RegClass::Int if word.is_unsigned_short() => mov(target.low(), word),
            RegClass::Int => mov(target, word),
            _ if word == Word::ZERO => clear_xmm(target),
            _ => movsd(target, self.statics.pool(word)),
        };
        self.put([instruction]);
    }

    pub fn operand(&mut self, operand: Operand) -> Register {
        self.pending.operands.push(operand);
        Register::Unallocated(self.pending.operands.len() as u8 - 1, Size::Qword)
    }

    pub fn read(&mut self, value: Value) -> Register {
        let register = self.in_register(value);
        self.operand(Operand::reg_use(register))
    }

    /// A register or memory.
    pub fn read_anywhere(&mut self, value: Value) -> Place {
        match self.word(value) {
            Some(word) => self.statics.pool(word),
            None => self.operand(Operand::any_use(self.register_of(value))).into(),
        }
    }

    /// The second operand of an arithmetic instruction: best a register or an immediate.
    pub fn read_second(&mut self, value: Value) -> Source {
        match self.immediate(value) {
            Some(word) if self.function[value].repr != Repr::Float => Source::Immediate(word),
            _ => self.read_anywhere(value).into(),
        }
    }

    /// Has the value in a register that the instruction changes or that the function ends with.
    pub fn read_fixed(&mut self, value: Value, register: Register) {
        match self.word(value) {
            Some(word) => {
                let class = if register.is_xmm() { RegClass::Float } else { RegClass::Int };
                self.set(class, register, word);
            }
            None => self.pin(self.register_of(value), register),
        }
    }

    pub fn pin(&mut self, input: VReg, register: Register) {
        self.operand(Operand::reg_fixed_use(input, register.into()));
    }

    /// A register that may be one that the instruction reads, so it must be written last.
    pub fn write(&mut self, result: Value) -> Register {
        self.operand(Operand::reg_def(self.register_of(result)))
    }

    /// A register that holds `input` before the instruction and `result` after.
    pub fn modify(&mut self, input: Value, result: Value) -> Register {
        self.read(input);
        let position = self.pending.operands.len() - 1;
        self.operand(Operand::reg_reuse_def(self.register_of(result), position))
    }

    pub fn write_fixed(&mut self, result: Value, register: Register) {
        self.operand(Operand::reg_fixed_def(self.register_of(result), register.into()));
        self.pending.clobbers = self.pending.clobbers - register.into();
    }
}
