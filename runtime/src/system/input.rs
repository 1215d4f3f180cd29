//! Standard input, a line at a time.

use rustix::fd::BorrowedFd;
use rustix::io::Result;

use super::{Reason, output, patiently};
use crate::error::{fail, stop_if_interrupted};
use crate::global::variables;
use crate::memory::Buffer;
use crate::objects::bytes::without_line_end;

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
    let end = receive_line(received);
    let line = &received[CONSUMED.replace(end)..end];
    (!line.is_empty()).then(|| work(without_line_end(line)))
}

/// Tells where the next line ends.
fn receive_line(received: &mut Buffer<u8>) -> usize {
    let mut searched = CONSUMED.get();
    loop {
        if let Some(at) = memchr::memchr(b'\n', &received[searched..]) {
            return searched + at + 1;
        }
        // Only now can the program have to wait, perhaps for an answer to what it printed.
        output::flush();
        received.remove_first(CONSUMED.take());
        received.reserve(READ_BYTES);
        searched = received.len();
        // SAFETY: the runtime never closes a standard stream.
        match read(unsafe { BorrowedFd::borrow_raw(0) }, received) {
            Ok(0) => return searched,
            Ok(_) => {}
            Err(error) => fail!("Could not read standard input: {}", Reason(error)),
        }
    }
}

/// Appends what one read gives, and tells how much that was.
pub(super) fn read(file: BorrowedFd, into: &mut Buffer<u8>) -> Result<usize> {
    patiently(|| {
        stop_if_interrupted();
        into.read_from(file)
    })
}
