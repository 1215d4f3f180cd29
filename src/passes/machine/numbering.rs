//! Value numbering: computes nothing twice, loads nothing that is known, and repeats no test.
//!
//! Needs machine operations in normal form, and guarantees it. Blocks are visited in order with a
//! clock that ticks at each write. A loaded value holds as long as its regions have not been
//! written since, and entering a loop counts as making all of the loop's writes.
//!
//! Refinements of one value count as that value. But more may be known of a result than of the
//! earlier one that replaces it, so the replacement is refined on the grounds that the result had.

use std::mem::offset_of;

use bob_runtime::layout::{Cell, Closure, Dict};
use rustc_hash::FxHashMap;

use super::fold::fold_inst;
use crate::passes::analysis::effects::Effects;
use crate::passes::common::tidy::tidy;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

pub fn number_values(module: &mut Module) {
    let effects = Effects::new(module);
    for function in module.live_functions() {
        let cfg = Cfg::new(function);
        let loop_writes = |id| {
            cfg.loop_of(id).map_or(Regions::NONE, |body| effects.written_by(&function.blocks[body]))
        };
        let mut numbering = Numbering {
            cfg: &cfg,
            effects: &effects,
            loop_writes: function.block_ids().map(loop_writes).collect(),
            known: FxHashMap::default(),
            clock: 0,
            written_at: [0; Regions::COUNT],
        };
        rewrite_with(function, &mut numbering);
        tidy(function);
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Computed(Op, Args, Repr),
    /// The base, the index, the offset, the scale and the width.
    Memory(Value, Value, i32, u8, u8),
    /// Whether this flag is set.
    Outcome(Value),
}

#[derive(Clone)]
struct Known {
    value: Value,
    /// The operands that its type follows from, as refined as they were.
    objects: Args,
    /// It was stored, so its type says nothing of the memory's until the store is made.
    is_stored: bool,
    block: BlockId,
    time: u32,
}

struct Numbering<'a> {
    cfg: &'a Cfg,
    effects: &'a Effects,
    loop_writes: Vec<Regions>,
    known: FxHashMap<Key, Known>,
    clock: u32,
    written_at: [u32; Regions::COUNT],
}

impl Rules for Numbering<'_> {
    fn enter(&mut self, out: &mut Emitter) {
        self.write(self.loop_writes[out.block.index()]);
        if let &[from] = self.cfg.predecessors(out.block)
            && let Exit { flow: Flow::Branch([then, _]), ref args, .. } = out[from].exit
        {
            self.learn_outcome(out, args[0], out.block == then);
        }
    }

    fn inst(&mut self, out: &mut Emitter, inst: &mut Inst) -> Rewrite {
        if matches!(inst.op, Op::Guard(_) | Op::Select) {
            inst.args[0] = self.decided(out, inst.args[0]);
        }
        match fold_inst(out, inst) {
            Rewrite::Keep => {}
            folded => return folded,
        }
        self.write(self.effects.of(inst).writes);
        match (inst.op, inst.result) {
            (Op::Guard(_), _) => self.learn_outcome(out, inst.args[0], true),
            (Op::Store(access), _) if access.width == 8 => {
                self.learn_store(out, access, &inst.args, inst.args[3])
            }
            (Op::Allocate(object), Some(result)) => {
                self.learn_fields(out, object, result, &inst.args)
            }
            (op, Some(result)) => {
                return op
                    .regions_read()
                    .and_then(|read| self.reuse(out, inst, result, read))
                    .into();
            }
            _ => {}
        }
        Rewrite::Keep
    }

    fn exit(&mut self, out: &mut Emitter, exit: &mut Exit) {
        if let Flow::Branch(_) = exit.flow {
            exit.args[0] = self.decided(out, exit.args[0]);
        }
    }
}

impl Numbering<'_> {
    fn write(&mut self, regions: Regions) {
        self.clock += 1;
        regions.indices().for_each(|region| self.written_at[region] = self.clock);
    }

    fn learn(&mut self, out: &Emitter, key: Key, value: Value, objects: Args, is_stored: bool) {
        let known = Known { value, objects, is_stored, block: out.block, time: self.clock };
        self.known.insert(key, known);
    }

    fn learn_store(&mut self, out: &Emitter, access: Access, args: &[Value], value: Value) {
        self.learn(out, memory(out, access, args), value, objects(out, &args[..1]), true);
    }

    fn recall(&self, out: &Emitter, key: &Key, read: Regions) -> Option<&Known> {
        let known =
            self.known.get(key).filter(|known| self.cfg.dominates(known.block, out.block))?;
        read.indices().all(|region| self.written_at[region] <= known.time).then_some(known)
    }

    fn reuse(
        &mut self,
        out: &mut Emitter,
        inst: &Inst,
        result: Value,
        read: Regions,
    ) -> Option<Value> {
        let (wanted, args) = (out[result], &inst.args[..]);
        let computed = |args: Args| Key::Computed(inst.op, args, wanted.repr);
        let (key, objects) = match inst.op {
            Op::Load(access) => (memory(out, access, args), objects(out, &args[..1])),
            Op::Refine(fact) if fact.origins == Origins::Inherited => return None,
            Op::Refine(_) => (computed(args[..1].into()), Args::new()),
            _ => {
                (computed(args.iter().map(|&arg| out.unrefined(arg)).collect()), objects(out, args))
            }
        };
        match self.recall(out, &key, read) {
            Some(known) => Some(known.standing_for(out, wanted, &objects)),
            None => {
                self.learn(out, key, result, objects, false);
                None
            }
        }
    }

    fn learn_fields(&mut self, out: &mut Emitter, object: Object, new: Value, fields: &[Value]) {
        let start = match object {
            Object::Dict(_) => offset_of!(Dict, slots),
            Object::Closure(_) => offset_of!(Closure, captures),
            Object::Cell => offset_of!(Cell, value),
            Object::Array => return,
        };
        let args = [new, new, out.int(0)];
        for (index, &field) in fields.iter().enumerate() {
            self.learn_store(out, Access::word(start + 8 * index, Regions::NONE), &args, field);
        }
    }

    fn learn_outcome(&mut self, out: &mut Emitter, flag: Value, outcome: bool) {
        let (flag, is_inverted) = uninverted(out, flag);
        if out[flag].constant.is_none() {
            let outcome = out.flag(outcome != is_inverted);
            self.learn(out, Key::Outcome(flag), outcome, Args::new(), false);
        }
    }

    /// A constant in place of `flag`, if an earlier test has settled it.
    fn decided(&self, out: &mut Emitter, flag: Value) -> Value {
        let (plain, is_inverted) = uninverted(out, flag);
        match self.recall(out, &Key::Outcome(plain), Regions::NONE).map(|known| known.value) {
            Some(outcome) if is_inverted => out.not(outcome),
            Some(outcome) => outcome,
            None => flag,
        }
    }
}

impl Known {
    /// This value, held and known as the result of an instruction on `objects` would have been.
    fn standing_for(&self, out: &mut Emitter, wanted: ValueInfo, objects: &[Value]) -> Value {
        let mut value = self.value;
        // The same word of memory may be seen as a double or as a value.
        if (out[value].repr, wanted.repr) == (Repr::Float, Repr::Boxed) {
            value = out.compute_typed(Op::Box, &[value], Repr::Boxed, Kinds::NUMBER);
        }
        let (origins, grounds) = match (self.objects[..] == *objects, self.is_stored) {
            (true, _) => (Origins::Unchanged, &[][..]),
            (false, true) => (Origins::Inherited, &[][..]),
            (false, false) => (Origins::Inherited, objects),
        };
        value = out.refine(value, Fact { kinds: wanted.kinds, origins }, grounds);
        if (out[value].repr, wanted.repr) == (Repr::Boxed, Repr::Float) {
            value = out.compute(Op::Unbox, &[value], Repr::Float);
        }
        value
    }
}

fn objects(out: &Emitter, args: &[Value]) -> Args {
    args.iter().copied().filter(|&arg| out[arg].repr.may_be_object()).collect()
}

fn memory(out: &Emitter, access: Access, args: &[Value]) -> Key {
    Key::Memory(out.unrefined(args[1]), args[2], access.offset, access.scale, access.width)
}

fn uninverted(out: &Emitter, flag: Value) -> (Value, bool) {
    match out.definition(flag) {
        Some((Op::Not, args)) => (args[0], true),
        _ => (flag, false),
    }
}
