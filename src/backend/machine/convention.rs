//! Where arguments and results go.
//!
//! No argument is passed on the stack: those that do not fit registers go through a static buffer,
//! which the callee empties at once. So a tail call never has to move a frame.

use regalloc2::RegClass;

use crate::backend::x86::*;
use crate::ssa::{Function, Repr};

/// The first six are System V's, so the same rule serves for calls to the runtime.
const GENERAL_ARGUMENTS: [Register; 8] = [RDI, RSI, RDX, RCX, R8, R9, R10, RBX];
const FLOAT_ARGUMENTS: u8 = 12;

pub const SYSCALL_ARGUMENTS: [Register; 6] = [RDI, RSI, RDX, R10, R8, R9];

pub const OVERFLOW_BUFFER: Label = Label::Named("extra_arguments");
const GENERIC_BUFFER: Label = Label::Named("bob_arguments");

/// Takes a message, prints it with the call stack, and exits. Only for a program with no runtime.
pub const TRACEBACK: Label = Label::Named("traceback");

pub fn class_of(repr: Repr) -> RegClass {
    if repr == Repr::Float { RegClass::Float } else { RegClass::Int }
}

pub fn result_register(repr: Repr) -> Register {
    if repr == Repr::Float { XMM0 } else { RAX }
}

pub fn direct(params: impl Iterator<Item = Repr>) -> Vec<Place> {
    let mut general = GENERAL_ARGUMENTS.into_iter();
    let mut floats = (0..FLOAT_ARGUMENTS).map(Register::Xmm);
    let locate = |(index, repr): (usize, Repr)| {
        let register = if repr == Repr::Float { floats.next() } else { general.next() };
        register.map_or(qword(OVERFLOW_BUFFER + 8 * index), Place::Register)
    };
    params.enumerate().map(locate).collect()
}

/// For a function value and the arguments after it, `count` in all.
pub fn generic(count: usize) -> Vec<Place> {
    let arguments = (0..count - 1).map(|index| qword(GENERIC_BUFFER + 8 * index));
    std::iter::once(Place::Register(RDI)).chain(arguments).collect()
}

pub fn of(function: &Function) -> Vec<Place> {
    match function.declaration.is_adapter {
        true => generic(function.params().len()),
        false => direct(function.params().iter().map(|&param| function[param].repr)),
    }
}
