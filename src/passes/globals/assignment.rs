//! Finds the reads of globals that must come after an assignment.
//!
//! The *spine* of the top level is the blocks that run exactly once, in order, unless the program
//! ends first. Following it, a global is assigned from its first write on the spine. A function
//! starts to count once the program can have got hold of it and has then made a call.

use crate::passes::prune::{entered_through, named_by};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

pub fn mark_assigned_reads(module: &mut Module) {
    let mut timeline = Timeline {
        module,
        now: 0,
        assigned_at: vec![NEVER; module.globals.len()],
        started_at: vec![NEVER; module.functions.len()],
        shelved: vec![Some(Vec::new()); module.globals.len()],
        obtained: Vec::new(),
    };
    let block_times = timeline.follow_top_level();
    let Timeline { assigned_at, started_at, .. } = timeline;

    for id in module.function_ids() {
        let is_top_level = id == module.entry;
        for (index, block) in module[id].blocks.iter_mut().enumerate() {
            for (position, inst) in block.insts.iter_mut().enumerate() {
                if let Op::Dynamic(Dynamic::GetGlobal { global, is_assigned }) = &mut inst.op {
                    let earliest = if is_top_level {
                        block_times[index] + position
                    } else {
                        started_at[id.index()]
                    };
                    *is_assigned |= assigned_at[global.index()] < earliest;
                }
            }
        }
    }
}

const NEVER: usize = usize::MAX;

/// Times count the instructions of the top level.
struct Timeline<'a> {
    module: &'a Module,
    now: usize,
    assigned_at: Vec<usize>,
    started_at: Vec<usize>,
    /// The functions that have been put in each global, or `None` once it may have been read.
    shelved: Vec<Option<Vec<FunctionId>>>,
    /// The functions that the next call may run.
    obtained: Vec<FunctionId>,
}

impl Timeline<'_> {
    /// Gives the time at which each block starts.
    fn follow_top_level(&mut self) -> Vec<usize> {
        let top_level = &self.module[self.module.entry];
        let cfg = Cfg::new(top_level);
        let (mut block_times, mut furthest) = (Vec::new(), Function::ENTRY);
        for id in top_level.block_ids() {
            let block = &top_level[id];
            let is_on_spine = furthest <= id && cfg.depth(id) == 0;
            block_times.push(self.now);
            for inst in &block.insts {
                self.note(top_level, inst);
                match inst.op {
                    Op::Dynamic(Dynamic::SetGlobal(global)) if is_on_spine => {
                        self.assigned_at[global.index()] =
                            self.assigned_at[global.index()].min(self.now);
                    }
                    op if op.runs_code() => self.start_obtained(),
                    _ => {}
                }
                self.now += 1;
            }
            self.obtain(top_level, &block.exit.args);
            // A call earlier in a loop comes after what is obtained later in it.
            if cfg.depth(id) > 0 {
                self.start_obtained();
            }
            furthest = block.exit.successors().iter().copied().fold(furthest, Ord::max);
        }
        block_times
    }

    fn note(&mut self, function: &Function, inst: &Inst) {
        self.obtained.extend(named_by(self.module, inst.op));
        match inst.op {
            Op::Dynamic(Dynamic::GetGlobal { global, .. }) => {
                self.obtained.extend(self.shelved[global.index()].take().into_iter().flatten());
            }
            Op::Dynamic(Dynamic::SetGlobal(global)) => {
                let stored =
                    function[inst.args[0]].constant.and_then(|it| entered_through(self.module, it));
                self.shelved[global.index()].as_mut().unwrap_or(&mut self.obtained).extend(stored);
            }
            _ => self.obtain(function, &inst.args),
        }
    }

    fn obtain(&mut self, function: &Function, values: &[Value]) {
        let constants = values.iter().filter_map(|&value| function[value].constant);
        self.obtained
            .extend(constants.filter_map(|constant| entered_through(self.module, constant)));
    }

    fn start_obtained(&mut self) {
        while let Some(id) = self.obtained.pop() {
            if self.started_at[id.index()] == NEVER {
                self.started_at[id.index()] = self.now;
                let function = &self.module[id];
                for block in &function.blocks {
                    block.insts.iter().for_each(|inst| self.note(function, inst));
                    self.obtain(function, &block.exit.args);
                }
            }
        }
    }
}
