//! The types of everything that outlives one pass over one function, and who depends on each.
//!
//! Types here only grow. When one does, the functions that read it are queued again.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::objects::{Made, ObjectId, ObjectSet, Objects};
use super::types::Type;
use crate::ssa::{FunctionId, GlobalId, Kinds, Module, StringId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Global(GlobalId),
    Param(FunctionId, u32),
    Result(FunctionId),
    Capture(FunctionId, u32),
    /// Everything that an array, cell or dictionary holds.
    Contents(ObjectId),
    /// What a dictionary is given under this literal key.
    Field(ObjectId, StringId),
    /// What a dictionary is given under computed keys, and `none` if it loses any.
    AnyField(ObjectId),
}

/// A type that may grow, and gives up precision if it keeps growing.
#[derive(Clone, Copy, Default)]
pub struct Growing {
    pub ty: Type,
    changes: u8,
}

#[derive(Default)]
struct Slot {
    growing: Growing,
    readers: SmallVec<[FunctionId; 2]>,
    /// Whatever is put here escapes.
    leaks: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub is_reached: bool,
    /// Something that it read has grown since.
    pub is_stale: bool,
    /// How often that has happened.
    pub invalidations: u32,
}

pub struct Heap<'a> {
    module: &'a Module,
    pub objects: Objects,
    slots: FxHashMap<Place, Slot>,
    reads: FxHashSet<(Place, FunctionId)>,
    escaping: Vec<ObjectId>,
    pub progress: Vec<Progress>,
    queue: VecDeque<FunctionId>,
}

impl<'a> Heap<'a> {
    pub fn new(module: &'a Module) -> Self {
        let (slots, reads, escaping, queue) = Default::default();
        let progress = vec![Progress::default(); module.functions.len()];
        Heap { module, objects: Objects::new(), slots, reads, escaping, progress, queue }
    }

    /// The objects, and the final type of each place.
    pub fn finish(self) -> (Objects, FxHashMap<Place, Type>) {
        (
            self.objects,
            self.slots.into_iter().map(|(place, slot)| (place, slot.growing.ty)).collect(),
        )
    }

    pub fn reach(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.progress[function.index()].is_reached, true) {
            self.invalidate(function);
        }
    }

    fn invalidate(&mut self, function: FunctionId) {
        let progress = &mut self.progress[function.index()];
        progress.invalidations += 1;
        if !std::mem::replace(&mut progress.is_stale, true) {
            self.queue.push_back(function);
        }
    }

    pub fn next_stale(&mut self) -> Option<FunctionId> {
        self.settle_escapes();
        std::iter::from_fn(|| self.queue.pop_front()).find(|it| self.progress[it.index()].is_stale)
    }

    pub fn read(&mut self, place: Place, reader: FunctionId) -> Type {
        let slot = self.slots.entry(place).or_default();
        if slot.readers.last() != Some(&reader) && self.reads.insert((place, reader)) {
            slot.readers.push(reader);
        }
        slot.growing.ty
    }

    pub fn write(&mut self, place: Place, ty: Type) {
        let Slot { mut growing, leaks, .. } = *self.slots.entry(place).or_default();
        if leaks {
            self.escape(ty);
        }
        if self.grow(&mut growing, ty, Some(3)) {
            let slot = self.slots.entry(place).or_default();
            slot.growing = growing;
            slot.readers.clone().into_iter().for_each(|reader| self.invalidate(reader));
        }
    }

    /// Adds `ty`, and gives whether that changed anything. After `patience` changes of its range,
    /// the range is widened.
    pub fn grow(&mut self, growing: &mut Growing, ty: Type, patience: Option<u8>) -> bool {
        let before = growing.ty;
        let mut joined = self.join(before, ty);
        if joined.range != before.range {
            if patience.is_some_and(|patience| growing.changes >= patience) {
                joined.range = joined.range.widened_from(before.range);
            }
            growing.changes = growing.changes.saturating_add(1);
        }
        growing.ty = joined;
        joined != before
    }

    pub fn join(&mut self, a: Type, b: Type) -> Type {
        let (kinds, range) = (a.kinds | b.kinds, a.range.join(b.range));
        let is_open = a.is_open || b.is_open;
        let mut others = self.objects.filter(b.objects, |_, object| b.may_be(object.made.kinds()));
        if a.is_open {
            others = self.objects.filter(others, |_, object| !object.has_escaped);
        }
        match self.objects.union(a.objects, others) {
            Some(objects) => Type { kinds, range, objects, is_open },
            None => {
                self.escape(a);
                self.escape(b);
                Type { kinds, range, objects: ObjectSet::EMPTY, is_open: true }
            }
        }
    }

    /// The objects that a value of this type may be, besides escaped ones if it is open.
    pub fn members(&self, ty: Type) -> SmallVec<[ObjectId; 8]> {
        let members = self.objects.members(ty.objects).iter().copied();
        members.filter(|&id| ty.may_be(self.objects[id].made.kinds())).collect()
    }

    /// Gives up following the objects of this type: anything may be done to them.
    pub fn escape(&mut self, ty: Type) {
        for id in self.members(ty) {
            if !std::mem::replace(&mut self.objects[id].has_escaped, true) {
                self.escaping.push(id);
            }
        }
    }

    /// Makes all that is or will be in `place` escape.
    pub fn leak(&mut self, place: Place) {
        let slot = self.slots.entry(place).or_default();
        slot.leaks = true;
        let ty = slot.growing.ty;
        self.escape(ty);
    }

    /// Draws the consequences of escapes. They wait in a list so that long chains need no recursion.
    pub fn settle_escapes(&mut self) {
        let anything = Type::any(Kinds::VISIBLE);
        while let Some(id) = self.escaping.pop() {
            match self.objects[id].made {
                Made::Closure(function) => {
                    let closure = self.closure_type(function);
                    self.expose(function, closure, anything);
                }
                Made::Array(_) | Made::Cell(_) | Made::Dict(..) => {
                    self.objects[id].is_reshaped = true;
                    self.leak(Place::Contents(id));
                    self.write(Place::Contents(id), anything);
                    self.write(Place::AnyField(id), anything);
                }
            }
        }
    }

    /// Lets unknown code call a function, through `closure`, with arguments of this type.
    pub fn expose(&mut self, function: FunctionId, closure: Type, argument: Type) {
        let declaration = &self.module[function].declaration;
        let Some(adapter) = declaration.adapter else { return };
        self.write(Place::Param(adapter, 0), closure);
        (1..=declaration.arity)
            .for_each(|index| self.write(Place::Param(adapter, index), argument));
        self.leak(Place::Result(adapter));
        self.reach(adapter);
    }

    pub fn closure_type(&mut self, function: FunctionId) -> Type {
        self.object_type(Made::Closure(function))
    }

    pub fn object_type(&mut self, made: Made) -> Type {
        Type { kinds: made.kinds(), objects: self.objects.singleton(made), ..Type::NEVER }
    }
}
