//! Signals that end a program, which must not take what it printed with them.
//!
//! Their handler writes the output, and then lets the signal kill the process after all. It cannot
//! know how far a write has come that it interrupts, so during one it only leaves a note. A reader
//! may never take the output, so it sets an alarm first.

use core::arch::naked_asm;
use core::cell::UnsafeCell;
use core::ptr::null;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicU32, compiler_fence};

use linux_raw_sys::general::{self as linux, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ};

use super::global::{Global, variables};
use super::{exit, syscall};

const ENDING: [u32; 3] = [SIGHUP, SIGINT, SIGTERM];
const SECONDS_FOR_LAST_WORDS: usize = 2;

const DEFAULT: usize = 0;
const IGNORE: usize = 1;

/// Handlers run here, because the program's own stack may be full.
static STACK: Global<UnsafeCell<[u8; 128 << 10]>> = Global(UnsafeCell::new([0; _]));

/// The signal that the process is about to die of, or 0.
static RECEIVED: AtomicU32 = AtomicU32::new(0);
static IS_POSTPONING: AtomicBool = AtomicBool::new(false);

variables! {
    static LAST_WORDS: fn() = || ();
}

/// Has `last_words` called before a signal ends the process. One that the parent ignores, as
/// `nohup` does, stays ignored.
#[cold]
pub fn prepare(last_words: fn()) {
    LAST_WORDS.set(last_words);
    let stack = [STACK.get().expose_provenance(), 0, size_of_val(&STACK)];
    // SAFETY: that is the kernel's `stack_t`, and the handler has the form that the flags say.
    unsafe {
        syscall(linux::__NR_sigaltstack, [stack.as_ptr().expose_provenance(), 0, 0, 0]);
        for signal in ENDING {
            if exchange_action(signal, null()) != IGNORE {
                set_action(signal, on_ending as *const () as usize, linux::SA_SIGINFO);
            }
        }
        // A write fails instead, and whoever made it knows what that means.
        set_action(SIGPIPE, IGNORE, 0);
        set_action(SIGXFSZ, IGNORE, 0);
    }
}

/// Calls `handler` for `signal`, even if the parent has blocked or ignored it.
///
/// # Safety
/// `handler` suits `flags`.
pub(super) unsafe fn insist_on(signal: u32, handler: usize, flags: u32) {
    // SAFETY: the caller's promise.
    unsafe { set_action(signal, handler, flags) };
    change_mask(linux::SIG_UNBLOCK, bit(signal));
}

/// Keeps the last words out of `work`, which may wait, but only until the alarm.
#[inline]
pub(super) fn postponed<T>(work: impl FnOnce() -> T) -> T {
    let was_postponing = IS_POSTPONING.load(Relaxed);
    IS_POSTPONING.store(true, Relaxed);
    compiler_fence(SeqCst);
    let result = work();
    compiler_fence(SeqCst);
    IS_POSTPONING.store(was_postponing, Relaxed);
    compiler_fence(SeqCst);
    end_if_due();
    result
}

/// Lets `work` finish whatever signal comes, short of one that cannot be blocked.
#[inline]
pub(super) fn blocked<T>(work: impl FnOnce() -> T) -> T {
    let previous = change_mask(linux::SIG_BLOCK, u64::MAX ^ bit(linux::SIGSEGV));
    let result = work();
    change_mask(linux::SIG_SETMASK, previous);
    result
}

/// A signal that came earlier is the real cause: Ctrl-C ends the reader too.
#[cold]
pub(super) fn die_of_closed_pipe() -> ! {
    _ = RECEIVED.compare_exchange(0, SIGPIPE, Relaxed, Relaxed);
    die()
}

/// The kernel's `ucontext_t`, as far as it is needed.
#[repr(C)]
struct Context {
    _registers: [usize; 37],
    /// The signals that are blocked once the handler returns.
    mask: u64,
}

extern "C" fn on_ending(signal: u32, _information: usize, context: &mut Context) {
    // Later ones change nothing: `timeout`, for one, sends its signal twice.
    if RECEIVED.compare_exchange(0, signal, Relaxed, Relaxed).is_ok() {
        // SAFETY: the handler takes nothing, and the call only a number.
        unsafe {
            insist_on(SIGALRM, die as *const () as usize, 0);
            syscall(linux::__NR_alarm, [SECONDS_FOR_LAST_WORDS, 0, 0, 0]);
        }
        context.mask &= !bit(SIGALRM);
        end_if_due();
    }
}

#[inline(never)]
fn end_if_due() {
    if RECEIVED.load(Relaxed) != 0 && !IS_POSTPONING.swap(true, Relaxed) {
        LAST_WORDS.get()();
        die();
    }
}

#[cold]
extern "C" fn die() -> ! {
    let signal = RECEIVED.load(Relaxed);
    // SAFETY: no handler is called, and both calls take only numbers.
    unsafe {
        insist_on(signal, DEFAULT, 0);
        let process = syscall(linux::__NR_getpid, [0; 4]);
        syscall(linux::__NR_kill, [process, signal as usize, 0, 0]);
    }
    // The first process of a container cannot kill itself.
    exit(128 + signal as u8)
}

/// The kernel's `sigaction`: a handler, flags, the way back from the handler, and a mask.
type Action = [usize; 4];

/// # Safety
/// `handler` suits `flags`.
#[inline(never)]
unsafe fn set_action(signal: u32, handler: usize, flags: u32) {
    let flags = flags | linux::SA_ONSTACK | linux::SA_RESTORER;
    // SAFETY: the caller's promise.
    unsafe { exchange_action(signal, &[handler, flags as usize, resume as *const () as usize, 0]) };
}

/// Gives the handler that was in place.
///
/// # Safety
/// `new` is null, which changes nothing, or a valid action.
unsafe fn exchange_action(signal: u32, new: *const Action) -> usize {
    let mut old = Action::default();
    let (new, place) = (new.expose_provenance(), (&raw mut old).expose_provenance());
    // SAFETY: the caller's promise, and there is room for the old action.
    unsafe { syscall(linux::__NR_rt_sigaction, [signal as usize, new, place, size_of::<u64>()]) };
    old[0]
}

/// Where a handler returns to.
#[unsafe(naked)]
unsafe extern "C" fn resume() -> ! {
    naked_asm!("mov eax, {}", "syscall", const linux::__NR_rt_sigreturn)
}

/// Gives the signals that were blocked before.
#[inline(never)]
fn change_mask(how: u32, signals: u64) -> u64 {
    let mut old = 0;
    let masks = [&raw const signals, &raw mut old].map(<*const u64>::expose_provenance);
    // SAFETY: it reads one mask and writes the other.
    unsafe {
        syscall(linux::__NR_rt_sigprocmask, [how as usize, masks[0], masks[1], size_of::<u64>()])
    };
    old
}

const fn bit(signal: u32) -> u64 {
    1 << (signal - 1)
}
