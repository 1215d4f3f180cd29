//! Paths as the kernel takes them, and what they lead to.

use core::ffi::CStr;

use linux_raw_sys::general::PATH_MAX;
use rustix::fd::{BorrowedFd, RawFd};
use rustix::fs;
use rustix::io::{Errno, Result};

use super::inherited;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone)]
pub struct Path {
    /// A NUL follows that many bytes, and none is among them.
    length: usize,
    bytes: [u8; PATH_MAX as usize],
}

impl Path {
    #[inline]
    pub fn empty() -> Path {
        Path { length: 0, bytes: [0; _] }
    }

    /// Goes to `name` as a link would: from the root, or else from the same folder.
    #[inline(never)]
    pub fn go_to(&mut self, name: &[u8]) -> Result<()> {
        let last_slash = self.as_bytes().iter().rposition(|&byte| byte == b'/');
        let start = last_slash.filter(|_| !name.starts_with(b"/")).map_or(0, |at| at + 1);
        let room = self.bytes.get_mut(start..start + name.len() + 1).ok_or(Errno::NAMETOOLONG)?;
        if name.contains(&0) {
            return Err(Errno::INVAL);
        }
        room.iter_mut().zip(name.iter().chain(&[0])).for_each(|(place, byte)| *place = *byte);
        self.length = start + name.len();
        Ok(())
    }

    /// Goes to where the symbolic links end, which may be where no file is yet. But a path such as
    /// `/dev/stdout` gives its descriptor: opening it would fail for a socket, and would forget how
    /// far a file has been read or written.
    #[inline(never)]
    pub fn follow_links(&mut self) -> Result<Option<BorrowedFd<'static>>> {
        let mut target = [0; PATH_MAX as usize];
        for _ in 0..=MOST_LINKS {
            if let Some(number) = self.descriptor() {
                return Ok(Some(inherited(number)));
            }
            let Ok(length) = fs::readlinkat_raw(fs::CWD, self.as_c_str(), &mut target) else {
                return Ok(None);
            };
            self.go_to(&target[..length])?;
        }
        Err(Errno::LOOP)
    }

    fn descriptor(&self) -> Option<RawFd> {
        let path = self.as_bytes();
        let streams: [&[u8]; 3] = [b"/dev/stdin", b"/dev/stdout", b"/dev/stderr"];
        if let Some(number) = streams.iter().position(|&name| name == path) {
            return Some(number as RawFd);
        }
        let digits = path.strip_prefix(b"/dev/fd/").or(path.strip_prefix(b"/proc/self/fd/"))?;
        let append = |number, digit: &u8| {
            digit.is_ascii_digit().then(|| number * 10 + RawFd::from(digit - b'0'))
        };
        (1..=9).contains(&digits.len()).then(|| digits.iter().try_fold(0, append))?
    }

    fn as_bytes(&self) -> &[u8] {
        self.as_c_str().to_bytes()
    }

    pub fn as_c_str(&self) -> &CStr {
        // SAFETY: see `length`.
        unsafe { CStr::from_bytes_with_nul_unchecked(self.bytes.get_unchecked(..=self.length)) }
    }
}
