//! Turns globals into constants and locals.
//!
//! Needs dynamic operations in normal form, and the dates of the `declarations` pass. Guarantees
//! that a read that must come after an assignment says so and is not checked; that such a read of a
//! global with one constant value is that constant; that a global which nothing reads is not
//! written; and that the busiest of the globals that only the top level uses are its locals.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::passes::common::tidy::tidy;
use crate::passes::common::variables::remove_variables;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// More locals than this would cost build time, and find no registers anyway.
const MOST_PROMOTED: usize = 200;

#[derive(Clone, Default)]
struct Usage {
    writes: usize,
    /// The constant that the last write stores, if it stores one.
    constant: Option<Constant>,
    is_read: bool,
    is_used_in_functions: bool,
    /// The most loops around a use at the top level.
    depth: u32,
}

pub fn simplify_globals(module: &mut Module) {
    for function in module.functions.iter_mut().filter(|function| function.is_live()) {
        mark_assigned_reads(function, &module.globals);
    }
    let usages = survey(module);
    module.live_functions().for_each(|function| forward_constants(function, &usages));
    let usages = survey(module);
    module.live_functions().for_each(|function| remove_unread_stores(function, &usages));
    promote(module, &usages);
}

fn mark_assigned_reads(function: &mut Function, globals: &[Global]) {
    let cfg = Cfg::new(function);
    let mut stored_in = FxHashMap::default();
    for id in cfg.preorder() {
        for inst in &mut function.blocks[id.index()].insts {
            let follows_store =
                |global| stored_in.get(&global).is_some_and(|&block| cfg.dominates(block, id));
            match &mut inst.op {
                Op::Dynamic(Dynamic::GetGlobal { global, is_assigned }) => {
                    *is_assigned |= follows_store(*global)
                        || globals[global.index()].is_declared_for(&function.declaration);
                }
                Op::Dynamic(Dynamic::SetGlobal { global, .. }) if !follows_store(*global) => {
                    stored_in.insert(*global, id);
                }
                _ => {}
            }
        }
    }
}

fn survey(module: &Module) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); module.globals.len()];
    let cfg = Cfg::new(&module[module.entry]);
    for id in module.function_ids() {
        for (block, inst) in module[id]
            .block_ids()
            .flat_map(|it| module[id][it].insts.iter().map(move |inst| (it, inst)))
        {
            let Op::Dynamic(Dynamic::GetGlobal { global, .. } | Dynamic::SetGlobal { global, .. }) =
                inst.op
            else {
                continue;
            };
            let usage = &mut usages[global.index()];
            match inst.args[..] {
                [value] => {
                    (usage.writes, usage.constant) = (usage.writes + 1, module[id][value].constant)
                }
                _ => usage.is_read = true,
            }
            match id == module.entry {
                true => usage.depth = usage.depth.max(cfg.depth(block)),
                false => usage.is_used_in_functions = true,
            }
        }
    }
    usages
}

fn forward_constants(function: &mut Function, usages: &[Usage]) {
    rewrite(function, |out, inst| match inst.op {
        Op::Dynamic(Dynamic::GetGlobal { global, is_assigned: true }) => {
            let Usage { writes, constant, .. } = usages[global.index()];
            constant.filter(|_| writes == 1).map(|constant| out.boxed(constant)).into()
        }
        Op::Dynamic(Dynamic::RequireDefined(_)) => {
            let is_assigned =
                |(op, _)| matches!(op, Op::Dynamic(Dynamic::GetGlobal { is_assigned: true, .. }));
            let is_defined = !out[inst.args[0]].kinds.may_be(Kinds::UNDEFINED)
                || out.definition(inst.args[0]).is_some_and(is_assigned);
            if is_defined { Rewrite::Remove } else { Rewrite::Keep }
        }
        _ => Rewrite::Keep,
    });
    tidy(function);
}

fn remove_unread_stores(function: &mut Function, usages: &[Usage]) {
    let is_unread = |inst: &Inst| match inst.op {
        Op::Dynamic(Dynamic::SetGlobal { global, .. }) => !usages[global.index()].is_read,
        _ => false,
    };
    if function.insts().any(is_unread) {
        function.blocks.iter_mut().for_each(|block| block.insts.retain(|inst| !is_unread(inst)));
        tidy(function);
    }
}

fn promote(module: &mut Module, usages: &[Usage]) {
    let is_local = |&global: &usize| usages[global].is_read && !usages[global].is_used_in_functions;
    let mut promoted: Vec<usize> = (0..usages.len()).filter(is_local).collect();
    promoted.sort_by_key(|&global| Reverse(usages[global].depth));
    promoted.truncate(MOST_PROMOTED);

    let top_level = &mut module.functions[module.entry.index()];
    let (mut variables, mut setup) = (vec![None; usages.len()], Vec::new());
    for (variable, global) in (0..).map(Variable).zip(promoted) {
        variables[global] = Some(variable);
        let initial = module.globals[global].initial.map(|initial| top_level.boxed(initial));
        setup.extend(initial.map(|value| Inst::new(Op::SetVariable(variable), &[value])));
    }
    rewrite(top_level, |_, inst| {
        inst.op = match inst.op {
            Op::Dynamic(Dynamic::SetGlobal { global, .. }) => {
                variables[global.index()].map_or(inst.op, Op::SetVariable)
            }
            Op::Dynamic(Dynamic::GetGlobal { global, .. }) => {
                variables[global.index()].map_or(inst.op, Op::GetVariable)
            }
            op => op,
        };
        Rewrite::Keep
    });
    top_level[Function::ENTRY].insts.splice(..0, setup);
    remove_variables(top_level);
}
