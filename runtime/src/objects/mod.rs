//! Values and the objects that they refer to, over the bits of [`crate::layout`].

mod array;
pub mod cycles;
mod dict;
mod free;
#[cfg(test)]
mod lifetime_tests;
pub mod string;
mod table;
#[cfg(test)]
mod tests;
mod value;

use core::arch::x86_64::*;
use core::slice;

pub use dict::adopt_shapes;
pub use value::View;

use crate::layout::{Array, Cell, Closure, Code, Dict, Header, Value, kind};
pub use crate::memory::{Object, Ref};
use crate::memory::{WORD, heap};

impl<T> Ref<T> {
    /// A new object of `words` words. `fields` is given its header and the address after the `T`.
    #[inline(always)]
    fn allocate(kind: u8, words: usize, fields: impl FnOnce(Header, *mut u8) -> T) -> Self {
        let object = Ref(heap::allocate(words).cast::<T>());
        let words = if words > heap::MOST_SMALL_WORDS { Header::LARGE } else { words as u8 };
        let header = Header { count: 1, kind, words, shape: 0 };
        // SAFETY: the block is new, and each caller asks for room for a `T` at least.
        unsafe { object.0.write(fields(header, object.end())) };
        object
    }
}

impl Object {
    pub fn is_static(self) -> bool {
        self.words == Header::STATIC
    }

    /// Every value that this object holds a count on, and perhaps some that are no objects.
    #[inline(always)]
    pub fn children<'a>(self) -> &'a [Value] {
        match self.kind & !kind::MARK {
            kind::DICT => self.cast::<Dict>().contents(),
            kind::ARRAY => from_first_object(self.cast::<Array>().items()),
            kind::FUNCTION => self.cast::<Closure>().captures(),
            // SAFETY: a cell's value follows its header.
            kind::CELL => unsafe { slice::from_raw_parts(self.end(), 1) },
            _ => &[],
        }
    }
}

/// Leaves out most of the values before the first object. That is nearly all of an array of numbers.
#[inline(always)]
pub fn from_first_object(values: &[Value]) -> &[Value] {
    if values.len() < 16 { values } else { &values[8 * count_plain(values.as_chunks().0)..] }
}

/// How many groups come before the first that holds an object.
#[inline(never)]
fn count_plain(groups: &[[Value; 8]]) -> usize {
    // Adding this makes the tags of objects the greatest of all signed 16-bit numbers.
    const BIAS: i16 = i16::MIN + 1;
    let least_tag = ((Value::NUMBER_LIMIT >> Value::TAG_SHIFT) as i16).wrapping_add(BIAS);
    // SAFETY: every x86-64 processor has SSE2, and each load is of two values of the group.
    let has_object = |group: &[Value; 8]| unsafe {
        let pair = |at| _mm_loadu_si128(group.as_ptr().add(at).cast());
        let [a, b, c, d] = [0, 2, 4, 6].map(|at| _mm_add_epi16(pair(at), _mm_set1_epi16(BIAS)));
        let greatest = _mm_max_epi16(_mm_max_epi16(a, b), _mm_max_epi16(c, d));
        _mm_movemask_epi8(_mm_cmpgt_epi16(greatest, _mm_set1_epi16(least_tag - 1))) & 0x8080 != 0
    };
    groups.iter().position(has_object).unwrap_or(groups.len())
}

impl Ref<Closure> {
    pub fn code<'a>(self) -> &'a Code {
        // SAFETY: code outlives its closures.
        unsafe { &*self.code }
    }

    pub fn captures<'a>(self) -> &'a mut [Value] {
        // SAFETY: so many captures follow the closure.
        unsafe { slice::from_raw_parts_mut(self.end(), self.code().capture_count as usize) }
    }
}

impl Closure {
    /// Takes over `captures`, of which `code` tells the number.
    pub(crate) fn create(code: &Code, captures: &[Value]) -> Ref<Closure> {
        let words = size_of::<Closure>() / WORD + captures.len();
        let fields = |header, _| Closure { header, code, captures: [] };
        let closure = Ref::allocate(kind::FUNCTION, words, fields);
        closure.captures().copy_from_slice(captures);
        closure
    }
}

impl Cell {
    /// Takes over `value`.
    pub(crate) fn create(value: Value) -> Ref<Cell> {
        Ref::allocate(kind::CELL, size_of::<Cell>() / WORD, |header, _| Cell { header, value })
    }
}

/// Lets objects keep Rust data alive. The data may hold strings, but no containers.
#[repr(C)]
pub struct Foreign {
    header: Header,
    data: *mut (),
    finish: unsafe fn(*mut ()),
}

impl Foreign {
    /// # Safety
    /// `finish` may be called with `data`, once.
    pub unsafe fn create(data: *mut (), finish: unsafe fn(*mut ())) -> Ref<Foreign> {
        let words = size_of::<Foreign>() / WORD;
        Ref::allocate(kind::FOREIGN, words, |header, _| Foreign { header, data, finish })
    }
}

impl Ref<Foreign> {
    #[cold]
    pub fn finish(self) {
        // SAFETY: an object is freed once.
        unsafe { (self.finish)(self.data) }
    }
}
