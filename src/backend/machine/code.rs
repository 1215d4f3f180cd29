//! A function's code before register allocation.
//!
//! Each operation of SSA becomes an [`Inst`]: a list of operands, which is all that the allocator
//! sees, and the [`Step`]s that do the work, whose unallocated registers are indices in that list.
//! It may have a second run of steps, its *stub*, for the rare case.

use std::ops::Range;

use regalloc2::{self as ra, InstRange, Operand, PRegSet, RegClass, VReg};
use smallvec::SmallVec;

use crate::backend::x86::build::{jump_if, jump_near_if};
use crate::backend::x86::{Condition, Flow, Helper, Instruction, Label, Line, Reach};
use crate::ssa::SiteId;

#[derive(Default)]
pub struct Code {
    pub blocks: Vec<Block>,
    pub insts: Vec<Inst>,
    pub operands: Vec<Operand>,
    pub steps: Vec<Step>,
    pub register_count: usize,
}

pub struct Block {
    pub insts: Range<usize>,
    pub params: Vec<VReg>,
    pub predecessors: SmallVec<[ra::Block; 2]>,
    pub successors: SmallVec<[ra::Block; 2]>,
    pub ending: Ending,
    pub is_cold: bool,
}

/// What follows the steps of a block's last instruction.
pub enum Ending {
    Jump(Vec<VReg>),
    /// To the first successor on this outcome.
    Branch(Outcome),
    /// Nothing: the steps leave the function.
    Leave,
}

pub struct Inst {
    pub operands: Range<usize>,
    pub clobbers: PRegSet,
    pub body: Range<usize>,
    pub stub: Range<usize>,
    pub site: SiteId,
}

/// A line of code, or something that becomes lines once registers are allocated.
#[derive(Clone, Copy)]
pub enum Step {
    Line(Line),
    /// Saves the volatile registers that outlive the instruction.
    Save,
    Restore,
    /// Calls the runtime through a thunk that disturbs no live register.
    CallHelper(Helper),
    /// Takes down the frame, if there is one.
    Epilogue,
    /// Ties the call just made to the instruction's site. Call stacks leave out a tail call's frame.
    ReturnAddress {
        is_tail: bool,
    },
}

impl Step {
    /// Whether a second copy of it would be right, and cheap.
    pub fn is_repeatable(&self) -> bool {
        match self {
            Step::Line(Line::Instruction(instruction)) => instruction.flow() != Flow::Call,
            Step::Line(Line::Label(label)) => *label == Label::Ahead,
            Step::CallHelper(_) | Step::ReturnAddress { .. } => false,
            Step::Line(Line::Align(_)) | Step::Save | Step::Restore | Step::Epilogue => true,
        }
    }

    pub fn is_call(&self) -> bool {
        matches!(self, Step::CallHelper(_) | Step::Line(Line::Instruction(Instruction::Call(_))))
    }
}

/// What a test may have left in the flags.
#[derive(Clone, Copy)]
pub enum Outcome {
    Flags(Condition),
    /// Whether two doubles were equal is this. It takes two jumps, because of NaN.
    DoublesEqual(bool),
}

impl Outcome {
    pub fn inverse(self) -> Outcome {
        match self {
            Outcome::Flags(condition) => Outcome::Flags(condition.inverse()),
            Outcome::DoublesEqual(truth) => Outcome::DoublesEqual(!truth),
        }
    }

    /// Gives `put` the lines that go to `target` on this outcome.
    pub fn jump(self, reach: Reach, target: Label, mut put: impl FnMut(Line)) {
        let go_if = |condition| Line::from(Instruction::JumpIf(condition, reach, target));
        match self {
            Outcome::Flags(condition) => put(go_if(condition)),
            Outcome::DoublesEqual(true) => {
                put(jump_if(Condition::Parity, Label::Ahead).into());
                put(jump_near_if(Condition::Equal, target).into());
                put(Line::Label(Label::Ahead));
            }
            Outcome::DoublesEqual(false) => {
                put(go_if(Condition::NotEqual));
                put(go_if(Condition::Parity));
            }
        }
    }
}

impl Code {
    pub fn makes_calls(&self) -> bool {
        self.steps.iter().any(Step::is_call)
    }

    fn ending(&self, inst: ra::Inst) -> Option<&Ending> {
        let block = &self.blocks[self.blocks.partition_point(|it| it.insts.end <= inst.index())];
        (block.insts.end == inst.index() + 1).then_some(&block.ending)
    }
}

impl ra::Function for Code {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn entry_block(&self) -> ra::Block {
        ra::Block::new(0)
    }

    fn block_insns(&self, block: ra::Block) -> InstRange {
        let insts = &self.blocks[block.index()].insts;
        InstRange::new(ra::Inst::new(insts.start), ra::Inst::new(insts.end))
    }

    fn block_succs(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].successors
    }

    fn block_preds(&self, block: ra::Block) -> &[ra::Block] {
        &self.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: ra::Block) -> &[VReg] {
        &self.blocks[block.index()].params
    }

    fn is_ret(&self, inst: ra::Inst) -> bool {
        matches!(self.ending(inst), Some(Ending::Leave))
    }

    fn is_branch(&self, inst: ra::Inst) -> bool {
        matches!(self.ending(inst), Some(Ending::Jump(_) | Ending::Branch(_)))
    }

    fn branch_blockparams(&self, block: ra::Block, _: ra::Inst, _: usize) -> &[VReg] {
        match &self.blocks[block.index()].ending {
            Ending::Jump(args) => args,
            _ => &[],
        }
    }

    fn inst_operands(&self, inst: ra::Inst) -> &[Operand] {
        &self.operands[self.insts[inst.index()].operands.clone()]
    }

    fn inst_clobbers(&self, inst: ra::Inst) -> PRegSet {
        self.insts[inst.index()].clobbers
    }

    fn num_vregs(&self) -> usize {
        self.register_count
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
