//! The operating system, without libc.

pub mod files;
pub mod input;
pub mod output;
pub mod process;
pub mod stack;

use core::arch::asm;
use core::fmt;

use linux_raw_sys::general as linux;
use rustix::fd::BorrowedFd;
use rustix::io::{Errno, Result};
use rustix::thread::{NanosleepRelativeResult, Timespec, nanosleep};

use crate::error::stop_if_interrupted;

/// For the few calls that `rustix` leaves to libc. None can fail on the arguments it is given.
///
/// # Safety
/// The arguments are valid for that call.
unsafe fn syscall(number: u32, arguments: [usize; 4]) {
    // SAFETY: the kernel changes only these registers, and the memory that the caller names.
    unsafe {
        asm!(
            "syscall",
            inout("rax") number as usize => _,
            in("rdi") arguments[0], in("rsi") arguments[1], in("rdx") arguments[2],
            in("r10") arguments[3],
            out("rcx") _, out("r11") _,
            options(nostack),
        );
    }
}

pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: it takes only a number.
        unsafe { syscall(linux::__NR_exit_group, [status.into(), 0, 0, 0]) };
    }
}

pub fn microseconds_since_1970() -> i64 {
    let mut now = Timespec::default();
    let arguments = [linux::CLOCK_REALTIME as usize, (&raw mut now).expose_provenance(), 0, 0];
    // SAFETY: it writes one `Timespec`.
    unsafe { syscall(linux::__NR_clock_gettime, arguments) };
    now.tv_sec * 1_000_000 + now.tv_nsec / 1000
}

pub fn sleep(seconds: f64) {
    let nanoseconds = ((seconds - libm::trunc(seconds)) * 1e9) as i64;
    let mut left = Timespec { tv_sec: seconds as i64, tv_nsec: nanoseconds };
    while let NanosleepRelativeResult::Interrupted(rest) = nanosleep(&left) {
        stop_if_interrupted();
        left = rest;
    }
}

/// Waits a moment for something that another thread or process has to do.
pub fn pause() {
    _ = nanosleep(&Timespec { tv_sec: 0, tv_nsec: 1_000_000 });
}

/// Tries again after a signal, and when a stream that someone made non-blocking is not ready.
fn patiently<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match attempt() {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => pause(),
            result => return result,
        }
    }
}

#[inline(never)]
fn write_all(file: BorrowedFd, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        match patiently(|| rustix::io::write(file, bytes))? {
            0 => return Err(Errno::NOSPC),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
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
