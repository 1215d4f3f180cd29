//! Functions, blocks, instructions and values.

use std::ops::{Index, IndexMut};

use bob_frontend::builtins::Builtin;
use bob_runtime::layout::{self, Kind};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    BeliefId, BlockId, Callee, DataId, FunctionId, GlobalId, IntOp, Kinds, Moment, Op, Regions,
    SiteId, Sites, StringId, Value,
};

pub type Args = SmallVec<[Value; 4]>;

/// How a value is held in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// NaN-boxed.
    Boxed,
    Float,
    /// A raw word. Where it stands for a number, a double holds that number exactly.
    Int,
    /// A boolean as 0 or 1, which also serves as an `Int`.
    Flag,
    /// The bare address of an object.
    Pointer(Kind),
    /// In none at all: see [`super::proofs`].
    Proof,
}

impl Repr {
    pub fn may_be_object(self) -> bool {
        matches!(self, Repr::Boxed | Repr::Pointer(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// Read according to the value's [`Repr`].
    Bits(u64),
    String(StringId),
    /// The only closure of a function that captures nothing.
    Closure(FunctionId),
    Builtin(Builtin),
    Address(Symbol),
}

/// Something in the executable that has an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Data(DataId),
    Function(FunctionId),
    Global(GlobalId),
    /// The [`layout::Code`] of a function.
    Code(FunctionId),
    /// For each shape, a byte: the word of a record that holds this key, or 0.
    KeySlots(StringId),
    /// The strings of one byte, in order.
    ByteStrings,
    Belief(BeliefId),
}

impl Constant {
    pub const NONE: Constant = Constant::Bits(layout::Value::NONE.0);
    pub const UNDEFINED: Constant = Constant::Bits(layout::Value::UNDEFINED.0);

    pub fn boolean(truth: bool) -> Constant {
        Constant::Bits(if truth { layout::Value::TRUE.0 } else { layout::Value::FALSE.0 })
    }

    pub fn number(number: f64) -> Constant {
        Constant::Bits(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }

    /// The same value, held another way.
    pub fn converted(self, from: Repr, to: Repr) -> Constant {
        let Constant::Bits(bits) = self else { return self };
        let boxed = match from {
            Repr::Int => (bits as i64 as f64).to_bits(),
            Repr::Flag => bits + layout::Value::FALSE.0,
            _ => bits,
        };
        Constant::Bits(match to {
            Repr::Int => truncate(f64::from_bits(boxed)) as u64,
            Repr::Flag => (boxed == layout::Value::TRUE.0).into(),
            _ => boxed,
        })
    }

    /// The kind of the static object that this is, if it is one.
    pub fn object_kind(self) -> Option<Kind> {
        match self {
            Constant::String(_) => Some(Kind::String),
            Constant::Closure(_) | Constant::Builtin(_) => Some(Kind::Function),
            Constant::Bits(_) | Constant::Address(_) => None,
        }
    }
}

/// What [`Op::FloatToInt`] computes.
fn truncate(number: f64) -> i64 {
    if number.abs() < -(i64::MIN as f64) { number as i64 } else { i64::MIN }
}

#[derive(Clone, Copy, Debug)]
pub struct ValueInfo {
    pub repr: Repr,
    /// What it may be, wherever it is defined. Empty for a raw word.
    pub kinds: Kinds,
    pub constant: Option<Constant>,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Args,
    pub result: Option<Value>,
    pub site: SiteId,
}

impl Inst {
    /// One that gives nothing and cannot fail.
    pub fn new(op: Op, args: &[Value]) -> Inst {
        Inst { op, args: args.into(), result: None, site: SiteId::default() }
    }

    /// Whether it is a test that the processor's flags can hold the result of.
    pub fn is_condition(&self, function: &Function) -> bool {
        match self.op {
            Op::Not | Op::Is(_) | Op::Compare(_) | Op::FloatCompare(_) => true,
            Op::Unbox => self.result.is_some_and(|result| function[result].repr == Repr::Flag),
            _ => false,
        }
    }

    /// Whether it may run wherever its operands are defined.
    pub fn can_be_speculated(&self, function: &Function) -> bool {
        let Some(repr) = self.result.map(|result| function[result].repr) else { return false };
        match self.op {
            // Nothing says what makes a raw address valid.
            Op::Load(access) => access.regions != Regions::RAW,
            // Ranges have no proofs, so what a number out of its range could harm stays: a
            // division, and a sum that gives the address of a string of one byte.
            Op::Int(IntOp::Quotient(_) | IntOp::Remainder(_)) => false,
            Op::Int(_) => repr == Repr::Int,
            op => op.is_pure(),
        }
    }

    /// The reference that a store overwrites.
    pub fn overwritten(&self) -> Option<Value> {
        self.args.get(4).copied().filter(|_| matches!(self.op, Op::Store(_)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Flow {
    /// Passes the arguments to the block's parameters.
    Jump(BlockId),
    /// Goes to the first block unless its one argument is zero.
    Branch([BlockId; 2]),
    Return,
    TailCall(Callee),
    /// Control never gets this far.
    #[default]
    Unreachable,
}

#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub flow: Flow,
    pub args: Args,
    pub site: SiteId,
}

impl Exit {
    pub fn new(flow: Flow, args: &[Value]) -> Exit {
        Exit { flow, args: args.into(), site: SiteId::default() }
    }

    pub fn jump(target: BlockId, args: &[Value]) -> Exit {
        Exit::new(Flow::Jump(target), args)
    }

    pub fn successors(&self) -> &[BlockId] {
        match &self.flow {
            Flow::Jump(target) => std::slice::from_ref(target),
            Flow::Branch(targets) => targets,
            _ => &[],
        }
    }

    pub fn successors_mut(&mut self) -> &mut [BlockId] {
        match &mut self.flow {
            Flow::Jump(target) => std::slice::from_mut(target),
            Flow::Branch(targets) => targets,
            _ => &mut [],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// Expected to run rarely, so it is placed out of line and its calls disturb no register.
    pub is_cold: bool,
}

impl Block {
    /// Its instructions, without the ghosts.
    pub fn work(&self) -> impl Iterator<Item = &Inst> {
        self.insts.iter().filter(|inst| !inst.op.is_ghost())
    }

    pub fn size(&self) -> usize {
        self.work().count() + usize::from(matches!(self.exit.flow, Flow::Branch(_)))
    }

    /// Every value that the block uses, with repeats.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(&self.exit.args).copied()
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(&mut self.exit.args)
    }

    /// The callee of the tail call that ends the block, if call stacks need nothing of the frame.
    pub fn tail_call(&self, sites: &Sites) -> Option<Callee> {
        let last = self.insts.last().filter(|_| self.exit.flow == Flow::Return)?;
        let Op::Call { callee, is_tail: true } = last.op else { return None };
        let is_last = self.exit.args[..] == *last.result.as_slice()
            && sites.chain(last.site).skip(1).all(|caller| caller.is_hidden);
        (is_last && callee != Callee::Invalid).then_some(callee)
    }
}

/// What is known of a function apart from its body.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub name: String,
    /// As written in the source.
    pub arity: u32,
    pub capture_count: u32,
    /// Its closure is passed as an extra first parameter.
    pub takes_closure: bool,
    pub prefers_inlining: bool,
    /// The function that calls this one on behalf of the generic convention.
    pub adapter: Option<FunctionId>,
    /// It is such an adapter. Its first parameter is the closure.
    pub is_adapter: bool,
    /// By the source, it may be done with a parameter while it still runs: it assigns to one, or
    /// makes a tail call.
    pub lets_go_of_params: bool,
    /// It never runs before this.
    pub earliest_start: Moment,
    /// The caller gives up a reference to each argument, where otherwise it would lend them.
    pub owns_params: bool,
    pub result: Option<Repr>,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub declaration: Declaration,
    /// The first is the entry, and its parameters are the function's. Empty if it can never run.
    pub blocks: Vec<Block>,
    pub values: Vec<ValueInfo>,
    /// From the `specialise` pass to the `erase` pass.
    pub has_proofs: bool,
    constants: FxHashMap<(Constant, Repr), Value>,
}

impl Function {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn new(declaration: Declaration) -> Function {
        Function { declaration, ..Function::default() }
    }

    pub fn is_live(&self) -> bool {
        !self.blocks.is_empty()
    }

    pub fn discard_body(&mut self) {
        *self = Function::new(std::mem::take(&mut self.declaration));
    }

    pub fn params(&self) -> &[Value] {
        &self[Self::ENTRY].params
    }

    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    pub fn insts_mut(&mut self) -> impl Iterator<Item = &mut Inst> {
        self.blocks.iter_mut().flat_map(|block| &mut block.insts)
    }

    /// The instruction that defines each value, if one does.
    pub fn definitions(&self) -> Vec<Option<&Inst>> {
        let mut definitions = vec![None; self.values.len()];
        for inst in self.insts() {
            if let Some(result) = inst.result {
                definitions[result.index()] = Some(inst);
            }
        }
        definitions
    }

    /// The block that defines each value. A constant counts as the entry's.
    pub fn homes(&self) -> Vec<BlockId> {
        let mut homes = vec![Self::ENTRY; self.values.len()];
        for id in self.block_ids() {
            let results = self[id].insts.iter().filter_map(|inst| inst.result);
            results.chain(self[id].params.iter().copied()).for_each(|it| homes[it.index()] = id);
        }
        homes
    }

    /// A measure of how much code it makes.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(Block::size).sum()
    }

    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.values.len()];
        self.blocks.iter().flat_map(Block::uses).for_each(|value| counts[value.index()] += 1);
        counts
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId::new(self.blocks.len() - 1)
    }

    /// A block that does nothing but leave.
    pub fn add_edge(&mut self, exit: Exit) -> BlockId {
        self.add_block(Block { exit, ..Block::default() })
    }

    pub fn add_value(&mut self, repr: Repr, kinds: Kinds) -> Value {
        self.values.push(ValueInfo { repr, kinds, constant: None });
        Value::new(self.values.len() - 1)
    }

    /// A value of which nothing is known but how it is held.
    pub fn add_unknown(&mut self, repr: Repr) -> Value {
        self.add_value(repr, Kinds::held_by(repr))
    }

    /// A new value with the representation and kinds of `model`.
    pub fn add_value_like(&mut self, model: Value) -> Value {
        self.add_value(self[model].repr, self[model].kinds)
    }

    pub fn constant(&mut self, constant: Constant, repr: Repr) -> Value {
        *self.constants.entry((constant, repr)).or_insert_with(|| {
            let kinds = Kinds::of_constant(constant, repr);
            self.values.push(ValueInfo { repr, kinds, constant: Some(constant) });
            Value::new(self.values.len() - 1)
        })
    }

    pub fn boxed(&mut self, constant: Constant) -> Value {
        self.constant(constant, Repr::Boxed)
    }

    pub fn int(&mut self, int: i64) -> Value {
        self.constant(Constant::Bits(int as u64), Repr::Int)
    }

    pub fn flag(&mut self, truth: bool) -> Value {
        self.constant(Constant::Bits(truth.into()), Repr::Flag)
    }

    pub fn float(&mut self, number: f64) -> Value {
        self.constant(Constant::number(number), Repr::Float)
    }

    pub fn address(&mut self, symbol: Symbol) -> Value {
        self.constant(Constant::Address(symbol), Repr::Int)
    }

    /// The bits of a constant that is not an address.
    pub fn bits(&self, value: Value) -> Option<i64> {
        match self[value].constant {
            Some(Constant::Bits(bits)) => Some(bits as i64),
            _ => None,
        }
    }

    pub fn string(&self, value: Value) -> Option<StringId> {
        match self[value].constant {
            Some(Constant::String(string)) => Some(string),
            _ => None,
        }
    }
}

impl Index<BlockId> for Function {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl IndexMut<BlockId> for Function {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.index()]
    }
}

impl Index<Value> for Function {
    type Output = ValueInfo;

    fn index(&self, value: Value) -> &ValueInfo {
        &self.values[value.index()]
    }
}

/// Values that a pass has found to equal others, to be rewritten all at once.
#[derive(Default)]
pub struct Replacements(Vec<Option<Value>>);

impl Replacements {
    pub fn insert(&mut self, old: Value, new: Value) {
        if self.0.len() <= old.index() {
            self.0.resize(old.index() + 1, None);
        }
        self.0[old.index()] = Some(new);
    }

    pub fn resolve(&mut self, value: Value) -> Value {
        let mut last = value;
        while let Some(&Some(next)) = self.0.get(last.index()) {
            last = next;
        }
        // Shorten the chain, or a long one would be walked once for each use.
        let mut link = value;
        while link != last {
            link = self.0[link.index()].replace(last).unwrap_or(last);
        }
        last
    }

    pub fn rewrite(&mut self, args: &mut [Value]) {
        args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
    }

    pub fn apply(&mut self, function: &mut Function) {
        if !self.0.is_empty() {
            let uses = function.blocks.iter_mut().flat_map(Block::uses_mut);
            uses.for_each(|value| *value = self.resolve(*value));
        }
    }
}
