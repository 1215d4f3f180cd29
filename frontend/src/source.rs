//! Source files, and places in them.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Index;

pub use crate::decode::{DecodeError, MAX_SOURCE_BYTES};

/// An index into [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in [`SourceFile::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as the user gave it.
    pub path: String,
    /// Without a byte-order mark and with `\n` line ends, but not always valid UTF-8.
    pub text: Vec<u8>,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn new(path: String, text: Vec<u8>) -> Self {
        let after_newlines = (1..).zip(&text).filter(|&(_, &byte)| byte == b'\n').map(|(at, _)| at);
        let line_starts = core::iter::once(0).chain(after_newlines).collect();
        SourceFile { path, text, line_starts }
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub fn line_number(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The offset at which the line that holds the byte at `offset` starts.
    pub fn line_start(&self, offset: u32) -> u32 {
        self.line_starts[self.line_number(offset) - 1]
    }
}

/// Every file of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}
