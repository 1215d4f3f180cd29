//! Drops the functions that nothing mentions.
//!
//! Needs normal form. Guarantees that the entry leads to each function that keeps its body. A
//! function stays as long as its adapter does, even if the adapter has inlined it, because a later
//! pass may yet make a call through a value direct.

use rustc_hash::FxHashMap;

use crate::passes::analysis::mentions::{entered_through, named_by};
use crate::ssa::*;

pub fn prune(module: &mut Module) {
    let mut is_reached = vec![false; module.functions.len()];
    let adapted: FxHashMap<FunctionId, FunctionId> = module
        .function_ids()
        .filter_map(|id| Some((module[id].declaration.adapter?, id)))
        .collect();
    let mut pending = vec![module.entry];
    pending.extend(module.globals.iter().filter_map(|it| entered_through(module, it.initial?)));
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_reached[id.index()], true) {
            pending.extend(adapted.get(&id));
            module[id]
                .blocks
                .iter()
                .for_each(|block| add_mentions(module, id, block, &mut pending));
        }
    }
    for id in module.function_ids().filter(|id| !is_reached[id.index()]) {
        module[id].discard_body();
    }
}

fn add_mentions(module: &Module, function: FunctionId, block: &Block, found: &mut Vec<FunctionId>) {
    let constants = block.uses().filter_map(|value| module[function][value].constant);
    found.extend(constants.filter_map(|constant| entered_through(module, constant)));
    found.extend(block.insts.iter().filter_map(|inst| named_by(module, inst.op)));
    if let Flow::TailCall(Callee::Direct(callee)) = block.exit.flow {
        found.push(callee);
    }
}
