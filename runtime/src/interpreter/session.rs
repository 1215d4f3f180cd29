//! Running programs in the compiler's own process.

use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::c_char;
use core::sync::atomic::{AtomicBool, Ordering};

use bob_frontend::ir::{Dialect, Program};
use bob_frontend::script;
use bob_frontend::source::Sources;

use super::{globals, machine, stacks, unit};
use crate::language::error::{OrRaise, holding};
use crate::language::program::Ending;
use crate::language::{start, text};
use crate::layout::Value;
use crate::library::input;
use crate::objects::cycles;
use crate::system::failure::IS_INTERRUPTED;
use crate::system::stack::Stack;
use crate::system::{self, output, process};

/// Calls take none of it. It is for the parser, when `eval` is given deeply nested text.
const STACK_BYTES: usize = 256 << 20;

static IS_IN_USE: AtomicBool = AtomicBool::new(false);

/// What a program sees of the process that it runs in.
#[derive(Clone, Debug, Default)]
pub struct Invocation {
    /// Without the program's name.
    pub arguments: Vec<Vec<u8>>,
    /// Each is `NAME=value`.
    pub environment: Vec<Vec<u8>>,
}

/// Runs a whole program on the standard streams, and gives its exit status.
pub fn run(program: Program, sources: Sources, invocation: Invocation) -> u8 {
    let dialect = program.dialect.expect("only Bob and Koby are interpreted");
    let mut session = Session::empty(dialect, invocation);
    let ending = session.enter(|| {
        machine::run(unit::load(program, sources, "")).release();
        start::check_for_leaks(super::release);
    });
    ending.status()
}

/// Makes the running code fail with "Interrupted". A signal handler may call this.
pub fn interrupt() {
    IS_INTERRUPTED.store(true, Ordering::Relaxed);
}

/// Gives the text to show for a string.
type Quote = fn(&[u8]) -> Vec<u8>;

/// Globals that last from one snippet to the next.
///
/// The runtime keeps its state in statics, so a second session waits for the first to be dropped.
pub struct Session {
    stack: Stack,
    quote: Option<Quote>,
    _invocation: [CStrings; 2],
}

impl Session {
    /// Starts with the built-ins of `dialect`.
    pub fn new(dialect: Dialect, invocation: Invocation) -> Session {
        let mut session = Session::empty(dialect, invocation);
        let mut sources = Sources::default();
        let environment = script::compile_environment(&mut sources, dialect);
        session.run(environment, sources);
        session
    }

    pub(crate) fn empty(dialect: Dialect, invocation: Invocation) -> Session {
        while IS_IN_USE.swap(true, Ordering::Acquire) {
            system::pause();
        }
        let lists = [invocation.arguments, invocation.environment].map(CStrings::new);
        // SAFETY: the session keeps both lists, and every session describes its own.
        unsafe { process::describe(lists[0].addresses.as_ptr(), lists[1].addresses.as_ptr()) };
        super::install();
        // The compiler's own heap cannot take any of it back.
        let stack_bytes = STACK_BYTES.min(process::memory_limit() / 8);
        Session {
            stack: start::prepare(dialect, true, stack_bytes),
            quote: None,
            _invocation: lists,
        }
    }

    /// Changes how [`Self::run`] prints a value that is a string.
    pub fn quote_strings_with(&mut self, quote: Quote) {
        self.quote = Some(quote);
    }

    /// Runs what [`script::compile_snippet`] made, and prints its value unless that is `none`.
    pub fn run(&mut self, snippet: Program, sources: Sources) -> Ending {
        let quote = self.quote;
        self.enter(|| {
            let value = machine::run(unit::load(snippet, sources, ""));
            let printed = match quote.zip(value.as_string()) {
                _ if value == Value::NONE => Ok(()),
                Some((quote, string)) => output::print(&quote(string.as_bytes()), true),
                None => text::with_text(value, |text| output::print(text, true)),
            };
            value.release();
            printed.or_raise();
        })
    }

    /// Runs a snippet without printing its value, and gives that as a position if it is a number.
    pub fn choose(&mut self, snippet: Program, sources: Sources) -> (Ending, Option<usize>) {
        let mut position = None;
        let ending = self.enter(|| {
            let value = machine::run(unit::load(snippet, sources, ""));
            position = value.as_number().map(|number| number as usize);
            value.release();
        });
        (ending, position)
    }

    /// The globals that have been declared, and the built-ins, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = globals::declared_names();
        names.sort_unstable();
        names
    }

    /// A line of standard input without its line end, from the buffer that programs read too.
    /// `None` at the end of input. An error has been reported.
    pub fn read_line(&mut self) -> Result<Option<Vec<u8>>, Ending> {
        let mut line = None;
        match self.enter(|| line = input::with_line(<[u8]>::to_vec)) {
            Ending::Finished => Ok(line),
            failed => Err(failed),
        }
    }

    fn enter(&mut self, work: impl FnOnce()) -> Ending {
        IS_INTERRUPTED.store(false, Ordering::Relaxed);
        let mut work = Some(work);
        let ending = start::run(&mut self.stack, &mut || {
            holding(stacks::Unwinder, |_| work.take().map_or((), |work| work()));
        });
        stacks::abandon();
        // A session outlives an error, but not the loss of its results.
        if output::HAS_FAILED.take() { Ending::Exited(Ending::Failed.status()) } else { ending }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        super::release();
        cycles::collect();
        IS_IN_USE.store(false, Ordering::Release);
    }
}

/// Strings laid out as the kernel gives them to a process.
struct CStrings {
    addresses: Vec<*const c_char>,
    _strings: Vec<Vec<u8>>,
}

impl CStrings {
    fn new(mut strings: Vec<Vec<u8>>) -> CStrings {
        strings.iter_mut().for_each(|string| string.push(0));
        let addresses = strings.iter().map(|string| string.as_ptr().cast());
        CStrings { addresses: addresses.chain([core::ptr::null()]).collect(), _strings: strings }
    }
}
