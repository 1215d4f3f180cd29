//! Everything that can stop a command, apart from faults in the program, which are diagnostics.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use nix::errno::Errno;

use super::render;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the diagnostics have said why")]
    Reported,
    #[error("{0}")]
    Usage(&'static str),
    #[error("cannot read {0}: {reason}", reason = reason(.1))]
    Read(PathBuf, io::Error),
    #[error("{0} is not a text file")]
    NotText(PathBuf),
    #[error("cannot write {0}: {reason}", reason = reason(.1))]
    Write(PathBuf, io::Error),
    #[error("the output would overwrite the source file {0}")]
    OverwritesSource(PathBuf),
    #[error("the output would overwrite {0}, which is not an executable")]
    OverwritesOther(PathBuf),
    #[error("the assembly would overwrite {0}, which was not made from this program")]
    OverwritesAssembly(PathBuf),
    #[error("cannot write to standard output: {}", reason(.0))]
    StandardOutput(io::Error),
    #[error("cannot write in the temporary folder {}: {}", std::env::temp_dir().display(), reason(.0))]
    Scratch(io::Error),
    #[error("cannot find the assembler, fasm, on PATH")]
    AssemblerMissing,
    #[error("cannot run the assembler {0}: {reason}", reason = reason(.1))]
    AssemblerUnusable(PathBuf, io::Error),
    #[error("the assembler {0} was killed by {1}")]
    AssemblerKilled(PathBuf, String),
    #[error("the assembler {assembler} failed: {cause}")]
    AssemblerFailed { assembler: PathBuf, cause: String },
    #[error("internal compiler error: fasm rejected the generated assembly")]
    AssemblyRejected { complaint: String, kept: PathBuf },
    #[error("cannot start {0}: {reason}", reason = reason(.1))]
    Start(&'static str, io::Error),
}

impl Error {
    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> ExitCode {
        if !matches!(self, Error::Reported) {
            render::report_error(&self.to_string(), self.notes());
        }
        ExitCode::from(if matches!(self, Error::Usage(_)) { 2 } else { 1 })
    }

    fn notes(&self) -> Vec<String> {
        let help = match self {
            Error::NotText(_) => "give the program's source, saved as UTF-8",
            Error::OverwritesSource(_) => "name another output with `-o`",
            Error::OverwritesOther(_) => "name the output with `-o`, which may replace any file",
            Error::OverwritesAssembly(_) => "move that file, or use `bob build --emit asm -o OUT`",
            Error::Write(_, error) if error.kind() == io::ErrorKind::IsADirectory => {
                "name the output file with `-o`"
            }
            Error::Scratch(_) => "set TMPDIR to another folder",
            Error::AssemblerUnusable(_, error) | Error::Start(_, error) if is_shortage(error) => {
                "a limit on memory, processes or open files may be too low; see `ulimit -a`"
            }
            Error::AssemblerUnusable(_, error) if error.raw_os_error() == Some(libc::ENOEXEC) => {
                "this system does not take that file for a program; fasm is one for 32-bit x86, \
                 which the kernel has to support"
            }
            Error::AssemblerMissing | Error::AssemblerUnusable(..) => {
                "install it with `sudo apt install fasm` or from https://flatassembler.net, \
                 or set FASM to its path"
            }
            Error::AssemblyRejected { complaint, kept } => {
                let request = "this is a bug in the compiler; please report it with";
                return vec![complaint.clone(), format!("{request} {}", kept.display())];
            }
            _ => return Vec::new(),
        };
        vec![format!("help: {help}")]
    }
}

fn is_shortage(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EAGAIN | libc::ENOMEM | libc::EMFILE | libc::ENFILE))
}

/// The system's words for `error`, without Rust's "(os error N)".
pub fn reason(error: &io::Error) -> String {
    error
        .raw_os_error()
        .map_or_else(|| error.to_string(), |code| Errno::from_raw(code).desc().into())
}
