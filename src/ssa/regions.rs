//! Alias analysis in one word: memory is hashed into 128 regions, and two accesses can touch the
//! same place only if their sets meet. A collision costs an optimisation, never correctness.

use std::ops::{BitOr, BitOrAssign};

use super::{GlobalId, StringId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Regions(u128);

/// A run of regions for one sort of place.
struct Band {
    first: u32,
    width: u32,
}

const TABLES: Band = Band { first: 1, width: 11 };
const GLOBALS: Band = Band { first: 12, width: 26 };
const FIELDS: Band = Band { first: 38, width: 38 };
const ITEMS: Band = Band { first: 76, width: 23 };
const EXTENTS: Band = Band { first: 99, width: 23 };
const CELLS: Band = Band { first: 122, width: 6 };

impl Band {
    const fn at(&self, key: u32) -> Regions {
        Regions(1 << (self.first + key % self.width))
    }
}

impl Regions {
    pub const COUNT: usize = 128;
    /// Where memory that never changes lives.
    pub const NONE: Regions = Regions(0);
    pub const ALL: Regions = Regions(!0);
    /// Memory reached through raw addresses.
    pub const RAW: Regions = Regions(1);
    pub const ALL_FIELDS: Regions = Regions(((1 << FIELDS.width) - 1) << FIELDS.first);

    pub fn global(global: GlobalId) -> Regions {
        GLOBALS.at(global.0)
    }

    pub fn field(key: StringId) -> Regions {
        FIELDS.at(key.0)
    }

    /// The shape and contents of the dictionaries in one alias class that may be hash tables.
    pub fn table(class: u32) -> Regions {
        TABLES.at(class)
    }

    /// The items of the arrays in one alias class.
    pub fn items(class: u32) -> Regions {
        ITEMS.at(class)
    }

    /// The length, capacity and storage address of the arrays in one alias class.
    pub fn extent(class: u32) -> Regions {
        EXTENTS.at(class)
    }

    pub fn cell(class: u32) -> Regions {
        CELLS.at(class)
    }

    pub fn meets(self, other: Regions) -> bool {
        self.0 & other.0 != 0
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        let remainders =
            std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        remainders.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }
}

impl BitOr for Regions {
    type Output = Regions;

    fn bitor(self, other: Regions) -> Regions {
        Regions(self.0 | other.0)
    }
}

impl BitOrAssign for Regions {
    fn bitor_assign(&mut self, other: Regions) {
        self.0 |= other.0;
    }
}

impl FromIterator<Regions> for Regions {
    fn from_iter<I: IntoIterator<Item = Regions>>(all: I) -> Regions {
        all.into_iter().fold(Regions::NONE, BitOr::bitor)
    }
}
