//! Line editing, history and completion, through rustyline.

use std::env;
use std::fs::DirBuilder;
use std::io::{self, IsTerminal};
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Context, Editor, Helper};

use super::Line;
use crate::driver::streams::Stream;
use crate::driver::{Error, Language, Result, output, reason, render};

const MOST_HISTORY_ENTRIES: usize = 1000;

pub struct Terminal {
    editor: Editor<Names, FileHistory>,
    history: Option<PathBuf>,
}

impl Terminal {
    pub fn open(language: Language) -> Result<Self> {
        // Prompts are for the user, even when the results go to a file.
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder()
            .behavior(behavior)
            .completion_type(CompletionType::List)
            .max_history_size(MOST_HISTORY_ENTRIES)
            .map_err(unreadable)?;
        let mut editor = Editor::with_config(config.build()).map_err(unreadable)?;
        let history = state_folder().map(|it| it.join(format!("{}_history", language.command())));
        if let Some(path) = &history {
            // There is none on the first run.
            let _ = editor.load_history(path);
        }
        show(&format!("{language:?} Interactive Mode\n"));
        Ok(Terminal { editor, history })
    }

    /// Tab completes `names`.
    pub fn read_line(&mut self, prompt: &str, names: Vec<String>) -> Result<Line> {
        Stream::INPUT.make_terminal_blocking();
        Stream::OUTPUT.make_terminal_blocking();
        self.editor.set_helper(Some(Names(names)));
        match self.editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(line.into_bytes())),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                render::report_error("the terminal sent text that is not UTF-8", Vec::new());
                Ok(Line::Cancelled)
            }
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Moves to a new row unless the cursor is at the start of one, because the prompt clears its
    /// row. A row's worth of spaces wraps in just that case.
    pub fn finish_row(&mut self) {
        if let Some((columns, _)) = self.editor.dimensions() {
            show(&format!("{}\r", " ".repeat(columns.into())));
        }
    }

    /// Saves `input` at once, since running it may end the process.
    pub fn remember(&mut self, input: &str) {
        let _ = self.editor.add_history_entry(input);
        let Some(path) = &self.history else { return };
        let folder = path.parent().expect("the path ends in a file name");
        let saved = (DirBuilder::new().recursive(true).mode(0o700).create(folder))
            .and_then(|()| self.editor.append_history(path).map_err(into_io_error));
        if let Err(cause) = saved {
            let (path, reason) = (path.display(), reason(&cause));
            render::report_warning(&format!("cannot keep the history in {path}: {reason}"));
            self.history = None;
        }
    }
}

/// Writes what is meant for the user's eyes alone.
fn show(text: &str) {
    if io::stdout().is_terminal() {
        // A terminal that has gone away is noticed at the next prompt.
        let _ = output::print(text.as_bytes());
    }
}

fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    Some(chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("bob"))
}

fn unreadable(error: ReadlineError) -> Error {
    Error::Read("the terminal".into(), into_io_error(error))
}

fn into_io_error(error: ReadlineError) -> io::Error {
    match error {
        ReadlineError::Io(error) => error,
        ReadlineError::Errno(number) => number.into(),
        other => io::Error::other(other),
    }
}

struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before.rsplit('\n').next().is_some_and(|row| row.trim().is_empty()) {
            // Here Tab indents, as it does in code that is pasted.
            return Ok((cursor, vec!["    ".to_owned()]));
        }
        let start = before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').len();
        let names = self.0.iter().filter(|name| name.starts_with(&before[start..]));
        Ok((start, names.cloned().collect()))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}
