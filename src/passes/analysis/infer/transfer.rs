//! What each operation gives, what it does to the heap, and what it proves of its operands.

use super::heap::Place;
use super::objects::Made;
use super::walk::Walk;
use super::{Type, operators};
use crate::ssa::*;

/// Stands for the result of an operation that has none, but finishes.
pub const FINISHES: Type = Type::NONE;

impl Walk<'_, '_> {
    /// The type of the result: never, if the operation cannot finish.
    pub fn transfer(&mut self, inst: &Inst, operands: &[Type]) -> Type {
        if operands.iter().any(|ty| ty.is_never()) {
            return Type::NEVER;
        }
        match inst.op {
            Op::Dynamic(op) => self.dynamic(op, inst, operands),
            Op::Call { callee: Callee::Direct(function), .. } => self.call(function, operands),
            Op::Call { callee: Callee::Value, .. } => self.call_value(operands),
            Op::Call { callee: Callee::Invalid, .. } => Type::NEVER,
            Op::Check(_) => FINISHES,
            Op::Box => operands[0],
            Op::Not => {
                Type::boolean(operands[0].may_be(Kinds::FALSE), operands[0].may_be(Kinds::TRUE))
            }
            Op::Is(class) => Type::boolean(
                operands[0].may_be(class.kinds()),
                !operands[0].is_only(class.kinds()),
            ),
            op => unreachable!("{op:?} is not a dynamic operation"),
        }
    }

    fn dynamic(&mut self, op: Dynamic, inst: &Inst, operands: &[Type]) -> Type {
        let args = &inst.args;
        let origin = self.origin(inst);
        match op {
            Dynamic::Unary(op) => {
                let result = operators::unary(op, operands[0]);
                if result.may_be(Kinds::NUMBER) {
                    self.narrow(args[0], operands[0].only(Kinds::NUMBER));
                }
                result
            }
            Dynamic::Binary(op) => {
                let (a, b) = (operands[0], operands[1]);
                for (&arg, ty) in args.iter().zip(operators::accepted(op, a, b)) {
                    self.narrow(arg, ty);
                }
                let result = operators::binary(op, a, b);
                if !operators::joins_arrays(op, a, b) {
                    return result;
                }
                let items = [a, b].map(|side| self.contents(side.only(Kinds::ARRAY)));
                let joined = self.holder(Made::Array(origin), &items);
                self.analysis.heap.join(result, joined)
            }
            Dynamic::Test(truth) => operators::test(truth, operands[0]),
            Dynamic::IsClosureOf(function) => {
                let [same, others] = self.split_closures(operands[0], function);
                Type::boolean(!same.is_never(), !others.is_never())
            }
            Dynamic::RequireDefined(_) => {
                let defined = operands[0].without(Kinds::UNDEFINED);
                self.narrow(args[0], defined);
                defined
            }
            Dynamic::GetGlobal { global, is_assigned } => {
                if !is_assigned {
                    self.analysis.see_initial_value(global);
                }
                self.read(Place::Global(global))
            }
            Dynamic::SetGlobal { global, .. } => {
                // A store releases what it overwrites.
                if self.analysis.module.globals[global.index()].declared_at.is_none() {
                    self.analysis.see_initial_value(global);
                }
                self.analysis.heap.write(Place::Global(global), operands[0]);
                FINISHES
            }
            Dynamic::NewCell => self.holder(Made::Cell(origin), operands),
            Dynamic::GetCell => {
                let unknown = operands[0].is_open || self.has_escaped(operands[0]);
                let contents = self.contents(operands[0].only(Kinds::CELL));
                if unknown { contents.or(Kinds::UNDEFINED) } else { contents }
            }
            Dynamic::SetCell => self.put(operands[0].only(Kinds::CELL), operands[1]),
            Dynamic::MakeClosure(function) => {
                for (index, &capture) in (0..).zip(operands) {
                    self.analysis.heap.write(Place::Capture(function, index), capture);
                }
                self.analysis.heap.closure_type(function).only(Kinds::CLOSURE)
            }
            Dynamic::GetCapture(function, index) => self.read(Place::Capture(function, index)),
            Dynamic::MakeArray => self.holder(Made::Array(origin), operands),
            Dynamic::MakeDict(shape) => self.dict(origin, shape, operands),
            Dynamic::GetIndex => self.get_index(args, operands),
            Dynamic::SetIndex => self.set_index(args, operands),
            Dynamic::CallBuiltin(builtin) => self.builtin(builtin, origin, args, operands),
        }
    }

    pub fn read(&mut self, place: Place) -> Type {
        self.analysis.heap.read(place, self.id)
    }

    fn has_escaped(&self, ty: Type) -> bool {
        let heap = &self.analysis.heap;
        heap.members(ty).into_iter().any(|id| heap.objects[id].has_escaped)
    }

    /// The parts of a type that are, and are not, closures of `function`.
    pub fn split_closures(&mut self, ty: Type, function: FunctionId) -> [Type; 2] {
        let heap = &mut self.analysis.heap;
        let made = Made::Closure(function);
        let is_possible =
            ty.is_open || heap.members(ty).iter().any(|&id| heap.objects[id].made == made);
        let same =
            if is_possible { heap.closure_type(function).only(ty.kinds) } else { Type::NEVER };
        let mut others =
            Type { objects: heap.objects.filter(ty.objects, |_, it| it.made != made), ..ty };
        if !others.is_open && heap.members(others.only(made.kinds())).is_empty() {
            others = others.without(made.kinds());
        }
        [same, others]
    }

    fn call(&mut self, function: FunctionId, arguments: &[Type]) -> Type {
        for (index, &argument) in (0..).zip(arguments) {
            self.analysis.heap.write(Place::Param(function, index), argument);
        }
        self.analysis.heap.reach(function);
        self.analysis.visit(function);
        self.read(Place::Result(function))
    }

    fn call_value(&mut self, operands: &[Type]) -> Type {
        let callee = operands[0].only(Kinds::FUNCTION);
        let mut result = Type::NEVER;
        if callee.is_open || callee.may_be(Kinds::BUILTIN) {
            operands[1..].iter().for_each(|&argument| self.analysis.heap.escape(argument));
            result = Type::any(Kinds::VISIBLE);
        }
        let mut arguments = operands.to_vec();
        for id in self.analysis.heap.members(callee) {
            let Made::Closure(function) = self.analysis.heap.objects[id].made else { continue };
            let declaration = &self.analysis.module[function].declaration;
            if let Some(adapter) =
                declaration.adapter.filter(|_| declaration.arity as usize == operands.len() - 1)
            {
                arguments[0] = self.analysis.heap.closure_type(function).only(callee.kinds);
                let returned = self.call(adapter, &arguments);
                result = self.analysis.heap.join(result, returned);
            }
        }
        result
    }
}
