//! Where arguments and results go.
//!
//! No argument is passed on the stack: those that do not fit registers go through a static buffer,
//! which the callee empties at once. So a tail call never has to move a frame.

use regalloc2::{PReg, RegClass};

use super::registers::*;
use crate::ssa::{Function, Repr};

/// The first six are System V's, so the same rule serves for calls to the runtime.
const GENERAL_ARGUMENTS: [PReg; 8] = [RDI, RSI, RDX, RCX, R8, R9, R10, RBX];
const FLOAT_ARGUMENTS: usize = 12;

pub const SYSCALL_ARGUMENTS: [PReg; 6] = [RDI, RSI, RDX, R10, R8, R9];

#[derive(Clone, Copy)]
pub enum Location {
    Register(PReg),
    /// A word of the buffer with this label.
    Buffer(&'static str, usize),
}

pub const OVERFLOW_BUFFER: &str = "extra_arguments";

pub fn class_of(repr: Repr) -> RegClass {
    if repr == Repr::Float { RegClass::Float } else { RegClass::Int }
}

pub fn result_register(repr: Repr) -> PReg {
    if repr == Repr::Float { xmm(0) } else { RAX }
}

pub fn direct(params: impl Iterator<Item = Repr>) -> Vec<Location> {
    let mut general = GENERAL_ARGUMENTS.into_iter();
    let mut floats = (0..FLOAT_ARGUMENTS).map(xmm);
    let locate = |(index, repr)| {
        let register = if repr == Repr::Float { floats.next() } else { general.next() };
        register.map_or(Location::Buffer(OVERFLOW_BUFFER, index), Location::Register)
    };
    params.enumerate().map(locate).collect()
}

/// For a function value and the arguments after it, `count` in all.
pub fn generic(count: usize) -> Vec<Location> {
    let arguments = (0..count - 1).map(|index| Location::Buffer("bob_arguments", index));
    std::iter::once(Location::Register(RDI)).chain(arguments).collect()
}

pub fn of(function: &Function) -> Vec<Location> {
    match function.declaration.is_adapter {
        true => generic(function.params().len()),
        false => direct(function.params().iter().map(|&param| function[param].repr)),
    }
}
