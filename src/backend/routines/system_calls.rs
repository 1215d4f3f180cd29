//! Linux's system calls, for the routines that are written by hand.

use crate::backend::x86::build::mov;
use crate::backend::x86::{Instruction, RAX};

#[derive(Clone, Copy)]
pub enum SystemCall {
    Write = 1,
    Poll = 7,
    Mmap = 9,
    Mprotect = 10,
    Sigaction = 13,
    Sigprocmask = 14,
    Sigreturn = 15,
    Getrlimit = 97,
    Sigaltstack = 131,
    ExitGroup = 231,
}

impl SystemCall {
    /// Its arguments are in their registers.
    pub fn make(self) -> [Instruction; 2] {
        [mov(RAX.low(), self as u32), Instruction::Syscall]
    }
}
