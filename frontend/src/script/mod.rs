//! Bob and Koby: two grammars onto one syntax tree, one resolver and one lowering.
//!
//! ```text
//! text ── lexer ── tokens ── parser ── tree ── resolver ── lower ── stack IR
//! ```
//!
//! Each stage takes time linear in its input, and recurses only as deep as the source is nested.

mod ast;
mod dump;
mod interner;
mod lexer;
mod lower;
mod parser;
mod resolver;
#[cfg(test)]
mod tests;
mod token;

use alloc::string::String;
use alloc::vec::Vec;

use ast::Script;
use interner::Symbols;
use lower::Output;
use resolver::Resolution;

use crate::diagnostic::{Diagnostic, Outcome};
use crate::ir::{Dialect, Program};
use crate::source::{FileId, SourceFile, Sources, Span};

/// The most brackets, bodies and prefix operators that may enclose one another.
pub const MAX_NESTING: usize = 1000;

/// After so many errors the rest of a file is not read.
const MAX_ERRORS: usize = 500;

const PRELUDE: &[u8] = include_bytes!("../../../lib/prelude.bob");

/// In the prelude, the condition `$isMissing(parameter)` tests for an argument left out.
const IS_MISSING: &[u8] = b"$isMissing";

/// Compiles a whole program, and adds the prelude to `sources` if it is needed.
pub fn compile(sources: &mut Sources, file: FileId, dialect: Dialect) -> Outcome<Program> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let output = unit.analyse().map(|(script, resolution)| {
        let mut output = Output::of_script(&unit, &script.body, &resolution);
        if resolution.is_open {
            output.open_globals(dialect);
        }
        resolver::warnings::warn_of_undefined_names(&mut unit, &resolution);
        output
    });
    let Outcome { product, diagnostics } = unit.outcome(output);
    Outcome { product: product.map(|output| with_prelude(output, sources)), diagnostics }
}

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
    let program = unit
        .analyse()
        .map(|(script, resolution)| Output::of_script(&unit, &script.body, &resolution).finish());
    unit.outcome(program)
}

/// What a REPL starts from: open globals, every built-in, and an entry that does nothing.
pub fn compile_environment(sources: &mut Sources, dialect: Dialect) -> Program {
    let file = sources.add(SourceFile::new("<environment>".into(), Vec::new()));
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let (script, resolution) = unit.analyse().expect("an empty file has no errors");
    let mut output = Output::of_script(&unit, &script.body, &resolution);
    output.open_globals(dialect);
    with_prelude(output, sources)
}

pub fn dump_tokens(sources: &Sources, file: FileId, dialect: Dialect) -> Outcome<String> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let tokens = lexer::tokenize(&mut unit);
    let text = unit.diagnostics.is_empty().then(|| dump::tokens(&unit, &tokens));
    unit.outcome(text)
}

pub fn dump_ast(sources: &Sources, file: FileId, dialect: Dialect) -> Outcome<String> {
    let mut unit = Unit::new(&sources[file], file, dialect, Origin::Program);
    let script = unit.parse();
    let text = unit.diagnostics.is_empty().then(|| dump::tree(&unit.symbols, &script.body));
    unit.outcome(text)
}

fn with_prelude(mut output: Output, sources: &mut Sources) -> Program {
    if output.needs_prelude() {
        let file = sources.add(SourceFile::new("<prelude>".into(), PRELUDE.to_vec()));
        let mut unit = Unit::new(&sources[file], file, Dialect::Bob, Origin::Prelude);
        let (prelude, resolution) = unit.analyse().expect("the prelude has no errors");
        output.add_prelude(&unit, &prelude.body, &resolution);
    }
    output.finish()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Program,
    Prelude,
    Snippet(Snippet),
}

/// One text on its way through the stages.
struct Unit<'source> {
    source: &'source SourceFile,
    file: FileId,
    dialect: Dialect,
    origin: Origin,
    symbols: Symbols,
    diagnostics: Vec<Diagnostic>,
    /// An error was so grave that the rest of the text is not read.
    is_abandoned: bool,
}

impl<'source> Unit<'source> {
    fn new(source: &'source SourceFile, file: FileId, dialect: Dialect, origin: Origin) -> Self {
        let (symbols, diagnostics) = Default::default();
        Unit { source, file, dialect, origin, symbols, diagnostics, is_abandoned: false }
    }

    fn parse(&mut self) -> Script {
        let tokens = lexer::tokenize(self);
        parser::parse(self, &tokens)
    }

    fn analyse(&mut self) -> Option<(Script, Resolution)> {
        let script = self.parse();
        // Even a tree with gaps is resolved, to report its repeated declarations in the same run.
        let resolution = resolver::resolve(self, &script);
        self.diagnostics.is_empty().then_some((script, resolution))
    }

    fn report(&mut self, mut error: Diagnostic) {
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

    fn text(&self, span: Span) -> &'source [u8] {
        &self.source.text[span.start as usize..span.end as usize]
    }

    fn outcome<T>(self, product: Option<T>) -> Outcome<T> {
        Outcome { product, diagnostics: self.diagnostics }
    }
}
