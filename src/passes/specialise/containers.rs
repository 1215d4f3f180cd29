//! Making objects, and reading and writing arrays, strings and dictionaries.

use std::mem::offset_of;

use bob_runtime::layout::{Array, BYTE_STRING_STRIDE, Dict, Header, Kind, Str};
use smallvec::SmallVec;

use super::convert::{Otherwise, loaded_repr};
use super::{Operand, Specialiser};
use crate::passes::analysis::infer::{Made, Type};
use crate::ssa::*;

const STRIDE_SHIFT: i64 = BYTE_STRING_STRIDE.ilog2() as i64;

/// A place in memory: the operation's part of a load or store, and its first arguments.
#[derive(Clone, Copy)]
pub struct Slot {
    pub access: Access,
    pub args: [Value; 3],
    /// Of the test that makes the address valid, if it takes one.
    pub proof: Option<Value>,
}

/// What inference knows of the dictionaries that reach one access.
struct Layouts {
    /// Those that they are made with.
    shapes: SmallVec<[ShapeId; 4]>,
    /// No others come, and none ever gains or loses a key.
    is_sealed: bool,
    is_open: bool,
    table: Regions,
}

impl Specialiser<'_> {
    pub fn allocate(&mut self, object: Object, fields: &[Operand]) -> Value {
        let (kind, kinds) = match object {
            Object::Array => (Kind::Array, Kinds::ARRAY),
            Object::Dict(_) => (Kind::Dict, Kinds::DICT),
            Object::Closure(_) => (Kind::Function, Kinds::CLOSURE),
            Object::Cell => (Kind::Cell, Kinds::CELL),
        };
        let fields: Args = fields.iter().map(|&field| self.stored(field)).collect();
        self.out.compute_typed(Op::Allocate(object), &fields, Repr::Pointer(kind), kinds)
    }

    pub fn field(&mut self, object: Value, access: Access) -> Slot {
        Slot { access, args: [object, object, self.out.int(0)], proof: None }
    }

    /// For an index that is known, here, to be in range.
    fn element(&mut self, access: Access, args: [Value; 3]) -> Slot {
        Slot { access, args, proof: Some(self.out.reached()) }
    }

    pub fn load_int(&mut self, object: Value, access: Access) -> Value {
        let slot = self.field(object, access);
        self.load_as(slot, Repr::Int, Kinds::NUMBER)
    }

    pub fn load(&mut self, slot: Slot, ty: Type) -> Value {
        let repr = if ty.kinds == Kinds::NUMBER { Repr::Float } else { Repr::Boxed };
        self.load_as(slot, repr, ty.kinds)
    }

    pub fn load_as(&mut self, slot: Slot, repr: Repr, kinds: Kinds) -> Value {
        let args: Args = slot.args.into_iter().chain(slot.proof).collect();
        self.out.compute_typed(Op::Load(slot.access), &args, repr, kinds)
    }

    /// Stores over a boxed value of the kinds `held`.
    pub fn store(&mut self, slot: Slot, value: Operand, held: Kinds) {
        let value = self.stored(value);
        let old = held.is_counted().then(|| self.load_as(slot, Repr::Boxed, held));
        self.overwrite(slot, value, old);
    }

    /// `old` is the reference that this drops, if it drops one.
    pub fn overwrite(&mut self, slot: Slot, value: Value, old: Option<Value>) {
        let args: Args = slot.args.into_iter().chain([value]).chain(old).collect();
        self.out.perform(Op::Store(slot.access), &args);
    }

    /// Reads with two operands, and writes with three.
    pub fn index(&mut self, operands: &[Operand], result: Type) -> Value {
        let (container, key) = (operands[0].ty, operands[1].ty);
        let is_viable = |&kind: &Kind| {
            container.may_be(Kinds::of_object(kind))
                && key.may_be(key_class(kind).kinds())
                && (kind != Kind::String || operands.len() == 2)
        };
        let kinds: SmallVec<[_; 3]> =
            [Kind::Array, Kind::Dict, Kind::String].into_iter().filter(is_viable).collect();
        self.index_one_of(if kinds.is_empty() { &[Kind::Array] } else { &kinds }, operands, result)
    }

    fn index_one_of(&mut self, kinds: &[Kind], operands: &[Operand], result: Type) -> Value {
        let is_first = self.is(operands[0], Class::Object(kinds[0]));
        if let [kind] = *kinds {
            self.guard(is_first, replay(operands), operands);
            return self.index_as(kind, operands, result);
        }
        self.either(
            is_first,
            (loaded_repr(result), result),
            Otherwise::Often,
            |this| this.index_as(kinds[0], operands, result),
            |this| this.index_one_of(&kinds[1..], operands, result),
        )
    }

    fn index_as(&mut self, kind: Kind, operands: &[Operand], result: Type) -> Value {
        let container = operands[0].only(Kinds::of_object(kind));
        let key = self.expect(operands[1], key_class(kind), replay(operands), operands);
        if kind == Kind::Dict {
            return self.index_dict(container, key, operands.get(2).copied(), result);
        }
        let length = if kind == Kind::Array {
            self.array_length(container)
        } else {
            self.string_length(container)
        };
        let (position, is_inside) = self.position(key, length);
        self.guard(is_inside, replay(operands), operands);
        if kind == Kind::String {
            let byte = self.byte_at(container, position);
            return self.byte_string(byte);
        }
        let slot = self.item(container, position);
        self.load_or_store(
            slot,
            operands.get(2).copied(),
            self.facts.contents(container.ty),
            result,
        )
    }

    fn load_or_store(
        &mut self,
        slot: Slot,
        value: Option<Operand>,
        held: Kinds,
        result: Type,
    ) -> Value {
        let Some(value) = value else { return self.load(slot, result) };
        self.store(slot, value, held);
        self.out.boxed(Constant::NONE)
    }

    /// A key as an index, and whether that is below `length`. Where a signed test will do, it is
    /// the one that a loop's own condition makes.
    pub fn position(&mut self, key: Operand, length: Value) -> (Value, Value) {
        let is_natural = key.ty.is_int() && key.ty.range.low >= 0.0;
        let position = self.word(key);
        (
            position,
            self.out.compare(
                if is_natural { Comparison::Less } else { Comparison::Below },
                position,
                length,
            ),
        )
    }

    pub fn extent(&self, array: Operand) -> Regions {
        self.facts.regions(array.ty.objects_of(Kind::Array), Regions::extent)
    }

    pub fn items(&self, array: Operand) -> Regions {
        self.facts.regions(array.ty.objects_of(Kind::Array), Regions::items)
    }

    pub fn table(&self, dict: Operand) -> Regions {
        self.facts.regions(dict.ty.objects_of(Kind::Dict), Regions::table)
    }

    pub fn array_length(&mut self, array: Operand) -> Value {
        let pointer = self.pointer(array, Kind::Array);
        self.load_int(pointer, Access::word(offset_of!(Array, length), self.extent(array)))
    }

    pub fn item(&mut self, array: Operand, position: Value) -> Slot {
        let pointer = self.pointer(array, Kind::Array);
        let items =
            self.load_int(pointer, Access::word(offset_of!(Array, items), self.extent(array)));
        self.element(Access::element(8, self.items(array)), [pointer, items, position])
    }

    pub fn string_length(&mut self, string: Operand) -> Value {
        if let Some(literal) = self.out.string(string.value) {
            return self.out.int(self.module.strings[literal.index()].len() as i64);
        }
        if string.ty.only(Kinds::STRING).kinds == Kinds::BYTE_STRING {
            return self.out.int(1);
        }
        let pointer = self.pointer(string, Kind::String);
        self.load_int(
            pointer,
            Access { width: 4, ..Access::word(offset_of!(Str, length), Regions::NONE) },
        )
    }

    pub fn byte_at(&mut self, string: Operand, position: Value) -> Value {
        if let Some(byte) = self.known_byte(string) {
            return byte;
        }
        let pointer = self.pointer(string, Kind::String);
        let bytes = self.load_int(pointer, Access::word(offset_of!(Str, bytes), Regions::NONE));
        let slot = self.element(Access::element(1, Regions::NONE), [pointer, bytes, position]);
        self.load_as(slot, Repr::Int, Kinds::NUMBER)
    }

    pub fn byte_string(&mut self, byte: Value) -> Value {
        let args = [
            self.out.int_op_with(IntOp::ShiftLeft, byte, STRIDE_SHIFT),
            self.out.address(Symbol::ByteStrings),
        ];
        self.out.compute_typed(
            Op::Int(IntOp::Add),
            &args,
            Repr::Pointer(Kind::String),
            Kinds::BYTE_STRING,
        )
    }

    /// The byte of a one-byte literal, or the one that [`Self::byte_string`] was given.
    pub fn known_byte(&mut self, string: Operand) -> Option<Value> {
        if let Some(literal) = self.out.string(string.value) {
            let [byte] = self.module.strings[literal.index()][..] else { return None };
            return Some(self.out.int(byte.into()));
        }
        match (self.out[string.value].repr, self.out.definition(string.value)?) {
            (Repr::Pointer(_), (Op::Int(IntOp::Add), args)) => {
                Some(self.out.definition(args[0])?.1[0])
            }
            _ => None,
        }
    }

    fn layouts(&self, dict: Operand) -> Layouts {
        let (is_open, table) = (dict.ty.is_open, self.table(dict));
        let mut layouts = Layouts { shapes: SmallVec::new(), is_sealed: !is_open, is_open, table };
        for (_, object) in self.facts.objects(dict.ty) {
            let Made::Dict(_, shape) = object.made else { continue };
            layouts.shapes.push(shape);
            layouts.is_sealed &= !object.is_reshaped;
        }
        layouts
    }

    fn index_dict(
        &mut self,
        dict: Operand,
        key: Operand,
        value: Option<Operand>,
        result: Type,
    ) -> Value {
        let (layouts, shapes) = (self.layouts(dict), &self.module.shapes);
        let pointer = self.pointer(dict, Kind::Dict);
        let Some(name) = self.out.string(key.value) else {
            let keys = layouts.shapes.iter().flat_map(|&shape| &shapes[shape]);
            let fields = match value {
                Some(_) => Regions::NONE,
                None if layouts.is_open => Regions::ALL_FIELDS,
                None => keys.map(|&key| Regions::field(key)).collect(),
            };
            return self.index_table(pointer, key, value, layouts.table | fields, result);
        };

        let slots: SmallVec<[_; 4]> =
            layouts.shapes.iter().map(|&shape| shapes.slot(shape, name)).collect();
        let held = self.facts.field(dict.ty, name);
        let regions =
            Regions::field(name) | if layouts.is_sealed { Regions::NONE } else { layouts.table };
        if !layouts.is_open && slots.iter().all(Option::is_none) {
            return self.index_table(pointer, key, value, regions, result);
        }
        if let Some(slot) = slots.first().copied().flatten().filter(|_| layouts.is_sealed)
            && slots.iter().all(|&other| other == Some(slot))
        {
            let access = Access::word(offset_of!(Dict, slots) + 8 * slot, regions);
            let slot = self.field(pointer, access);
            return self.load_or_store(slot, value, held, result);
        }

        let word = self.word_of_key(pointer, name, &layouts);
        let is_present = match layouts.is_sealed && slots.iter().all(Option::is_some) {
            true => self.out.flag(true),
            false => {
                let zero = self.out.int(0);
                self.out.compare(Comparison::Less, zero, word)
            }
        };
        self.either(
            is_present,
            (loaded_repr(result), result),
            if slots.contains(&None) { Otherwise::Often } else { Otherwise::Rarely },
            |this| {
                let slot = this.element(Access::element(8, regions), [pointer, pointer, word]);
                this.load_or_store(slot, value, held, result)
            },
            |this| match layouts.is_sealed {
                true => this.out.boxed(Constant::NONE),
                false => this.index_table(pointer, key, value, regions, result),
            },
        )
    }

    /// The word of the dictionary that holds this key, or 0 if it is no record with that key.
    fn word_of_key(&mut self, dict: Value, key: StringId, layouts: &Layouts) -> Value {
        let regions = if layouts.is_sealed { Regions::NONE } else { layouts.table };
        let shape = self.load_int(
            dict,
            Access { width: 2, ..Access::word(offset_of!(Header, shape), regions) },
        );
        let args = [self.out.int(0), self.out.address(Symbol::KeySlots(key)), shape];
        self.out.compute(Op::Load(Access::element(1, Regions::NONE)), &args, Repr::Int)
    }

    fn index_table(
        &mut self,
        dict: Value,
        key: Operand,
        value: Option<Operand>,
        regions: Regions,
        result: Type,
    ) -> Value {
        let key = self.pointer(key, Kind::String);
        let Some(value) = value else {
            let get = Op::CallRuntime(Runtime::DictGet, regions);
            return self.out.compute_typed(get, &[dict, key], Repr::Boxed, result.kinds);
        };
        let value = self.convert(value.value, Repr::Boxed);
        self.out.perform(Op::CallRuntime(Runtime::DictSet, regions), &[dict, key, value]);
        self.out.boxed(Constant::NONE)
    }
}

fn key_class(container: Kind) -> Class {
    if container == Kind::Dict { Class::Object(Kind::String) } else { Class::Number }
}

fn replay(operands: &[Operand]) -> Runtime {
    if operands.len() == 2 { Runtime::GetIndex } else { Runtime::SetIndex }
}
