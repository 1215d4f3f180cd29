//! Reading into memory: standard input a line at a time, and whole files.

use rustix::fd::{AsFd, BorrowedFd};

use super::lines::Lines;
use crate::language::error::{fail, reason};
use crate::layout::MAX_LENGTH;
use crate::system::failure::Result;
use crate::system::fatal::out_of_memory;
use crate::system::files::{self, Source};
use crate::system::global::variables;
use crate::system::{INPUT, output};

const READ_BYTES: usize = 64 << 10;

variables! {
    static RECEIVED: Lines = Lines::new();
}

/// Lends the next line without its line end. Gives `None` at the end of input.
pub fn with_line<T>(work: impl FnOnce(&[u8]) -> T) -> Option<T> {
    // SAFETY: no caller's `work` reads input.
    let received = unsafe { &mut *RECEIVED.as_ptr() };
    if !received.has_line() {
        receive_line(received)
            .unwrap_or_else(|failure| fail!("Could not read standard input: {}", reason(failure)));
    }
    received.take_line().map(work)
}

#[cold]
fn receive_line(received: &mut Lines) -> Result<()> {
    // Only now can the program have to wait, perhaps for an answer to what it printed.
    output::flush()?;
    loop {
        let is_end = read(INPUT, received, READ_BYTES)? == 0;
        received.decode(is_end);
        if is_end || received.has_line() {
            return Ok(());
        }
    }
}

/// All of a file, not yet decoded. Of standard input, all that has not been taken.
#[cold]
pub fn read_file(path: &[u8]) -> Result<Lines> {
    let source = files::open_to_read(path)?;
    let (file, mut room, mut contents) = match &source {
        Source::File { file, size } => (file.as_fd(), *size as usize + 1, Lines::new()),
        Source::StandardInput => {
            output::flush()?;
            (INPUT, READ_BYTES, RECEIVED.replace(Lines::new()))
        }
    };
    while read(file, &mut contents, room)? > 0 {
        room = 1;
    }
    Ok(contents)
}

/// Appends what one read of up to `room` bytes or more gives, and tells how much that was.
#[inline(never)]
fn read(file: BorrowedFd, into: &mut Lines, room: usize) -> Result<usize> {
    let buffer = into.buffer();
    // A pipe or a device may have no end.
    if (buffer.len() + room - 1) as u64 > MAX_LENGTH {
        out_of_memory();
    }
    buffer.reserve(room);
    buffer.read_from(file)
}
