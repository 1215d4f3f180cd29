//! Where objects and their storage live: pages of equal blocks, and a free list for each size.
//!
//! Every block starts with a [`Header`], so the collector can walk them all. Any allocation here
//! may collect cycles first, so each object must be whole before the next is allocated.

use core::cell::Cell;
use core::ptr::{NonNull, null_mut};

use super::{Object, WORD, bytes_in_use};
use crate::layout::{FreeBlock, Header, SMALL_WORDS, kind};
use crate::system::global::{Global, variables};
use crate::system::stack;

pub const MOST_SMALL_WORDS: usize = *SMALL_WORDS.end();
/// The most storage that fits in a small block, after its header.
const MOST_SMALL_STORAGE: usize = (MOST_SMALL_WORDS - 1) * WORD;
const PAGE_BYTES: usize = 8 << 10;
const FREE: Header = Header { count: 0, kind: kind::FREE, words: 0, shape: 0 };

/// Its blocks follow it. An object too large for the free lists has a page to itself.
#[derive(Clone, Copy)]
#[repr(C)]
struct Page {
    next: Option<NonNull<Page>>,
    block_words: u32,
    block_count: u32,
}

#[unsafe(export_name = "bob_free_lists")]
static FREE_LISTS: Global<[Cell<*mut FreeBlock>; MOST_SMALL_WORDS + 1]> =
    Global([const { Cell::new(null_mut()) }; _]);

variables! {
    /// Frees all garbage cycles, and tells how many bytes their blocks took. `None` for a program
    /// that can form none.
    pub static COLLECTOR: Option<fn() -> usize> = None;
    static PAGES: Option<NonNull<Page>> = None;
    /// Growing past this many bytes starts a collection.
    static THRESHOLD: usize = 1 << 20;
}

/// A block for an object, whose header and fields the caller writes.
#[inline(always)]
pub fn allocate(words: usize) -> NonNull<u8> {
    FREE_LISTS.get(words).and_then(pop).unwrap_or_else(|| allocate_from_new_page(words))
}

#[inline(always)]
fn pop(list: &Cell<*mut FreeBlock>) -> Option<NonNull<u8>> {
    let block = NonNull::new(list.get())?;
    // SAFETY: a list holds only free blocks.
    list.set(unsafe { block.as_ref().next });
    Some(block.cast())
}

/// Puts the block of a dead object on its list. A large one waits for the next sweep.
#[inline(always)]
pub fn recycle(object: Object) {
    let (block, words) = (object.as_ptr().cast::<FreeBlock>(), usize::from(object.words));
    let list = FREE_LISTS.get(words);
    // SAFETY: every block has room for this, and nothing uses a dead object.
    unsafe { block.write(FreeBlock { header: FREE, next: list.map_or(null_mut(), Cell::get) }) };
    if let Some(list) = list {
        list.set(block);
    }
}

#[cold]
#[inline(never)]
fn allocate_from_new_page(words: usize) -> NonNull<u8> {
    let list = FREE_LISTS.get(words);
    let block_count = list.map_or(1, |_| (PAGE_BYTES - size_of::<Page>()) / (words * WORD));
    let page = Page { next: None, block_words: words as u32, block_count: block_count as u32 };
    // A collection may have refilled the list.
    with_collections(page.bytes(), || list.and_then(pop).or_else(|| add_page(page)))
}

/// Gives the first block of the new page, and puts the rest on their list.
fn add_page(page: Page) -> Option<NonNull<u8>> {
    let address = super::try_allocate(page.bytes())?.cast::<Page>();
    // SAFETY: the memory is new, and has room for the page and its blocks.
    unsafe {
        address.write(Page { next: PAGES.replace(Some(address)), ..page });
        for mut block in blocks_of(address).skip(1).rev() {
            *block = Header { words: page.block_words as u8, ..FREE };
            recycle(block);
        }
        Some(address.add(1).cast())
    }
}

/// Collects if it is time to, or if that is the only way for `attempt` to succeed.
fn with_collections<T>(bytes: usize, attempt: impl Fn() -> Option<T>) -> T {
    collect_if_due(bytes);
    attempt().unwrap_or_else(|| {
        let before = bytes_in_use();
        // Scraping by on so little would take a whole collection for every few pages.
        if collect(0) < before / 8 {
            stack::shrink(before / 4);
        }
        super::insist(attempt)
    })
}

#[inline]
pub fn collect_if_due(wanted_bytes: usize) {
    if bytes_in_use().saturating_add(wanted_bytes) > THRESHOLD.get() {
        collect(wanted_bytes);
    }
}

/// A collection takes time in proportion to the heap. Either it pays for that by what it frees,
/// or the next one waits until the heap has doubled: trebled, if it found no cycle at all. Tells how
/// many bytes it freed.
#[cold]
fn collect(wanted_bytes: usize) -> usize {
    let before = bytes_in_use();
    let garbage_bytes = COLLECTOR.get().map(|collect| collect());
    let free_bytes = sweep();
    let freed = garbage_bytes.unwrap_or(0) + before.saturating_sub(bytes_in_use());
    let base = if freed >= before / 4 { bytes_in_use() - free_bytes } else { before };
    let growth = if garbage_bytes == Some(0) { 3 } else { 2 };
    // A request that cannot be met must not put off collections for good.
    THRESHOLD.set(THRESHOLD.get().max(growth * base + wanted_bytes.min(1 << 28)));
    freed
}

/// Gives back empty pages, and threads the free lists afresh in address order. Tells how many
/// bytes the lists then hold.
fn sweep() -> usize {
    FREE_LISTS.iter().for_each(|list| list.set(null_mut()));
    let mut free_bytes = 0;
    let mut link = PAGES.as_ptr();
    // SAFETY: the chain holds only live pages, and a page is unlinked before it is given back.
    unsafe {
        while let Some(page) = *link {
            let Page { next, block_words, block_count } = page.read();
            let list = FREE_LISTS.get(block_words as usize);
            let (mut first, mut free_count) = (list.map_or(null_mut(), Cell::get), 0);
            for block in blocks_of(page).rev().filter(|block| block.kind == kind::FREE) {
                let block = block.as_ptr().cast::<FreeBlock>();
                (*block).next = first;
                (first, free_count) = (block, free_count + 1);
            }
            if free_count == block_count {
                *link = next;
                super::deallocate(page.cast(), page.as_ref().bytes());
            } else {
                list.inspect(|list| list.set(first));
                free_bytes += (free_count * block_words) as usize * WORD;
                link = &raw mut (*page.as_ptr()).next;
            }
        }
    }
    free_bytes
}

impl Page {
    fn bytes(&self) -> usize {
        match self.block_count {
            1 => size_of::<Page>() + self.block_words as usize * WORD,
            _ => PAGE_BYTES,
        }
    }
}

/// # Safety
/// The page stays live while the blocks are used.
unsafe fn blocks_of(
    page: NonNull<Page>,
) -> impl DoubleEndedIterator<Item = Object> + ExactSizeIterator {
    // SAFETY: the blocks follow the page's own fields.
    unsafe {
        let Page { block_words, block_count, .. } = page.read();
        let first = page.add(1).cast::<Header>();
        (0..block_count as usize).map(move |at| Object::at(first.add(at * block_words as usize)))
    }
}

/// Visits every block, free or not. The visitor may free objects, but not allocate them.
#[inline]
pub fn for_each_block(mut visit: impl FnMut(Object)) {
    let mut next = PAGES.get();
    while let Some(page) = next {
        // SAFETY: only a sweep takes pages away.
        unsafe {
            blocks_of(page).for_each(&mut visit);
            next = page.as_ref().next;
        }
    }
}

/// Memory that one object owns or several share, such as an array's items. `bytes` is not 0.
#[inline]
pub fn allocate_storage(bytes: usize) -> NonNull<u8> {
    if bytes > MOST_SMALL_STORAGE {
        return allocate_large_storage(bytes);
    }
    let words = 1 + bytes.div_ceil(WORD);
    let block = allocate(words).cast::<Header>();
    // SAFETY: the block is new, and has room for the header and the bytes.
    unsafe {
        block.write(Header { count: 1, kind: kind::STORAGE, words: words as u8, shape: 0 });
        block.add(1).cast()
    }
}

#[inline(never)]
fn allocate_large_storage(bytes: usize) -> NonNull<u8> {
    with_collections(bytes, || super::try_allocate(bytes))
}

/// # Safety
/// `storage` is from this module, is `bytes` long, and is not used again.
#[inline]
pub unsafe fn free_storage(storage: NonNull<u8>, bytes: usize) {
    // SAFETY: the size tells where the storage came from.
    unsafe {
        if bytes > MOST_SMALL_STORAGE {
            super::deallocate(storage, bytes);
        } else {
            recycle(Object::at(storage.cast::<Header>().sub(1)));
        }
    }
}

/// Lengthens storage and keeps its contents. Any collection happens before it moves.
///
/// # Safety
/// `storage` is from this module and is `bytes` long, which is at most `new_bytes`.
pub unsafe fn grow_storage(storage: NonNull<u8>, bytes: usize, new_bytes: usize) -> NonNull<u8> {
    // SAFETY: the size tells where the storage came from, and new storage overlaps no other.
    unsafe {
        if bytes > MOST_SMALL_STORAGE {
            let grow = || super::try_grow(storage, bytes, new_bytes);
            return with_collections(new_bytes - bytes, grow);
        }
        let moved = allocate_storage(new_bytes);
        moved.copy_from_nonoverlapping(storage, bytes);
        free_storage(storage, bytes);
        moved
    }
}
