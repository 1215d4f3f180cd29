//! The hash of a string, which the compiler and the runtime must agree on.

use super::short::Short;

/// Never 0. The compiler stores it in each literal.
pub const fn hash_bytes(bytes: &[u8]) -> u32 {
    if bytes.len() <= Short::MOST_BYTES {
        return hash_finally(0, Short::of_constant(bytes), bytes.len());
    }
    let (mut state, mut rest) = (0, bytes);
    while let Some((block, after @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (hash_step(state, Short::of_block(block)), after);
    }
    hash_finally(state, Short::of_block(bytes.last_chunk().unwrap()), bytes.len())
}

#[inline(always)]
const fn hash_step(state: u64, words: Short) -> u64 {
    fold(words.first ^ state ^ 0x243F_6A88_85A3_08D3, words.last ^ 0x1319_8A2E_0370_7345)
}

#[inline(always)]
pub(crate) const fn hash_finally(state: u64, words: Short, length: usize) -> u32 {
    let hash = fold(hash_step(state, words) ^ length as u64, 0x9E37_79B9_7F4A_7C15) as u32;
    if hash == 0 { 1 } else { hash }
}

#[inline(always)]
const fn fold(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    product as u64 ^ (product >> 64) as u64
}
