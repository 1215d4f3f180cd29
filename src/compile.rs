//! From the stack IR to assembly.

use bob_frontend::ir::Program;
use bob_frontend::source::Sources;

pub use crate::backend::Assembly;
use crate::ssa::Module;
use crate::timing::Stopwatch;
use crate::{backend, passes, ssa};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimise: bool,
    /// Whether the program asserts what the optimiser believes about it.
    pub is_checked: bool,
    /// Whether the executable carries a DWARF line table.
    pub debug_info: bool,
}

/// The program as the back end gets it.
pub fn to_ssa(program: &Program, options: Options, stopwatch: &mut Stopwatch) -> Module {
    let mut module = stopwatch.time("ssa", || ssa::build(program));
    module.is_checked = options.is_checked;
    passes::run(&mut module, options.optimise, stopwatch);
    module
}

pub fn to_assembly(
    program: &Program,
    sources: &Sources,
    options: Options,
    stopwatch: &mut Stopwatch,
) -> Assembly {
    let module = to_ssa(program, options, stopwatch);
    backend::generate(&module, sources, options.debug_info, stopwatch)
}
