//! Runs the assembler, in a scratch folder that is gone afterwards however the run ends.

use std::ffi::{CString, OsStr, OsString};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs, ptr};

use nix::sys::signal::{SigSet, Signal};
use object::elf::ELFMAG;
use tempfile::TempDir;

use super::error::{Error, Result, reason};
use super::signals::HeldSignals;
use crate::compile::Assembly;

const INPUT: &str = "program.asm";
const OUTPUT: &str = "program";

/// Each pass may shorten more jumps, and fasm's own limit is 100.
const MOST_PASSES: u32 = 10_000;

/// fasm is a 32-bit program, and takes all its memory in one piece.
const MOST_KILOBYTES: usize = 2_000_000;

/// Gives the bytes of the executable.
pub fn assemble(assembly: &Assembly) -> Result<Vec<u8>> {
    let assembler = find()?;
    let signals = HeldSignals::new().map_err(Error::Scratch)?;
    let folder = write_inputs(assembly).map_err(Error::Scratch)?;

    let mut kilobytes = first_memory_estimate(assembly);
    loop {
        let (status, said) = run(&assembler, folder.path(), kilobytes, &signals)
            .map_err(|error| Error::AssemblerUnusable(assembler.clone(), error))?;
        if status.success() {
            let written = fs::read(folder.path().join(OUTPUT)).ok();
            return written.filter(|bytes| bytes.starts_with(&ELFMAG)).ok_or_else(|| {
                Error::AssemblerFailed { assembler, cause: "it wrote no executable".to_owned() }
            });
        }
        if !said.contains("out of memory") || kilobytes == MOST_KILOBYTES {
            return Err(explain_failure(assembler, status, &said, folder));
        }
        kilobytes = (kilobytes * 4).min(MOST_KILOBYTES);
    }
}

/// The path is absolute, because the assembler runs in another folder.
fn find() -> Result<PathBuf> {
    let found = match env::var_os("FASM").filter(|name| !name.is_empty()) {
        Some(name) => which::which(&name).map_err(|_| unusable(name))?,
        None => which::which("fasm").map_err(|_| Error::AssemblerMissing)?,
    };
    std::path::absolute(&found).map_err(|error| Error::AssemblerUnusable(found, error))
}

fn unusable(name: OsString) -> Error {
    let cause = match fs::metadata(&name) {
        Ok(found) if found.is_dir() => "it is a folder".to_owned(),
        Ok(_) if !name.as_bytes().contains(&b'/') => "it is not on PATH".to_owned(),
        Ok(_) => "there is no permission to run it".to_owned(),
        Err(error) => reason(&error),
    };
    let error = io::Error::other(format!("FASM names no executable file: {cause}"));
    Error::AssemblerUnusable(name.into(), error)
}

fn write_inputs(assembly: &Assembly) -> io::Result<TempDir> {
    let folder = TempDir::with_prefix("bob-")?;
    fs::write(folder.path().join(INPUT), &assembly.text)?;
    for (name, bytes) in &assembly.attachments {
        fs::write(folder.path().join(name), bytes)?;
    }
    Ok(folder)
}

/// Pages that fasm never touches cost nothing, so this errs well on the high side.
fn first_memory_estimate(assembly: &Assembly) -> usize {
    let attached: usize = assembly.attachments.iter().map(|(_, bytes)| bytes.len()).sum();
    (32 * 1024 + (16 * assembly.text.len() + 4 * attached) / 1024).min(MOST_KILOBYTES)
}

/// Gives the assembler's status and all that it printed.
fn run(
    assembler: &Path,
    folder: &Path,
    kilobytes: usize,
    signals: &HeldSignals,
) -> io::Result<(ExitStatus, String)> {
    let (mut reader, writer) = io::pipe()?;
    let (kilobytes, passes) = (kilobytes.to_string(), MOST_PASSES.to_string());
    let arguments = ["-m", &kilobytes, "-p", &passes, INPUT, OUTPUT];
    let mut command = command(assembler, arguments, signals.previous_mask())?;
    command.current_dir(folder).stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        // The file itself was there a moment ago.
        io::ErrorKind::NotFound => io::Error::other("the interpreter that it names is missing"),
        _ => error,
    })?;
    // It holds our copies of the pipe's writing end.
    drop(command);

    let mut said = Vec::new();
    let mut chunk = [0; 4096];
    loop {
        match signals.wait_for(reader.as_fd()).and_then(|()| reader.read(&mut chunk)) {
            Ok(0) => return Ok((child.wait()?, String::from_utf8_lossy(&said).into_owned())),
            Ok(length) => said.extend_from_slice(&chunk[..length]),
            Err(error) => {
                child.kill()?;
                child.wait()?;
                return Err(error);
            }
        }
    }
}

/// A command that starts with `mask` as its blocked signals. It replaces the child itself, because
/// `Command` would use `execvp`, which has a shell read any file that the system cannot run.
fn command(program: &Path, arguments: [&str; 6], mask: SigSet) -> io::Result<Command> {
    let words = [program.as_os_str()].into_iter().chain(arguments.map(OsStr::new));
    let words: Vec<CString> =
        words.map(|word| CString::new(word.as_bytes())).collect::<std::result::Result<_, _>>()?;
    let execute = move || {
        let mut addresses = [ptr::null(); 8];
        addresses.iter_mut().zip(&words).for_each(|(address, word)| *address = word.as_ptr());
        mask.thread_set_mask()?;
        // SAFETY: the list holds the program and its six arguments, and then a null.
        unsafe { libc::execv(addresses[0], addresses.as_ptr()) };
        Err(io::Error::last_os_error())
    };
    let mut command = Command::new(program);
    // SAFETY: `execute` makes only async-signal-safe calls, and does not allocate.
    unsafe { command.pre_exec(execute) };
    Ok(command)
}

fn explain_failure(assembler: PathBuf, status: ExitStatus, said: &str, folder: TempDir) -> Error {
    if let Some(number) = status.signal() {
        let name = Signal::try_from(number).map_or(format!("signal {number}"), |it| it.to_string());
        return Error::AssemblerKilled(assembler, name);
    }
    let lines = said.lines().filter(|line| !line.starts_with("flat assembler"));
    let complaint = lines.map(str::trim_end).collect::<Vec<_>>().join("\n");
    if complaint.contains("write failed") {
        Error::Scratch(io::Error::other("the disk may be full"))
    } else if complaint.contains("out of memory") {
        Error::AssemblerFailed {
            assembler,
            cause: "the program is too large for its memory".into(),
        }
    } else if complaint.contains(INPUT) || complaint.contains("code cannot be generated") {
        Error::AssemblyRejected { complaint, kept: folder.keep().join(INPUT) }
    } else {
        let cause = if complaint.is_empty() { status.to_string() } else { complaint };
        Error::AssemblerFailed { assembler, cause }
    }
}
