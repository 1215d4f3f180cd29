//! One pass over one function: blocks in order, each loop until it settles.

use std::ops::Range;

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::{BinaryOp, Truth, UnaryOp};
use smallvec::SmallVec;

use super::heap::{Growing, Heap, Place};
use super::objects::Origin;
use super::origins::shared_origins;
use super::{FunctionFacts, Point, Type, operators};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// How deep callees are analysed at their calls. Deeper ones wait in the queue.
const DEEPEST_VISIT: usize = 200;

/// How many operations back a test is followed. `b = !b; if (b) ...` can make a chain of any length.
const LONGEST_CONDITION: usize = 16;

/// Ordinary programs need far less. A type that creeps along a chain of thousands of variables, one
/// for each walk, would take quadratic time.
const FUEL_PER_INSTRUCTION: usize = 100;
const LEAST_FUEL: usize = 1_000_000;

pub struct Analysis<'a> {
    pub module: &'a Module,
    pub heap: Heap<'a>,
    /// `None` until the function is first visited, and while it is being walked.
    pub states: Vec<Option<State<'a>>>,
    open_visits: Vec<FunctionId>,
    /// How many more instructions may be looked at. Without any, the results are unsound.
    pub fuel: usize,
}

/// What is kept of a function from one walk to the next.
pub struct State<'a> {
    pub facts: FunctionFacts,
    cfg: Cfg,
    definitions: Vec<Option<&'a Inst>>,
    origins: Vec<Value>,
    params: Vec<Vec<Growing>>,
    is_entered: Vec<bool>,
    /// Counts the visits to each block, to tell what was learnt on the latest.
    visits: Vec<u32>,
    narrowed: Vec<SmallVec<[Narrowing; 1]>>,
}

/// A smaller type that a value has in the code that a block dominates.
#[derive(Clone, Copy)]
struct Narrowing {
    block: BlockId,
    visit: u32,
    ty: Type,
    /// Where its kinds or objects were last narrowed, if they have been.
    revealed_at: Option<Point>,
}

impl<'a> Analysis<'a> {
    pub fn new(module: &'a Module) -> Self {
        let states = module.functions.iter().map(|_| None).collect();
        let fuel = LEAST_FUEL
            + FUEL_PER_INSTRUCTION * module.functions.iter().map(Function::size).sum::<usize>();
        Analysis { module, heap: Heap::new(module), states, open_visits: Vec::new(), fuel }
    }

    /// Walks a function now, if it needs that and is not being walked already. Doing so at each
    /// call spares a long caller one walk for each of its callees.
    pub fn visit(&mut self, id: FunctionId) {
        let progress = &mut self.heap.progress[id.index()];
        if !progress.is_stale
            || self.open_visits.len() == DEEPEST_VISIT
            || self.open_visits.contains(&id)
        {
            return;
        }
        progress.is_stale = false;
        let function = &self.module[id];
        if !function.is_live() {
            return;
        }
        let mut state = self.states[id.index()].take().unwrap_or_else(|| self.new_state(function));
        for (index, param) in (0..).zip(function.params()) {
            state.facts.values[param.index()] = self.heap.read(Place::Param(id, index), id);
        }
        self.open_visits.push(id);
        let mut walk =
            Walk { analysis: self, id, function, state, block: Function::ENTRY, done: 0 };
        walk.blocks(0..function.blocks.len());
        self.states[id.index()] = Some(walk.state);
        self.open_visits.pop();
    }

    fn new_state(&mut self, function: &'a Function) -> State<'a> {
        let mut facts = FunctionFacts::new(function);
        for value in function.blocks.iter().flat_map(Block::uses) {
            if let Some(constant) = function[value].constant {
                facts.values[value.index()] = self.constant_type(constant, function[value].repr);
            }
        }
        let mut is_entered = vec![false; function.blocks.len()];
        is_entered[Function::ENTRY.index()] = true;
        let definitions = function.definitions();
        State {
            facts,
            origins: shared_origins(function, &definitions),
            cfg: Cfg::new(function),
            definitions,
            params: function
                .blocks
                .iter()
                .map(|it| vec![Growing::default(); it.params.len()])
                .collect(),
            is_entered,
            visits: vec![0; function.blocks.len()],
            narrowed: vec![SmallVec::new(); function.values.len()],
        }
    }

    /// The initial value is part of a global's type only if something may see it.
    pub fn see_initial_value(&mut self, global: GlobalId) {
        if let Some(initial) = self.module.globals[global.index()].initial {
            let initial = self.constant_type(initial, Repr::Boxed);
            self.heap.write(Place::Global(global), initial);
        }
    }

    fn constant_type(&mut self, constant: Constant, repr: Repr) -> Type {
        let kinds = Kinds::of_constant(constant, repr);
        match constant {
            Constant::Bits(bits) if kinds == Kinds::NUMBER => {
                Type::number(super::Range::exactly(f64::from_bits(bits)))
            }
            Constant::String(string) => match self.module.strings[string.index()].len() {
                1 => Type::any(Kinds::BYTE_STRING),
                _ => Type::any(Kinds::LITERAL_STRING),
            },
            Constant::Closure(function) => self.heap.closure_type(function).only(kinds),
            Constant::Builtin(builtin) => {
                let ty = Type { kinds, ..Type::NEVER };
                if let Some(&function) = self.module.library.get(&builtin) {
                    self.heap.expose(function, ty, Type::any(Kinds::VISIBLE | Kinds::UNDEFINED));
                }
                ty
            }
            _ => Type::any(kinds),
        }
    }
}

pub struct Walk<'w, 'a> {
    pub analysis: &'w mut Analysis<'a>,
    pub id: FunctionId,
    pub function: &'a Function,
    state: State<'a>,
    block: BlockId,
    /// How many of its instructions have run, once the one at hand has.
    done: u32,
}

impl<'a> Walk<'_, 'a> {
    fn blocks(&mut self, mut indices: Range<usize>) {
        while let Some(index) = indices.next() {
            let block = BlockId::new(index);
            match self.state.cfg.loop_of(block) {
                Some(body) => {
                    indices.start = body.end;
                    self.settle_loop(block, body);
                }
                None => self.block(block),
            }
        }
    }

    fn settle_loop(&mut self, header: BlockId, body: Range<usize>) {
        let types = |walk: &Self| {
            walk.state.params[header.index()].iter().map(|it| it.ty).collect::<SmallVec<[_; 8]>>()
        };
        let invalidations =
            |walk: &Self| walk.analysis.heap.progress[walk.id.index()].invalidations;
        loop {
            let before = (types(self), invalidations(self));
            self.block(header);
            self.blocks(body.start + 1..body.end);
            if before == (types(self), invalidations(self)) {
                break;
            }
        }
    }

    fn block(&mut self, id: BlockId) {
        if !self.state.is_entered[id.index()] || self.analysis.fuel == 0 {
            return;
        }
        let block = &self.function[id];
        self.analysis.fuel = self.analysis.fuel.saturating_sub(block.size() + block.params.len());
        (self.block, self.done) = (id, 0);
        self.state.visits[id.index()] += 1;
        if id != Function::ENTRY {
            for (param, growing) in block.params.iter().zip(&self.state.params[id.index()]) {
                self.state.facts.values[param.index()] = growing.ty;
            }
        }
        if let &[from] = self.state.cfg.predecessors(id)
            && let Exit { flow: Flow::Branch([then, _]), args, .. } = &self.function[from].exit
        {
            self.assume(args[0], Truth::Strict, id == *then);
        }

        let mut cursor = self.state.facts.blocks[id.index()].first_operand;
        for (done, inst) in block.insts.iter().enumerate() {
            let operands = self.operands(&inst.args, &mut cursor);
            self.done += 1;
            let ty = self.transfer(inst, &operands);
            self.analysis.heap.settle_escapes();
            if let Some(result) = inst.result {
                self.state.facts.values[result.index()] = ty;
            }
            // The return after a tail call stays even if the call never returns: it is what keeps
            // the call in constant stack.
            let is_returned = block.exit.flow == Flow::Return && done + 1 == block.insts.len();
            if ty.is_never() && !(is_returned && matches!(inst.op, Op::Call { .. })) {
                self.state.facts.blocks[id.index()].steps = done + 1;
                return;
            }
        }
        self.state.facts.blocks[id.index()].steps = block.insts.len() + 1;
        let operands = self.operands(&block.exit.args, &mut cursor);
        self.leave(block.exit.flow, &operands);
    }

    /// The current types of `args`, which are also recorded.
    fn operands(&mut self, args: &[Value], cursor: &mut usize) -> SmallVec<[Type; 4]> {
        let record = |&arg: &Value| {
            let (ty, revealed_at) = self.known_of(arg);
            self.state.facts.operands[*cursor] = ty;
            self.state.facts.revealed_at[*cursor] = revealed_at;
            *cursor += 1;
            ty
        };
        args.iter().map(record).collect()
    }

    fn leave(&mut self, flow: Flow, operands: &[Type]) {
        match flow {
            Flow::Jump(target) => {
                self.state.is_entered[target.index()] = true;
                // Only a back edge can make a type grow for ever.
                let patience = (target <= self.block).then_some(1);
                for (param, &ty) in self.state.params[target.index()].iter_mut().zip(operands) {
                    self.analysis.heap.grow(param, ty, patience);
                }
            }
            Flow::Branch([then, otherwise]) => {
                self.state.is_entered[then.index()] |= operands[0].may_be(Kinds::TRUE);
                self.state.is_entered[otherwise.index()] |= operands[0].may_be(Kinds::FALSE);
            }
            Flow::Return => self.analysis.heap.write(Place::Result(self.id), operands[0]),
            Flow::TailCall(_) | Flow::Unreachable => {}
        }
    }

    pub fn type_of(&mut self, value: Value) -> Type {
        self.known_of(value).0
    }

    fn known_of(&mut self, value: Value) -> (Type, Option<Point>) {
        let State { narrowed, visits, cfg, facts, .. } = &mut self.state;
        let narrowed = &mut narrowed[value.index()];
        while let Some(last) = narrowed.last() {
            if last.visit == visits[last.block.index()] && cfg.dominates(last.block, self.block) {
                return (last.ty, last.revealed_at);
            }
            narrowed.pop();
        }
        (facts.values[value.index()], None)
    }

    /// Gives `value` a smaller type from here on.
    pub fn narrow(&mut self, value: Value, ty: Type) {
        let (before, mut revealed_at) = self.known_of(value);
        if self.function[value].constant.is_some() || ty == before {
            return;
        }
        if ty != (Type { range: ty.range, ..before }) {
            revealed_at = Some((self.block, self.done));
        }
        let (block, visit) = (self.block, self.state.visits[self.block.index()]);
        self.state.narrowed[value.index()].push(Narrowing { block, visit, ty, revealed_at });
    }

    /// If `square` is a number times itself, as in `i * i <= n`, bounds that number.
    fn narrow_root(&mut self, square: Value, ty: Type) {
        if let Some(Inst { op: Op::Dynamic(Dynamic::Binary(op)), args, .. }) =
            self.definition(square)
            && matches!(op, BinaryOp::Multiply | BinaryOp::MultiplyOrRepeat)
            && args[0] == args[1]
            && !ty.range.may_be_nan
        {
            let (root, limit) = (self.type_of(args[0]), ty.range.magnitude().sqrt() * 2.0 + 1.0);
            self.narrow(args[0], root.with_range(root.range.clamp(-limit, limit)));
        }
    }

    /// Of the object that `inst` makes, if it makes one.
    pub fn origin(&self, inst: &Inst) -> Origin {
        (self.id, inst.result.map_or(Value::default(), |result| self.state.origins[result.index()]))
    }

    pub fn definition(&self, value: Value) -> Option<&'a Inst> {
        self.state.definitions[value.index()]
    }

    /// Narrows `value` to what counts as `outcome`, and with it whatever it was computed from.
    fn assume(&mut self, value: Value, truth: Truth, outcome: bool) {
        let mut next = Some((value, truth, outcome));
        for _ in 0..LONGEST_CONDITION {
            let Some((value, truth, outcome)) = next else { break };
            next = self.assume_one(value, truth, outcome);
        }
    }

    /// Gives what follows for the truth of an operand.
    fn assume_one(
        &mut self,
        value: Value,
        truth: Truth,
        outcome: bool,
    ) -> Option<(Value, Truth, bool)> {
        let ty = self.type_of(value).counting_as(truth, outcome);
        self.narrow(value, ty);
        let Inst { op, args, .. } = self.definition(value)?;
        let (truth, outcome) = match *op {
            Op::Box => (truth, outcome),
            Op::Not => (truth, !outcome),
            Op::Dynamic(Dynamic::Test(truth)) => (truth, outcome),
            Op::Dynamic(Dynamic::Unary(UnaryOp::LooseNot)) => (Truth::Loose, !outcome),
            Op::Dynamic(Dynamic::Unary(UnaryOp::StrictNot)) => (Truth::Strict, !outcome),
            Op::Dynamic(Dynamic::CallBuiltin(Builtin::ToBoolean)) => (Truth::Loose, outcome),
            op => {
                self.assume_test(op, args, outcome);
                return None;
            }
        };
        Some((args[0], truth, outcome))
    }

    /// Narrows the operands of an operation that gave `outcome`, if it is a test.
    fn assume_test(&mut self, op: Op, args: &[Value], outcome: bool) {
        match op {
            Op::Is(class) => {
                let ty = self.type_of(args[0]);
                self.narrow(
                    args[0],
                    if outcome { ty.only(class.kinds()) } else { ty.without(class.kinds()) },
                );
            }
            Op::Dynamic(Dynamic::Binary(op)) if operators::is_comparison(op) => {
                let (a, b) = (self.type_of(args[0]), self.type_of(args[1]));
                for (&arg, ty) in args.iter().zip(operators::assume(op, a, b, outcome)) {
                    self.narrow(arg, ty);
                    self.narrow_root(arg, ty);
                }
            }
            Op::Dynamic(Dynamic::IsClosureOf(function)) => {
                let part =
                    |walk: &mut Self, ty| walk.split_closures(ty, function)[usize::from(!outcome)];
                let ty = self.type_of(args[0]);
                let ty = part(self, ty);
                self.narrow(args[0], ty);
                self.narrow_holder(args[0], part);
            }
            _ => {}
        }
    }
}
