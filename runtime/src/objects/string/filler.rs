//! Writing the bytes of a new string.

use core::mem::MaybeUninit;

use crate::layout::bytes;

/// The part of a new string that is still to be written.
pub struct Filler<'a>(pub(super) &'a mut [MaybeUninit<u8>]);

impl Filler<'_> {
    #[inline(always)]
    pub fn append(&mut self, text: &[u8]) {
        let (room, rest) = core::mem::take(&mut self.0).split_at_mut(text.len());
        // SAFETY: `room` is as long as the text.
        unsafe { bytes::copy(text, room.as_mut_ptr().cast()) };
        self.0 = rest;
    }

    /// Fills the rest with copies of `text`, doubling what is copied each time.
    pub fn repeat(&mut self, text: &[u8]) {
        let room = core::mem::take(&mut self.0);
        let mut filled = text.len().min(room.len());
        room[..filled].write_copy_of_slice(&text[..filled]);
        while filled < room.len() {
            let more = filled.min(room.len() - filled);
            room.copy_within(..more, filled);
            filled += more;
        }
    }

    /// Fills the rest with what `convert` makes of each byte of `text`.
    pub fn convert(&mut self, text: &[u8], convert: impl Fn(&u8) -> u8) {
        let room = core::mem::take(&mut self.0);
        assert!(room.len() == text.len());
        room.iter_mut().zip(text).for_each(|(slot, byte)| _ = slot.write(convert(byte)));
    }
}
