//! The types that flow into and out of arrays, dictionaries and cells.

use bob_runtime::layout::Kind;

use super::heap::Place;
use super::objects::{Made, ObjectId, Origin};
use super::transfer::FINISHES;
use super::walk::Walk;
use super::{Range, Type};
use crate::ssa::*;

impl Walk<'_, '_> {
    /// A new object that holds values of these types.
    pub fn holder(&mut self, made: Made, contents: &[Type]) -> Type {
        let holder = self.analysis.heap.object_type(made);
        let all = contents.iter().fold(Type::NEVER, |all, &ty| self.analysis.heap.join(all, ty));
        self.put(holder, all);
        holder
    }

    pub fn dict(&mut self, origin: Origin, shape: ShapeId, values: &[Type]) -> Type {
        let dict = self.holder(Made::Dict(origin, shape), values);
        let id = self.analysis.heap.members(dict)[0];
        for (&key, &value) in self.analysis.module.shapes[shape].iter().zip(values) {
            self.analysis.heap.write(Place::Field(id, key), value);
        }
        dict
    }

    /// All that the objects of this type hold.
    pub fn contents(&mut self, holders: Type) -> Type {
        self.gather(holders, |walk, id| walk.read(Place::Contents(id)))
    }

    fn gather(&mut self, holders: Type, each: impl Fn(&mut Self, ObjectId) -> Type) -> Type {
        let unknown = if holders.is_open { Type::any(Kinds::VISIBLE) } else { Type::NEVER };
        self.analysis.heap.members(holders).into_iter().fold(unknown, |all, id| {
            let held = each(self, id);
            self.analysis.heap.join(all, held)
        })
    }

    pub fn put(&mut self, holders: Type, value: Type) -> Type {
        let heap = &mut self.analysis.heap;
        if holders.is_open {
            heap.escape(value);
        }
        heap.members(holders).into_iter().for_each(|id| heap.write(Place::Contents(id), value));
        FINISHES
    }

    /// Lets the dictionaries of this type take `value` under any key, or lose any if it is `none`.
    pub fn put_anywhere(&mut self, dicts: Type, value: Type) {
        let heap = &mut self.analysis.heap;
        for id in heap.members(dicts) {
            heap.objects[id].is_reshaped = true;
            heap.write(Place::AnyField(id), value);
        }
    }

    fn is_born_with(&self, dict: ObjectId, key: StringId) -> bool {
        let shapes = &self.analysis.module.shapes;
        matches!(self.analysis.heap.objects[dict].made, Made::Dict(_, shape) if shapes.slot(shape, key).is_some())
    }

    pub fn get_index(&mut self, args: &[Value], operands: &[Type]) -> Type {
        let container = self.accept_index(args, operands, Kinds::ARRAY | Kinds::STRING);
        let mut result = self.contents(container.objects_of(Kind::Array));
        if container.may_be(Kinds::STRING) {
            result = result.or(Kinds::BYTE_STRING);
        }
        if container.may_be(Kinds::DICT) {
            let dicts = container.objects_of(Kind::Dict);
            let value = match self.function.string(args[1]) {
                Some(key) => self.gather(dicts, |walk, id| walk.field(id, key)),
                None => self.contents(dicts).or(Kinds::NONE),
            };
            result = self.analysis.heap.join(result, value);
        }
        result
    }

    fn field(&mut self, dict: ObjectId, key: StringId) -> Type {
        let (own, shared) = (self.read(Place::Field(dict, key)), self.read(Place::AnyField(dict)));
        let value = self.analysis.heap.join(own, shared);
        if self.is_born_with(dict, key) { value } else { value.or(Kinds::NONE) }
    }

    /// If `value` was read from a field, keeps only the dictionaries in which that field can pass
    /// a test. So a method learns which records it is called on.
    pub fn narrow_holder(&mut self, value: Value, passing: impl Fn(&mut Self, Type) -> Type) {
        let Some(Inst { op: Op::Dynamic(Dynamic::GetIndex), args, .. }) = self.definition(value)
        else {
            return;
        };
        let Some(key) = self.function.string(args[1]) else { return };
        let dicts = self.type_of(args[0]);
        let mut members = self.analysis.heap.members(dicts);
        members.retain(|&mut id| {
            let field = self.field(id, key);
            !passing(self, field).is_never()
        });
        let objects =
            self.analysis.heap.objects.filter(dicts.objects, |id, _| members.contains(&id));
        self.narrow(args[0], Type { objects, ..dicts });
    }

    pub fn set_index(&mut self, args: &[Value], operands: &[Type]) -> Type {
        let (container, value) = (self.accept_index(args, operands, Kinds::ARRAY), operands[2]);
        if container.is_never() {
            return Type::NEVER;
        }
        let dicts = container.objects_of(Kind::Dict);
        match self.function.string(args[1]) {
            Some(key) => {
                for id in self.analysis.heap.members(dicts) {
                    self.analysis.heap.objects[id].is_reshaped |= !self.is_born_with(id, key);
                    self.analysis.heap.write(Place::Field(id, key), value);
                }
            }
            None => self.put_anywhere(dicts, value),
        }
        self.put(container, value)
    }

    /// Narrows a container and its key to the pairs that can be indexed, and gives the container.
    fn accept_index(&mut self, args: &[Value], operands: &[Type], sequences: Kinds) -> Type {
        let (container, key) = (operands[0], operands[1]);
        let positions = key.range.clamp((-1.0_f64).next_up(), Range::LENGTH.high.next_down());
        let (mut containers, mut keys) = (Kinds::EMPTY, Type::NEVER);
        if container.may_be(Kinds::DICT) && key.may_be(Kinds::STRING) {
            (containers, keys) = (Kinds::DICT, key.only(Kinds::STRING));
        }
        if container.may_be(sequences) && !positions.is_empty() {
            (containers, keys) = (containers | sequences, keys.with_range(positions));
        }
        self.narrow(args[0], container.only(containers));
        self.narrow(args[1], keys);
        container.only(containers)
    }
}
