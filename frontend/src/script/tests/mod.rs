//! Text in memory, through the public door.

mod diagnostics;
mod limits;
mod stages;

use crate::diagnostic::Outcome;
use crate::ir::{Dialect, Program, verify};
use crate::source::{FileId, SourceFile, Sources};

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
