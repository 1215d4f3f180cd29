//! The strings that are never allocated: those of one byte, and the runtime's own literals.

use core::cell::UnsafeCell;
use core::ptr::NonNull;

use crate::layout::{BYTE_STRING_STRIDE, Header, Kind, Str};
use crate::memory::Ref;
use crate::system::global::Global;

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

/// A static string.
macro_rules! literal {
    ($text:expr) => {{
        use $crate::{layout::Str, system::global::Global};
        const _: () = assert!($text.len() != 1, "a string of one byte comes from `Str::of_byte`");
        static STRING: Global<core::cell::UnsafeCell<Str>> =
            Global(core::cell::UnsafeCell::new(Str::constant($text.as_bytes())));
        $crate::memory::Ref::of_static(&STRING)
    }};
}
pub(crate) use literal;

impl Str {
    pub(crate) const fn constant(text: &[u8]) -> Str {
        Str {
            header: Header::new(Kind::String, Header::STATIC, 0),
            length: text.len() as u32,
            hash: 0,
            bytes: text.as_ptr().cast_mut(),
        }
    }

    #[inline(always)]
    pub(crate) fn of_byte(byte: u8) -> Ref<Str> {
        let strings = Ref::of_static(&BYTE_STRINGS).0.cast::<ByteString>();
        // SAFETY: there is a string for every byte.
        Ref(unsafe { strings.add(usize::from(byte)) }.cast())
    }
}

impl<T> Ref<T> {
    pub fn of_static(object: &'static Global<UnsafeCell<T>>) -> Self {
        Ref(NonNull::from(object).cast())
    }
}
