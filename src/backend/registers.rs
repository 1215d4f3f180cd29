//! The machine's registers. `rsp` and `rbp` hold the frame. `r11` and `xmm15` are never allocated,
//! so any instruction's text may use them as scratch.

use regalloc2::{MachineEnv, PReg, PRegSet, RegClass};

const fn general(number: usize) -> PReg {
    PReg::new(number, RegClass::Int)
}

pub const fn xmm(number: usize) -> PReg {
    PReg::new(number, RegClass::Float)
}

pub const RAX: PReg = general(0);
pub const RCX: PReg = general(1);
pub const RDX: PReg = general(2);
pub const RBX: PReg = general(3);
pub const RSI: PReg = general(6);
pub const RDI: PReg = general(7);
pub const R8: PReg = general(8);
pub const R9: PReg = general(9);
pub const R10: PReg = general(10);

/// What a System V function may change, and what it may not.
const VOLATILE: [PReg; 8] = [RAX, RCX, RDX, RSI, RDI, R8, R9, R10];
const PRESERVED: [PReg; 5] = [RBX, general(12), general(13), general(14), general(15)];

const GENERAL_NAMES: [[&str; 3]; 16] = [
    ["rax", "eax", "al"],
    ["rcx", "ecx", "cl"],
    ["rdx", "edx", "dl"],
    ["rbx", "ebx", "bl"],
    ["rsp", "esp", "spl"],
    ["rbp", "ebp", "bpl"],
    ["rsi", "esi", "sil"],
    ["rdi", "edi", "dil"],
    ["r8", "r8d", "r8b"],
    ["r9", "r9d", "r9b"],
    ["r10", "r10d", "r10b"],
    ["r11", "r11d", "r11b"],
    ["r12", "r12d", "r12b"],
    ["r13", "r13d", "r13b"],
    ["r14", "r14d", "r14b"],
    ["r15", "r15d", "r15b"],
];

const XMM_NAMES: [&str; 16] = [
    "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10",
    "xmm11", "xmm12", "xmm13", "xmm14", "xmm15",
];

#[derive(Clone, Copy)]
pub enum Width {
    Quad,
    Double,
    Byte,
}

pub fn name(register: PReg, width: Width) -> &'static str {
    match register.class() {
        RegClass::Int => GENERAL_NAMES[register.hw_enc()][width as usize],
        _ => XMM_NAMES[register.hw_enc()],
    }
}

fn set(registers: impl IntoIterator<Item = PReg>) -> PRegSet {
    registers.into_iter().fold(PRegSet::empty(), PRegSet::with)
}

fn floats() -> impl Iterator<Item = PReg> {
    (0..15).map(xmm)
}

/// What a call to the runtime changes.
pub fn volatile() -> PRegSet {
    set(VOLATILE.into_iter().chain(floats()))
}

/// What a call to compiled code changes.
pub fn all() -> PRegSet {
    set(VOLATILE.into_iter().chain(PRESERVED).chain(floats()))
}

pub fn environment() -> MachineEnv {
    let none = PRegSet::empty();
    MachineEnv {
        preferred_regs_by_class: [set(VOLATILE), set(floats()), none],
        non_preferred_regs_by_class: [set(PRESERVED), none, none],
        scratch_by_class: [Some(general(11)), Some(xmm(15)), None],
        fixed_stack_slots: Vec::new(),
    }
}

/// A small set of registers: general ones in the low half, XMM ones in the high.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mask(pub u32);

impl Mask {
    pub fn of(register: PReg) -> Mask {
        Mask(1 << (register.hw_enc() + if register.class() == RegClass::Int { 0 } else { 16 }))
    }

    fn members(self, all: impl Iterator<Item = PReg>) -> Vec<&'static str> {
        all.filter(|&it| self.0 & Mask::of(it).0 != 0).map(|it| name(it, Width::Quad)).collect()
    }

    pub fn volatile_part(self) -> Mask {
        Mask(self.0 & VOLATILE.into_iter().chain(floats()).map(|it| Mask::of(it).0).sum::<u32>())
    }

    /// Code that puts these volatile registers on the stack, and code that takes them back. Both
    /// keep the stack aligned and leave `r11` alone.
    pub fn save_and_restore(self) -> [String; 2] {
        let (general, floats) = (self.members(VOLATILE.into_iter()), self.members(floats()));
        let area = 8 * (floats.len() + (general.len() + floats.len()) % 2);
        let (mut save, mut restore) = (Vec::new(), Vec::new());
        for register in general {
            save.push(format!("\tpush {register}\n"));
            restore.push(format!("\tpop {register}\n"));
        }
        if area > 0 {
            save.push(format!("\tsub rsp, {area}\n"));
            restore.push(format!("\tadd rsp, {area}\n"));
        }
        for (index, register) in floats.into_iter().enumerate() {
            save.push(format!("\tmovsd [rsp+{}], {register}\n", 8 * index));
            restore.push(format!("\tmovsd {register}, [rsp+{}]\n", 8 * index));
        }
        restore.reverse();
        [save.concat(), restore.concat()]
    }
}
