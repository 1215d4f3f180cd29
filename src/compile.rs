//! From the stack IR to assembly.

use std::borrow::Cow;
use std::fmt::Display;

use bob_frontend::ir::Program;
use bob_frontend::source::Sources;

use crate::timing::Stopwatch;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimise: bool,
    /// Whether the executable carries a DWARF line table.
    pub debug_info: bool,
}

/// FASM text that assembles to a whole executable.
pub struct Assembly {
    pub text: String,
    /// Files that `text` includes by bare name.
    pub attachments: Vec<(String, Cow<'static, [u8]>)>,
}

pub fn to_ssa(_: &Program, _: Options, _: &mut Stopwatch) -> impl Display + use<> {
    ""
}

pub fn to_assembly(_: &Program, _: &Sources, _: Options, _: &mut Stopwatch) -> Assembly {
    unimplemented!("the back end")
}
