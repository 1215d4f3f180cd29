//! Text of up to 16 bytes, held in two words.
//!
//! Most strings are this short, and their lengths are hard to predict. So they are read and written
//! in whole words, with masks in place of branches. Writing the same words that the next reader loads
//! also lets the processor forward the stores, where it would otherwise stall.

use core::arch::asm;
use core::arch::x86_64::{_mm_cmpeq_epi8, _mm_movemask_epi8, _mm_set_epi64x, _mm_set1_epi8};

use super::bytes;

pub const WORD: usize = size_of::<u64>();
const PAGE_BYTES: usize = 4 << 10;

/// Padded with zeros. Both words are the same for up to eight bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Short {
    pub first: u64,
    pub last: u64,
}

impl Short {
    pub const MOST_BYTES: usize = 2 * WORD;

    /// `None` if the text is empty or too long.
    #[inline(always)]
    pub fn of(text: &[u8]) -> Option<Short> {
        if !(1..=Self::MOST_BYTES).contains(&text.len()) {
            return None;
        }
        let offset = last_offset(text.len());
        let last = text.as_ptr().wrapping_add(offset);
        if last.addr() % PAGE_BYTES > PAGE_BYTES - WORD {
            return Some(Short::of_copy(text));
        }
        // SAFETY: each word is within the text, or starts in it and stays on that page.
        let (first, last) = unsafe { (load(text.as_ptr()), load(last)) };
        let last = last & u64::MAX >> (8 * (text.len().wrapping_neg() % WORD));
        Some(Short { first: core::hint::select_unpredictable(offset == 0, last, first), last })
    }

    /// As [`Short::of`], but it reads nothing past the text.
    #[cold]
    #[inline(never)]
    pub fn of_copy(text: &[u8]) -> Short {
        let mut block = [0; Self::MOST_BYTES];
        block[..text.len()].copy_from_slice(text);
        let both = Short::of_block(&block);
        if text.len() > WORD { both } else { Short { last: both.first, ..both } }
    }

    #[inline(always)]
    pub const fn of_block(block: &[u8; Self::MOST_BYTES]) -> Short {
        let both = u128::from_le_bytes(*block);
        Short { first: both as u64, last: (both >> 64) as u64 }
    }

    /// Where `byte` first is. If it is absent, at least the text's length.
    #[inline(always)]
    pub fn position(self, byte: u8) -> usize {
        // SAFETY: every x86-64 processor has SSE2.
        let matches = unsafe {
            let text = _mm_set_epi64x(self.last as i64, self.first as i64);
            _mm_movemask_epi8(_mm_cmpeq_epi8(text, _mm_set1_epi8(byte as i8)))
        };
        matches.trailing_zeros() as usize
    }

    /// # Safety
    /// `destination` is aligned, and has room for the words that `length` bytes take.
    #[inline(always)]
    pub unsafe fn write(self, destination: *mut u8, length: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            destination.cast::<u64>().write(self.first);
            destination.add(last_offset(length)).cast::<u64>().write(self.last);
        }
    }
}

/// Writes `piece` at `end`, and may spoil the rest of the last word that it reaches.
///
/// # Safety
/// The aligned words that the piece will lie in are writable, and the piece is not in that room.
#[inline(always)]
pub unsafe fn append(piece: &[u8], end: *mut u8) {
    let Some(Short { last: word, .. }) = Short::of(piece).filter(|_| piece.len() <= WORD) else {
        // SAFETY: the caller's promise.
        return unsafe { bytes::copy(piece, end) };
    };
    let used = end.addr() % WORD;
    // SAFETY: the second word is touched only if the piece reaches it.
    unsafe {
        let target = end.sub(used).cast::<u64>();
        let kept = load(target.cast()) & !(u64::MAX << (8 * used));
        // If it does not, this goes to the first word, which is written again.
        let spill = target.add(usize::from(used + piece.len() > WORD));
        spill.write(word.wrapping_shr(64 - 8 * used as u32));
        target.write(kept | word << (8 * used));
    }
}

#[inline(always)]
fn last_offset(length: usize) -> usize {
    (length - 1) & WORD
}

/// Reads bytes that may lie past the end of their object, or never have been written.
///
/// # Safety
/// The word is mapped.
#[inline(always)]
unsafe fn load(address: *const u8) -> u64 {
    let word;
    // SAFETY: the caller's promise.
    unsafe {
        asm!("mov {}, [{}]", lateout(reg) word, in(reg) address, options(pure, readonly, nostack, preserves_flags));
    }
    word
}
