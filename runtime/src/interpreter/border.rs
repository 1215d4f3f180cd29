//! Calls between compiled and interpreted code. A tail call takes no stack in either direction.

use core::arch::naked_asm;

use super::machine::{Departure, Machine};
use super::stacks;
use crate::language::call;
use crate::layout::Closure;
use crate::objects::Ref;

/// The [`crate::layout::Code::entry`] of every interpreted function.
#[inline(always)]
pub fn entry() -> usize {
    (enter as *const ()).expose_provenance()
}

/// Follows the generic convention.
#[unsafe(naked)]
unsafe extern "C" fn enter() {
    naked_asm!(
        "push rbp; mov rbp, rsp",
        // Overflow the stack here, and not while the list of calls is half way through growing.
        "test [rsp - 16384], eax",
        "call {interpret}",
        "pop rbp",
        "test rdx, rdx; jnz 2f",
        "ret",
        "2: mov rdi, rax; jmp rdx",
        interpret = sym interpret,
    )
}

/// In `rax` and `rdx`: a result and 0, or the closure and entry of a tail call to compiled code.
#[repr(C)]
struct Continuation(u64, usize);

extern "C" fn interpret(function: Ref<Closure>) -> Continuation {
    let floor = stacks::depth();
    let machine = Machine { floor, stack_address: (&raw const floor).addr() };
    machine.begin(function, call::arguments(function.code().parameter_count()));
    loop {
        match machine.resume() {
            Departure::Return(value) => return Continuation(value.0, 0),
            Departure::Call(callee) => {
                let (entry, closure) = (callee.code().entry, callee.as_ptr().expose_provenance());
                if stacks::depth() == floor {
                    return Continuation(closure as u64, entry);
                }
                // SAFETY: the machine has put the arguments in place.
                machine.receive(unsafe { call::compiled(entry, closure) });
            }
        }
    }
}
