//! Strings. A short one holds its bytes. A long one is a view of a buffer that others may share:
//!
//! ```text
//! x          |--------------|
//! x + piece  |--------------------|
//! buffer     [ used               | room ]
//! ```
//!
//! Whichever view ends where the used bytes do may be extended into the room, since no other view
//! can see it. So `x = x + piece` costs only the piece, however many references `x` has.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::slice;

use super::Ref;
use crate::layout::hash::{hash_bytes, hash_finally};
use crate::layout::short::{self, Short};
use crate::layout::{BYTE_STRING_STRIDE, Header, Kind, MAX_LENGTH, Str, bytes, kind};
use crate::memory::{WORD, heap};
use crate::system::fatal::out_of_memory;
use crate::system::global::Global;

const MOST_INLINE_BYTES: usize = heap::MOST_SMALL_WORDS * WORD - size_of::<Str>();

#[repr(C)]
struct LongStr {
    string: Str,
    buffer: Ref<SharedBuffer>,
}

/// Its bytes follow it.
#[repr(C)]
struct SharedBuffer {
    views: usize,
    used: usize,
    capacity: usize,
}

#[repr(C)]
struct ByteString {
    string: Str,
    byte: u8,
}

const _: () = assert!(size_of::<ByteString>() == BYTE_STRING_STRIDE);

#[unsafe(export_name = "bob_byte_strings")]
static BYTE_STRINGS: Global<UnsafeCell<[ByteString; 256]>> = Global(UnsafeCell::new({
    let mut strings = [const { ByteString { string: Str::constant(&[]), byte: 0 } }; 256];
    let first = (&raw const BYTE_STRINGS).cast::<u8>().cast_mut();
    let mut at = 0;
    while at < strings.len() {
        let bytes = first.wrapping_add(at * BYTE_STRING_STRIDE + size_of::<Str>());
        let string = Str { bytes, ..Str::constant(&[at as u8]) };
        strings[at] = ByteString { string, byte: at as u8 };
        at += 1;
    }
    strings
}));

/// A static string, which must not be one byte long.
macro_rules! literal {
    ($text:expr) => {{
        use $crate::{layout::Str, system::global::Global};
        static STRING: Global<core::cell::UnsafeCell<Str>> =
            Global(core::cell::UnsafeCell::new(Str::constant($text.as_bytes())));
        $crate::objects::Ref::of_static(&STRING)
    }};
}
pub(crate) use literal;

impl Str {
    pub(crate) const fn constant(text: &[u8]) -> Str {
        Str {
            header: Header::new(Kind::String, Header::STATIC, 0),
            length: text.len() as u32,
            hash: hash_bytes(text),
            bytes: text.as_ptr().cast_mut(),
        }
    }

    #[inline(always)]
    pub(crate) fn of_byte(byte: u8) -> Ref<Str> {
        let strings = Ref::of_static(&BYTE_STRINGS).0.cast::<ByteString>();
        // SAFETY: there is a string for every byte.
        Ref(unsafe { strings.add(usize::from(byte)) }.cast())
    }

    #[inline(never)]
    pub(crate) fn copy_of(text: &[u8]) -> Ref<Str> {
        match (text, Short::of(text)) {
            (&[byte], _) => Str::of_byte(byte),
            (_, Some(short)) => Str::of_short(short, text.len(), text.len()),
            _ => Str::copy_of_long(text),
        }
    }

    #[inline(never)]
    fn copy_of_long(text: &[u8]) -> Ref<Str> {
        if text.is_empty() { literal!("") } else { Str::with_capacity(text.len()).extended(text) }
    }

    /// `capacity` is at least `length`, and fits in the string itself.
    #[inline(always)]
    fn of_short(text: Short, length: usize, capacity: usize) -> Ref<Str> {
        let words = (size_of::<Str>() + capacity).div_ceil(WORD);
        Ref::allocate(kind::STRING, words, |header, bytes| {
            // SAFETY: the room after the string is whole words.
            unsafe { text.write(bytes, length) };
            Str { header, length: length as u32, hash: 0, bytes }
        })
    }

    /// A string of `length` bytes, which `fill` appends to the empty string that it is given.
    #[inline(always)]
    pub(crate) fn build(length: usize, fill: impl FnOnce(&mut Filler)) -> Ref<Str> {
        let mut string = Str::with_capacity(length);
        // SAFETY: the string is new, and has that much room.
        let mut filler = Filler(unsafe { slice::from_raw_parts_mut(string.bytes.cast(), length) });
        fill(&mut filler);
        assert!(filler.0.is_empty());
        string.set_length(length);
        if let [byte] = *string.as_bytes() {
            string.free();
            return Str::of_byte(byte);
        }
        string
    }

    /// An empty string. It may end up short only if `capacity` is.
    #[inline(always)]
    fn with_capacity(capacity: usize) -> Ref<Str> {
        if capacity > MOST_INLINE_BYTES {
            return SharedBuffer::create(capacity);
        }
        let words = (size_of::<Str>() + capacity).div_ceil(WORD);
        Ref::allocate(kind::STRING, words, |header, bytes| Str {
            header,
            length: 0,
            hash: 0,
            bytes,
        })
    }
}

/// The part of a new string that is still to be written.
pub struct Filler<'a>(&'a mut [MaybeUninit<u8>]);

impl Filler<'_> {
    #[inline(always)]
    pub fn append(&mut self, text: &[u8]) {
        let (room, rest) = core::mem::take(&mut self.0).split_at_mut(text.len());
        // SAFETY: `room` is as long as the text.
        unsafe { bytes::copy(text, room.as_mut_ptr().cast()) };
        self.0 = rest;
    }

    /// Fills the rest with copies of `text`, doubling what is copied each time.
    pub fn repeat(&mut self, text: &[u8]) {
        let room = core::mem::take(&mut self.0);
        let mut filled = text.len().min(room.len());
        room[..filled].write_copy_of_slice(&text[..filled]);
        while filled < room.len() {
            let more = filled.min(room.len() - filled);
            room.copy_within(..more, filled);
            filled += more;
        }
    }

    /// Fills the rest with what `convert` makes of each byte of `text`.
    pub fn convert(&mut self, text: &[u8], convert: impl Fn(&u8) -> u8) {
        let room = core::mem::take(&mut self.0);
        assert!(room.len() == text.len());
        room.iter_mut().zip(text).for_each(|(slot, byte)| _ = slot.write(convert(byte)));
    }
}

impl<T> Ref<T> {
    pub fn of_static(object: &'static Global<UnsafeCell<T>>) -> Self {
        Ref(NonNull::from(object).cast())
    }
}

impl Ref<Str> {
    #[inline(always)]
    pub fn as_bytes<'a>(self) -> &'a [u8] {
        // SAFETY: a string's bytes live as long as it does.
        unsafe { slice::from_raw_parts(self.bytes, self.length as usize) }
    }

    #[inline(always)]
    pub fn hashed(self) -> u32 {
        if self.hash == 0 { self.hash_now() } else { self.hash }
    }

    #[inline(never)]
    fn hash_now(mut self) -> u32 {
        let text = self.as_bytes();
        let of_short = |short| hash_finally(0, short, text.len());
        self.hash = Short::of(text).map_or_else(|| hash_bytes(text), of_short);
        self.hash
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> bool {
        self == other || bytes::equal(self.as_bytes(), other.as_bytes())
    }

    /// The string of `part`, which lies within this one's bytes.
    #[inline(always)]
    pub fn part(self, part: &[u8]) -> Self {
        if part.len() == self.length as usize {
            return self.retain();
        }
        match self.buffer().filter(|_| part.len() > MOST_INLINE_BYTES) {
            // A small part would keep too much alive.
            Some(buffer) if part.len() >= buffer.used / 2 => buffer.view(part.as_ptr(), part.len()),
            _ => Str::copy_of(part),
        }
    }

    /// This string and then `piece`.
    #[inline(always)]
    pub fn joined(self, piece: &[u8]) -> Self {
        let length = self.length as usize + piece.len();
        if length > MOST_INLINE_BYTES {
            self.joined_long(piece)
        } else if self.length == 0 {
            Str::copy_of(piece)
        } else if piece.is_empty() {
            self.retain()
        } else {
            // A second piece often follows.
            self.moved(length.max(Short::MOST_BYTES), piece)
        }
    }

    #[inline(never)]
    fn joined_long(self, piece: &[u8]) -> Self {
        let length = self.length as usize + piece.len();
        match self.buffer_to_extend() {
            Some(buffer) if buffer.has_room(piece) => {
                buffer.view(self.bytes, self.length as usize).extended(piece)
            }
            _ if piece.is_empty() => self.retain(),
            // Only a string that was long already looks like one that is being built up.
            _ if self.buffer().is_some() => self.moved(roomy(length), piece),
            _ => self.moved(length, piece),
        }
    }

    /// As [`Self::joined`], but it takes over this reference, and so can often reuse the string.
    #[inline(always)]
    pub fn appended(self, piece: &[u8]) -> Self {
        let size = size_of::<Str>() + self.length as usize + piece.len();
        // A static string has no words, and a long one has few.
        if self.header.count == 1 && size <= usize::from(self.header.words) * WORD {
            return self.extended_inline(piece);
        }
        match self.buffer_to_extend() {
            Some(buffer) if self.header.count == 1 && buffer.has_room(piece) => {
                self.extended(piece)
            }
            _ => self.appended_elsewhere(piece),
        }
    }

    #[inline(never)]
    fn appended_elsewhere(self, piece: &[u8]) -> Self {
        let length = self.length as usize + piece.len();
        let joined = if self.header.count != 1 || self.header.words == Header::STATIC {
            self.joined(piece)
        } else if length <= MOST_INLINE_BYTES {
            self.moved(roomy(length).min(MOST_INLINE_BYTES), piece)
        } else {
            match self.buffer_to_extend() {
                Some(buffer) if buffer.views == 1 && self.bytes == buffer.end() => {
                    if !self.as_bytes().as_ptr_range().contains(&piece.as_ptr()) {
                        return self.with_grown_buffer(roomy(length)).extended(piece);
                    }
                    self.moved(roomy(length), piece)
                }
                _ => self.moved(roomy(length), piece),
            }
        };
        self.release();
        joined
    }

    #[inline(never)]
    fn moved(self, capacity: usize, piece: &[u8]) -> Self {
        match Short::of(self.as_bytes()).filter(|_| capacity <= MOST_INLINE_BYTES) {
            Some(text) => {
                Str::of_short(text, self.length as usize, capacity).extended_inline(piece)
            }
            None => Str::with_capacity(capacity).extended(self.as_bytes()).extended(piece),
        }
    }

    /// For the only view of a buffer, which starts where the buffer does.
    fn with_grown_buffer(mut self, capacity: usize) -> Self {
        let mut long = self.cast::<LongStr>();
        let (bytes, new_bytes) = (storage_bytes(long.buffer.capacity), storage_bytes(capacity));
        // SAFETY: the buffer is storage of that size, and nothing else refers to it.
        long.buffer =
            Ref(unsafe { heap::grow_storage(long.buffer.0.cast(), bytes, new_bytes) }.cast());
        long.buffer.capacity = capacity;
        self.bytes = long.buffer.end();
        self
    }

    /// Writes `piece` into the room that the caller has found after this string.
    #[inline(always)]
    fn extended(self, piece: &[u8]) -> Self {
        if let Some(mut buffer) = self.buffer() {
            buffer.used += piece.len();
        }
        self.extended_inline(piece)
    }

    #[inline(always)]
    fn extended_inline(mut self, piece: &[u8]) -> Self {
        let end = self.bytes.wrapping_add(self.length as usize);
        self.length += piece.len() as u32;
        self.hash = 0;
        // SAFETY: the room is there and ends on a whole word, and no string's bytes lie in it.
        unsafe { short::append(piece, end) };
        self
    }

    fn set_length(&mut self, length: usize) {
        self.length = length as u32;
        if let Some(mut buffer) = self.buffer() {
            buffer.used = length;
        }
    }

    #[inline(always)]
    fn buffer(self) -> Option<Ref<SharedBuffer>> {
        let is_long = self.bytes != self.end() && self.header.words != Header::STATIC;
        is_long.then(|| self.cast::<LongStr>().buffer)
    }

    /// The buffer, if no other view sees past this one's end.
    #[inline(always)]
    fn buffer_to_extend(self) -> Option<Ref<SharedBuffer>> {
        let mut buffer = self.buffer()?;
        let end = self.bytes.addr() + self.length as usize - buffer.end::<u8>().addr();
        if buffer.views == 1 {
            buffer.used = end;
        }
        (buffer.used == end).then_some(buffer)
    }

    /// For a string on the heap that nothing refers to.
    #[inline(always)]
    pub fn free(self) {
        let buffer = self.buffer();
        heap::recycle(self.cast());
        if let Some(mut buffer) = buffer {
            buffer.views -= 1;
            if buffer.views == 0 {
                // SAFETY: that was the last view of this storage.
                unsafe { heap::free_storage(buffer.0.cast(), storage_bytes(buffer.capacity)) };
            }
        }
    }
}

/// The capacity for a string of `length` bytes that is likely to grow.
fn roomy(length: usize) -> usize {
    (length + length / 2).min(MAX_LENGTH as usize).max(length)
}

fn storage_bytes(capacity: usize) -> usize {
    if capacity as u64 > MAX_LENGTH {
        out_of_memory();
    }
    size_of::<SharedBuffer>() + capacity.next_multiple_of(WORD)
}

impl SharedBuffer {
    /// Gives the first view of a new buffer, which is empty.
    #[inline(never)]
    fn create(capacity: usize) -> Ref<Str> {
        let buffer = Ref(heap::allocate_storage(storage_bytes(capacity)).cast::<SharedBuffer>());
        // SAFETY: the storage is new.
        unsafe { buffer.0.write(SharedBuffer { views: 0, used: 0, capacity }) };
        buffer.view(buffer.end(), 0)
    }
}

impl Ref<SharedBuffer> {
    fn has_room(self, piece: &[u8]) -> bool {
        self.capacity - self.used >= piece.len()
    }

    fn view(mut self, bytes: *const u8, length: usize) -> Ref<Str> {
        self.views += 1;
        let long = Ref::allocate(kind::STRING, size_of::<LongStr>() / WORD, |header, _| {
            let string = Str { header, length: length as u32, hash: 0, bytes: bytes.cast_mut() };
            LongStr { string, buffer: self }
        });
        long.cast()
    }
}
