//! Calls of the runtime that preserve live registers, one for each set of them that occurs.

use std::collections::BTreeSet;

use crate::backend::machine::registers;
use crate::backend::x86::build::*;
use crate::backend::x86::*;

#[derive(Default)]
pub struct Thunks(BTreeSet<(Helper, RegisterSet)>);

impl Thunks {
    pub fn label(&mut self, helper: Helper, live: RegisterSet) -> Label {
        self.0.insert((helper, live));
        Label::Thunk(helper, live)
    }

    pub fn routines(&self) -> impl Iterator<Item = Routine> {
        self.0.iter().map(|&(helper, live)| {
            let mut thunk = Routine::new(Label::Thunk(helper, live));
            thunk.put([push(RBP), mov(RBP, RSP)]);
            thunk.put(registers::save(live));
            thunk.put([mov(RDI, R11), call(Label::Named(helper.symbol())), mov(R11, RAX)]);
            thunk.put(registers::restore(live));
            thunk.put([pop(RBP), Instruction::Return]);
            thunk
        })
    }
}
