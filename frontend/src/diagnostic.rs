//! Errors, warnings and notes as data. Whoever calls the front end renders them.

use alloc::string::String;
use alloc::vec::Vec;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// A few words shown under `span`; may be empty.
    pub label: String,
    /// Other places that explain this one.
    pub related: Vec<(Span, String)>,
    /// Lines shown below the excerpt, each with its own prefix such as `help: `.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        let (label, related, notes) = Default::default();
        Diagnostic { severity, message, span, label, related, notes }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }

    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(self, help: impl AsRef<str>) -> Self {
        self.with_note(["help: ", help.as_ref()].concat())
    }
}

/// What a stage made, which is `None` exactly when one of its diagnostics is an error.
#[derive(Clone, Debug)]
pub struct Outcome<T> {
    pub product: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}
