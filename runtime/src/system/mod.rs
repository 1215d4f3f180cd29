//! The operating system, without libc. Nothing here allocates, and a failure is given back.

pub mod failure;
pub mod fatal;
pub mod files;
pub mod global;
pub mod output;
mod path;
pub mod process;
pub mod signals;
pub mod stack;

use core::arch::asm;
use core::mem::MaybeUninit;

use linux_raw_sys::general as linux;
use rustix::fd::{AsRawFd, BorrowedFd, RawFd};
use rustix::io::{Errno, Result};
use rustix::rand::{GetRandomFlags, getrandom};
use rustix::thread::{NanosleepRelativeResult, Timespec, nanosleep};

use self::failure::unless_interrupted;

pub const INPUT: BorrowedFd = inherited(0);
const OUTPUT: BorrowedFd = inherited(1);
const ERRORS: BorrowedFd = inherited(2);

const fn inherited(number: RawFd) -> BorrowedFd<'static> {
    // SAFETY: the runtime never closes what it inherited. A number that is not open only makes calls
    // fail, since no file stays open from one built-in to the next.
    unsafe { BorrowedFd::borrow_raw(number) }
}

/// For the few calls that `rustix` leaves to libc. None can fail on the arguments it is given.
///
/// # Safety
/// The arguments are valid for that call.
unsafe fn syscall(number: u32, arguments: [usize; 4]) -> usize {
    let result;
    // SAFETY: the kernel changes only these registers, and the memory that the caller names.
    unsafe {
        asm!(
            "syscall",
            inout("rax") number as usize => result,
            in("rdi") arguments[0], in("rsi") arguments[1], in("rdx") arguments[2],
            in("r10") arguments[3],
            out("rcx") _, out("r11") _,
            options(nostack),
        );
    }
    result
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

/// Bits that nobody outside the process can foretell.
#[cold]
#[inline(never)]
pub fn random_bits() -> [u64; 2] {
    let mut bytes = [0; 16];
    if getrandom(&mut bytes, GetRandomFlags::NONBLOCK).is_err() {
        // The clock and the place of the stack will do if the system has nothing better.
        let noise = microseconds_since_1970() as u128 ^ (bytes.as_ptr().addr() as u128) << 16;
        bytes = noise.wrapping_mul(0x243F_6A88_85A3_08D3_1319_8A2E_0370_7345).to_le_bytes();
    }
    let bits = u128::from_le_bytes(bytes);
    [bits as u64, (bits >> 64) as u64]
}

pub fn sleep(seconds: f64) -> failure::Result<()> {
    let nanoseconds = ((seconds - libm::trunc(seconds)) * 1e9) as i64;
    let mut left = Timespec { tv_sec: seconds as i64, tv_nsec: nanoseconds };
    while let NanosleepRelativeResult::Interrupted(rest) = nanosleep(&left) {
        unless_interrupted()?;
        left = rest;
    }
    Ok(())
}

/// Waits a moment for something that another thread or process has to do.
pub fn pause() {
    _ = nanosleep(&Timespec { tv_sec: 0, tv_nsec: 1_000_000 });
}

/// Tries again after a signal. If someone has made `file` non-blocking, waits for `event` first.
fn patiently<T>(file: BorrowedFd, event: u32, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match attempt() {
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => {
                let mut watched =
                    linux::pollfd { fd: file.as_raw_fd(), events: event as i16, revents: 0 };
                let (watched, forever) = ((&raw mut watched).expose_provenance(), usize::MAX);
                // SAFETY: it reads and writes one `pollfd`.
                unsafe { syscall(linux::__NR_poll, [watched, 1, forever, 0]) };
            }
            result => return result,
        }
    }
}

/// Tells how much one read put at the start of `room`.
pub fn read(file: BorrowedFd, room: &mut [MaybeUninit<u8>]) -> failure::Result<usize> {
    patiently(file, linux::POLLIN, || match unless_interrupted() {
        Ok(()) => rustix::io::read(file, &mut *room).map(|(filled, _)| Ok(filled.len())),
        Err(interrupted) => Ok(Err(interrupted)),
    })?
}

#[inline(never)]
fn write_all(file: BorrowedFd, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        match patiently(file, linux::POLLOUT, || rustix::io::write(file, bytes))? {
            0 => return Err(Errno::NOSPC),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}
