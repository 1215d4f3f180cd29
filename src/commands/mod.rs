//! The `bob`, `koby` and `boba` commands: from arguments to the driver's steps and an exit status.

mod arguments;
mod crash;
mod repl;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub use arguments::definition;
use arguments::{Action, Boba, Build, Common, LanguageOption, Run};

use crate::compile::Options;
use crate::driver::output::{self, Kind};
use crate::driver::{Compilation, Error, Language, Result, launch, signals};

/// Runs the command that is named after `own`.
pub fn main(own: Language) -> ExitCode {
    signals::ignore_failed_writes();
    crash::catch(|| {
        let words: Vec<OsString> = std::env::args_os().collect();
        let result = match arguments::parse(own, &words) {
            Ok(action) => Command { own }.perform(action),
            Err(usage) if usage.use_stderr() => usage.exit(),
            Err(help) => help.print().map(succeed).map_err(Error::from_standard_output),
        };
        result.unwrap_or_else(|error| error.report())
    })
}

#[derive(Clone, Copy)]
struct Command {
    own: Language,
}

impl Command {
    fn perform(self, action: Action) -> Result<ExitCode> {
        match action {
            Action::Run(run) => self.run(run),
            Action::Build(build) => self.build(build).map(succeed),
            Action::Check { language, files } => self.check(language, &files).map(succeed),
            Action::Repl { language } => repl::run(language.chosen.unwrap_or(self.own)),
            Action::Boba(boba) => self.boba(boba).map(succeed),
        }
    }

    fn run(self, run: Run) -> Result<ExitCode> {
        let (file, arguments) = split_program(&run.program);
        let mut compilation = self.open(file, &run.common)?;
        if run.interpret {
            return compilation.interpret(arguments).map(ExitCode::from);
        }
        let assembly = compilation.assembly()?;
        let executable = compilation.assemble(&assembly)?;
        compilation.finish();
        launch::replace_process(&executable, &file.with_extension(""), arguments).map(succeed)
    }

    fn build(self, build: Build) -> Result<()> {
        let mut compilation = self.open(&build.file, &build.common)?;
        if let Some(stage) = build.emit {
            let text = compilation.emit(stage)?;
            match &build.output {
                Some(path) => compilation.write(path, text.as_bytes(), Kind::Text)?,
                None => output::print(text.as_bytes())?,
            }
        } else {
            let assembly = compilation.assembly()?;
            let executable = compilation.assemble(&assembly)?;
            let path = build.output.unwrap_or_else(|| build.file.with_extension(""));
            compilation.write(&path, &executable, Kind::Executable)?;
        }
        compilation.finish();
        Ok(())
    }

    /// Goes on past a file that fails, so that one run reports on all.
    fn check(self, language: LanguageOption, files: &[PathBuf]) -> Result<()> {
        let mut result = Ok(());
        for file in files {
            let options = Options { optimise: false, is_checked: false, debug_info: false };
            let checked = Compilation::open(file, self.language_of(file, language), options, false)
                .and_then(|mut compilation| compilation.program());
            if let Err(error) = checked {
                error.report();
                result = Err(Error::Reported);
            }
        }
        result
    }

    fn boba(self, boba: Boba) -> Result<()> {
        let (file, arguments) = split_program(&boba.program);
        let mut compilation = self.open(file, &boba.common)?;
        let assembly = compilation.assembly()?;
        if boba.keep_assembly {
            compilation.write(&file.with_extension("asm"), assembly.text.as_bytes(), Kind::Text)?;
            for (name, bytes) in &assembly.attachments {
                compilation.write(&file.with_file_name(name), bytes, Kind::Text)?;
            }
        }
        let executable = compilation.assemble(&assembly)?;
        let path = boba.output.unwrap_or_else(|| file.with_extension(""));
        compilation.write(&path, &executable, Kind::Executable)?;
        compilation.finish();
        if boba.run { launch::replace_process(&executable, &path, arguments) } else { Ok(()) }
    }

    fn open(self, file: &Path, common: &Common) -> Result<Compilation> {
        let language = self.language_of(file, common.language);
        Compilation::open(file, language, common.options(), common.verbose)
    }

    fn language_of(self, file: &Path, option: LanguageOption) -> Language {
        option.chosen.or_else(|| Language::from_extension(file)).unwrap_or(self.own)
    }
}

fn succeed((): ()) -> ExitCode {
    ExitCode::SUCCESS
}

fn split_program(words: &[OsString]) -> (&Path, &[OsString]) {
    let (file, arguments) = words.split_first().expect("the parser requires FILE");
    (Path::new(file), arguments)
}
