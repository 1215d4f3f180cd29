//! The part of the sources that one diagnostic shows, made fit for a terminal.
//!
//! A source may hold bytes that are not UTF-8, control characters, and lines of many megabytes.
//! An excerpt has only the labelled lines, cut down to the labels' surroundings and with such bytes
//! replaced, yet it reports the line and column numbers of the real file. A span is marked on its
//! first line only.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::str::Utf8Chunk;

use bob_frontend::source::{FileId, SourceFile, Sources, Span};
use codespan_reporting::files::{Error, Files};

/// A line of at most this many bytes is shown whole.
const LONGEST_WHOLE_LINE: usize = 200;

/// How many bytes of a longer line are shown on either side of each end of a label.
const CONTEXT: usize = 40;

#[derive(Default)]
pub struct Excerpts<'a> {
    files: BTreeMap<FileId, Excerpt<'a>>,
}

struct Excerpt<'a> {
    file: &'a SourceFile,
    text: String,
    /// Where each line lies in `text`, by its index in the file.
    lines: BTreeMap<usize, Range<usize>>,
    /// The offsets, in the file and in `text`, of each character shown and each line's end.
    offsets: Vec<(usize, usize)>,
}

impl<'a> Excerpts<'a> {
    pub fn new(sources: &'a Sources, spans: impl Iterator<Item = Span>) -> Self {
        let mut marks: BTreeMap<FileId, BTreeSet<usize>> = BTreeMap::new();
        for span in spans {
            let marked = first_line_of(&sources[span.file], span);
            marks.entry(span.file).or_default().extend([marked.start, marked.end]);
        }
        let files = marks.iter().map(|(&id, marks)| (id, Excerpt::new(&sources[id], marks)));
        Excerpts { files: files.collect() }
    }

    /// Where one of the spans given to `new` lies in its file's excerpt.
    pub fn range_of(&self, span: Span) -> Range<usize> {
        let excerpt = &self.files[&span.file];
        let marked = first_line_of(excerpt.file, span);
        excerpt.offset_in_text(marked.start)..excerpt.offset_in_text(marked.end)
    }

    fn get(&self, id: FileId) -> Result<&Excerpt<'a>, Error> {
        self.files.get(&id).ok_or(Error::FileMissing)
    }
}

impl<'a> Excerpt<'a> {
    fn new(file: &'a SourceFile, marks: &BTreeSet<usize>) -> Self {
        let mut excerpt =
            Excerpt { file, text: String::new(), lines: BTreeMap::new(), offsets: Vec::new() };
        let mut starts = BTreeSet::new();
        for line in marks.iter().map(|&mark| line_around(file, mark)) {
            // A single line between two labelled ones is shown too.
            starts.extend([line.start, (line.end + 1).min(file.text.len()).max(line.start)]);
        }
        for start in starts {
            excerpt.add_line(line_around(file, start), marks);
        }
        excerpt
    }

    fn add_line(&mut self, line: Range<usize>, marks: &BTreeSet<usize>) {
        let index = self.file.line_number(line.start as u32) - 1;
        if self.lines.contains_key(&index) {
            return;
        }
        let text_start = self.text.len();
        let mut shown_to = line.start;
        for window in self.windows(&line, marks) {
            if window.start > shown_to {
                self.text.push('…');
            }
            self.add_bytes(window.start.max(shown_to)..window.end);
            shown_to = window.end;
        }
        if shown_to < line.end {
            self.text.push('…');
        }
        self.offsets.push((line.end, self.text.len()));
        self.text.push('\n');
        self.lines.insert(index, text_start..self.text.len());
    }

    /// The parts of `line` to show, in order. They may overlap.
    fn windows(&self, line: &Range<usize>, marks: &BTreeSet<usize>) -> Vec<Range<usize>> {
        if line.len() <= LONGEST_WHOLE_LINE {
            return vec![line.clone()];
        }
        let character_start = |offset: usize| {
            let is_inside = |at: &usize| *at < line.end && self.file.text[*at] & 0xC0 == 0x80;
            let offset = offset.clamp(line.start, line.end);
            offset + (offset..offset + 3).take_while(is_inside).count()
        };
        let around = |mark: &usize| {
            character_start(mark.saturating_sub(CONTEXT))..character_start(mark + CONTEXT)
        };
        let windows: Vec<_> = marks.range(line.start..=line.end).map(around).collect();
        if windows.is_empty() { vec![around(&line.start)] } else { windows }
    }

    fn add_bytes(&mut self, range: Range<usize>) {
        let mut offset = range.start;
        for chunk in self.file.text[range].utf8_chunks() {
            let valid = chunk.valid().chars().map(|it| (printable(it), it.len_utf8()));
            let invalid = chunk.invalid().iter().map(|_| (char::REPLACEMENT_CHARACTER, 1));
            for (character, length) in valid.chain(invalid) {
                self.offsets.push((offset, self.text.len()));
                self.text.push(character);
                offset += length;
            }
        }
    }

    fn offset_in_text(&self, in_file: usize) -> usize {
        self.offsets[self.offsets.partition_point(|&(offset, _)| offset < in_file)].1
    }

    fn offset_in_file(&self, in_text: usize) -> usize {
        self.offsets[self.offsets.partition_point(|&(_, offset)| offset <= in_text) - 1].0
    }
}

fn printable(character: char) -> char {
    let reorders_text = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_unsafe = reorders_text || (character.is_control() && character != '\t');
    if is_unsafe { char::REPLACEMENT_CHARACTER } else { character }
}

/// The line that holds `offset`, without its end.
fn line_around(file: &SourceFile, offset: usize) -> Range<usize> {
    let is_line_end = |&byte: &u8| byte == b'\n';
    let start = file.text[..offset].iter().rposition(is_line_end).map_or(0, |at| at + 1);
    let rest = &file.text[offset..];
    start..offset + rest.iter().position(is_line_end).unwrap_or(rest.len())
}

fn first_line_of(file: &SourceFile, span: Span) -> Range<usize> {
    let start = (span.start as usize).min(file.text.len());
    start..(span.end as usize).clamp(start, line_around(file, start).end)
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.file.path)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        let excerpt = self.get(id)?;
        Ok(excerpt.file.line_number(excerpt.offset_in_file(offset) as u32) - 1)
    }

    fn column_number(&'a self, id: FileId, _line: usize, offset: usize) -> Result<usize, Error> {
        let excerpt = self.get(id)?;
        let offset = excerpt.offset_in_file(offset);
        let before = &excerpt.file.text[line_around(excerpt.file, offset).start..offset];
        let characters = |chunk: Utf8Chunk| chunk.valid().chars().count() + chunk.invalid().len();
        Ok(1 + before.utf8_chunks().map(characters).sum::<usize>())
    }

    fn line_range(&'a self, id: FileId, line: usize) -> Result<Range<usize>, Error> {
        Ok(self.get(id)?.lines.get(&line).cloned().unwrap_or_default())
    }
}
