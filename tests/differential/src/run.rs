//! Runs one program in each mode, and judges the results.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};
use tempfile::TempDir;
use wait4::Wait4;

/// A program that needs more than this in its first mode is skipped.
const FIRST_MODE_SECONDS: u64 = 2;
const OTHER_MODE_SECONDS: u64 = 5;
const MOST_FILE_BYTES: u64 = 32 << 20;
const MOST_MEMORY_BYTES: u64 = 4 << 30;
/// A mode may take twice the reference's memory, and this much more for its compiler.
const SPARE_MEMORY_BYTES: u64 = 64 << 20;

/// From the simplest to the cleverest. The first that a language has is its reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mode {
    Interpreted,
    Unoptimised,
    SelfHosted,
    /// Optimised, with `--checked`. The checks change what later passes do, so it is not enough.
    Checked,
    Optimised,
}

pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// The most that was resident at once.
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Every program prints something first, so it was refused or the compiler crashed.
    DidNotStart,
    /// A signal, a leak, a false belief, a panic or another internal error.
    EndedAbnormally,
    StatusDiffers,
    OutputDiffers,
    ErrorDiffers,
    /// It frees everything in the end, or the leak check would tell, but too late.
    HoardsMemory,
}

pub enum Verdict {
    Agreed { ends_in_error: bool },
    TooCostly,
    Failed(Mode, Fault),
}

pub struct Compilers {
    /// The checkout, where the self-hosted compiler finds `lib/`.
    pub root: PathBuf,
    pub bob: PathBuf,
    pub self_hosted: PathBuf,
}

impl Compilers {
    pub fn assemble_self_hosted(&self) -> io::Result<()> {
        let mut fasm = Command::new(std::env::var_os("FASM").unwrap_or("fasm".into()));
        let made =
            fasm.arg(self.root.join("bootstrap/boba.asm")).arg(&self.self_hosted).output()?;
        if !made.status.success() {
            let complaint = String::from_utf8_lossy(&made.stderr);
            return Err(io::Error::other(format!("bootstrap/boba.asm: {complaint}")));
        }
        fs::set_permissions(&self.self_hosted, Permissions::from_mode(0o755))
    }
}

/// One thread's place to run programs in.
pub struct Runner<'a> {
    compilers: &'a Compilers,
    folder: TempDir,
}

impl<'a> Runner<'a> {
    pub fn new(compilers: &'a Compilers) -> io::Result<Self> {
        Ok(Runner { compilers, folder: TempDir::with_prefix("differential-")? })
    }

    pub fn save(&self, text: &str, extension: &str) -> io::Result<PathBuf> {
        let path = self.folder.path().join("program").with_extension(extension);
        fs::write(&path, format!("{text}\n")).map(|()| path)
    }

    pub fn judge(&self, program: &Path, modes: &[Mode]) -> io::Result<Verdict> {
        let reference = self.run_within(program, modes[0], FIRST_MODE_SECONDS)?;
        if reference.hit_a_limit() {
            return Ok(Verdict::TooCostly);
        }
        if let Some(fault) = reference.fault(&reference) {
            return Ok(Verdict::Failed(modes[0], fault));
        }
        for &mode in &modes[1..] {
            if let Some(fault) = self.run(program, mode)?.fault(&reference) {
                return Ok(Verdict::Failed(mode, fault));
            }
        }
        Ok(Verdict::Agreed { ends_in_error: !reference.status.success() })
    }

    pub fn run(&self, program: &Path, mode: Mode) -> io::Result<Outcome> {
        self.run_within(program, mode, OTHER_MODE_SECONDS)
    }

    fn run_within(&self, program: &Path, mode: Mode, seconds: u64) -> io::Result<Outcome> {
        let words: &[&str] = match mode {
            Mode::Interpreted => &["run", "--interpret"],
            Mode::Unoptimised => &["run", "-O0"],
            Mode::Checked => &["run", "--checked"],
            Mode::Optimised => &["run"],
            Mode::SelfHosted => {
                let executable = program.with_extension("");
                let words = [program.as_os_str(), OsStr::new("-o"), executable.as_os_str()];
                let built =
                    self.execute(Command::new(&self.compilers.self_hosted).args(words), seconds)?;
                if !built.status.success() {
                    return Ok(built);
                }
                return self.execute(&mut Command::new(executable), seconds);
            }
        };
        self.execute(Command::new(&self.compilers.bob).args(words).arg(program), seconds)
    }

    /// The limit is on processor time, so that a busy machine changes no verdict.
    fn execute(&self, command: &mut Command, seconds: u64) -> io::Result<Outcome> {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.folder.path().join(name));
        let child = command
            .current_dir(&self.compilers.root)
            .env("BOB_LEAK_CHECK", "1")
            .env("TMPDIR", self.folder.path())
            .stdin(Stdio::null())
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?)
            .spawn()?;
        for (resource, most) in [
            (Resource::Core, 0),
            (Resource::Cpu, seconds),
            (Resource::Fsize, MOST_FILE_BYTES),
            (Resource::As, MOST_MEMORY_BYTES),
        ] {
            let limit = Rlimit { current: Some(most), maximum: Some(most + 1) };
            // It fails only where a tighter limit is already in force.
            let _ = prlimit(Some(Pid::from_child(&child)), resource, limit);
        }
        let ended = child.wait4()?;
        let (stdout, stderr) = (fs::read(stdout)?, fs::read(stderr)?);
        Ok(Outcome { status: ended.status, stdout, stderr, memory_bytes: ended.rusage.maxrss })
    }
}

impl Outcome {
    fn says(&self, words: &str) -> bool {
        String::from_utf8_lossy(&self.stderr).contains(words)
    }

    fn hit_a_limit(&self) -> bool {
        self.status.signal() == Some(Signal::XCPU.as_raw())
            || self.stdout.len() as u64 >= MOST_FILE_BYTES
            || self.says("Out of memory")
    }

    fn fault(&self, reference: &Outcome) -> Option<Fault> {
        let is_normal = matches!(self.status.code(), Some(0 | 1)) && !self.says("internal error");
        let most_memory = 2 * reference.memory_bytes + SPARE_MEMORY_BYTES;
        [
            (Fault::EndedAbnormally, !is_normal),
            (Fault::DidNotStart, self.stdout.is_empty()),
            (Fault::StatusDiffers, self.status != reference.status),
            (Fault::OutputDiffers, self.stdout != reference.stdout),
            (Fault::ErrorDiffers, self.stderr != reference.stderr),
            (Fault::HoardsMemory, self.memory_bytes > most_memory),
        ]
        .into_iter()
        .find_map(|(fault, is_present)| is_present.then_some(fault))
    }

    /// The status, the memory, the first line of output that `other` lacks, and the error report.
    pub fn describe(&self, other: &Outcome) -> String {
        let [own, others] = [self, other].map(|it| String::from_utf8_lossy(&it.stdout));
        let mut text = format!("{}, in {} MB\n", self.status, self.memory_bytes >> 20);
        if own != others {
            let same = own.lines().zip(others.lines()).take_while(|(a, b)| a == b).count();
            let line = own.lines().nth(same).unwrap_or("(the output has ended)");
            text += &format!("output line {}: {line:.300}\n", same + 1);
        }
        text + &format!("{:.2000}", String::from_utf8_lossy(&self.stderr))
    }
}
