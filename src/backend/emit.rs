//! Turns an allocated function into finished code: its blocks in the order of its [`Layout`], and
//! then its stubs.
//!
//! ```text
//! rbp + 8   return address
//! rbp       the caller's rbp
//! rbp - 8   spill slots, downwards
//! ```

use std::ops::Range;

use regalloc2::{self as ra, Edit, InstOrEdit};

use super::allocate::Allocation;
use super::data::call_stacks::Call;
use super::debug_info::{Marks, Part};
use super::layout::Layout;
use super::machine::registers::{self, place_of};
use super::machine::{Code, Ending, Step};
use super::routines::Thunks;
use super::x86::build::*;
use super::x86::*;
use crate::ssa::{FunctionId, Module};

const PAGE_BYTES: usize = 4096;
/// Of functions, and of the tops of loops.
pub const CODE_ALIGNMENT: u8 = 16;

/// What the rest of the executable must know about the functions that have been emitted.
pub struct Emitted<'a> {
    pub calls: Vec<Call>,
    pub thunks: Thunks,
    /// The bytes of stack that each function's frame takes.
    pub frames: Vec<usize>,
    /// Only under `-g`.
    pub marks: Option<Marks<'a>>,
}

impl<'a> Emitted<'a> {
    pub fn new(module: &'a Module, has_debug_info: bool) -> Self {
        Emitted {
            calls: Vec::new(),
            thunks: Thunks::default(),
            frames: vec![0; module.functions.len()],
            marks: has_debug_info.then(|| Marks::new(&module.sites)),
        }
    }
}

pub fn emit(
    id: FunctionId,
    code: &Code,
    allocation: &Allocation,
    emitted: &mut Emitted,
) -> Routine {
    let spill_bytes = (8 * allocation.output.num_spillslots).next_multiple_of(16);
    emitted.frames[id.index()] = spill_bytes + 16;
    let has_frame = code.makes_calls() || spill_bytes > 0;
    let layout = Layout::new(code, allocation.output);

    let mut routine = Routine::new(Label::function(id));
    let out = &mut routine;
    if let Some(marks) = &mut emitted.marks {
        marks.begin_function(out, id, code.insts.iter().map(|inst| inst.site));
    }
    let mut emitter = Emitter { out, code, allocation, layout: &layout, emitted, has_frame };
    emitter.prologue(spill_bytes);
    for (position, &block) in layout.order.iter().enumerate() {
        if layout.is_aligned[block] {
            emitter.out.lines.push(Line::Align(CODE_ALIGNMENT));
        }
        if position > 0 {
            emitter.out.place(Label::Block(block));
        }
        emitter.block(block, position);
    }
    for (index, inst) in code.insts.iter().enumerate() {
        emitter.steps(index, inst.stub.clone(), Part::Stub);
    }
    if let Some(marks) = &mut emitted.marks {
        marks.end_function(&mut routine);
    }
    routine
}

struct Emitter<'a, 'm> {
    out: &'a mut Routine,
    code: &'a Code,
    allocation: &'a Allocation<'a>,
    layout: &'a Layout,
    emitted: &'a mut Emitted<'m>,
    has_frame: bool,
}

impl Emitter<'_, '_> {
    fn prologue(&mut self, spill_bytes: usize) {
        if self.has_frame {
            self.out.put([push(RBP), mov(RBP, RSP)]);
        }
        // A large frame must not step over the stack's guard page.
        let probe = |depth: usize| Instruction::Test(byte(RBP + -(depth as i64)), RAX.byte());
        self.out.put((PAGE_BYTES..spill_bytes).step_by(PAGE_BYTES).map(probe));
        if spill_bytes > 0 {
            self.out.put([sub(RSP, spill_bytes)]);
        }
    }

    /// Emits a block's code as if the block stood at `position`.
    fn block(&mut self, index: usize, position: usize) {
        let (block, layout) = (&self.code.blocks[index], self.layout);
        for step in self.allocation.output.block_insts_and_edits(self.code, ra::Block::new(index)) {
            match step {
                InstOrEdit::Inst(inst) => {
                    self.steps(inst.index(), self.code.insts[inst.index()].body.clone(), Part::Body)
                }
                InstOrEdit::Edit(&Edit::Move { from, to }) => {
                    self.out.put([copy(place_of(to), place_of(from))]);
                }
            }
        }
        let target = |which: usize| layout.destination[block.successors[which].index()];
        match block.ending {
            Ending::Leave => {}
            Ending::Jump(_) => self.go(target(0), position),
            Ending::Branch(outcome) => {
                let (then, otherwise) = (target(0), target(1));
                let is_next = |block: usize| layout.position[block] == position + 1;
                let is_cold = |block: usize| self.code.blocks[block].is_cold;
                let prefers_inverse = is_next(then) || (!is_next(otherwise) && is_cold(otherwise));
                let (outcome, taken, rest) = match prefers_inverse {
                    true => (outcome.inverse(), otherwise, then),
                    false => (outcome, then, otherwise),
                };
                let reach = layout.reach(position, taken);
                outcome.jump(reach, Label::Block(taken), |line| self.out.lines.push(line));
                self.jump(rest, position);
            }
        }
    }

    fn go(&mut self, target: usize, position: usize) {
        if self.layout.is_repeatable[target] && self.layout.position[target] <= position {
            self.block(target, position);
        } else {
            self.jump(target, position);
        }
    }

    fn jump(&mut self, target: usize, position: usize) {
        if self.layout.position[target] != position + 1 {
            let reach = self.layout.reach(position, target);
            self.out.put([Instruction::Jump(reach, Label::Block(target).into())]);
        }
    }

    /// Emits an instruction's body or its stub.
    fn steps(&mut self, inst: usize, steps: Range<usize>, part: Part) {
        if steps.is_empty() {
            return;
        }
        let site = self.code.insts[inst].site;
        if let Some(marks) = &mut self.emitted.marks {
            marks.add(self.out, site, part);
        }
        let operands = self.allocation.output.inst_allocs(ra::Inst::new(inst));
        let live = self.allocation.surviving[inst] & registers::VOLATILE;
        for step in &self.code.steps[steps] {
            match *step {
                Step::Line(mut line) => {
                    if let Line::Instruction(instruction) = &mut line {
                        instruction.allocate(|index| place_of(operands[usize::from(index)]));
                    }
                    self.out.lines.push(line);
                }
                Step::Save => self.out.put(registers::save(live)),
                Step::Restore => self.out.put(registers::restore(live)),
                Step::CallHelper(helper) => {
                    self.out.put([call(self.emitted.thunks.label(helper, live))]);
                }
                Step::Epilogue => self.out.put(self.has_frame.then_some(Instruction::Leave)),
                Step::ReturnAddress { is_tail } => {
                    self.out.place(Label::Return(self.emitted.calls.len()));
                    self.emitted.calls.push(Call { site, is_tail });
                }
            }
        }
    }
}

fn copy(to: Place, from: Place) -> Instruction {
    let is_xmm = |place| matches!(place, Place::Register(Register::Xmm(_)));
    match (is_xmm(to), is_xmm(from)) {
        (true, true) => movaps(to, from),
        (false, false) => mov(to, from),
        _ => movsd(to, from),
    }
}
