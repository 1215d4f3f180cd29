//! Splits text into lines, however it was saved, and in whatever pieces it arrives.
//!
//! A byte-order mark is dropped, and one of UTF-16 has the text converted to UTF-8. A line ends in
//! LF or CRLF. It ends in CR only if the text has no LF, which shows only at its end.

use core::mem;

use crate::memory::Buffer;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Unknown,
    Bytes,
    Utf16 { is_big_endian: bool },
}

/// ```text
/// | taken | whole lines | part of a line | not yet decoded |
///         ^ taken       ^ whole          ^ decoded
/// ```
pub struct Lines {
    bytes: Buffer<u8>,
    taken: usize,
    whole: usize,
    decoded: usize,
    encoding: Encoding,
    has_line_feed: bool,
}

impl Lines {
    pub const fn new() -> Lines {
        Lines {
            bytes: Buffer::new(),
            taken: 0,
            whole: 0,
            decoded: 0,
            encoding: Encoding::Unknown,
            has_line_feed: false,
        }
    }

    /// To append to.
    pub fn buffer(&mut self) -> &mut Buffer<u8> {
        if self.taken > 0 {
            let taken = mem::take(&mut self.taken);
            self.bytes.remove_first(taken);
            self.whole -= taken;
            self.decoded -= taken;
        }
        &mut self.bytes
    }

    /// Makes lines of what has been appended.
    #[cold]
    #[inline(never)]
    pub fn decode(&mut self, is_end: bool) {
        if self.encoding == Encoding::Unknown {
            let mark;
            (self.encoding, mark) = match *self.bytes {
                [0xEF] | [0xEF, 0xBB] | [0xFE] | [0xFF] if !is_end => return,
                [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
                [0xFE, 0xFF, ..] => (Encoding::Utf16 { is_big_endian: true }, 2),
                [0xFF, 0xFE, ..] => (Encoding::Utf16 { is_big_endian: false }, 2),
                _ => (Encoding::Bytes, 0),
            };
            (self.taken, self.whole, self.decoded) = (mark, mark, mark);
        }
        let start = self.decoded;
        self.decoded = match self.encoding {
            Encoding::Utf16 { is_big_endian } => self.convert_utf16(is_big_endian, is_end),
            _ => self.bytes.len(),
        };
        let last = self.bytes[start..self.decoded].iter().rposition(|&byte| byte == b'\n');
        self.has_line_feed |= last.is_some();
        self.whole =
            if is_end { self.decoded } else { last.map_or(self.whole, |at| start + at + 1) };
    }

    /// Tells where the converted text ends. The start of a character may be left after that.
    fn convert_utf16(&mut self, is_big_endian: bool, is_end: bool) -> usize {
        let mut pending = Buffer::new();
        pending.append(&self.bytes[self.decoded..]);
        self.bytes.truncate(self.decoded);
        let unit = |pair| match is_big_endian {
            true => u32::from(u16::from_be_bytes(pair)),
            false => u32::from(u16::from_le_bytes(pair)),
        };
        let mut rest = &pending[..];
        while !rest.is_empty() {
            let mut units = rest.as_chunks().0.iter().copied().map(unit);
            let (code, length) = match (units.next(), units.next()) {
                (Some(high @ 0xD800..0xDC00), Some(low @ 0xDC00..0xE000)) => {
                    (0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF), 4)
                }
                (None | Some(0xD800..0xDC00), None) if !is_end => break,
                (Some(code), _) => (code, 2),
                (None, _) => (u32::MAX, 1),
            };
            let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
            self.bytes.append(character.encode_utf8(&mut [0; 4]).as_bytes());
            rest = &rest[length..];
        }
        self.bytes.append(rest);
        self.bytes.len() - rest.len()
    }

    pub fn has_line(&self) -> bool {
        self.taken < self.whole
    }

    /// Without its line end.
    #[inline(always)]
    pub fn take_line(&mut self) -> Option<&[u8]> {
        let text = self.bytes.get(self.taken..self.whole).filter(|text| !text.is_empty())?;
        let line_end = if self.has_line_feed { b'\n' } else { b'\r' };
        let Some(at) = memchr::memchr(line_end, text) else {
            self.taken = self.whole;
            return Some(text);
        };
        self.taken += at + 1;
        let line = &text[..at];
        Some(line.strip_suffix(b"\r").unwrap_or(line))
    }

    /// All that has not been taken. It is converted only if lines before it were.
    pub fn rest(&mut self) -> &[u8] {
        if self.encoding != Encoding::Unknown {
            self.decode(true);
        }
        &self.bytes[self.taken..]
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;
    use crate::testing::with_runtime;

    /// The lines of `text`, which must be the same for pieces of any size.
    fn lines_of(text: &[u8]) -> Vec<Vec<u8>> {
        let in_pieces = |size| {
            let (mut lines, mut found) = (Lines::new(), Vec::new());
            for piece in text.chunks(size).chain([&[][..]]) {
                lines.buffer().append(piece);
                lines.decode(piece.is_empty());
                found.extend(core::iter::from_fn(|| lines.take_line().map(<[u8]>::to_vec)));
            }
            found
        };
        let mut whole = Vec::new();
        with_runtime(|_| {
            whole = in_pieces(usize::MAX);
            (1..8).for_each(|size| assert_eq!(in_pieces(size), whole, "in pieces of {size}"));
        });
        whole
    }

    #[test]
    fn every_way_to_save_gives_the_same_lines() {
        let wanted = ["é😀\u{A0D}", "", "\u{FEFF}b"];
        for line_end in ["\n", "\r\n", "\r"] {
            for last in [line_end, ""] {
                let text = wanted.join(line_end) + last;
                let marked = format!("\u{FEFF}{text}");
                let utf16 =
                    |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
                let forms: [Vec<u8>; 4] = [
                    text.into(),
                    marked.clone().into(),
                    utf16(u16::to_le_bytes),
                    utf16(u16::to_be_bytes),
                ];
                forms.iter().for_each(|form| assert_eq!(lines_of(form), wanted.map(str::as_bytes)));
            }
        }
    }

    #[test]
    fn odd_bytes_are_kept_or_marked() {
        assert_eq!(lines_of(b"a\rb\nc\rd\r"), [&b"a\rb"[..], b"c\rd\r"]);
        assert_eq!(lines_of(b"\xEF\xBB"), [b"\xEF\xBB"]);
        assert_eq!(lines_of(b"\xFF\xFE\0\xD8a\0\0\xD8b"), ["\u{FFFD}a\u{FFFD}\u{FFFD}".as_bytes()]);
        assert!(lines_of(b"\xEF\xBB\xBF").is_empty());
    }
}
