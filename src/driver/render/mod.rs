//! Shows diagnostics and errors on standard error, through codespan-reporting.

mod excerpt;
#[cfg(test)]
mod tests;

use bob_frontend::diagnostic::{Diagnostic, Severity};
use bob_frontend::source::Sources;
use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use excerpt::Excerpts;

use super::streams::{self, Stream};

/// Past this many, the first ones would scroll away unread.
const MOST_DIAGNOSTICS: usize = 200;

pub fn report_diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) {
    report(|buffer| write_diagnostics(buffer, sources, diagnostics));
}

/// Reports an error that has no place in the source.
pub fn report_error(message: &str, notes: Vec<String>) {
    let error = codespan::Diagnostic::error().with_message(message).with_notes(notes);
    report(|buffer| emit(buffer, &Excerpts::default(), &error));
}

pub fn report_warning(message: &str) {
    let warning = codespan::Diagnostic::warning().with_message(message);
    report(|buffer| emit(buffer, &Excerpts::default(), &warning));
}

fn report(write: impl FnOnce(&mut Buffer)) {
    let mut buffer =
        if Stream::ERRORS.wants_colour() { Buffer::ansi() } else { Buffer::no_color() };
    write(&mut buffer);
    streams::complain(buffer.as_slice());
}

fn write_diagnostics(buffer: &mut Buffer, sources: &Sources, diagnostics: &[Diagnostic]) {
    // A flood of warnings must not hide the errors.
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error).count();
    let mut room_for_errors = errors.min(MOST_DIAGNOSTICS);
    let mut room_for_others = MOST_DIAGNOSTICS - room_for_errors;
    for diagnostic in diagnostics {
        let is_error = diagnostic.severity == Severity::Error;
        let room = if is_error { &mut room_for_errors } else { &mut room_for_others };
        if *room > 0 {
            *room -= 1;
            write_diagnostic(buffer, sources, diagnostic);
        }
    }
    if diagnostics.len() > MOST_DIAGNOSTICS {
        let message = format!("{} more not shown", diagnostics.len() - MOST_DIAGNOSTICS);
        emit(buffer, &Excerpts::default(), &codespan::Diagnostic::note().with_message(message));
    }
}

fn write_diagnostic(buffer: &mut Buffer, sources: &Sources, diagnostic: &Diagnostic) {
    let primary = (LabelStyle::Primary, diagnostic.span, &diagnostic.label);
    let related =
        diagnostic.related.iter().map(|(span, text)| (LabelStyle::Secondary, *span, text));
    let labels: Vec<_> = std::iter::once(primary).chain(related).collect();
    let excerpts = Excerpts::new(sources, labels.iter().map(|&(_, span, _)| span));
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };
    let rendered = codespan::Diagnostic::new(severity)
        .with_message(&diagnostic.message)
        .with_labels_iter(labels.into_iter().map(|(style, span, text)| {
            Label::new(style, span.file, excerpts.range_of(span)).with_message(text)
        }))
        .with_notes(diagnostic.notes.clone());
    emit(buffer, &excerpts, &rendered);
}

fn emit(
    buffer: &mut Buffer,
    excerpts: &Excerpts,
    diagnostic: &codespan::Diagnostic<bob_frontend::source::FileId>,
) {
    term::emit_to_write_style(buffer, &Config::default(), excerpts, diagnostic)
        .expect("the excerpts hold every labelled line");
}
