//! What each register is for. `rsp` and `rbp` hold the frame. `r11` and `xmm15` are never
//! allocated, so any instruction may use them as scratch.

use regalloc2::{self as ra, MachineEnv, PReg, PRegSet, RegClass};

use crate::backend::x86::build::*;
use crate::backend::x86::*;

const VOLATILE_GENERAL: RegisterSet = RegisterSet::of(&[RAX, RCX, RDX, RSI, RDI, R8, R9, R10]);
const PRESERVED: RegisterSet = RegisterSet::of(&[RBX, R12, R13, R14, R15]);
/// `xmm0` to `xmm14`.
const FLOATS: RegisterSet = RegisterSet(0x7FFF << 16);

/// What a call to the runtime changes, by System V's rule.
pub const VOLATILE: RegisterSet = RegisterSet(VOLATILE_GENERAL.0 | FLOATS.0);
/// What a call to compiled code changes.
pub const ALLOCATED: RegisterSet = RegisterSet(VOLATILE.0 | PRESERVED.0);

pub fn environment() -> MachineEnv {
    let none = PRegSet::empty();
    MachineEnv {
        preferred_regs_by_class: [VOLATILE_GENERAL.into(), FLOATS.into(), none],
        non_preferred_regs_by_class: [PRESERVED.into(), none, none],
        scratch_by_class: [Some(R11.into()), Some(XMM15.into()), None],
        fixed_stack_slots: Vec::new(),
    }
}

/// Spill slots lie below `rbp`.
pub fn place_of(allocation: ra::Allocation) -> Place {
    match (allocation.as_reg(), allocation.as_stack()) {
        (Some(register), _) => Register::from(register).into(),
        (_, Some(slot)) => qword(RBP + -8 * (slot.index() as i64 + 1)),
        _ => unreachable!("every operand is placed"),
    }
}

/// Puts registers on the stack, which stays aligned. Leaves the scratch registers alone.
pub fn save(registers: RegisterSet) -> impl Iterator<Item = Instruction> {
    let (general, floats, area) = save_area(registers);
    let stores = floats.map(|(register, slot)| movsd(slot, register));
    general.iter().map(push).chain((area > 0).then(|| sub(RSP, area))).chain(stores)
}

/// Undoes [`save`].
pub fn restore(registers: RegisterSet) -> impl Iterator<Item = Instruction> {
    let (general, floats, area) = save_area(registers);
    let loads = floats.rev().map(|(register, slot)| movsd(register, slot));
    loads.chain((area > 0).then(|| add(RSP, area))).chain(general.iter().rev().map(pop))
}

/// The registers to push, the others with their slots, and the bytes that those slots take.
fn save_area(
    registers: RegisterSet,
) -> (RegisterSet, impl DoubleEndedIterator<Item = (Register, Place)>, u32) {
    let floats: Vec<_> = (registers & FLOATS).iter().collect();
    let words = floats.len() as u32 + registers.0.count_ones() % 2;
    let slots = floats.into_iter().enumerate().map(|(index, it)| (it, qword(RSP + 8 * index)));
    (registers - FLOATS, slots, 8 * words)
}

impl From<Register> for PReg {
    fn from(register: Register) -> PReg {
        match register {
            Register::General(number, _) => PReg::new(number.into(), RegClass::Int),
            Register::Xmm(number) => PReg::new(number.into(), RegClass::Float),
            Register::Unallocated(..) => unreachable!("it is no particular register"),
        }
    }
}

impl From<PReg> for Register {
    fn from(register: PReg) -> Register {
        match register.class() {
            RegClass::Int => Register::General(register.hw_enc() as u8, Size::Qword),
            _ => Register::Xmm(register.hw_enc() as u8),
        }
    }
}

impl From<RegisterSet> for PRegSet {
    fn from(set: RegisterSet) -> PRegSet {
        match set {
            RegisterSet::EMPTY => PRegSet::empty(),
            _ => set.iter().map(PReg::from).fold(PRegSet::empty(), PRegSet::with),
        }
    }
}
