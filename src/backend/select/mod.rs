//! Instruction selection.
//!
//! Needs machine-level SSA in normal form, with counts placed. Guarantees [`Code`] with the same
//! blocks, in which each value is a virtual register of the same number. Constants become
//! immediates or memory operands, and a comparison is repeated at each branch that tests it.

mod arithmetic;
mod calls;
mod conditions;
mod memory;
mod operands;

use std::mem::{swap, take};
use std::ops::Range;

use regalloc2::{self as ra, Operand};

use super::data::Statics;
use super::machine::{self, Code, Ending, Step};
use super::x86::build::jump_near;
use super::x86::{Instruction, Label, Line, RegisterSet};
use crate::ssa::*;

pub fn select(module: &Module, id: FunctionId, statics: &mut Statics) -> Code {
    let function = &module[id];
    let mut selector = Selector {
        module,
        function,
        statics,
        definitions: function.definitions(),
        code: Code { register_count: function.values.len(), ..Code::default() },
        pending: Pending::default(),
        site: SiteId::default(),
        is_cold: false,
        label_count: 0,
    };
    let is_held = conditions::values_held_in_registers(function);
    for (id, predecessors) in function.block_ids().zip(cfg::predecessors(function)) {
        selector.block(id, &predecessors, &is_held);
    }
    selector.code
}

struct Selector<'a, 'm> {
    module: &'a Module,
    function: &'a Function,
    statics: &'a mut Statics<'m>,
    definitions: Vec<Option<&'a Inst>>,
    code: Code,
    pending: Pending,
    site: SiteId,
    is_cold: bool,
    label_count: usize,
}

/// The instruction being selected.
#[derive(Default)]
struct Pending {
    operands: Vec<Operand>,
    clobbers: RegisterSet,
    body: Vec<Step>,
    stub: Vec<Step>,
}

impl Selector<'_, '_> {
    fn block(&mut self, id: BlockId, predecessors: &[BlockId], is_held: &[bool]) {
        let block = &self.function[id];
        let first = self.code.insts.len();
        self.is_cold = block.is_cold;
        let mut params = Vec::new();
        if id == Function::ENTRY {
            self.site = block.insts.first().map_or(block.exit.site, |inst| inst.site);
            self.receive_arguments();
        } else {
            params.extend(block.params.iter().map(|&param| self.register_of(param)));
        }
        for inst in &block.insts {
            if !inst.is_condition(self.function)
                || inst.result.is_some_and(|it| is_held[it.index()])
            {
                self.site = inst.site;
                self.inst(inst);
                self.finish();
            }
        }
        self.site = block.exit.site;
        let ending = self.exit(&block.exit);
        self.finish();
        let renumber =
            |blocks: &[BlockId]| blocks.iter().map(|it| ra::Block::new(it.index())).collect();
        self.code.blocks.push(machine::Block {
            insts: first..self.code.insts.len(),
            params,
            predecessors: renumber(predecessors),
            successors: renumber(block.exit.successors()),
            ending,
            is_cold: block.is_cold,
        });
    }

    fn inst(&mut self, inst: &Inst) {
        let args = &inst.args[..];
        let result = inst.result.unwrap_or_default();
        match inst.op {
            _ if inst.is_condition(self.function) => self.flag(result),
            Op::Box => self.box_value(args[0], result),
            Op::Unbox => self.unbox(args[0], result),
            Op::Select => self.choose(args, result),
            Op::Int(op) => self.int(op, args[0], args[1], result),
            Op::Float(op) => self.float(op, args[0], args[1], result),
            Op::FloatUnary(op) => self.float_unary(op, args[0], result),
            Op::FloatToInt => self.float_to_int(args[0], result),
            Op::IntToFloat | Op::RoundToFloat => self.int_to_float(args[0], result),
            Op::RoundInt { may_be_negative } => self.round_int(args[0], may_be_negative, result),
            Op::Load(access) => self.load(access, args, result),
            Op::Store(access) => self.store(access, args),
            Op::Allocate(object) => self.allocate(object, args, result),
            Op::MakeRoom(_) => self.make_room(args[0], args[1]),
            Op::Retain => self.retain(args[0]),
            Op::Release => self.release(args[0]),
            Op::Guard(call) => self.guard(call, args[0], &args[1..]),
            Op::Call { callee, is_tail } => self.call(callee, is_tail, args, inst.result),
            Op::CallRuntime(call, _) => self.call_runtime(call, args, inst.result),
            Op::Syscall => self.syscall(args, result),
            Op::Traceback => self.traceback(args[0]),
            op => unreachable!("{op:?} is not a machine operation"),
        }
    }

    fn exit(&mut self, exit: &Exit) -> Ending {
        match exit.flow {
            Flow::Jump(_) => {
                return Ending::Jump(exit.args.iter().map(|&arg| self.in_register(arg)).collect());
            }
            Flow::Branch(_) => return Ending::Branch(self.condition(exit.args[0])),
            Flow::Return => self.return_value(exit.args.first().copied()),
            Flow::TailCall(callee) => self.tail_call(callee, &exit.args),
            Flow::Unreachable => self.put([Instruction::Trap]),
        }
        Ending::Leave
    }

    /// Adds to the instruction being selected.
    fn put(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        self.pending.body.extend(instructions.into_iter().map(|it| Step::Line(it.into())));
    }

    fn step(&mut self, step: Step) {
        self.pending.body.push(step);
    }

    /// Ends the instruction being selected.
    fn finish(&mut self) {
        let (Code { operands, steps, insts, .. }, pending) = (&mut self.code, &mut self.pending);
        insts.push(machine::Inst {
            operands: append(operands, &mut pending.operands),
            clobbers: take(&mut pending.clobbers).into(),
            body: append(steps, &mut pending.body),
            stub: append(steps, &mut pending.stub),
            site: self.site,
        });
    }

    /// Selects a whole instruction, to run before the one being selected.
    fn before(&mut self, select: impl FnOnce(&mut Self)) {
        let outer = take(&mut self.pending);
        select(self);
        self.finish();
        self.pending = outer;
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label::Inner(self.label_count)
    }

    fn place(&mut self, label: Label) {
        self.step(Step::Line(Line::Label(label)));
    }

    /// Adds what `select` puts to the stub, and gives its label.
    fn stub(&mut self, select: impl FnOnce(&mut Self)) -> Label {
        let label = self.new_label();
        swap(&mut self.pending.body, &mut self.pending.stub);
        self.place(label);
        select(self);
        swap(&mut self.pending.body, &mut self.pending.stub);
        label
    }

    /// Ends the stub with a jump to this point of the body.
    fn resume_here(&mut self) {
        let label = self.new_label();
        self.place(label);
        self.pending.stub.push(Step::Line(jump_near(label).into()));
    }
}

/// Gives the indices that the items get.
fn append<T>(all: &mut Vec<T>, items: &mut Vec<T>) -> Range<usize> {
    let start = all.len();
    all.append(items);
    start..all.len()
}
