//! Calls of every sort, and both ends of a function.

use std::fmt::Display;
use std::mem::offset_of;

use bob_runtime::layout::{self, Closure, Kind};
use regalloc2::{PReg, PRegSet, RegClass};

use super::Selector;
use crate::backend::convention::{self, Location, SYSCALL_ARGUMENTS};
use crate::backend::machine::Hole;
use crate::backend::registers::{self, RAX, RCX, RDI, Width};
use crate::backend::statics::FunctionLabel;
use crate::ssa::*;

impl Selector<'_, '_> {
    pub fn receive_arguments(&mut self) {
        let places = || self.function.params().iter().copied().zip(convention::of(self.function));
        let (in_registers, in_buffers) = (places(), places());
        for (param, location) in in_registers {
            if let Location::Register(register) = location {
                self.write_fixed(param, register);
            }
        }
        self.finish();
        for (param, location) in in_buffers {
            if let Location::Buffer(buffer, index) = location {
                let mnemonic =
                    if self.function[param].repr == Repr::Float { "movsd" } else { "mov" };
                let target = self.write(param);
                asm!(self, "{mnemonic} {target}, [{buffer}+{}]", 8 * index);
                self.finish();
            }
        }
    }

    pub fn return_value(&mut self, value: Option<Value>) {
        if let Some(value) = value {
            self.read_fixed(value, convention::result_register(self.function[value].repr));
        }
        self.lines(Hole::Epilogue);
        asm!(self, "ret");
    }

    fn pass(&mut self, args: &[Value], locations: Vec<Location>) {
        for (&arg, location) in args.iter().zip(locations) {
            match location {
                Location::Register(register) => self.read_fixed(arg, register),
                Location::Buffer(buffer, index) => {
                    self.before(|this| this.store_word(&format!("[{buffer}+{}]", 8 * index), arg));
                }
            }
        }
    }

    fn receive(&mut self, result: Option<Value>, clobbers: PRegSet) {
        self.pending.clobbers = clobbers;
        if let Some(result) = result {
            self.write_fixed(result, convention::result_register(self.function[result].repr));
        }
    }

    fn call_label(&mut self, target: impl Display, return_label: Hole) {
        self.code.makes_calls = true;
        asm!(self, "call {target}");
        self.lines(return_label);
    }

    pub fn call(&mut self, callee: Callee, is_tail: bool, args: &[Value], result: Option<Value>) {
        let target = self.prepare_call(callee, args);
        self.receive(result, registers::all());
        self.call_label(
            target,
            if is_tail && callee != Callee::Invalid { Hole::TailReturn } else { Hole::Return },
        );
        if callee == Callee::Value {
            self.resume_here();
        }
    }

    pub fn tail_call(&mut self, callee: Callee, args: &[Value]) {
        let target = self.prepare_call(callee, args);
        self.lines(Hole::Epilogue);
        asm!(self, "jmp near {target}");
        if callee == Callee::Value {
            self.in_stub(|this| this.return_value(None));
        }
    }

    /// Passes the arguments, and gives what to call. For a function value it also starts a stub,
    /// in which the runtime calls a built-in or reports a bad call.
    fn prepare_call(&mut self, callee: Callee, args: &[Value]) -> String {
        if let Callee::Direct(id) = callee {
            self.pass(args, convention::of(&self.module[id]));
            return FunctionLabel(self.module, id).to_string();
        }
        self.pass(args, convention::generic(args.len()));
        let count = args.len() - 1;
        if callee == Callee::Invalid {
            asm!(self, "mov esi, {count}");
            return "bob_call".into();
        }

        let slow = self.begin_stub();
        stub!(self, "mov esi, {count}");
        self.in_stub(|this| this.call_label("bob_call", Hole::Return));
        if !self.function[args[0]].kinds.is_only(Kinds::FUNCTION) {
            let (shift, tag) = (layout::Value::TAG_SHIFT, Kind::Function.tag() as i64);
            asm!(
                self,
                "mov rax, rdi\n\tsar rax, {shift}\n\tcmp eax, {}\n\tjne near {slow}",
                tag >> shift
            );
        }
        let mask = self.pooled_bits(layout::Value::ADDRESS_MASK);
        asm!(
            self,
            "mov r11, {mask}\n\tand r11, rdi\n\tmov rax, [r11+{}]",
            offset_of!(Closure, code)
        );
        asm!(
            self,
            "cmp dword [rax+{}], {count}\n\tjne near {slow}",
            offset_of!(layout::Code, arity)
        );
        asm!(self, "mov rdi, r11");
        format!("qword [rax+{}]", offset_of!(layout::Code, entry))
    }

    pub fn call_runtime(&mut self, call: Runtime, args: &[Value], result: Option<Value>) {
        let reprs = args.iter().map(|&arg| self.function[arg].repr);
        let targets = runtime_registers(reprs);
        if !self.is_cold {
            args.iter().zip(&targets).for_each(|(&arg, &register)| self.read_fixed(arg, register));
            self.receive(result, registers::volatile());
            return self.enter_runtime(call, &targets[args.len()..]);
        }

        // The rare path pays for saving registers, so that the common one can keep them.
        self.lines(Hole::Save);
        args.iter().for_each(|&arg| self.push(arg, false));
        self.pop_into(&targets[..args.len()]);
        self.enter_runtime(call, &targets[args.len()..]);
        match result.map(|result| (self.function[result].repr, self.write(result))) {
            Some((Repr::Float, result)) => {
                asm!(self, "movaps xmm15, xmm0\n{}\tmovaps {result}, xmm15", Hole::Restore)
            }
            Some((_, result)) => asm!(self, "mov r11, rax\n{}\tmov {result}, r11", Hole::Restore),
            None => self.lines(Hole::Restore),
        }
    }

    pub fn guard(&mut self, call: Runtime, flag: Value, operands: &[Value]) {
        let (condition, failed) = (self.condition(flag), self.begin_stub());
        condition.inverse().jump(&mut self.pending.text, "near ", failed);
        let targets = runtime_registers(operands.iter().map(|_| Repr::Boxed));
        self.in_stub(|this| {
            operands.iter().for_each(|&operand| this.push(operand, true));
            this.pop_into(&targets[..operands.len()]);
            this.enter_runtime(call, &targets[operands.len()..]);
        });
    }

    fn enter_runtime(&mut self, call: Runtime, spare: &[PReg]) {
        if let Some(operator) = call.operator() {
            asm!(self, "mov {}, {operator}", registers::name(spare[0], Width::Double));
        }
        self.call_label(call.symbol(), Hole::Return);
    }

    /// Going through the stack lets arguments start anywhere, each other's registers included.
    fn push(&mut self, value: Value, is_boxed: bool) {
        let (source, repr) = (self.read_second(value), self.function[value].repr);
        match repr {
            Repr::Float => asm!(self, "movsd xmm15, {source}\n\tmovq r11, xmm15"),
            _ if repr == Repr::Boxed || !is_boxed => return asm!(self, "push {source}"),
            Repr::Pointer(kind) => asm!(self, "mov r11, {}\n\tor r11, {source}", kind.tag() as i64),
            Repr::Flag => {
                asm!(self, "mov r11, {}\n\tor r11, {source}", layout::Value::FALSE.0 as i64)
            }
            _ => asm!(self, "mov r11, {source}\n\tcvtsi2sd xmm15, r11\n\tmovq r11, xmm15"),
        }
        asm!(self, "push r11");
    }

    fn pop_into(&mut self, targets: &[PReg]) {
        for &target in targets.iter().rev() {
            let name = registers::name(target, Width::Quad);
            match target.class() {
                RegClass::Int => asm!(self, "pop {name}"),
                _ => asm!(self, "pop r11\n\tmovq {name}, r11"),
            }
        }
    }

    pub fn syscall(&mut self, args: &[Value], result: Value) {
        let (&number, args) = args.split_last().expect("a system call has a number");
        for (&arg, register) in args.iter().zip(SYSCALL_ARGUMENTS) {
            self.read_fixed(arg, register);
            self.pending.clobbers.add(register);
        }
        self.read_fixed(number, RAX);
        self.pending.clobbers.add(RCX);
        self.write_fixed(result, RAX);
        asm!(self, "syscall");
    }

    pub fn traceback(&mut self, message: Value) {
        self.read_fixed(message, RDI);
        self.call_label("traceback", Hole::Return);
    }
}

/// The registers of these arguments, and of one integer after them.
fn runtime_registers(reprs: impl Iterator<Item = Repr>) -> Vec<PReg> {
    let register = |location| match location {
        Location::Register(register) => register,
        Location::Buffer(..) => unreachable!("the runtime takes few arguments"),
    };
    convention::direct(reprs.chain([Repr::Int])).into_iter().map(register).collect()
}
