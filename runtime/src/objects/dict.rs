//! Dictionaries, whether records or hash tables. Only adding or removing a key changes a shape.

use core::ptr::{NonNull, with_exposed_provenance_mut};
use core::slice;

use super::Ref;
use super::table::{Entry, Table};
use crate::layout::{Dict, Header, Shape, Str, Value, kind};
use crate::memory::WORD;
use crate::system::global::variables;

variables! {
    static SHAPES: *const Shape = core::ptr::null();
}

/// Takes the running executable's shapes. Their keys are hashed from here on.
pub fn adopt_shapes(shapes: &'static [Shape]) {
    SHAPES.set(shapes.as_ptr());
    for shape in 1..shapes.len() {
        shape_keys(shape as u16).iter().for_each(|key| _ = key.hashed());
    }
}

/// For the shape of a record.
#[inline(always)]
fn shape_keys(shape: u16) -> &'static [Ref<Str>] {
    // SAFETY: only compiled code makes records, and its executable lists their shapes.
    unsafe {
        let shape = &*SHAPES.get().add(shape.into());
        slice::from_raw_parts(shape.keys.cast(), shape.length as usize)
    }
}

impl Dict {
    /// An empty hash table.
    pub(crate) fn create() -> Ref<Dict> {
        let words = size_of::<Dict>() / WORD;
        Ref::allocate(kind::DICT, words, |header, _| Dict { header, slots: [Value(0)] })
    }
}

impl Ref<Dict> {
    #[inline(always)]
    pub fn is_record(self) -> bool {
        self.header.shape != Header::TABLE
    }

    /// For a record.
    #[inline(always)]
    pub fn fields<'a>(self) -> &'a mut [Value] {
        let count = shape_keys(self.header.shape).len();
        // SAFETY: a record has a slot for each key of its shape.
        unsafe { slice::from_raw_parts_mut(self.cast::<Header>().end(), count) }
    }

    /// For a dictionary that is no record.
    #[inline(always)]
    fn table(self) -> Option<Ref<Table>> {
        NonNull::new(with_exposed_provenance_mut(self.slots[0].0 as usize)).map(Ref)
    }

    #[inline(always)]
    fn set_table(mut self, table: Ref<Table>) -> Ref<Table> {
        self.header.shape = Header::TABLE;
        self.slots[0] = Value(table.as_ptr().expose_provenance() as u64);
        table
    }

    pub fn length(self) -> usize {
        if self.is_record() {
            self.fields().len()
        } else {
            self.table().map_or(0, |table| table.length as usize)
        }
    }

    #[inline(always)]
    pub(super) fn contents<'a>(self) -> &'a [Value] {
        if self.is_record() {
            self.fields()
        } else {
            self.table().map_or(&[], Ref::keys_and_values)
        }
    }

    /// The first entry at or after `position`, which it moves past that entry. It is borrowed.
    #[inline]
    pub fn next_entry(self, position: &mut usize) -> Option<(Ref<Str>, Value)> {
        loop {
            let at = *position;
            *position += 1;
            if self.is_record() {
                return Some((*shape_keys(self.header.shape).get(at)?, self.fields()[at]));
            }
            let entry = self.table()?.entries().get(at)?;
            if let Some(key) = entry.key.as_string() {
                return Some((key, entry.value));
            }
        }
    }

    #[inline]
    pub fn entries(self) -> impl Iterator<Item = (Ref<Str>, Value)> {
        let mut position = 0;
        core::iter::from_fn(move || self.next_entry(&mut position))
    }

    /// Where the key's value is, until a key is next added or removed.
    #[inline(never)]
    pub fn find<'a>(self, key: Ref<Str>) -> Option<&'a mut Value> {
        if self.is_record() {
            return self.find_field(key);
        }
        Some(&mut self.table()?.find(key)?.value)
    }

    /// As [`Self::find`], but it sees the key only if that very string is where it first looks.
    #[inline(always)]
    fn guess<'a>(self, key: Ref<Str>) -> Option<&'a mut Value> {
        if self.is_record() { None } else { Some(&mut self.table()?.guess(key)?.value) }
    }

    #[inline(never)]
    fn find_field<'a>(self, key: Ref<Str>) -> Option<&'a mut Value> {
        let (keys, hash) = (shape_keys(self.header.shape), key.hashed());
        let at = keys.iter().position(|field| field.hash == hash && field.equals(key))?;
        self.fields().get_mut(at)
    }

    /// Borrowed, and `none` for a missing key.
    #[inline(always)]
    pub fn get(self, key: Ref<Str>) -> Value {
        self.guess(key).or_else(|| self.find(key)).map_or(Value::NONE, |value| *value)
    }

    /// Takes over `value`.
    #[inline(always)]
    pub fn set(self, key: Ref<Str>, value: Value) {
        match self.guess(key).or_else(|| self.find(key)) {
            Some(slot) => value.store_in(slot),
            None => self.add(key, value),
        }
    }

    #[inline(never)]
    fn add(self, key: Ref<Str>, value: Value) {
        let table = match self.is_record().then(|| self.become_table()).or_else(|| self.table()) {
            Some(table) if !table.is_full() => table,
            Some(table) => self.set_table(table.rebuilt()),
            None => self.set_table(Table::with_room(1)),
        };
        key.hashed();
        table.add(Entry { key: key.retain().into(), value });
    }

    pub fn remove(self, key: Ref<Str>) -> Option<Value> {
        let table = if self.is_record() {
            self.find_field(key)?;
            self.become_table()
        } else {
            self.table()?
        };
        let entry = table.remove(key)?;
        if table.is_sparse() {
            self.set_table(table.rebuilt());
        }
        entry.key.release();
        Some(entry.value)
    }

    /// For a record. The table has room for one more key.
    #[inline(never)]
    fn become_table(self) -> Ref<Table> {
        let table = Table::with_room(self.length() + 1);
        for (key, value) in self.entries() {
            table.add(Entry { key: key.retain().into(), value });
        }
        self.set_table(table)
    }

    /// For a dictionary that is being freed.
    #[inline(always)]
    pub fn free_storage(self) {
        if !self.is_record()
            && let Some(table) = self.table()
        {
            table.free();
        }
    }
}
