//! Calls of every sort, and both ends of a function.

use std::mem::offset_of;

use bob_runtime::layout::{self, Closure, Kind};

use super::Selector;
use crate::backend::machine::convention::{self, SYSCALL_ARGUMENTS};
use crate::backend::machine::{Step, registers};
use crate::backend::x86::build::*;
use crate::backend::x86::*;
use crate::ssa::*;

/// Calls a built-in, or reports a bad call. Takes the function value and the number of arguments.
const CALL_SLOWLY: Label = Label::Named("bob_call");

impl Selector<'_, '_> {
    pub fn receive_arguments(&mut self) {
        let places = || self.function.params().iter().copied().zip(convention::of(self.function));
        let (in_registers, in_buffers) = (places(), places());
        for (param, place) in in_registers {
            if let Place::Register(register) = place {
                self.write_fixed(param, register);
            }
        }
        self.finish();
        for (param, place) in in_buffers {
            if let Place::Memory(..) = place {
                self.load_from(place, param);
                self.finish();
            }
        }
    }

    pub fn return_value(&mut self, value: Option<Value>) {
        if let Some(value) = value {
            self.read_fixed(value, convention::result_register(self.function[value].repr));
        }
        self.step(Step::Epilogue);
        self.put([Instruction::Return]);
    }

    fn pass(&mut self, args: &[Value], places: Vec<Place>) {
        for (&arg, place) in args.iter().zip(places) {
            match place {
                Place::Register(register) => self.read_fixed(arg, register),
                Place::Memory(..) => self.before(|this| this.store_word(place, arg)),
            }
        }
    }

    fn receive(&mut self, result: Option<Value>, clobbers: RegisterSet) {
        self.pending.clobbers = clobbers;
        if let Some(result) = result {
            self.write_fixed(result, convention::result_register(self.function[result].repr));
        }
    }

    fn call_target(&mut self, target: impl Into<Target>, is_tail: bool) {
        self.put([call(target)]);
        self.step(Step::ReturnAddress { is_tail });
    }

    pub fn call(&mut self, callee: Callee, is_tail: bool, args: &[Value], result: Option<Value>) {
        let target = self.prepare_call(callee, args, |_| {});
        self.receive(result, registers::ALLOCATED);
        self.call_target(target, is_tail && callee != Callee::Invalid);
        if callee == Callee::Value {
            self.resume_here();
        }
    }

    pub fn tail_call(&mut self, callee: Callee, args: &[Value]) {
        let target = self.prepare_call(callee, args, |this| this.return_value(None));
        self.step(Step::Epilogue);
        self.put([jump_near(target)]);
    }

    /// Passes the arguments, and gives what to call. A function value also gets a stub, which has
    /// the runtime make the call and goes on with `after_slow_call`.
    fn prepare_call(
        &mut self,
        callee: Callee,
        args: &[Value],
        after_slow_call: impl FnOnce(&mut Self),
    ) -> Target {
        if let Callee::Direct(id) = callee {
            self.pass(args, convention::of(&self.module[id]));
            return Label::function(id).into();
        }
        self.pass(args, convention::generic(args.len()));
        let count = args.len() - 1;
        if callee == Callee::Invalid {
            self.put([mov(RSI.low(), count)]);
            return CALL_SLOWLY.into();
        }

        let slow = self.stub(|this| {
            this.put([mov(RSI.low(), count)]);
            this.call_target(CALL_SLOWLY, false);
            after_slow_call(this);
        });
        if !self.function[args[0]].kinds.is_only(Kinds::FUNCTION) {
            self.compare_tag(RDI.into(), Kind::Function, RAX);
            self.put([jump_near_if(Condition::NotEqual, slow)]);
        }
        let mask = self.statics.pool(layout::Value::ADDRESS_MASK);
        self.put([
            mov(R11, mask),
            and(R11, RDI),
            mov(RAX, qword(R11 + offset_of!(Closure, code))),
            cmp(dword(RAX + offset_of!(layout::Code, arity)), count),
            jump_near_if(Condition::NotEqual, slow),
            mov(RDI, R11),
        ]);
        Target::Indirect(qword(RAX + offset_of!(layout::Code, entry)))
    }

    pub fn call_runtime(&mut self, call: Runtime, args: &[Value], result: Option<Value>) {
        let reprs = args.iter().map(|&arg| self.function[arg].repr);
        let targets = runtime_registers(reprs);
        if !self.is_cold {
            args.iter().zip(&targets).for_each(|(&arg, &register)| self.read_fixed(arg, register));
            self.receive(result, registers::VOLATILE);
            return self.enter_runtime(call, &targets[args.len()..]);
        }

        // The rare path pays for saving registers, so that the common one can keep them.
        self.step(Step::Save);
        args.iter().for_each(|&arg| self.push(arg, false));
        self.pop_into(&targets[..args.len()]);
        self.enter_runtime(call, &targets[args.len()..]);
        let moves = result.map(|result| match (self.function[result].repr, self.write(result)) {
            (Repr::Float, result) => (movaps(XMM15, XMM0), movaps(result, XMM15)),
            (_, result) => (mov(R11, RAX), mov(result, R11)),
        });
        let (to_scratch, from_scratch) = moves.unzip();
        self.put(to_scratch);
        self.step(Step::Restore);
        self.put(from_scratch);
    }

    pub fn guard(&mut self, call: Runtime, flag: Value, operands: &[Value]) {
        let holds = self.condition(flag);
        let targets = runtime_registers(operands.iter().map(|_| Repr::Boxed));
        let failed = self.stub(|this| {
            operands.iter().for_each(|&operand| this.push(operand, true));
            this.pop_into(&targets[..operands.len()]);
            this.enter_runtime(call, &targets[operands.len()..]);
            this.put(this.module.is_checked.then_some(Instruction::Trap));
        });
        holds.inverse().jump(Reach::Near, failed, |line| self.step(Step::Line(line)));
    }

    fn enter_runtime(&mut self, call: Runtime, spare: &[Register]) {
        self.put(call.operator().map(|operator| mov(spare[0].low(), operator)));
        self.call_target(Label::Runtime(call), false);
    }

    /// Going through the stack lets arguments start anywhere, each other's registers included.
    fn push(&mut self, value: Value, is_boxed: bool) {
        let (source, repr) = (self.read_second(value), self.function[value].repr);
        match repr {
            Repr::Float => self.put([movsd(XMM15, source), movq(R11, XMM15)]),
            _ if repr == Repr::Boxed || !is_boxed => return self.put([push(source)]),
            Repr::Pointer(kind) => self.put([mov(R11, kind.tag()), or(R11, source)]),
            Repr::Flag => self.put([mov(R11, layout::Value::FALSE.0), or(R11, source)]),
            _ => self.put([
                mov(R11, source),
                Instruction::IntToDouble(XMM15, R11.into()),
                movq(R11, XMM15),
            ]),
        }
        self.put([push(R11)]);
    }

    fn pop_into(&mut self, targets: &[Register]) {
        for &target in targets.iter().rev() {
            match target.is_xmm() {
                true => self.put([pop(R11), movq(target, R11)]),
                false => self.put([pop(target)]),
            }
        }
    }

    pub fn syscall(&mut self, args: &[Value], result: Value) {
        let (&number, args) = args.split_last().expect("a system call has a number");
        for (&arg, register) in args.iter().zip(SYSCALL_ARGUMENTS) {
            self.read_fixed(arg, register);
            self.pending.clobbers |= register.into();
        }
        self.read_fixed(number, RAX);
        self.pending.clobbers |= RCX.into();
        self.write_fixed(result, RAX);
        self.put([Instruction::Syscall]);
    }

    pub fn traceback(&mut self, message: Value) {
        self.read_fixed(message, RDI);
        self.call_target(convention::TRACEBACK, false);
    }
}

/// The registers of these arguments, and of one integer after them.
fn runtime_registers(reprs: impl Iterator<Item = Repr>) -> Vec<Register> {
    let register = |place| match place {
        Place::Register(register) => register,
        Place::Memory(..) => unreachable!("the runtime takes few arguments"),
    };
    convention::direct(reprs.chain([Repr::Int])).into_iter().map(register).collect()
}
