//! The cycle collector, and the leak check.
//!
//! It needs every object to be whole, and every reference that is not counted to lead to an object
//! that a counted one keeps alive. It needs no list of roots: once the references between
//! containers are subtracted, those with a count left are held from outside the heap. What they
//! reach is live, and gets its counts back. The rest is garbage.

use core::fmt;
use core::iter::successors;

use super::{Object, free};
use crate::layout::kind;
use crate::memory::{Buffer, WORD, heap};
use crate::system::fatal::internal_error;

/// With a shorter work list, marking could take too many rounds.
const LEAST_WORK_LIST: usize = 256;

/// Frees all garbage cycles, and tells how many bytes their blocks took.
pub fn collect() -> usize {
    let container_count = subtract_internal_references();
    let Some(mut reached) = work_list(container_count) else {
        for_each_container(|container| for_each_inner(container, |mut inner| inner.count += 1));
        return 0;
    };
    mark_all(&mut reached);
    free_unmarked()
}

/// With room for every container, or for as many as memory allows. It never grows, because failing
/// half way would leave the counts wrong.
fn work_list(container_count: usize) -> Option<Buffer<Object>> {
    let halves = successors(Some(container_count.max(LEAST_WORK_LIST)), |room| Some(room / 2));
    halves.take_while(|&room| room >= LEAST_WORK_LIST).find_map(Buffer::try_with_capacity)
}

/// Tells how many containers there are.
fn subtract_internal_references() -> usize {
    let mut container_count = 0;
    for_each_container(|container| {
        container_count += 1;
        for_each_inner(container, |mut inner| match inner.count.checked_sub(1) {
            Some(count) => inner.count = count,
            None => internal_error(format_args!("an object has more references than its count")),
        });
    });
    container_count
}

fn mark_all(reached: &mut Buffer<Object>) {
    let mut is_done = false;
    while !is_done {
        is_done = true;
        for_each_container(|container| {
            if container.count > 0 {
                is_done &= mark_live(container, reached);
            }
        });
    }
}

/// Tells whether the list had room.
fn mark_live(mut root: Object, reached: &mut Buffer<Object>) -> bool {
    root.kind |= kind::MARK;
    let (mut next, mut had_room) = (Some(root), true);
    while let Some(container) = next {
        for_each_inner(container, |mut inner| {
            inner.count += 1;
            if inner.kind & kind::MARK != 0 {
                return;
            }
            if reached.is_full() {
                had_room = false;
                put_off_older_half(reached);
            }
            inner.kind |= kind::MARK;
            reached.push(inner);
        });
        next = reached.pop();
    }
    had_room
}

/// These are left with a count and no mark, and so are roots for the next round. Putting off the
/// newest instead would take a round for each listful of a long chain.
#[cold]
fn put_off_older_half(reached: &mut Buffer<Object>) {
    let count = reached.len().div_ceil(2);
    reached[..count].iter_mut().for_each(|container| container.kind &= !kind::MARK);
    reached.remove_first(count);
}

fn free_unmarked() -> usize {
    let mut garbage_bytes = 0;
    heap::for_each_block(|mut block| {
        if block.kind & kind::MARK != 0 {
            block.kind &= !kind::MARK;
        } else if kind::CONTAINERS.contains(&block.kind) {
            garbage_bytes += usize::from(block.words) * WORD;
            // Its references to containers were subtracted, and never restored.
            for child in block.children().iter().filter(|child| !child.is_container()) {
                child.release();
            }
            free::free_shell(block);
        }
    });
    garbage_bytes
}

/// Visits the containers that are not marked.
fn for_each_container(mut visit: impl FnMut(Object)) {
    heap::for_each_block(|block| {
        if kind::CONTAINERS.contains(&block.kind) {
            visit(block);
        }
    });
}

/// Visits the containers on the heap that `container` refers to.
#[inline(always)]
fn for_each_inner(container: Object, mut visit: impl FnMut(Object)) {
    for child in container.children() {
        if child.is_container() && !child.object().is_static() {
            visit(child.object());
        }
    }
}

/// What is left on a heap that should be empty.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Leaks {
    /// Indexed by kind. A free block is counted if its count changed after it was freed.
    blocks: [usize; 8],
}

impl Leaks {
    pub fn find() -> Option<Leaks> {
        // With no collector, a cycle shows that the compiler's proof was wrong.
        if let Some(collect) = heap::COLLECTOR.get() {
            collect();
        }
        let mut leaks = Leaks::default();
        heap::for_each_block(|block| {
            if block.kind != kind::FREE || block.count != 0 {
                leaks.blocks[usize::from(block.kind) % 8] += 1;
            }
        });
        leaks.blocks.iter().any(|&count| count > 0).then_some(leaks)
    }
}

impl fmt::Display for Leaks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let found = kind::NAMES.iter().zip(self.blocks).filter(|&(_, count)| count > 0);
        found.into_iter().try_for_each(|(name, count)| write!(formatter, "\n  {name}: {count}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::{Array, Value};
    use crate::testing::with_runtime;

    #[test]
    fn a_work_list_that_is_too_short_loses_nothing_live() {
        with_runtime(|rng| {
            let mut nodes: Vec<_> = (0..1000).map(|_| Array::with_capacity(0)).collect();
            rng.shuffle(&mut nodes);
            for child in 1..nodes.len() {
                nodes[(child - 1) / 3].push(nodes[child].into());
            }
            subtract_internal_references();
            mark_all(&mut Buffer::try_with_capacity(1).unwrap());
            free_unmarked();
            assert!(nodes.iter().all(|node| node.header.count == 1));
            Value::from(nodes[0]).release();
        });
    }

    #[test]
    fn one_round_follows_a_chain_that_overflows_the_work_list() {
        with_runtime(|_| {
            let links: Vec<_> = (0..1000).map(|_| Array::with_capacity(0)).collect();
            for next in 1..links.len() {
                let link = links[next].into();
                links[next - 1].push(Array::with_capacity(0).into());
                links[next - 1].push(link);
            }
            let mut reached = Buffer::try_with_capacity(8).unwrap();
            subtract_internal_references();
            assert!(!mark_live(links[0].cast(), &mut reached));
            assert!(links.iter().all(|link| link.header.kind & kind::MARK != 0));
            mark_all(&mut reached);
            assert_eq!(free_unmarked(), 0);
            Value::from(links[0]).release();
        });
    }
}
