//! The runtime's own growable list. Unlike a `Vec` in the compiler's process, it runs out of
//! memory with the language's error. Growing it never starts a collection.

use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use crate::layout::bytes;
use crate::system::{self, failure};

pub struct Buffer<T: Copy> {
    items: NonNull<T>,
    length: usize,
    capacity: usize,
}

impl<T: Copy> Buffer<T> {
    pub const fn new() -> Self {
        Buffer { items: NonNull::dangling(), length: 0, capacity: 0 }
    }

    pub fn try_with_capacity(capacity: usize) -> Option<Self> {
        let capacity = capacity.max(1);
        let items = super::try_allocate(capacity.checked_mul(size_of::<T>())?)?.cast();
        Some(Buffer { items, length: 0, capacity })
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.length == self.capacity
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if self.capacity - self.length < more {
            (self.items, self.capacity) = Self::grown(self.items, self.capacity, self.length, more);
        }
    }

    /// Takes no `self`, so that a buffer in a hot loop can stay in registers.
    #[cold]
    fn grown(
        items: NonNull<T>,
        capacity: usize,
        length: usize,
        more: usize,
    ) -> (NonNull<T>, usize) {
        let wanted = length.saturating_add(more).max(2 * capacity).max(64);
        let bytes = wanted.saturating_mul(size_of::<T>());
        let block = super::insist(|| match capacity {
            0 => super::try_allocate(bytes),
            // SAFETY: the items are a block of that size.
            _ => unsafe { super::try_grow(items.cast(), capacity * size_of::<T>(), bytes) },
        });
        (block.cast(), wanted)
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        // SAFETY: there is room.
        unsafe { self.items.add(self.length).write(item) };
        self.length += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.length -= 1;
        Some(last)
    }

    /// The address of the first item, which borrows nothing.
    #[inline(always)]
    pub fn start(&self) -> *mut T {
        self.items.as_ptr()
    }

    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    pub fn remove_first(&mut self, count: usize) {
        self.copy_within(count.., 0);
        self.length -= count;
    }

    /// Empties the buffer to be kept for later, without its memory if that is much.
    #[inline]
    pub fn recycled(mut self) -> Self {
        self.length = 0;
        if self.capacity * size_of::<T>() > 64 << 10 { Buffer::new() } else { self }
    }
}

impl Buffer<u8> {
    #[inline(never)]
    pub fn append(&mut self, more: &[u8]) {
        self.reserve(more.len());
        // SAFETY: there is room, and `more` cannot borrow from this buffer.
        unsafe { bytes::copy(more, self.items.as_ptr().add(self.length)) };
        self.length += more.len();
    }

    /// Appends what one read gives, and tells how much that was.
    pub fn read_from(&mut self, file: rustix::fd::BorrowedFd) -> failure::Result<usize> {
        self.reserve(1);
        // SAFETY: this is the unused part of the block.
        let room: &mut [core::mem::MaybeUninit<u8>] = unsafe {
            let end = self.items.add(self.length);
            slice::from_raw_parts_mut(end.as_ptr().cast(), self.capacity - self.length)
        };
        let count = system::read(file, room)?;
        self.length += count;
        Ok(count)
    }
}

impl<T: Copy> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: the first `length` items have been written.
        unsafe { slice::from_raw_parts(self.items.as_ptr(), self.length) }
    }
}

impl<T: Copy> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `length` items have been written.
        unsafe { slice::from_raw_parts_mut(self.items.as_ptr(), self.length) }
    }
}

impl<T: Copy> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        if self.capacity > 0 {
            // SAFETY: the items are a block of that size.
            unsafe { super::deallocate(self.items.cast(), self.capacity * size_of::<T>()) };
        }
    }
}
