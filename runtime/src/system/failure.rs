//! Why a request to the system failed. The floors above decide what that means for a program.

use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};

use rustix::io::Errno;

pub type Result<T> = core::result::Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The request itself failed.
    Refused(Errno),
    /// What the program had printed could not be written.
    Output(Errno),
    Interrupted,
}

impl From<Errno> for Failure {
    fn from(error: Errno) -> Failure {
        Failure::Refused(error)
    }
}

/// Set from any thread or signal handler, to stop the running code.
pub static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[inline(always)]
pub fn unless_interrupted() -> Result<()> {
    if IS_INTERRUPTED.load(Ordering::Relaxed) { Err(Failure::Interrupted) } else { Ok(()) }
}

/// An error's number in the words that people know it by.
pub struct Reason(pub Errno);

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self.0 {
            Errno::ACCESS => "Permission denied",
            Errno::BADF => "Bad file descriptor",
            Errno::BUSY => "Device or resource busy",
            Errno::DQUOT => "Disk quota exceeded",
            Errno::FBIG => "File too large",
            Errno::INVAL => "Invalid argument",
            Errno::IO => "Input/output error",
            Errno::ISDIR => "Is a directory",
            Errno::LOOP => "Too many levels of symbolic links",
            Errno::MFILE | Errno::NFILE => "Too many open files",
            Errno::NAMETOOLONG => "File name too long",
            Errno::NODEV | Errno::NXIO => "No such device or address",
            Errno::NOENT => "No such file or directory",
            Errno::NOMEM => "Cannot allocate memory",
            Errno::NOSPC => "No space left on device",
            Errno::NOTDIR => "Not a directory",
            Errno::PERM => "Operation not permitted",
            Errno::PIPE => "Broken pipe",
            Errno::ROFS => "Read-only file system",
            Errno::TXTBSY => "Text file busy",
            other => return write!(formatter, "system error {}", other.raw_os_error()),
        })
    }
}
