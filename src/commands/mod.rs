//! The `bob`, `koby` and `boba` commands: from arguments to the driver's steps and an exit status.

mod arguments;
mod crash;
mod repl;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub use arguments::definition;
use arguments::{Action, Boba, Build, LanguageOption, Run};

use crate::compile::Options;
use crate::driver::output::{self, Kind};
use crate::driver::streams::{self, Stream};
use crate::driver::{Compilation, Error, Language, Origin, Request, Result, launch, signals};

const NEEDS_OUTPUT: Error = Error::Usage("the program is not in a file: name the output with `-o`");

/// Runs the command that is named after `own`.
pub fn main(own: Language) -> ExitCode {
    signals::prepare_for_compiling();
    crash::catch(|| {
        let words: Vec<OsString> = std::env::args_os().collect();
        let result = match arguments::parse(own, &words) {
            Ok(action) => Command { own }.perform(action),
            Err(usage) => explain(&usage),
        };
        result.unwrap_or_else(|error| error.report())
    })
}

/// Shows the help that was asked for, or what is wrong with the arguments.
fn explain(usage: &clap::Error) -> Result<ExitCode> {
    let text_for = |stream: Stream| match usage.render() {
        text if stream.wants_colour() => text.ansi().to_string(),
        text => text.to_string(),
    };
    if usage.use_stderr() {
        streams::complain(text_for(Stream::ERRORS).as_bytes());
    } else {
        output::print(text_for(Stream::OUTPUT).as_bytes())?;
    }
    Ok(ExitCode::from(usage.exit_code() as u8))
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
        let is_text = !run.code.is_empty();
        let words = [run.code, run.program].concat();
        let (first, arguments) = words.split_first().expect("the parser requires a program");
        let origin = if is_text { Origin::Text(first) } else { Origin::from_argument(first) };
        let mut compilation = Compilation::open(origin, run.common.request(self.own))?;
        if run.interpret {
            return compilation.interpret(arguments).map(ExitCode::from);
        }
        let assembly = compilation.assembly()?;
        let executable = compilation.assemble(&assembly)?;
        compilation.finish();
        let name = origin.name().with_extension("");
        launch::replace_process(&executable, &name, arguments).map(succeed)
    }

    fn build(self, build: Build) -> Result<()> {
        let origin = Origin::from_argument(build.file.as_os_str());
        if build.emit.is_none() && build.output.is_none() && !origin.is_in_folder() {
            return Err(NEEDS_OUTPUT);
        }
        let mut compilation = Compilation::open(origin, build.common.request(self.own))?;
        if let Some(stage) = build.emit {
            let text = compilation.emit(stage)?;
            let path = build.output.as_deref().unwrap_or(Path::new("-"));
            compilation.write(path, text.as_bytes(), Kind::Text)?;
        } else {
            let assembly = compilation.assembly()?;
            let executable = compilation.assemble(&assembly)?;
            compilation.write_executable(build.output, &executable)?;
        }
        compilation.finish();
        Ok(())
    }

    /// Goes on past a file that fails, so that one run reports on all.
    fn check(self, language: LanguageOption, files: &[PathBuf]) -> Result<()> {
        let request = Request {
            language: language.chosen,
            default_language: self.own,
            options: Options { optimise: false, is_checked: false, debug_info: false },
            verbose: false,
        };
        let mut result = Ok(());
        for file in files {
            let checked = Compilation::open(Origin::from_argument(file.as_os_str()), request)
                .and_then(|mut compilation| compilation.program());
            if let Err(error) = checked {
                error.report();
                result = Err(Error::Reported);
            }
        }
        result
    }

    fn boba(self, boba: Boba) -> Result<()> {
        let (file, arguments) = boba.program.split_first().expect("the parser requires FILE");
        let origin = Origin::from_argument(file);
        let saves = origin.is_in_folder() || boba.output.is_some();
        if !saves && !boba.run {
            return Err(NEEDS_OUTPUT);
        }
        if boba.keep_assembly && !origin.is_in_folder() {
            return Err(Error::Usage("`--keep-assembly` needs a program that is in a file"));
        }
        let mut compilation = Compilation::open(origin, boba.common.request(self.own))?;
        let assembly = compilation.assembly()?;
        if boba.keep_assembly {
            compilation.keep_assembly(&assembly)?;
        }
        let executable = compilation.assemble(&assembly)?;
        let name = match saves {
            true => compilation.write_executable(boba.output, &executable)?,
            false => origin.name().into(),
        };
        compilation.finish();
        if boba.run { launch::replace_process(&executable, &name, arguments) } else { Ok(()) }
    }
}

fn succeed((): ()) -> ExitCode {
    ExitCode::SUCCESS
}
