//! What each operation of the stack IR does.

use bob_frontend::builtins::{Builtin, Does};
use bob_frontend::ir::{BinaryOp, Exit, Op};

use super::stacks::{self, Operands};
use super::unit::{self, Routine, Unit};
use super::{eval, globals};
use crate::language::error::OrRaise;
use crate::language::{call, indexing, operators};
use crate::layout::{Array, Cell, Closure, Dict, Value};
use crate::library::{self, arguments::argument};
use crate::objects::Ref;
use crate::system::failure::unless_interrupted;

/// Runs the entry of a unit in the global scope, where there is no compiled code. Takes it over.
pub fn run(entry: Ref<Closure>) -> Value {
    let machine = Machine { floor: stacks::depth(), stack_address: 0 };
    machine.begin(entry, &[Value::NONE][..entry.code().parameter_count()]);
    match machine.resume() {
        Departure::Return(value) => value,
        Departure::Call(_) => unreachable!("only an executable has compiled code"),
    }
}

/// Runs one call into the interpreter, and the interpreted calls that it leads to.
pub struct Machine {
    /// How many calls were in progress before.
    pub floor: usize,
    /// Places its calls among the compiled ones in a call stack.
    pub stack_address: usize,
}

/// Why a machine has stopped.
pub enum Departure {
    Return(Value),
    /// Of a compiled function, whose arguments are in place.
    Call(Ref<Closure>),
}

/// Why a call has stopped.
enum Transfer {
    Return,
    /// The top slots are a callee and so many arguments.
    Call(usize),
    TailCall(usize),
}

impl Machine {
    /// Takes over an interpreted function and a value for each of its parameters.
    #[inline(never)]
    pub fn begin(&self, function: Ref<Closure>, arguments: &[Value]) {
        let routine = Routine::of(function).expect("the function is interpreted");
        let mut stack = Operands::resume();
        stack.reserve(1 + arguments.len());
        stack.push(function.into());
        arguments.iter().for_each(|&argument| stack.push(argument));
        stack.begin_call(routine, arguments.len(), self.stack_address);
        stack.suspend();
    }

    /// Takes over the result of a [`Departure::Call`].
    pub fn receive(&self, result: Value) {
        let mut stack = Operands::resume();
        stack.push(result);
        stack.suspend();
    }

    #[inline(never)]
    pub fn resume(&self) -> Departure {
        let mut stack = Operands::resume();
        let departure = loop {
            if stacks::depth() == self.floor {
                break Departure::Return(stack.pop());
            }
            let (count, is_tail) = match run_innermost(&mut stack) {
                Transfer::Call(count) => (count, false),
                Transfer::TailCall(count) => (count, true),
                Transfer::Return => {
                    stack.end_call(1);
                    continue;
                }
            };
            if let Some(compiled) = self.call(&mut stack, count, is_tail) {
                break Departure::Call(compiled);
            }
        };
        stack.suspend();
        departure
    }

    /// Gives the callee if it is compiled.
    #[inline(always)]
    fn call(&self, stack: &mut Operands, mut count: usize, is_tail: bool) -> Option<Ref<Closure>> {
        let value = stack.last(count + 1)[0];
        let mut callee = call::callable(value, count).unwrap_or_else(|| call::refuse(value, count));
        if is_tail && callee.code().is_builtin() {
            // A built-in has no line in call stacks, so its caller stays to show where it was called.
            stacks::release_variables();
        } else if is_tail {
            stack.end_call(count + 1);
        }
        if callee.code().entry == 0 {
            let builtin = callee.code().builtin;
            stack.roll(count);
            stack.pop().release();
            stack.publish();
            count = call_builtin(stack, builtin, count)?;
            callee = stack.last(count + 1)[0].object().cast();
        }
        if let Some(routine) = Routine::of(callee) {
            stack.begin_call(routine, count, self.stack_address);
            return None;
        }
        let (given, left_out) =
            call::arguments(callee.code().parameter_count()).split_at_mut(count);
        given.copy_from_slice(stack.take(count));
        left_out.fill(Value::UNDEFINED);
        stack.pop();
        Some(callee)
    }
}

/// Goes on with the innermost call until it returns or makes another.
#[inline(always)]
fn run_innermost(stack: &mut Operands) -> Transfer {
    let mut call = stacks::innermost();
    let (closure, locals) = call.closure_and_locals();
    let mut frame = Frame { unit: &call.routine.unit, closure, locals };
    let (mut block, mut begun) = (call.block, call.begun as usize);
    if begun > block.ops.len() {
        // The callee of its tail call was a built-in.
        return Transfer::Return;
    }
    loop {
        while let Some((op, _)) = block.ops.get(begun) {
            begun += 1;
            call.begun = begun as u32;
            stack.publish();
            if let Some(count) = frame.perform(op, stack) {
                if begun == block.ops.len() && block.returns_library_call() {
                    stacks::release_variables();
                }
                return Transfer::Call(count);
            }
        }
        call.begun = begun as u32 + 1;
        stack.publish();
        unless_interrupted().or_raise();
        let target = match block.exit.0 {
            Exit::Jump(target) => target,
            Exit::Branch { then, otherwise } => [otherwise, then][usize::from(stack.pop().0 != 0)],
            Exit::Return => return Transfer::Return,
            Exit::TailCall(count) => return Transfer::TailCall(count as usize),
            Exit::Traceback => unreachable!("only Boba has tracebacks"),
        };
        (block, begun) = (&call.routine.function.blocks[target.index()], 0);
        call.block = block;
    }
}

/// What the operations of one call refer to.
struct Frame<'a> {
    unit: &'a Unit,
    closure: Value,
    locals: &'a mut [Value],
}

impl Frame<'_> {
    /// If the operation is a call that is still to be made, gives its number of arguments.
    #[inline(always)]
    fn perform(&mut self, op: &Op, stack: &mut Operands) -> Option<usize> {
        let unit = self.unit;
        let result = match *op {
            Op::Pick(depth) => stack.last(depth as usize + 1)[0].retain(),
            Op::LoadLocal(local) => self.locals[local.index()].retain(),
            Op::LoadGlobal(global) => unit.globals[global.index()].retain(),
            Op::LoadCapture(index) => self.captures()[index as usize].retain(),
            Op::LoadCell => borrowing(stack, |[cell]| as_cell(cell).value.retain()),
            Op::Callee => self.closure.retain(),

            Op::None => Value::NONE,
            Op::Undefined => Value::UNDEFINED,
            Op::Boolean(truth) => truth.into(),
            Op::Number(number) => number.into(),
            Op::String(string) => unit.strings[string.index()].retain().into(),
            Op::Builtin(builtin) => globals::builtin(builtin),

            Op::IsUndefined => borrowing(stack, |[a]| flag(a == Value::UNDEFINED)),
            Op::Test(truth) => borrowing(stack, |[a]| flag(a.is_true(truth))),
            Op::RequireDefined(name) => match stack.pop() {
                Value::UNDEFINED => operators::refuse_name(unit.strings[name.index()]),
                value => value,
            },
            Op::Unary(op) => borrowing(stack, |[a]| operators::unary(a, op)),
            Op::Binary(op) => binary(stack, op),
            Op::GetIndex => borrowing(stack, |[a, key]| indexing::get(a, key).retain()),

            Op::NewCell => Cell::create(stack.pop()).into(),
            Op::MakeArray(count) => {
                let items = stack.take(count as usize);
                Array::collect(items.len(), items.iter().copied()).into()
            }
            Op::MakeDict(keys) => {
                let (keys, dict) = (&unit.key_lists[keys.index()], Dict::create());
                for (key, &value) in keys.iter().zip(stack.take(keys.len())) {
                    dict.set(unit.strings[key.index()], value);
                }
                dict.into()
            }
            Op::MakeClosure(function) => {
                let code = &unit.routines[function.index()].code;
                stack.push(unit::owner_of(self.closure).retain());
                Closure::create(code, stack.take(code.capture_count as usize)).into()
            }

            Op::Call(count) => return Some(count as usize),
            Op::CallBuiltin(builtin, count) => return call_builtin(stack, builtin, count as usize),
            _ => {
                self.perform_without_result(op, stack);
                return None;
            }
        };
        stack.push(result);
        None
    }

    #[inline(always)]
    fn perform_without_result(&mut self, op: &Op, stack: &mut Operands) {
        match *op {
            Op::Roll(depth) => stack.roll(depth as usize),
            Op::Drop => stack.pop().release(),
            Op::StoreLocal(local) => stack.pop().store_in(&mut self.locals[local.index()]),
            Op::StoreGlobal(global) => {
                let mut slot = self.unit.globals[global.index()];
                stack.pop().store_in(&mut slot);
            }
            Op::StoreCell => {
                let value = stack.pop();
                borrowing(stack, |[cell]| value.store_in(&mut as_cell(cell).value));
            }
            Op::SetIndex => {
                let value = stack.pop();
                stack.publish();
                borrowing(stack, |[container, key]| indexing::set(container, key, value));
            }
            _ => unreachable!("only Boba has words"),
        }
    }

    #[inline(always)]
    fn captures(&self) -> &[Value] {
        self.closure.object().cast::<Closure>().captures()
    }
}

/// Pops operands, lends them to `work`, and releases them.
#[inline(always)]
fn borrowing<const N: usize, T>(stack: &mut Operands, work: impl FnOnce([Value; N]) -> T) -> T {
    let taken = stack.take(N);
    let operands = core::array::from_fn(|at| taken[at]);
    let result = work(operands);
    for operand in operands {
        operand.release();
    }
    result
}

#[inline(always)]
fn binary(stack: &mut Operands, op: BinaryOp) -> Value {
    let (b, a) = (stack.pop(), stack.pop());
    if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
        return operators::on_numbers(a, b, op);
    }
    let result = operators::binary(a, b, op);
    a.release();
    b.release();
    result
}

/// Replaces the arguments with the result. For a built-in that runs code, it replaces them with a
/// callee and its arguments instead, and gives their number.
#[inline(always)]
fn call_builtin(stack: &mut Operands, builtin: Builtin, count: usize) -> Option<usize> {
    if let Builtin::Eval | Builtin::EvalIn = builtin {
        let scope = if builtin == Builtin::EvalIn { stack.pop() } else { Value::NONE };
        let compile = |[code]: [_; 1]| eval::compile(argument(builtin, 1, code), scope);
        let function = borrowing(stack, compile);
        stack.push(function.into());
        stack.push(scope);
        Some(1)
    } else if builtin.signature().does == Does::Library {
        stack.push(globals::builtin(builtin));
        (0..count).for_each(|_| stack.roll(count));
        Some(count)
    } else {
        let arguments = stack.take(count);
        let result = library::call_builtin(builtin, arguments);
        arguments.iter().for_each(|argument| argument.release());
        stack.push(result);
        None
    }
}

fn as_cell(cell: Value) -> Ref<Cell> {
    cell.object().cast()
}

fn flag(truth: bool) -> Value {
    Value(truth.into())
}
