//! Memory, in layers. Each knows only the one below it.
//!
//! | Layer | Deals in |
//! | --- | --- |
//! | [`heap`] | free lists of small blocks, and when to collect |
//! | this module | untyped memory of any size, which never starts a collection |
//! | [`mappings`] | the system's pages |

mod buffer;
pub mod heap;
mod mappings;
mod reference;
#[cfg(test)]
mod tests;

use core::alloc::{GlobalAlloc, Layout};
use core::cell::RefCell;
use core::ptr::NonNull;

use talc::{ErrOnOom, Span, Talc};

pub use buffer::Buffer;
pub use reference::{Object, Ref};

pub use crate::layout::short::WORD;
use crate::system::fatal::out_of_memory;
use crate::system::global::{Global, variables};
use crate::system::stack;

/// From this size a block is a mapping of its own, which can grow without being copied.
const MAPPED_BYTES: usize = 256 << 10;

/// All smaller blocks. It joins free neighbours, so memory freed at one size serves any other.
static ARENA: Global<RefCell<Talc<ErrOnOom>>> = Global(RefCell::new(Talc::new(ErrOnOom)));

variables! {
    static BYTES_IN_USE: usize = 0;
}

pub fn bytes_in_use() -> usize {
    BYTES_IN_USE.get()
}

/// Makes memory that objects keep alive elsewhere count towards the next collection, or no longer.
pub fn account_for(bytes: isize) {
    BYTES_IN_USE.set(bytes_in_use().wrapping_add_signed(bytes));
}

fn arena_layout(bytes: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and sizes in the arena are small.
    unsafe { Layout::from_size_align_unchecked(bytes, 2 * WORD) }
}

/// A block of at least one byte, aligned to 16.
#[inline(never)]
pub fn try_allocate(bytes: usize) -> Option<NonNull<u8>> {
    let block = if bytes < MAPPED_BYTES { carve(bytes) } else { mappings::allocate(bytes) }?;
    BYTES_IN_USE.set(bytes_in_use() + bytes);
    Some(block)
}

fn carve(bytes: usize) -> Option<NonNull<u8>> {
    let mut arena = ARENA.borrow_mut();
    loop {
        // SAFETY: no caller asks for zero bytes.
        if let Ok(block) = unsafe { arena.malloc(arena_layout(bytes)) } {
            return Some(block);
        }
        let chunk = Span::from_base_size(mappings::new_chunk()?.as_ptr(), mappings::CHUNK_BYTES);
        // SAFETY: the chunk is new, and is never unmapped.
        unsafe { arena.claim(chunk) }.ok()?;
    }
}

/// # Safety
/// `block` is from this module, is `bytes` long, and is not used again.
#[inline(never)]
pub unsafe fn deallocate(block: NonNull<u8>, bytes: usize) {
    BYTES_IN_USE.set(bytes_in_use() - bytes);
    // SAFETY: the size tells where the block came from.
    unsafe {
        if bytes < MAPPED_BYTES {
            ARENA.borrow_mut().free(block, arena_layout(bytes));
        } else {
            mappings::deallocate(block);
        }
    }
}

/// Lengthens a block and keeps its contents. On failure the block is as it was.
///
/// # Safety
/// `block` is from this module and is `bytes` long, which is at most `new_bytes`.
#[inline(never)]
pub unsafe fn try_grow(block: NonNull<u8>, bytes: usize, new_bytes: usize) -> Option<NonNull<u8>> {
    // SAFETY: the size tells where the block came from, and a new block overlaps no other.
    unsafe {
        let grown = if bytes >= MAPPED_BYTES {
            mappings::grow(block, bytes, new_bytes)?
        } else if new_bytes < MAPPED_BYTES
            && ARENA.borrow_mut().grow_in_place(block, arena_layout(bytes), new_bytes).is_ok()
        {
            block
        } else {
            let moved = try_allocate(new_bytes)?;
            moved.copy_from_nonoverlapping(block, bytes);
            deallocate(block, bytes);
            return Some(moved);
        };
        BYTES_IN_USE.set(bytes_in_use() + new_bytes - bytes);
        Some(grown)
    }
}

/// The last resort: gives up unused stack, for good, until `attempt` succeeds.
#[inline(always)]
fn insist<T>(attempt: impl Fn() -> Option<T>) -> T {
    loop {
        match attempt() {
            Some(done) => return done,
            None if stack::shrink(0) => {}
            None => out_of_memory(),
        }
    }
}

/// The images' global allocator. Failure is the language's error.
pub struct Allocator;

// SAFETY: blocks are disjoint, and `alloc` refuses an alignment that they lack.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > 2 * WORD {
            out_of_memory();
        }
        insist(|| try_allocate(layout.size())).as_ptr()
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller passes a block from `alloc`, with its size.
        unsafe { deallocate(NonNull::new_unchecked(block), layout.size()) }
    }
}
