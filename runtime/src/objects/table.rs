//! Hash tables that keep their keys in the order of insertion.
//!
//! ```text
//! | Table | key value | key value | .. capacity entries | index: 2 * capacity slots | spellings |
//! ```
//!
//! A tiny table has no index: one byte of each key's hash sits in [`Table::tags`], and all are
//! compared at once. A larger one probes its index linearly. A slot holds an entry's number in its
//! low bits and the rest of the hash in its high bits, so a probe seldom looks at a wrong key.
//! A short key is also spelt out in the table, which saves the cache miss of looking at its string.

use core::slice;

use super::Ref;
use crate::layout::short::Short;
use crate::layout::{Str, Value};
use crate::memory::heap;
use crate::system::fatal::out_of_memory;

const LEAST_CAPACITY: usize = 4;
const TINY_CAPACITY: usize = 8;
const MOST_CAPACITY: usize = 1 << 30;

const EMPTY: u32 = 0;
/// No entry's number is all ones, since the index has twice as many slots as there are entries.
const REMOVED: u32 = u32::MAX;
const EACH_BYTE: u64 = u64::MAX / 0xFF;

#[repr(C)]
pub struct Table {
    pub length: u32,
    /// How many entries have been written, removed ones included.
    used: u32,
    /// A power of two.
    capacity: usize,
    tags: u64,
}

/// Both are `none` once it has been removed.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Entry {
    pub key: Value,
    pub value: Value,
}

impl Table {
    /// An empty table with room for `length` keys.
    #[inline(always)]
    pub fn with_room(length: usize) -> Ref<Table> {
        let capacity = length.max(LEAST_CAPACITY).next_power_of_two();
        if capacity > MOST_CAPACITY {
            out_of_memory();
        }
        let table = Ref(heap::allocate_storage(storage_bytes(capacity)).cast::<Table>());
        // SAFETY: the storage is new, and has room for the index if there is one.
        unsafe {
            table.0.write(Table { length: 0, used: 0, capacity, tags: 0 });
            if !table.is_tiny() {
                table.slot(0).write_bytes(0, 2 * capacity);
            }
        }
        table
    }
}

fn storage_bytes(capacity: usize) -> usize {
    let slots_and_spelling =
        if capacity > TINY_CAPACITY { size_of::<([u32; 2], u64)>() } else { 0 };
    size_of::<Table>() + capacity * (size_of::<Entry>() + slots_and_spelling)
}

/// The bytes and the length of a key that has one to seven, and otherwise 0.
#[inline(always)]
fn spelling(key: Ref<Str>) -> u64 {
    let short = Short::of(key.as_bytes()).filter(|_| key.length < 8);
    short.map_or(0, |short| short.last | u64::from(key.length) << 56)
}

/// Has its top bit set, unlike the tag of an entry that is unused or removed.
fn tag_of(hash: u32) -> u64 {
    u64::from(hash as u8 | 0x80)
}

impl Ref<Table> {
    /// Valid until a key is next added or removed.
    #[inline(always)]
    pub fn entries<'a>(self) -> &'a mut [Entry] {
        // SAFETY: so many entries have been written.
        unsafe { slice::from_raw_parts_mut(self.end(), self.used as usize) }
    }

    #[inline(always)]
    pub fn keys_and_values<'a>(self) -> &'a [Value] {
        // SAFETY: an entry is two values.
        unsafe { slice::from_raw_parts(self.end(), 2 * self.used as usize) }
    }

    pub fn is_full(self) -> bool {
        self.used as usize == self.capacity
    }

    /// Whether removed entries take up most of it.
    pub fn is_sparse(self) -> bool {
        !self.is_tiny() && self.length < self.used / 4
    }

    #[inline(always)]
    fn is_tiny(self) -> bool {
        self.capacity <= TINY_CAPACITY
    }

    #[inline(always)]
    fn mask(self) -> u32 {
        2 * self.capacity as u32 - 1
    }

    #[inline(always)]
    fn slot(self, position: u32) -> *mut u32 {
        let index = self.end::<Entry>().wrapping_add(self.capacity).cast::<u32>();
        index.wrapping_add((position & self.mask()) as usize)
    }

    #[inline(always)]
    fn spelling(self, number: u32) -> *mut u64 {
        self.slot(0).cast::<u64>().wrapping_add(self.capacity + number as usize)
    }

    #[inline(always)]
    pub fn find<'a>(self, key: Ref<Str>) -> Option<&'a mut Entry> {
        self.locate(key).map(|(entry, _)| entry)
    }

    /// The entry, if its key is this very string and the first place to look leads to it.
    #[inline(always)]
    pub fn guess<'a>(self, key: Ref<Str>) -> Option<&'a mut Entry> {
        let number = if self.is_tiny() {
            self.tag_matches(key.hash).trailing_zeros() / 8
        } else {
            // SAFETY: the table has an index.
            (unsafe { *self.slot(key.hash) } & self.mask()).wrapping_sub(1)
        };
        self.entries().get_mut(number as usize).filter(|entry| entry.key == key.into())
    }

    /// Has the top bit set in the byte of each entry in use whose tag may match.
    #[inline(always)]
    fn tag_matches(self, hash: u32) -> u64 {
        let differences = self.tags ^ (tag_of(hash) * EACH_BYTE);
        differences.wrapping_sub(EACH_BYTE) & !differences & (0x80 * EACH_BYTE)
    }

    /// The entry, and the position of its tag or slot.
    #[inline(always)]
    fn locate<'a>(self, key: Ref<Str>) -> Option<(&'a mut Entry, u32)> {
        let hash = key.hashed();
        if self.is_tiny() {
            let mut candidates = self.tag_matches(hash);
            while candidates != 0 {
                let number = candidates.trailing_zeros() / 8;
                if self.has_key_at(number, key) {
                    return Some((self.entry(number), number));
                }
                candidates &= candidates - 1;
            }
            return None;
        }
        let (mask, wanted, mut position) = (self.mask(), spelling(key), hash);
        loop {
            // SAFETY: the table has an index, and the position is taken modulo its length.
            let slot = unsafe { *self.slot(position) };
            if slot == EMPTY {
                return None;
            }
            if (slot ^ hash) & !mask == 0 && slot != REMOVED {
                let number = (slot & mask) - 1;
                // SAFETY: slots name only entries that are in use, and each has its spelling.
                let is_spelt_alike = unsafe { *self.spelling(number) } == wanted;
                if is_spelt_alike && (wanted != 0 || self.has_key_at(number, key)) {
                    return Some((self.entry(number), position));
                }
            }
            position = position.wrapping_add(1);
        }
    }

    #[inline(always)]
    fn has_key_at(self, number: u32, key: Ref<Str>) -> bool {
        self.entry(number).key.object().cast::<Str>().equals(key)
    }

    /// For a number from a tag or a slot.
    #[inline(always)]
    fn entry<'a>(self, number: u32) -> &'a mut Entry {
        // SAFETY: tags and slots name only entries that are in use.
        unsafe { &mut *self.end::<Entry>().add(number as usize) }
    }

    /// Takes over an entry whose key is hashed and absent. The table is not full.
    #[inline(always)]
    pub fn add(mut self, entry: Entry) {
        let (number, hash) = (self.used, entry.key.object().cast::<Str>().hash);
        // SAFETY: there is room for the entry, and at least half of the slots are empty.
        unsafe {
            self.end::<Entry>().add(number as usize).write(entry);
            if self.is_tiny() {
                self.tags |= tag_of(hash) << (8 * number);
            } else {
                let mut position = hash;
                while !matches!(*self.slot(position), EMPTY | REMOVED) {
                    position = position.wrapping_add(1);
                }
                *self.slot(position) = hash & !self.mask() | (number + 1);
                *self.spelling(number) = spelling(entry.key.object().cast());
            }
        }
        self.used += 1;
        self.length += 1;
    }

    /// Gives up the entry.
    pub fn remove(mut self, key: Ref<Str>) -> Option<Entry> {
        let (entry, position) = self.locate(key)?;
        if self.is_tiny() {
            self.tags &= !(0xFF << (8 * position));
        } else {
            // SAFETY: the table has an index.
            unsafe { *self.slot(position) = REMOVED };
        }
        self.length -= 1;
        Some(core::mem::replace(entry, Entry { key: Value::NONE, value: Value::NONE }))
    }

    /// Moves the entries to a table with room for half as many again, and frees this one.
    #[inline(never)]
    pub fn rebuilt(self) -> Self {
        let length = self.length as usize;
        let table = Table::with_room(length + length / 2 + 1);
        for &entry in self.entries().iter().filter(|entry| entry.key != Value::NONE) {
            table.add(entry);
        }
        self.free();
        table
    }

    /// Releases no entry.
    #[inline(always)]
    pub fn free(self) {
        // SAFETY: only one dictionary refers to a table, and it has let go.
        unsafe { heap::free_storage(self.0.cast(), storage_bytes(self.capacity)) };
    }
}
