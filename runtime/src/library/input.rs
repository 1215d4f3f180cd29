//! Reading into memory: standard input a line at a time, and whole files.

use rustix::fd::{AsFd, BorrowedFd};

use crate::language::error::{fail, reason};
use crate::layout::MAX_LENGTH;
use crate::layout::bytes::without_line_end;
use crate::memory::Buffer;
use crate::system::failure::Result;
use crate::system::fatal::out_of_memory;
use crate::system::global::variables;
use crate::system::{files, output};

const READ_BYTES: usize = 64 << 10;

variables! {
    static RECEIVED: Buffer<u8> = Buffer::new();
    /// How much of that has been handed out.
    static CONSUMED: usize = 0;
}

/// Lends the next line without its line end. Gives `None` at the end of input.
pub fn with_line<T>(work: impl FnOnce(&[u8]) -> T) -> Option<T> {
    // SAFETY: no caller's `work` reads input.
    let received = unsafe { &mut *RECEIVED.as_ptr() };
    let end = receive_line(received)
        .unwrap_or_else(|failure| fail!("Could not read standard input: {}", reason(failure)));
    let line = &received[CONSUMED.replace(end)..end];
    (!line.is_empty()).then(|| work(without_line_end(line)))
}

/// Tells where the next line ends.
fn receive_line(received: &mut Buffer<u8>) -> Result<usize> {
    let mut searched = CONSUMED.get();
    loop {
        if let Some(at) = memchr::memchr(b'\n', &received[searched..]) {
            return Ok(searched + at + 1);
        }
        // Only now can the program have to wait, perhaps for an answer to what it printed.
        output::flush()?;
        received.remove_first(CONSUMED.take());
        received.reserve(READ_BYTES);
        searched = received.len();
        // SAFETY: the runtime never closes a standard stream.
        if received.read_from(unsafe { BorrowedFd::borrow_raw(0) })? == 0 {
            return Ok(searched);
        }
    }
}

#[cold]
pub fn read_file(path: &[u8]) -> Result<Buffer<u8>> {
    let (file, size) = files::open_to_read(path)?;
    let (size, mut contents) = (size.unwrap_or(0), Buffer::new());
    // A pipe or a device has no size, and may have no end.
    while size.max(contents.len() as u64) <= MAX_LENGTH {
        contents.reserve((size as usize + 1).saturating_sub(contents.len()));
        if contents.read_from(file.as_fd())? == 0 {
            return Ok(contents);
        }
    }
    out_of_memory()
}
