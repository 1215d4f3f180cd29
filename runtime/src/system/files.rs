//! Whole files.

use rustix::fd::{AsFd, BorrowedFd, OwnedFd};
use rustix::fs::{self, FallocateFlags, FileType, Mode, OFlags};
use rustix::io::{Errno, Result};

use super::failure;
use super::{output, write_all};

pub fn exists(path: &[u8]) -> bool {
    fs::stat(path).is_ok()
}

/// The file, and its size if it has one.
#[cold]
pub fn open_to_read(path: &[u8]) -> failure::Result<(OwnedFd, Option<u64>)> {
    let file = open(path, OFlags::RDONLY)?;
    let size = regular_size(file.as_fd())?;
    Ok((file, size))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Replace,
    Append,
}

/// Writes in place, so that links, owners and modes stay. If there is no room, a new file is
/// removed again and an old one is left as it was.
#[cold]
pub fn write(path: &[u8], contents: &[u8], writing: Writing) -> failure::Result<()> {
    let mut flags = OFlags::WRONLY | OFlags::CREATE;
    flags.set(OFlags::APPEND, writing == Writing::Append);
    let (file, is_new) = match open(path, flags | OFlags::EXCL) {
        Err(Errno::EXIST) => (open(path, flags)?, false),
        created => (created?, true),
    };
    let Some(old_size) = regular_size(file.as_fd())? else {
        return Ok(write_all(file.as_fd(), contents)?);
    };
    let written = match writing {
        Writing::Replace if old_size > 0 => overwrite(file.as_fd(), contents),
        _ => write_all(file.as_fd(), contents),
    };
    if written.is_err() {
        _ = if is_new { fs::unlink(path) } else { fs::ftruncate(&file, old_size) };
    }
    Ok(written?)
}

#[inline(never)]
fn open(path: &[u8], flags: OFlags) -> Result<OwnedFd> {
    fs::open(path, flags, Mode::from_raw_mode(0o666))
}

/// Claims the room before it spoils anything.
fn overwrite(file: BorrowedFd, contents: &[u8]) -> Result<()> {
    let size = contents.len() as u64;
    match fs::fallocate(file, FallocateFlags::empty(), 0, size) {
        Err(error @ (Errno::NOSPC | Errno::DQUOT | Errno::FBIG)) => Err(error),
        _ => write_all(file, contents).and_then(|()| fs::ftruncate(file, size)),
    }
}

/// `None` for a pipe or a device. That may be a standard stream, so what was printed goes first.
fn regular_size(file: BorrowedFd) -> failure::Result<Option<u64>> {
    let status = fs::fstat(file)?;
    if FileType::from_raw_mode(status.st_mode).is_file() {
        return Ok(Some(status.st_size as u64));
    }
    output::flush()?;
    Ok(None)
}
