//! Text in memory, through the public door.

mod diagnostics;
mod habits;
mod limits;
mod stages;

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Config};

use crate::diagnostic::{Diagnostic, Outcome, Severity};
use crate::ir::{Dialect, Program, verify};
use crate::source::{FileId, SourceFile, Sources, Span};

fn sources_of(text: &str) -> Sources {
    Sources { files: vec![SourceFile::new("test".into(), text.into())] }
}

/// Whatever compiles must pass the verifier.
fn build(dialect: Dialect, text: &str) -> Outcome<Program> {
    let outcome = super::compile(&mut sources_of(text), FileId(0), dialect);
    outcome.product.iter().for_each(|program| verify(program).unwrap());
    outcome
}

fn program(dialect: Dialect, text: &str) -> Program {
    let Outcome { product, diagnostics } = build(dialect, text);
    product.unwrap_or_else(|| panic!("{diagnostics:#?}"))
}

/// The diagnostics as a user sees them.
fn report(dialect: Dialect, text: &str) -> String {
    let range = |span: Span| span.start as usize..span.end as usize;
    let render = |Diagnostic { severity, message, span, label, related, notes }| {
        let rendered = match severity {
            Severity::Error => codespan::Diagnostic::error(),
            Severity::Warning => codespan::Diagnostic::warning(),
            Severity::Note => codespan::Diagnostic::note(),
        };
        let secondary = |(span, label)| Label::secondary((), range(span)).with_message(label);
        let rendered = rendered
            .with_message(message)
            .with_label(Label::primary((), range(span)).with_message(label))
            .with_labels_iter(related.into_iter().map(secondary))
            .with_notes(notes);
        term::emit_into_string(&Config::default(), &SimpleFile::new("test", text), &rendered)
    };
    build(dialect, text).diagnostics.into_iter().map(render).map(Result::unwrap).collect()
}
