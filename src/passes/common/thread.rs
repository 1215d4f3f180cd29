//! Jump threading: repeats a test in the blocks that lead to it, where its outcome may be known.
//!
//! Needs normal form, and guarantees it. This is what makes branches of the flags that inlined
//! predicates and specialised comparisons give.

use super::copy::{copy_blocks, with_regions_detached};
use crate::ssa::cfg::{self, Blocks};
use crate::ssa::*;

const LONGEST_TEST: usize = 4;
/// One for each level of `and` and `or` that is worth seeing through.
const ROUNDS: usize = 5;

/// `fold` removes the copies whose outcome is known.
pub fn thread_jumps(function: &mut Function, mut fold: impl FnMut(&mut Function)) {
    for _ in 0..ROUNDS {
        let (predecessors, definitions) = (cfg::predecessors(function), function.definitions());
        let region = |id: BlockId| {
            is_worthwhile(function, id, &predecessors[id.index()], &definitions).then_some(id)
        };
        let regions: Vec<_> = function.block_ids().map(region).collect();
        if regions.iter().all(Option::is_none) {
            return;
        }
        with_regions_detached(function, &regions, |function| {
            for test in regions.iter().copied().flatten() {
                for &from in &predecessors[test.index()][1..] {
                    function[from].exit.flow = Flow::Jump(copy_blocks(function, None, test, 1));
                }
            }
        });
        fold(function);
    }
}

fn is_worthwhile(
    function: &Function,
    id: BlockId,
    predecessors: &Blocks,
    definitions: &[Option<&Inst>],
) -> bool {
    let block = &function[id];
    let is_short_test = matches!(block.exit.flow, Flow::Branch(_))
        && block.work().count() <= LONGEST_TEST
        && block.work().all(|inst| inst.op.is_removable());
    if !is_short_test || predecessors.len() < 2 || predecessors.iter().any(|&from| from >= id) {
        return false;
    }
    let Some(position) = tested_param(function, block) else { return false };
    predecessors.iter().any(|&from| {
        let arg = function[from].exit.args[position];
        function[arg].constant.is_some()
            || function[arg].repr == Repr::Flag
            || function[from].params.contains(&arg)
            || definitions[arg.index()].is_some_and(|inst| inst.op == Op::Box)
    })
}

/// The position of the one parameter that decides the block's branch.
fn tested_param(function: &Function, block: &Block) -> Option<usize> {
    let mut tested = block.exit.args[0];
    for inst in block.insts.iter().rev() {
        if inst.result == Some(tested) && matches!(inst.op, Op::Refine(_)) {
            tested = inst.args[0];
        } else if inst.result == Some(tested) {
            let is_test = matches!(
                inst.op,
                Op::Not
                    | Op::Is(_)
                    | Op::Box
                    | Op::Unbox
                    | Op::Compare(_)
                    | Op::Dynamic(Dynamic::Test(_))
            );
            let mut unknown = inst.args.iter().filter(|&&arg| function[arg].constant.is_none());
            tested = *unknown.next().filter(|_| is_test && unknown.next().is_none())?;
        }
    }
    block.params.iter().position(|&param| param == tested)
}
