//! Standard output and standard error. Neither allocates, so both work when memory has run out.

use core::cell::{Cell, UnsafeCell};
use core::fmt;
use core::sync::atomic::{Ordering, compiler_fence};

use rustix::fd::BorrowedFd;
use rustix::io::{Errno, Result};

use super::failure::{self, Failure};
use super::global::{Global, variables};
use super::{signals, write_all};
use crate::layout::bytes;

const BUFFER_BYTES: usize = 32 << 10;

/// A buffer in front of a standard stream. A signal's handler may flush it at any moment.
struct Stream {
    length: Cell<usize>,
    bytes: UnsafeCell<[u8; BUFFER_BYTES]>,
}

static OUTPUT: Global<Stream> = Global(Stream::new());
static ERRORS: Global<Stream> = Global(Stream::new());

variables! {
    /// Whether something that was printed could not be written.
    pub static HAS_FAILED: bool = false;
    static IS_TERMINAL: Option<bool> = None;
}

impl Stream {
    const fn new() -> Self {
        Stream { length: Cell::new(0), bytes: UnsafeCell::new([0; _]) }
    }

    /// Not a field, so that the buffers are all zeros and take no room in an executable.
    fn file(&self) -> BorrowedFd<'static> {
        if core::ptr::eq(self, &*OUTPUT) { super::OUTPUT } else { super::ERRORS }
    }

    fn is_terminal(&self) -> bool {
        rustix::termios::isatty(self.file())
    }

    /// A signal finds all of it in the buffer, or none.
    #[inline(always)]
    fn write(&self, text: &[u8], ends_line: bool) -> Result<()> {
        let length = self.length.get();
        if text.len() >= BUFFER_BYTES - length {
            return self.flush_and_write(text, ends_line);
        }
        // SAFETY: there is room for the text and a byte more, and nothing borrows from the buffer.
        unsafe {
            let end = self.bytes.get().cast::<u8>().add(length);
            bytes::copy(text, end);
            end.add(text.len()).write(b'\n');
        }
        compiler_fence(Ordering::Release);
        self.length.set(length + text.len() + usize::from(ends_line));
        Ok(())
    }

    #[inline(never)]
    fn write_rarely(&self, text: &[u8], ends_line: bool) -> Result<()> {
        self.write(text, ends_line)
    }

    #[cold]
    #[inline(never)]
    fn flush_and_write(&self, mut text: &[u8], ends_line: bool) -> Result<()> {
        signals::postponed(|| {
            self.flush()?;
            if text.len() >= BUFFER_BYTES {
                self.send(core::mem::take(&mut text))?;
            }
            self.write_rarely(text, ends_line)
        })
    }

    /// Empties the buffer even if it fails, so that a failure is reported once. It does so last,
    /// since the stack may overflow on the way to the write.
    #[inline(never)]
    fn flush(&self) -> Result<()> {
        signals::postponed(|| {
            // SAFETY: nothing writes to the buffer meanwhile.
            let bytes = unsafe { &*self.bytes.get() };
            let sent = self.send(&bytes[..self.length.get()]);
            self.length.set(0);
            sent
        })
    }

    fn send(&self, bytes: &[u8]) -> Result<()> {
        send(self.file(), bytes).inspect_err(|_| HAS_FAILED.set(true))
    }
}

/// A reader that has gone away is no failure: it ends the program as it ends any other command.
#[inline(never)]
pub(super) fn send(stream: BorrowedFd, bytes: &[u8]) -> Result<()> {
    match write_all(stream, bytes) {
        Err(Errno::PIPE) => signals::die_of_closed_pipe(),
        written => written,
    }
}

#[inline]
pub fn print(text: &[u8], ends_line: bool) -> failure::Result<()> {
    OUTPUT.write(text, ends_line).map_err(Failure::Output)?;
    let is_terminal = IS_TERMINAL.get().unwrap_or_else(|| OUTPUT.is_terminal());
    IS_TERMINAL.set(Some(is_terminal));
    if is_terminal { flush() } else { Ok(()) }
}

/// Writes a line to standard error, after what was printed before.
pub fn print_error(text: &[u8]) -> failure::Result<()> {
    flush()?;
    Ok(signals::postponed(|| ERRORS.write_rarely(text, true).and_then(|()| ERRORS.flush()))?)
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

    /// Lets `write!` be used with no result to ignore.
    pub fn write_fmt(&mut self, text: fmt::Arguments) {
        _ = fmt::write(self, text);
    }
}

impl fmt::Write for Errors {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        _ = ERRORS.write_rarely(text.as_bytes(), false);
        Ok(())
    }
}

impl Drop for Errors {
    fn drop(&mut self) {
        _ = ERRORS.flush();
    }
}
