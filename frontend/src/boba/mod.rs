//! Boba, the typed concatenative language: from source files to the stack IR.
//!
//! `bootstrap/` holds a second compiler for the same language. The two agree on what is an error
//! and on the line of a program's first one, so a rule that changes here changes there too.

mod ast;
mod checker;
mod errors;
mod explain;
mod foreign;
mod imports;
mod lexer;
mod library;
mod lower;
mod mismatch;
mod parser;
mod primitive;
mod symbols;
mod token;
mod types;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use self::errors::has_error;
pub use self::imports::Loader;
use crate::diagnostic::{Diagnostic, Outcome};
use crate::ir::Program;
use crate::source::{FileId, Sources};

/// Compiles the program whose main file is `file`, and adds all that it imports to `sources`.
pub fn compile(sources: &mut Sources, file: FileId, loader: &mut dyn Loader) -> Outcome<Program> {
    let mut diagnostics = Vec::new();
    let declarations = imports::load(sources, file, loader, &mut diagnostics);
    let mut product = None;
    if !has_error(&diagnostics) {
        let symbols = symbols::declare(&declarations, &mut diagnostics);
        let start = checker::check(&symbols, file, &mut diagnostics);
        let start = start.filter(|_| !has_error(&diagnostics));
        product = start.map(|start| lower::lower(&symbols, start));
    }
    foreign::explain_operators(sources, &mut diagnostics);
    Outcome { product, diagnostics }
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

fn unless_error(text: String, diagnostics: Vec<Diagnostic>) -> Outcome<String> {
    Outcome { product: (!has_error(&diagnostics)).then_some(text), diagnostics }
}

#[cfg(test)]
mod tests;
