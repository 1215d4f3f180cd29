//! What happens when the process is told to stop, and what it inherits of signals.
//!
//! A build installs no handler. For the short time that scratch files exist, the signals that would
//! end the process are held back, and they take effect once those files are gone.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd};
use std::process;
use std::sync::OnceLock;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{self, SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

const FATAL: [Signal; 4] = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT];

/// What the compiler needs, whatever its parent left. The first two would end it in place of a
/// failed write, and ignoring the last would lose the assembler's exit status.
const NEEDED: [(Signal, SigHandler); 3] = [
    (Signal::SIGPIPE, SigHandler::SigIgn),
    (Signal::SIGXFSZ, SigHandler::SigIgn),
    (Signal::SIGCHLD, SigHandler::SigDfl),
];

/// Those of them that the parent left ignored.
static INHERITED: OnceLock<SigSet> = OnceLock::new();

/// Rust's start-up ignores SIGPIPE, so this looks before it does.
#[used]
#[unsafe(link_section = ".init_array")]
static BEFORE_MAIN: extern "C" fn() = note_inherited;

extern "C" fn note_inherited() {
    let ignored = NEEDED.into_iter().map(|(signal, _)| signal).filter(|&it| is_ignored(it));
    INHERITED.get_or_init(|| ignored.collect());
}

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

    /// The signals that were blocked before, and that a child should start with.
    pub fn previous_mask(&self) -> SigSet {
        self.previous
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

pub fn prepare_for_compiling() {
    NEEDED.into_iter().for_each(|(signal, action)| set_action(signal, action));
}

/// Lets a program that replaces this process start as if the parent had started it.
pub fn restore_inherited() {
    for (signal, _) in NEEDED {
        let was_ignored = INHERITED.get().is_some_and(|ignored| ignored.contains(signal));
        set_action(signal, if was_ignored { SigHandler::SigIgn } else { SigHandler::SigDfl });
    }
}

fn set_action(signal: Signal, action: SigHandler) {
    // SAFETY: this module only ignores signals or restores their default, which runs no code.
    let _ = unsafe { signal::signal(signal, action) };
}

/// Ends the process so that its parent sees `signal` as the cause.
pub fn die_of(signal: Signal) -> ! {
    set_action(signal, SigHandler::SigDfl);
    let _ = SigSet::from(signal).thread_unblock().and_then(|()| signal::raise(signal));
    // The first process of a container cannot kill itself.
    process::exit(128 + signal as i32)
}
