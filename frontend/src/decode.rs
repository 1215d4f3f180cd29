//! Turns a file as some editor saved it into the one form of text that the lexers read.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::source::SourceFile;

/// The most bytes of one source file.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Executable,
    Utf32,
    TruncatedUtf16,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLarge => "the file is too large: the limit is 64 MiB of source",
            Self::Executable => "this is a binary executable, not source text",
            Self::Utf32 => "the file is encoded as UTF-32; save it as UTF-8",
            Self::TruncatedUtf16 => "the file is UTF-16, but ends in the middle of a character",
        })
    }
}

impl core::error::Error for DecodeError {}

impl SourceFile {
    /// Drops a byte-order mark, converts UTF-16 to UTF-8 and line ends to `\n`, and leaves every
    /// other byte as it is.
    pub fn decode(path: String, mut bytes: Vec<u8>) -> Result<SourceFile, DecodeError> {
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(DecodeError::TooLarge);
        }
        match bytes[..] {
            [0x7F, b'E', b'L', b'F', ..] => return Err(DecodeError::Executable),
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
            // Without a mark, UTF-16 shows in the zero halves of its first ASCII characters.
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => {
                bytes = from_utf16(&bytes, u16::from_le_bytes)?;
            }
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
                bytes = from_utf16(&bytes, u16::from_be_bytes)?;
            }
            _ => {}
        }
        let text = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
        Ok(SourceFile::new(path, with_newlines(text)))
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, DecodeError> {
    let (pairs, []) = bytes.as_chunks() else { return Err(DecodeError::TruncatedUtf16) };
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let text: String = characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Ok(text.into_bytes())
}

/// A lone CR ends a line only in a file that has no LF. Elsewhere it may be part of a string.
fn with_newlines(text: &[u8]) -> Vec<u8> {
    if !text.contains(&b'\n') {
        return text.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    let mut result = Vec::with_capacity(text.len());
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\r\n") {
            Some(content) => result.extend(content.iter().chain(b"\n")),
            None => result.extend(line),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Result<Vec<u8>, DecodeError> {
        SourceFile::decode(String::new(), bytes.to_vec()).map(|file| file.text)
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let wanted = Ok("ab \"é😀\"\nc\n".as_bytes().to_vec());
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{FEFF}"] {
                let text = format!("{mark}ab \"é😀\"{line_end}c{line_end}");
                assert_eq!(decode(text.as_bytes()), wanted);
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                    assert_eq!(decode(&bytes), wanted);
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_kept() {
        assert_eq!(decode(b"\"\xE9\r\0\"\n").unwrap(), b"\"\xE9\r\0\"\n");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"\x7FELF\x02"), Err(DecodeError::Executable));
        assert_eq!(decode(b"\xFF\xFE\0\0a\0\0\0"), Err(DecodeError::Utf32));
        assert_eq!(decode(b"\xFF\xFEa\0b"), Err(DecodeError::TruncatedUtf16));
        assert_eq!(decode(&vec![b' '; MAX_SOURCE_BYTES + 1]), Err(DecodeError::TooLarge));
    }
}
