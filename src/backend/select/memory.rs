//! Loads, stores, allocation and reference counts.

use std::mem::offset_of;

use bob_runtime::layout::{self, Array, Closure, FreeBlock, Header, Kind, SMALL_WORDS};

use super::{Label, Selector};
use crate::backend::machine::{Helper, Hole};
use crate::backend::statics::Word;
use crate::ssa::*;

/// Room that an empty array literal has for what will be pushed.
const FIRST_CAPACITY: usize = 4;

/// Keeps a displacement within 32 bits even when an address is added to it.
const LARGEST_OFFSET: i64 = 1 << 20;

impl Selector<'_, '_> {
    fn address(&mut self, access: Access, base: Value, index: Value) -> String {
        let mut address = match self.immediate(base) {
            Some(label @ Word::Address(_)) => label.to_string(),
            _ => self.read(base).to_string(),
        };
        let mut offset = i64::from(access.offset);
        match self.function.bits(index).filter(|it| it.unsigned_abs() < LARGEST_OFFSET as u64) {
            Some(index) => offset += index * i64::from(access.scale),
            None => address += &format!("+{}*{}", self.read(index), access.scale),
        }
        if offset == 0 { format!("[{address}]") } else { format!("[{address}{offset:+}]") }
    }

    pub fn load(&mut self, access: Access, args: &[Value], result: Value) {
        let address = self.address(access, args[1], args[2]);
        let target = self.write(result);
        match (access.width, self.function[result].repr) {
            (_, Repr::Float) => asm!(self, "movsd {target}, {address}"),
            (8, _) => asm!(self, "mov {target}, {address}"),
            (4, _) => asm!(self, "mov {}, {address}", target.low()),
            (2, _) => asm!(self, "movzx {}, word {address}", target.low()),
            _ => asm!(self, "movzx {}, byte {address}", target.low()),
        }
    }

    pub fn store(&mut self, access: Access, args: &[Value]) {
        let address = self.address(access, args[1], args[2]);
        if access.width == 8 {
            return self.store_word(&address, args[3]);
        }
        match self.function.bits(args[3]) {
            Some(bits) => asm!(self, "mov byte {address}, {}", bits as u8),
            None => {
                let value = self.read(args[3]).byte();
                asm!(self, "mov {address}, {value}");
            }
        }
    }

    pub fn store_word(&mut self, address: &str, value: Value) {
        if let Some(word) = self.word(value) {
            return self.store_constant(address, word);
        }
        let mnemonic = if self.function[value].repr == Repr::Float { "movsd" } else { "mov" };
        let value = self.read(value);
        asm!(self, "{mnemonic} {address}, {value}");
    }

    fn store_constant(&mut self, address: &str, word: Word) {
        match word.is_short() {
            true => asm!(self, "mov qword {address}, {word}"),
            false => asm!(self, "mov r11, {word}\n\tmov {address}, r11"),
        }
    }

    pub fn allocate(&mut self, object: Object, fields: &[Value], result: Value) {
        let (kind, shape, start, room) = match object {
            Object::Array if fields.is_empty() => {
                (Kind::Array, 0, size_of::<Array>(), FIRST_CAPACITY)
            }
            Object::Array => (Kind::Array, 0, size_of::<Array>(), fields.len()),
            Object::Dict(shape) => {
                (Kind::Dict, shape.0, offset_of!(layout::Dict, slots), fields.len().max(1))
            }
            Object::Closure(_) => (Kind::Function, 0, offset_of!(Closure, captures), fields.len()),
            Object::Cell => (Kind::Cell, 0, offset_of!(layout::Cell, value), 1),
        };
        let words = start / 8 + room;
        let new = self.write(result);
        let size = self.take_block(new, words);
        let field = |offset: usize| format!("[{new}+{offset}]");
        let number = |number: usize| Word::Number(number as i64);
        self.store_constant(
            &field(0),
            Word::Number(Header::new(kind, size, shape as u16).bits() as i64),
        );
        match object {
            Object::Array => {
                self.store_constant(&field(offset_of!(Array, length)), number(fields.len()));
                self.store_constant(&field(offset_of!(Array, capacity)), number(room));
                asm!(
                    self,
                    "lea r11, {}\n\tmov {}, r11",
                    field(start),
                    field(offset_of!(Array, items))
                );
            }
            Object::Dict(Shapes::TABLE) => self.store_constant(&field(start), number(0)),
            Object::Closure(function) => {
                let code = self.statics.word(Constant::Address(Symbol::Code(function)), Repr::Int);
                self.store_constant(&field(offset_of!(Closure, code)), code);
            }
            Object::Dict(_) | Object::Cell => {}
        }
        // One instruction for each field, or a large object would need more registers than exist.
        for (index, &value) in fields.iter().enumerate() {
            self.finish();
            let new = self.read(result);
            self.store_word(&format!("[{new}+{}]", start + 8 * index), value);
        }
    }

    /// Puts the address of a new block in `new`, and gives the size for its header.
    fn take_block(&mut self, new: Hole, words: usize) -> u8 {
        let from_runtime = |this: &mut Self| {
            asm!(this, "mov r11d, {words}");
            this.call_helper(Helper::Allocate);
            asm!(this, "mov {new}, r11");
        };
        if !SMALL_WORDS.contains(&words) {
            from_runtime(self);
            return Header::LARGE;
        }
        let (list, refill) = (format!("[bob_free_lists+{}]", 8 * words), self.begin_stub());
        self.in_stub(from_runtime);
        asm!(self, "mov {new}, {list}\n\ttest {new}, {new}\n\tjz near {refill}");
        asm!(self, "mov r11, [{new}+{}]\n\tmov {list}, r11", offset_of!(FreeBlock, next));
        self.resume_here();
        words as u8
    }

    pub fn make_room(&mut self, array: Value, length: Value) {
        let (array, length, grow) = (self.read(array), self.read(length), self.begin_stub());
        stub!(self, "mov r11, {array}");
        self.in_stub(|this| this.call_helper(Helper::GrowArray));
        asm!(self, "cmp {length}, [{array}+{}]\n\tjae near {grow}", offset_of!(Array, capacity));
        self.resume_here();
    }

    pub fn retain(&mut self, value: Value) {
        let done = self.new_label();
        let object = self.object_or_skip(value, done);
        asm!(self, "inc dword [{object}+{}]", offset_of!(Header, count));
        self.place(done);
    }

    pub fn release(&mut self, value: Value) {
        let (done, free) = (self.new_label(), self.begin_stub());
        let object = self.object_or_skip(value, done);
        asm!(self, "dec dword [{object}+{}]\n\tjz near {free}", offset_of!(Header, count));
        self.place(done);
        if object != "r11" {
            stub!(self, "mov r11, {object}");
        }
        self.in_stub(|this| this.call_helper(Helper::Free));
        stub!(self, "jmp near {done}");
    }

    /// Gives the register that holds the value's address, having gone to `skip` if it has none.
    fn object_or_skip(&mut self, value: Value, skip: Label) -> String {
        let ValueInfo { repr, kinds, .. } = self.function[value];
        if repr != Repr::Boxed {
            return self.read(value).to_string();
        }
        let value = self.read_anywhere(value);
        asm!(self, "mov r11, {value}");
        if kinds.may_be(Kinds::NUMBER) {
            let limit = self.pooled_bits(layout::Value::NUMBER_LIMIT);
            asm!(self, "cmp r11, {limit}\n\tjb {skip}");
        }
        if !kinds.is_only(Kinds::NUMBER | Kinds::OBJECT) {
            asm!(self, "cmp r11, {}\n\tjae {skip}", layout::Value::FALSE.0 as i64);
        }
        let mask = self.pooled_bits(layout::Value::ADDRESS_MASK);
        asm!(self, "and r11, {mask}");
        "r11".into()
    }

    fn call_helper(&mut self, helper: Helper) {
        self.code.makes_calls = true;
        asm!(self, "call {}", Hole::Thunk(helper));
        if helper != Helper::Free {
            self.lines(Hole::Return);
        }
    }
}
