//! The descriptors that the compiler was started with.
//!
//! Rust's own standard streams fail when someone has made a pipe non-blocking, and pretend that a
//! closed stream works. So everything that the compiler prints goes through [`Stream`].

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd, RawFd};
use std::path::{Path, PathBuf};
use std::{env, iter};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::Signal;
use nix::unistd;

use super::signals;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream(RawFd);

impl Stream {
    pub const INPUT: Stream = Stream(0);
    pub const OUTPUT: Stream = Stream(1);
    pub const ERRORS: Stream = Stream(2);

    /// The stream that a path such as `/dev/stdout` stands for. Opening that would fail for a
    /// socket, and would forget the `>>` that a file was opened with.
    pub fn named(path: &Path) -> Option<Stream> {
        link_chain(path).find_map(|path| match path.to_str()? {
            "/dev/stdin" => Some(Stream::INPUT),
            "/dev/stdout" => Some(Stream::OUTPUT),
            "/dev/stderr" => Some(Stream::ERRORS),
            path => {
                let number = path.strip_prefix("/dev/fd/").or(path.strip_prefix("/proc/self/fd/"));
                Some(Stream(number?.parse::<u16>().ok()?.into()))
            }
        })
    }

    pub fn is_terminal(self) -> bool {
        self.as_fd().is_terminal()
    }

    pub fn wants_colour(self) -> bool {
        self.is_terminal()
            && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_none_or(|name| name != "dumb")
    }

    /// For the line editor, which cannot wait. Shells mend a terminal that was left so too.
    pub fn make_terminal_blocking(self) {
        if self.is_terminal()
            && let Ok(flags) = fcntl(self, FcntlArg::F_GETFL)
        {
            let _ =
                fcntl(self, FcntlArg::F_SETFL(OFlag::from_bits_retain(flags) - OFlag::O_NONBLOCK));
        }
    }

    /// Repeats `attempt` until the stream is `ready` for it.
    fn patiently(
        self,
        ready: PollFlags,
        mut attempt: impl FnMut() -> nix::Result<usize>,
    ) -> nix::Result<usize> {
        loop {
            match attempt() {
                Err(Errno::EAGAIN) => {
                    _ = poll(&mut [PollFd::new(self.as_fd(), ready)], PollTimeout::NONE);
                }
                result => return result,
            }
        }
    }
}

impl AsFd for Stream {
    fn as_fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the number is not negative, and nothing closes an inherited descriptor. One that
        // was never open only makes calls fail.
        unsafe { BorrowedFd::borrow_raw(self.0) }
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.patiently(PollFlags::POLLIN, || unistd::read(*self, buffer))?)
    }
}

impl Write for Stream {
    /// A reader that has gone away is no failure: it ends us as it ends any other command.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.patiently(PollFlags::POLLOUT, || unistd::write(*self, bytes)) {
            Err(Errno::EPIPE) => signals::die_of(Signal::SIGPIPE),
            result => Ok(result?),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to standard error. If that fails, the exit status is all that we have.
pub fn complain(text: &[u8]) {
    let mut stream = Stream::ERRORS;
    let _ = stream.write_all(text);
}

/// `path`, and then each path that it leads to as a symbolic link. The last may not exist.
pub fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    iter::successors(Some(path.into()), follow).take(MOST_LINKS + 1)
}

/// Rust's start-up would put `/dev/null` in place of a closed stream, so this runs before it.
#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = reserve_closed_streams;

/// Keeps files from getting a closed stream's number. The stand-in is open the wrong way, so using
/// it still fails, and a program that replaces this process finds the stream closed again.
extern "C" fn reserve_closed_streams() {
    for stream in [Stream::INPUT, Stream::OUTPUT, Stream::ERRORS] {
        if fcntl(stream, FcntlArg::F_GETFD).is_err() {
            let is_input = stream == Stream::INPUT;
            let stand_in = File::options().read(!is_input).write(is_input).open("/dev/null");
            let _ = stand_in.map(File::into_raw_fd);
        }
    }
}
