//! Boba, the typed concatenative language: from source files to the stack IR.
//!
//! `bootstrap/` holds a second compiler for the same language. The two agree on what is an error
//! and on the line of a program's first one, so a rule that changes here changes there too.

mod ast;
mod checker;
mod explain;
mod imports;
mod lexer;
mod library;
mod lower;
mod parser;
mod primitive;
mod symbols;
mod token;
mod types;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use crate::diagnostic::{Diagnostic, Outcome, Severity};
use crate::ir::Program;
use crate::source::{FileId, SourceFile, Sources};

/// How imported files are read. Paths are absolute or relative to the current folder.
pub trait Loader {
    /// A name for the file at `path` that is the same however the file is reached, such as its
    /// canonical path. `None` if there is no file there; a folder is not a file.
    fn identify(&mut self, path: &str) -> Option<String>;

    /// The decoded file, with `path` as its path, or the reason why it cannot be read.
    fn read(&mut self, path: &str) -> Result<SourceFile, String>;
}

/// Compiles the program whose main file is `file`, and adds all that it imports to `sources`.
pub fn compile(sources: &mut Sources, file: FileId, loader: &mut dyn Loader) -> Outcome<Program> {
    let mut diagnostics = Vec::new();
    let declarations = imports::load(sources, file, loader, &mut diagnostics);
    if has_error(&diagnostics) {
        return Outcome { product: None, diagnostics };
    }
    let symbols = symbols::declare(&declarations, &mut diagnostics);
    let start = checker::check(&symbols, file, &mut diagnostics);
    let start = start.filter(|_| !has_error(&diagnostics));
    Outcome { product: start.map(|start| lower::lower(&symbols, start)), diagnostics }
}

/// The tokens of one file, one on each line.
pub fn dump_tokens(sources: &Sources, file: FileId) -> Outcome<String> {
    let mut diagnostics = Vec::new();
    let mut text = String::new();
    for token in lexer::tokenize(&sources[file].text, file, &mut diagnostics) {
        let line = sources[file].line_number(token.span.start);
        let _ = writeln!(text, "{line:4}  {}", token.kind);
    }
    unless_error(text, diagnostics)
}

/// The declarations of one file, without those that it imports.
pub fn dump_ast(sources: &Sources, file: FileId) -> Outcome<String> {
    let mut diagnostics = Vec::new();
    let mut text = String::new();
    for item in parser::parse(&sources[file].text, file, &mut diagnostics) {
        let _ = write!(text, "{item}");
    }
    unless_error(text, diagnostics)
}

/// Past so many, more errors would help nobody.
const MAX_ERRORS: usize = 1000;

fn report(diagnostics: &mut Vec<Diagnostic>, error: Diagnostic) {
    if !is_full(diagnostics) {
        diagnostics.push(error);
    }
}

/// Notes alone never fill the list, or enough of them would hide the first error.
fn is_full(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.len() >= MAX_ERRORS
        && diagnostics.last().is_some_and(|last| last.severity == Severity::Error)
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

fn unless_error(text: String, diagnostics: Vec<Diagnostic>) -> Outcome<String> {
    Outcome { product: (!has_error(&diagnostics)).then_some(text), diagnostics }
}

#[cfg(test)]
mod tests;
