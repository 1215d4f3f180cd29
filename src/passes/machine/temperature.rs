//! Finds the blocks that rarely run.
//!
//! Needs normal form. Guarantees that a block is cold if only cold blocks lead to it, or if it can
//! only end in an error.

use crate::ssa::*;

pub fn spread_cold(function: &mut Function) {
    let predecessors = cfg::predecessors(function);
    for id in function.block_ids().skip(1) {
        let mut earlier = predecessors[id.index()].iter().filter(|&&from| from < id);
        function[id].is_cold |= earlier.all(|&from| function[from].is_cold);
    }
    let mut is_doomed = vec![false; function.blocks.len()];
    for id in function.block_ids().rev().filter(|&id| id != Function::ENTRY) {
        let exit = &function[id].exit;
        is_doomed[id.index()] = match exit.flow {
            Flow::Return | Flow::TailCall(_) => false,
            _ => exit.successors().iter().all(|next| is_doomed[next.index()]),
        };
        function[id].is_cold |= is_doomed[id.index()];
    }
}
