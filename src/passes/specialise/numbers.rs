//! Operators. Whole numbers stay in integer registers as long as their ranges fit a word.

use bob_frontend::ir::{BinaryOp, Truth, UnaryOp};
use bob_runtime::layout::Kind;

use super::convert::Otherwise;
use super::{Operand, Specialiser};
use crate::passes::analysis::infer::{EXACT_LIMIT, Range, Type, operators};
use crate::ssa::*;

/// An operator that orders its operands, as the machine has it.
fn ordering(op: BinaryOp, a: Operand, b: Operand) -> (Comparison, [Operand; 2]) {
    match op {
        BinaryOp::Less | BinaryOp::Before => (Comparison::Less, [a, b]),
        BinaryOp::LessEqual | BinaryOp::BeforeOrEqual => (Comparison::LessEqual, [a, b]),
        BinaryOp::Greater | BinaryOp::After => (Comparison::Less, [b, a]),
        _ => (Comparison::LessEqual, [b, a]),
    }
}

impl Specialiser<'_> {
    pub fn unary(&mut self, op: UnaryOp, a: Operand, result: Type) -> Value {
        if let UnaryOp::LooseNot | UnaryOp::StrictNot = op {
            let flag =
                self.test(if op == UnaryOp::LooseNot { Truth::Loose } else { Truth::Strict }, a);
            return self.out.not(flag);
        }
        let a = self.expect(a, Class::Number, Runtime::Unary(op), &[a]);
        let (op, constant) = match op {
            UnaryOp::Negate if !self.prefer_ints(&[a]) => {
                let a = self.float(a);
                return self.out.compute(Op::FloatUnary(FloatUnaryOp::Negate), &[a], Repr::Float);
            }
            UnaryOp::Negate => (BinaryOp::Multiply, -1.0),
            UnaryOp::BitNot => (BinaryOp::BitXor, -1.0),
            UnaryOp::Increment => (BinaryOp::Add, 1.0),
            _ => (BinaryOp::Add, -1.0),
        };
        let b = self.number(constant);
        self.arithmetic(op, a, b, result.range)
    }

    pub fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, result: Type) -> Value {
        let call = match op {
            BinaryOp::LooseEqual | BinaryOp::StrictEqual => return self.equal(op, a, b),
            BinaryOp::Add | BinaryOp::AddOrJoin => Runtime::Add(op),
            _ => Runtime::Binary(op),
        };
        let [x, y] = [a, b].map(|it| it.only(Kinds::NUMBER));
        if operators::needs_numbers(op, a.ty, b.ty) {
            for operand in [a, b] {
                self.expect(operand, Class::Number, Runtime::Binary(op), &[a, b]);
            }
            return self.arithmetic(op, x, y, result.range);
        }
        // The strings of one byte lie in order.
        if op.orders_strings() && [a, b].iter().all(|it| it.ty.is_only(Kinds::BYTE_STRING)) {
            let (comparison, [a, b]) = ordering(op, a, b);
            let [a, b] = match self.known_byte(a).zip(self.known_byte(b)) {
                Some(bytes) => bytes.into(),
                None => [a, b].map(|it| self.pointer(it, Kind::String)),
            };
            return self.out.compare(comparison, a, b);
        }
        let are_numbers = self.are_numbers(a, b);
        self.either(
            are_numbers,
            (if op.orders_strings() { Repr::Flag } else { Repr::Boxed }, result),
            Otherwise::Rarely,
            |this| this.arithmetic(op, x, y, result.range),
            |this| this.call_runtime(call, Regions::NONE, &[a, b], result),
        )
    }

    pub fn are_numbers(&mut self, a: Operand, b: Operand) -> Value {
        if !a.ty.may_be(Kinds::NUMBER) || !b.ty.may_be(Kinds::NUMBER) {
            return self.out.flag(false);
        }
        let first = self.is(a, Class::Number);
        self.and(first, |this| this.is(b, Class::Number))
    }

    pub fn number(&mut self, number: f64) -> Operand {
        Operand { value: self.out.float(number), ty: Type::number(Range::exactly(number)) }
    }

    /// Whether all can be integers, and that saves a conversion.
    pub fn prefer_ints(&self, operands: &[Operand]) -> bool {
        operands.iter().all(|it| it.ty.is_int())
            && operands.iter().any(|it| self.out[it.value].repr == Repr::Int)
    }

    pub fn compare_numbers(&mut self, comparison: Comparison, a: Operand, b: Operand) -> Value {
        let repr = if self.prefer_ints(&[a, b]) { Repr::Int } else { Repr::Float };
        let [a, b] = [a, b].map(|it| self.convert(it.value, repr));
        self.out.compare(comparison, a, b)
    }

    fn arithmetic(&mut self, op: BinaryOp, a: Operand, b: Operand, result: Range) -> Value {
        use BinaryOp::*;
        if matches!(op, Divide | Remainder) && b.ty.range.contains(0.0) {
            let zero = self.number(0.0);
            let is_zero = self.compare_numbers(Comparison::Equal, b, zero);
            let is_valid = self.out.not(is_zero);
            self.guard(is_valid, Runtime::Binary(op), &[a, b]);
        }
        match op {
            Add | AddOrJoin => self.ring(IntOp::Add, FloatOp::Add, [a, b], result),
            Subtract => self.ring(IntOp::Subtract, FloatOp::Subtract, [a, b], result),
            Multiply | MultiplyOrRepeat => {
                self.ring(IntOp::Multiply, FloatOp::Multiply, [a, b], result)
            }
            Divide | IeeeDivide => {
                let (x, y) = (self.float(a), self.float(b));
                let quotient = self.out.float_op(FloatOp::Divide, x, y);
                self.quotients.insert(quotient, [a, b]);
                quotient
            }
            Remainder | IeeeRemainder => self.remainder(a, b, result),
            BitAnd => self.bitwise(IntOp::And, a, b, result),
            BitOr => self.bitwise(IntOp::Or, a, b, result),
            BitXor => self.bitwise(IntOp::Xor, a, b, result),
            ShiftLeft => self.bitwise(IntOp::ShiftLeft, a, b, result),
            ShiftRight => self.bitwise(IntOp::ShiftRightSigned, a, b, result),
            Less | LessEqual | Greater | GreaterEqual | Before | BeforeOrEqual | After
            | AfterOrEqual => {
                let (comparison, [a, b]) = ordering(op, a, b);
                self.compare_numbers(comparison, a, b)
            }
            LooseEqual | StrictEqual => self.compare_numbers(Comparison::Equal, a, b),
        }
    }

    /// Addition, subtraction or multiplication.
    fn ring(&mut self, int: IntOp, float: FloatOp, operands: [Operand; 2], result: Range) -> Value {
        if result.fits_word() && self.prefer_ints(&operands) {
            let [a, b] = operands.map(|it| self.word(it));
            let exact = self.out.int_op(int, a, b);
            return self.rounded(exact, result);
        }
        let [a, b] = operands.map(|it| self.float(it));
        self.out.float_op(float, a, b)
    }

    fn bitwise(&mut self, op: IntOp, a: Operand, b: Operand, result: Range) -> Value {
        let (a, b) = (self.word(a), self.word(b));
        let exact = self.out.int_op(op, a, b);
        self.rounded(exact, result)
    }

    /// The double nearest to an integer, which is then in `range`.
    fn rounded(&mut self, exact: Value, range: Range) -> Value {
        if !range.fits_word() {
            self.out.compute(Op::RoundToFloat, &[exact], Repr::Float)
        } else if range.magnitude() >= EXACT_LIMIT {
            self.out.compute(Op::RoundInt { may_be_negative: range.low < 0.0 }, &[exact], Repr::Int)
        } else {
            exact
        }
    }

    /// Operands that are not known to be whole usually are, and `fmod` is slow.
    fn remainder(&mut self, a: Operand, b: Operand, result: Range) -> Value {
        let is_whole = self.is_word(a);
        let is_whole = self.and(is_whole, |this| this.is_word(b));
        let is_fast = self.and(is_whole, |this| match b.ty.range.low > 0.0 {
            true => this.out.flag(true),
            false => {
                let (zero, divisor) = (this.out.int(0), this.word(b));
                this.out.compare(Comparison::Less, zero, divisor)
            }
        });
        let ty = Type::number(result);
        let division = if a.ty.range.low >= 0.0 { Division::Natural } else { Division::Truncating };
        self.either(
            is_fast,
            (if ty.is_int() { Repr::Int } else { Repr::Float }, Type::any(Kinds::NUMBER)),
            Otherwise::Rarely,
            |this| {
                let (a, b) = (this.word(a), this.word(b));
                this.out.int_op(IntOp::Remainder(division), a, b)
            },
            |this| this.math("fmod", &[a, b]),
        )
    }

    /// Whether a number comes back from [`Self::word`] unchanged.
    fn is_word(&mut self, number: Operand) -> Value {
        if number.ty.is_int() {
            return self.out.flag(true);
        }
        let (float, word) = (self.float(number), self.word(number));
        if number.ty.range.is_whole && !number.ty.range.may_be_nan {
            let indefinite = self.out.int(i64::MIN);
            let is_too_large = self.out.compare(Comparison::Equal, word, indefinite);
            return self.out.not(is_too_large);
        }
        let back = self.out.compute(Op::RoundToFloat, &[word], Repr::Float);
        self.out.compare(Comparison::Equal, float, back)
    }

    pub fn math(&mut self, name: &'static str, operands: &[Operand]) -> Value {
        let args: Args = operands.iter().map(|&it| self.float(it)).collect();
        self.out.compute(Op::CallRuntime(Runtime::Math(name), Regions::NONE), &args, Repr::Float)
    }

    /// `floor`, `ceil` or `toInt`.
    pub fn make_whole(&mut self, op: FloatUnaryOp, a: Operand, result: Type) -> Value {
        if a.ty.range.is_whole {
            return a.value;
        }
        let op = if op == FloatUnaryOp::Floor && a.ty.range.low >= 0.0 {
            FloatUnaryOp::Truncate
        } else {
            op
        };
        if let Some(quotient) = self.whole_quotient(op, a.value) {
            return quotient;
        }
        let mut whole = self.float(a);
        if op != FloatUnaryOp::Truncate || !result.is_int() {
            whole = self.out.compute(Op::FloatUnary(op), &[whole], Repr::Float);
        }
        if result.is_int() { self.convert(whole, Repr::Int) } else { whole }
    }

    /// Integer division, where rounding the double cannot carry it to the next whole number.
    fn whole_quotient(&mut self, op: FloatUnaryOp, quotient: Value) -> Option<Value> {
        let &[a, b] = self.quotients.get(&quotient)?;
        let divisor =
            b.ty.range.constant().filter(|&it| it > 0.0 && a.ty.is_int() && b.ty.is_int())? as i64;
        let is_safe = divisor.count_ones() == 1 || a.ty.range.magnitude() <= EXACT_LIMIT / 2.0;
        let division = match op {
            _ if !is_safe || op == FloatUnaryOp::Ceil => return None,
            _ if a.ty.range.low >= 0.0 => Division::Natural,
            FloatUnaryOp::Floor => Division::Euclidean,
            _ => Division::Truncating,
        };
        let dividend = self.word(a);
        Some(self.out.int_op_with(IntOp::Quotient(division), dividend, divisor))
    }

    pub fn abs(&mut self, a: Operand) -> Value {
        if self.prefer_ints(&[a]) {
            let negated =
                Operand { value: self.out.int_op_with(IntOp::Multiply, a.value, -1), ..a };
            return self.extreme(FloatOp::Max, a, negated);
        }
        let a = self.float(a);
        self.out.compute(Op::FloatUnary(FloatUnaryOp::Abs), &[a], Repr::Float)
    }

    /// `min` or `max`.
    pub fn extreme(&mut self, op: FloatOp, a: Operand, b: Operand) -> Value {
        if self.prefer_ints(&[a, b]) {
            let (a, b) = (self.word(a), self.word(b));
            let is_less = self.out.compare(Comparison::Less, a, b);
            let args = if op == FloatOp::Min { [is_less, a, b] } else { [is_less, b, a] };
            return self.out.compute(Op::Select, &args, Repr::Int);
        }
        let (x, y) = (self.float(a), self.float(b));
        let is_ordered =
            |this: &mut Self, operand: Operand, float| match operand.ty.range.may_be_nan {
                true => this.out.compare(Comparison::LessEqual, float, float),
                false => this.out.flag(true),
            };
        let first = is_ordered(self, a, x);
        let both = self.and(first, |this| is_ordered(this, b, y));
        self.either(
            both,
            (Repr::Float, Type::any(Kinds::NUMBER)),
            Otherwise::Rarely,
            |this| this.out.float_op(op, x, y),
            |this| this.out.float(f64::NAN),
        )
    }
}
