//! What every stage knows of the text that it works on, and where it reports faults.

use alloc::vec::Vec;

use super::interner::Symbols;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::ir::Dialect;
use crate::source::{FileId, SourceFile, Span};

/// After so many errors the rest of a file is not read.
pub const MAX_ERRORS: usize = 500;

/// What a snippet is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Snippet {
    /// `eval` in the global scope.
    Global,
    /// `eval` in the scope object that the entry is given.
    InScope,
    /// As `Global`, but Koby may declare a global twice.
    Repl,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Program,
    Prelude,
    Snippet(Snippet),
}

/// One text on its way through the stages.
pub struct Unit<'source> {
    pub source: &'source SourceFile,
    pub file: FileId,
    pub dialect: Dialect,
    pub origin: Origin,
    pub symbols: Symbols,
    pub diagnostics: Vec<Diagnostic>,
    /// An error was so grave that the rest of the text is not read.
    pub is_abandoned: bool,
}

impl<'source> Unit<'source> {
    pub fn new(
        source: &'source SourceFile,
        file: FileId,
        dialect: Dialect,
        origin: Origin,
    ) -> Self {
        let (symbols, diagnostics) = Default::default();
        Unit { source, file, dialect, origin, symbols, diagnostics, is_abandoned: false }
    }

    pub fn report(&mut self, mut error: Diagnostic) {
        if self.is_abandoned {
            return;
        }
        if self.diagnostics.len() + 1 == MAX_ERRORS {
            error = error.with_note("note: there are too many errors to go on");
            self.is_abandoned = true;
        }
        // The stages report one after another, but the reader goes from top to bottom.
        let place = self.diagnostics.partition_point(|other| other.span.start <= error.span.start);
        self.diagnostics.insert(place, error);
    }

    pub fn text(&self, span: Span) -> &'source [u8] {
        &self.source.text[span.start as usize..span.end as usize]
    }

    pub fn outcome<T>(self, product: Option<T>) -> Outcome<T> {
        Outcome { product, diagnostics: self.diagnostics }
    }
}
