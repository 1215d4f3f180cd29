//! What happens when the process is told to stop.
//!
//! A build installs no handler. For the short time that scratch files exist, the signals that would
//! end the process are held back, and they take effect once those files are gone.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{self, SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

const FATAL: [Signal; 4] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT];

/// Each would end the process in place of a failed write, whose error can be reported.
const FAILED_WRITES: [Signal; 2] = [Signal::SIGPIPE, Signal::SIGXFSZ];

/// Holds back fatal signals until it is dropped. Create it before whatever must be cleaned up, on
/// the process's only thread.
pub struct HeldSignals {
    held: SigSet,
    previous: SigSet,
}

impl HeldSignals {
    pub fn new() -> io::Result<Self> {
        let previous = SigSet::thread_get_mask()?;
        let takes_effect = |&signal: &Signal| !previous.contains(signal) && !is_ignored(signal);
        let held: SigSet = FATAL.into_iter().filter(takes_effect).collect();
        held.thread_block()?;
        Ok(HeldSignals { held, previous })
    }

    /// Makes `command` start with the signals that we had before.
    pub fn release_in(&self, command: &mut Command) {
        let previous = self.previous;
        // SAFETY: setting the signal mask is async-signal-safe and does not allocate.
        unsafe { command.pre_exec(move || Ok(previous.thread_set_mask()?)) };
    }

    /// Waits until `source` can be read. Fails with `Interrupted` if a held signal comes first.
    pub fn wait_for(&self, source: BorrowedFd) -> io::Result<()> {
        let pending = SignalFd::with_flags(&self.held, SfdFlags::SFD_CLOEXEC)?;
        let mut watched = [pending.as_fd(), source].map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        while let Err(error) = poll(&mut watched, PollTimeout::NONE) {
            if error != Errno::EINTR {
                return Err(error.into());
            }
        }
        if watched[0].any() == Some(true) { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        // This fails only for an invalid first argument.
        let _ = signal::pthread_sigmask(SigmaskHow::SIG_SETMASK, Some(&self.previous), None);
    }
}

/// Makes Ctrl-C call a handler, and fail any system call that is waiting, until this is dropped.
pub struct CaughtInterrupts {
    previous: SigAction,
}

impl CaughtInterrupts {
    /// # Safety
    /// `handler` is async-signal-safe.
    pub unsafe fn new(handler: extern "C" fn(libc::c_int)) -> Self {
        let action =
            SigAction::new(SigHandler::Handler(handler), SaFlags::empty(), SigSet::empty());
        // SAFETY: the caller's promise.
        let previous = unsafe { signal::sigaction(Signal::SIGINT, &action) };
        CaughtInterrupts { previous: previous.expect("SIGINT can be caught") }
    }
}

impl Drop for CaughtInterrupts {
    fn drop(&mut self) {
        // SAFETY: this action was in place before.
        let _ = unsafe { signal::sigaction(Signal::SIGINT, &self.previous) };
    }
}

/// As under `nohup`.
fn is_ignored(signal: Signal) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: without a new action the call only fills in `action`, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal as libc::c_int, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

pub fn ignore_failed_writes() {
    for signal in FAILED_WRITES {
        // SAFETY: no code of ours runs.
        let _ = unsafe { signal::signal(signal, SigHandler::SigIgn) };
    }
}

/// A program that replaces this process would go on ignoring them.
pub fn heed_failed_writes() {
    FAILED_WRITES.into_iter().for_each(restore_default);
}

fn restore_default(signal: Signal) {
    // SAFETY: the default action runs no code of ours.
    let _ = unsafe { signal::signal(signal, SigHandler::SigDfl) };
}

/// Ends the process so that its parent sees `signal` as the cause. Returns if that is blocked.
pub fn die_of(signal: Signal) {
    restore_default(signal);
    let _ = signal::raise(signal);
}
