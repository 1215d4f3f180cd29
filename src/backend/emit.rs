//! Lays out one allocated function and prints it.
//!
//! Hot blocks come first, then cold ones, then stubs. Empty blocks vanish, and a loop's test is
//! repeated at its end so that each pass takes one jump.
//!
//! ```text
//! rbp + 8   return address
//! rbp       the caller's rbp
//! rbp - 8   spill slots, downwards
//! ```

use std::fmt::Write;
use std::ops::Range;

use regalloc2::{self as ra, Edit, InstOrEdit, RegClass};

use super::allocate::Allocation;
use super::call_stacks::Return;
use super::debug_info::Part;
use super::machine::{Code, Ending, Hole};
use super::registers::{self, Width};
use super::statics::FunctionLabel;
use super::{Program, put};
use crate::ssa::FunctionId;

const PAGE_BYTES: usize = 4096;
/// The most instructions of a loop's test that is worth repeating.
const LONGEST_REPEATED_TEST: usize = 6;

pub fn emit(
    out: &mut String,
    id: FunctionId,
    code: &Code,
    allocation: &Allocation,
    program: &mut Program,
) {
    let spill_bytes = (8 * allocation.output.num_spillslots).next_multiple_of(16);
    program.frames[id.index()] = spill_bytes + 16;
    let label = FunctionLabel(program.module, id);
    let has_frame = code.makes_calls || spill_bytes > 0;
    let layout = Layout::new(code, allocation.output);

    put!(out, "\n\talign 16\n{label}:");
    if let Some(marks) = &mut program.marks {
        marks.begin_function(out, id, code.insts.iter().map(|inst| inst.site));
    }
    let mut printer = Printer { out, id, code, allocation, layout: &layout, program, has_frame };
    printer.prologue(spill_bytes);
    for (position, &block) in layout.order.iter().enumerate() {
        if layout.is_aligned[block] {
            put!(printer.out, "\talign 16");
        }
        if position > 0 {
            put!(printer.out, ".b{block}:");
        }
        printer.block(block, position);
    }
    for (index, inst) in code.insts.iter().enumerate() {
        printer.fill(index, inst.stub.clone(), Part::Stub);
    }
    if let Some(marks) = &mut program.marks {
        marks.end_function(out);
    }
    put!(out, ".end:");
}

struct Layout {
    order: Vec<usize>,
    /// Where a jump to each block really goes.
    destination: Vec<usize>,
    position: Vec<usize>,
    /// A loop's header, short enough to copy in place of a jump back to it.
    is_repeatable: Vec<bool>,
    is_aligned: Vec<bool>,
    /// For each position, how many aligned blocks there are up to it.
    alignments: Vec<usize>,
}

impl Layout {
    fn new(code: &Code, output: &ra::Output) -> Layout {
        let count = code.blocks.len();
        let steps = |block| output.block_insts_and_edits(code, ra::Block::new(block));
        let is_header =
            |block: usize| code.blocks[block].predecessors.iter().any(|it| it.index() >= block);

        let mut destination: Vec<usize> = (0..count).collect();
        for block in (1..count).rev().filter(|&block| !is_header(block)) {
            if matches!(code.blocks[block].ending, Ending::Jump(_)) && steps(block).count() == 1 {
                destination[block] = destination[code.blocks[block].successors[0].index()];
            }
        }
        let mut order: Vec<usize> =
            (0..count).filter(|&block| destination[block] == block).collect();
        order[1..].sort_by_key(|&block| code.blocks[block].is_cold);
        let mut position = vec![0; count];
        order.iter().enumerate().for_each(|(at, &block)| position[block] = at);

        let defines_label = |inst: &super::machine::Inst| {
            let text = &code.text[inst.text.clone()];
            text.contains(':') || text.contains("call")
        };
        let (mut is_repeatable, mut is_aligned) = (vec![false; count], vec![false; count]);
        for (at, &header) in order.iter().enumerate().filter(|&(_, &block)| is_header(block)) {
            let block = &code.blocks[header];
            is_repeatable[header] = matches!(block.ending, Ending::Branch(_))
                && steps(header).count() <= LONGEST_REPEATED_TEST
                && !code.insts[block.insts.clone()].iter().any(defines_label);
            if let Some(&top) = order.get(at + usize::from(is_repeatable[header])) {
                is_aligned[top] = !block.is_cold;
            }
        }
        let running_count = |total: &mut usize, &block: &usize| {
            *total += usize::from(is_aligned[block]);
            Some(*total)
        };
        let alignments = order.iter().scan(0, running_count).collect();
        Layout { order, destination, position, is_repeatable, is_aligned, alignments }
    }

    /// fasm picks the size of a jump by trial, which may never settle if padding lies in between.
    fn reach(&self, from_position: usize, target: usize) -> &'static str {
        let crosses_padding =
            self.alignments[from_position] != self.alignments[self.position[target]];
        if crosses_padding { "near " } else { "" }
    }
}

struct Printer<'a, 'p> {
    out: &'a mut String,
    id: FunctionId,
    code: &'a Code,
    allocation: &'a Allocation<'a>,
    layout: &'a Layout,
    program: &'a mut Program<'p>,
    has_frame: bool,
}

impl Printer<'_, '_> {
    fn prologue(&mut self, spill_bytes: usize) {
        if self.has_frame {
            put!(self.out, "\tpush rbp\n\tmov rbp, rsp");
        }
        // A large frame must not step over the stack's guard page.
        for depth in (PAGE_BYTES..spill_bytes).step_by(PAGE_BYTES) {
            put!(self.out, "\ttest [rbp-{depth}], al");
        }
        if spill_bytes > 0 {
            put!(self.out, "\tsub rsp, {spill_bytes}");
        }
    }

    /// Prints a block's code as if the block stood at `position`.
    fn block(&mut self, index: usize, position: usize) {
        let (block, layout) = (&self.code.blocks[index], self.layout);
        for step in self.allocation.output.block_insts_and_edits(self.code, ra::Block::new(index)) {
            match step {
                InstOrEdit::Inst(inst) => {
                    self.fill(inst.index(), self.code.insts[inst.index()].text.clone(), Part::Body)
                }
                InstOrEdit::Edit(&Edit::Move { from, to }) => self.copy(from, to),
            }
        }
        let target = |which: usize| layout.destination[block.successors[which].index()];
        match block.ending {
            Ending::Leave => {}
            Ending::Jump(_) => self.go(target(0), position),
            Ending::Branch(condition) => {
                let (then, otherwise) = (target(0), target(1));
                let is_next = |block: usize| layout.position[block] == position + 1;
                let is_cold = |block: usize| self.code.blocks[block].is_cold;
                let prefers_inverse = is_next(then) || (!is_next(otherwise) && is_cold(otherwise));
                let (condition, taken, rest) = match prefers_inverse {
                    true => (condition.inverse(), otherwise, then),
                    false => (condition, then, otherwise),
                };
                condition.jump(self.out, layout.reach(position, taken), format_args!(".b{taken}"));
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
            put!(self.out, "\tjmp {}.b{target}", self.layout.reach(position, target));
        }
    }

    fn copy(&mut self, from: ra::Allocation, to: ra::Allocation) {
        let is_float =
            |at: ra::Allocation| at.as_reg().is_some_and(|it| it.class() == RegClass::Float);
        *self.out += match (is_float(from), is_float(to)) {
            (true, true) => "\tmovaps ",
            (false, false) => "\tmov ",
            _ => "\tmovsd ",
        };
        self.place(to, Width::Quad);
        *self.out += ", ";
        self.place(from, Width::Quad);
        *self.out += "\n";
    }

    fn place(&mut self, at: ra::Allocation, width: Width) {
        match (at.as_reg(), at.as_stack()) {
            (Some(register), _) => *self.out += registers::name(register, width),
            (_, Some(slot)) => _ = write!(self.out, "qword [rbp-{}]", 8 * (slot.index() + 1)),
            _ => unreachable!("every operand is placed"),
        }
    }

    /// Prints part of an instruction's text, filling its holes.
    fn fill(&mut self, inst: usize, text: Range<usize>, part: Part) {
        if let Some(marks) = self.program.marks.as_mut().filter(|_| !text.is_empty()) {
            marks.add(self.out, self.code.insts[inst].site, part);
        }
        let mut pieces = self.code.text[text].split(Hole::MARK);
        *self.out += pieces.next().unwrap_or_default();
        let live = || self.allocation.surviving[inst].volatile_part();
        for piece in pieces {
            match Hole::parse(piece.as_bytes()) {
                Hole::Operand(index, width) => {
                    let places = self.allocation.output.inst_allocs(ra::Inst::new(inst));
                    self.place(places[usize::from(index)], width);
                }
                Hole::Save => *self.out += &live().save_and_restore()[0],
                Hole::Restore => *self.out += &live().save_and_restore()[1],
                Hole::Thunk(helper) => *self.out += &self.program.thunks.label(helper, live()),
                Hole::Epilogue if self.has_frame => *self.out += "\tleave\n",
                Hole::Epilogue => {}
                hole @ (Hole::Return | Hole::TailReturn) => {
                    put!(self.out, ".r{}:", self.program.returns.len());
                    let (site, is_tail) =
                        (self.code.insts[inst].site, matches!(hole, Hole::TailReturn));
                    self.program.returns.push(Return { function: self.id, site, is_tail });
                }
            }
            *self.out += &piece[2..];
        }
    }
}
