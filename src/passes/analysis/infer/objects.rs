//! Abstract objects, each standing for all that one instruction makes, and small sets of them.

use bob_frontend::index_type;
use rustc_hash::FxHashMap;

use crate::ssa::{FunctionId, Kinds, ShapeId, Value};

index_type! {
    ObjectId;
    /// An interned set of objects.
    ObjectSet;
}

impl ObjectSet {
    pub const EMPTY: ObjectSet = ObjectSet(0);
}

/// The most objects that a type tells apart. Past that they escape, which bounds the analysis.
const LARGEST_SET: usize = 48;

/// The instruction that makes an object, by its function and result.
pub type Origin = (FunctionId, Value);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Made {
    Array(Origin),
    Dict(Origin, ShapeId),
    Cell(Origin),
    Closure(FunctionId),
}

impl Made {
    pub fn kinds(self) -> Kinds {
        match self {
            Made::Array(_) => Kinds::ARRAY,
            Made::Dict(..) => Kinds::DICT,
            Made::Cell(_) => Kinds::CELL,
            Made::Closure(_) => Kinds::CLOSURE | Kinds::STATIC_CLOSURE,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Object {
    pub made: Made,
    /// Code that inference cannot follow may reach it.
    pub has_escaped: bool,
    /// A dictionary that may gain or lose a key, and so become a hash table.
    pub is_reshaped: bool,
}

pub struct Objects {
    objects: Vec<Object>,
    singletons: FxHashMap<Made, ObjectSet>,
    sets: Vec<Vec<ObjectId>>,
    set_ids: FxHashMap<Vec<ObjectId>, ObjectSet>,
    unions: FxHashMap<(ObjectSet, ObjectSet), Option<ObjectSet>>,
}

impl Objects {
    pub fn new() -> Objects {
        let (objects, singletons, set_ids, unions) = Default::default();
        Objects { objects, singletons, sets: vec![vec![]], set_ids, unions }
    }

    /// The set of just this object.
    pub fn singleton(&mut self, made: Made) -> ObjectSet {
        if let Some(&set) = self.singletons.get(&made) {
            return set;
        }
        self.objects.push(Object { made, has_escaped: false, is_reshaped: false });
        let set = self.intern(vec![ObjectId::new(self.objects.len() - 1)]);
        self.singletons.insert(made, set);
        set
    }

    pub fn count(&self) -> usize {
        self.objects.len()
    }

    pub fn members(&self, set: ObjectSet) -> &[ObjectId] {
        &self.sets[set.index()]
    }

    /// `None` if it would be too large.
    pub fn union(&mut self, a: ObjectSet, b: ObjectSet) -> Option<ObjectSet> {
        if a == b || a == ObjectSet::EMPTY || b == ObjectSet::EMPTY {
            return Some(a.max(b));
        }
        if let Some(&union) = self.unions.get(&(a, b)) {
            return union;
        }
        let mut members = [self.members(a), self.members(b)].concat();
        members.sort_unstable();
        members.dedup();
        let union = (members.len() <= LARGEST_SET).then(|| self.intern(members));
        self.unions.insert((a, b), union);
        union
    }

    pub fn filter(
        &mut self,
        set: ObjectSet,
        keep: impl Fn(ObjectId, &Object) -> bool,
    ) -> ObjectSet {
        let kept = || self.members(set).iter().copied().filter(|&id| keep(id, &self[id]));
        match kept().count() {
            0 => ObjectSet::EMPTY,
            count if count == self.members(set).len() => set,
            _ => self.intern(kept().collect()),
        }
    }

    fn intern(&mut self, members: Vec<ObjectId>) -> ObjectSet {
        *self.set_ids.entry(members).or_insert_with_key(|members| {
            self.sets.push(members.clone());
            ObjectSet::new(self.sets.len() - 1)
        })
    }
}

impl std::ops::Index<ObjectId> for Objects {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }
}

impl std::ops::IndexMut<ObjectId> for Objects {
    fn index_mut(&mut self, id: ObjectId) -> &mut Object {
        &mut self.objects[id.index()]
    }
}
