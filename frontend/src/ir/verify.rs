//! Checks that a program keeps the promises of the stack IR, so that a front end's fault is caught
//! here and not as a wrong answer two stages later.
//!
//! It checks that every index is in range, that each operation finds the types it pops, that all
//! jumps to a block leave the same stack, and that no path loads a local before storing it.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use super::Type::{Value, Word};
use super::{
    BlockId, Exit, Function, FunctionId, MAX_ARGUMENTS, MAX_LITERAL_ITEMS, Op, Program, Type,
};
use crate::builtins::{Builtin, Does};

/// A broken promise, and where it was found. It is always a bug in the compiler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError(String);

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid stack IR: {}", self.0)
    }
}

impl core::error::Error for VerifyError {}

type Check<T = ()> = Result<T, &'static str>;

pub fn verify(program: &Program) -> Result<(), VerifyError> {
    let implemented: Vec<_> = program.functions.iter().filter_map(|f| f.implements).collect();
    check_tables(program, &implemented).map_err(|fault| VerifyError(fault.into()))?;
    for (index, function) in program.functions.iter().enumerate() {
        let mut checker = Checker { program, implemented: &implemented, function, stack: vec![] };
        checker
            .check_blocks()
            .and_then(|()| check_locals_are_stored(function))
            .map_err(|fault| VerifyError(format!("{}@{index}: {fault}", function.name)))?;
    }
    Ok(())
}

fn require(condition: bool, fault: &'static str) -> Check {
    if condition { Ok(()) } else { Err(fault) }
}

fn item<T>(items: &[T], index: usize) -> Check<&T> {
    items.get(index).ok_or("an index is out of range")
}

fn all_differ<T: Ord>(items: &[T]) -> bool {
    items.iter().collect::<BTreeSet<_>>().len() == items.len()
}

fn check_available(builtin: Builtin, implemented: &[Builtin]) -> Check {
    let is_available = builtin.signature().does != Does::Library || implemented.contains(&builtin);
    require(is_available, "no function implements a library built-in")
}

fn check_tables(program: &Program, implemented: &[Builtin]) -> Check {
    let entry = item(&program.functions, program.entry.index())?;
    require(entry.capture_count == 0, "the entry has captures")?;
    require(all_differ(&program.strings), "two strings are equal")?;
    require(all_differ(implemented), "a built-in is implemented twice")?;
    for keys in &program.key_lists {
        require(all_differ(keys), "a key list repeats a key")?;
        keys.iter().try_for_each(|key| item(&program.strings, key.index()).map(drop))?;
    }
    let initials: Vec<_> = program.globals.iter().filter_map(|global| global.initial).collect();
    initials.iter().try_for_each(|&builtin| check_available(builtin, implemented))?;
    if let (true, Some(dialect)) = (program.has_open_globals, program.dialect) {
        let has_all = Builtin::visible_in(dialect).all(|builtin| initials.contains(&builtin));
        require(has_all, "the open globals lack a built-in")?;
    }
    Ok(())
}

struct Checker<'a> {
    program: &'a Program,
    implemented: &'a [Builtin],
    function: &'a Function,
    stack: Vec<Type>,
}

impl<'a> Checker<'a> {
    fn check_blocks(&mut self) -> Result<(), String> {
        let Function { blocks, locals, parameter_count, .. } = self.function;
        require(!blocks.is_empty(), "there is no entry block")?;
        require(*parameter_count as usize <= locals.len(), "a parameter has no local")?;
        let mut stacks_on_entry = vec![None; blocks.len()];
        let mut pending = vec![(BlockId(0), Vec::new())];
        while let Some((id, stack)) = pending.pop() {
            self.stack = stack;
            let block = &blocks[id.index()];
            for (at, &(op, _)) in block.ops.iter().enumerate() {
                self.check_op(op).map_err(|fault| format!("b{}[{at}] {op:?}: {fault}", id.0))?;
            }
            let exit = block.exit.0;
            let at_exit = |fault| format!("b{} {exit}: {fault}", id.0);
            self.check_exit(exit).map_err(at_exit)?;
            for target in successors(exit) {
                match stacks_on_entry.get_mut(target.index()).filter(|_| target.0 != 0) {
                    None => return Err(at_exit("the target is the entry, or does not exist")),
                    Some(Some(known)) if *known == self.stack => {}
                    Some(Some(_)) => return Err(at_exit("another jump leaves another stack")),
                    Some(unknown) => {
                        *unknown = Some(self.stack.clone());
                        pending.push((target, self.stack.clone()));
                    }
                }
            }
        }
        Ok(())
    }

    fn check_op(&mut self, op: Op) -> Check {
        let program = self.program;
        self.check_operand(op)?;
        match op {
            Op::Pick(depth) => self.stack.push(self.stack[self.position(depth)?]),
            Op::Roll(depth) => {
                let moved = self.stack.remove(self.position(depth)?);
                self.stack.push(moved);
            }
            Op::Drop => self.stack.truncate(self.position(0)?),
            Op::LoadLocal(id) => self.stack.push(*item(&self.function.locals, id.index())?),
            Op::StoreLocal(id) => self.pop(1, *item(&self.function.locals, id.index())?)?,

            Op::None | Op::Boolean(_) | Op::Number(_) | Op::String(_) | Op::Builtin(_) => {
                self.apply(0, Value, Value)?;
            }
            Op::Undefined | Op::LoadGlobal(_) | Op::LoadCapture(_) | Op::Callee => {
                self.apply(0, Value, Value)?;
            }
            Op::RequireDefined(_) | Op::NewCell | Op::LoadCell | Op::Unary(_) => {
                self.apply(1, Value, Value)?;
            }
            Op::IsUndefined | Op::Test(_) => self.apply(1, Value, Word)?,
            Op::Binary(_) | Op::GetIndex => self.apply(2, Value, Value)?,
            Op::StoreGlobal(_) => self.pop(1, Value)?,
            Op::StoreCell => self.pop(2, Value)?,
            Op::SetIndex => self.pop(3, Value)?,
            Op::MakeClosure(id) => self.apply(self.callee(id)?.capture_count, Value, Value)?,
            Op::MakeArray(count) => self.make_literal(count as usize)?,
            Op::MakeDict(id) => self.make_literal(item(&program.key_lists, id.index())?.len())?,
            Op::Call(count) => self.call(count)?,
            Op::CallBuiltin(_, count) => self.apply(count, Value, Value)?,

            Op::Word(_) | Op::DataAddress(_) | Op::FunctionAddress(_) => self.stack.push(Word),
            Op::WordBinary(_) => self.apply(2, Word, Word)?,
            Op::Load(_) => self.apply(1, Word, Word)?,
            Op::Store(_) => self.pop(2, Word)?,
            Op::Syscall(count) => self.apply(count + 1, Word, Word)?,
            Op::CallFunction(id) => {
                let callee = self.callee(id)?;
                self.pop(callee.parameter_count, Word)?;
                self.stack.extend(callee.result);
            }
        }
        Ok(())
    }

    /// Checks what an operation holds in itself, where that has no bearing on the stack.
    fn check_operand(&self, op: Op) -> Check {
        let program = self.program;
        match op {
            Op::String(id) | Op::RequireDefined(id) => item(&program.strings, id.index()).map(drop),
            Op::LoadGlobal(id) | Op::StoreGlobal(id) => {
                item(&program.globals, id.index()).map(drop)
            }
            Op::DataAddress(id) => item(&program.data, id.index()).map(drop),
            Op::FunctionAddress(id) => self.callee(id).map(drop),
            Op::LoadCapture(at) => require(at < self.function.capture_count, "no such capture"),
            Op::Syscall(count) => require(count <= 6, "too many arguments"),
            Op::Builtin(builtin) => check_available(builtin, self.implemented),
            Op::CallBuiltin(builtin, count) => {
                require(builtin.signature().arguments.contains(&count), "wrong argument count")?;
                check_available(builtin, self.implemented)
            }
            _ => Ok(()),
        }
    }

    fn check_exit(&mut self, exit: Exit) -> Check {
        match exit {
            Exit::Jump(_) => Ok(()),
            Exit::Branch { .. } | Exit::Traceback => self.pop(1, Word),
            Exit::Return => self.function.result.map_or(Ok(()), |result| self.pop(1, result)),
            Exit::TailCall(count) => {
                require(self.function.result == Some(Value), "the function gives no value")?;
                self.call(count)
            }
        }
    }

    fn callee(&self, id: FunctionId) -> Check<&'a Function> {
        require(id != self.program.entry, "the entry is never called")?;
        item(&self.program.functions, id.index())
    }

    fn call(&mut self, count: u32) -> Check {
        require(count as usize <= MAX_ARGUMENTS, "too many arguments")?;
        self.apply(count + 1, Value, Value)
    }

    fn make_literal(&mut self, count: usize) -> Check {
        require(count <= MAX_LITERAL_ITEMS, "too many items")?;
        self.apply(count as u32, Value, Value)
    }

    fn position(&self, depth: u32) -> Check<usize> {
        self.stack.len().checked_sub(depth as usize + 1).ok_or("the stack is too shallow")
    }

    fn pop(&mut self, count: u32, wanted: Type) -> Check {
        let Some(deepest) = count.checked_sub(1) else { return Ok(()) };
        let first = self.position(deepest)?;
        require(
            self.stack.drain(first..).all(|found| found == wanted),
            "an operand's type is wrong",
        )
    }

    fn apply(&mut self, count: u32, operands: Type, result: Type) -> Check {
        self.pop(count, operands)?;
        self.stack.push(result);
        Ok(())
    }
}

fn successors(exit: Exit) -> impl Iterator<Item = BlockId> {
    let targets = match exit {
        Exit::Jump(target) => [Some(target), None],
        Exit::Branch { then, otherwise } => [Some(then), Some(otherwise)],
        Exit::Return | Exit::TailCall(_) | Exit::Traceback => [None, None],
    };
    targets.into_iter().flatten()
}

/// Spreads "not stored yet" from the entry, for 64 locals at a time, one in each bit.
fn check_locals_are_stored(function: &Function) -> Result<(), String> {
    let mut accesses = vec![Vec::new(); function.locals.len().div_ceil(64)];
    for (index, block) in function.blocks.iter().enumerate() {
        for &(op, _) in &block.ops {
            if let Op::LoadLocal(local) | Op::StoreLocal(local) = op
                && local.0 >= function.parameter_count
                && let Some(group) = accesses.get_mut(local.index() / 64)
            {
                group.push((index, 1_u64 << (local.0 % 64), op == Op::StoreLocal(local)));
            }
        }
    }
    for (group, accesses) in accesses.iter().enumerate() {
        let [mut stored, mut loaded_first, mut unset] =
            [(); 3].map(|()| vec![0; function.blocks.len()]);
        for &(block, bit, is_store) in accesses {
            if is_store {
                stored[block] |= bit;
            } else {
                loaded_first[block] |= bit & !stored[block];
            }
        }
        let mut pending = vec![(0, u64::MAX)];
        while let Some((block, arriving)) = pending.pop() {
            if arriving & loaded_first[block] != 0 {
                let local = group * 64 + (arriving & loaded_first[block]).trailing_zeros() as usize;
                return Err(format!("b{block} may load local {local} before it is stored"));
            }
            let leaving = arriving & !unset[block] & !stored[block];
            unset[block] |= arriving;
            if leaving != 0 {
                let targets = successors(function.blocks[block].exit.0);
                pending.extend(targets.map(|target| (target.index(), leaving)));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::{Block, LocalId};
    use super::*;

    const BRANCH: Exit = Exit::Branch { then: BlockId(1), otherwise: BlockId(2) };
    const JUMP: Exit = Exit::Jump(BlockId(2));

    fn fault(blocks: &[(&[Op], Exit)]) -> String {
        let blocks = blocks.iter().map(|&(ops, exit)| Block {
            ops: ops.iter().map(|&op| (op, Default::default())).collect(),
            exit: (exit, Default::default()),
        });
        let (locals, result, blocks) = (vec![Word], Some(Word), blocks.collect());
        let functions = vec![Function { locals, result, blocks, ..Function::default() }];
        verify(&Program { functions, ..Program::default() }).err().map_or(String::new(), |e| e.0)
    }

    #[test]
    fn operands_must_be_there_and_of_the_right_type() {
        assert_eq!(fault(&[(&[Op::Word(1)], Exit::Return)]), "");
        assert_eq!(fault(&[(&[], Exit::Return)]), "@0: b0 return: the stack is too shallow");
        assert_eq!(
            fault(&[(&[Op::Word(1), Op::NewCell], Exit::Return)]),
            "@0: b0[1] NewCell: an operand's type is wrong"
        );
    }

    #[test]
    fn jumps_must_agree() {
        let one = &[Op::Word(1)][..];
        assert_eq!(
            fault(&[(one, BRANCH), (one, JUMP), (one, Exit::Return)]),
            "@0: b1 jump b2: another jump leaves another stack"
        );
    }

    #[test]
    fn a_local_must_be_stored_on_every_path() {
        let store = &[Op::Word(1), Op::StoreLocal(LocalId(0))][..];
        let load = &[Op::LoadLocal(LocalId(0))][..];
        assert_eq!(
            fault(&[(&[Op::Word(1)], BRANCH), (store, JUMP), (load, Exit::Return)]),
            "@0: b2 may load local 0 before it is stored"
        );
    }
}
