//! Value numbering: computes nothing twice, loads nothing that is known, and repeats no test.
//!
//! Needs machine operations in normal form, and guarantees it. Blocks are visited in order with a
//! clock that ticks at each write. A loaded value holds as long as its regions have not been
//! written since, and entering a loop counts as making all of the loop's writes.

use std::mem::offset_of;

use bob_runtime::layout::{Cell, Closure, Dict};
use rustc_hash::FxHashMap;

use super::effects::Effects;
use super::fold::fold_inst;
use super::tidy::tidy;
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

#[derive(Clone, Copy)]
struct Known {
    value: Value,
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
                self.learn(out, memory(access, &inst.args), inst.args[3])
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

    fn learn(&mut self, out: &Emitter, key: Key, value: Value) {
        self.known.insert(key, Known { value, block: out.block, time: self.clock });
    }

    fn recall(&self, out: &Emitter, key: &Key, read: Regions) -> Option<Value> {
        let known =
            self.known.get(key).filter(|known| self.cfg.dominates(known.block, out.block))?;
        read.indices().all(|region| self.written_at[region] <= known.time).then_some(known.value)
    }

    fn reuse(
        &mut self,
        out: &mut Emitter,
        inst: &Inst,
        result: Value,
        read: Regions,
    ) -> Option<Value> {
        let ValueInfo { repr, kinds, .. } = out[result];
        let key = match inst.op {
            Op::Load(access) => memory(access, &inst.args),
            op => Key::Computed(op, inst.args.clone(), repr),
        };
        let Some(known) = self.recall(out, &key, read) else {
            self.learn(out, key, result);
            return None;
        };
        // The same word of memory may be seen as a double or as a value.
        let conversion = match (out[known].repr, repr) {
            (Repr::Float, Repr::Boxed) => Op::Box,
            (Repr::Boxed, Repr::Float) => Op::Unbox,
            _ => return Some(known),
        };
        Some(out.compute_typed(conversion, &[known], repr, kinds & Kinds::NUMBER))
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
            self.learn(out, memory(Access::word(start + 8 * index, Regions::NONE), &args), field);
        }
    }

    fn learn_outcome(&mut self, out: &mut Emitter, flag: Value, outcome: bool) {
        let (flag, is_inverted) = uninverted(out, flag);
        if out[flag].constant.is_none() {
            let outcome = out.flag(outcome != is_inverted);
            self.learn(out, Key::Outcome(flag), outcome);
        }
    }

    /// A constant in place of `flag`, if an earlier test has settled it.
    fn decided(&self, out: &mut Emitter, flag: Value) -> Value {
        let (plain, is_inverted) = uninverted(out, flag);
        match self.recall(out, &Key::Outcome(plain), Regions::NONE) {
            Some(outcome) if is_inverted => out.not(outcome),
            Some(outcome) => outcome,
            None => flag,
        }
    }
}

fn memory(access: Access, args: &[Value]) -> Key {
    Key::Memory(args[1], args[2], access.offset, access.scale, access.width)
}

fn uninverted(out: &Emitter, flag: Value) -> (Value, bool) {
    match out.definition(flag) {
        Some((Op::Not, args)) => (args[0], true),
        _ => (flag, false),
    }
}
