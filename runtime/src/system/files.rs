//! Whole files.

use core::ffi::CStr;

use linux_raw_sys::general::{BCACHEFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, RLIMIT_FSIZE};
use rustix::fd::{AsFd, AsRawFd, BorrowedFd, IntoRawFd, OwnedFd};
use rustix::fs::{self, FallocateFlags, FileType, Gid, Mode, OFlags, Stat, Uid};
use rustix::io::{Errno, Result};

use super::failure::{self, Failure};
use super::path::Path;
use super::{ERRORS, INPUT, OUTPUT, output, process, signals, write_all};

const SMALL_BYTES: u64 = 1 << 20;

/// Keeps files from getting the number of a standard stream that is closed. What takes its place
/// can be neither read nor written.
#[cold]
pub fn reserve_closed_streams() {
    while let Ok(file) = open(c"/", OFlags::PATH, 0)
        && file.as_raw_fd() <= ERRORS.as_raw_fd()
    {
        _ = file.into_raw_fd();
    }
}

#[cold]
pub fn exists(name: &[u8]) -> bool {
    let mut path = Path::empty();
    path.go_to(name).is_ok() && fs::stat(path.as_c_str()).is_ok()
}

pub enum Source {
    StandardInput,
    /// A pipe or a device has the size 0.
    File {
        file: OwnedFd,
        size: u64,
    },
}

#[cold]
pub fn open_to_read(name: &[u8]) -> failure::Result<Source> {
    let mut path = Path::empty();
    path.go_to(name)?;
    if matches!(path.clone().follow_links(), Ok(Some(it)) if it.as_raw_fd() == INPUT.as_raw_fd()) {
        return Ok(Source::StandardInput);
    }
    let size = inspect(path.as_c_str())?.st_size as u64;
    Ok(Source::File { file: open(path.as_c_str(), OFlags::RDONLY, 0)?, size })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Replace,
    Append,
}

/// If this fails, a new file is removed again and an old one is as it was.
#[cold]
pub fn write(name: &[u8], contents: &[u8], writing: Writing) -> failure::Result<()> {
    let mut path = Path::empty();
    path.go_to(name)?;
    let mut target = path.clone();
    if let Some(stream) = target.follow_links()? {
        output::flush()?;
        return Ok(output::send(stream, contents)?);
    }

    let mut flags = OFlags::WRONLY;
    flags.set(OFlags::APPEND, writing == Writing::Append);
    let old = match inspect(path.as_c_str()) {
        Err(Failure::Refused(Errno::NOENT)) => {
            match signals::blocked(|| create(target.as_c_str(), flags, contents)) {
                // Another process was quicker.
                Err(Errno::EXIST) => inspect(path.as_c_str())?,
                created => return Ok(created?),
            }
        }
        found => found?,
    };
    let file = open(path.as_c_str(), flags, 0)?;
    if !is_regular(&old) {
        return Ok(write_all(file.as_fd(), contents)?);
    }
    Ok(signals::blocked(|| match writing {
        Writing::Replace if old.st_size > 0 => replace(&target, file.as_fd(), &old, contents),
        _ => or_cut_back(file.as_fd(), &old, write_all(file.as_fd(), contents)),
    })?)
}

/// What was printed goes first, if the file may share a stream with it or keep the program waiting.
#[cold]
#[inline(never)]
fn inspect(path: &CStr) -> failure::Result<Stat> {
    let status = fs::stat(path)?;
    if !is_regular(&status) || is_behind(OUTPUT, &status) {
        output::flush()?;
    }
    Ok(status)
}

fn is_regular(status: &Stat) -> bool {
    FileType::from_raw_mode(status.st_mode).is_file()
}

#[inline(never)]
fn is_behind(stream: BorrowedFd, file: &Stat) -> bool {
    fs::fstat(stream).is_ok_and(|it| (it.st_dev, it.st_ino) == (file.st_dev, file.st_ino))
}

fn open(path: &CStr, flags: OFlags, mode: u32) -> Result<OwnedFd> {
    fs::open(path, flags, Mode::from_raw_mode(mode))
}

fn create(path: &CStr, flags: OFlags, contents: &[u8]) -> Result<()> {
    let file = open(path, flags | OFlags::CREATE | OFlags::EXCL, 0o666)?;
    write_all(file.as_fd(), contents).inspect_err(|_| _ = fs::unlink(path))
}

/// A new file costs milliseconds, so a small one is overwritten where that can no longer fail. It is
/// also the last resort.
fn replace(path: &Path, file: BorrowedFd, old: &Stat, contents: &[u8]) -> Result<()> {
    if contents.len() > process::limit(RLIMIT_FSIZE) {
        return Err(Errno::FBIG);
    }
    let size = contents.len() as u64;
    let reserve = || fs::fallocate(file, FallocateFlags::KEEP_SIZE, 0, size.max(1));
    if size >= SMALL_BYTES || copies_on_write(file) || reserve().is_err() {
        if let Some(written) = substitute(path, file, old, contents) {
            return or_cut_back(file, old, written);
        }
        if let Err(error @ (Errno::NOSPC | Errno::DQUOT | Errno::FBIG)) = reserve() {
            return or_cut_back(file, old, Err(error));
        }
    }
    or_cut_back(file, old, write_all(file, contents).and_then(|()| fs::ftruncate(file, size)))
}

/// Then even bytes that are overwritten need room, and none can be reserved for them.
fn copies_on_write(file: BorrowedFd) -> bool {
    const ZFS_SUPER_MAGIC: u32 = 0x2FC1_2FC1;
    let kinds = [BTRFS_SUPER_MAGIC, BCACHEFS_SUPER_MAGIC, ZFS_SUPER_MAGIC];
    fs::fstatfs(file).is_ok_and(|system| kinds.contains(&(system.f_type as u32)))
}

/// Writes a new file beside the old one, and renames it. Gives `None` if the folder does not allow
/// that, or if the new file could not pass for the old: for its other names, its owner, its
/// attributes or a stream that leads to it.
fn substitute(path: &Path, file: BorrowedFd, old: &Stat, contents: &[u8]) -> Option<Result<()>> {
    if old.st_nlink != 1 || has_attributes(file) || is_behind(OUTPUT, old) || is_behind(ERRORS, old)
    {
        return None;
    }
    let mut draft = path.clone();
    draft.go_to(&draft_name()).ok()?;
    let draft = draft.as_c_str();
    let new = open(draft, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, 0o600).ok()?;
    let (owner, group) = (Uid::from_raw(old.st_uid), Gid::from_raw(old.st_gid));
    let is_alike = !has_attributes(new.as_fd())
        && fs::fchown(&new, Some(owner), Some(group)).is_ok()
        && fs::fchmod(&new, Mode::from_raw_mode(old.st_mode)).is_ok();
    let written = is_alike.then(|| write_all(new.as_fd(), contents));
    if written == Some(Ok(())) && fs::rename(draft, path.as_c_str()).is_ok() {
        return written;
    }
    _ = fs::unlink(draft);
    written.filter(Result::is_err)
}

/// Extended attributes, such as an access control list.
fn has_attributes(file: BorrowedFd) -> bool {
    fs::flistxattr_query(file).is_ok_and(|length| length > 0)
}

fn draft_name() -> [u8; 13] {
    let (mut name, mut number) = (*b".bob-________", super::microseconds_since_1970());
    for letter in &mut name[5..] {
        (*letter, number) = (b'a' + (number & 15) as u8, number >> 4);
    }
    name
}

/// After a failure, takes away whatever was added or reserved past the old end.
fn or_cut_back(file: BorrowedFd, old: &Stat, written: Result<()>) -> Result<()> {
    written.inspect_err(|_| _ = fs::ftruncate(file, old.st_size as u64))
}
