//! The cycle collector, and the leak check.
//!
//! It needs every object to be whole, and every reference that is not counted to lead to an object
//! that a counted one keeps alive. It needs no list of roots: once the references between
//! containers are subtracted, those with a count left are held from outside the heap. What they
//! reach is live, and gets its counts back. The rest is garbage.

use core::fmt;

use super::{Object, free};
use crate::layout::kind;
use crate::memory::{Buffer, WORD, heap};
use crate::system::fatal::internal_error;

/// Frees all garbage cycles, and tells how many bytes their blocks took.
pub fn collect() -> usize {
    let container_count = subtract_internal_references();
    // Failing half way would leave the counts wrong, so the work list may not have to grow.
    let Some(mut reached) = Buffer::try_with_capacity(container_count) else {
        for_each_container(|container| for_each_inner(container, |mut inner| inner.count += 1));
        return 0;
    };
    for_each_container(|container| {
        if container.count > 0 {
            mark_live(container, &mut reached);
        }
    });
    free_unmarked()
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

fn mark_live(mut root: Object, reached: &mut Buffer<Object>) {
    root.kind |= kind::MARK;
    let mut next = Some(root);
    while let Some(container) = next {
        for_each_inner(container, |mut inner| {
            inner.count += 1;
            if inner.kind & kind::MARK == 0 {
                inner.kind |= kind::MARK;
                reached.push(inner);
            }
        });
        next = reached.pop();
    }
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
