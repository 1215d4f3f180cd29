//! `+` on strings. Building one up takes linear time, at either end or at both.
//!
//! A string that runs out of room at one end gets half its length there, and keeps what it had at
//! the other. So each end makes it move only as often as its length grows by half.

use super::MOST_INLINE_BYTES;
use super::long::Room;
use crate::layout::short::{self, Short};
use crate::layout::{Header, Str, bytes};
use crate::memory::{Ref, WORD};

impl Ref<Str> {
    /// This string and then `other`. Takes over this reference.
    #[inline(always)]
    pub fn concatenated(self, other: Self) -> Self {
        self.appended_in_place(other.as_bytes())
            .unwrap_or_else(|| self.concatenated_elsewhere(other))
    }

    /// As [`Self::concatenated`], for a string that is unlikely to have room.
    #[inline(always)]
    pub fn concatenated_elsewhere(self, other: Self) -> Self {
        if self.length == 0 {
            self.release();
            other.retain()
        } else if other.length as usize > MOST_INLINE_BYTES {
            self.concatenated_to_long(other)
        } else {
            self.appended_elsewhere(other.as_bytes())
        }
    }

    /// This string and then `piece`. Takes over this reference, and so can often reuse the string.
    #[inline(always)]
    pub fn appended(self, piece: &[u8]) -> Self {
        self.appended_in_place(piece).unwrap_or_else(|| self.appended_elsewhere(piece))
    }

    /// The longer of the two is taken to be the one that is being built up.
    #[inline(never)]
    fn concatenated_to_long(self, other: Self) -> Self {
        let (piece, text) = (self.as_bytes(), other.as_bytes());
        let Some(buffer) = other.buffer().filter(|_| text.len() > piece.len()) else {
            return self.appended_elsewhere(text);
        };
        let length = piece.len() + text.len();
        let joined = if buffer.claim_before(other, piece.len()) {
            let start = other.bytes.wrapping_sub(piece.len());
            // SAFETY: that room has been claimed, so no string's bytes lie in it.
            unsafe { bytes::copy(piece, start) };
            buffer.view(start, length)
        } else {
            let after = buffer.room_around(other).after.min(length / 2);
            Str::of_parts(piece, text, Room { before: length / 2, after })
        };
        self.release();
        joined
    }

    #[inline(always)]
    fn appended_in_place(self, piece: &[u8]) -> Option<Self> {
        let size = size_of::<Str>() + self.length as usize + piece.len();
        // A static string has no words, and a long one has few.
        let has_room = self.header.count == 1
            && (size <= usize::from(self.header.words) * WORD
                || self.buffer().is_some_and(|buffer| buffer.claim_after(self, piece.len())));
        has_room.then(|| self.extended(piece))
    }

    #[inline(never)]
    fn appended_elsewhere(self, piece: &[u8]) -> Self {
        let length = self.length as usize + piece.len();
        let is_only_owner = self.header.count == 1 && self.header.words != Header::STATIC;
        let joined = if piece.is_empty() {
            return self;
        } else if length > MOST_INLINE_BYTES {
            return self.appended_to_be_long(piece, is_only_owner);
        } else if self.length == 0 {
            Str::copy_of(piece)
        } else {
            // Even to a string that is shared, a second piece is often added.
            let least_spare = Short::MOST_BYTES.saturating_sub(length);
            self.copied_inline(piece, if is_only_owner { length / 2 } else { least_spare })
        };
        self.release();
        joined
    }

    #[inline(never)]
    fn appended_to_be_long(self, piece: &[u8], is_only_owner: bool) -> Self {
        let text = self.as_bytes();
        let spare = (text.len() + piece.len()) / 2;
        let joined = match self.buffer() {
            Some(buffer) if buffer.claim_after(self, piece.len()) => {
                buffer.view(self.bytes, text.len()).extended(piece)
            }
            Some(buffer) => {
                let room =
                    Room { before: buffer.room_around(self).before.min(spare), after: spare };
                let may_move = is_only_owner && !text.as_ptr_range().contains(&piece.as_ptr());
                if may_move && buffer.grow_and_claim_after(self, piece.len(), room) {
                    return self.extended(piece);
                }
                Str::of_parts(text, piece, room)
            }
            // One that is shared, and was not long already, does not look as if it is being built up.
            None => Str::of_parts(text, piece, Room::after(if is_only_owner { spare } else { 0 })),
        };
        self.release();
        joined
    }

    /// For a result that is not long.
    #[inline(always)]
    fn copied_inline(self, piece: &[u8], spare: usize) -> Self {
        let (text, room) = (self.as_bytes(), Room::after(spare));
        let Some(short) = Short::of(text) else { return Str::of_parts(text, piece, room) };
        // SAFETY: the new string has whole words for both.
        Str::create(text.len() + piece.len(), room, |bytes| unsafe {
            short.write(bytes, text.len());
            short::append(piece, bytes.add(text.len()));
        })
    }

    /// Writes `piece` into the room that the caller has found after this string.
    #[inline(always)]
    fn extended(mut self, piece: &[u8]) -> Self {
        let end = self.bytes.wrapping_add(self.length as usize);
        self.length += piece.len() as u32;
        self.hash = 0;
        // SAFETY: the room is there and ends on a whole word, and no string's bytes lie in it.
        unsafe { short::append(piece, end) };
        self
    }
}
