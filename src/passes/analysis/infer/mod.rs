//! Whole-program type inference, by abstract interpretation.
//!
//! Needs dynamic operations in normal form. Changes nothing, and guarantees that each value is,
//! at each of its uses, within the type that [`Facts`] gives there. Where that depends on a test,
//! they also give the point after the test.
//!
//! Within a function the analysis follows control flow: a test or a successful operation narrows
//! its operands in the code that it dominates. Between functions it does not: each parameter,
//! result, global, capture, field and array has one type, kept in the [`heap`]. Objects are told
//! apart by the instruction that made them, so one odd array does not spoil the rest.

mod builtins;
mod containers;
mod heap;
mod objects;
pub mod operators;
mod origins;
mod range;
mod transfer;
mod types;
mod walk;

pub use heap::Place;
pub use objects::Made;
pub use objects::ObjectId;
use objects::{Object, Objects};
pub use range::{EXACT_LIMIT, Range};
use rustc_hash::FxHashMap;
pub use types::Type;

use crate::ssa::*;

pub struct Facts {
    functions: Vec<Option<FunctionFacts>>,
    objects: Objects,
    places: FxHashMap<Place, Type>,
}

/// The types within one function.
#[derive(Default)]
pub struct FunctionFacts {
    /// Of each value where it is defined.
    values: Vec<Type>,
    /// Of each use, block by block.
    operands: Vec<Type>,
    /// For each use, where its value was found to have fewer kinds or objects than it starts with.
    revealed_at: Vec<Option<Point>>,
    blocks: Vec<BlockFacts>,
}

/// The place in a block that comes after this many of its instructions.
pub type Point = (BlockId, u32);

#[derive(Clone, Copy, Default)]
struct BlockFacts {
    first_operand: usize,
    /// How many of its instructions and its exit can be started.
    steps: usize,
}

pub fn infer(module: &Module) -> Facts {
    let mut analysis = walk::Analysis::new(module);
    if module.has_open_globals {
        for global in (0..module.globals.len()).map(GlobalId::new) {
            let place = Place::Global(global);
            analysis.heap.leak(place);
            analysis.see_initial_value(global);
            analysis.heap.write(place, Type::any(Kinds::VISIBLE));
        }
    }
    analysis.heap.leak(Place::Result(module.entry));
    analysis.heap.reach(module.entry);
    while let Some(function) = analysis.heap.next_stale() {
        analysis.visit(function);
    }
    if analysis.fuel == 0 {
        return Facts::trivial(module);
    }
    let functions = analysis.states.into_iter().map(|state| state.map(|it| it.facts)).collect();
    let (objects, places) = analysis.heap.finish();
    Facts { functions, objects, places }
}

impl Facts {
    /// What holds of any program: nothing.
    pub fn trivial(module: &Module) -> Facts {
        let anything = |info: &ValueInfo| match info.repr {
            Repr::Flag => Type::BOOLEAN,
            _ => Type::any(Kinds::ALL),
        };
        let mut places = FxHashMap::default();
        let mut functions = Vec::new();
        for (id, function) in module.function_ids().zip(&module.functions) {
            let mut facts = FunctionFacts::new(function);
            facts.values = function.values.iter().map(anything).collect();
            let uses = function.blocks.iter().flat_map(Block::uses);
            facts.operands = uses.map(|value| facts.value(value)).collect();
            for (facts, block) in facts.blocks.iter_mut().zip(&function.blocks) {
                facts.steps = block.insts.len() + 1;
            }
            places.insert(Place::Result(id), Type::any(Kinds::ALL));
            functions.push(function.is_live().then_some(facts));
        }
        let globals = (0..module.globals.len()).map(|index| Place::Global(GlobalId::new(index)));
        places.extend(globals.map(|place| (place, Type::any(Kinds::ALL))));
        Facts { functions, objects: Objects::new(), places }
    }

    /// `None` if the function never runs.
    pub fn function(&self, id: FunctionId) -> Option<&FunctionFacts> {
        self.functions[id.index()].as_ref()
    }

    /// Every instruction that may run, with its function and the types of its arguments.
    pub fn insts<'a>(
        &'a self,
        module: &'a Module,
    ) -> impl Iterator<Item = (FunctionId, &'a Inst, &'a [Type])> {
        let reached = module.function_ids().filter_map(|id| Some((id, self.function(id)?)));
        reached.flat_map(move |(id, types)| {
            let steps = module[id]
                .block_ids()
                .flat_map(move |block| types.steps(block, &module[id][block]));
            steps.filter_map(move |step| Some((id, step.inst?, step.operands)))
        })
    }

    pub fn all_objects(&self) -> impl ExactSizeIterator<Item = (ObjectId, Object)> {
        (0..self.objects.count()).map(ObjectId::new).map(|id| (id, self.objects[id]))
    }

    pub fn place(&self, place: Place) -> Type {
        self.places.get(&place).copied().unwrap_or_default()
    }

    /// The objects that a value of this type may be, besides escaped ones if it is open.
    pub fn objects(&self, ty: Type) -> impl Iterator<Item = (ObjectId, Object)> + Clone {
        let members = self.objects.members(ty.objects).iter().map(|&id| (id, self.objects[id]));
        members.filter(move |(_, object)| ty.may_be(object.made.kinds()))
    }

    /// The functions that a value of this type may be a closure of, if they are all known.
    pub fn closures(&self, ty: Type) -> Option<Vec<FunctionId>> {
        let ty = ty.only(Kinds::FUNCTION);
        let function = |(_, object): (_, Object)| match object.made {
            Made::Closure(function) => Some(function),
            _ => None,
        };
        let is_closed = !ty.is_open && !ty.may_be(Kinds::BUILTIN);
        is_closed.then(|| self.objects(ty).filter_map(function).collect())
    }

    /// As much of a type as can be tested at run time.
    pub fn belief(&self, ty: Type) -> Belief {
        let sealed_shape = |(_, object): (_, Object)| match object.made {
            Made::Dict(_, shape) if !object.is_reshaped => Some(shape),
            _ => None,
        };
        let shapes: Option<_> = self.objects(ty.only(Kinds::DICT)).map(sealed_shape).collect();
        Belief {
            kinds: ty.kinds,
            bounds: [ty.range.low, ty.range.high].map(f64::to_bits),
            is_whole: ty.range.is_whole,
            may_be_nan: ty.range.may_be_nan,
            shapes: shapes.filter(|_| !ty.is_open).unwrap_or_default(),
            functions: self.closures(ty.without(Kinds::BUILTIN)).unwrap_or_default(),
        }
    }

    /// The union of a region for each alias class of this type. All escaped objects share class 0.
    pub fn regions(&self, ty: Type, region: impl Fn(u32) -> Regions) -> Regions {
        let classes =
            self.objects(ty).map(|(id, object)| if object.has_escaped { 0 } else { id.0 + 1 });
        classes.chain(ty.is_open.then_some(0)).map(region).collect()
    }

    /// The kinds of all that the arrays, dictionaries or cells of this type may hold.
    pub fn contents(&self, ty: Type) -> Kinds {
        let known = self.objects(ty).map(|(id, _)| self.place(Place::Contents(id)).kinds);
        known.fold(if ty.is_open { Kinds::ALL } else { Kinds::EMPTY }, Kinds::or)
    }

    /// The kinds of all that the dictionaries of this type may hold under one key.
    pub fn field(&self, ty: Type, key: StringId) -> Kinds {
        let places =
            self.objects(ty).flat_map(|(id, _)| [Place::Field(id, key), Place::AnyField(id)]);
        let known = places.map(|place| self.place(place).kinds);
        known.fold(if ty.is_open { Kinds::ALL } else { Kinds::EMPTY }, Kinds::or)
    }
}

/// An instruction or exit that may run, with the types of its arguments there.
pub struct Step<'a> {
    /// `None` for the exit.
    pub inst: Option<&'a Inst>,
    pub operands: &'a [Type],
    /// For each, the point from which its kinds and objects hold, unless they hold everywhere.
    pub revealed_at: &'a [Option<Point>],
}

impl FunctionFacts {
    fn new(function: &Function) -> FunctionFacts {
        let mut operand_count = 0;
        let block_facts = |block: &Block| {
            let first_operand = operand_count;
            operand_count += block.uses().count();
            BlockFacts { first_operand, steps: 0 }
        };
        let blocks = function.blocks.iter().map(block_facts).collect();
        let values = vec![Type::NEVER; function.values.len()];
        let (operands, revealed_at) = (vec![Type::NEVER; operand_count], vec![None; operand_count]);
        FunctionFacts { values, operands, revealed_at, blocks }
    }

    /// The points that any use depends on, with repeats.
    pub fn revealing_points(&self) -> impl Iterator<Item = Point> {
        self.revealed_at.iter().copied().flatten()
    }

    pub fn value(&self, value: Value) -> Type {
        self.values[value.index()]
    }

    pub fn is_reached(&self, block: BlockId) -> bool {
        self.blocks[block.index()].steps > 0
    }

    /// As much of a block as may run. If that lacks the exit, its last instruction never finishes.
    pub fn steps<'a>(&'a self, id: BlockId, block: &'a Block) -> impl Iterator<Item = Step<'a>> {
        let BlockFacts { first_operand, steps } = self.blocks[id.index()];
        let mut uses = first_operand..first_operand;
        block.insts.iter().map(Some).chain([None]).take(steps).map(move |inst| {
            let count = inst.map_or(&block.exit.args, |inst| &inst.args).len();
            uses = uses.end..uses.end + count;
            let (operands, revealed_at) = (&self.operands, &self.revealed_at);
            Step {
                inst,
                operands: &operands[uses.clone()],
                revealed_at: &revealed_at[uses.clone()],
            }
        })
    }
}
