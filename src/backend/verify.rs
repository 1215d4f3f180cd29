//! Checks, in a debug build, that selected instructions do only what the allocator was told.

use regalloc2 as ra;

use super::allocate::Allocation;
use super::machine::registers::{self, place_of};
use super::machine::{Code, Step};
use super::x86::{Flow, Instruction, Line, RegisterSet};

pub fn verify(code: &Code, allocation: &Allocation) {
    for (index, inst) in code.insts.iter().enumerate() {
        let operands = allocation.output.inst_allocs(ra::Inst::new(index));
        let (body, stub) = (&code.steps[inst.body.clone()], &code.steps[inst.stub.clone()]);
        let stub = if stub.iter().any(is_jump) { stub } else { &[] };

        let (mut saved, mut has_flags) = (RegisterSet::EMPTY, false);
        for step in body.iter().chain(stub) {
            match *step {
                Step::Save => saved = registers::VOLATILE,
                Step::Restore => saved = RegisterSet::EMPTY,
                Step::Line(Line::Instruction(mut instruction)) => {
                    instruction.allocate(|index| place_of(operands[usize::from(index)]));
                    let mut effects = instruction.effects();
                    if let Instruction::Call(_) = instruction {
                        effects.writes |= registers::VOLATILE;
                    }
                    let lost = effects.writes & (allocation.surviving[index] - saved);
                    assert!(lost == RegisterSet::EMPTY, "{instruction:?} destroys a live value");
                    assert!(
                        has_flags || !effects.reads_flags,
                        "{instruction:?} has no flags to test"
                    );
                    has_flags |= effects.writes_flags;
                }
                _ => {}
            }
        }
    }
}

/// A stub with no jump never comes back, so it may change anything.
fn is_jump(step: &Step) -> bool {
    matches!(step, Step::Line(Line::Instruction(it)) if matches!(it.flow(), Flow::Jump(_)))
}
