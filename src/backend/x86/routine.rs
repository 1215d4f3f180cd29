//! Finished code, in the order in which it lies in memory.

use super::instruction::Instruction;
use super::label::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Instruction(Instruction),
    Label(Label),
    /// Pads to a multiple of so many bytes.
    Align(u8),
}

impl From<Instruction> for Line {
    fn from(instruction: Instruction) -> Self {
        Line::Instruction(instruction)
    }
}

/// A function, or other code that has a symbol of its own.
pub struct Routine {
    pub label: Label,
    pub lines: Vec<Line>,
}

impl Routine {
    pub fn new(label: Label) -> Routine {
        Routine { label, lines: Vec::new() }
    }

    pub fn put(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        self.lines.extend(instructions.into_iter().map(Line::Instruction));
    }

    pub fn place(&mut self, label: Label) {
        self.lines.push(Line::Label(label));
    }
}
