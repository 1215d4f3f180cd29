//! The typed stack IR: what every language lowers to, and what the optimiser and the interpreter
//! start from.
//!
//! A function is a list of blocks, of which the first is the entry and no jump's target. Each
//! operation pops and pushes slots of a known [`Type`], and all jumps to a block agree on the types
//! they leave. Counting references is implicit: a slot or variable owns what it holds.
//!
//! Stack effects below list the top last. Lower-case names are values, upper-case ones words.

mod operators;
mod text;
mod verify;

use alloc::string::String;
use alloc::vec::Vec;

pub use operators::{BinaryOp, Truth, UnaryOp, Width, WordOp};
pub use text::{Mnemonic, Quoted};
pub use verify::{VerifyError, verify};

use crate::builtins::{Builtin, Does};
pub use crate::dialect::Dialect;
use crate::index_type;
use crate::source::Span;

/// The most parameters of a function that takes values, and the most arguments of a call to one.
pub const MAX_ARGUMENTS: usize = 255;

/// The most items of one [`Op::MakeArray`] or [`Op::MakeDict`]. Longer literals add the rest one
/// by one, which keeps the stack shallow.
pub const MAX_LITERAL_ITEMS: usize = 32;

index_type! {
    /// An index into [`Program::functions`].
    FunctionId;
    /// An index into [`Program::globals`].
    GlobalId;
    /// An index into [`Program::strings`].
    StringId;
    /// An index into [`Program::data`].
    DataId;
    /// An index into [`Program::key_lists`].
    KeyListId;
    /// An index into [`Function::blocks`].
    BlockId;
    /// An index into [`Function::locals`].
    LocalId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// A dynamically typed value, a cell, or the marker `undefined`.
    Value,
    /// 64 raw bits.
    Word,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// `None` for a program of words alone, which needs no runtime.
    pub dialect: Option<Dialect>,
    pub functions: Vec<Function>,
    /// Runs once and is never called. With a dialect it takes nothing and gives a value. Without,
    /// it takes the address of the process's initial stack and gives the exit status.
    pub entry: FunctionId,
    pub globals: Vec<Global>,
    /// Whether code compiled later may read and assign the globals by name. If so, every visible
    /// built-in of the dialect is among them.
    pub has_open_globals: bool,
    /// No two are equal.
    pub strings: Vec<Vec<u8>>,
    /// The keys of dictionary literals. No list repeats a key.
    pub key_lists: Vec<Vec<StringId>>,
    pub data: Vec<Data>,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    /// What it holds at the start: this built-in, or else `undefined`.
    pub initial: Option<Builtin>,
}

/// Writable static memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Data {
    Bytes(Vec<u8>),
    /// So many zero bytes, aligned to 8.
    Zeroed(u64),
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    /// Empty for an anonymous function and for the top level of a script.
    pub name: String,
    pub span: Span,
    /// The arguments arrive in the first locals, and the stack starts empty.
    pub parameter_count: u32,
    /// Each is stored before it is loaded.
    pub locals: Vec<Type>,
    pub result: Option<Type>,
    pub capture_count: u32,
    /// The built-in that this function implements. A program holds one for each library built-in
    /// that it names. An argument left out arrives as `undefined`, and call stacks omit the frame.
    pub implements: Option<Builtin>,
    /// The programmer asked for it to be expanded at each call.
    pub prefers_inlining: bool,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// Each with the place that its errors and calls are reported at.
    pub ops: Vec<(Op, Span)>,
    pub exit: (Exit, Span),
}

impl Block {
    /// As in `return map(..)`. That lets go of the function's values as a tail call does, but it is
    /// no [`Exit::TailCall`], because the frame has to stay in call stacks.
    pub fn returns_library_call(&self) -> bool {
        matches!(
            (self.ops.last(), self.exit.0),
            (Some((Op::CallBuiltin(builtin, _), _)), Exit::Return)
                if builtin.signature().does == Does::Library
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// Copies the slot this far below the top onto the top: `Pick(0)` is `a -> a a`.
    Pick(u32),
    /// Moves the slot this far below the top onto the top: `Roll(2)` is `a b c -> b c a`.
    Roll(u32),
    Drop,
    LoadLocal(LocalId),
    StoreLocal(LocalId),

    None,
    Boolean(bool),
    Number(f64),
    String(StringId),
    /// `-> function`, the same one each time.
    Builtin(Builtin),
    /// The marker held by a variable whose declaration has not run. Programs never see it.
    Undefined,
    /// `a -> FLAG`
    IsUndefined,
    /// `a -> a`, or the error "Undefined variable" with this name. A second line is shown as help.
    RequireDefined(StringId),

    /// `-> a`, which may be `undefined`.
    LoadGlobal(GlobalId),
    /// `a ->`, where `a` is never `undefined`.
    StoreGlobal(GlobalId),
    /// `a -> cell`: a home for a variable that closures share.
    NewCell,
    /// `cell -> a`
    LoadCell,
    /// `cell a ->`
    StoreCell,
    /// `captures.. -> function`, a new one each time. Captures are values or cells.
    MakeClosure(FunctionId),
    /// `-> a`: a capture of the running closure.
    LoadCapture(u32),
    /// `-> function`: the running closure.
    Callee,

    /// `a -> b`
    Unary(UnaryOp),
    /// `a b -> c`
    Binary(BinaryOp),
    /// `a -> FLAG`
    Test(Truth),
    /// `items.. -> array`
    MakeArray(u32),
    /// `values.. -> dict`, one value for each key.
    MakeDict(KeyListId),
    /// `container key -> a`
    GetIndex,
    /// `container key a ->`
    SetIndex,
    /// `callee arguments.. -> result`, with this many arguments.
    Call(u32),
    /// `arguments.. -> result`, with a number of arguments that the built-in accepts.
    CallBuiltin(Builtin, u32),

    Word(i64),
    /// `-> ADDRESS`
    DataAddress(DataId),
    /// `-> ADDRESS`
    FunctionAddress(FunctionId),
    /// `A B -> C`
    WordBinary(WordOp),
    /// `ADDRESS -> A`, zero-extended.
    Load(Width),
    /// `A ADDRESS ->`
    Store(Width),
    /// `ARGUMENTS.. NUMBER -> RESULT`, with up to six arguments.
    Syscall(u32),
    /// `ARGUMENTS.. -> RESULT?`: calls a function of words.
    CallFunction(FunctionId),
}

/// How a block ends. All but `Jump` and `Branch` drop whatever else is on the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Jump(BlockId),
    /// `FLAG ->`: goes to `then` unless the word is zero.
    Branch {
        then: BlockId,
        otherwise: BlockId,
    },
    /// Pops the result, if the function has one.
    Return,
    /// As [`Op::Call`] and `Return`, but in constant stack: the frame leaves the call stack.
    TailCall(u32),
    /// `ADDRESS ->`: prints that NUL-terminated message and the call stack, and exits with 1.
    Traceback,
}
