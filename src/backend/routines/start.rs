//! How a program begins, and the constants that go with that.

use std::ops::RangeInclusive;

use bob_frontend::ir::Dialect;
use bob_frontend::source::Sources;
use bob_runtime::abi::Executable;

use super::system_calls::SystemCall;
use super::{own_stack, traceback};
use crate::backend::data::call_stacks::{self, Call, FILES, RETURNS, SITES};
use crate::backend::data::{GLOBALS, SHAPES, Statics};
use crate::backend::fasm::{Writer, record};
use crate::backend::x86::build::*;
use crate::backend::x86::*;
use crate::ssa::call_graph::{self, Components};
use crate::ssa::{Function, FunctionId, Module, Op};

pub const ENTRY_POINT: Label = Label::Named("_start");
const DESCRIPTION: Label = Label::Named("description");

/// Programs may nest a million calls. A hidden frame can lie between each two, such as `map`'s.
const NESTED_FRAMES: u64 = 2_100_000;
const STACK_BYTES: RangeInclusive<u64> = 128 << 20..=3 << 30;

/// What a program with no runtime may use of the stack that the system gives it.
const SYSTEM_STACK_BYTES: usize = 1 << 20;

pub struct Start<'a> {
    module: &'a Module,
    stack_bytes: u64,
    support: Support,
}

/// What a program needs beside its own code.
#[derive(Clone, Copy, PartialEq)]
enum Support {
    Nothing,
    Traceback,
    /// With a traceback, for when it overflows.
    OwnStack,
    Runtime(Dialect),
}

impl<'a> Start<'a> {
    /// `frames` has the bytes of stack that each function takes.
    pub fn new(module: &'a Module, frames: &[usize]) -> Self {
        let mut insts = module.functions.iter().flat_map(Function::insts);
        let support = match module.dialect {
            Some(dialect) => Support::Runtime(dialect),
            None if needs_own_stack(module, frames) => Support::OwnStack,
            None if insts.any(|inst| inst.op == Op::Traceback) => Support::Traceback,
            None => Support::Nothing,
        };
        Start { module, stack_bytes: stack_bytes(module, frames), support }
    }

    pub fn routines(&self, statics: &mut Statics) -> Vec<Routine> {
        let mut start = Routine::new(ENTRY_POINT);
        if let Support::Runtime(_) = self.support {
            start.put([mov(RDI.low(), DESCRIPTION), mov(RSI, RSP), clear(RBP)]);
            start.put([call(Label::Named("bob_start"))]);
            return vec![start];
        }
        start.put([mov(RBX, RSP), clear(RBP)]);
        if self.support == Support::OwnStack {
            own_stack::switch(&mut start, self.stack_bytes, statics);
        }
        let main = Label::function(self.module.entry);
        start.put([mov(RDI, RBX), call(main), mov(RDI.low(), RAX.low())]);
        start.put(SystemCall::ExitGroup.make());

        let mut routines = vec![start];
        if self.support != Support::Nothing {
            routines.extend(traceback::routines());
        }
        if self.support == Support::OwnStack {
            routines.extend(own_stack::routines());
        }
        routines
    }

    pub fn write_constants(&self, out: &mut Writer, sources: &Sources, calls: &[Call]) {
        match self.support {
            Support::Nothing => {}
            Support::Traceback | Support::OwnStack => {
                if self.support == Support::OwnStack {
                    own_stack::write_constants(out);
                }
                call_stacks::write_for_traceback(out, self.module, sources, calls);
                traceback::write_constants(out);
            }
            Support::Runtime(dialect) => {
                self.describe(out, dialect);
                call_stacks::write_for_runtime(out, self.module, sources, calls);
            }
        }
    }

    fn describe(&self, out: &mut Writer, dialect: Dialect) {
        out.place(DESCRIPTION);
        record!(out, Executable {
            main: Label::function(self.module.entry),
            stack_bytes: self.stack_bytes,
            shapes.items: SHAPES.items,
            shapes.length: SHAPES.length,
            globals.items: GLOBALS.items,
            globals.length: GLOBALS.length,
            returns.items: RETURNS.items,
            returns.length: RETURNS.length,
            sites.items: SITES.items,
            sites.length: SITES.length,
            files.items: FILES.items,
            files.length: FILES.length,
            dialect: dialect as u8,
            may_form_cycles: u8::from(self.module.may_form_cycles),
        });
    }
}

fn needs_own_stack(module: &Module, frames: &[usize]) -> bool {
    let components = Components::of_direct_calls(module);
    let is_recursive =
        |id| call_graph::direct_callees(&module[id]).any(|it| components.are_together(id, it));
    module.function_ids().any(is_recursive) || frames.iter().sum::<usize>() > SYSTEM_STACK_BYTES
}

/// The top level runs once, so its frame, which may be by far the largest, counts once.
fn stack_bytes(module: &Module, frames: &[usize]) -> u64 {
    let frame = |id: FunctionId| frames[id.index()] as u64;
    let others = module.function_ids().filter(|&id| id != module.entry);
    let wanted = others.map(frame).max().unwrap_or(0) * NESTED_FRAMES + frame(module.entry);
    wanted.next_multiple_of(1 << 20).clamp(*STACK_BYTES.start(), *STACK_BYTES.end())
}
