//! The code that no function owns: the entry point, thunks, and what a program with no runtime
//! needs in place of one.

use std::collections::BTreeSet;

use bob_runtime::abi::Executable;

use super::machine::Helper;
use super::record::record;
use super::registers::Mask;
use super::statics::FunctionLabel;
use super::{Program, put};
use crate::ssa::call_graph::{self, Components};
use crate::ssa::*;

/// Programs may nest a million calls. A hidden frame can lie between each two, such as `map`'s.
const NESTED_FRAMES: u64 = 2_100_000;
const STACK_BYTES: std::ops::RangeInclusive<u64> = 128 << 20..=3 << 30;

/// What a program with no runtime may use of the stack that the system gives it.
const SYSTEM_STACK_BYTES: usize = 1 << 20;

/// Calls of the runtime that preserve live registers, one for each set of them that occurs.
#[derive(Default)]
pub struct Thunks(BTreeSet<(Helper, Mask)>);

impl Thunks {
    pub fn label(&mut self, helper: Helper, live: Mask) -> String {
        self.0.insert((helper, live));
        thunk_label(helper, live)
    }

    pub fn labels(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|&(helper, live)| thunk_label(helper, live))
    }

    fn write(&self, out: &mut String) {
        for &(helper, live) in &self.0 {
            let [save, restore] = live.save_and_restore();
            put!(
                out,
                "{}:\n\tpush rbp\n\tmov rbp, rsp\n{save}\tmov rdi, r11",
                thunk_label(helper, live)
            );
            put!(
                out,
                "\tcall bob_{}\n\tmov r11, rax\n{restore}\tpop rbp\n\tret\n.end:",
                helper.name()
            );
        }
    }
}

fn thunk_label(helper: Helper, live: Mask) -> String {
    format!("{}_keeping_{:x}", helper.name(), live.0)
}

pub fn write(out: &mut String, program: &mut Program) {
    let module = program.module;
    let main = FunctionLabel(module, module.entry);
    program.thunks.write(out);
    let Some(dialect) = module.dialect else { return write_standalone(out, program) };

    put!(out, "start:\n\tmov edi, description\n\tmov rsi, rsp\n\txor ebp, ebp\n\tcall bob_start");
    put!(out, "routines_end:\n\talign 8\ndescription:");
    record!(*out, Executable {
        main: main,
        stack_bytes: stack_bytes(program),
        shapes.items: "shapes",
        shapes.length: module.shapes.iter().len(),
        globals.items: "globals",
        globals.length: "global_count",
        returns.items: "returns",
        returns.length: "return_count",
        sites.items: "sites",
        sites.length: "site_count",
        files.items: "files",
        files.length: "file_count",
        dialect: dialect as u8,
        may_form_cycles: u8::from(module.may_form_cycles),
    });
}

fn write_standalone(out: &mut String, program: &mut Program) {
    let module = program.module;
    put!(out, "start:\n\tmov rbx, rsp\n\txor ebp, ebp");
    if needs_own_stack(program) {
        const SIGNAL_STACK_BYTES: u64 = 1 << 16;
        program.statics.reserve("signal_stack", SIGNAL_STACK_BYTES);
        program.statics.reserve("stack_guard", 8);
        put!(
            out,
            "STACK_BYTES = {}\nSIGNAL_STACK_BYTES = {SIGNAL_STACK_BYTES}",
            stack_bytes(program)
        );
        *out += include_str!("own_stack.asm");
    }
    put!(out, "\tmov rdi, rbx\n\tcall {}", FunctionLabel(module, module.entry));
    put!(out, "\tmov edi, eax\n\tmov eax, 231\t; exit_group\n\tsyscall");
    if needs_traceback(program) {
        *out += include_str!("traceback.asm");
    }
    put!(out, "routines_end:");
}

fn needs_own_stack(program: &Program) -> bool {
    let (module, components) = (program.module, Components::of_direct_calls(program.module));
    let is_recursive =
        |id| call_graph::direct_callees(&module[id]).any(|it| components.are_together(id, it));
    module.function_ids().any(is_recursive)
        || program.frames.iter().sum::<usize>() > SYSTEM_STACK_BYTES
}

pub fn needs_traceback(program: &Program) -> bool {
    let mut insts = program.module.functions.iter().flat_map(Function::insts);
    insts.any(|inst| inst.op == Op::Traceback) || needs_own_stack(program)
}

/// The top level runs once, so its frame, which may be by far the largest, counts once.
fn stack_bytes(program: &Program) -> u64 {
    let frame = |id: FunctionId| program.frames[id.index()] as u64;
    let others = program.module.function_ids().filter(|&id| id != program.module.entry);
    let wanted = others.map(frame).max().unwrap_or(0) * NESTED_FRAMES + frame(program.module.entry);
    wanted.next_multiple_of(1 << 20).clamp(*STACK_BYTES.start(), *STACK_BYTES.end())
}
