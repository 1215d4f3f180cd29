//! Names for what only the assembler will know: addresses, and a few numbers.

use bob_frontend::builtins::Builtin;

use super::register::RegisterSet;
use crate::ssa::{FunctionId, Runtime, StringId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// Something of which an executable has just one.
    Named(&'static str),
    Symbol(Symbol),
    Runtime(Runtime),
    /// Calls the helper, and keeps these registers.
    Thunk(Helper, RegisterSet),

    // Each of these three is known only within its routine.
    Block(usize),
    /// A place within a selected instruction or its stub.
    Inner(usize),
    /// A place in a routine that is written by hand.
    Local(&'static str),
    /// May be placed any number of times. A jump goes to the next one.
    Ahead,

    /// The end of the routine with this number.
    End(usize),
    /// The return address of the call with this number.
    Return(usize),
    /// Where the place in the source changes, under `-g`.
    Mark(usize),

    /// An entry in the pool of constants.
    Pooled(usize),
    String(StringId),
    Closure(FunctionId),
    BuiltinClosure(Builtin),
    BuiltinCode(Builtin),
    /// Those of the shape with this number.
    Keys(usize),
    /// A line of a traceback.
    Frame(usize),
    SectionStart(usize),
    SectionEnd(usize),
}

impl Label {
    pub fn function(id: FunctionId) -> Label {
        Label::Symbol(Symbol::Function(id))
    }
}

/// A runtime function whose argument and result a thunk passes in `r11`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Helper {
    Allocate,
    Free,
    GrowArray,
}

impl Helper {
    pub fn symbol(self) -> &'static str {
        match self {
            Helper::Allocate => "bob_allocate",
            Helper::Free => "bob_free",
            Helper::GrowArray => "bob_grow_array",
        }
    }
}
