//! Starting a program, and running it to its end.

use bob_frontend::ir::Dialect;

use super::error::{self, OrRaise};
use super::program::{DIALECT, ENDING, EXECUTABLE, Ending, executable, leave};
use super::{call, text};
use crate::layout::Value;
use crate::layout::abi::{Executable, GlobalVariable};
use crate::memory::heap;
use crate::objects::adopt_shapes;
use crate::objects::cycles::{self, Leaks};
use crate::objects::string::hash;
use crate::system::fatal::{self, INTERNAL_ERROR};
use crate::system::output::{self, Errors};
use crate::system::stack::Stack;
use crate::system::{self, files, process, signals};

/// Readies the floors below for a program, and gives the stack for it to run on.
pub fn prepare(dialect: Dialect, may_form_cycles: bool, stack_bytes: usize) -> Stack {
    DIALECT.set(dialect);
    hash::draw_secret();
    fatal::REPORTER.set(Some(error::report_fatal));
    heap::COLLECTOR.set(may_form_cycles.then_some(cycles::collect));
    files::reserve_closed_streams();
    signals::prepare(|| _ = output::flush());
    Stack::new(stack_bytes).unwrap_or_else(|| fatal::out_of_memory())
}

/// What the interpreter adds to an executable.
pub struct Guest {
    pub stack_bytes: usize,
    /// Lets go of every object that it holds.
    pub release: fn(),
}

/// Runs an executable to its end.
///
/// # Safety
/// `executable` is true to [`crate::abi`], and `initial_stack` is as the kernel left it.
pub unsafe fn start(executable: &'static Executable, initial_stack: *const usize) -> ! {
    // SAFETY: the caller's promise.
    unsafe { start_with(executable, initial_stack, None) }
}

/// # Safety
/// As for [`start`].
pub unsafe fn start_with(
    executable: &'static Executable,
    initial_stack: *const usize,
    guest: Option<Guest>,
) -> ! {
    // SAFETY: the kernel leaves a count, so many arguments and a null, and then the environment.
    unsafe {
        let (count, arguments) = (*initial_stack, initial_stack.add(1).cast());
        let arguments: process::Strings = arguments;
        process::describe(arguments.add(count.min(1)), arguments.add(count + 1));
    }
    EXECUTABLE.set(Some(executable));
    let may_form_cycles = executable.may_form_cycles || guest.is_some();
    let Guest { stack_bytes, release } = guest.unwrap_or(Guest { stack_bytes: 0, release: || () });
    let stack_bytes = stack_bytes + executable.stack_bytes as usize;
    let mut stack = prepare(executable.dialect, may_form_cycles, stack_bytes);
    stack.catch_overflow();
    adopt_shapes(executable.shapes.as_slice());
    let ending = run(&mut stack, &mut || {
        // SAFETY: the top level is compiled code that takes nothing.
        unsafe { call::compiled(executable.main, 0) }.release();
        check_for_leaks(release);
    });
    system::exit(ending.status())
}

/// Runs `work` until it returns or something calls [`leave`].
pub fn run(stack: &mut Stack, work: &mut dyn FnMut()) -> Ending {
    stack.run(&mut || {
        work();
        output::flush().or_raise();
    });
    text::abandon();
    error::forget_held();
    ENDING.replace(Ending::Finished)
}

/// Under `BOB_LEAK_CHECK=1`, proves that nothing but the globals kept any object alive.
#[cold]
pub fn check_for_leaks(release_guest: fn()) {
    if process::variable(b"BOB_LEAK_CHECK") != Some(b"1") {
        return;
    }
    release_guest();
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
