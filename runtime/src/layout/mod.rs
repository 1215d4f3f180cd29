//! The bits of values and objects. The back end takes every tag and offset from here.
//!
//! A value is 64 bits. A number is its own double; all else hides in NaNs that no arithmetic
//! produces, since the two that it does produce begin with `7FF8` and `FFF8`.
//!
//! ```text
//! 0000 .. FFF8  ....  ....  ....   a number
//! FFF9 .. FFFD  <48-bit address>   a string, array, dictionary, function or cell
//! FFFF  FFFF  FFFF  FFFC .. FFFF   false, true, none, undefined: -4 to -1, so they fit an imm8
//! ```

pub mod abi;
pub(crate) mod bytes;
pub(crate) mod short;

use core::slice;

use bob_frontend::builtins::Builtin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub u64);

impl Value {
    pub const FALSE: Value = Value(-4_i64 as u64);
    pub const TRUE: Value = Value(-3_i64 as u64);
    pub const NONE: Value = Value(-2_i64 as u64);
    /// Held by a variable whose declaration has not run, and passed for an argument left out.
    pub const UNDEFINED: Value = Value(-1_i64 as u64);

    pub const TAG_SHIFT: u32 = 48;
    pub const ADDRESS_MASK: u64 = (1 << Self::TAG_SHIFT) - 1;
    /// Every number is below this, and nothing else is.
    pub const NUMBER_LIMIT: u64 = Kind::String.tag();
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    String = 1,
    Array,
    Dict,
    Function,
    Cell,
}

impl Kind {
    /// The bits that turn the address of such an object into a value.
    pub const fn tag(self) -> u64 {
        (0xFFF8 + self as u64) << Value::TAG_SHIFT
    }
}

/// What [`Header::kind`] holds: a [`Kind`], or one that compiled code never sees.
pub(crate) mod kind {
    use core::ops::RangeInclusive;

    use super::Kind;

    pub const FREE: u8 = 0;
    pub const STRING: u8 = Kind::String as u8;
    pub const ARRAY: u8 = Kind::Array as u8;
    pub const DICT: u8 = Kind::Dict as u8;
    pub const FUNCTION: u8 = Kind::Function as u8;
    pub const CELL: u8 = Kind::Cell as u8;
    pub const FOREIGN: u8 = 6;
    /// Not an object, but memory that belongs to one.
    pub const STORAGE: u8 = 7;

    /// The kinds that hold values, and so can be part of a cycle.
    pub const CONTAINERS: RangeInclusive<u8> = ARRAY..=CELL;
    /// Added to the kind during a collection, or while a container is being printed.
    pub const MARK: u8 = 0x80;

    pub const NAMES: [&str; 8] =
        ["used after free", "string", "array", "dict", "function", "cell", "code", "storage"];
}

/// The most bytes of a string, and the most items of an array or dictionary.
pub const MAX_LENGTH: u64 = u32::MAX as u64;

/// The sizes, in words, of the objects that come from free lists.
pub const SMALL_WORDS: core::ops::RangeInclusive<usize> = 2..=40;

/// The first word of every object.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub struct Header {
    pub count: u32,
    /// A [`Kind`], or 0 in a free block. The collector borrows the high bits while it runs.
    pub kind: u8,
    /// The size in words, [`Header::LARGE`] or [`Header::STATIC`].
    pub words: u8,
    /// Of a dictionary: an index into the program's shapes, or [`Header::TABLE`]. Otherwise 0.
    pub shape: u16,
}

impl Header {
    /// An object too big for the free lists.
    pub const LARGE: u8 = 0xFF;
    /// An object in the executable's data. It is never freed and its count means nothing, so
    /// code that knows an object to be static does not count it.
    pub const STATIC: u8 = 0;
    /// The count that a static object starts with, and gets back whenever it reaches zero.
    pub const STATIC_COUNT: u32 = 1 << 30;
    /// The shape of a dictionary that is a hash table.
    pub const TABLE: u16 = 0;

    pub const fn new(kind: Kind, words: u8, shape: u16) -> Header {
        let count = if words == Self::STATIC { Self::STATIC_COUNT } else { 1 };
        Header { count, kind: kind as u8, words, shape }
    }

    pub const fn bits(self) -> u64 {
        self.count as u64
            | (self.kind as u64) << 32
            | (self.words as u64) << 40
            | (self.shape as u64) << 48
    }
}

/// A block on a free list.
#[repr(C)]
pub struct FreeBlock {
    pub header: Header,
    pub next: *mut FreeBlock,
}

/// A string. Every string of one byte is the static one in `bob_byte_strings`.
#[repr(C)]
pub struct Str {
    pub header: Header,
    pub length: u32,
    /// 0 until it is needed. It differs from one process to the next.
    pub hash: u32,
    /// Right after this struct, or in a buffer that long strings share so that joining is cheap.
    pub bytes: *mut u8,
}

/// The distance between the strings in `bob_byte_strings`.
pub const BYTE_STRING_STRIDE: usize = 32;

#[repr(C)]
pub struct Array {
    pub header: Header,
    pub length: u64,
    /// Right after this struct, until the array outgrows that room.
    pub items: *mut Value,
    pub capacity: u64,
}

/// A dictionary. With a shape it is a record: one slot for each of the shape's keys, in order.
/// Adding or removing a key turns it into a hash table for good. Then the first slot holds the
/// table's address, or 0 while it is empty.
#[repr(C)]
pub struct Dict {
    pub header: Header,
    pub slots: [Value; 1],
}

/// The keys that the records of one shape share.
#[repr(C)]
pub struct Shape {
    pub keys: *const *mut Str,
    pub length: u64,
}

#[repr(C)]
pub struct Closure {
    pub header: Header,
    pub code: *const Code,
    pub captures: [Value; 0],
}

/// What the closures of one function share.
#[repr(C)]
pub struct Code {
    /// Follows the generic convention of [`crate::abi`]. 0 for a built-in of the runtime's, and
    /// for a function that is only ever called directly.
    pub entry: usize,
    /// Empty for an anonymous function.
    pub name: Text,
    /// [`Code::BUILTIN_ARITY`] for a built-in, so that every call to one takes the slow path.
    pub arity: u32,
    pub capture_count: u32,
    /// Meaningful only with [`Code::BUILTIN_ARITY`].
    pub builtin: Builtin,
}

impl Code {
    pub const BUILTIN_ARITY: u32 = u32::MAX;
}

#[repr(C)]
pub struct Cell {
    pub header: Header,
    pub value: Value,
}

/// Bytes that something else keeps alive.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Text {
    pub bytes: *const u8,
    pub length: u64,
}

impl Text {
    pub(crate) fn as_bytes<'a>(self) -> &'a [u8] {
        match self.length {
            0 => &[],
            // SAFETY: whoever made the `Text` keeps its bytes alive.
            length => unsafe { slice::from_raw_parts(self.bytes, length as usize) },
        }
    }
}
