//! Machine code before register allocation.
//!
//! An instruction is a list of operands, which is all that the allocator sees, and a piece of
//! assembly with [`Hole`]s in it, which is all that the emitter sees. It may have a second piece,
//! its *stub*, for the rare case; stubs are placed after the function's body.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use regalloc2::{self as ra, InstRange, Operand, PRegSet, RegClass, VReg};
use smallvec::SmallVec;

use super::registers::Width;
use crate::ssa::SiteId;

#[derive(Default)]
pub struct Code {
    pub blocks: Vec<Block>,
    pub insts: Vec<Inst>,
    pub operands: Vec<Operand>,
    pub text: String,
    pub register_count: usize,
    pub makes_calls: bool,
}

pub struct Block {
    pub insts: Range<usize>,
    pub params: Vec<VReg>,
    pub predecessors: SmallVec<[ra::Block; 2]>,
    pub successors: SmallVec<[ra::Block; 2]>,
    pub ending: Ending,
    pub is_cold: bool,
}

/// What follows the text of a block's last instruction.
pub enum Ending {
    Jump(Vec<VReg>),
    /// To the first successor if the condition holds.
    Branch(Condition),
    /// Nothing: the text leaves the function.
    Leave,
}

pub struct Inst {
    pub operands: Range<usize>,
    pub clobbers: PRegSet,
    pub text: Range<usize>,
    pub stub: Range<usize>,
    pub site: SiteId,
}

/// A part of an instruction's text that is not known until registers are allocated.
#[derive(Clone, Copy)]
pub enum Hole {
    Operand(u8, Width),
    /// Lines that save, and restore, the volatile registers that outlive the instruction.
    Save,
    Restore,
    /// The label of a routine that calls the runtime and disturbs no live register.
    Thunk(Helper),
    /// Lines that take down the frame.
    Epilogue,
    /// The label of a return address, to be tied to the instruction's site.
    Return,
    /// The same, for a call whose frame call stacks leave out.
    TailReturn,
}

/// A runtime function whose argument and result a thunk passes in `r11`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Allocate,
    Free,
    GrowArray,
}

impl Helper {
    pub fn name(self) -> &'static str {
        ["allocate", "free", "grow_array"][self as usize]
    }
}

impl Hole {
    /// Starts a hole in a text. Two more characters say which.
    pub const MARK: char = '%';

    pub fn parse(code: &[u8]) -> Hole {
        let number = code[1] - b'0';
        match code[0] {
            b'q' => Hole::Operand(number, Width::Quad),
            b'd' => Hole::Operand(number, Width::Double),
            b'b' => Hole::Operand(number, Width::Byte),
            b'T' => {
                Hole::Thunk([Helper::Allocate, Helper::Free, Helper::GrowArray][number as usize])
            }
            _ => [Hole::Save, Hole::Restore, Hole::Epilogue, Hole::Return, Hole::TailReturn]
                [number as usize],
        }
    }

    /// The low 32 bits of an operand that is in a register.
    pub fn low(self) -> Hole {
        self.narrowed(Width::Double)
    }

    pub fn byte(self) -> Hole {
        self.narrowed(Width::Byte)
    }

    fn narrowed(self, width: Width) -> Hole {
        let Hole::Operand(index, _) = self else { unreachable!("only operands have widths") };
        Hole::Operand(index, width)
    }
}

impl Display for Hole {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (letter, number) = match *self {
            Hole::Operand(index, width) => (b"qdb"[width as usize], index),
            Hole::Thunk(helper) => (b'T', helper as u8),
            Hole::Save => (b'L', 0),
            Hole::Restore => (b'L', 1),
            Hole::Epilogue => (b'L', 2),
            Hole::Return => (b'L', 3),
            Hole::TailReturn => (b'L', 4),
        };
        let code = [Hole::MARK as u8, letter, b'0' + number];
        out.write_str(str::from_utf8(&code).expect("an instruction has few operands"))
    }
}

/// A state of the processor's flags.
#[derive(Clone, Copy)]
pub enum Condition {
    /// The suffixes of the jumps that are taken when it holds, and when it does not.
    Flags(&'static str, &'static str),
    /// Whether `ucomisd` found equal numbers is this. It takes two jumps, because of NaN.
    FloatEqual(bool),
}

impl Condition {
    pub const EQUAL: Condition = Condition::Flags("e", "ne");
    pub const BELOW: Condition = Condition::Flags("b", "ae");

    pub fn inverse(self) -> Condition {
        match self {
            Condition::Flags(holds, fails) => Condition::Flags(fails, holds),
            Condition::FloatEqual(truth) => Condition::FloatEqual(!truth),
        }
    }

    /// Writes the lines that go to `target` if it holds. `reach` is `""` or `"near "`.
    pub fn jump(self, text: &mut String, reach: &str, target: impl Display) {
        match self {
            Condition::Flags(holds, _) => super::put!(text, "\tj{holds} {reach}{target}"),
            Condition::FloatEqual(true) => super::put!(text, "\tjp $+8\n\tje near {target}"),
            Condition::FloatEqual(false) => {
                super::put!(text, "\tjne {reach}{target}\n\tjp {reach}{target}");
            }
        }
    }
}

impl Code {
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
