//! How a program with no runtime prints a message and its call stack, and exits with 1.

use std::mem::offset_of;

use super::system_calls::SystemCall;
use crate::backend::data::call_stacks::{RETURNS, TracebackFrame, TracebackReturn};
use crate::backend::fasm::Writer;
use crate::backend::machine::convention::TRACEBACK;
use crate::backend::x86::build::*;
use crate::backend::x86::*;

/// Takes the message in `rdi`, the innermost frame in `rbp`, and how many frames to show in `r12`.
pub const LIMITED: Label = Label::Named("limited_traceback");
/// Prints the text at `rsi` to standard error.
const PRINT: Label = Label::Named("print_error");
const HEADING: Label = Label::Named("traceback_heading");

pub fn routines() -> [Routine; 3] {
    let mut whole = Routine::new(TRACEBACK);
    whole.put([push(RBP), mov(RBP, RSP), mov(R12, -1), jump(LIMITED)]);
    [whole, limited(), print()]
}

pub fn write_constants(out: &mut Writer) {
    out.place(HEADING);
    out.bytes(b"\nTraceback:\n\0");
}

fn limited() -> Routine {
    let [next_call, next_frame, caller, exit] =
        ["next_call", "next_frame", "caller", "exit"].map(Label::Local);
    let mut out = Routine::new(LIMITED);
    out.put([mov(RSI, RDI), call(PRINT), mov(RSI.low(), HEADING), call(PRINT)]);

    out.place(next_call);
    out.put([mov(RAX.low(), dword(RBP + 8))]);
    find_frame(&mut out, caller);
    out.place(next_frame);
    for text in [
        offset_of!(TracebackFrame, path),
        offset_of!(TracebackFrame, line),
        offset_of!(TracebackFrame, function),
    ] {
        out.put([mov(RSI.low(), dword(RBX + text)), call(PRINT)]);
    }
    out.put([mov(RBX.low(), dword(RBX + offset_of!(TracebackFrame, caller)))]);
    out.put([test(RBX), jump_if(Condition::NOT_ZERO, next_frame)]);

    out.place(caller);
    out.put([mov(RBP, qword(RBP)), dec(R12), jump_if(Condition::ZERO, exit)]);
    out.put([test(RBP), jump_if(Condition::NOT_ZERO, next_call)]);
    out.place(exit);
    out.put([mov(RDI.low(), 1)]);
    out.put(SystemCall::ExitGroup.make());
    out
}

/// Puts in `rbx` the frame of the return address in `eax`, by a binary search, or goes to `absent`.
fn find_frame(out: &mut Routine, absent: Label) {
    let [search, found] = ["search", "found"].map(Label::Local);
    let (low, high, middle) = (RBX, RCX, RDX);
    let entry = Address::from(RETURNS.items).indexed(middle, size_of::<TracebackReturn>() as u8);
    out.put([clear(low), mov(high.low(), RETURNS.length)]);
    out.place(search);
    out.put([
        cmp(low, high),
        jump_if(Condition::AboveEqual, absent),
        lea(middle, Address::from(low).indexed(high, 1)),
        shr(middle, 1),
        cmp(RAX.low(), dword(entry + offset_of!(TracebackReturn, address))),
        jump_if(Condition::Equal, found),
        Instruction::MoveIf(Condition::Below, high, middle.into()),
        lea(middle, middle + 1),
        Instruction::MoveIf(Condition::Above, low, middle.into()),
        jump(search),
    ]);
    out.place(found);
    out.put([mov(RBX.low(), dword(entry + offset_of!(TracebackReturn, frame)))]);
}

/// Goes on after a short write and after a signal, and gives up on any other failure.
fn print() -> Routine {
    let [measure, write, wait, done] = ["measure", "write", "wait", "done"].map(Label::Local);
    let mut out = Routine::new(PRINT);
    out.put([mov(RDX, -1)]);
    out.place(measure);
    out.put([
        inc(RDX),
        cmp(byte(Address::from(RSI).indexed(RDX, 1)), 0),
        jump_if(Condition::NotEqual, measure),
    ]);
    out.place(write);
    out.put([mov(RDI.low(), libc::STDERR_FILENO)]);
    out.put(SystemCall::Write.make());
    out.put([cmp(RAX, -libc::EINTR), jump_if(Condition::Equal, write)]);
    out.put([cmp(RAX, -libc::EAGAIN), jump_if(Condition::Equal, wait)]);
    out.put([test(RAX), jump_if(Condition::LessEqual, done)]);
    out.put([add(RSI, RAX), sub(RDX, RAX), jump_if(Condition::NOT_ZERO, write)]);
    out.place(done);
    out.put([Instruction::Return]);

    // A pipe that does not block is full. The `pollfd` is one word on the stack.
    let request = (libc::POLLOUT as u64) << 32 | libc::STDERR_FILENO as u64;
    out.place(wait);
    out.put([push(RSI), push(RDX), mov(RAX, request), push(RAX)]);
    out.put([mov(RDI, RSP), mov(RSI.low(), 1), mov(RDX, -1)]);
    out.put(SystemCall::Poll.make());
    out.put([pop(RAX), pop(RDX), pop(RSI), jump(write)]);
    out
}
