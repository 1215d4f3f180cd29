//! The order of an allocated function's blocks.
//!
//! Hot blocks come first, then cold ones. Empty blocks vanish, and a loop's test is repeated at its
//! end so that each pass takes one jump.

use regalloc2 as ra;

use super::machine::{Code, Ending, Inst, Step};
use super::x86::Reach;

/// The most instructions of a loop's test that is worth repeating.
const LONGEST_REPEATED_TEST: usize = 6;

pub struct Layout {
    pub order: Vec<usize>,
    /// Where a jump to each block really goes.
    pub destination: Vec<usize>,
    pub position: Vec<usize>,
    /// A loop's header, short enough to copy in place of a jump back to it.
    pub is_repeatable: Vec<bool>,
    pub is_aligned: Vec<bool>,
    /// For each position, how many aligned blocks there are up to it.
    alignments: Vec<usize>,
}

impl Layout {
    pub fn new(code: &Code, output: &ra::Output) -> Layout {
        let count = code.blocks.len();
        let steps = |block| output.block_insts_and_edits(code, ra::Block::new(block));
        let is_header =
            |block: usize| code.blocks[block].predecessors.iter().any(|it| it.index() >= block);

        let mut destination: Vec<usize> = (0..count).collect();
        for block in (1..count).rev().filter(|&block| !is_header(block)) {
            if matches!(code.blocks[block].ending, Ending::Jump(_)) && steps(block).count() == 1 {
                destination[block] = destination[code.blocks[block].successors[0].index()];
            }
        }
        let mut order: Vec<usize> =
            (0..count).filter(|&block| destination[block] == block).collect();
        order[1..].sort_by_key(|&block| code.blocks[block].is_cold);
        let mut position = vec![0; count];
        order.iter().enumerate().for_each(|(at, &block)| position[block] = at);

        let can_repeat =
            |inst: &Inst| code.steps[inst.body.clone()].iter().all(Step::is_repeatable);
        let (mut is_repeatable, mut is_aligned) = (vec![false; count], vec![false; count]);
        for (at, &header) in order.iter().enumerate().filter(|&(_, &block)| is_header(block)) {
            let block = &code.blocks[header];
            is_repeatable[header] = matches!(block.ending, Ending::Branch(_))
                && steps(header).count() <= LONGEST_REPEATED_TEST
                && code.insts[block.insts.clone()].iter().all(can_repeat);
            if let Some(&top) = order.get(at + usize::from(is_repeatable[header])) {
                is_aligned[top] = !block.is_cold;
            }
        }
        let running_count = |total: &mut usize, &block: &usize| {
            *total += usize::from(is_aligned[block]);
            Some(*total)
        };
        let alignments = order.iter().scan(0, running_count).collect();
        Layout { order, destination, position, is_repeatable, is_aligned, alignments }
    }

    /// fasm picks the size of a jump by trial, which may never settle if padding lies in between.
    pub fn reach(&self, from_position: usize, target: usize) -> Reach {
        let crosses_padding =
            self.alignments[from_position] != self.alignments[self.position[target]];
        if crosses_padding { Reach::Near } else { Reach::Shortest }
    }
}
