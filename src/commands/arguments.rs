//! What the three commands accept. The comments on the items below are their help text.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};

use crate::compile::Options;
use crate::driver::{Language, Request, Stage};

const ENVIRONMENT: &str = "\
Environment:
  FASM      The assembler to use in place of `fasm` on PATH
  NO_COLOR  If set, diagnostics are never coloured";

/// The command that is named after `language`.
pub fn definition(language: Language) -> clap::Command {
    let command = match language {
        Language::Bob => Script::command(),
        Language::Koby => Script::command().about("Compile and run Koby programs"),
        Language::Boba => Boba::command(),
    };
    command.name(language.command()).version(env!("CARGO_PKG_VERSION")).after_help(ENVIRONMENT)
}

pub fn parse(language: Language, words: &[OsString]) -> Result<Action, clap::Error> {
    let mut command = definition(language);
    let matches = command.try_get_matches_from_mut(words)?;
    if language != Language::Boba {
        return Script::from_arg_matches(&matches)?.into_action(&mut command);
    }
    let mut boba = Boba::from_arg_matches(&matches)?;
    if !boba.run && boba.program.len() > 1 {
        // No program is waiting for what follows FILE, so those are options of ours.
        let mut command = definition(language).mut_arg("program", |it| it.trailing_var_arg(false));
        boba = Boba::from_arg_matches(&command.try_get_matches_from_mut(words)?)?;
    }
    if let (false, Some(extra)) = (boba.run, boba.program.get(1)) {
        let message = format!("'{}' is an argument for the program: add --run", extra.display());
        return Err(command.error(ErrorKind::UnknownArgument, message));
    }
    Ok(Action::Boba(boba))
}

/// Compile Bob, Koby and Boba programs to static x86-64 executables
#[derive(Debug, Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Script {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    run: Run,
}

impl Script {
    fn into_action(self, command: &mut clap::Command) -> Result<Action, clap::Error> {
        match (self.action, self.run.program.first()) {
            (Some(action), _) => Ok(action),
            (None, _) if !self.run.code.is_empty() => Ok(Action::Run(self.run)),
            (None, None) => Ok(Action::Repl { language: self.run.common.language }),
            (None, Some(word)) if is_meant_as_command(word) => {
                let message = format!("'{}' is neither a command nor a file", word.display());
                Err(command.error(ErrorKind::InvalidSubcommand, message))
            }
            (None, Some(_)) => Ok(Action::Run(self.run)),
        }
    }
}

fn is_meant_as_command(word: &OsString) -> bool {
    word.as_encoded_bytes().iter().all(u8::is_ascii_lowercase) && !PathBuf::from(word).exists()
}

#[derive(Debug, Subcommand)]
pub enum Action {
    /// Compile a program and run it
    #[command(mut_arg("program", |it| it
        .required_unless_present("code")
        .help("The program, or - for standard input, then its arguments")))]
    Run(Run),
    /// Write a static executable
    Build(Build),
    /// Report errors and warnings, without building
    Check {
        #[command(flatten)]
        language: LanguageOption,
        /// The programs to check
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Evaluate code as you type it
    Repl {
        #[command(flatten)]
        language: LanguageOption,
    },
    #[command(skip)]
    Boba(Boba),
}

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    pub common: Common,
    /// Use the interpreter, which needs no assembler (Bob and Koby)
    #[arg(long)]
    pub interpret: bool,
    /// Run this text in place of a file. Everything after it is the program's
    #[arg(short = 'e', value_names = ["CODE", "ARG"], num_args = 1.., allow_hyphen_values = true)]
    #[arg(value_hint = ValueHint::Other)]
    pub code: Vec<OsString>,
    /// The program, or - for standard input, then its arguments. Without one, the REPL starts
    #[arg(value_names = ["FILE", "ARG"], num_args = 1.., trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub program: Vec<OsString>,
}

#[derive(Debug, Args)]
pub struct Build {
    #[command(flatten)]
    pub common: Common,
    /// Where to write, or - for standard output [default: FILE without its extension]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Print this stage, or write it to OUT, in place of an executable
    #[arg(long, value_name = "STAGE")]
    pub emit: Option<Stage>,
    /// The program, or - for standard input
    pub file: PathBuf,
}

/// Compile a Boba program to an executable beside its source
#[derive(Debug, Parser)]
pub struct Boba {
    /// Run the executable once it is built
    #[arg(long)]
    pub run: bool,
    /// Leave the assembly in FILE.asm
    #[arg(long)]
    pub keep_assembly: bool,
    /// Where to write, or - for standard output [default: FILE without its extension]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
    /// The program, then its arguments for --run
    #[arg(value_names = ["FILE", "ARG"], num_args = 1.., trailing_var_arg = true, required = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub program: Vec<OsString>,
}

#[derive(Debug, Args)]
pub struct Common {
    #[command(flatten)]
    pub language: LanguageOption,
    /// -O0 runs no optimisation passes
    #[arg(short = 'O', value_name = "LEVEL", value_parser = ["0"], hide_possible_values = true)]
    level: Option<String>,
    /// Add a line table, for gdb
    #[arg(short = 'g')]
    debug_info: bool,
    /// Test at run time what the optimiser inferred, to find bugs in the compiler
    #[arg(long)]
    checked: bool,
    /// Report each stage and its time
    #[arg(long)]
    verbose: bool,
}

impl Common {
    /// What these options ask of the command that is named after `own`.
    pub fn request(&self, own: Language) -> Request {
        let options = Options {
            optimise: self.level.is_none(),
            is_checked: self.checked,
            debug_info: self.debug_info,
        };
        let (language, verbose) = (self.language.chosen, self.verbose);
        Request { language, default_language: own, options, verbose }
    }
}

#[derive(Clone, Copy, Debug, Args)]
pub struct LanguageOption {
    /// The language [default: by the file's extension or #! line, or else the command's own]
    #[arg(long = "lang", value_name = "LANGUAGE")]
    pub chosen: Option<Language>,
}
