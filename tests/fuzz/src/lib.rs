//! What the front ends promise for any bytes at all: a program that passes the verifier, or an
//! error that points into the source. Each check panics if the promise is broken.
//!
//! This crate is internal. `scripts/fuzz` drives the checks with libFuzzer, and the tests with
//! seeded random text.

use bob_frontend::diagnostic::{Outcome, Severity};
use bob_frontend::ir::{Dialect, Program, verify};
use bob_frontend::script::Snippet;
use bob_frontend::source::{FileId, SourceFile, Sources};
use bob_frontend::{boba, script};

pub fn check_bob(text: &[u8]) {
    check_script(text, Dialect::Bob, Snippet::InScope);
}

pub fn check_koby(text: &[u8]) {
    check_script(text, Dialect::Koby, Snippet::Repl);
}

pub fn check_boba(text: &[u8]) {
    let Some((mut sources, file)) = decode(text) else { return };
    check_outcome(&boba::dump_tokens(&sources, file), &sources);
    check_outcome(&boba::dump_ast(&sources, file), &sources);
    check_program(&boba::compile(&mut sources, file, &mut NoFiles), &sources);
}

fn check_script(text: &[u8], dialect: Dialect, snippet: Snippet) {
    let Some((mut sources, file)) = decode(text) else { return };
    check_outcome(&script::dump_tokens(&sources, file, dialect), &sources);
    check_outcome(&script::dump_ast(&sources, file, dialect), &sources);
    check_program(&script::compile_snippet(&sources[file], file, dialect, snippet), &sources);
    let mut open_ifs = script::OpenIfs::default();
    open_ifs.open(2, Some(0));
    let Outcome { product, diagnostics } =
        script::compile_input(&sources[file], file, dialect, open_ifs);
    check_program(&Outcome { product: product.map(|input| input.snippet), diagnostics }, &sources);
    check_program(&script::compile(&mut sources, file, dialect), &sources);
}

fn decode(text: &[u8]) -> Option<(Sources, FileId)> {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::decode("input".into(), text.to_vec()).ok()?);
    Some((sources, file))
}

fn check_program(outcome: &Outcome<Program>, sources: &Sources) {
    check_outcome(outcome, sources);
    if let Some(Err(error)) = outcome.product.as_ref().map(verify) {
        panic!("the verifier refuses the program: {error}");
    }
}

fn check_outcome<T>(Outcome { product, diagnostics }: &Outcome<T>, sources: &Sources) {
    let has_error = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    assert_eq!(product.is_none(), has_error, "{diagnostics:?}");
    for diagnostic in diagnostics {
        for span in diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]) {
            let marked = sources[span.file].text.get(span.start as usize..span.end as usize);
            assert!(marked.is_some(), "{diagnostic:?} points outside its file");
        }
    }
}

/// Leaves only the library that the compiler carries.
struct NoFiles;

impl boba::Loader for NoFiles {
    fn identify(&mut self, _: &str) -> Option<String> {
        None
    }

    fn read(&mut self, path: &str) -> Result<SourceFile, String> {
        unreachable!("{path} was never identified")
    }
}

#[cfg(test)]
mod tests;
