//! Arithmetic, and moves between representations.

use bob_runtime::layout;

use super::Selector;
use crate::backend::x86::build::*;
use crate::backend::x86::*;
use crate::ssa::*;

/// Doubles hold every integer up to this.
const EXACT_LIMIT: u64 = 1 << 53;

impl Selector<'_, '_> {
    pub fn int(&mut self, op: IntOp, a: Value, b: Value, result: Value) {
        let is_swapped = op.commutes() && self.function[a].constant.is_some();
        let (a, b) = if is_swapped { (b, a) } else { (a, b) };
        match op {
            IntOp::Add => self.add(a, b, result),
            IntOp::Multiply => self.multiply(a, b, result),
            IntOp::Subtract => self.two_address(Binary::Subtract, a, b, result),
            IntOp::And if self.function.bits(b) == Some(u32::MAX.into()) => {
                let (a, result) = (self.read(a), self.write(result));
                self.put([mov(result.low(), a.low())]);
            }
            IntOp::And => self.two_address(Binary::And, a, b, result),
            IntOp::Or => self.two_address(Binary::Or, a, b, result),
            IntOp::Xor => self.two_address(Binary::Xor, a, b, result),
            IntOp::ShiftLeft => self.shift(Binary::ShiftLeft, a, b, result),
            IntOp::ShiftRight => self.shift(Binary::ShiftRight, a, b, result),
            IntOp::ShiftRightSigned => self.shift(Binary::ShiftRightSigned, a, b, result),
            IntOp::MultiplyHigh => {
                let b = self.read_anywhere(b);
                self.in_accumulator(a, result, true);
                self.put([Instruction::Wide(Wide::Multiply, b)]);
            }
            IntOp::Quotient(division) => self.divide(division, a, b, result, false),
            IntOp::Remainder(division) => self.divide(division, a, b, result, true),
        }
    }

    fn two_address(&mut self, operation: Binary, a: Value, b: Value, result: Value) {
        let (result, b) = (self.modify(a, result), self.read_second(b));
        self.put([Instruction::Binary(operation, result.into(), b)]);
    }

    fn add(&mut self, a: Value, b: Value, result: Value) {
        let addend = match self.immediate(b) {
            Some(offset) => Address::from(offset),
            None if self.function[b].constant.is_some() => {
                return self.two_address(Binary::Add, a, b, result);
            }
            None => Address::default().indexed(self.read(b), 1),
        };
        let (a, result) = (self.read(a), self.write(result));
        self.put([lea(result, Address { base: Some(a), ..addend })]);
    }

    fn multiply(&mut self, a: Value, b: Value, result: Value) {
        match (self.function.bits(b), self.immediate(b)) {
            (Some(factor @ (3 | 5 | 9)), _) => {
                let (a, result) = (self.read(a), self.write(result));
                self.put([lea(result, Address::from(a).indexed(a, factor as u8 - 1))]);
            }
            (_, Some(factor)) => {
                let (a, result) = (self.read_anywhere(a), self.write(result));
                self.put([Instruction::MultiplyByConstant(result, a, factor)]);
            }
            _ => self.two_address(Binary::Multiply, a, b, result),
        }
    }

    fn shift(&mut self, operation: Binary, a: Value, b: Value, result: Value) {
        let shift = |it: Register, count: Source| Instruction::Binary(operation, it.into(), count);
        if let Some(count) = self.function.bits(b) {
            let result = self.modify(a, result);
            return self.put([shift(result, (count & 63).into())]);
        }
        let (count, a) = (self.in_register(b), self.read_anywhere(a));
        self.pin(count, RCX);
        let result = self.write(result);
        self.put([mov(R11, a), shift(R11, RCX.byte().into()), mov(result, R11)]);
    }

    /// For an instruction that reads `rax` and writes both it and `rdx`.
    fn in_accumulator(&mut self, input: Value, result: Value, is_in_rdx: bool) {
        let input = self.in_register(input);
        self.pin(input, RAX);
        self.pending.clobbers |= RegisterSet::of(&[RAX, RDX]);
        self.write_fixed(result, if is_in_rdx { RDX } else { RAX });
    }

    fn divide(
        &mut self,
        division: Division,
        a: Value,
        b: Value,
        result: Value,
        is_remainder: bool,
    ) {
        let divisor = self.read_anywhere(b);
        self.in_accumulator(a, result, is_remainder);
        // Many processors divide 32 bits several times faster than 64, and most operands fit.
        let done = self.new_label();
        let wide = self.stub(|this| this.divide_wide(division, done));
        self.put([
            mov(R11, divisor),
            mov(RDX, RAX),
            or(RDX, R11),
            shr(RDX, 32),
            jump_near_if(Condition::NOT_ZERO, wide),
            Instruction::Wide(Wide::Divide, R11.low().into()),
        ]);
        self.place(done);
    }

    /// Divides `rax` by `r11`, and goes to `done` with the remainder in `rdx`.
    fn divide_wide(&mut self, division: Division, done: Label) {
        let signed = [Instruction::ExtendSign, Instruction::Wide(Wide::DivideSigned, R11.into())];
        match division {
            Division::Natural => {
                self.put([clear(RDX), Instruction::Wide(Wide::Divide, R11.into())])
            }
            Division::Truncating => self.put(signed),
            Division::Euclidean => {
                let done_unless_negative =
                    |it| [test(it), jump_near_if(Condition::NotNegative, done)];
                // `idiv` traps on -2^63 by -1.
                let negate = self.new_label();
                self.put([cmp(R11, -1), jump_if(Condition::Equal, negate)]);
                self.put(signed);
                self.put(done_unless_negative(RDX));
                // With s the divisor's sign, the remainder gains s * divisor and the quotient loses s.
                self.put([add(RDX, R11), dec(RAX)]);
                self.put(done_unless_negative(R11));
                self.put([sub(RDX, R11), sub(RDX, R11), add(RAX, 2), jump_near(done)]);
                self.place(negate);
                self.put([Instruction::Unary(Unary::Negate, RAX.into()), clear(RDX)]);
            }
        }
        self.put([jump_near(done)]);
    }

    pub fn float(&mut self, op: FloatOp, a: Value, b: Value, result: Value) {
        let commutes = !matches!(op, FloatOp::Subtract | FloatOp::Divide);
        let (a, b) = if commutes && self.function[a].constant.is_some() { (b, a) } else { (a, b) };
        let operation = match op {
            FloatOp::Add => Sse::Add,
            FloatOp::Subtract => Sse::Subtract,
            FloatOp::Multiply => Sse::Multiply,
            FloatOp::Divide => Sse::Divide,
            FloatOp::Min => Sse::Min,
            FloatOp::Max => Sse::Max,
        };
        let (result, b) = (self.modify(a, result), self.read_anywhere(b));
        self.put([Instruction::Sse(operation, result, b)]);
    }

    pub fn float_unary(&mut self, op: FloatUnaryOp, a: Value, result: Value) {
        const SIGN: u64 = 1 << 63;
        // In place, since these instructions would otherwise wait for their target's old value.
        let it = self.modify(a, result);
        let round = |rounding| [Instruction::Round(rounding, it, it)];
        match op {
            FloatUnaryOp::Negate => self.mask(Sse::Xor, it, SIGN),
            FloatUnaryOp::Abs => self.mask(Sse::And, it, !SIGN),
            FloatUnaryOp::Sqrt => self.put([Instruction::Sse(Sse::Sqrt, it, it.into())]),
            FloatUnaryOp::Floor => self.put(round(Rounding::Down)),
            FloatUnaryOp::Ceil => self.put(round(Rounding::Up)),
            FloatUnaryOp::Truncate => self.put(round(Rounding::TowardsZero)),
        }
    }

    fn mask(&mut self, operation: Sse, target: Register, bits: u64) {
        let mask = self.statics.pool(bits);
        self.put([movsd(XMM15, mask), Instruction::Sse(operation, target, XMM15.into())]);
    }

    pub fn float_to_int(&mut self, a: Value, result: Value) {
        let (a, result) = (self.read_anywhere(a), self.write(result));
        self.put([Instruction::DoubleToInt(result, a)]);
    }

    pub fn int_to_float(&mut self, a: Value, result: Value) {
        let (a, result) = (self.read_anywhere(a), self.write(result));
        self.put([clear_xmm(result), Instruction::IntToDouble(result, a)]);
    }

    pub fn round_int(&mut self, a: Value, may_be_negative: bool, result: Value) {
        let (it, limit) = (self.modify(a, result), self.statics.pool(EXACT_LIMIT));
        if may_be_negative {
            let width = self.statics.pool(2 * EXACT_LIMIT);
            self.put([mov(R11, limit), add(R11, it), cmp(R11, width)]);
        } else {
            self.put([cmp(it, limit)]);
        }
        let round = self.stub(|this| {
            this.put([
                clear_xmm(XMM15),
                Instruction::IntToDouble(XMM15, it.into()),
                Instruction::DoubleToInt(it, XMM15.into()),
            ]);
        });
        self.put([jump_near_if(Condition::Above, round)]);
        self.resume_here();
    }

    pub fn box_value(&mut self, a: Value, result: Value) {
        let instruction = match self.function[a].repr {
            Repr::Pointer(kind) => or(self.modify(a, result), self.statics.pool(kind.tag())),
            repr => {
                let (a, result) = (self.read(a), self.write(result));
                match repr {
                    Repr::Float => movq(result, a),
                    _ => lea(result, a + layout::Value::FALSE.0),
                }
            }
        };
        self.put([instruction]);
    }

    pub fn unbox(&mut self, a: Value, result: Value) {
        let instruction = if self.function[result].repr == Repr::Float {
            let a = self.read(a);
            movq(self.write(result), a)
        } else {
            and(self.modify(a, result), self.statics.pool(layout::Value::ADDRESS_MASK))
        };
        self.put([instruction]);
    }
}
