//! Constructors, most named after their mnemonics, so that a sequence reads as assembly does.

use super::instruction::*;
use super::label::Label;
use super::operand::{Address, Place, Source, Target};
use super::register::Register;

macro_rules! with_two_operands {
    ($($name:ident => $variant:ident($operation:expr),)*) => {$(
        pub fn $name(to: impl Into<Place>, from: impl Into<Source>) -> Instruction {
            Instruction::$variant($operation, to.into(), from.into())
        }
    )*};
}

with_two_operands! {
    mov => Move(Transfer::Integer),
    movzx => Move(Transfer::ZeroExtended),
    movsd => Move(Transfer::Double),
    movaps => Move(Transfer::Vector),
    movq => Move(Transfer::Bits),
    add => Binary(Binary::Add),
    sub => Binary(Binary::Subtract),
    and => Binary(Binary::And),
    or => Binary(Binary::Or),
    xor => Binary(Binary::Xor),
    shr => Binary(Binary::ShiftRight),
    sar => Binary(Binary::ShiftRightSigned),
}

/// Sets a general register to zero, which changes the flags.
pub fn clear(register: Register) -> Instruction {
    xor(register.low(), register.low())
}

/// Sets an XMM register to zero.
pub fn clear_xmm(register: Register) -> Instruction {
    Instruction::Sse(Sse::Xor, register, register.into())
}

pub fn lea(to: Register, address: Address) -> Instruction {
    Instruction::LoadAddress(to, address)
}

pub fn push(from: impl Into<Source>) -> Instruction {
    Instruction::Push(from.into())
}

pub fn pop(to: Register) -> Instruction {
    Instruction::Pop(to)
}

pub fn inc(place: impl Into<Place>) -> Instruction {
    Instruction::Unary(Unary::Increment, place.into())
}

pub fn dec(place: impl Into<Place>) -> Instruction {
    Instruction::Unary(Unary::Decrement, place.into())
}

pub fn cmp(a: impl Into<Place>, b: impl Into<Source>) -> Instruction {
    Instruction::Compare(a.into(), b.into())
}

/// Compares a register with zero.
pub fn test(register: Register) -> Instruction {
    Instruction::Test(register.into(), register)
}

pub fn call(target: impl Into<Target>) -> Instruction {
    Instruction::Call(target.into())
}

pub fn jump(label: Label) -> Instruction {
    Instruction::Jump(Reach::Shortest, label.into())
}

pub fn jump_if(condition: Condition, label: Label) -> Instruction {
    Instruction::JumpIf(condition, Reach::Shortest, label)
}

pub fn jump_near(target: impl Into<Target>) -> Instruction {
    Instruction::Jump(Reach::Near, target.into())
}

pub fn jump_near_if(condition: Condition, label: Label) -> Instruction {
    Instruction::JumpIf(condition, Reach::Near, label)
}
