//! Finds when each global is declared, and how early each function can run.
//!
//! Needs dynamic operations in normal form, as the source has them, and globals that `eval` cannot
//! reach. Guarantees [`Global::declared_at`] and [`Declaration::earliest_start`]. These are facts
//! about the source, so they stay true however later passes change who calls whom. Functions
//! declared at the top level become constants.
//!
//! The *spine* of the top level is the blocks that run exactly once, in order, unless the program
//! ends first. A global is declared by a store on the spine that no other can come before. A
//! function can run once the program can have got hold of it and has then made a call.

use crate::passes::analysis::mentions::{entered_through, named_by};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

const NEVER: Moment = Moment(u32::MAX);

pub fn date_declarations(module: &mut Module) {
    make_closures_static(&mut module.functions[module.entry.index()]);
    let mut timeline = Timeline {
        module,
        now: Moment(0),
        is_stored: vec![false; module.globals.len()],
        declarations: Vec::new(),
        started_at: vec![NEVER; module.functions.len()],
        shelved: vec![Some(Vec::new()); module.globals.len()],
        obtained: module
            .globals
            .iter()
            .filter_map(|it| entered_through(module, it.initial?))
            .collect(),
    };
    timeline.started_at[module.entry.index()] = timeline.now;
    timeline.follow_top_level();
    let Timeline { declarations, started_at, .. } = timeline;

    for (function, moment) in module.functions.iter_mut().zip(started_at) {
        function.declaration.earliest_start = moment;
    }
    for Store { global, block, position, moment } in declarations {
        module.globals[global.index()].declared_at = Some(moment);
        module.functions[module.entry.index()][block].insts[position].op =
            Op::Dynamic(Dynamic::SetGlobal { global, is_declaration: true });
    }
    if module.is_checked {
        check_starts(module);
    }
}

/// Has the top level note each declaration in a new global, and each function assert that those
/// which it relies on have been made.
fn check_starts(module: &mut Module) {
    let clock = GlobalId::new(module.globals.len());
    module.globals.push(Global::new("clock".into(), Constant::number(-1.0)));
    let Module { functions, globals, beliefs, .. } = module;
    for function in functions {
        let relied_on = function.insts().filter_map(|inst| match inst.op {
            Op::Dynamic(Dynamic::GetGlobal { global, .. }) => Some(&globals[global.index()]),
            _ => None,
        });
        let latest = relied_on.filter(|it| it.is_declared_for(&function.declaration));
        let mut latest = latest.filter_map(|global| global.declared_at).max();
        rewrite(function, |out, inst| {
            if let Some(Moment(moment)) = latest.take() {
                let bounds = [moment.into(), f64::INFINITY].map(f64::to_bits);
                let belief = beliefs.intern(Belief { bounds, ..Belief::of_kinds(Kinds::NUMBER) });
                let read = Op::Dynamic(Dynamic::GetGlobal { global: clock, is_assigned: false });
                let now = out.compute(read, &[], Repr::Boxed);
                out.perform(Op::Check(belief), &[now]);
            }
            if let Op::Dynamic(Dynamic::SetGlobal { global, is_declaration: true }) = inst.op
                && let Some(Moment(moment)) = globals[global.index()].declared_at
            {
                let now = out.boxed(Constant::number(moment.into()));
                let write = Dynamic::SetGlobal { global: clock, is_declaration: false };
                out.perform(Op::Dynamic(write), &[now]);
            }
            Rewrite::Keep
        });
    }
}

/// A closure that captures nothing and is made once can as well have been there all along.
fn make_closures_static(top_level: &mut Function) {
    let cfg = Cfg::new(top_level);
    rewrite(top_level, |out, inst| match inst.op {
        Op::Dynamic(Dynamic::MakeClosure(function))
            if inst.args.is_empty() && cfg.depth(out.block) == 0 =>
        {
            Rewrite::Replace(out.boxed(Constant::Closure(function)))
        }
        _ => Rewrite::Keep,
    });
}

/// One of the top level's.
struct Store {
    global: GlobalId,
    block: BlockId,
    position: usize,
    moment: Moment,
}

struct Timeline<'a> {
    module: &'a Module,
    now: Moment,
    /// Whether something may have stored to each global by now.
    is_stored: Vec<bool>,
    declarations: Vec<Store>,
    started_at: Vec<Moment>,
    /// The functions that have been put in each global, or `None` once it may have been read.
    shelved: Vec<Option<Vec<FunctionId>>>,
    /// The functions that the next call may run.
    obtained: Vec<FunctionId>,
}

impl Timeline<'_> {
    fn follow_top_level(&mut self) {
        let top_level = &self.module[self.module.entry];
        let cfg = Cfg::new(top_level);
        let mut furthest = Function::ENTRY;
        for block in top_level.block_ids() {
            let Block { insts, exit, .. } = &top_level[block];
            let is_on_spine = furthest <= block && cfg.depth(block) == 0;
            for (position, inst) in insts.iter().enumerate() {
                if let Op::Dynamic(Dynamic::SetGlobal { global, .. }) = inst.op
                    && is_on_spine
                    && !self.is_stored[global.index()]
                {
                    self.declarations.push(Store { global, block, position, moment: self.now });
                }
                self.note(top_level, inst);
                if inst.op.runs_code() {
                    self.start_obtained();
                }
                self.now.0 += 1;
            }
            self.obtain(top_level, &exit.args);
            // A call earlier in a loop comes after what is obtained later in it.
            if cfg.depth(block) > 0 {
                self.start_obtained();
            }
            furthest = exit.successors().iter().copied().fold(furthest, Ord::max);
        }
    }

    fn note(&mut self, function: &Function, inst: &Inst) {
        self.obtained.extend(named_by(self.module, inst.op));
        match inst.op {
            Op::Dynamic(Dynamic::GetGlobal { global, .. }) => {
                self.obtained.extend(self.shelved[global.index()].take().into_iter().flatten());
            }
            Op::Dynamic(Dynamic::SetGlobal { global, .. }) => {
                self.is_stored[global.index()] = true;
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
