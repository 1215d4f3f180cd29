//! The x86-64 back end: from machine-level SSA to FASM text for a whole ELF executable.
//!
//! Each function goes through [`select`], which chooses instructions; [`allocate`], which gives
//! their operands registers; and [`emit`], which lays out and prints them. [`statics`] and
//! [`call_stacks`] then write the data that the code asked for, and [`elf`] wraps it all.

mod allocate;
mod call_stacks;
mod convention;
mod debug_info;
mod elf;
mod emit;
mod machine;
mod record;
mod registers;
mod routines;
mod select;
mod statics;

use std::borrow::Cow;

use bob_frontend::source::Sources;

use crate::image::{self, Image};
use crate::ssa::Module;
use crate::timing::Stopwatch;

/// FASM text that assembles to a whole executable.
#[derive(Default)]
pub struct Assembly {
    pub text: String,
    /// Files that `text` includes by bare name.
    pub attachments: Vec<(String, Cow<'static, [u8]>)>,
}

impl Assembly {
    /// Includes `bytes` here, under `label`, without spelling them out.
    fn attach(&mut self, label: &str, bytes: Vec<u8>) {
        put!(self.text, "{label}:");
        if !bytes.is_empty() {
            put!(self.text, "\tfile '{label}.bin'");
            self.attachments.push((format!("{label}.bin"), bytes.into()));
        }
    }
}

/// Appends a line to a `String`.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        writeln!($text, $($format)*).expect("a string takes any text")
    }};
}
use put;

/// What the functions of one executable share.
struct Program<'a> {
    module: &'a Module,
    statics: statics::Statics<'a>,
    returns: Vec<call_stacks::Return>,
    thunks: routines::Thunks,
    /// The bytes of stack that each function's frame takes.
    frames: Vec<usize>,
    /// Only under `-g`.
    marks: Option<debug_info::Marks<'a>>,
}

pub fn generate(
    module: &Module,
    sources: &Sources,
    has_line_table: bool,
    stopwatch: &mut Stopwatch,
) -> Assembly {
    let mut program = Program {
        module,
        statics: statics::Statics::new(module),
        returns: Vec::new(),
        thunks: routines::Thunks::default(),
        frames: vec![0; module.functions.len()],
        marks: has_line_table.then(|| debug_info::Marks::new(&module.sites)),
    };
    let image = runtime_image(module);
    let mut out = Assembly::default();
    elf::begin_code(&mut out, image);

    let mut allocator = allocate::Allocator::new();
    for id in module.function_ids().filter(|&id| module[id].is_live()) {
        let code = stopwatch.time("select", || select::select(module, id, &mut program.statics));
        let allocation = stopwatch.time("allocate", || allocator.allocate(&code));
        stopwatch.time("emit", || emit::emit(&mut out.text, id, &code, &allocation, &mut program));
    }

    stopwatch.time("emit", || {
        routines::write(&mut out.text, &mut program);
        call_stacks::write(&mut out, sources, &program);
        program.statics.write(&mut out);
        let debug = program.marks.map(|marks| debug_info::sections(&marks, module, sources));
        elf::finish(&mut out, module, &program.thunks, image, &debug.unwrap_or_default());
    });
    out
}

fn runtime_image(module: &Module) -> Option<&'static Image> {
    module.dialect.map(|_| if module.has_open_globals { &image::WITH_EVAL } else { &image::SMALL })
}
