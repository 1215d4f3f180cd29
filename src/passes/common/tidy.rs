//! Restores normal form after a pass, and clears away what the pass left behind.
//!
//! Needs reducible control flow with split edges. Guarantees normal form, with no branch on a
//! constant, nothing impossible, no parameter that is always the same value, no jump that could be
//! a fall-through or a return, and nothing computed that is never used.

use std::mem::take;

use crate::ssa::cfg::{self, normal_order};
use crate::ssa::*;

pub fn tidy(function: &mut Function) {
    function.blocks.iter_mut().for_each(end_where_impossible);
    loop {
        fold_branches(function);
        reorder(function);
        let mut replacements = Replacements::default();
        remove_redundant_params(function, &mut replacements);
        merge_blocks(function);
        replacements.apply(function);
        if !function.blocks.iter().any(|block| constant_target(function, block).is_some()) {
            break;
        }
        fold_chains(function);
    }
    copy_returns(function);
    reorder(function);
    remove_dead_values(function);
}

fn end_where_impossible(block: &mut Block) {
    if let Some(position) = block.insts.iter().position(|inst| inst.op == Op::Impossible) {
        block.insts.truncate(position);
        block.exit = Exit::default();
    }
}

fn constant_target(function: &Function, block: &Block) -> Option<BlockId> {
    let Flow::Branch(targets) = block.exit.flow else { return None };
    let is_zero = match function[block.exit.args[0]].constant? {
        Constant::Bits(bits) => bits == 0,
        _ => false,
    };
    Some(targets[usize::from(is_zero)])
}

fn fold_branches(function: &mut Function) {
    for id in function.block_ids() {
        if let Some(target) = constant_target(function, &function[id]) {
            function[id].exit = Exit::jump(target, &[]);
        }
    }
}

/// Folds in one sweep the branches that each settle the next, which would otherwise take a round
/// each. Needs the blocks in order.
fn fold_chains(function: &mut Function) {
    let predecessors = cfg::predecessors(function);
    let mut is_reached = vec![false; function.blocks.len()];
    is_reached[Function::ENTRY.index()] = true;
    let mut constants = Replacements::default();
    for id in function.block_ids() {
        if !is_reached[id.index()] {
            continue;
        }
        let may_be_taken = |from: &&BlockId| **from >= id || is_reached[from.index()];
        for (position, &param) in function[id].params.iter().enumerate() {
            let edges = predecessors[id.index()].iter().filter(may_be_taken);
            let mut args = edges.map(|&from| function[from].exit.args[position]);
            let only = args.next().filter(|&first| args.all(|arg| arg == first));
            if let Some(constant) = only.filter(|&only| function[only].constant.is_some()) {
                constants.insert(param, constant);
            }
        }
        constants.rewrite(&mut function[id].exit.args);
        if let Some(target) = constant_target(function, &function[id]) {
            function[id].exit = Exit::jump(target, &[]);
        }
        function[id].exit.successors().iter().for_each(|next| is_reached[next.index()] = true);
    }
}

/// Puts the blocks in normal order and drops the unreachable ones.
pub fn reorder(function: &mut Function) {
    let order = normal_order(function);
    if order.iter().copied().eq(function.block_ids()) {
        return;
    }
    let mut renamed = vec![Function::ENTRY; function.blocks.len()];
    order.iter().enumerate().for_each(|(at, old)| renamed[old.index()] = BlockId::new(at));
    function.blocks = order.iter().map(|&old| take(&mut function[old])).collect();
    for target in function.blocks.iter_mut().flat_map(|block| block.exit.successors_mut()) {
        *target = renamed[target.index()];
    }
}

fn remove_redundant_params(function: &mut Function, replacements: &mut Replacements) {
    let predecessors = cfg::predecessors(function);
    let mut is_kept = vec![true; function.values.len()];
    let mut changed = true;
    while take(&mut changed) {
        for id in function.block_ids().skip(1) {
            for (position, &param) in function[id].params.iter().enumerate() {
                if !is_kept[param.index()] {
                    continue;
                }
                let mut others = predecessors[id.index()]
                    .iter()
                    .map(|&from| replacements.resolve(function[from].exit.args[position]))
                    .filter(|&arg| arg != param);
                if let Some(only) = others.next().filter(|&first| others.all(|arg| arg == first)) {
                    replacements.insert(param, only);
                    is_kept[param.index()] = false;
                    changed = true;
                }
            }
        }
    }
    retain_params(function, &is_kept);
}

/// Drops the other block parameters, and the arguments passed to them.
fn retain_params(function: &mut Function, is_kept: &[bool]) {
    for id in function.block_ids() {
        if let Flow::Jump(target) = function[id].exit.flow {
            let mut args = take(&mut function[id].exit.args);
            let mut params = function[target].params.iter();
            args.retain(|_| params.next().is_some_and(|param| is_kept[param.index()]));
            function[id].exit.args = args;
        }
    }
    for block in &mut function.blocks[1..] {
        block.params.retain(|param| is_kept[param.index()]);
    }
}

/// Leaves each absorbed block empty and unreachable.
fn merge_blocks(function: &mut Function) {
    let predecessors = cfg::predecessors(function);
    for id in function.block_ids() {
        while let Flow::Jump(next) = function[id].exit.flow
            && predecessors[next.index()].len() == 1
        {
            let Block { mut insts, exit, is_cold, .. } = take(&mut function[next]);
            let block = &mut function[id];
            // A mere edge says nothing of how often it is taken.
            let is_edge = block.work().next().is_none() && id != Function::ENTRY;
            block.is_cold = is_cold && (block.is_cold || is_edge);
            block.insts.append(&mut insts);
            block.exit = exit;
        }
    }
}

/// Replaces each jump to a bare return by that return, which keeps tail calls in tail position.
fn copy_returns(function: &mut Function) {
    for id in function.block_ids().rev() {
        let Flow::Jump(target) = function[id].exit.flow else { continue };
        let Block { params, insts, exit, .. } = &function[target];
        if exit.flow == Flow::Return && insts.is_empty() {
            let passed = |value: &Value| match params.iter().position(|param| param == value) {
                Some(position) => function[id].exit.args[position],
                None => *value,
            };
            let args = exit.args.iter().map(passed).collect();
            function[id].exit = Exit { args, ..exit.clone() };
        }
    }
}

fn remove_dead_values(function: &mut Function) {
    let is_used = used_values(function);
    retain_params(function, &is_used);
    for block in &mut function.blocks {
        block.insts.retain(|inst| {
            !inst.op.is_removable() || inst.result.is_some_and(|result| is_used[result.index()])
        });
    }
}

fn used_values(function: &Function) -> Vec<bool> {
    let definitions = function.definitions();
    let predecessors = cfg::predecessors(function);
    let mut param_places = vec![None; function.values.len()];
    let mut pending: Vec<Value> = Vec::new();
    for (block, predecessors) in function.blocks.iter().zip(&predecessors) {
        for (position, param) in block.params.iter().enumerate() {
            param_places[param.index()] = Some((predecessors, position));
        }
        let effects = block.insts.iter().filter(|inst| !inst.op.is_removable());
        pending.extend(effects.flat_map(|inst| &inst.args));
        if !matches!(block.exit.flow, Flow::Jump(_)) {
            pending.extend(&block.exit.args);
        }
    }

    let mut is_used = vec![false; function.values.len()];
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut is_used[value.index()], true) {
            continue;
        }
        if let Some(inst) = definitions[value.index()] {
            pending.extend(&inst.args);
        } else if let Some((predecessors, position)) = param_places[value.index()] {
            pending.extend(predecessors.iter().map(|&from| function[from].exit.args[position]));
        }
    }
    is_used
}
