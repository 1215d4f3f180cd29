//! The REPL of Bob and Koby: each input is compiled on its own and run in one interpreter session.

mod terminal;
mod unclosed;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use bob_frontend::ir::Dialect;
use bob_frontend::script::{self, Snippet};
use bob_frontend::source::{SourceFile, Sources};
use bob_runtime::interpreter::{self, Ending, Session};
use terminal::Terminal;
use unclosed::Unclosed;

use crate::driver::signals::CaughtInterrupts;
use crate::driver::{Error, Language, Result, launch, on_large_stack, render};

pub fn run(language: Language) -> Result<ExitCode> {
    let dialect = language.dialect().ok_or(Error::Usage("Boba has no REPL"))?;
    let terminal = io::stdin().is_terminal().then(|| Terminal::open(language)).transpose()?;
    let session = Session::new(dialect, launch::invocation(&[]));
    let mut repl = Repl { dialect, session, terminal, input_count: 0 };
    while let Some(input) = repl.read_input()? {
        if let Ending::Exited(status) = repl.evaluate(input)? {
            return Ok(status.into());
        }
    }
    Ok(ExitCode::SUCCESS)
}

struct Repl {
    dialect: Dialect,
    session: Session,
    /// `None` when the input is piped.
    terminal: Option<Terminal>,
    input_count: usize,
}

enum Line {
    Text(Vec<u8>),
    Cancelled,
    End,
}

impl Repl {
    /// Reads lines until nothing in them is left open. Gives `None` at the end.
    fn read_input(&mut self) -> Result<Option<Vec<u8>>> {
        let (mut input, mut unclosed) = (Vec::new(), Unclosed::new(self.dialect));
        loop {
            match self.read_line(if input.is_empty() { "> " } else { "... " })? {
                Line::Text(line) if input.is_empty() && line.trim_ascii().is_empty() => {}
                Line::Text(line) => {
                    line.split(|&byte| byte == b'\n').for_each(|row| unclosed.read_line(row));
                    input.extend(line);
                    if unclosed.is_empty() {
                        return Ok(Some(input));
                    }
                    input.push(b'\n');
                }
                Line::Cancelled => (input, unclosed) = (Vec::new(), Unclosed::new(self.dialect)),
                // The parser says what an unfinished input lacks.
                Line::End => return Ok(Some(input).filter(|input| !input.is_empty())),
            }
        }
    }

    fn read_line(&mut self, prompt: &str) -> Result<Line> {
        match &mut self.terminal {
            Some(terminal) => terminal.read_line(prompt, self.session.names()),
            // The program's own reads share this buffer, so they get the lines that follow.
            None => Ok(self.session.read_line().map_or(Line::End, Line::Text)),
        }
    }

    fn evaluate(&mut self, input: Vec<u8>) -> Result<Ending> {
        if let Some(terminal) = &mut self.terminal {
            terminal.remember(String::from_utf8_lossy(&input).trim_end());
        }
        if self.dialect == Dialect::Koby && matches!(input.trim_ascii(), b"exit" | b"exit;") {
            return Ok(Ending::Exited(0));
        }

        self.input_count += 1;
        let name = format!("<input {}>", self.input_count);
        let file = SourceFile::decode(name.clone(), input)
            .map_err(|error| Error::Read(name.into(), io::Error::other(error)))?;
        let mut sources = Sources::default();
        let (id, dialect) = (sources.add(file), self.dialect);
        let outcome =
            on_large_stack(|| script::compile_snippet(&sources[id], id, dialect, Snippet::Repl))?;
        render::report_diagnostics(&sources, &outcome.diagnostics);
        let Some(snippet) = outcome.product else { return Ok(Ending::Failed) };

        // Without a terminal there is no prompt to go back to, so Ctrl-C ends the process.
        let Some(terminal) = &mut self.terminal else {
            return Ok(self.session.run(snippet, sources));
        };
        // SAFETY: the handler only sets a flag.
        let _interrupts = unsafe { CaughtInterrupts::new(on_interrupt) };
        let ending = self.session.run(snippet, sources);
        terminal.finish_row();
        Ok(ending)
    }
}

extern "C" fn on_interrupt(_signal: libc::c_int) {
    interpreter::interrupt();
}
