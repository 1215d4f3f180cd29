//! Takes one program from its file through the compiler's stages. With the commands, this is the
//! only part of the compiler that touches files and processes.

mod error;
mod fasm;
mod input;
mod language;
pub mod launch;
pub mod output;
pub mod render;
pub mod signals;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{panic, thread};

use bob_frontend::diagnostic::Outcome;
use bob_frontend::ir::{self, Program};
use bob_frontend::source::{FileId, Sources};
use bob_frontend::{boba, script};
use bob_runtime::interpreter;
pub use error::{Error, Result, reason};
pub use language::Language;

use crate::compile::{self, Assembly, Options};
use crate::timing::Stopwatch;

/// Only the pages that deep recursion reaches are ever touched.
const STACK_BYTES: usize = 512 << 20;
const LEAST_STACK_BYTES: usize = 16 << 20;

/// What `--emit` can show.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Stage {
    Tokens,
    Ast,
    Ir,
    Ssa,
    Asm,
}

pub struct Compilation {
    path: PathBuf,
    language: Language,
    options: Options,
    verbose: bool,
    sources: Sources,
    main: FileId,
    stopwatch: Stopwatch,
}

impl Compilation {
    pub fn open(path: &Path, language: Language, options: Options, verbose: bool) -> Result<Self> {
        let mut stopwatch = Stopwatch::default();
        let file = stopwatch.time("read", || input::read(path));
        let mut sources = Sources::default();
        let main = sources.add(file.map_err(|error| Error::Read(path.into(), error))?);
        Ok(Compilation { path: path.into(), language, options, verbose, sources, main, stopwatch })
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Runs the front end, and shows its diagnostics.
    pub fn program(&mut self) -> Result<Program> {
        let Compilation { path, language, sources, main, stopwatch, .. } = self;
        let outcome = stopwatch.time("front end", || {
            on_large_stack(|| match language.dialect() {
                Some(dialect) => script::compile(sources, *main, dialect),
                None => boba::compile(sources, *main, &mut input::Imports { main: path }),
            })
        })?;
        let program = self.accept(outcome)?;
        if cfg!(debug_assertions)
            && let Err(fault) = self.stopwatch.time("verify", || ir::verify(&program))
        {
            panic!("the front end made invalid IR: {fault}");
        }
        Ok(program)
    }

    pub fn assembly(&mut self) -> Result<Assembly> {
        let program = self.program()?;
        let Compilation { sources, options, stopwatch, .. } = self;
        on_large_stack(|| compile::to_assembly(&program, sources, *options, stopwatch))
    }

    pub fn assemble(&mut self, assembly: &Assembly) -> Result<Vec<u8>> {
        self.stopwatch.time("fasm", || fasm::assemble(assembly))
    }

    /// Runs the program in this process, and gives its exit status.
    pub fn interpret(mut self, arguments: &[OsString]) -> Result<u8> {
        if self.language.dialect().is_none() {
            return Err(Error::Usage("the interpreter runs Bob and Koby, but not Boba"));
        }
        let program = self.program()?;
        self.finish();
        Ok(interpreter::run(program, self.sources, launch::invocation(arguments)))
    }

    pub fn emit(&mut self, stage: Stage) -> Result<String> {
        let (sources, main, dialect) = (&self.sources, self.main, self.language.dialect());
        match stage {
            Stage::Tokens => self.accept(on_large_stack(|| match dialect {
                Some(dialect) => script::dump_tokens(sources, main, dialect),
                None => boba::dump_tokens(sources, main),
            })?),
            Stage::Ast => self.accept(on_large_stack(|| match dialect {
                Some(dialect) => script::dump_ast(sources, main, dialect),
                None => boba::dump_ast(sources, main),
            })?),
            Stage::Ir => Ok(self.program()?.to_string()),
            Stage::Ssa => {
                let program = self.program()?;
                let Compilation { options, stopwatch, .. } = self;
                on_large_stack(|| compile::to_ssa(&program, *options, stopwatch).to_string())
            }
            Stage::Asm => Ok(self.assembly()?.text),
        }
    }

    pub fn write(&mut self, path: &Path, bytes: &[u8], kind: output::Kind) -> Result<()> {
        if self.is_source(path) {
            return Err(Error::OverwritesSource(path.into()));
        }
        let written = self.stopwatch.time("write", || output::write(path, bytes, kind));
        written.map_err(|error| Error::Write(path.into(), error))
    }

    /// Reports the stages' times, if that was asked for.
    pub fn finish(&self) {
        if self.verbose {
            let stages = self.stopwatch.stages();
            let total: Duration = stages.iter().map(|(_, time)| time).sum();
            for (stage, time) in stages.iter().chain(&[("total", total)]) {
                let _ = writeln!(io::stderr(), "{stage:<24}{:9.2} ms", time.as_secs_f64() * 1e3);
            }
        }
    }

    fn accept<T>(&self, outcome: Outcome<T>) -> Result<T> {
        if outcome.product.is_none() && input::looks_binary(&self.sources[self.main]) {
            return Err(Error::NotText(self.path.clone()));
        }
        render::report_diagnostics(&self.sources, &outcome.diagnostics);
        outcome.product.ok_or(Error::Reported)
    }

    /// Whether `path` is a file of this program or, by its name, of another.
    fn is_source(&self, path: &Path) -> bool {
        let imports = self.sources.files.iter().map(|file| Path::new(&file.path));
        let mut own = imports.chain([self.path.as_path()]).map(input::identity);
        input::identity(path).is_some_and(|target| {
            Language::from_extension(path).is_some() || own.any(|file| file == Some(target))
        })
    }
}

/// Runs `work` on a stack that is deep enough for any program, whatever `ulimit -s` says. The
/// thread has ended by the time this returns.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    let mut work = Some(work);
    let mut bytes = STACK_BYTES;
    loop {
        let finished = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(bytes);
            let run = || work.take().expect("only one thread starts")();
            builder.spawn_scoped(scope, run).map(|thread| thread.join())
        });
        match finished {
            Ok(result) => return Ok(result.unwrap_or_else(|panic| panic::resume_unwind(panic))),
            // `ulimit -v` may leave room for a smaller one.
            Err(_) if bytes > LEAST_STACK_BYTES => bytes /= 2,
            Err(error) => return Err(Error::Start("the compiler's thread", error)),
        }
    }
}
