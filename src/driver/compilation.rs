//! One program on its way from source text to an executable, a step at a time.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bob_frontend::diagnostic::Outcome;
use bob_frontend::ir::{self, Program};
use bob_frontend::source::{FileId, Sources};
use bob_frontend::{boba, script};
use bob_runtime::interpreter;

use super::error::{Error, Result};
use super::input::{self, Origin};
use super::language::Language;
use super::memory::on_large_stack;
use super::output::{self, Kind};
use super::{fasm, launch, render, streams};
use crate::compile::{self, Assembly, Options};
use crate::timing::Stopwatch;

/// What `--emit` can show.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Stage {
    Tokens,
    Ast,
    Ir,
    Ssa,
    Asm,
}

/// How the user wants a program compiled.
#[derive(Clone, Copy)]
pub struct Request {
    /// Overrides what the source says of itself.
    pub language: Option<Language>,
    /// For a source that says nothing.
    pub default_language: Language,
    pub options: Options,
    pub verbose: bool,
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
    pub fn open(origin: Origin, request: Request) -> Result<Self> {
        let Request { language, default_language, options, verbose } = request;
        let (path, mut stopwatch) = (origin.name().to_owned(), Stopwatch::default());
        let file = stopwatch.time("read", || origin.read());
        let file = file.map_err(|error| Error::Read(path.clone(), error))?;
        let language = language
            .or_else(|| Language::from_extension(&path))
            .or_else(|| Language::from_first_line(&file.text))
            .unwrap_or(default_language);
        let mut sources = Sources::default();
        let main = sources.add(file);
        Ok(Compilation { path, language, options, verbose, sources, main, stopwatch })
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

    /// Writes to a place that the user has named.
    pub fn write(&mut self, path: &Path, bytes: &[u8], kind: Kind) -> Result<()> {
        if self.is_source(path) {
            return Err(Error::OverwritesSource(path.into()));
        }
        self.stopwatch.time("write", || output::write(path, bytes, kind))
    }

    /// Writes to `named`, or else beside the source. Gives the path.
    pub fn write_executable(&mut self, named: Option<PathBuf>, bytes: &[u8]) -> Result<PathBuf> {
        let is_named = named.is_some();
        let path = named.unwrap_or_else(|| self.beside_source(""));
        if !is_named && !self.is_source(&path) && !output::is_free_for_executable(&path) {
            return Err(Error::OverwritesOther(path));
        }
        self.write(&path, bytes, Kind::Executable).map(|()| path)
    }

    /// Leaves beside the source all that `fasm` needs.
    pub fn keep_assembly(&mut self, assembly: &Assembly) -> Result<()> {
        let path = self.beside_source("asm");
        if !output::is_free_for_assembly(&path, &assembly.text) {
            return Err(Error::OverwritesAssembly(path));
        }
        let was_kept_before = path.exists();
        for (name, bytes) in &assembly.attachments {
            let path = path.with_file_name(name);
            if !was_kept_before && !output::is_free_for(&path, &[bytes]) {
                return Err(Error::OverwritesAssembly(path));
            }
            self.write(&path, bytes, Kind::Text)?;
        }
        self.write(&path, assembly.text.as_bytes(), Kind::Text)
    }

    fn beside_source(&self, extension: &str) -> PathBuf {
        let path = self.path.with_extension(extension);
        // The executable of `-.bob` is not meant for standard output.
        if path == Path::new("-") { Path::new(".").join(path) } else { path }
    }

    /// Reports the stages' times, if that was asked for.
    pub fn finish(&self) {
        if self.verbose {
            let stages = self.stopwatch.stages();
            let total: Duration = stages.iter().map(|(_, time)| time).sum();
            for (stage, time) in stages.iter().chain(&[("total", total)]) {
                let line = format!("{stage:<24}{:9.2} ms\n", time.as_secs_f64() * 1e3);
                streams::complain(line.as_bytes());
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
