//! Strings. A short one holds its bytes, and a long one is a view of a shared buffer.
//!
//! Compiled code compares strings of one byte by their addresses, so none may be on the heap. That
//! holds because **a string on the heap has at least two bytes**: [`Str::create`] sees to it, and
//! from then on a string can only grow.

mod filler;
pub mod hash;
mod joining;
mod long;
mod statics;
#[cfg(test)]
mod tests;

use core::slice;

use filler::Filler;
use long::{Room, SharedBuffer};
pub(crate) use statics::literal;

use crate::layout::short::Short;
use crate::layout::{Str, bytes, kind};
use crate::memory::{Ref, WORD, heap};

const LEAST_HEAP_BYTES: usize = 2;
/// A string is long if it has more.
const MOST_INLINE_BYTES: usize = heap::MOST_SMALL_WORDS * WORD - size_of::<Str>();

impl Str {
    /// Makes every new string but the views of bytes that are in a buffer already. `write` fills
    /// `length` bytes, and may spoil the rest of the last word. They start on a whole word unless
    /// the string is long.
    #[inline(always)]
    fn create(length: usize, room: Room, write: impl FnOnce(*mut u8)) -> Ref<Str> {
        let string = if length > MOST_INLINE_BYTES {
            SharedBuffer::create(length, room)
        } else {
            let capacity = (length + room.after).min(MOST_INLINE_BYTES);
            let words = (capacity + (size_of::<Str>() + WORD - 1)) / WORD;
            let fields = |header, bytes| Str { header, length: length as u32, hash: 0, bytes };
            Ref::allocate(kind::STRING, words, fields)
        };
        write(string.bytes);
        if length < LEAST_HEAP_BYTES { string.exchanged_for_static() } else { string }
    }

    /// A string of `length` bytes, all of which `fill` writes.
    #[inline(always)]
    pub(crate) fn build(length: usize, fill: impl FnOnce(&mut Filler)) -> Ref<Str> {
        Str::create(length, Room::NONE, |bytes| {
            // SAFETY: the string is new, and that long.
            let mut filler = Filler(unsafe { slice::from_raw_parts_mut(bytes.cast(), length) });
            fill(&mut filler);
            assert!(filler.0.is_empty());
        })
    }

    #[inline(never)]
    pub(crate) fn copy_of(text: &[u8]) -> Ref<Str> {
        let length = text.len();
        match (text, Short::of(text)) {
            (&[byte], _) => Str::of_byte(byte),
            (_, Some(short)) => {
                // SAFETY: a short string has whole words for its bytes.
                Str::create(length, Room::NONE, |bytes| unsafe { short.write(bytes, length) })
            }
            ([], _) => literal!(""),
            _ => Str::copy_of_many(text),
        }
    }

    #[inline(never)]
    fn copy_of_many(text: &[u8]) -> Ref<Str> {
        // SAFETY: the string is new, and as long as the text.
        Str::create(text.len(), Room::NONE, |bytes| unsafe { bytes::copy(text, bytes) })
    }

    #[inline(never)]
    fn of_parts(first: &[u8], second: &[u8], room: Room) -> Ref<Str> {
        // SAFETY: the string is new, and as long as both.
        Str::create(first.len() + second.len(), room, |bytes| unsafe {
            bytes::copy(first, bytes);
            bytes::copy(second, bytes.add(first.len()));
        })
    }
}

impl Ref<Str> {
    #[inline(always)]
    pub fn as_bytes<'a>(self) -> &'a [u8] {
        // SAFETY: a string's bytes live as long as it does.
        unsafe { slice::from_raw_parts(self.bytes, self.length as usize) }
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> bool {
        self == other || bytes::equal(self.as_bytes(), other.as_bytes())
    }

    /// The string of `part`, which lies within this one's bytes.
    #[inline(always)]
    pub fn part(self, part: &[u8]) -> Self {
        if part.len() == self.length as usize {
            return self.retain();
        }
        match self.buffer().filter(|_| part.len() > MOST_INLINE_BYTES) {
            // A small part would keep too much alive.
            Some(buffer) if part.len() >= buffer.capacity() / 4 => {
                buffer.view(part.as_ptr().cast_mut(), part.len())
            }
            _ => Str::copy_of(part),
        }
    }

    /// For a new string that is too short for the heap.
    #[inline(never)]
    fn exchanged_for_static(self) -> Self {
        let twin = self.as_bytes().first().map_or(literal!(""), |&byte| Str::of_byte(byte));
        heap::recycle(self.cast());
        twin
    }

    /// For a string on the heap that nothing refers to.
    #[inline(always)]
    pub fn free(self) {
        let buffer = self.buffer();
        heap::recycle(self.cast());
        if let Some(buffer) = buffer {
            buffer.lose_view();
        }
    }
}
