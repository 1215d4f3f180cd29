//! Copying, comparing and searching bytes, without a call when there are few.

use core::cmp::Ordering;

use super::short::Short;

/// # Safety
/// `destination` has room for `source`, and does not overlap it.
#[inline(always)]
pub unsafe fn copy(source: &[u8], destination: *mut u8) {
    /// Copies the first and the last `T`, which may overlap.
    #[inline(always)]
    unsafe fn copy_ends<T>(from: *const u8, to: *mut u8, length: usize) {
        let last = length - size_of::<T>();
        // SAFETY: the length is at least that of a `T`.
        unsafe {
            to.cast::<T>().write_unaligned(from.cast::<T>().read_unaligned());
            to.add(last).cast::<T>().write_unaligned(from.add(last).cast::<T>().read_unaligned());
        }
    }

    let (from, length) = (source.as_ptr(), source.len());
    // SAFETY: each arm stays within `length` bytes.
    unsafe {
        if length > 16 {
            if length > 32 {
                destination.copy_from_nonoverlapping(from, length);
            } else {
                copy_ends::<[u8; 16]>(from, destination, length);
            }
        } else if length >= 4 {
            // Four words of four bytes cover any such length, with no branch to mispredict.
            let (inner, last) = (length / 8 * 4, length - 4);
            for at in [0, inner, last - inner, last] {
                let word = from.add(at).cast::<u32>().read_unaligned();
                destination.add(at).cast::<u32>().write_unaligned(word);
            }
        } else if length > 0 {
            copy_ends::<u8>(from, destination, length);
            *destination.add(length / 2) = source[length / 2];
        }
    }
}

#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && Short::of(a).map_or_else(|| a == b, |a| Some(a) == Short::of(b))
}

/// Without the spaces, tabs and line ends around it.
pub fn trim(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\r' | b'\n', rest @ ..]
    | [rest @ .., b' ' | b'\t' | b'\r' | b'\n'] = text
    {
        text = rest;
    }
    text
}

/// The first eight bytes, padded with zeros, as a number that orders as they do.
#[inline(always)]
pub fn leading_word(text: &[u8]) -> u64 {
    Short::of(&text[..text.len().min(8)]).map_or(0, |short| short.first.swap_bytes())
}

#[inline(always)]
pub fn compare(a: &[u8], b: &[u8]) -> Ordering {
    leading_word(a).cmp(&leading_word(b)).then_with(|| a.cmp(b))
}

/// Where `wanted` first occurs.
#[inline(always)]
pub fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [byte] => find_byte(text, byte),
        _ => find_several(text, wanted),
    }
}

#[inline(always)]
fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    let (near, far) = text.split_at(text.len().min(Short::MOST_BYTES));
    match Short::of(near)?.position(byte) {
        at if at < near.len() => Some(at),
        _ if far.is_empty() => None,
        _ => memchr::memchr(byte, far).map(|at| near.len() + at),
    }
}

#[inline(never)]
fn find_several(text: &[u8], wanted: &[u8]) -> Option<usize> {
    let Some((&first, rest)) = wanted.split_first() else { return Some(0) };
    let starts = text.get(..text.len().checked_sub(rest.len())?)?;
    // Building a searcher pays only once the first byte has proved a poor guide.
    let mut from = 0;
    for _ in 0..16 {
        let at = from + find_byte(&starts[from..], first)?;
        if equal(&text[at..at + wanted.len()], wanted) {
            return Some(at);
        }
        from = at + 1;
    }
    memchr::memmem::find(&text[from..], wanted).map(|at| from + at)
}
