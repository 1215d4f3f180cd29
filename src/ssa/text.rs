//! The text form of SSA, for `--emit ssa` and for snapshots.

use std::fmt::{self, Display, Formatter};

use bob_runtime::layout;

use super::*;

impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut separator = "";
        if !self.may_form_cycles {
            writeln!(out, "no cycles")?;
            separator = "\n";
        }
        for id in self.function_ids().filter(|&id| self[id].is_live()) {
            write!(out, "{separator}{}", Listing { module: self, id })?;
            separator = "\n";
        }
        Ok(())
    }
}

/// One function of a module.
pub struct Listing<'a> {
    pub module: &'a Module,
    pub id: FunctionId,
}

impl Display for Listing<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let function = &self.module[self.id];
        let params = self.list(function.params(), Self::definition);
        let result = function.declaration.result.map(|repr| format!(" -> {}", lower(repr)));
        writeln!(out, "function {}({params}){}", self.name(self.id), result.unwrap_or_default())?;
        for (index, block) in function.blocks.iter().enumerate() {
            let note = if block.is_cold { " cold" } else { "" };
            match (index, self.list(&block.params, Self::definition)) {
                (0, _) => {}
                (_, params) if params.is_empty() => writeln!(out, "b{index}:{note}")?,
                (_, params) => writeln!(out, "b{index}({params}):{note}")?,
            }
            for inst in &block.insts {
                let result = inst.result.map(|result| self.definition(result) + " = ");
                let line = format!("{}{}", result.unwrap_or_default(), self.inst(inst));
                writeln!(out, "    {}", line.trim_end())?;
            }
            writeln!(out, "    {}", self.exit(&block.exit).trim_end())?;
        }
        Ok(())
    }
}

impl Listing<'_> {
    fn inst(&self, inst: &Inst) -> String {
        let op = match inst.op {
            Op::Dynamic(op) => self.dynamic(op),
            Op::Call { callee, is_tail: false } => format!("call{}", self.callee(callee)),
            Op::Call { callee, is_tail: true } => format!("call.tail{}", self.callee(callee)),
            Op::Refine(fact) => {
                let (value, grounds) = (self.value(inst.args[0]), self.given(&inst.args[1..]));
                return format!("refine {value} to {}{grounds}", self.fact(fact));
            }
            Op::Load(access) => {
                let proof = self.given(&inst.args[3..]);
                return format!("load {}{proof}", self.place(access, &inst.args));
            }
            Op::Store(access) => {
                let values: Vec<_> = inst.args[3..].iter().map(|&it| self.value(it)).collect();
                return format!(
                    "store {}, {}",
                    self.place(access, &inst.args),
                    values.join(" over ")
                );
            }
            Op::Check(belief) => format!("check ({})", self.module.beliefs[belief]),
            Op::RoundInt { .. } => "round_int".into(),
            Op::Allocate(Object::Dict(shape)) => format!("allocate {}", self.shape(shape)),
            Op::Allocate(Object::Closure(function)) => format!("allocate {}", self.name(function)),
            Op::MakeRoom(_) => "make_room".into(),
            Op::Guard(call) => format!("guard {}", call.symbol()),
            Op::CallRuntime(call, _) => format!("call {}", call.symbol()),
            op => lower(op),
        };
        format!("{op} {}", self.list(&inst.args, Self::value))
    }

    fn dynamic(&self, op: Dynamic) -> String {
        let global = |id: GlobalId| &self.module.globals[id.index()].name;
        match op {
            Dynamic::Unary(op) => lower(op),
            Dynamic::Binary(op) => lower(op),
            Dynamic::IsClosureOf(function) => format!("is_closure_of {}", self.name(function)),
            Dynamic::RequireDefined(_) => "require_defined".into(),
            Dynamic::GetGlobal { global: id, is_assigned } => {
                format!("get_global{} {}", if is_assigned { ".assigned" } else { "" }, global(id))
            }
            Dynamic::SetGlobal { global: id, is_declaration } => {
                format!("{}_global {}", if is_declaration { "declare" } else { "set" }, global(id))
            }
            Dynamic::MakeClosure(function) => format!("make_closure {}", self.name(function)),
            Dynamic::GetCapture(_, index) => format!("get_capture.{index}"),
            Dynamic::MakeDict(shape) => format!("make_dict {}", self.shape(shape)),
            Dynamic::CallBuiltin(builtin) => format!("builtin {}", builtin.name()),
            op => lower(op),
        }
    }

    fn fact(&self, Fact { kinds, origins }: Fact) -> String {
        match origins {
            Origins::Unchanged => kinds.to_string(),
            Origins::Among(set, _) => format!("{kinds} from set{set}"),
            Origins::ClosureOf(function) => format!("closure of {}", self.name(function)),
            Origins::Inherited => format!("{kinds}, inherited"),
        }
    }

    fn given(&self, grounds: &[Value]) -> String {
        match grounds {
            [] => String::new(),
            _ => format!(" given {}", self.list(grounds, Self::value)),
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        let args = self.list(&exit.args, Self::value);
        match exit.flow {
            Flow::Jump(target) if args.is_empty() => format!("jump b{}", target.0),
            Flow::Jump(target) => format!("jump b{}({args})", target.0),
            Flow::Branch([then, otherwise]) => {
                format!("branch {args}, b{}, b{}", then.0, otherwise.0)
            }
            Flow::Return => format!("return {args}"),
            Flow::TailCall(callee) => format!("tail_call{} {args}", self.callee(callee)),
            Flow::Unreachable => "unreachable".into(),
        }
    }

    fn place(&self, access: Access, args: &[Value]) -> String {
        let mut address = self.value(args[1]);
        if self.module[self.id].bits(args[2]) != Some(0) {
            address += &format!(" + {} * {}", self.value(args[2]), access.scale);
        }
        if access.offset != 0 {
            address += &format!(" + {}", access.offset);
        }
        if access.width == 8 {
            format!("[{address}]")
        } else {
            format!("u{} [{address}]", access.width * 8)
        }
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Direct(function) => format!(" {}", self.name(function)),
            Callee::Value => String::new(),
            Callee::Invalid => ".invalid".into(),
        }
    }

    fn name(&self, id: FunctionId) -> String {
        let declaration = &self.module[id].declaration;
        format!(
            "{}@{}{}",
            declaration.name,
            id.0,
            if declaration.is_adapter { ".adapter" } else { "" }
        )
    }

    fn shape(&self, shape: ShapeId) -> String {
        let keys: Vec<String> =
            self.module.shapes[shape].iter().map(|&key| self.string(key)).collect();
        format!("{{{}}}", keys.join(", "))
    }

    fn string(&self, string: StringId) -> String {
        format!("\"{}\"", self.module.strings[string.index()].escape_ascii())
    }

    fn list(&self, values: &[Value], show: fn(&Self, Value) -> String) -> String {
        values.iter().map(|&value| show(self, value)).collect::<Vec<_>>().join(", ")
    }

    fn definition(&self, value: Value) -> String {
        match self.module[self.id][value].repr {
            Repr::Boxed => format!("v{}", value.0),
            Repr::Pointer(kind) => format!("v{}: {}", value.0, lower(kind)),
            repr => format!("v{}: {}", value.0, lower(repr)),
        }
    }

    fn value(&self, value: Value) -> String {
        let ValueInfo { repr, constant, .. } = self.module[self.id][value];
        match (constant, repr) {
            (None, _) => format!("v{}", value.0),
            (Some(Constant::Bits(bits)), Repr::Boxed | Repr::Float) => match layout::Value(bits) {
                layout::Value::UNDEFINED => "undefined".into(),
                layout::Value::NONE => "none".into(),
                layout::Value::FALSE => "false".into(),
                layout::Value::TRUE => "true".into(),
                _ => format!("{:?}", f64::from_bits(bits)),
            },
            (Some(Constant::Bits(bits)), _) => (bits as i64).to_string(),
            (Some(Constant::String(string)), _) => self.string(string),
            (Some(Constant::Closure(function)), _) => self.name(function),
            (Some(Constant::Builtin(builtin)), _) => builtin.name().into(),
            (Some(Constant::Address(symbol)), _) => format!("&{}", self.symbol(symbol)),
        }
    }

    fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Data(data) => format!("data{}", data.0),
            Symbol::Function(function) => self.name(function),
            Symbol::Global(global) => self.module.globals[global.index()].name.clone(),
            Symbol::Code(function) => format!("{}.code", self.name(function)),
            Symbol::KeySlots(key) => format!("{}.slots", self.string(key)),
            Symbol::Belief(belief) => format!("({})", self.module.beliefs[belief]),
            Symbol::ByteStrings => "byte_strings".into(),
        }
    }
}

/// A name made from the `Debug` form: `Int(ShiftLeft)` becomes `int.shift_left`.
fn lower(item: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{item:?}").chars().filter(|&letter| letter != ')') {
        if letter.is_uppercase() && name.ends_with(char::is_alphabetic) {
            name.push('_');
        }
        name.push(if letter == '(' { '.' } else { letter.to_ascii_lowercase() });
    }
    name
}
