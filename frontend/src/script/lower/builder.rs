//! Builds the blocks of one function from a stream of operations and labels.
//!
//! It drops whatever no jump reaches, so its callers need not care whether their code can run.

use alloc::vec::Vec;

use crate::ir::{Block, BlockId, Exit, Op};
use crate::source::Span;

/// A place to jump to. Only a loop's start is jumped to after it is placed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(u32);

#[derive(Default)]
pub struct Builder {
    /// Their exits hold labels in place of blocks until the end.
    blocks: Vec<Block>,
    ops: Vec<(Op, Span)>,
    /// By label: `None` until something jumps to it, and its block once it is placed.
    targets: Vec<Option<BlockId>>,
    pub is_unreachable: bool,
}

impl Builder {
    pub fn emit(&mut self, op: Op, span: Span) {
        if !self.is_unreachable {
            self.ops.push((op, span));
        }
    }

    pub fn emit_all(&mut self, ops: &[Op], span: Span) {
        ops.iter().for_each(|&op| self.emit(op, span));
    }

    pub fn label(&mut self) -> Label {
        self.targets.push(None);
        Label(self.targets.len() as u32 - 1)
    }

    /// Goes on at `label`, which the code so far falls into.
    pub fn place(&mut self, label: Label, span: Span) {
        if self.targets[label.0 as usize].is_some() {
            self.jump(label, span);
            self.targets[label.0 as usize] = Some(BlockId::new(self.blocks.len()));
            self.is_unreachable = false;
        }
    }

    pub fn start_loop(&mut self, span: Span) -> Label {
        let start = self.label();
        self.jump(start, span);
        self.place(start, span);
        start
    }

    pub fn jump(&mut self, label: Label, span: Span) {
        let target = self.target(label);
        self.exit(Exit::Jump(target), span);
    }

    pub fn branch(&mut self, then: Label, otherwise: Label, span: Span) {
        let (then, otherwise) = (self.target(then), self.target(otherwise));
        self.exit(Exit::Branch { then, otherwise }, span);
    }

    /// Pops a flag, and goes to `label` if it is `wanted`.
    pub fn jump_if(&mut self, wanted: bool, label: Label, span: Span) {
        let next = self.label();
        let (then, otherwise) = if wanted { (label, next) } else { (next, label) };
        self.branch(then, otherwise, span);
        self.place(next, span);
    }

    fn target(&mut self, label: Label) -> BlockId {
        if !self.is_unreachable {
            self.targets[label.0 as usize].get_or_insert_default();
        }
        BlockId(label.0)
    }

    pub fn exit(&mut self, exit: Exit, span: Span) {
        if !core::mem::replace(&mut self.is_unreachable, true) {
            self.blocks.push(Block { ops: core::mem::take(&mut self.ops), exit: (exit, span) });
        }
    }

    pub fn finish(mut self) -> Vec<Block> {
        let resolve =
            |label: &mut BlockId| *label = self.targets[label.index()].unwrap_or_default();
        for block in &mut self.blocks {
            match &mut block.exit.0 {
                Exit::Jump(target) => resolve(target),
                Exit::Branch { then, otherwise } => [then, otherwise].into_iter().for_each(resolve),
                Exit::Return | Exit::TailCall(_) | Exit::Traceback => {}
            }
        }
        self.blocks
    }
}
