//! A large stack for a program with no runtime. Its lowest pages are a guard, and a fault there is
//! reported as a stack overflow.

use libc::{MAP_ANONYMOUS, MAP_NORESERVE, MAP_PRIVATE, PROT_READ, PROT_WRITE};
use libc::{RLIMIT_AS, RLIMIT_DATA, SA_ONSTACK, SA_RESETHAND, SA_SIGINFO, SIG_UNBLOCK, SIGSEGV};

use super::system_calls::SystemCall;
use super::traceback;
use crate::backend::data::Statics;
use crate::backend::fasm::Writer;
use crate::backend::x86::build::*;
use crate::backend::x86::*;

const GUARD_BYTES: u32 = 1 << 16;
const SIGNAL_STACK_BYTES: u64 = 1 << 16;
const FRAMES_SHOWN: u32 = 20;

// The kernel's own, which libc hides.
const SA_RESTORER: i32 = 0x0400_0000;
const SIGNAL_SET_BYTES: u32 = 8;
/// In the handler's `siginfo_t`.
const FAULT_ADDRESS_OFFSET: u32 = 16;
/// In the handler's `ucontext_t`.
const INTERRUPTED_RBP_OFFSET: u32 = 120;

const GUARD_ADDRESS: Label = Label::Named("stack_guard");
const SIGNAL_STACK: Label = Label::Named("signal_stack");
const SIGNAL_STACK_SETTINGS: Label = Label::Named("signal_stack_settings");
const SIGNAL_ACTION: Label = Label::Named("signal_action");
const SIGNAL_SET: Label = Label::Named("signal_set");
const MESSAGE: Label = Label::Named("overflow_message");
const HANDLER: Label = Label::Named("handle_fault");
const RESTORER: Label = Label::Named("return_from_signal");

/// Moves to a stack of so many bytes, or as much of that as there is room for. Keeps `rbx`.
pub fn switch(out: &mut Routine, bytes: u64, statics: &mut Statics) {
    statics.reserve(SIGNAL_STACK, SIGNAL_STACK_BYTES);
    statics.reserve(GUARD_ADDRESS, 8);
    let [map, mapped, ready] = ["map", "mapped", "ready"].map(Label::Local);

    put_size(out, bytes);
    out.place(map);
    out.put([
        clear(RDI),
        mov(RDX.low(), PROT_READ | PROT_WRITE),
        mov(R10.low(), MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE),
        mov(R8, -1),
        clear(R9),
    ]);
    out.put(SystemCall::Mmap.make());
    out.put([test(RAX), jump_if(Condition::NotNegative, mapped)]);
    out.put([shr(RSI, 1), cmp(RSI, 2 * GUARD_BYTES), jump_if(Condition::Above, map), jump(ready)]);

    out.place(mapped);
    out.put([lea(RSP, Address::from(RAX).indexed(RSI, 1)), mov(qword(GUARD_ADDRESS), RAX)]);
    out.put([mov(RDI, RAX), mov(RSI.low(), GUARD_BYTES), clear(RDX)]);
    out.put(SystemCall::Mprotect.make());
    out.put([mov(RDI.low(), SIGNAL_STACK_SETTINGS), clear(RSI)]);
    out.put(SystemCall::Sigaltstack.make());
    // `rdx` is still zero.
    out.put([mov(RDI.low(), SIGSEGV), mov(RSI.low(), SIGNAL_ACTION)]);
    out.put([mov(R10.low(), SIGNAL_SET_BYTES)]);
    out.put(SystemCall::Sigaction.make());
    // The parent may have blocked the signal. `rdx` and `r10` are as before.
    out.put([mov(RDI.low(), SIG_UNBLOCK), mov(RSI.low(), SIGNAL_SET)]);
    out.put(SystemCall::Sigprocmask.make());
    out.place(ready);
}

/// Puts `bytes` in `rsi`, but leaves the heap three quarters of what `ulimit` allows.
fn put_size(out: &mut Routine, bytes: u64) {
    out.put([mov(RDX, bytes)]);
    for (resource, fits) in [(RLIMIT_AS, "fits_address_space"), (RLIMIT_DATA, "fits_data")] {
        out.put([push(-1), push(-1), mov(RDI.low(), resource), mov(RSI, RSP)]);
        out.put(SystemCall::Getrlimit.make());
        out.put([pop(RAX), pop(RCX), shr(RAX, 2), and(RAX, -(1 << 20))]);
        out.put([cmp(RDX, RAX), jump_if(Condition::Below, Label::Local(fits)), mov(RDX, RAX)]);
        out.place(Label::Local(fits));
    }
    out.put([mov(RSI, RDX)]);
}

pub fn routines() -> [Routine; 2] {
    let (mut handler, overflow) = (Routine::new(HANDLER), Label::Local("overflow"));
    handler.put([
        mov(RAX, qword(RSI + FAULT_ADDRESS_OFFSET)),
        sub(RAX, qword(GUARD_ADDRESS)),
        cmp(RAX, GUARD_BYTES),
        jump_if(Condition::Below, overflow),
        // The handler has been reset, so any other fault happens again, and is fatal.
        Instruction::Return,
    ]);
    handler.place(overflow);
    handler.put([
        mov(RBP, qword(RDX + INTERRUPTED_RBP_OFFSET)),
        mov(RDI.low(), MESSAGE),
        mov(R12.low(), FRAMES_SHOWN),
        jump(traceback::LIMITED),
    ]);

    let mut restorer = Routine::new(RESTORER);
    restorer.put(SystemCall::Sigreturn.make());
    [handler, restorer]
}

pub fn write_constants(out: &mut Writer) {
    out.place(SIGNAL_STACK_SETTINGS);
    out.data(Size::Qword, [SIGNAL_STACK.into(), Word::ZERO, SIGNAL_STACK_BYTES.into()]);
    let flags = (SA_SIGINFO | SA_ONSTACK | SA_RESTORER | SA_RESETHAND) as u32;
    out.place(SIGNAL_ACTION);
    out.data(Size::Qword, [HANDLER.into(), flags.into(), RESTORER.into(), Word::ZERO]);
    out.place(SIGNAL_SET);
    out.data(Size::Qword, [Word::from(1_u64 << (SIGSEGV - 1))]);
    out.place(MESSAGE);
    out.bytes(b"Stack overflow\0");
}
