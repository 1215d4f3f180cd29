//! What every stage knows of the text that it works on, and where it reports faults.

use alloc::format;
use alloc::vec::Vec;

use super::interner::Symbols;
use super::open_if::OpenIfs;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::ir::Dialect;
use crate::source::{FileId, SourceFile, Span};

/// After so many errors the rest of a file is not read.
pub const MAX_ERRORS: usize = 500;

/// Explaining a warning may search every name, so a limit keeps the time linear.
pub const MAX_WARNINGS: usize = 50;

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
    /// Of the REPL's earlier inputs. The parser leaves those that are still open after this one.
    pub open_ifs: OpenIfs,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    unshown_warning_count: usize,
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
        Unit {
            source,
            file,
            dialect,
            origin,
            symbols: Symbols::default(),
            open_ifs: OpenIfs::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            unshown_warning_count: 0,
            is_abandoned: false,
        }
    }

    pub fn report(&mut self, mut error: Diagnostic) {
        if self.is_abandoned {
            return;
        }
        if self.errors.len() + 1 == MAX_ERRORS {
            error = error.with_note("note: there are too many errors to go on");
            self.is_abandoned = true;
        }
        self.errors.push(error);
    }

    pub fn is_faultless(&self) -> bool {
        self.errors.is_empty()
    }

    /// Text that a running program gives to `eval` has no one to warn.
    pub fn is_warned(&self) -> bool {
        matches!(self.origin, Origin::Program | Origin::Snippet(Snippet::Repl))
    }

    pub fn warn(&mut self, explain: impl FnOnce(&Self) -> Diagnostic) {
        if self.warnings.len() == MAX_WARNINGS {
            self.unshown_warning_count += 1;
        } else if self.is_warned() {
            self.warnings.push(explain(self));
        }
    }

    pub fn text(&self, span: Span) -> &'source [u8] {
        &self.source.text[span.start as usize..span.end as usize]
    }

    pub fn outcome<T>(mut self, product: Option<T>) -> Outcome<T> {
        if let (more @ 1.., Some(last)) = (self.unshown_warning_count, self.warnings.last_mut()) {
            last.notes.push(format!("note: {more} more warnings are not shown"));
        }
        // The stages report one after another, but the reader goes from top to bottom.
        let mut diagnostics = Vec::<Diagnostic>::new();
        for next in self.errors.into_iter().chain(self.warnings) {
            let place = diagnostics.partition_point(|other| other.span.start <= next.span.start);
            diagnostics.insert(place, next);
        }
        Outcome { product, diagnostics }
    }
}
