//! Runs the first pass of an inner loop apart, if the loop has checks that cannot change.
//!
//! Needs machine operations in normal form, and guarantees it. A check cannot be hoisted, because
//! it must fail only when it is reached. But once the first pass has made it, value numbering
//! removes it from the rest, along with the loads that depend on it.

use rustc_hash::FxHashMap;

use crate::passes::analysis::effects::Effects;
use crate::passes::common::copy::{copy_blocks, with_regions_detached};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

const LARGEST_LOOP: usize = 160;
/// The growth that any program is allowed, so that build time stays in proportion.
const ALLOWANCE: usize = 4000;

pub fn peel_loops(module: &mut Module) {
    let effects = Effects::new(module);
    let mut budget = ALLOWANCE + module.functions.iter().map(Function::size).sum::<usize>() / 16;
    for function in module.live_functions() {
        let (cfg, homes) = (Cfg::new(function), function.homes());
        let (mut regions, mut chosen) = (vec![None; function.blocks.len()], Vec::new());
        for (header, body) in function.block_ids().filter_map(|id| Some((id, cfg.loop_of(id)?))) {
            let is_inner =
                body.clone().all(|index| cfg.depth(BlockId::new(index)) == cfg.depth(header));
            let size: usize = function.blocks[body.clone()].iter().map(Block::size).sum();
            if is_inner
                && size <= LARGEST_LOOP.min(budget)
                && has_invariant_check(function, &cfg, &homes, header, &effects)
            {
                budget -= size;
                regions[body.clone()].fill(Some(header));
                chosen.push((header, body.len()));
            }
        }
        if !chosen.is_empty() {
            with_regions_detached(function, &regions, |function| {
                chosen.iter().for_each(|&(header, length)| peel(function, &cfg, header, length));
            });
        }
    }
}

/// Whether every pass makes a guard, a query, or a load that a proof keeps in the loop, with
/// operands that otherwise stay the same.
fn has_invariant_check(
    function: &Function,
    cfg: &Cfg,
    homes: &[BlockId],
    header: BlockId,
    effects: &Effects,
) -> bool {
    let body = cfg.loop_of(header).expect("a header has a loop");
    let written = effects.written_by(&function.blocks[body.clone()]);
    let is_always_run = |&id: &BlockId| cfg.is_on_every_pass(header, id);
    // The values that stay the same, and whether each depends on a proof in the loop.
    let mut invariants = FxHashMap::default();
    for inst in
        body.clone().map(BlockId::new).filter(is_always_run).flat_map(|id| &function[id].insts)
    {
        let is_held_back = inst.args.iter().try_fold(false, |is_held_back, arg| {
            let is_inside = body.contains(&homes[arg.index()].index());
            Some(is_held_back | (is_inside && *invariants.get(arg)?))
        });
        match (inst.op, is_held_back) {
            (Op::Guard(_), Some(_)) => return true,
            (Op::Guard(_) | Op::Reached, _) => invariants.extend(inst.result.zip(Some(true))),
            (op, _) if op.regions_read().is_none_or(|read| read.meets(written)) => {}
            (Op::Load(_), Some(true)) | (Op::CallRuntime(..), Some(_)) => return true,
            _ => invariants.extend(inst.result.zip(is_held_back)),
        }
    }
    false
}

fn peel(function: &mut Function, cfg: &Cfg, header: BlockId, length: usize) {
    let first_pass = copy_blocks(function, None, header, length);
    let params: Vec<Value> =
        function[header].params.clone().into_iter().map(|it| function.add_value_like(it)).collect();
    let preheader =
        function.add_block(Block { exit: Exit::jump(header, &params), params, ..Block::default() });
    for block in &mut function.blocks[first_pass.index()..preheader.index()] {
        if block.exit.flow == Flow::Jump(first_pass) {
            block.exit.flow = Flow::Jump(preheader);
        }
    }
    for &from in cfg.predecessors(header).iter().filter(|&&from| from < header) {
        function[from].exit.flow = Flow::Jump(first_pass);
    }
}
