//! The contract between compiled code and the runtime.
//!
//! # Calls
//!
//! Compiled code calls the entry points below by the System V convention. It keeps `rbp` as a
//! frame pointer and preserves no other register, so the runtime saves the rest around calls back.
//!
//! Any function value can be called by the *generic convention*: `rdi` holds the address of its
//! closure and `bob_arguments` exactly as many values as it has parameters, the callee owns all of
//! these, and `rax` brings back an owned value. Nothing is on the stack, so a tail call is a jump.
//!
//! # Entry points
//!
//! Values are borrowed unless marked `own`, and results are owned unless marked `borrowed`. Each
//! entry point checks its operands and raises the language's error. So when an inline check fails,
//! compiled code replays the operation here, and has no messages of its own. What an entry point
//! takes over it releases even if it raises.
//!
//! | Symbol | Signature |
//! | --- | --- |
//! | `bob_start` | `(&Executable, initial stack pointer) -> !` |
//! | `bob_unary` | `(a, UnaryOp) -> value` |
//! | `bob_binary` | `(a, b, BinaryOp) -> value` |
//! | `bob_add` | `(own a, b, BinaryOp) -> value`: `Add` or `AddOrJoin`, in place where it can be |
//! | `bob_loose_equal`, `bob_strict_equal` | `(a, b) -> u64`, 0 or 1 |
//! | `bob_get_index` | `(container, key) -> borrowed value` |
//! | `bob_set_index` | `(container, key, own value)` |
//! | `bob_dict_get` | `(*Dict, *Str) -> borrowed value` |
//! | `bob_dict_set` | `(*Dict, *Str, own value)` |
//! | `bob_dict_has` | `(*Dict, *Str) -> u64`, 0 or 1 |
//! | `bob_call` | `(own callee, count) -> value`: any call, with owned `bob_arguments` |
//! | `bob_undefined` | `(name) -> !` |
//! | `bob_builtin_NAME` | `(a, b, c) -> value`, for each built-in outside the prelude, without any `$`. An argument left out is `undefined`; one past the built-in's most is not set. `push`, `min` and `max` take exactly two |
//! | `bob_math_NAME` | `(f64) -> f64` for `round exp log sin cos tan asin acos atan`; `(f64, f64) -> f64` for `pow atan2 fmod` |
//! | `bob_allocate` | `(words) -> address`, when the free list is empty or the object is large. It may collect cycles. The caller writes the header and every field before the next call |
//! | `bob_free` | `(address)` of an object whose count has reached zero |
//! | `bob_check` | `(value, &Belief)`: ends the program unless the belief holds. Only the image with `eval` has it |
//! | `bob_grow_array` | `(*Array)`: makes room for one more item |
//!
//! | Symbol | Data |
//! | --- | --- |
//! | `bob_arguments` | `[Value; 256]` |
//! | `bob_free_lists` | `*FreeBlock` for each size in words, from 0 |
//! | `bob_byte_strings` | the 256 strings of one byte |
//!
//! # Tables
//!
//! The compiler describes each program to the runtime with the structs of this module.

use core::slice;

use bob_frontend::ir::Dialect;

use super::{Code, Shape, Text};

/// Where the runtime's image starts. A program's own segments lie above its end, and below 2 GiB.
pub const IMAGE_BASE: u64 = 0x20_0000;

#[repr(C)]
pub struct Table<T> {
    pub items: *const T,
    pub length: u64,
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

#[repr(C)]
pub struct Executable {
    /// The top level. Takes nothing and gives an owned value.
    pub main: usize,
    /// Enough for a million of the program's deepest recursive frames.
    pub stack_bytes: u64,
    /// Entry 0 stands for hash tables and is empty.
    pub shapes: Table<Shape>,
    /// Those that may hold an object. When they are open to `eval` that is all, each as a value.
    pub globals: Table<GlobalVariable>,
    /// In no particular order.
    pub returns: Table<Return>,
    pub sites: Table<Site>,
    pub files: Table<File>,
    pub dialect: Dialect,
    /// False if the compiler proved that no object can come to hold itself.
    pub may_form_cycles: bool,
}

#[repr(C)]
pub struct GlobalVariable {
    pub name: Text,
    pub address: *mut u64,
    /// 0 if the variable holds a value. Otherwise it holds 0 or a bare address, and this is its tag.
    pub tag: u64,
}

/// Ties the address after a call instruction to its place in the source.
#[repr(C)]
pub struct Return {
    pub address: u32,
    pub site: u32,
}

/// One line of a call stack. Inlining chains several to one [`Return`].
#[repr(C)]
pub struct Site {
    /// The address of the function's name, NUL-terminated: `anonymous` if it has none, and empty
    /// for the top level.
    pub function: u32,
    /// [`Site::HIDDEN`] for a frame that is not shown: one of the prelude's, or one that has made
    /// a tail call.
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// The site of the call that was inlined, or [`Site::OUTERMOST`].
    pub caller: u32,
}

impl Site {
    pub const HIDDEN: u32 = u32::MAX;
    pub const OUTERMOST: u32 = u32::MAX;
}

#[repr(C)]
pub struct File {
    pub path: Text,
    pub text: Text,
}

/// What the optimiser believes of a value, for the checking mode.
#[repr(C)]
pub struct Belief {
    pub description: Text,
    /// The bounds on a number.
    pub low: f64,
    pub high: f64,
    /// The shapes that a dictionary may have. Empty if it may have any.
    pub shapes: Table<u64>,
    /// The functions that a closure may be of. Empty if it may be of any.
    pub functions: Table<*const Code>,
    /// A bit for each [`Sort`] that it may be.
    pub sorts: u32,
}

/// The sorts of value that a [`Belief`] tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Undefined,
    None,
    False,
    True,
    WholeNumber,
    Fraction,
    Nan,
    ByteString,
    StaticString,
    HeapString,
    Array,
    Dict,
    Cell,
    HeapClosure,
    StaticClosure,
    Builtin,
}
