//! Predecessors, dominators and loops of a function in normal form.

use std::ops::Range;

use smallvec::SmallVec;

use super::{BlockId, Function};

pub type Blocks = SmallVec<[BlockId; 2]>;

/// The predecessors of each block, in order.
pub fn predecessors(function: &Function) -> Vec<Blocks> {
    let mut predecessors = vec![Blocks::new(); function.blocks.len()];
    for block in function.block_ids() {
        for successor in function[block].exit.successors() {
            predecessors[successor.index()].push(block);
        }
    }
    predecessors
}

pub struct Cfg {
    predecessors: Vec<Blocks>,
    dominator: Vec<BlockId>,
    /// The preorder numbers of each block's subtree of the dominator tree.
    subtree: Vec<Range<u32>>,
    /// For a loop's header, the block after its last.
    loop_end: Vec<Option<BlockId>>,
    depth: Vec<u32>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let predecessors = predecessors(function);
        let dominator = dominators(&predecessors);
        let (loop_end, depth) = loops(&predecessors);
        Cfg { subtree: subtrees(&dominator), predecessors, dominator, loop_end, depth }
    }

    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    /// The immediate dominator. The entry is its own.
    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.dominator[block.index()]
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        self.subtree[above.index()].contains(&self.subtree[below.index()].start)
    }

    /// The last block that dominates all of these, of which there is at least one.
    pub fn common_dominator(&self, blocks: &[BlockId]) -> BlockId {
        blocks.iter().fold(blocks[0], |mut common, &block| {
            while !self.dominates(common, block) {
                common = self.dominator(common);
            }
            common
        })
    }

    /// The dominator tree in preorder, which puts a block after all its forward predecessors.
    pub fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![Function::ENTRY; self.subtree.len()];
        for (block, subtree) in self.subtree.iter().enumerate() {
            order[subtree.start as usize] = BlockId::new(block);
        }
        order
    }

    /// The indices of the blocks of the loop that `header` heads, if it heads one.
    pub fn loop_of(&self, header: BlockId) -> Option<Range<usize>> {
        self.loop_end[header.index()].map(|end| header.index()..end.index())
    }

    /// Whether every pass of the loop that `header` heads runs the block before it goes round.
    pub fn is_on_every_pass(&self, header: BlockId, block: BlockId) -> bool {
        self.predecessors(header).iter().all(|&from| from < header || self.dominates(block, from))
    }

    /// How many loops the block is in.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.depth[block.index()]
    }
}

/// Cooper, Harvey and Kennedy's algorithm. A reducible graph needs one round and no back edges.
fn dominators(predecessors: &[Blocks]) -> Vec<BlockId> {
    let mut dominator = vec![Function::ENTRY; predecessors.len()];
    // The block in whose search each was last passed, and so found to lie below its dominator.
    // Without this a long `else if` or `and` chain would be climbed once for each part.
    let mut passed_for = vec![0; predecessors.len()];
    for block in 1..predecessors.len() {
        let forward = predecessors[block].iter().copied().filter(|it| it.index() < block);
        let common = forward.reduce(|mut common, mut other| {
            while other != common && passed_for[other.index()] != block {
                let later = if common > other { &mut common } else { &mut other };
                passed_for[later.index()] = block;
                *later = dominator[later.index()];
            }
            common
        });
        dominator[block] = common.expect("every block is reachable");
    }
    dominator
}

fn subtrees(dominator: &[BlockId]) -> Vec<Range<u32>> {
    let mut size = vec![1; dominator.len()];
    for block in (1..dominator.len()).rev() {
        size[dominator[block].index()] += size[block];
    }
    // Each range grows as the block's children are numbered.
    let mut subtree = vec![0..1; dominator.len()];
    let mut next_child = vec![1; dominator.len()];
    for block in 0..dominator.len() {
        let mut start = 0;
        if block > 0 {
            start = next_child[dominator[block].index()];
            next_child[dominator[block].index()] += size[block];
        }
        subtree[block] = start..start + size[block];
        next_child[block] = start + 1;
    }
    subtree
}

fn loops(predecessors: &[Blocks]) -> (Vec<Option<BlockId>>, Vec<u32>) {
    let mut loop_end: Vec<Option<BlockId>> = vec![None; predecessors.len()];
    let mut depth = vec![0; predecessors.len()];
    for header in (0..predecessors.len()).rev() {
        let Some(latch) = predecessors[header].last().filter(|last| last.index() >= header) else {
            continue;
        };
        // An inner loop may reach past this loop's last back edge.
        let inner_ends = loop_end[header..=latch.index()].iter().flatten().copied();
        let end = inner_ends.fold(BlockId(latch.0 + 1), Ord::max);
        loop_end[header] = Some(end);
        depth[header..end.index()].iter_mut().for_each(|depth| *depth += 1);
    }
    (loop_end, depth)
}

/// The reachable blocks of any reducible function, in the order of normal form.
pub fn normal_order(function: &Function) -> Vec<BlockId> {
    let order = reverse_postorder(function);
    let mut position = vec![usize::MAX; function.blocks.len()];
    order.iter().enumerate().for_each(|(at, block)| position[block.index()] = at);
    let mut predecessors = vec![SmallVec::<[usize; 2]>::new(); order.len()];
    for (at, &block) in order.iter().enumerate() {
        for successor in function[block].exit.successors() {
            predecessors[position[successor.index()]].push(at);
        }
    }

    // Inner loops first: each claims what reaches its back edges, taking inner loops whole.
    let mut enclosing: Vec<Option<usize>> = vec![None; order.len()];
    for header in (0..order.len()).rev() {
        let mut pending: Vec<usize> =
            predecessors[header].iter().copied().filter(|&from| from >= header).collect();
        while let Some(mut member) = pending.pop() {
            while let Some(outer) = enclosing[member] {
                member = outer;
            }
            if member != header {
                enclosing[member] = Some(header);
                pending.extend(predecessors[member].iter().filter(|&&from| from < member));
            }
        }
    }

    let mut members = vec![Vec::new(); order.len()];
    let mut pending = Vec::new();
    for at in (0..order.len()).rev() {
        enclosing[at].map_or(&mut pending, |header| &mut members[header]).push(at);
    }
    let mut nested = Vec::with_capacity(order.len());
    while let Some(at) = pending.pop() {
        nested.push(order[at]);
        pending.append(&mut members[at]);
    }
    nested
}

fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = vec![false; function.blocks.len()];
    let mut path = vec![(Function::ENTRY, function[Function::ENTRY].exit.successors())];
    while let Some((block, successors)) = path.last_mut() {
        // Visiting the last successor first keeps the source's order.
        match successors.split_off_last() {
            Some(&next) if std::mem::replace(&mut seen[next.index()], true) => {}
            Some(&next) => path.push((next, function[next].exit.successors())),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
