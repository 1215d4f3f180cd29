//! Gives equal slices the same small number, so that names compare and index in constant time.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

crate::index_type! {
    /// A name or a string literal, as an index into [`Symbols`].
    Symbol;
}

pub struct Interner<T> {
    pub items: Vec<Vec<T>>,
    indexes: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), indexes: HashTable::new(), hasher: Default::default() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The index of `item`, which is added if it is new.
    pub fn intern(&mut self, item: &[T]) -> u32 {
        let Interner { items, indexes, hasher } = self;
        let hash = hasher.hash_one(item);
        if let Some(&index) = indexes.find(hash, |&index| items[index as usize] == item) {
            return index;
        }
        let index = items.len() as u32;
        items.push(item.to_vec());
        indexes.insert_unique(hash, index, |&index| hasher.hash_one(&items[index as usize][..]));
        index
    }
}

/// The names and string literals of one file.
#[derive(Default)]
pub struct Symbols(Interner<u8>);

impl Symbols {
    pub fn intern(&mut self, text: &[u8]) -> Symbol {
        Symbol(self.0.intern(text))
    }

    pub fn count(&self) -> usize {
        self.0.items.len()
    }

    pub fn bytes(&self, symbol: Symbol) -> &[u8] {
        &self.0.items[symbol.index()]
    }

    /// The text of a name, which is always ASCII.
    pub fn name(&self, symbol: Symbol) -> &str {
        str::from_utf8(self.bytes(symbol)).unwrap_or_default()
    }
}
