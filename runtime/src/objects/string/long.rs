//! Long strings. Each is a view of a buffer that others may share:
//!
//! ```text
//! x                 |--------|
//! x + piece         |--------------|
//! piece + x   |--------------|
//! buffer [ room | used             | room ]
//! ```
//!
//! A view that reaches an edge of the used bytes may be extended into the room there, since no
//! other view can see that. So `x = x + piece` and `x = piece + x` cost only the piece, however
//! many references `x` has.

use super::MOST_INLINE_BYTES;
use crate::layout::{Header, MAX_LENGTH, Str, kind};
use crate::memory::{Ref, WORD, heap};
use crate::system::fatal::out_of_memory;

#[repr(C)]
struct LongStr {
    string: Str,
    buffer: Ref<SharedBuffer>,
}

/// Its bytes follow it.
#[repr(C)]
pub struct SharedBuffer {
    views: usize,
    /// No view sees a byte outside these offsets.
    used_from: usize,
    used_to: usize,
    /// At most [`MAX_LENGTH`], so no view can outgrow that.
    capacity: usize,
}

/// Spare bytes on each side of a string.
#[derive(Clone, Copy)]
pub struct Room {
    pub before: usize,
    pub after: usize,
}

impl Room {
    pub const NONE: Room = Room { before: 0, after: 0 };

    pub fn after(after: usize) -> Room {
        Room { before: 0, after }
    }
}

impl SharedBuffer {
    /// Gives the first view of a new buffer, whose bytes are still to be written.
    #[inline(never)]
    pub fn create(length: usize, room: Room) -> Ref<Str> {
        let capacity = capacity_for(length, room);
        let used_from = room.before.min(capacity - length);
        let buffer = Ref(heap::allocate_storage(storage_bytes(capacity)).cast::<SharedBuffer>());
        let fields = SharedBuffer { views: 0, used_from, used_to: used_from + length, capacity };
        // SAFETY: the storage is new.
        unsafe { buffer.0.write(fields) };
        buffer.view(buffer.byte_at(used_from), length)
    }
}

fn capacity_for(length: usize, room: Room) -> usize {
    if length as u64 > MAX_LENGTH {
        out_of_memory();
    }
    (room.before + length + room.after).min(MAX_LENGTH as usize)
}

fn storage_bytes(capacity: usize) -> usize {
    size_of::<SharedBuffer>() + capacity.next_multiple_of(WORD)
}

impl Ref<SharedBuffer> {
    pub fn capacity(self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn byte_at(self, offset: usize) -> *mut u8 {
        self.end::<u8>().wrapping_add(offset)
    }

    /// Where in the buffer a view starts and ends.
    #[inline(always)]
    fn span_of(self, view: Ref<Str>) -> (usize, usize) {
        let from = view.bytes.addr() - self.byte_at(0).addr();
        (from, from + view.length as usize)
    }

    /// What lies around a view, whether or not it may have that.
    pub fn room_around(self, view: Ref<Str>) -> Room {
        let (from, to) = self.span_of(view);
        Room { before: from, after: self.capacity - to }
    }

    /// Takes `count` bytes of the room right after a view, if it may have them.
    #[inline(always)]
    pub fn claim_after(mut self, view: Ref<Str>, count: usize) -> bool {
        let (_, to) = self.span_of(view);
        let is_free = (to == self.used_to || self.views == 1) && count <= self.capacity - to;
        if is_free {
            self.used_to = to + count;
        }
        is_free
    }

    /// Takes `count` bytes of the room right before a view, if it may have them.
    pub fn claim_before(mut self, view: Ref<Str>, count: usize) -> bool {
        let (from, _) = self.span_of(view);
        let is_free = (from == self.used_from || self.views == 1) && count <= from;
        if is_free {
            self.used_from = from - count;
        }
        is_free
    }

    /// As [`Self::claim_after`], but it lengthens the buffer so as to leave `room`. That may move
    /// the buffer, so it does so only for its one view, and only if that is where `room` says.
    pub fn grow_and_claim_after(self, mut view: Ref<Str>, count: usize, room: Room) -> bool {
        let (from, to) = self.span_of(view);
        let capacity = capacity_for(view.length as usize + count, room).max(self.capacity);
        if self.views != 1 || from != room.before || to + count > capacity {
            return false;
        }
        let (bytes, new_bytes) = (storage_bytes(self.capacity), storage_bytes(capacity));
        // SAFETY: the buffer is storage of that size, and nothing else refers to it.
        let mut grown: Self =
            Ref(unsafe { heap::grow_storage(self.0.cast(), bytes, new_bytes) }.cast());
        (grown.capacity, grown.used_to) = (capacity, to + count);
        view.bytes = grown.byte_at(from);
        view.cast::<LongStr>().buffer = grown;
        true
    }

    /// A string of bytes that are in use.
    pub fn view(mut self, bytes: *mut u8, length: usize) -> Ref<Str> {
        debug_assert!(length > MOST_INLINE_BYTES);
        self.views += 1;
        let long = Ref::allocate(kind::STRING, size_of::<LongStr>() / WORD, |header, _| LongStr {
            string: Str { header, length: length as u32, hash: 0, bytes },
            buffer: self,
        });
        long.cast()
    }

    #[inline(always)]
    pub fn lose_view(mut self) {
        self.views -= 1;
        if self.views == 0 {
            self.free_buffer();
        }
    }

    #[inline(never)]
    fn free_buffer(self) {
        // SAFETY: no view of this storage is left.
        unsafe { heap::free_storage(self.0.cast(), storage_bytes(self.capacity)) };
    }
}

impl Ref<Str> {
    #[inline(always)]
    pub(super) fn buffer(self) -> Option<Ref<SharedBuffer>> {
        let is_long = self.bytes != self.end() && self.header.words != Header::STATIC;
        is_long.then(|| self.cast::<LongStr>().buffer)
    }
}
