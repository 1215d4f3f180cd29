//! What each instruction reads and writes, and where control goes after it.

use super::instruction::{Binary, Instruction, Sse, Wide};
use super::operand::{Place, Source, Target, qword};
use super::register::*;

/// What an instruction does with one of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Read,
    Write,
    Modify,
    /// Its address is computed, and the memory is not touched.
    Locate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the target, or to the next instruction.
    Branch(Target),
    Jump(Target),
    /// Through other code or the kernel, and then to the next instruction.
    Call,
    /// Out of the routine.
    Stop,
}

/// Those of the instruction itself. What a callee does is a matter of its convention.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: RegisterSet,
    pub writes: RegisterSet,
    pub reads_memory: bool,
    pub writes_memory: bool,
    pub reads_flags: bool,
    pub writes_flags: bool,
}

impl Instruction {
    pub fn flow(&self) -> Flow {
        match *self {
            Instruction::JumpIf(_, _, label) => Flow::Branch(label.into()),
            Instruction::Jump(_, target) => Flow::Jump(target),
            Instruction::Call(_) | Instruction::Syscall => Flow::Call,
            Instruction::Return | Instruction::Trap => Flow::Stop,
            _ => Flow::Next,
        }
    }

    /// Visits the operands that assembly spells out, in its order.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Role, Source)) {
        use Instruction::*;
        use Role::{Locate, Modify, Read, Write};
        let mut pair = |role, first: Source, second: Source| {
            visit(role, first);
            visit(Read, second);
        };
        match *self {
            Move(_, to, from) => pair(Write, to.into(), from),
            DoubleToInt(to, from) => pair(Write, to.into(), from.into()),
            Binary(_, to, from) => pair(Modify, to.into(), from),
            MoveIf(_, to, from) | Sse(_, to, from) | IntToDouble(to, from) => {
                pair(Modify, to.into(), from.into());
            }
            Compare(a, b) => pair(Read, a.into(), b),
            Test(a, b) => pair(Read, a.into(), b.into()),
            CompareDoubles(a, b) => pair(Read, a.into(), b.into()),
            MultiplyByConstant(to, from, factor) => {
                pair(Write, to.into(), from.into());
                visit(Read, factor.into());
            }
            Round(rounding, to, from) => {
                pair(Modify, to.into(), from.into());
                visit(Read, (rounding as u8).into());
            }
            LoadAddress(to, address) => {
                visit(Write, to.into());
                visit(Locate, qword(address).into());
            }
            // The rest of the register stays.
            SetIf(_, to) => visit(Modify, to.into()),
            Pop(to) => visit(Write, to.into()),
            Push(from) => visit(Read, from),
            Unary(_, place) => visit(Modify, place.into()),
            Wide(_, from) => visit(Read, from.into()),
            Jump(_, target) | Call(target) => visit(Read, target.into()),
            JumpIf(_, _, label) => visit(Read, label.into()),
            ExtendSign | Return | Leave | Syscall | Trap | Nop => {}
        }
    }

    /// Its registers must have been allocated.
    pub fn effects(&self) -> Effects {
        let mut effects = self.implicit_effects();
        self.for_each_operand(|role, operand| {
            let reads = matches!(role, Role::Read | Role::Modify);
            let writes = matches!(role, Role::Write | Role::Modify);
            match operand {
                Source::Place(Place::Register(register)) => {
                    if reads && !self.clears_a_register() {
                        effects.reads |= register.into();
                    }
                    if writes {
                        effects.writes |= register.into();
                    }
                }
                Source::Place(Place::Memory(_, address)) => {
                    address.registers().for_each(|register| effects.reads |= register.into());
                    effects.reads_memory |= reads;
                    effects.writes_memory |= writes;
                }
                Source::Immediate(_) => {}
            }
        });
        effects
    }

    fn clears_a_register(&self) -> bool {
        match *self {
            Instruction::Binary(Binary::Xor, to, from) => Source::from(to) == from,
            Instruction::Sse(Sse::Xor, to, from) => Place::from(to) == from,
            _ => false,
        }
    }

    fn implicit_effects(&self) -> Effects {
        use Instruction as I;
        let registers = |reads: &[Register], writes: &[Register]| Effects {
            reads: RegisterSet::of(reads),
            writes: RegisterSet::of(writes),
            ..Effects::default()
        };
        let (none, stack) = (Effects::default(), registers(&[RSP], &[RSP]));
        match self {
            I::Move(..) | I::LoadAddress(..) | I::Jump(..) | I::Trap | I::Nop => none,
            I::Sse(..) | I::Round(..) | I::IntToDouble(..) | I::DoubleToInt(..) => none,
            I::MoveIf(..) | I::SetIf(..) | I::JumpIf(..) => Effects { reads_flags: true, ..none },
            I::Unary(..)
            | I::Binary(..)
            | I::MultiplyByConstant(..)
            | I::Compare(..)
            | I::Test(..)
            | I::CompareDoubles(..) => Effects { writes_flags: true, ..none },
            I::Wide(Wide::Multiply, _) => {
                Effects { writes_flags: true, ..registers(&[RAX], &[RAX, RDX]) }
            }
            I::Wide(..) => Effects { writes_flags: true, ..registers(&[RAX, RDX], &[RAX, RDX]) },
            I::ExtendSign => registers(&[RAX], &[RDX]),
            I::Push(_) | I::Call(_) => Effects { writes_memory: true, ..stack },
            I::Pop(_) | I::Return => Effects { reads_memory: true, ..stack },
            I::Leave => Effects { reads_memory: true, ..registers(&[RBP], &[RSP, RBP]) },
            I::Syscall => Effects {
                reads_memory: true,
                writes_memory: true,
                ..registers(&[RAX, RDI, RSI, RDX, R10, R8, R9], &[RAX, RCX, R11])
            },
        }
    }
}
