//! Calling any value, by the generic convention of [`crate::abi`].

use core::arch::asm;
use core::cell::UnsafeCell;

use bob_frontend::ir::MAX_ARGUMENTS;

use crate::language::error::{Lossy, fail};
use crate::layout::{Closure, Code, Value};
use crate::objects::Ref;
use crate::system::global::Global;

#[unsafe(export_name = "bob_arguments")]
static ARGUMENTS: Global<UnsafeCell<[Value; MAX_ARGUMENTS + 1]>> =
    Global(UnsafeCell::new([Value(0); _]));

/// The first `count` arguments, valid until the next call of any function.
pub fn arguments<'a>(count: usize) -> &'a mut [Value] {
    // SAFETY: no caller keeps the slice across a call.
    let all = unsafe { &mut *ARGUMENTS.get() };
    &mut all[..count]
}

/// Calls a function that has an entry. Takes it over, and `count` arguments.
#[inline(always)]
pub fn enter(closure: Ref<Closure>, count: usize) -> Value {
    let code = closure.code();
    arguments(code.parameter_count())[count..].fill(Value::UNDEFINED);
    // SAFETY: the function gets its closure, and a value for each parameter.
    unsafe { compiled(code.entry, closure.as_ptr().expose_provenance()) }
}

/// `None` unless `callee` is a function that takes so many arguments.
#[inline(always)]
pub fn callable(callee: Value, count: usize) -> Option<Ref<Closure>> {
    let takes_count = |code: &Code| {
        code.arity as usize == count
            || code.is_builtin() && code.builtin.signature().arguments.contains(&(count as u32))
    };
    callee.as_function().filter(|closure| takes_count(closure.code()))
}

/// For what is not [`callable`].
#[cold]
#[inline(never)]
pub fn refuse(callee: Value, count: usize) -> ! {
    let Some(closure) = callee.as_function() else {
        fail!("Can only call functions, got {}", callee.type_name())
    };
    let code = closure.code();
    let (name, (least, most)) = match code.name.as_bytes() {
        _ if code.is_builtin() => {
            let signature = code.builtin.signature();
            (signature.name.as_bytes(), signature.arguments.clone().into_inner())
        }
        [] => (&b"an anonymous function"[..], (code.arity, code.arity)),
        name => (name, (code.arity, code.arity)),
    };
    let expected = match most {
        _ if most == least => format_args!("{least}"),
        _ if most as usize == MAX_ARGUMENTS => format_args!("at least {least}"),
        _ => format_args!("{least} to {most}"),
    };
    fail!("Expected {expected} arguments but got {count} in a call to {}", Lossy(name))
}

/// # Safety
/// `entry` follows the generic convention, and its arguments are in place.
#[inline(never)]
pub unsafe fn compiled(entry: usize, closure: usize) -> Value {
    let result;
    // SAFETY: compiled code preserves only `rbp`. Two pushes keep the stack aligned.
    unsafe {
        asm!(
            "push rbx; push rbx",
            "call rax",
            "pop rbx; pop rbx",
            inout("rax") entry => result,
            in("rdi") closure,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
            clobber_abi("C"),
        );
    }
    Value(result)
}

impl Code {
    pub(crate) fn is_builtin(&self) -> bool {
        self.arity == Code::BUILTIN_ARITY
    }

    pub(crate) fn parameter_count(&self) -> usize {
        let count =
            if self.is_builtin() { self.builtin.signature().arguments.end() } else { &self.arity };
        *count as usize
    }
}
