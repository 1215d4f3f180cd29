//! Bob and Koby: two grammars onto one syntax tree, one resolver and one lowering.
//!
//! ```text
//! text ── lexer ── tokens ── parser ── tree ── resolver ── lower ── stack IR
//! ```
//!
//! Each stage takes time linear in its input, and recurses only as deep as the source is nested.

mod ast;
mod dump;
mod habits;
mod interner;
mod lexer;
mod lower;
mod open_if;
mod parser;
mod resolver;
#[cfg(test)]
mod tests;
mod token;
mod unit;

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::take;

use ast::Script;
use lower::Output;
pub use open_if::OpenIfs;
use resolver::Resolution;
pub use unit::Snippet;
use unit::{Origin, Unit};

use crate::diagnostic::Outcome;
use crate::ir::{Dialect, Program};
use crate::source::{FileId, SourceFile, Sources};

const PRELUDE: &[u8] = include_bytes!("../../../lib/prelude.bob");

/// Compiles a whole program, and adds the prelude to `sources` if it is needed.
pub fn compile(sources: &mut Sources, file: FileId, dialect: Dialect) -> Outcome<Program> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let output = analyse(&mut unit).map(|(script, resolution)| {
        let mut output = Output::of_script(&unit, &script.body, &resolution);
        if resolution.is_open {
            output.open_globals(dialect);
        }
        output
    });
    let Outcome { product, diagnostics } = unit.outcome(output);
    Outcome { product: product.map(|output| with_prelude(output, sources)), diagnostics }
}

/// Compiles code that joins a running program, whose globals are open.
///
/// The entry takes the scope object, or `none`, and gives the value of the last statement if that
/// is an expression. The globals are just those that the snippet names, built-ins included: each
/// stands for the running program's global of that name.
pub fn compile_snippet(
    file: &SourceFile,
    id: FileId,
    dialect: Dialect,
    kind: Snippet,
) -> Outcome<Program> {
    let mut unit = Unit::new(file, id, dialect, Origin::Snippet(kind));
    let program = analyse(&mut unit)
        .map(|(script, resolution)| Output::of_script(&unit, &script.body, &resolution).finish());
    unit.outcome(program)
}

/// One input of the REPL.
pub struct Input {
    pub snippet: Program,
    /// Those of the earlier inputs that it leaves open.
    pub open_ifs: OpenIfs,
    /// How many it opens itself. If any, the snippet gives what [`OpenIfs::open`] takes as `due`.
    pub opened_count: usize,
}

/// As [`compile_snippet`], for text that may start with an `else` for some of the `open_ifs`.
pub fn compile_input(
    file: &SourceFile,
    id: FileId,
    dialect: Dialect,
    open_ifs: OpenIfs,
) -> Outcome<Input> {
    let mut unit = Unit::new(file, id, dialect, Origin::Snippet(Snippet::Repl));
    unit.open_ifs = open_ifs;
    let input = analyse(&mut unit).map(|(mut script, resolution)| {
        let (open_ifs, opened_count) = open_if::report_missing_elses(&mut script.body)
            .map(|count| (take(&mut unit.open_ifs), count))
            .unwrap_or_default();
        let snippet = Output::of_script(&unit, &script.body, &resolution).finish();
        Input { snippet, open_ifs, opened_count }
    });
    unit.outcome(input)
}

/// What a REPL starts from: open globals, every built-in, and an entry that does nothing.
pub fn compile_environment(sources: &mut Sources, dialect: Dialect) -> Program {
    let file = sources.add(SourceFile::new("<environment>".into(), Vec::new()));
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let (script, resolution) = analyse(&mut unit).expect("an empty file has no errors");
    let mut output = Output::of_script(&unit, &script.body, &resolution);
    output.open_globals(dialect);
    with_prelude(output, sources)
}

pub fn dump_tokens(sources: &Sources, file: FileId, dialect: Dialect) -> Outcome<String> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let tokens = lexer::tokenize(&mut unit);
    let text = unit.is_faultless().then(|| dump::tokens(&unit, &tokens));
    unit.outcome(text)
}

pub fn dump_ast(sources: &Sources, file: FileId, dialect: Dialect) -> Outcome<String> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let script = parse(&mut unit);
    let text = unit.is_faultless().then(|| dump::tree(&unit.symbols, &script.body));
    unit.outcome(text)
}

fn with_prelude(mut output: Output, sources: &mut Sources) -> Program {
    if output.needs_prelude() {
        let file = sources.add(SourceFile::new("<prelude>".into(), PRELUDE.to_vec()));
        let mut unit = Unit::new(&sources[file], file, Dialect::Bob, Origin::Prelude);
        let (prelude, resolution) = analyse(&mut unit).expect("the prelude has no errors");
        output.add_prelude(&unit, &prelude.body, &resolution);
    }
    output.finish()
}

fn parse(unit: &mut Unit) -> Script {
    let tokens = lexer::tokenize(unit);
    parser::parse(unit, &tokens)
}

fn analyse(unit: &mut Unit) -> Option<(Script, Resolution)> {
    let script = parse(unit);
    // Even a tree with gaps is resolved, to report its repeated declarations in the same run.
    let resolution = resolver::resolve(unit, &script);
    if unit.is_faultless() && unit.is_warned() {
        resolver::warn(unit, &resolution);
    }
    unit.is_faultless().then_some((script, resolution))
}
