//! Replaces each dynamic operation by the least machine code that its types allow.
//!
//! Needs dynamic operations in normal form, and sound [`Facts`]. Guarantees machine operations in
//! normal form, with proofs and without counts. Functions and code that can never run are gone.
//!
//! Each value gets a *home*, the representation that it is made in, and each use converts from
//! there. Value numbering later merges the conversions. A type that is not proved is tested once,
//! by a guard. Inference has already narrowed the uses that follow, and each of them gets a
//! refinement that depends on the test.

mod builtins;
mod containers;
mod convert;
mod equality;
mod globals;
mod numbers;
mod signatures;

use std::mem::offset_of;

use bob_runtime::layout::{self, Closure, Kind};
use globals::Declarations;
use rustc_hash::FxHashMap;
use signatures::Signatures;
use smallvec::SmallVec;

use crate::passes::analysis::infer::{Facts, FunctionFacts, Point, Type};
use crate::passes::common::tidy::tidy;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// Assumes nothing about any type.
pub fn specialise_blindly(module: &mut Module) {
    specialise(module, &Facts::trivial(module));
}

pub fn specialise(module: &mut Module, facts: &Facts) -> bool {
    globals::choose_reprs(module, facts);
    let signatures = Signatures::new(module, facts);
    let mut beliefs = std::mem::take(&mut module.beliefs);
    for id in module.function_ids() {
        let signature = signatures.of(id);
        let mut function = Function::new(Declaration {
            result: Some(signature.result),
            owns_params: signature.owns_params,
            ..module[id].declaration.clone()
        });
        if let Some(types) = facts.function(id) {
            function.has_proofs = true;
            let specialiser = Specialiser {
                module,
                facts,
                signatures: &signatures,
                beliefs: &mut beliefs,
                id,
                source: &module[id],
                types,
                homes: vec![Value::default(); module[id].values.len()],
                proofs: types.revealing_points().map(|point| (point, None)).collect(),
                declarations: (id == module.entry)
                    .then(|| Declarations::new(Cfg::new(&module[id]))),
                block: Function::ENTRY,
                quotients: FxHashMap::default(),
                out: Emitter::new(&mut function),
            };
            specialiser.run();
            tidy(&mut function);
        }
        module[id] = function;
    }
    module.beliefs = beliefs;
    true
}

/// A value in its home, with its type at the place where it is being used.
#[derive(Clone, Copy)]
struct Operand {
    value: Value,
    ty: Type,
}

impl Operand {
    fn only(self, kinds: Kinds) -> Operand {
        Operand { ty: self.ty.only(kinds), ..self }
    }
}

struct Specialiser<'a> {
    module: &'a Module,
    facts: &'a Facts,
    signatures: &'a Signatures,
    beliefs: &'a mut Beliefs,
    id: FunctionId,
    source: &'a Function,
    types: &'a FunctionFacts,
    /// What each of the source's values has become.
    homes: Vec<Value>,
    /// For each point that narrowed types depend on, its proof, once it has been passed.
    proofs: FxHashMap<Point, Option<Value>>,
    /// Only for the top level.
    declarations: Option<Declarations>,
    /// The source's block at hand.
    block: BlockId,
    /// The operands of each division of whole numbers, in case it is about to be rounded.
    quotients: FxHashMap<Value, [Operand; 2]>,
    out: Emitter<'a>,
}

impl Specialiser<'_> {
    /// Each of the source's blocks keeps its number.
    fn run(mut self) {
        let reached: Vec<_> =
            self.source.block_ids().filter(|&id| self.types.is_reached(id)).collect();
        self.out.blocks.resize(self.source.blocks.len(), Block::default());
        for &id in &reached {
            for (index, &param) in self.source[id].params.iter().enumerate() {
                let ty = self.types.value(param);
                let repr = match id {
                    Function::ENTRY => self.signatures.of(self.id).params[index],
                    _ => ty.repr(),
                };
                let home = self.out.add_value(repr, ty.kinds & Kinds::held_by(repr));
                self.out[id].params.push(home);
                self.homes[param.index()] = home;
            }
        }
        reached.into_iter().for_each(|id| self.block(id));
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.source[id];
        (self.block, self.out.block) = (id, id);
        self.out.site = block.insts.first().map_or(block.exit.site, |inst| inst.site);
        for &param in &block.params {
            self.check(self.homes[param.index()], self.types.value(param));
        }
        let jump = self.signatures.jump_from(self.module, self.id, block);
        let mut steps = self.types.steps(id, block).enumerate().peekable();
        while let Some((position, step)) = steps.next() {
            if let Some(proof) = self.proofs.get_mut(&(id, position as u32)) {
                *proof = Some(self.out.reached());
            }
            let args = step.inst.map_or(&block.exit.args, |inst| &inst.args);
            let operands: SmallVec<[_; 4]> = (0..args.len())
                .map(|at| self.operand(args[at], step.operands[at], step.revealed_at[at]))
                .collect();
            let Some(inst) = step.inst else { return self.exit(&block.exit, &operands) };
            self.out.site = inst.site;
            if operands.iter().any(|it| it.ty.is_never()) {
                return;
            }
            if let Some(callee) = jump.filter(|_| position + 1 == block.insts.len()) {
                let args = self.arguments(callee, &operands);
                return self.out.leave(Flow::TailCall(callee), &args);
            }
            if steps.peek().is_none() {
                return self.fail(inst.op, &operands);
            }
            let ty = inst.result.map_or(Type::NONE, |result| self.types.value(result));
            let value = self.inst(inst.op, &operands, ty);
            if let Some(result) = inst.result {
                self.check(value, ty);
                self.homes[result.index()] = self.settle(value, ty);
            }
        }
    }

    fn operand(&mut self, value: Value, ty: Type, revealed_at: Option<Point>) -> Operand {
        let ValueInfo { constant, repr, kinds } = self.source[value];
        if let Some(constant) = constant {
            return Operand { value: self.out.constant(constant, repr), ty: ty.only(kinds) };
        }
        let home = self.homes[value.index()];
        if self.module.is_checked && ty != self.types.value(value) {
            self.check(home, ty);
        }
        let value = match (ty.constant(), revealed_at) {
            (Some(known), _) => self.out.boxed(known),
            (None, Some(point)) => {
                let proof = self.proofs[&point].expect("a test comes before what it reveals");
                self.out.refine(home, ty.fact_beyond(self.types.value(value)), &[proof])
            }
            (None, None) => home,
        };
        Operand { value, ty }
    }

    /// In the checking mode, asserts that a value is of this type.
    fn check(&mut self, value: Value, ty: Type) {
        if self.module.is_checked && (ty, self.out[value].repr) != (Type::BOOLEAN, Repr::Flag) {
            let belief = self.beliefs.intern(self.facts.belief(ty));
            let boxed = self.convert(value, Repr::Boxed);
            self.out.perform(Op::Check(belief), &[boxed]);
        }
    }

    fn exit(&mut self, exit: &Exit, operands: &[Operand]) {
        self.out.site = exit.site;
        let values = operands.iter().map(|operand| operand.value);
        let repr = match exit.flow {
            Flow::Jump(target) => return self.jump(target, &values.collect::<Args>()),
            Flow::Branch(_) => Repr::Flag,
            _ => self.signatures.of(self.id).result,
        };
        let args: Args = values.map(|value| self.convert(value, repr)).collect();
        self.out.leave(exit.flow, &args);
    }

    /// An operation that has no result gives `none`.
    fn inst(&mut self, op: Op, operands: &[Operand], result: Type) -> Value {
        match op {
            Op::Dynamic(op) => self.dynamic(op, operands, result),
            Op::Call { callee, .. } => {
                let repr = match callee {
                    Callee::Direct(function) => self.signatures.of(function).result,
                    Callee::Value | Callee::Invalid => Repr::Boxed,
                };
                let args = self.arguments(callee, operands);
                self.out.compute_typed(op, &args, repr, result.kinds)
            }
            Op::Check(_) => {
                let boxed = self.convert(operands[0].value, Repr::Boxed);
                self.out.perform(op, &[boxed]);
                self.out.boxed(Constant::NONE)
            }
            Op::Box => operands[0].value,
            Op::Is(class) => self.is(operands[0], class),
            Op::Not => {
                let flag = self.convert(operands[0].value, Repr::Flag);
                self.out.not(flag)
            }
            _ => unreachable!("{op:?} is not a dynamic operation"),
        }
    }

    fn arguments(&mut self, callee: Callee, operands: &[Operand]) -> Args {
        let signatures = self.signatures;
        let repr = |index: usize| match callee {
            Callee::Direct(function) => signatures.of(function).params[index],
            Callee::Value | Callee::Invalid => Repr::Boxed,
        };
        operands.iter().enumerate().map(|(index, it)| self.convert(it.value, repr(index))).collect()
    }

    /// Leaves an operation that never finishes to the runtime, which has the message.
    fn fail(&mut self, op: Op, operands: &[Operand]) {
        let call = match op {
            Op::Call { .. } => {
                self.inst(op, operands, Type::NEVER);
                return;
            }
            Op::Dynamic(Dynamic::RequireDefined(name)) => {
                return self.require_defined(operands[0], name);
            }
            Op::Dynamic(Dynamic::Unary(op)) => Runtime::Unary(op),
            Op::Dynamic(Dynamic::Binary(op)) => Runtime::Binary(op),
            Op::Dynamic(Dynamic::GetIndex) => Runtime::GetIndex,
            Op::Dynamic(Dynamic::SetIndex) => Runtime::SetIndex,
            Op::Dynamic(Dynamic::CallBuiltin(builtin)) => Runtime::Builtin(builtin),
            // It reads a place that nothing writes, so it is never reached.
            _ => return,
        };
        self.call_runtime(call, Regions::NONE, operands, Type::NEVER);
    }

    fn dynamic(&mut self, op: Dynamic, operands: &[Operand], result: Type) -> Value {
        let none = self.out.boxed(Constant::NONE);
        match op {
            Dynamic::Unary(op) => return self.unary(op, operands[0], result),
            Dynamic::Binary(op) => return self.binary(op, operands[0], operands[1], result),
            Dynamic::Test(truth) => return self.test(truth, operands[0]),
            Dynamic::IsClosureOf(function) => return self.is_closure_of(operands[0], function),
            Dynamic::RequireDefined(name) => self.require_defined(operands[0], name),
            Dynamic::GetGlobal { global, .. } => return self.get_global(global, result.kinds),
            Dynamic::SetGlobal { global, is_declaration } => {
                self.set_global(global, operands[0], is_declaration);
            }
            Dynamic::NewCell => return self.allocate(Object::Cell, operands),
            Dynamic::GetCell => {
                let place = self.cell(operands[0]);
                return self.load(place, result);
            }
            Dynamic::SetCell => {
                let (place, held) = (self.cell(operands[0]), self.facts.contents(operands[0].ty));
                self.store(place, operands[1], held | Kinds::UNDEFINED);
            }
            Dynamic::MakeClosure(function) => {
                return self.allocate(Object::Closure(function), operands);
            }
            Dynamic::GetCapture(function, index) => {
                let place = self.capture(operands[0], function, index);
                return self.load(place, result);
            }
            Dynamic::MakeArray => return self.allocate(Object::Array, operands),
            Dynamic::MakeDict(shape) => return self.allocate(Object::Dict(shape), operands),
            Dynamic::GetIndex | Dynamic::SetIndex => return self.index(operands, result),
            Dynamic::CallBuiltin(builtin) => return self.builtin(builtin, operands, result),
        }
        none
    }

    fn require_defined(&mut self, operand: Operand, name: StringId) {
        let is_undefined = self.is(operand, Class::Undefined);
        let is_defined = self.out.not(is_undefined);
        let name = Operand { value: self.out.boxed(Constant::String(name)), ty: Type::STRING };
        self.guard(is_defined, Runtime::Undefined, &[name]);
    }

    fn is_closure_of(&mut self, operand: Operand, function: FunctionId) -> Value {
        let is_function = self.is(operand, Class::Object(Kind::Function));
        self.and(is_function, |this| {
            let closure = this.pointer(operand, Kind::Function);
            let (actual, expected) = if operand.ty.may_be(Kinds::CLOSURE) {
                let code =
                    this.load_int(closure, Access::word(offset_of!(Closure, code), Regions::NONE));
                (code, this.out.address(Symbol::Code(function)))
            } else {
                (
                    closure,
                    this.out.constant(Constant::Closure(function), Repr::Pointer(Kind::Function)),
                )
            };
            this.out.compare(Comparison::Equal, actual, expected)
        })
    }

    fn capture(&mut self, closure: Operand, function: FunctionId, index: u32) -> containers::Slot {
        let mut pointer = self.pointer(closure, Kind::Function);
        if self.facts.closures(closure.ty).is_none_or(|all| all != [function]) {
            let fact = Fact { kinds: Kinds::FUNCTION, origins: Origins::ClosureOf(function) };
            pointer = self.out.refine(pointer, fact, &[]);
        }
        let offset = offset_of!(Closure, captures) + 8 * index as usize;
        self.field(pointer, Access::word(offset, Regions::NONE))
    }

    fn cell(&mut self, cell: Operand) -> containers::Slot {
        let regions = self.facts.regions(cell.ty.objects_of(Kind::Cell), Regions::cell);
        let pointer = self.pointer(cell, Kind::Cell);
        self.field(pointer, Access::word(offset_of!(layout::Cell, value), regions))
    }
}
