//! The text form of the stack IR, which `bob build --emit ir` prints.

use core::fmt::{self, Debug, Display, Formatter, Write};

use super::{Data, Exit, Function, FunctionId, Op, Program, StringId, Type};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "entry {}", FunctionName(self, self.entry))?;
        for global in &self.globals {
            let open = if self.has_open_globals { "open " } else { "" };
            write!(f, "{open}global {}", global.name)?;
            match global.initial {
                Some(builtin) => writeln!(f, " = builtin {}", builtin.name())?,
                None => writeln!(f)?,
            }
        }
        for (index, data) in self.data.iter().enumerate() {
            match data {
                Data::Bytes(bytes) => writeln!(f, "data d{index} = {}", Quoted(bytes))?,
                Data::Zeroed(size) => writeln!(f, "data d{index} = {size} zeros")?,
            }
        }
        for (index, function) in self.functions.iter().enumerate() {
            write!(f, "\nfunction {}", FunctionName(self, FunctionId::new(index)))?;
            write_signature(f, function)?;
            for (index, block) in function.blocks.iter().enumerate() {
                writeln!(f, "  b{index}:")?;
                for &(op, _) in &block.ops {
                    f.write_str("    ")?;
                    self.write_op(f, op)?;
                    writeln!(f)?;
                }
                writeln!(f, "    {}", block.exit.0)?;
            }
        }
        Ok(())
    }
}

fn write_signature(f: &mut Formatter<'_>, function: &Function) -> fmt::Result {
    let parameters = function.locals.iter().take(function.parameter_count as usize);
    f.write_str("(")?;
    write_list(f, parameters.map(|&parameter| Mnemonic::<Type>(parameter)))?;
    f.write_str(")")?;
    if let Some(result) = function.result {
        write!(f, " -> {}", Mnemonic(result))?;
    }
    if function.capture_count > 0 {
        write!(f, ", captures {}", function.capture_count)?;
    }
    if let Some(builtin) = function.implements {
        write!(f, ", implements {}", builtin.name())?;
    }
    writeln!(f, "{}", if function.prefers_inlining { ", inline" } else { "" })
}

impl Program {
    fn write_op(&self, f: &mut Formatter<'_>, op: Op) -> fmt::Result {
        let string = |id: StringId| Quoted(&self.strings[id.index()]);
        write!(f, "{}", Mnemonic(op))?;
        match op {
            Op::Drop | Op::None | Op::Undefined | Op::IsUndefined | Op::Callee => Ok(()),
            Op::NewCell | Op::LoadCell | Op::StoreCell | Op::GetIndex | Op::SetIndex => Ok(()),
            Op::Pick(n) | Op::Roll(n) | Op::LoadCapture(n) => write!(f, " {n}"),
            Op::MakeArray(n) | Op::Call(n) | Op::Syscall(n) => write!(f, " {n}"),
            Op::LoadLocal(local) | Op::StoreLocal(local) => write!(f, " {}", local.0),
            Op::Boolean(value) => write!(f, " {value}"),
            Op::Number(value) => write!(f, " {value:?}"),
            Op::Word(value) => write!(f, " {value}"),
            Op::String(id) | Op::RequireDefined(id) => write!(f, " {}", string(id)),
            Op::Builtin(builtin) => write!(f, " {}", builtin.name()),
            Op::CallBuiltin(builtin, count) => write!(f, " {} {count}", builtin.name()),
            Op::LoadGlobal(id) | Op::StoreGlobal(id) => {
                write!(f, " {}", self.globals[id.index()].name)
            }
            Op::MakeClosure(id) | Op::FunctionAddress(id) | Op::CallFunction(id) => {
                write!(f, " {}", FunctionName(self, id))
            }
            Op::Unary(operator) => write!(f, " {}", Mnemonic(operator)),
            Op::Binary(operator) => write!(f, " {}", Mnemonic(operator)),
            Op::WordBinary(operator) => write!(f, " {}", Mnemonic(operator)),
            Op::Test(truth) => write!(f, " {}", Mnemonic(truth)),
            Op::Load(width) | Op::Store(width) => write!(f, " {}", Mnemonic(width)),
            Op::DataAddress(id) => write!(f, " d{}", id.0),
            Op::MakeDict(keys) => {
                f.write_str(" {")?;
                write_list(f, self.key_lists[keys.index()].iter().copied().map(string))?;
                f.write_str("}")
            }
        }
    }
}

impl Display for Exit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Exit::Jump(target) => write!(f, "jump b{}", target.0),
            Exit::Branch { then, otherwise } => write!(f, "branch b{} b{}", then.0, otherwise.0),
            Exit::Return => f.write_str("return"),
            Exit::TailCall(count) => write!(f, "tail_call {count}"),
            Exit::Traceback => f.write_str("traceback"),
        }
    }
}

fn write_list(f: &mut Formatter<'_>, items: impl Iterator<Item = impl Display>) -> fmt::Result {
    items.enumerate().try_for_each(|(at, item)| match at {
        0 => write!(f, "{item}"),
        _ => write!(f, ", {item}"),
    })
}

/// The name of an enum's variant in snake case.
pub struct Mnemonic<T>(pub T);

impl<T: Debug> Display for Mnemonic<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let debug = alloc::format!("{:?}", self.0);
        for (at, letter) in debug.chars().take_while(char::is_ascii_alphanumeric).enumerate() {
            if at > 0 && letter.is_ascii_uppercase() {
                f.write_char('_')?;
            }
            f.write_char(letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// Bytes in double quotes, with escapes for all but printable ASCII.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.iter().try_for_each(|&byte| match byte {
            b'\'' => f.write_char('\''),
            _ => write!(f, "{}", byte.escape_ascii()),
        })?;
        f.write_char('"')
    }
}

/// Names need not be unique, so the index follows.
struct FunctionName<'a>(&'a Program, FunctionId);

impl Display for FunctionName<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.0.functions[self.1.index()].name, self.1.0)
    }
}
