//! The running program: what is known about it, how it starts and how it ends.

use core::slice;

use bob_frontend::ir::Dialect;

use crate::abi::{Executable, GlobalVariable, Table};
use crate::error::{self, Interpreted};
use crate::global::variables;
use crate::layout::{Shape, Str, Value};
use crate::memory::cycles::Leaks;
use crate::objects::Ref;
use crate::system::output::{self, Errors};
use crate::system::stack::{self, Stack};
use crate::system::{self, process};
use crate::{call, text};

/// The status after a fault of the compiler's own, which `sysexits.h` calls `EX_SOFTWARE`.
pub const INTERNAL_ERROR: u8 = 70;

/// How some code came to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// With a runtime error, which has been reported.
    Failed,
    /// It asked to end the process with this status.
    Exited(u8),
}

impl Ending {
    pub fn status(self) -> u8 {
        match self {
            Ending::Finished => 0,
            Ending::Failed => 1,
            Ending::Exited(status) => status,
        }
    }
}

/// The rest of the runtime reaches the interpreter only through these, so that an image whose
/// start does not install them does not contain it.
pub struct Interpreter {
    /// Compiles code for `eval` into a function that takes the scope, which is `none` if global.
    pub compile: fn(code: Ref<Str>, scope: Value) -> Value,
    /// The running call that is so many from the innermost.
    pub frame: fn(depth: usize) -> Option<Interpreted<'static>>,
    /// Lets go of every object that it holds.
    pub release: fn(),
}

variables! {
    static EXECUTABLE: Option<&'static Executable> = None;
    static SHAPES: *const Shape = core::ptr::null();
    pub static DIALECT: Dialect = Dialect::Bob;
    pub static INTERPRETER: Option<&'static Interpreter> = None;
    static ENDING: Ending = Ending::Finished;
}

/// `None` in the compiler's own process.
pub fn executable() -> Option<&'static Executable> {
    EXECUTABLE.get()
}

pub fn dialect() -> Dialect {
    DIALECT.get()
}

pub fn may_form_cycles() -> bool {
    INTERPRETER.get().is_some() || executable().is_none_or(|executable| executable.may_form_cycles)
}

/// For the shape of a record.
#[inline(always)]
pub fn shape_keys(shape: u16) -> &'static [Ref<Str>] {
    // SAFETY: only compiled code makes records, and its executable lists their shapes.
    unsafe {
        let shape = &*SHAPES.get().add(shape.into());
        slice::from_raw_parts(shape.keys.cast(), shape.length as usize)
    }
}

/// Runs an executable to its end.
///
/// # Safety
/// `executable` is true to [`crate::abi`], and `initial_stack` is as the kernel left it.
pub unsafe fn start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    // SAFETY: the caller's promise.
    unsafe { start_with_stack(executable, initial_stack, executable.stack_bytes as usize) }
}

/// # Safety
/// As for [`start`].
pub unsafe fn start_with_stack(
    executable: &'static Executable,
    initial_stack: *const usize,
    stack_bytes: usize,
) -> ! {
    // SAFETY: the kernel leaves a count, so many arguments and a null, and then the environment.
    unsafe {
        let (count, arguments) = (*initial_stack, initial_stack.add(1).cast());
        let arguments: process::Strings = arguments;
        process::describe(arguments.add(count.min(1)), arguments.add(count + 1));
    }
    EXECUTABLE.set(Some(executable));
    SHAPES.set(executable.shapes.items);
    DIALECT.set(executable.dialect);
    process::ignore_write_signals();
    let mut stack = Stack::new(stack_bytes).unwrap_or_else(|| error::out_of_memory());
    stack.catch_overflow();
    let ending = run(&mut stack, &mut || {
        // SAFETY: the top level is compiled code that takes nothing.
        unsafe { call::compiled(executable.main, 0) }.release();
        check_for_leaks();
    });
    system::exit(ending.status())
}

/// Runs `work` until it returns or something calls [`leave`].
pub fn run(stack: &mut Stack, work: &mut dyn FnMut()) -> Ending {
    stack.run(&mut || {
        work();
        output::flush();
    });
    text::abandon();
    ENDING.replace(Ending::Finished)
}

/// The one way out of a program that does not reach its end.
pub fn leave(ending: Ending) -> ! {
    ENDING.set(ending);
    stack::abandon();
    system::exit(ending.status())
}

/// Under `BOB_LEAK_CHECK=1`, proves that nothing but the globals kept any object alive.
#[cold]
pub fn check_for_leaks() {
    if process::variable(b"BOB_LEAK_CHECK") != Some(b"1") {
        return;
    }
    INTERPRETER.get().inspect(|interpreter| (interpreter.release)());
    for global in executable().map_or(&[][..], |executable| executable.globals.as_slice()) {
        global.value().release();
    }
    if let Some(leaks) = Leaks::find() {
        writeln!(Errors::open(), "error: the leak check found objects left over:{leaks}");
        leave(Ending::Exited(INTERNAL_ERROR));
    }
}

impl GlobalVariable {
    fn value(&self) -> Value {
        // SAFETY: the variable is in the executable's data.
        match unsafe { *self.address } {
            0 => Value::NONE,
            bits => Value(bits | self.tag),
        }
    }
}

impl<T> Table<T> {
    pub(crate) fn as_slice(&self) -> &[T] {
        match self.length {
            0 => &[],
            // SAFETY: the compiler put so many items there.
            length => unsafe { slice::from_raw_parts(self.items, length as usize) },
        }
    }
}
