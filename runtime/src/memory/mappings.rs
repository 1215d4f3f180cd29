//! Memory straight from the system: the arena's chunks, and one mapping for each big block.
//!
//! Touching a fresh page costs far more than filling it. So freed mappings are kept for reuse, as
//! long as that does not take the process much past the most that it has needed at once.

use core::cell::Cell;
use core::ptr::{NonNull, null_mut};

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

use crate::system::global::{Global, variables};

const PAGE_BYTES: usize = 4 << 10;
const HUGE_PAGE_BYTES: usize = 2 << 20;
pub const CHUNK_BYTES: usize = HUGE_PAGE_BYTES;

/// A big block starts this far into its mapping, after the mapping's length.
const PREFIX_BYTES: usize = 64;
const MOST_SPARE_BYTES: usize = 256 << 20;
/// No address space is this big. Refusing at once keeps sums of sizes from overflowing.
const ABSURD_BYTES: usize = 1 << 47;

#[derive(Clone, Copy)]
struct Mapping {
    start: NonNull<u8>,
    bytes: usize,
}

/// Freed mappings, the latest first.
static SPARES: Global<[Cell<Option<Mapping>>; 16]> = Global([const { Cell::new(None) }; 16]);

variables! {
    /// Of all mappings but the spares.
    static NEEDED_BYTES: usize = 0;
    static MOST_NEEDED_BYTES: usize = 0;
}

/// [`CHUNK_BYTES`] that are never given back. All but the first are huge pages, so that a small
/// program stays small and a large one takes few faults.
#[cold]
pub fn new_chunk() -> Option<NonNull<u8>> {
    let is_first = NEEDED_BYTES.get() == 0;
    make_room(CHUNK_BYTES);
    let chunk = if is_first { map(CHUNK_BYTES) } else { map_huge(CHUNK_BYTES) }?;
    note_needed(CHUNK_BYTES);
    Some(chunk.start)
}

#[cold]
pub fn allocate(bytes: usize) -> Option<NonNull<u8>> {
    let bytes = mapping_bytes(bytes)?;
    let mapping = take_spare(bytes).or_else(|| {
        make_room(bytes);
        if deserves_huge_pages(bytes) { map_huge(bytes) } else { map(bytes) }
    })?;
    Some(mapping.into_block())
}

/// # Safety
/// `block` is from this module, and is not used again.
#[cold]
pub unsafe fn deallocate(block: NonNull<u8>) {
    // SAFETY: the caller's promise.
    let mapping = unsafe { Mapping::of(block) };
    NEEDED_BYTES.set(NEEDED_BYTES.get() - mapping.bytes);
    let mut displaced = Some(mapping);
    if mapping.bytes <= MOST_SPARE_BYTES {
        for spare in SPARES.iter() {
            displaced = displaced.and_then(|newer| spare.replace(Some(newer)));
        }
    }
    if let Some(mapping) = displaced {
        mapping.unmap();
    }
}

/// # Safety
/// `block` is from this module, and is at least `bytes` long.
#[cold]
pub unsafe fn grow(block: NonNull<u8>, bytes: usize, new_bytes: usize) -> Option<NonNull<u8>> {
    // SAFETY: the caller's promise. A spare overlaps nothing in use.
    unsafe {
        let old = Mapping::of(block);
        let wanted = mapping_bytes(new_bytes)?;
        if wanted <= old.bytes {
            return Some(block);
        }
        if let Some(spare) = take_spare(wanted) {
            let moved = spare.into_block();
            moved.copy_from_nonoverlapping(block, bytes);
            deallocate(block);
            return Some(moved);
        }
        make_room(wanted - old.bytes);
        let start = old.start.as_ptr().cast();
        let new = request(wanted, || mm::mremap(start, old.bytes, wanted, MremapFlags::MAYMOVE))?;
        if deserves_huge_pages(wanted) {
            new.advise_huge_pages();
        }
        NEEDED_BYTES.set(NEEDED_BYTES.get() - old.bytes);
        Some(new.into_block())
    }
}

/// A block seldom fills its last huge page, so it has to be several long.
fn deserves_huge_pages(bytes: usize) -> bool {
    bytes >= 2 * HUGE_PAGE_BYTES
}

fn mapping_bytes(block_bytes: usize) -> Option<usize> {
    let bytes = (block_bytes < ABSURD_BYTES).then(|| block_bytes + PREFIX_BYTES)?;
    let unit = if deserves_huge_pages(bytes) { HUGE_PAGE_BYTES } else { PAGE_BYTES };
    Some(bytes.next_multiple_of(unit))
}

fn note_needed(bytes: usize) {
    NEEDED_BYTES.set(NEEDED_BYTES.get() + bytes);
    MOST_NEEDED_BYTES.set(MOST_NEEDED_BYTES.get().max(NEEDED_BYTES.get()));
}

/// The smallest spare that is big enough, unless most of it would go to waste.
#[cold]
fn take_spare(bytes: usize) -> Option<Mapping> {
    let fitting = SPARES.iter().filter(|spare| (bytes..=4 * bytes).contains(&size_of_spare(spare)));
    fitting.min_by_key(|spare| size_of_spare(spare))?.take()
}

fn size_of_spare(spare: &Cell<Option<Mapping>>) -> usize {
    spare.get().map_or(0, |mapping| mapping.bytes)
}

/// Gives back the oldest spares, if mapping `bytes` more would overshoot the peak.
#[cold]
fn make_room(bytes: usize) {
    let needed = NEEDED_BYTES.get() + bytes;
    let peak = MOST_NEEDED_BYTES.get().max(needed);
    let tolerance = (peak / 8).max(HUGE_PAGE_BYTES);
    keep_spares_within((peak + tolerance - needed).min(MOST_SPARE_BYTES));
}

#[cold]
fn keep_spares_within(mut allowance: usize) {
    for spare in SPARES.iter() {
        match allowance.checked_sub(size_of_spare(spare)) {
            Some(left) => allowance = left,
            None => spare.take().into_iter().for_each(Mapping::unmap),
        }
    }
}

/// Asks the system for a mapping. If it refuses, gives up the spares and asks again.
fn request<T>(bytes: usize, ask: impl Fn() -> rustix::io::Result<*mut T>) -> Option<Mapping> {
    let start = ask().or_else(|_| {
        keep_spares_within(0);
        ask()
    });
    Some(Mapping { start: NonNull::new(start.ok()?.cast())?, bytes })
}

#[cold]
fn map(bytes: usize) -> Option<Mapping> {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: the system picks an address that nothing uses.
    request(bytes, || unsafe { mm::mmap_anonymous(null_mut(), bytes, access, MapFlags::PRIVATE) })
}

fn map_huge(bytes: usize) -> Option<Mapping> {
    let whole = map(bytes + HUGE_PAGE_BYTES)?;
    let before = whole.start.align_offset(HUGE_PAGE_BYTES);
    // SAFETY: `before` is less than the extra length.
    let (start, end) = unsafe { (whole.start.add(before), whole.start.add(before + bytes)) };
    Mapping { start: whole.start, bytes: before }.unmap();
    Mapping { start: end, bytes: HUGE_PAGE_BYTES - before }.unmap();
    let aligned = Mapping { start, bytes };
    aligned.advise_huge_pages();
    Some(aligned)
}

impl Mapping {
    /// # Safety
    /// `block` is from [`Mapping::into_block`].
    unsafe fn of(block: NonNull<u8>) -> Mapping {
        // SAFETY: the prefix precedes the block.
        unsafe {
            let start = block.sub(PREFIX_BYTES);
            Mapping { start, bytes: start.cast().read() }
        }
    }

    fn into_block(self) -> NonNull<u8> {
        note_needed(self.bytes);
        // SAFETY: a mapping is aligned, writable and longer than the prefix.
        unsafe {
            self.start.cast().write(self.bytes);
            self.start.add(PREFIX_BYTES)
        }
    }

    fn advise_huge_pages(self) {
        // SAFETY: this advice changes no contents, and it is no fault if the system ignores it.
        _ = unsafe { mm::madvise(self.start.as_ptr().cast(), self.bytes, Advice::LinuxHugepage) };
    }

    fn unmap(self) {
        if self.bytes > 0 {
            // SAFETY: a `Mapping` is unmapped only when no block lies in it.
            _ = unsafe { mm::munmap(self.start.as_ptr().cast(), self.bytes) };
        }
    }
}
