//! Arrays. The items follow the array until they outgrow that room, and then move to storage.
//!
//! In storage, adding or taking the first item only moves the start, so an array makes a quick queue
//! in either direction. The word before the first item tells how many slots lie skipped before it.

use core::ptr::NonNull;
use core::slice;

use super::Ref;
use crate::layout::{Array, MAX_LENGTH, Str, Value, bytes, kind};
use crate::memory::{WORD, heap};
use crate::system::fatal::out_of_memory;

const HEAD_WORDS: usize = size_of::<Array>() / WORD;

impl Array {
    #[inline(always)]
    pub(crate) fn with_capacity(capacity: usize) -> Ref<Array> {
        let inline = if capacity <= heap::MOST_SMALL_WORDS - HEAD_WORDS { capacity } else { 0 };
        let array = Ref::allocate(kind::ARRAY, HEAD_WORDS + inline, |header, items| Array {
            header,
            length: 0,
            items: items.cast(),
            capacity: inline as u64,
        });
        if inline < capacity {
            array.set_capacity(capacity);
        }
        array
    }

    /// Takes over `items`, which must not allocate.
    #[inline(always)]
    pub(crate) fn collect(length: usize, items: impl IntoIterator<Item = Value>) -> Ref<Array> {
        let mut array = Array::with_capacity(length);
        let (slots, mut filled) = (array.items, 0);
        for item in items.into_iter().take(length) {
            // SAFETY: there is room for `length` items.
            unsafe { slots.add(filled).write(item) };
            filled += 1;
        }
        array.length = filled as u64;
        array
    }

    pub(crate) fn of_strings<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Ref<Array> {
        let array = Array::with_capacity(4);
        texts.for_each(|text| array.push(Str::copy_of(text).into()));
        array
    }
}

impl Ref<Array> {
    /// Valid until the array next changes its length.
    #[inline(always)]
    pub fn items<'a>(self) -> &'a mut [Value] {
        // SAFETY: so many items have been written there.
        unsafe { slice::from_raw_parts_mut(self.items, self.length as usize) }
    }

    /// Takes over `item`.
    #[inline(always)]
    pub fn push(mut self, item: Value) {
        if self.length == self.capacity {
            self.grow();
        }
        // SAFETY: there is room.
        unsafe { self.items.add(self.length as usize).write(item) };
        self.length += 1;
    }

    #[inline(always)]
    pub fn pop(mut self) -> Option<Value> {
        let last = *self.items().last()?;
        self.length -= 1;
        Some(last)
    }

    /// Takes over `item`.
    pub fn insert(self, index: usize, item: Value) {
        let length = self.length as usize;
        if self.has_storage() && index < length / 2 {
            self.push_front(item);
            self.items().copy_within(1..=index, 0);
        } else {
            self.push(item);
            self.items().copy_within(index..length, index + 1);
        }
        self.items()[index] = item;
    }

    /// For an array that has storage.
    fn push_front(mut self, item: Value) {
        if self.skipped() == 0 {
            self.skip_half_of_room();
        }
        let skipped = self.skipped() - 1;
        // SAFETY: the last skipped slot and the word before it belong to the storage.
        unsafe {
            self.items = self.items.sub(1);
            self.items.write(item);
            self.items.sub(1).write(Value(skipped as u64));
        }
        self.capacity += 1;
        self.length += 1;
    }

    pub fn remove(mut self, index: usize) -> Value {
        let items = self.items();
        let item = items[index];
        if self.has_storage() && index < items.len() / 2 {
            items.copy_within(..index, 1);
            items[0] = Value(self.skipped() as u64 + 1);
            self.items = self.items.wrapping_add(1);
            self.capacity -= 1;
        } else {
            items.copy_within(index + 1.., index);
        }
        self.length -= 1;
        item
    }

    /// Makes room for at least one more item.
    #[inline(never)]
    pub fn grow(self) {
        let length = self.length as usize;
        if self.has_storage() && self.skipped() > length / 2 {
            self.unskip();
        } else {
            let doubled = (2 * self.capacity).clamp(4, MAX_LENGTH);
            self.set_capacity((doubled as usize).max(length + 1));
        }
    }

    #[inline(always)]
    fn set_capacity(mut self, capacity: usize) {
        if capacity as u64 > MAX_LENGTH {
            out_of_memory();
        }
        let bytes = (1 + capacity) * WORD;
        // SAFETY: the new storage has room for the count of skipped slots and for every item.
        unsafe {
            let storage = if self.has_storage() {
                self.unskip();
                let (storage, old_bytes) = self.storage();
                heap::grow_storage(storage, old_bytes, bytes.max(old_bytes)).cast::<Value>()
            } else {
                let storage = heap::allocate_storage(bytes).cast::<Value>();
                storage.write(Value(0));
                bytes::copy(self.item_bytes(), storage.add(1).as_ptr().cast());
                storage
            };
            self.items = storage.add(1).as_ptr();
        }
        self.capacity = self.capacity.max(capacity as u64);
    }

    fn item_bytes<'a>(self) -> &'a [u8] {
        // SAFETY: values are plain bits.
        unsafe { slice::from_raw_parts(self.items.cast(), self.length as usize * WORD) }
    }

    /// For items at the start of their storage. Each end gets room for half as many again, so that
    /// adding at both by turns moves them no more often than adding at one.
    #[cold]
    fn skip_half_of_room(self) {
        let length = self.length as usize;
        let wanted = (2 * length).min(MAX_LENGTH as usize).max(length + 1);
        if wanted as u64 > self.capacity {
            self.set_capacity(wanted);
        }
        // SAFETY: the storage has room for `wanted` items.
        unsafe { self.move_items((wanted - length).div_ceil(2)) };
    }

    /// Moves the items back to the start of their storage.
    fn unskip(self) {
        if self.skipped() > 0 {
            // SAFETY: they fit further on, so they fit there.
            unsafe { self.move_items(0) };
        }
    }

    /// # Safety
    /// The array has storage, with room for `skipped` slots and then its items.
    unsafe fn move_items(mut self, skipped: usize) {
        let before = self.skipped();
        // SAFETY: the caller's promise. The word before the first slot is the storage's too.
        unsafe {
            let first = self.items.sub(before).add(skipped);
            first.copy_from(self.items, self.length as usize);
            first.sub(1).write(Value(skipped as u64));
            self.items = first;
        }
        self.capacity = self.capacity + before as u64 - skipped as u64;
    }

    #[inline(always)]
    pub fn has_storage(self) -> bool {
        self.items != self.end()
    }

    /// For an array that has storage.
    #[inline(always)]
    fn skipped(self) -> usize {
        // SAFETY: in storage, this word precedes the items.
        unsafe { self.items.sub(1).read().0 as usize }
    }

    /// For an array that has storage: where that starts, and its size.
    #[inline(always)]
    fn storage(self) -> (NonNull<u8>, usize) {
        let before = 1 + self.skipped();
        // SAFETY: the storage starts that far before the items.
        let start = unsafe { NonNull::new_unchecked(self.items.sub(before)) };
        (start.cast(), (before + self.capacity as usize) * WORD)
    }

    /// For an array that is being freed.
    #[inline(always)]
    pub fn free_storage(self) {
        if self.has_storage() {
            let (storage, bytes) = self.storage();
            // SAFETY: only this array refers to its storage.
            unsafe { heap::free_storage(storage, bytes) };
        }
    }
}
