//! Runs a fresh executable by becoming it, so that streams, signals and the exit status need no
//! forwarding. It lives in memory: nothing is left behind, and no folder has to allow execution.

use std::convert::Infallible;
use std::ffi::{CString, OsStr, OsString};
use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use bob_runtime::interpreter::Invocation;
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::unistd::fexecve;

use super::error::{Error, Result};
use super::signals::{self, HeldSignals};

/// Returns only if the program could not start. It sees `name` as its own.
pub fn replace_process(executable: &[u8], name: &Path, arguments: &[OsString]) -> Result<()> {
    let words = std::iter::once(name.as_os_str()).chain(arguments.iter().map(OsString::as_os_str));
    let words: Vec<CString> = words.map(|word| c_string(&[word])).collect();
    let environment: Vec<CString> =
        std::env::vars_os().map(|(name, value)| c_string(&[&name, "=".as_ref(), &value])).collect();

    let execute = |file: File| -> io::Result<Infallible> {
        signals::restore_inherited();
        let Err(error) = fexecve(file, &words, &environment);
        signals::prepare_for_compiling();
        Err(error.into())
    };
    let Err(error) = in_memory(executable)
        .and_then(execute)
        .or_else(|_| in_deleted_file(executable).and_then(execute));
    Err(Error::Start("the program", error))
}

fn c_string(parts: &[&OsStr]) -> CString {
    let bytes: Vec<u8> = parts.iter().flat_map(|part| part.as_encoded_bytes()).copied().collect();
    CString::new(bytes).expect("the system's own strings hold no NUL")
}

fn in_memory(executable: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create("bob", MFdFlags::MFD_CLOEXEC)?);
    file.write_all(executable)?;
    Ok(file)
}

/// For systems that forbid running from memory.
fn in_deleted_file(executable: &[u8]) -> io::Result<File> {
    let _signals = HeldSignals::new()?;
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempfile()?;
    file.write_all(executable)?;
    File::open(file.path())
}

/// What a program that is interpreted sees of this process.
pub fn invocation(arguments: &[OsString]) -> Invocation {
    let entry =
        |(name, value): (OsString, OsString)| [name.as_bytes(), value.as_bytes()].join(&b'=');
    Invocation {
        arguments: arguments.iter().map(|argument| argument.as_bytes().into()).collect(),
        environment: std::env::vars_os().map(entry).collect(),
    }
}
