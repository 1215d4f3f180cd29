//! Built-ins: inline where that is short, and otherwise a call that says which memory it changes.

use std::mem::offset_of;

use bob_frontend::builtins::{Builtin, Does};
use bob_frontend::ir::Truth;
use bob_runtime::layout::{Array, Kind};

use super::convert::Otherwise;
use super::{Operand, Specialiser};
use crate::passes::analysis::infer::Type;
use crate::ssa::*;

impl Specialiser<'_> {
    pub fn builtin(&mut self, builtin: Builtin, operands: &[Operand], result: Type) -> Value {
        use Builtin::*;
        let call = Runtime::Builtin(builtin);
        let is_all = |kinds| operands[0].ty.is_only(kinds);
        match builtin {
            Sqrt | Floor | Ceil | Round | ToInt | Abs | Min | Max | Exp | Log | Sin | Cos | Tan
            | Asin | Acos | Atan | Pow | Atan2 => {
                let numbers: Vec<_> = operands
                    .iter()
                    .map(|&it| self.expect(it, Class::Number, call, operands))
                    .collect();
                self.numeric(builtin, &numbers, result)
            }
            Len => self.length(operands[0]),
            Push => self.push(operands),
            Pop => self.pop(operands, result),
            Has => self.has(operands),
            CharCode => self.char_code(operands, result),
            FromCharCode if operands[0].ty.is_int() => self.string_of_code(operands, result),
            ToBoolean => self.test(Truth::Loose, operands[0]),
            ToNumber if is_all(Kinds::NUMBER) => operands[0].value,
            ToString if is_all(Kinds::STRING) => operands[0].value,
            Assert if operands.get(1).is_none_or(|message| message.ty.is_only(Kinds::STRING)) => {
                let holds = self.test(Truth::Strict, operands[0]);
                self.guard(holds, call, operands);
                self.out.boxed(Constant::NONE)
            }
            _ => self.call_builtin(builtin, operands, result),
        }
    }

    fn call_builtin(&mut self, builtin: Builtin, operands: &[Operand], result: Type) -> Value {
        use Builtin::*;
        let written = match builtin {
            Insert | Remove | Reverse | SortAscending => {
                self.items(operands[0]) | self.extent(operands[0]) | self.table(operands[0])
            }
            MakeArray | Slice | Values => Regions::NONE,
            _ if builtin.signature().does == Does::Anything => Regions::ALL,
            _ => Regions::NONE,
        };
        self.call_runtime(Runtime::Builtin(builtin), written, operands, result)
    }

    fn numeric(&mut self, builtin: Builtin, numbers: &[Operand], result: Type) -> Value {
        let a = numbers[0];
        match builtin {
            Builtin::Floor => self.make_whole(FloatUnaryOp::Floor, a, result),
            Builtin::Ceil => self.make_whole(FloatUnaryOp::Ceil, a, result),
            Builtin::ToInt => self.make_whole(FloatUnaryOp::Truncate, a, result),
            Builtin::Round if a.ty.range.is_whole => a.value,
            Builtin::Abs => self.abs(a),
            Builtin::Min => self.extreme(FloatOp::Min, a, numbers[1]),
            Builtin::Max => self.extreme(FloatOp::Max, a, numbers[1]),
            Builtin::Pow if numbers[1].ty.range.constant() == Some(2.0) => {
                let a = self.float(a);
                self.out.float_op(FloatOp::Multiply, a, a)
            }
            Builtin::Sqrt => {
                let a = self.float(a);
                self.out.compute(Op::FloatUnary(FloatUnaryOp::Sqrt), &[a], Repr::Float)
            }
            _ => self.math(builtin.name(), numbers),
        }
    }

    fn length(&mut self, subject: Operand) -> Value {
        let result = (Repr::Int, Type::any(Kinds::NUMBER));
        let mut sequences = [Kind::Array, Kind::String].into_iter();
        let Some(kind) = sequences.find(|&kind| subject.ty.may_be(Kinds::of_object(kind))) else {
            return self.call_builtin(Builtin::Len, &[subject], result.1);
        };
        let measure = if kind == Kind::Array { Self::array_length } else { Self::string_length };
        let others = subject.only(Kinds::ALL - Kinds::of_object(kind));
        if !others.ty.may_be(Kinds::STRING | Kinds::DICT) {
            self.expect(subject, Class::Object(kind), Runtime::Builtin(Builtin::Len), &[subject]);
            return measure(self, subject);
        }
        let is_sequence = self.is(subject, Class::Object(kind));
        let odds =
            if others.ty.may_be(Kinds::STRING) { Otherwise::Often } else { Otherwise::Rarely };
        self.either(
            is_sequence,
            result,
            odds,
            |this| measure(this, subject),
            |this| this.length(others),
        )
    }

    fn push(&mut self, operands: &[Operand]) -> Value {
        let array = self.expect(
            operands[0],
            Class::Object(Kind::Array),
            Runtime::Builtin(Builtin::Push),
            operands,
        );
        let (pointer, length) = (self.pointer(array, Kind::Array), self.array_length(array));
        self.out.perform(Op::MakeRoom(self.extent(array)), &[pointer, length]);
        let slot = self.item(array, length);
        self.store(slot, operands[1], Kinds::EMPTY);
        let longer = self.out.int_op_with(IntOp::Add, length, 1);
        self.set_length(array, longer, None);
        self.out.boxed(Constant::NONE)
    }

    fn pop(&mut self, operands: &[Operand], result: Type) -> Value {
        let call = Runtime::Builtin(Builtin::Pop);
        let array = self.expect(operands[0], Class::Object(Kind::Array), call, operands);
        let (zero, length) = (self.out.int(0), self.array_length(array));
        let has_items = self.out.compare(Comparison::Less, zero, length);
        self.guard(has_items, call, operands);
        let last = self.out.int_op_with(IntOp::Add, length, -1);
        let slot = self.item(array, last);
        let item = self.load(slot, result);
        self.set_length(array, last, result.kinds.is_counted().then_some(item));
        item
    }

    /// `dropped` is an item that the array no longer holds.
    fn set_length(&mut self, array: Operand, length: Value, dropped: Option<Value>) {
        let regions = self.extent(array) | dropped.map_or(Regions::NONE, |_| self.items(array));
        let pointer = self.pointer(array, Kind::Array);
        let slot = self.field(pointer, Access::word(offset_of!(Array, length), regions));
        self.overwrite(slot, length, dropped);
    }

    fn has(&mut self, operands: &[Operand]) -> Value {
        let args =
            [(operands[0], Kind::Dict), (operands[1], Kind::String)].map(|(operand, kind)| {
                self.expect(operand, Class::Object(kind), Runtime::Builtin(Builtin::Has), operands);
                self.pointer(operand, kind)
            });
        self.out.compute(
            Op::CallRuntime(Runtime::DictHas, self.table(operands[0])),
            &args,
            Repr::Flag,
        )
    }

    fn char_code(&mut self, operands: &[Operand], result: Type) -> Value {
        let call = Runtime::Builtin(Builtin::CharCode);
        let string = self.expect(operands[0], Class::Object(Kind::String), call, operands);
        let key = match operands.get(1) {
            Some(key) if key.ty.may_be(Kinds::UNDEFINED) => {
                return self.call_builtin(Builtin::CharCode, operands, result);
            }
            Some(&key) => self.expect(key, Class::Number, call, operands),
            None => self.number(0.0),
        };
        let length = self.string_length(string);
        let (position, is_inside) = self.position(key, length);
        self.guard(is_inside, call, operands);
        self.byte_at(string, position)
    }

    fn string_of_code(&mut self, operands: &[Operand], result: Type) -> Value {
        let (code, limit) = (self.word(operands[0]), self.out.int(256));
        let range = operands[0].ty.range;
        let is_byte = match range.low >= 0.0 && range.high < 256.0 {
            true => self.out.flag(true),
            false => self.out.compare(Comparison::Below, code, limit),
        };
        self.either(
            is_byte,
            (Repr::Pointer(Kind::String), result),
            Otherwise::Rarely,
            |this| this.byte_string(code),
            |this| this.call_builtin(Builtin::FromCharCode, operands, result),
        )
    }
}
