//! Register allocation, by regalloc2, and which registers are live where once that is done.

use regalloc2::checker::Checker;
use regalloc2::{
    self as ra, Algorithm, Edit, InstOrEdit, MachineEnv, OperandKind, RegallocOptions,
};

use super::machine::{Code, registers};
use super::x86::{Register, RegisterSet};

pub struct Allocator {
    environment: MachineEnv,
    /// Keeps its memory from one function to the next.
    context: ra::Ctx,
}

pub struct Allocation<'a> {
    pub output: &'a ra::Output,
    /// For each instruction, the registers whose values pass through it to be used later.
    pub surviving: Vec<RegisterSet>,
}

impl Allocator {
    pub fn new() -> Allocator {
        Allocator { environment: registers::environment(), context: ra::Ctx::default() }
    }

    pub fn allocate(&mut self, code: &Code) -> Allocation<'_> {
        let is_checked = cfg!(debug_assertions);
        let options = RegallocOptions {
            verbose_log: false,
            validate_ssa: is_checked,
            algorithm: Algorithm::Ion,
        };
        let output = ra::run_with_ctx(code, &self.environment, &options, &mut self.context)
            .expect("selected code can be allocated");
        if is_checked {
            let mut checker = Checker::new(code, &self.environment);
            checker.prepare(output);
            checker.run().expect("the allocation is right");
        }
        Allocation { output, surviving: surviving_registers(code, output) }
    }
}

fn surviving_registers(code: &Code, output: &ra::Output) -> Vec<RegisterSet> {
    let bit = |allocation: ra::Allocation| {
        allocation.as_reg().map_or(RegisterSet::EMPTY, |it| Register::from(it).into())
    };
    let mut surviving = vec![RegisterSet::EMPTY; code.insts.len()];
    let mut live_in = vec![RegisterSet::EMPTY; code.blocks.len()];
    let mut steps = Vec::new();
    // Only calls and the verifier need to know.
    let mut changed = code.makes_calls() || cfg!(debug_assertions);
    while std::mem::take(&mut changed) {
        for (index, block) in code.blocks.iter().enumerate().rev() {
            let mut live = block
                .successors
                .iter()
                .fold(RegisterSet::EMPTY, |all, next| all | live_in[next.index()]);
            steps.extend(output.block_insts_and_edits(code, ra::Block::new(index)));
            for step in steps.drain(..).rev() {
                match step {
                    InstOrEdit::Edit(&Edit::Move { from, to }) => {
                        live = (live - bit(to)) | bit(from)
                    }
                    InstOrEdit::Inst(inst) => {
                        let operands = &code.operands[code.insts[inst.index()].operands.clone()];
                        let registers = |kind| {
                            let placed = operands.iter().zip(output.inst_allocs(inst));
                            placed
                                .filter(|(it, _)| it.kind() == kind)
                                .fold(RegisterSet::EMPTY, |all, (_, &at)| all | bit(at))
                        };
                        live = live - registers(OperandKind::Def);
                        surviving[inst.index()] = live;
                        live |= registers(OperandKind::Use);
                    }
                }
            }
            changed |= std::mem::replace(&mut live_in[index], live) != live;
        }
    }
    surviving
}
