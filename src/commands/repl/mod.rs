//! The REPL of Bob and Koby: each input is compiled on its own and run in one interpreter session.

mod answers;
mod terminal;
mod unfinished;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use bob_frontend::ir::Dialect;
use bob_frontend::script::{self, Input, OpenIfs};
use bob_frontend::source::{SourceFile, Sources};
use bob_runtime::interpreter::{self, Ending, Session};
use terminal::Terminal;
use unfinished::Unfinished;

use crate::driver::signals::CaughtInterrupts;
use crate::driver::{Error, Language, Result, launch, on_large_stack, output, render};

pub fn run(language: Language) -> Result<ExitCode> {
    let dialect = language.dialect().ok_or(Error::Usage("Boba has no REPL"))?;
    let terminal = io::stdin().is_terminal().then(|| Terminal::open(language)).transpose()?;
    let mut session = Session::new(dialect, launch::invocation(&[]));
    if terminal.is_some() && io::stdout().is_terminal() {
        session.quote_strings_with(match dialect {
            Dialect::Bob => answers::quote_for_bob,
            Dialect::Koby => answers::quote_for_koby,
        });
    }
    let mut repl = Repl {
        dialect,
        session,
        terminal,
        unread: None,
        input_count: 0,
        open_ifs: OpenIfs::default(),
    };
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
    /// A line that was read to see whether it is an `else`, and starts the next input instead.
    unread: Option<Vec<u8>>,
    input_count: usize,
    open_ifs: OpenIfs,
}

enum Line {
    Text(Vec<u8>),
    Cancelled,
    End,
}

impl Repl {
    /// Reads lines until they make a whole input. Gives `None` at the end.
    fn read_input(&mut self) -> Result<Option<Vec<u8>>> {
        let (mut input, mut unfinished) = (Vec::new(), Unfinished::new(self.dialect));
        loop {
            match self.read_line(if input.is_empty() { "> " } else { "... " })? {
                Line::Text(line)
                    if unfinished.awaits_else() && self.ends_wait(&unfinished, &line) =>
                {
                    self.unread = Some(line);
                    return Ok(Some(input));
                }
                Line::Text(line) => {
                    line.split(|&byte| byte == b'\n').for_each(|row| unfinished.read_line(row));
                    input.extend(line);
                    if unfinished.is_blank() {
                        input.clear();
                    } else if unfinished.goes_on() || unfinished.awaits_else() {
                        input.push(b'\n');
                    } else {
                        return Ok(Some(input));
                    }
                }
                Line::Cancelled => {
                    (input, unfinished) = (Vec::new(), Unfinished::new(self.dialect))
                }
                // The parser says what an unfinished input lacks.
                Line::End => return Ok(Some(input).filter(|input| !input.is_empty())),
            }
        }
    }

    /// At a terminal, an empty line says that no `else` will come.
    fn ends_wait(&self, unfinished: &Unfinished, line: &[u8]) -> bool {
        unfinished.starts_afresh(line) || (self.terminal.is_some() && line.trim_ascii().is_empty())
    }

    fn read_line(&mut self, prompt: &str) -> Result<Line> {
        if let Some(line) = self.unread.take() {
            return Ok(Line::Text(line));
        }
        match &mut self.terminal {
            Some(terminal) => terminal.read_line(prompt, self.session.names()),
            // The program's own reads share this buffer, so they get the lines that follow.
            None => match self.session.read_line() {
                Ok(line) => Ok(line.map_or(Line::End, Line::Text)),
                Err(_) => Err(Error::Reported),
            },
        }
    }

    fn evaluate(&mut self, input: Vec<u8>) -> Result<Ending> {
        if let Some(terminal) = &mut self.terminal {
            terminal.remember(String::from_utf8_lossy(&input).trim_end());
        }
        let open_ifs = std::mem::take(&mut self.open_ifs);
        let text = input.trim_ascii();
        match text.strip_suffix(b";").unwrap_or(text) {
            b"exit" if self.dialect == Dialect::Koby => return Ok(Ending::Exited(0)),
            b"help" | b"help()" if !self.session.names().iter().any(|name| name == "help") => {
                output::print(answers::help(self.dialect).as_bytes())?;
                return Ok(Ending::Finished);
            }
            _ => {}
        }

        self.input_count += 1;
        let name = format!("<input {}>", self.input_count);
        let file = SourceFile::decode(name.clone(), input)
            .map_err(|error| Error::Read(name.into(), io::Error::other(error)))?;
        let mut sources = Sources::default();
        let (id, dialect) = (sources.add(file), self.dialect);
        let outcome =
            on_large_stack(|| script::compile_input(&sources[id], id, dialect, open_ifs))?;
        render::report_diagnostics(&sources, &outcome.diagnostics);
        let Some(input) = outcome.product else { return Ok(Ending::Failed) };

        // Without a terminal there is no prompt to go back to, so Ctrl-C ends the process.
        // SAFETY: the handler only sets a flag.
        let catch = |_| unsafe { CaughtInterrupts::new(on_interrupt) };
        let _interrupts = self.terminal.as_ref().map(catch);
        let ending = self.run(input, sources);
        self.terminal.iter_mut().for_each(Terminal::finish_row);
        Ok(ending)
    }

    fn run(&mut self, input: Input, sources: Sources) -> Ending {
        self.open_ifs = input.open_ifs;
        if input.opened_count == 0 {
            return self.session.run(input.snippet, sources);
        }
        let (ending, due) = self.session.choose(input.snippet, sources);
        self.open_ifs.open(input.opened_count, due);
        ending
    }
}

extern "C" fn on_interrupt(_signal: libc::c_int) {
    interpreter::interrupt();
}
