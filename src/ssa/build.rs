//! Turns the stack IR into SSA.
//!
//! Needs a verified program. The stack is run at compile time, so shuffles leave no trace; what is
//! on it at a jump becomes the target's parameters. Locals stay as variables, and blocks in their
//! old order, until the `variables` and `tidy` passes.

use bob_frontend::builtins::{Builtin, Does};
use bob_frontend::ir::{self, Program, Width, WordOp};
use bob_frontend::source::Span;
use rustc_hash::FxHashMap;

use super::*;

pub fn build(program: &Program) -> Module {
    let implementations = program.functions.iter().enumerate().filter_map(|(index, function)| {
        function.implements.map(|builtin| (builtin, FunctionId::new(index)))
    });
    let mut module = Module {
        dialect: program.dialect,
        functions: Vec::new(),
        entry: program.entry,
        globals: program.globals.iter().map(global).collect(),
        has_open_globals: program.has_open_globals,
        may_form_cycles: true,
        is_checked: false,
        beliefs: Beliefs::default(),
        library: implementations.collect::<FxHashMap<_, _>>(),
        strings: program.strings.clone(),
        shapes: Shapes::default(),
        data: program.data.clone(),
        sites: Sites::default(),
    };
    for id in (0..program.functions.len()).map(FunctionId::new) {
        let function = Builder::new(program, id, &mut module).finish();
        module.add_function(function);
    }
    if program.dialect.is_some() {
        for id in module.function_ids().filter(|&id| id != program.entry) {
            add_adapter(&mut module, id, program.functions[id.index()].span);
        }
    }
    module
}

fn global(global: &ir::Global) -> Global {
    Global::new(global.name.clone(), global.initial.map_or(Constant::UNDEFINED, Constant::Builtin))
}

/// Gives a function an entry for the generic convention, so that its own is free to change.
fn add_adapter(module: &mut Module, target: FunctionId, span: Span) {
    let Declaration { ref name, arity, takes_closure, .. } = module[target].declaration;
    let mut adapter = Function::new(Declaration {
        name: name.clone(),
        arity,
        takes_closure: true,
        is_adapter: true,
        result: Some(Repr::Boxed),
        ..Declaration::default()
    });
    let params: Vec<Value> = (0..=arity).map(|_| adapter.add_unknown(Repr::Boxed)).collect();
    let result = adapter.add_unknown(Repr::Boxed);
    let site = Site { function: target, span, is_hidden: true, caller: None };
    let call = Inst {
        op: Op::call(target, true),
        args: params[usize::from(!takes_closure)..].into(),
        result: Some(result),
        site: module.sites.add(site),
    };
    let exit = Exit::new(Flow::Return, &[result]);
    adapter.add_block(Block { params, insts: vec![call], exit, is_cold: false });
    module[target].declaration.adapter = Some(module.add_function(adapter));
}

struct Builder<'a> {
    program: &'a Program,
    source: &'a ir::Function,
    id: FunctionId,
    module: &'a mut Module,
    function: Function,
    closure: Option<Value>,
    /// Whether each of the source's blocks has its parameters. Block `n` becomes block `n + 1`.
    is_reached: Vec<bool>,
    pending: Vec<BlockId>,
    block: BlockId,
    stack: Vec<Value>,
    span: Span,
}

impl<'a> Builder<'a> {
    fn new(program: &'a Program, id: FunctionId, module: &'a mut Module) -> Self {
        let source = &program.functions[id.index()];
        let mut ops = source.blocks.iter().flat_map(|block| &block.ops);
        let mut function = Function::new(Declaration {
            name: source.name.clone(),
            arity: source.parameter_count,
            capture_count: source.capture_count,
            takes_closure: source.capture_count > 0 || ops.any(|(op, _)| *op == ir::Op::Callee),
            prefers_inlining: source.prefers_inlining,
            lets_go_of_params: lets_go_of_params(source),
            result: source.result.map(|slot| repr_of(program, slot)),
            ..Declaration::default()
        });
        function.blocks.resize(source.blocks.len() + 1, Block::default());
        Builder {
            program,
            source,
            id,
            module,
            function,
            closure: None,
            is_reached: vec![false; source.blocks.len()],
            pending: Vec::new(),
            block: Function::ENTRY,
            stack: Vec::new(),
            span: source.span,
        }
    }

    fn finish(mut self) -> Function {
        if self.function.declaration.takes_closure {
            self.closure = Some(self.add_param(Repr::Boxed));
        }
        for index in 0..self.source.parameter_count {
            let param = self.add_param(repr_of(self.program, self.source.locals[index as usize]));
            self.emit(Op::SetVariable(Variable(index)), &[param], None);
        }
        self.function[Function::ENTRY].exit = self.jump(BlockId(0));

        while let Some(block) = self.pending.pop() {
            self.block = BlockId(block.0 + 1);
            self.stack.clone_from(&self.function[self.block].params);
            let ir::Block { ops, exit } = &self.source.blocks[block.index()];
            for &(op, span) in ops {
                self.span = span;
                self.op(op);
            }
            self.span = exit.1;
            let (exit, block) = (self.exit(exit.0), self.block);
            self.function[block].exit = exit;
        }
        self.function
    }

    fn add_param(&mut self, repr: Repr) -> Value {
        let param = self.function.add_unknown(repr);
        self.function[Function::ENTRY].params.push(param);
        param
    }

    fn op(&mut self, op: ir::Op) {
        use ir::Op as Stack;
        let top = self.stack.len().wrapping_sub(1);
        match op {
            Stack::Pick(depth) => self.stack.push(self.stack[top - depth as usize]),
            Stack::Roll(depth) => self.stack[top - depth as usize..].rotate_left(1),
            Stack::Drop => self.stack.truncate(top),
            Stack::LoadLocal(local) => {
                let repr = repr_of(self.program, self.source.locals[local.index()]);
                self.apply(Op::GetVariable(Variable(local.0)), 0, Some(repr));
            }
            Stack::StoreLocal(local) => self.apply(Op::SetVariable(Variable(local.0)), 1, None),

            Stack::None => self.push_boxed(Constant::NONE),
            Stack::Boolean(truth) => self.push_boxed(Constant::boolean(truth)),
            Stack::Number(number) => self.push_boxed(Constant::number(number)),
            Stack::String(string) => self.push_boxed(Constant::String(string)),
            Stack::Builtin(builtin) => self.push_boxed(Constant::Builtin(builtin)),
            Stack::Undefined => self.push_boxed(Constant::UNDEFINED),
            Stack::IsUndefined => self.apply(Op::Is(Class::Undefined), 1, Some(Repr::Flag)),
            Stack::RequireDefined(name) => {
                self.emit(Op::Dynamic(Dynamic::RequireDefined(name)), &[self.stack[top]], None);
            }

            Stack::LoadGlobal(global) => {
                self.compute(Dynamic::GetGlobal { global, is_assigned: false }, 0);
            }
            Stack::StoreGlobal(global) => {
                self.perform(Dynamic::SetGlobal { global, is_declaration: false }, 1);
            }
            Stack::NewCell => self.compute(Dynamic::NewCell, 1),
            Stack::LoadCell => self.compute(Dynamic::GetCell, 1),
            Stack::StoreCell => self.perform(Dynamic::SetCell, 2),
            Stack::MakeClosure(function) => {
                let captures = self.program.functions[function.index()].capture_count;
                self.compute(Dynamic::MakeClosure(function), captures as usize);
            }
            Stack::LoadCapture(index) => {
                self.stack.extend(self.closure);
                self.compute(Dynamic::GetCapture(self.id, index), 1);
            }
            Stack::Callee => self.stack.extend(self.closure),

            Stack::Unary(op) => self.compute(Dynamic::Unary(op), 1),
            Stack::Binary(op) => self.compute(Dynamic::Binary(op), 2),
            Stack::Test(truth) => {
                self.apply(Op::Dynamic(Dynamic::Test(truth)), 1, Some(Repr::Flag))
            }
            Stack::MakeArray(count) => self.compute(Dynamic::MakeArray, count as usize),
            Stack::MakeDict(keys) => self.make_dict(&self.program.key_lists[keys.index()]),
            Stack::GetIndex => self.compute(Dynamic::GetIndex, 2),
            Stack::SetIndex => self.perform(Dynamic::SetIndex, 3),
            Stack::Call(count) => self.call_value(count, false),
            Stack::CallBuiltin(builtin, count) => self.call_builtin(builtin, count as usize),

            Stack::Word(word) => {
                let repr = repr_of(self.program, ir::Type::Word);
                self.stack.push(self.function.constant(Constant::Bits(word as u64), repr));
            }
            Stack::DataAddress(data) => self.stack.push(self.function.address(Symbol::Data(data))),
            Stack::FunctionAddress(function) => {
                self.stack.push(self.function.address(Symbol::Function(function)));
            }
            Stack::WordBinary(op) => self.word_binary(op),
            Stack::Load(width) => {
                let (address, zero) = (self.pop(1)[0], self.function.int(0));
                let load = self.emit(Op::Load(raw(width)), &[zero, address, zero], Some(Repr::Int));
                self.stack.extend(load);
            }
            Stack::Store(width) => {
                let (operands, zero) = (self.pop(2), self.function.int(0));
                let store = Op::Store(raw(width));
                self.emit(store, &[zero, operands[1], zero, operands[0]], None);
            }
            Stack::Syscall(count) => self.apply(Op::Syscall, count as usize + 1, Some(Repr::Int)),
            Stack::CallFunction(id) => {
                let callee = &self.program.functions[id.index()];
                let result = callee.result.map(|slot| repr_of(self.program, slot));
                self.apply(Op::call(id, false), callee.parameter_count as usize, result);
            }
        }
    }

    fn exit(&mut self, exit: ir::Exit) -> Exit {
        match exit {
            ir::Exit::Jump(target) => self.jump(target),
            ir::Exit::Branch { then, otherwise } => {
                let condition = self.pop(1);
                let edges = [then, otherwise].map(|target| {
                    let jump = self.jump(target);
                    self.function.add_edge(jump)
                });
                Exit { site: self.site(), ..Exit::new(Flow::Branch(edges), &condition) }
            }
            ir::Exit::Return => {
                let result = self.pop(self.source.result.iter().len());
                // Falling off the end has the span of the function, which is not where it happens.
                let site =
                    if self.span == self.source.span { SiteId::default() } else { self.site() };
                Exit { site, ..Exit::new(Flow::Return, &result) }
            }
            ir::Exit::TailCall(count) => {
                self.call_value(count, true);
                Exit::new(Flow::Return, &self.pop(1))
            }
            ir::Exit::Traceback => {
                self.apply(Op::Traceback, 1, None);
                Exit::default()
            }
        }
    }

    fn jump(&mut self, source_target: BlockId) -> Exit {
        let target = BlockId(source_target.0 + 1);
        if !std::mem::replace(&mut self.is_reached[source_target.index()], true) {
            self.pending.push(source_target);
            for &slot in &self.stack {
                let repr = match self.function[slot].repr {
                    Repr::Boxed => Repr::Boxed,
                    _ => repr_of(self.program, ir::Type::Word),
                };
                let param = self.function.add_unknown(repr);
                self.function[target].params.push(param);
            }
        }
        Exit::jump(target, &self.stack)
    }

    fn make_dict(&mut self, keys: &[StringId]) {
        if let Some(shape) = self.module.shapes.intern(keys) {
            return self.compute(Dynamic::MakeDict(shape), keys.len());
        }
        let values = self.pop(keys.len());
        self.compute(Dynamic::MakeDict(Shapes::TABLE), 0);
        let dict = self.stack[self.stack.len() - 1];
        for (&key, value) in keys.iter().zip(values) {
            let key = self.function.boxed(Constant::String(key));
            self.emit(Op::Dynamic(Dynamic::SetIndex), &[dict, key, value], None);
        }
    }

    fn call_value(&mut self, count: u32, is_tail: bool) {
        let call = Op::Call { callee: Callee::Value, is_tail };
        self.apply(call, count as usize + 1, Some(Repr::Boxed));
    }

    fn call_builtin(&mut self, builtin: Builtin, count: usize) {
        let signature = builtin.signature();
        let most = *signature.arguments.end() as usize;
        if signature.does == Does::Library {
            (count..most).for_each(|_| self.push_boxed(Constant::UNDEFINED));
            return self.apply(self.module.library_call(builtin), most, Some(Repr::Boxed));
        }
        if most < ir::MAX_ARGUMENTS {
            return self.compute(Dynamic::CallBuiltin(builtin), count);
        }
        // The variadic built-ins are repeated calls with two arguments.
        let args = self.pop(count);
        self.stack.push(args[0]);
        for &next in &args[1..] {
            if builtin == Builtin::Push {
                self.pop(1);
                self.stack.push(args[0]);
            }
            self.stack.push(next);
            self.compute(Dynamic::CallBuiltin(builtin), 2);
        }
    }

    fn word_binary(&mut self, op: WordOp) {
        if matches!(op, WordOp::Greater | WordOp::GreaterEqual) {
            let top = self.stack.len() - 1;
            self.stack.swap(top, top - 1);
        }
        let machine = match op {
            WordOp::Add => Op::Int(IntOp::Add),
            WordOp::Subtract => Op::Int(IntOp::Subtract),
            WordOp::Multiply => Op::Int(IntOp::Multiply),
            WordOp::Divide => Op::Int(IntOp::Quotient(Division::Euclidean)),
            WordOp::Remainder => Op::Int(IntOp::Remainder(Division::Euclidean)),
            WordOp::And => Op::Int(IntOp::And),
            WordOp::Or => Op::Int(IntOp::Or),
            WordOp::Xor => Op::Int(IntOp::Xor),
            WordOp::ShiftLeft => Op::Int(IntOp::ShiftLeft),
            WordOp::ShiftRight => Op::Int(IntOp::ShiftRight),
            WordOp::Equal | WordOp::NotEqual => Op::Compare(Comparison::Equal),
            WordOp::Less | WordOp::Greater => Op::Compare(Comparison::Less),
            WordOp::LessEqual | WordOp::GreaterEqual => Op::Compare(Comparison::LessEqual),
        };
        let repr = if matches!(machine, Op::Compare(_)) { Repr::Flag } else { Repr::Int };
        self.apply(machine, 2, Some(repr));
        if op == WordOp::NotEqual {
            self.apply(Op::Not, 1, Some(Repr::Flag));
        }
    }

    fn push_boxed(&mut self, constant: Constant) {
        self.stack.push(self.function.boxed(constant));
    }

    fn pop(&mut self, count: usize) -> Args {
        self.stack.drain(self.stack.len() - count..).collect()
    }

    fn compute(&mut self, op: Dynamic, count: usize) {
        self.apply(Op::Dynamic(op), count, Some(Repr::Boxed));
    }

    fn perform(&mut self, op: Dynamic, count: usize) {
        self.apply(Op::Dynamic(op), count, None);
    }

    /// Replaces the top `count` slots by the operation's result.
    fn apply(&mut self, op: Op, count: usize, result: Option<Repr>) {
        let args = self.pop(count);
        let result = self.emit(op, &args, result);
        self.stack.extend(result);
    }

    fn emit(&mut self, op: Op, args: &[Value], result: Option<Repr>) -> Option<Value> {
        let site = self.site();
        let result = result.map(|repr| self.function.add_unknown(repr));
        self.function[self.block].insts.push(Inst { op, args: args.into(), result, site });
        result
    }

    fn site(&mut self) -> SiteId {
        // A program of words has a nameless entry of the front end's making.
        let is_synthetic = self.program.dialect.is_none() && self.source.name.is_empty();
        let is_hidden = is_synthetic || self.source.implements.is_some();
        self.module.sites.add(Site { function: self.id, span: self.span, is_hidden, caller: None })
    }
}

fn lets_go_of_params(function: &ir::Function) -> bool {
    let overwrites = |(op, _): &(ir::Op, Span)| match *op {
        ir::Op::StoreLocal(local) => local.0 < function.parameter_count,
        _ => false,
    };
    function.blocks.iter().any(|block| {
        matches!(block.exit.0, ir::Exit::TailCall(_))
            || block.returns_library_call()
            || block.ops.iter().any(overwrites)
    })
}

/// The only words in a dynamic language are the results of tests.
fn repr_of(program: &Program, slot: ir::Type) -> Repr {
    match (slot, program.dialect) {
        (ir::Type::Value, _) => Repr::Boxed,
        (ir::Type::Word, Some(_)) => Repr::Flag,
        (ir::Type::Word, None) => Repr::Int,
    }
}

fn raw(width: Width) -> Access {
    let width = if width == Width::Byte { 1 } else { 8 };
    Access { scale: 1, ..Access::element(width, Regions::RAW) }
}
