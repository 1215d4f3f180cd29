//! How instructions are spelt.

use super::writer::Writer;
use crate::backend::x86::*;

const GENERAL_REGISTERS: [[&str; 4]; 16] = [
    ["al", "ax", "eax", "rax"],
    ["cl", "cx", "ecx", "rcx"],
    ["dl", "dx", "edx", "rdx"],
    ["bl", "bx", "ebx", "rbx"],
    ["spl", "sp", "esp", "rsp"],
    ["bpl", "bp", "ebp", "rbp"],
    ["sil", "si", "esi", "rsi"],
    ["dil", "di", "edi", "rdi"],
    ["r8b", "r8w", "r8d", "r8"],
    ["r9b", "r9w", "r9d", "r9"],
    ["r10b", "r10w", "r10d", "r10"],
    ["r11b", "r11w", "r11d", "r11"],
    ["r12b", "r12w", "r12d", "r12"],
    ["r13b", "r13w", "r13d", "r13"],
    ["r14b", "r14w", "r14d", "r14"],
    ["r15b", "r15w", "r15d", "r15"],
];

const XMM_REGISTERS: [&str; 16] = [
    "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10",
    "xmm11", "xmm12", "xmm13", "xmm14", "xmm15",
];

impl Writer<'_> {
    pub fn routine(&mut self, routine: &Routine) {
        self.text("\n");
        self.place(routine.label);
        for line in &routine.lines {
            match line {
                Line::Instruction(instruction) => self.instruction(instruction),
                Line::Label(label) => self.place(*label),
                Line::Align(bytes) => self.align(*bytes),
            }
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        use Instruction::{Jump, JumpIf, MoveIf, SetIf};
        self.text("\t");
        self.text(mnemonic(instruction));
        if let MoveIf(condition, ..) | SetIf(condition, _) | JumpIf(condition, ..) = *instruction {
            self.text(suffix(condition));
        }
        if let Jump(Reach::Near, _) | JumpIf(_, Reach::Near, _) = instruction {
            self.text(" near");
        }
        let mut separator = " ";
        instruction.for_each_operand(|role, operand| {
            self.text(separator);
            separator = ", ";
            match operand {
                Source::Immediate(word) => self.word(word),
                Source::Place(Place::Register(register)) => self.register(register),
                Source::Place(Place::Memory(size, address)) => {
                    self.text(match size {
                        _ if role == Role::Locate => "",
                        Size::Byte => "byte ",
                        Size::Word => "word ",
                        Size::Dword => "dword ",
                        Size::Qword => "qword ",
                    });
                    self.address(address);
                }
            }
        });
        self.text("\n");
    }

    fn register(&mut self, register: Register) {
        self.text(match register {
            Register::General(number, size) => {
                GENERAL_REGISTERS[usize::from(number)][(size as u8).ilog2() as usize]
            }
            Register::Xmm(number) => XMM_REGISTERS[usize::from(number)],
            Register::Unallocated(..) => unreachable!("registers are allocated before printing"),
        });
    }

    fn address(&mut self, Address { base, index, displacement }: Address) {
        self.text("[");
        let mut separator = "";
        for (register, scale) in base.map(|base| (base, 1)).into_iter().chain(index) {
            self.text(separator);
            separator = "+";
            self.register(register);
            if scale != 1 {
                self.format(format_args!("*{scale}"));
            }
        }
        if displacement != Word::ZERO || separator.is_empty() {
            let has_own_sign = displacement.label.is_none() && displacement.number < 0;
            self.text(if has_own_sign { "" } else { separator });
            self.word(displacement);
        }
        self.text("]");
    }
}

/// Without its condition.
fn mnemonic(instruction: &Instruction) -> &'static str {
    match instruction {
        Instruction::Move(transfer, ..) => match transfer {
            Transfer::Integer => "mov",
            Transfer::ZeroExtended => "movzx",
            Transfer::Double => "movsd",
            Transfer::Vector => "movaps",
            Transfer::Bits => "movq",
        },
        Instruction::MoveIf(..) => "cmov",
        Instruction::SetIf(..) => "set",
        Instruction::LoadAddress(..) => "lea",
        Instruction::Push(_) => "push",
        Instruction::Pop(_) => "pop",
        Instruction::Unary(operation, _) => match operation {
            Unary::Increment => "inc",
            Unary::Decrement => "dec",
            Unary::Negate => "neg",
        },
        Instruction::Binary(operation, ..) => match operation {
            Binary::Add => "add",
            Binary::Subtract => "sub",
            Binary::Multiply => "imul",
            Binary::And => "and",
            Binary::Or => "or",
            Binary::Xor => "xor",
            Binary::ShiftLeft => "shl",
            Binary::ShiftRight => "shr",
            Binary::ShiftRightSigned => "sar",
        },
        Instruction::MultiplyByConstant(..) => "imul",
        Instruction::Wide(operation, _) => match operation {
            Wide::Multiply => "mul",
            Wide::Divide => "div",
            Wide::DivideSigned => "idiv",
        },
        Instruction::ExtendSign => "cqo",
        Instruction::Compare(..) => "cmp",
        Instruction::Test(..) => "test",
        Instruction::Sse(operation, ..) => match operation {
            Sse::Add => "addsd",
            Sse::Subtract => "subsd",
            Sse::Multiply => "mulsd",
            Sse::Divide => "divsd",
            Sse::Min => "minsd",
            Sse::Max => "maxsd",
            Sse::Sqrt => "sqrtsd",
            Sse::And => "andps",
            Sse::Xor => "xorps",
        },
        Instruction::Round(..) => "roundsd",
        Instruction::CompareDoubles(..) => "ucomisd",
        Instruction::IntToDouble(..) => "cvtsi2sd",
        Instruction::DoubleToInt(..) => "cvttsd2si",
        Instruction::Jump(..) => "jmp",
        Instruction::JumpIf(..) => "j",
        Instruction::Call(_) => "call",
        Instruction::Return => "ret",
        Instruction::Leave => "leave",
        Instruction::Syscall => "syscall",
        Instruction::Trap => "ud2",
        Instruction::Nop => "nop",
    }
}

fn suffix(condition: Condition) -> &'static str {
    match condition {
        Condition::Equal => "e",
        Condition::NotEqual => "ne",
        Condition::Below => "b",
        Condition::AboveEqual => "ae",
        Condition::Above => "a",
        Condition::BelowEqual => "be",
        Condition::Less => "l",
        Condition::GreaterEqual => "ge",
        Condition::Greater => "g",
        Condition::LessEqual => "le",
        Condition::Parity => "p",
        Condition::NoParity => "np",
        Condition::Negative => "s",
        Condition::NotNegative => "ns",
    }
}
