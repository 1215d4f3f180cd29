//! Moves out of loops what gives the same result on every pass.
//!
//! Needs machine operations in normal form, with proofs, and guarantees it. What moves may run when
//! the loop would not have run it. That is safe because whatever relies on a test in the loop has
//! an operand from the loop, and so stays.

use std::mem::take;

use crate::passes::analysis::effects::Effects;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// For a loop and those that it lies in, together. What leaves a loop is alive throughout it, which
/// costs a place in a frame that may be on the stack a million times.
const MOST_MOVED: usize = 128;
/// For one loop whose calls may be recursive.
const MOST_MOVED_PAST_CALLS: usize = 16;

pub fn hoist_invariants(module: &mut Module) {
    let effects = Effects::new(module);
    for function in module.live_functions() {
        let (cfg, mut homes) = (Cfg::new(function), function.homes());
        // For each header, the most that has left it and one chain of the loops within it.
        let mut moved_from = vec![0; function.blocks.len()];
        // Inner loops first, so that a value can climb several levels.
        for (header, body) in
            function.block_ids().rev().filter_map(|id| Some((id, cfg.loop_of(id)?)))
        {
            let &[preheader, latch, ..] = cfg.predecessors(header) else { continue };
            if latch < header {
                continue;
            }
            let blocks = &function.blocks[body.clone()];
            // A call leaves nothing in registers, so what moves past one is stored and loaded again.
            // That pays only for what every pass needs.
            let makes_calls = blocks
                .iter()
                .any(|block| !block.is_cold && block.insts.iter().any(|it| it.op.runs_code()));
            let written = effects.written_by(blocks);
            let mut moved = moved_from[body.clone()].iter().copied().max().unwrap_or(0);
            let own_share = if makes_calls { MOST_MOVED_PAST_CALLS } else { MOST_MOVED };
            let limit = (moved + own_share).min(MOST_MOVED);
            for id in body.clone().map(BlockId::new) {
                if function[id].is_cold
                    || cfg.depth(id) != cfg.depth(header)
                    || (makes_calls && !cfg.is_on_every_pass(header, id))
                {
                    continue;
                }
                for inst in take(&mut function[id].insts) {
                    let is_invariant =
                        inst.args.iter().all(|arg| !body.contains(&homes[arg.index()].index()))
                            && inst.op.regions_read().is_some_and(|read| !read.meets(written));
                    let moves = moved < limit
                        && is_invariant
                        && is_worth_moving(function, &inst, makes_calls);
                    moved += usize::from(moves);
                    let home = if moves { preheader } else { id };
                    inst.result.inspect(|result| homes[result.index()] = home);
                    function[home].insts.push(inst);
                }
            }
            moved_from[header.index()] = moved;
        }
    }
}

fn is_worth_moving(function: &Function, inst: &Inst, makes_calls: bool) -> bool {
    // A test is repeated where it is used in any case, and a box takes one instruction.
    let is_free = inst.op == Op::Box || inst.is_condition(function);
    // In the leaves of a recursion, which are most of it, the loop does not run at all.
    let is_too_dear = makes_calls && matches!(inst.op, Op::CallRuntime(..));
    !is_free && !is_too_dear && inst.can_be_speculated(function)
}
