//! Drops the functions that nothing mentions.
//!
//! Needs normal form. Guarantees that the entry leads to each function that keeps its body. A
//! function stays as long as its adapter does, even if the adapter has inlined it, because a later
//! pass may yet make a call through a value direct.

use rustc_hash::FxHashMap;

use crate::ssa::*;

pub fn prune(module: &mut Module) {
    let mut is_reached = vec![false; module.functions.len()];
    let adapted: FxHashMap<FunctionId, FunctionId> = module
        .function_ids()
        .filter_map(|id| Some((module[id].declaration.adapter?, id)))
        .collect();
    let mut pending = vec![module.entry];
    module
        .globals
        .iter()
        .for_each(|global| pending.extend(entered_through(module, global.initial)));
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

/// The function that an operation calls, or that the closure it makes would run first.
pub fn named_by(module: &Module, op: Op) -> Option<FunctionId> {
    match op {
        Op::Call { callee: Callee::Direct(function), .. } => Some(function),
        Op::Dynamic(Dynamic::MakeClosure(function)) | Op::Allocate(Object::Closure(function)) => {
            module[function].declaration.adapter
        }
        _ => None,
    }
}

/// The function that calling this constant would run first.
pub fn entered_through(module: &Module, constant: Constant) -> Option<FunctionId> {
    match constant {
        Constant::Closure(function) => module[function].declaration.adapter,
        Constant::Builtin(builtin) => module[*module.library.get(&builtin)?].declaration.adapter,
        Constant::Address(Symbol::Function(function)) => Some(function),
        _ => None,
    }
}
