//! Loads, stores, allocation and reference counts.

use std::mem::offset_of;

use bob_runtime::layout::{self, Array, Closure, FreeBlock, Header, Kind, SMALL_WORDS};

use super::Selector;
use crate::backend::machine::Step;
use crate::backend::x86::build::*;
use crate::backend::x86::*;
use crate::ssa::*;

/// Room that an empty array literal has for what will be pushed.
const FIRST_CAPACITY: usize = 4;

/// Keeps a displacement within 32 bits even when an address is added to it.
const LARGEST_OFFSET: i64 = 1 << 20;

const FREE_LISTS: Label = Label::Named("bob_free_lists");

impl Selector<'_, '_> {
    fn memory(&mut self, access: Access, base: Value, index: Value) -> Place {
        let start = match self.immediate(base).filter(|word| word.label.is_some()) {
            Some(label) => Address::from(label),
            None => Address::from(self.read(base)),
        };
        let small =
            self.function.bits(index).filter(|it| it.unsigned_abs() < LARGEST_OFFSET as u64);
        let element = match small {
            Some(index) => start + index * i64::from(access.scale),
            None => start.indexed(self.read(index), access.scale),
        };
        Place::Memory(Size::of_bytes(access.width.into()), element + access.offset)
    }

    pub fn load(&mut self, access: Access, args: &[Value], result: Value) {
        let memory = self.memory(access, args[1], args[2]);
        self.load_from(memory, result);
    }

    pub fn load_from(&mut self, memory: Place, result: Value) {
        let target = self.write(result);
        self.put([match memory {
            _ if self.function[result].repr == Repr::Float => movsd(target, memory),
            Place::Memory(Size::Byte | Size::Word, _) => movzx(target.low(), memory),
            Place::Memory(Size::Dword, _) => mov(target.low(), memory),
            _ => mov(target, memory),
        }]);
    }

    pub fn store(&mut self, access: Access, args: &[Value]) {
        let memory = self.memory(access, args[1], args[2]);
        let source: Source = match (access.width, self.function.bits(args[3])) {
            (8, _) => return self.store_word(memory, args[3]),
            (1, Some(bits)) => (bits as u8).into(),
            (1, None) => self.read(args[3]).byte().into(),
            (width, _) => unreachable!("nothing stores {width} bytes"),
        };
        self.put([mov(memory, source)]);
    }

    pub fn store_word(&mut self, memory: Place, value: Value) {
        if let Some(word) = self.word(value) {
            return self.store_constant(memory, word);
        }
        let (is_float, value) = (self.function[value].repr == Repr::Float, self.read(value));
        self.put([if is_float { movsd(memory, value) } else { mov(memory, value) }]);
    }

    fn store_constant(&mut self, memory: Place, word: impl Into<Word>) {
        let word = word.into();
        match word.is_short() {
            true => self.put([mov(memory, word)]),
            false => self.put([mov(R11, word), mov(memory, R11)]),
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
        self.store_constant(qword(new), Header::new(kind, size, shape as u16).bits());
        match object {
            Object::Array => {
                self.store_constant(qword(new + offset_of!(Array, length)), fields.len());
                self.store_constant(qword(new + offset_of!(Array, capacity)), room);
                self.put([lea(R11, new + start), mov(qword(new + offset_of!(Array, items)), R11)]);
            }
            Object::Dict(Shapes::TABLE) => self.store_constant(qword(new + start), 0),
            Object::Closure(function) => {
                let code = self.statics.symbol(Symbol::Code(function));
                self.store_constant(qword(new + offset_of!(Closure, code)), code);
            }
            Object::Dict(_) | Object::Cell => {}
        }
        // One instruction for each field, or a large object would need more registers than exist.
        for (index, &value) in fields.iter().enumerate() {
            self.finish();
            let new = self.read(result);
            self.store_word(qword(new + start + 8 * index), value);
        }
    }

    /// Puts the address of a new block in `new`, and gives the size for its header.
    fn take_block(&mut self, new: Register, words: usize) -> u8 {
        let from_runtime = |this: &mut Self| {
            this.put([mov(R11.low(), words)]);
            this.call_helper(Helper::Allocate);
            this.put([mov(new, R11)]);
        };
        if !SMALL_WORDS.contains(&words) {
            from_runtime(self);
            return Header::LARGE;
        }
        let (list, refill) = (qword(FREE_LISTS + 8 * words), self.stub(from_runtime));
        self.put([
            mov(new, list),
            test(new),
            jump_near_if(Condition::ZERO, refill),
            mov(R11, qword(new + offset_of!(FreeBlock, next))),
            mov(list, R11),
        ]);
        self.resume_here();
        words as u8
    }

    pub fn make_room(&mut self, array: Value, length: Value) {
        let (array, length) = (self.read(array), self.read(length));
        let grow = self.stub(|this| {
            this.put([mov(R11, array)]);
            this.call_helper(Helper::GrowArray);
        });
        let capacity = qword(array + offset_of!(Array, capacity));
        self.put([cmp(length, capacity), jump_near_if(Condition::AboveEqual, grow)]);
        self.resume_here();
    }

    pub fn retain(&mut self, value: Value) {
        let done = self.new_label();
        let object = self.object_or_skip(value, done);
        self.put([inc(count_of(object))]);
        self.place(done);
    }

    pub fn release(&mut self, value: Value) {
        let done = self.new_label();
        let object = self.object_or_skip(value, done);
        let free = self.stub(|this| {
            this.put((object != R11).then(|| mov(R11, object)));
            this.call_helper(Helper::Free);
            this.put([jump_near(done)]);
        });
        self.put([dec(count_of(object)), jump_near_if(Condition::ZERO, free)]);
        self.place(done);
    }

    /// Gives the register that holds the value's address, having gone to `skip` if it has none.
    fn object_or_skip(&mut self, value: Value, skip: Label) -> Register {
        let ValueInfo { repr, kinds, .. } = self.function[value];
        if repr != Repr::Boxed {
            return self.read(value);
        }
        let value = self.read_anywhere(value);
        self.put([mov(R11, value)]);
        if kinds.may_be(Kinds::NUMBER) {
            let limit = self.statics.pool(layout::Value::NUMBER_LIMIT);
            self.put([cmp(R11, limit), jump_if(Condition::Below, skip)]);
        }
        if !kinds.is_only(Kinds::NUMBER | Kinds::OBJECT) {
            self.put([cmp(R11, layout::Value::FALSE.0), jump_if(Condition::AboveEqual, skip)]);
        }
        let mask = self.statics.pool(layout::Value::ADDRESS_MASK);
        self.put([and(R11, mask)]);
        R11
    }

    fn call_helper(&mut self, helper: Helper) {
        self.step(Step::CallHelper(helper));
        // Freeing cannot fail, so no call stack starts there.
        if helper != Helper::Free {
            self.step(Step::ReturnAddress { is_tail: false });
        }
    }
}

fn count_of(object: Register) -> Place {
    dword(object + offset_of!(Header, count))
}
