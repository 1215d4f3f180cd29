//! Replaces variables by values and block parameters, after Cytron and others.
//!
//! Needs split edges, and each variable set before it is read. Guarantees normal form with no
//! `GetVariable` or `SetVariable`.

use std::mem::take;

use super::tidy::{reorder, tidy};
use crate::ssa::cfg::{Blocks, Cfg};
use crate::ssa::*;

pub fn remove_variables(function: &mut Function) {
    reorder(function);
    let cfg = Cfg::new(function);
    let variables = survey(function);
    let merged = add_params(function, &cfg, &variables);
    rename(function, &cfg, variables.len(), &merged);
    tidy(function);
}

#[derive(Clone, Default)]
struct Usage {
    /// The result of some read of it. All of them have the same representation and kinds.
    read: Option<Value>,
    set_in: Blocks,
    /// Some block reads it without setting it first.
    crosses_blocks: bool,
}

fn survey(function: &Function) -> Vec<Usage> {
    let mut variables: Vec<Usage> = Vec::new();
    for block in function.block_ids() {
        for inst in &function[block].insts {
            let (Op::GetVariable(variable) | Op::SetVariable(variable)) = inst.op else { continue };
            variables.resize(variables.len().max(variable.index() + 1), Usage::default());
            let usage = &mut variables[variable.index()];
            let is_set_here = usage.set_in.last() == Some(&block);
            match inst.result {
                Some(read) => {
                    usage.read = Some(read);
                    usage.crosses_blocks |= !is_set_here;
                }
                None if is_set_here => {}
                None => usage.set_in.push(block),
            }
        }
    }
    variables
}

fn dominance_frontiers(function: &Function, cfg: &Cfg) -> Vec<Blocks> {
    let mut frontiers = vec![Blocks::new(); function.blocks.len()];
    for merge in function.block_ids() {
        for mut runner in cfg.predecessors(merge).iter().copied() {
            while runner != cfg.dominator(merge) && frontiers[runner.index()].last() != Some(&merge)
            {
                frontiers[runner.index()].push(merge);
                runner = cfg.dominator(runner);
            }
        }
    }
    frontiers
}

/// Gives, for each block, the variables that its last parameters stand for.
fn add_params(function: &mut Function, cfg: &Cfg, variables: &[Usage]) -> Vec<Vec<usize>> {
    let frontiers = dominance_frontiers(function, cfg);
    let mut merged = vec![Vec::new(); function.blocks.len()];
    for (variable, usage) in variables.iter().enumerate() {
        // A variable that is set in one place is read only where that place dominates.
        let needs_params = usage.crosses_blocks && usage.set_in.len() > 1;
        let Some(read) = usage.read.filter(|_| needs_params) else { continue };
        // Outside this it may be unset, and so is dead.
        let scope = cfg.common_dominator(&usage.set_in);
        let is_in_scope = |&&merge: &&BlockId| merge != scope && cfg.dominates(scope, merge);
        let mut pending = usage.set_in.to_vec();
        while let Some(block) = pending.pop() {
            for &merge in frontiers[block.index()].iter().filter(is_in_scope) {
                if merged[merge.index()].last() != Some(&variable) {
                    merged[merge.index()].push(variable);
                    let param = function.add_value_like(read);
                    function[merge].params.push(param);
                    pending.push(merge);
                }
            }
        }
    }
    merged
}

fn rename(function: &mut Function, cfg: &Cfg, variable_count: usize, merged: &[Vec<usize>]) {
    let mut assignments: Vec<Vec<(BlockId, Value)>> = vec![Vec::new(); variable_count];
    let mut replacements = Replacements::default();
    // Only a dead parameter can be passed a variable that is not set. It gets a value with no
    // definition, which the verifier refuses if it outlives `tidy`.
    let unset = function.add_value(Repr::Boxed, Kinds::EMPTY);
    for block in cfg.preorder() {
        let current = |assigned: &mut Vec<(BlockId, Value)>| {
            while assigned.pop_if(|(place, _)| !cfg.dominates(*place, block)).is_some() {}
            assigned.last().map_or(unset, |last| last.1)
        };
        for (&variable, &param) in
            merged[block.index()].iter().rev().zip(function[block].params.iter().rev())
        {
            assignments[variable].push((block, param));
        }
        let mut insts = take(&mut function[block].insts);
        insts.retain(|inst| {
            match (inst.op, inst.result) {
                (Op::SetVariable(variable), _) => {
                    assignments[variable.index()].push((block, inst.args[0]))
                }
                (Op::GetVariable(variable), Some(read)) => {
                    replacements.insert(read, current(&mut assignments[variable.index()]));
                }
                _ => return true,
            }
            false
        });
        function[block].insts = insts;
        if let Flow::Jump(target) = function[block].exit.flow {
            let args = merged[target.index()].iter().map(|&it| current(&mut assignments[it]));
            function[block].exit.args.extend(args);
        }
    }
    replacements.apply(function);
}
