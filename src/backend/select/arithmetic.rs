//! Arithmetic, and moves between representations.

use bob_runtime::layout;
use regalloc2::Operand;

use super::Selector;
use crate::backend::registers::{RAX, RCX, RDX};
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
            IntOp::Subtract => self.two_address("sub", a, b, result),
            IntOp::And if self.function.bits(b) == Some(u32::MAX.into()) => {
                let (a, result) = (self.read(a), self.write(result));
                asm!(self, "mov {}, {}", result.low(), a.low());
            }
            IntOp::And => self.two_address("and", a, b, result),
            IntOp::Or => self.two_address("or", a, b, result),
            IntOp::Xor => self.two_address("xor", a, b, result),
            IntOp::ShiftLeft => self.shift("shl", a, b, result),
            IntOp::ShiftRight => self.shift("shr", a, b, result),
            IntOp::ShiftRightSigned => self.shift("sar", a, b, result),
            IntOp::MultiplyHigh => {
                let b = self.read_anywhere(b);
                self.in_accumulator(a, result, true);
                asm!(self, "mul {b}");
            }
            IntOp::Quotient(division) => self.divide(division, a, b, result, false),
            IntOp::Remainder(division) => self.divide(division, a, b, result, true),
        }
    }

    fn two_address(&mut self, mnemonic: &str, a: Value, b: Value, result: Value) {
        let (result, b) = (self.modify(a, result), self.read_second(b));
        asm!(self, "{mnemonic} {result}, {b}");
    }

    fn add(&mut self, a: Value, b: Value, result: Value) {
        let b = match self.immediate(b) {
            Some(offset) => offset.to_string(),
            None if self.function[b].constant.is_some() => {
                return self.two_address("add", a, b, result);
            }
            None => self.read(b).to_string(),
        };
        let (a, result) = (self.read(a), self.write(result));
        asm!(self, "lea {result}, [{a}+{b}]");
    }

    fn multiply(&mut self, a: Value, b: Value, result: Value) {
        match (self.function.bits(b), self.immediate(b)) {
            (Some(factor @ (3 | 5 | 9)), _) => {
                let (a, result) = (self.read(a), self.write(result));
                asm!(self, "lea {result}, [{a}+{a}*{}]", factor - 1);
            }
            (_, Some(factor)) => {
                let (a, result) = (self.read_anywhere(a), self.write(result));
                asm!(self, "imul {result}, {a}, {factor}");
            }
            _ => self.two_address("imul", a, b, result),
        }
    }

    fn shift(&mut self, mnemonic: &str, a: Value, b: Value, result: Value) {
        if let Some(count) = self.function.bits(b) {
            let result = self.modify(a, result);
            return asm!(self, "{mnemonic} {result}, {}", count & 63);
        }
        let (count, a) = (self.in_register(b), self.read_anywhere(a));
        self.operand(Operand::reg_fixed_use(count, RCX));
        let result = self.write(result);
        asm!(self, "mov r11, {a}\n\t{mnemonic} r11, cl\n\tmov {result}, r11");
    }

    /// For an instruction that reads `rax` and writes both it and `rdx`.
    fn in_accumulator(&mut self, input: Value, result: Value, is_in_rdx: bool) {
        let input = self.in_register(input);
        self.operand(Operand::reg_fixed_use(input, RAX));
        self.pending.clobbers = self.pending.clobbers.with(RAX).with(RDX);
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
        let (wide, done) = (self.begin_stub(), self.new_label());
        asm!(
            self,
            "mov r11, {divisor}\n\tmov rdx, rax\n\tor rdx, r11\n\tshr rdx, 32\n\tjnz near {wide}\n\tdiv r11d"
        );
        self.place(done);
        match division {
            Division::Natural => stub!(self, "xor edx, edx\n\tdiv r11"),
            Division::Truncating => stub!(self, "cqo\n\tidiv r11"),
            Division::Euclidean => {
                // `idiv` traps on -2^63 by -1.
                let negate = self.new_label();
                stub!(
                    self,
                    "cmp r11, -1\n\tje {negate}\n\tcqo\n\tidiv r11\n\ttest rdx, rdx\n\tjns near {done}"
                );
                // With s the divisor's sign, the remainder gains s * divisor and the quotient loses s.
                stub!(self, "add rdx, r11\n\tdec rax\n\ttest r11, r11\n\tjns near {done}");
                stub!(self, "sub rdx, r11\n\tsub rdx, r11\n\tadd rax, 2\n\tjmp near {done}");
                stub!(self, "{negate}:\n\tneg rax\n\txor edx, edx");
            }
        }
        stub!(self, "jmp near {done}");
    }

    pub fn float(&mut self, op: FloatOp, a: Value, b: Value, result: Value) {
        let commutes = !matches!(op, FloatOp::Subtract | FloatOp::Divide);
        let (a, b) = if commutes && self.function[a].constant.is_some() { (b, a) } else { (a, b) };
        let mnemonic = match op {
            FloatOp::Add => "addsd",
            FloatOp::Subtract => "subsd",
            FloatOp::Multiply => "mulsd",
            FloatOp::Divide => "divsd",
            FloatOp::Min => "minsd",
            FloatOp::Max => "maxsd",
        };
        self.two_address(mnemonic, a, b, result);
    }

    pub fn float_unary(&mut self, op: FloatUnaryOp, a: Value, result: Value) {
        const SIGN: u64 = 1 << 63;
        // In place, since these instructions would otherwise wait for their target's old value.
        let it = self.modify(a, result);
        let mut masked = |mnemonic, bits| {
            let mask = self.pooled_bits(bits);
            format!("movsd xmm15, {mask}\n\t{mnemonic} {it}, xmm15")
        };
        let text = match op {
            FloatUnaryOp::Negate => masked("xorps", SIGN),
            FloatUnaryOp::Abs => masked("andps", !SIGN),
            FloatUnaryOp::Sqrt => format!("sqrtsd {it}, {it}"),
            FloatUnaryOp::Floor => format!("roundsd {it}, {it}, 9"),
            FloatUnaryOp::Ceil => format!("roundsd {it}, {it}, 10"),
            FloatUnaryOp::Truncate => format!("roundsd {it}, {it}, 11"),
        };
        asm!(self, "{text}");
    }

    pub fn float_to_int(&mut self, a: Value, result: Value) {
        let (a, result) = (self.read_anywhere(a), self.write(result));
        asm!(self, "cvttsd2si {result}, {a}");
    }

    pub fn int_to_float(&mut self, a: Value, result: Value) {
        let (a, result) = (self.read_anywhere(a), self.write(result));
        asm!(self, "xorps {result}, {result}\n\tcvtsi2sd {result}, {a}");
    }

    pub fn round_int(&mut self, a: Value, may_be_negative: bool, result: Value) {
        let (it, limit) = (self.modify(a, result), self.pooled_bits(EXACT_LIMIT));
        if may_be_negative {
            let width = self.pooled_bits(2 * EXACT_LIMIT);
            asm!(self, "mov r11, {limit}\n\tadd r11, {it}\n\tcmp r11, {width}");
        } else {
            asm!(self, "cmp {it}, {limit}");
        }
        let round = self.begin_stub();
        stub!(self, "xorps xmm15, xmm15\n\tcvtsi2sd xmm15, {it}\n\tcvttsd2si {it}, xmm15");
        asm!(self, "ja near {round}");
        self.resume_here();
    }

    pub fn box_value(&mut self, a: Value, result: Value) {
        match self.function[a].repr {
            Repr::Pointer(kind) => {
                let (result, tag) = (self.modify(a, result), self.pooled_bits(kind.tag()));
                asm!(self, "or {result}, {tag}");
            }
            repr => {
                let (a, result) = (self.read(a), self.write(result));
                match repr {
                    Repr::Float => asm!(self, "movq {result}, {a}"),
                    _ => asm!(self, "lea {result}, [{a}+{}]", layout::Value::FALSE.0 as i64),
                }
            }
        }
    }

    pub fn unbox(&mut self, a: Value, result: Value) {
        if self.function[result].repr == Repr::Float {
            let (a, result) = (self.read(a), self.write(result));
            asm!(self, "movq {result}, {a}");
        } else {
            let (result, mask) =
                (self.modify(a, result), self.pooled_bits(layout::Value::ADDRESS_MASK));
            asm!(self, "and {result}, {mask}");
        }
    }
}
