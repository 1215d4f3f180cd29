//! The stack that programs run on. An error abandons it, however deep it is.
//!
//! ```text
//! low  | guard | <- the program's frames |  high
//! ```
//!
//! Under `ulimit -v` it starts with most of the address space, and the heap takes what it needs
//! from the low end.

use core::arch::{asm, naked_asm};
use core::ptr::null_mut;

use linux_raw_sys::general as linux;
use rustix::mm::{self, MapFlags, MprotectFlags, ProtFlags};

use super::fatal::{self, Fatal};
use super::global::variables;
use super::signals;

/// More than any frame, since compiled code does not probe. A small stack has a smaller guard.
const GUARD_BYTES: usize = 16 << 20;
const LEAST_BYTES: usize = 1 << 20;

variables! {
    /// The frame of the [`switch`] in progress, or 0.
    static HOME: usize = 0;
    /// The start and the length of the guard, if running into it is caught.
    static GUARD: (*mut u8, usize) = (null_mut(), 0);
}

pub struct Stack {
    start: *mut u8,
    guard_bytes: usize,
    bytes: usize,
}

impl Stack {
    /// Settles for less than `wanted` bytes if address space is short. Only what is used costs
    /// memory.
    pub fn new(wanted: usize) -> Option<Stack> {
        let halves = (0..usize::BITS).map(|halvings| wanted.max(LEAST_BYTES) >> halvings);
        halves.take_while(|&bytes| bytes >= LEAST_BYTES).find_map(|bytes| {
            let guard_bytes = (bytes / 8).next_multiple_of(LEAST_BYTES).min(GUARD_BYTES);
            let bytes = guard_bytes + bytes.next_multiple_of(LEAST_BYTES);
            let access = ProtFlags::READ | ProtFlags::WRITE;
            let flags = MapFlags::PRIVATE | MapFlags::NORESERVE | MapFlags::STACK;
            // SAFETY: the system picks an address that nothing uses, and the guard lies within it.
            unsafe {
                let start = mm::mmap_anonymous(null_mut(), bytes, access, flags).ok()?;
                let stack = Stack { start: start.cast(), guard_bytes, bytes };
                mm::mprotect(start, guard_bytes, MprotectFlags::empty()).ok()?;
                Some(stack)
            }
        })
    }

    /// Turns running into the guard into the language's error, and lets [`shrink`] work. For a
    /// stack that is never dropped.
    pub fn catch_overflow(&self) {
        GUARD.set((self.start, self.guard_bytes));
        let flags = linux::SA_SIGINFO | linux::SA_RESETHAND;
        // SAFETY: the handler has the form that the flags say.
        unsafe { signals::insist_on(linux::SIGSEGV, on_fault as *const () as usize, flags) };
    }

    /// Runs `work` on this stack, until it returns or calls [`abandon`].
    pub fn run(&mut self, mut work: &mut dyn FnMut()) {
        extern "C-unwind" fn call(work: &mut &mut dyn FnMut()) {
            work();
        }
        // SAFETY: nothing else uses this stack, and its end is aligned.
        unsafe { switch(&mut work, call, self.start.add(self.bytes), HOME.as_ptr()) };
        HOME.set(0);
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: nothing is running on it.
        _ = unsafe { mm::munmap(self.start.cast(), self.bytes) };
    }
}

/// Gives back to the system from an eighth to a half of the stack that is not in use, as near to
/// `wanted_bytes` as that allows. Tells whether there was any.
#[cold]
pub fn shrink(wanted_bytes: usize) -> bool {
    let (guard, guard_bytes) = GUARD.get();
    if guard.is_null() || HOME.get() == 0 {
        return false;
    }
    let unused = Frame::current().addr().saturating_sub(guard.addr() + guard_bytes);
    let step = wanted_bytes.min(unused / 2).max(unused / 8).next_multiple_of(LEAST_BYTES);
    if unused < step + LEAST_BYTES {
        return false;
    }
    // SAFETY: the program is running on this stack, and no frame lies below the current one.
    unsafe {
        let moved = guard.add(step);
        mm::mprotect(moved.cast(), guard_bytes, MprotectFlags::empty())
            .and_then(|()| mm::munmap(guard.cast(), step))
            .map(|()| GUARD.set((moved, guard_bytes)))
            .is_ok()
    }
}

/// Returns from [`Stack::run`] at once, if that is running. What its frames own is never dropped.
pub fn abandon() {
    if HOME.get() != 0 {
        // SAFETY: `switch` is waiting in that frame, with its way back on top of the saved registers.
        unsafe { asm!("mov rbp, {}", "jmp [rbp - 48]", in(reg) HOME.get(), options(noreturn)) }
    }
}

/// The unwinding directives let a panic or a debugger find the way back too.
#[unsafe(naked)]
unsafe extern "C-unwind" fn switch(
    work: &mut &mut dyn FnMut(),
    call: extern "C-unwind" fn(&mut &mut dyn FnMut()),
    top: *mut u8,
    home: *mut usize,
) {
    naked_asm!(
        ".cfi_startproc",
        "push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16",
        "push rbx; .cfi_offset rbx, -24",
        "push r12; .cfi_offset r12, -32",
        "push r13; .cfi_offset r13, -40",
        "push r14; .cfi_offset r14, -48",
        "push r15; .cfi_offset r15, -56",
        "lea rax, [rip + 2f]; push rax",
        "mov [rcx], rbp",
        "mov rsp, rdx",
        "call rsi",
        "2: lea rsp, [rbp - 40]",
        "pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
        "ret",
        ".cfi_endproc",
    )
}

/// What `rbp` points at. Only executables keep the chain whole: their runtime is built to.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Frame {
    caller: *const Frame,
    return_address: usize,
}

impl Frame {
    #[inline(always)]
    pub fn current() -> *const Frame {
        let frame;
        // SAFETY: it only reads a register.
        unsafe { asm!("mov {}, rbp", out(reg) frame, options(nomem, nostack, preserves_flags)) };
        frame
    }

    /// The address of each frame from `innermost` outwards, and the address that it returns to.
    ///
    /// # Safety
    /// `innermost` is null, or starts a whole chain of live frames on the program's stack.
    pub unsafe fn chain(innermost: *const Frame) -> impl Iterator<Item = (usize, usize)> {
        let mut next = innermost;
        core::iter::from_fn(move || {
            let address = Some(next.addr()).filter(|&at| at != 0 && at != HOME.get())?;
            // SAFETY: the caller's promise.
            let Frame { caller, return_address } = unsafe { next.read() };
            next = caller;
            Some((address, return_address))
        })
        .take_while(|_| HOME.get() != 0)
    }
}

/// Takes the kernel's `siginfo_t` and `ucontext_t`, as far as they are needed.
extern "C" fn on_fault(_signal: i32, information: &[usize; 3], context: &[*const Frame; 22]) -> ! {
    let (address, rbp, rip) = (information[2], context[15], context[21]);
    let (guard, guard_bytes) = GUARD.get();
    if address.wrapping_sub(guard.addr()) < guard_bytes {
        fatal::report(Fatal::StackOverflow, rbp);
    }
    fatal::internal_error(format_args!("the code at {:#x} touched {address:#x}", rip.addr()))
}
