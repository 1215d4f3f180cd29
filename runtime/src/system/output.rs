//! Standard output and standard error. Neither allocates, so both work when memory has run out.

use core::cell::{Cell, UnsafeCell};
use core::fmt;

use rustix::fd::BorrowedFd;
use rustix::io::Result;

use super::failure::{self, Failure};
use super::global::{Global, variables};
use super::write_all;
use crate::layout::bytes;

const BUFFER_BYTES: usize = 32 << 10;

/// A buffer in front of the stream with this descriptor.
struct Stream<const DESCRIPTOR: i32> {
    length: Cell<usize>,
    bytes: UnsafeCell<[u8; BUFFER_BYTES]>,
}

static OUTPUT: Global<Stream<1>> = Global(Stream::new());
static ERRORS: Global<Stream<2>> = Global(Stream::new());

variables! {
    static IS_TERMINAL: Option<bool> = None;
}

impl<const DESCRIPTOR: i32> Stream<DESCRIPTOR> {
    // SAFETY: the runtime never closes a standard stream.
    const FILE: BorrowedFd<'static> = unsafe { BorrowedFd::borrow_raw(DESCRIPTOR) };

    const fn new() -> Self {
        Stream { length: Cell::new(0), bytes: UnsafeCell::new([0; _]) }
    }

    fn is_terminal(&self) -> bool {
        rustix::termios::isatty(Self::FILE)
    }

    #[inline(always)]
    fn write(&self, text: &[u8]) -> Result<()> {
        if text.len() > BUFFER_BYTES - self.length.get() {
            self.flush()?;
            if text.len() > BUFFER_BYTES {
                return write_all(Self::FILE, text);
            }
        }
        // SAFETY: there is room, and nothing borrows from the buffer.
        unsafe { bytes::copy(text, self.bytes.get().cast::<u8>().add(self.length.get())) };
        self.length.set(self.length.get() + text.len());
        Ok(())
    }

    /// Empties the buffer even if it fails, so that a failure is reported once.
    #[inline(never)]
    fn flush(&self) -> Result<()> {
        // SAFETY: nothing writes to the buffer meanwhile.
        let bytes = unsafe { &*self.bytes.get() };
        write_all(Self::FILE, &bytes[..self.length.take()])
    }
}

#[inline]
pub fn print(text: &[u8], ends_line: bool) -> failure::Result<()> {
    OUTPUT.write(text).map_err(Failure::Output)?;
    if ends_line {
        OUTPUT.write(b"\n").map_err(Failure::Output)?;
    }
    let is_terminal = IS_TERMINAL.get().unwrap_or_else(|| OUTPUT.is_terminal());
    IS_TERMINAL.set(Some(is_terminal));
    if is_terminal { flush() } else { Ok(()) }
}

pub fn flush() -> failure::Result<()> {
    OUTPUT.flush().map_err(Failure::Output)
}

/// Standard error, written when this is dropped. If that fails there is nobody left to tell.
pub struct Errors(());

impl Errors {
    /// What was printed before comes first.
    pub fn open() -> Errors {
        _ = OUTPUT.flush();
        Errors(())
    }

    pub fn wants_colour(&self) -> bool {
        ERRORS.is_terminal() && super::process::variable(b"NO_COLOR").is_none_or(<[u8]>::is_empty)
    }

    #[inline(never)]
    pub fn append(&mut self, text: &[u8]) {
        _ = ERRORS.write(text);
    }

    /// Lets `write!` be used with no result to ignore.
    pub fn write_fmt(&mut self, text: fmt::Arguments) {
        _ = fmt::write(self, text);
    }
}

impl fmt::Write for Errors {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.append(text.as_bytes());
        Ok(())
    }
}

impl Drop for Errors {
    fn drop(&mut self) {
        _ = ERRORS.flush();
    }
}
