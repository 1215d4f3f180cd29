//! The hash of a string.
//!
//! It is keyed with a secret that each process draws, so keys that collide cannot be prepared. No
//! program can see a hash: dictionaries keep their keys in the order of insertion.

use crate::layout::Str;
use crate::layout::short::Short;
use crate::memory::Ref;
use crate::system::global::variables;
use crate::system::random_bits;

/// One word for each factor of a step. Whoever knew either could make that factor zero.
pub type Secret = [u64; 2];

variables! {
    static SECRET: Secret = [0; 2];
}

/// Comes before any string is hashed. Only the first call counts, since strings keep their hashes.
pub fn draw_secret() {
    if SECRET.get() == [0; 2] {
        SECRET.set(random_bits());
    }
}

impl Ref<Str> {
    #[inline(always)]
    pub fn hashed(self) -> u32 {
        if self.hash == 0 { self.hash_now() } else { self.hash }
    }

    #[inline(never)]
    fn hash_now(mut self) -> u32 {
        self.hash = hash(self.as_bytes(), SECRET.get());
        self.hash
    }
}

/// Never 0.
#[inline(always)]
pub fn hash(text: &[u8], secret: Secret) -> u32 {
    let state = match Short::of(text) {
        Some(words) => step(0, words, secret),
        None => digest_blocks(text, secret),
    };
    (fold(state ^ text.len() as u64, 0x9E37_79B9_7F4A_7C15) as u32).max(1)
}

/// The last block may overlap the one before it.
#[inline(always)]
fn digest_blocks(text: &[u8], secret: Secret) -> u64 {
    let (mut state, mut rest) = (0, text);
    while let Some((block, after @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (step(state, Short::of_block(block), secret), after);
    }
    text.last_chunk().map_or(0, |last| step(state, Short::of_block(last), secret))
}

#[inline(always)]
fn step(state: u64, words: Short, secret: Secret) -> u64 {
    fold(words.first ^ state ^ secret[0], words.last ^ secret[1])
}

#[inline(always)]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}
