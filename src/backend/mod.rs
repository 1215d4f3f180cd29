//! The x86-64 back end: from machine-level SSA to FASM text for a whole ELF executable.
//!
//! Each function goes through [`select`], which chooses instructions; [`allocate`], which gives
//! their operands registers; and [`emit`], which puts them in order. [`routines`] adds the code
//! that is written by hand, [`data`] what the code asked for, and [`elf`] wraps it all.
//! Instructions are the values of [`x86`] throughout, until [`fasm`] prints them.

mod allocate;
mod data;
mod debug_info;
mod elf;
mod emit;
mod fasm;
mod image;
mod layout;
mod machine;
mod routines;
mod select;
mod verify;
mod x86;

use bob_frontend::source::Sources;

use self::allocate::Allocator;
use self::data::Statics;
use self::elf::Elf;
use self::emit::{CODE_ALIGNMENT, Emitted};
pub use self::fasm::Assembly;
use self::image::Linked;
use self::routines::Start;
use crate::ssa::Module;
use crate::timing::Stopwatch;

pub fn generate(
    module: &Module,
    sources: &Sources,
    has_debug_info: bool,
    stopwatch: &mut Stopwatch,
) -> Assembly {
    let mut writer = fasm::Writer::new(module);
    let out = &mut writer;
    let (mut statics, mut emitted) = (Statics::new(module), Emitted::new(module, has_debug_info));
    let mut elf = Elf::begin(out, Linked::for_program(module), routines::ENTRY_POINT);

    let start = elf.write_code(out, |elf, out| {
        let mut allocator = Allocator::new();
        for id in module.function_ids().filter(|&id| module[id].is_live()) {
            let code = stopwatch.time("select", || select::select(module, id, &mut statics));
            let allocation = stopwatch.time("allocate", || allocator.allocate(&code));
            if cfg!(debug_assertions) {
                verify::verify(&code, &allocation);
            }
            stopwatch.time("emit", || {
                let routine = emit::emit(id, &code, &allocation, &mut emitted);
                out.align(CODE_ALIGNMENT);
                elf.add_routine(out, module.symbol_name(id), &routine);
            });
        }
        let start = Start::new(module, &emitted.frames);
        for routine in emitted.thunks.routines().chain(start.routines(&mut statics)) {
            elf.add_routine(out, out.name_of(routine.label), &routine);
        }
        start
    });

    stopwatch.time("emit", || {
        elf.write_constants(out, |out| {
            start.write_constants(out, sources, &emitted.calls);
            statics.write_pool(out);
        });
        elf.write_data(out, |out| statics.write_data(out));
        let debug = emitted.marks.map(|marks| debug_info::sections(&marks, module, sources));
        for (name, section) in debug.unwrap_or_default() {
            elf.write_debug_section(out, name, |out| section.print(out));
        }
        elf.finish(out);
    });
    writer.finish()
}
