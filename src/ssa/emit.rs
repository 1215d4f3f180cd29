//! Writing instructions into a function, and rewriting those it has.

use std::mem::take;
use std::ops::{Deref, DerefMut};

use super::*;

/// Appends to one block of a function at a time.
pub struct Emitter<'a> {
    function: &'a mut Function,
    pub block: BlockId,
    /// Given to each new instruction.
    pub site: SiteId,
    /// Where each value written so far is defined.
    places: Vec<Option<(BlockId, u32)>>,
}

impl<'a> Emitter<'a> {
    pub fn new(function: &'a mut Function) -> Self {
        Emitter { function, block: Function::ENTRY, site: SiteId::default(), places: Vec::new() }
    }

    pub fn push(&mut self, inst: Inst) {
        if let Some(result) = inst.result {
            self.places.resize(self.function.values.len(), None);
            self.places[result.index()] =
                Some((self.block, self.function[self.block].insts.len() as u32));
        }
        self.function[self.block].insts.push(inst);
    }

    /// The operation and arguments of the instruction that gave `value`, if this emitter wrote it.
    pub fn definition(&self, value: Value) -> Option<(Op, &[Value])> {
        let (block, position) = (*self.places.get(value.index())?)?;
        let inst = &self.function[block].insts[position as usize];
        Some((inst.op, &inst.args))
    }

    pub fn perform(&mut self, op: Op, args: &[Value]) {
        self.push(Inst { op, args: args.into(), result: None, site: self.site });
    }

    pub fn compute(&mut self, op: Op, args: &[Value], repr: Repr) -> Value {
        self.compute_typed(op, args, repr, Kinds::held_by(repr))
    }

    pub fn compute_typed(&mut self, op: Op, args: &[Value], repr: Repr, kinds: Kinds) -> Value {
        let result = self.function.add_value(repr, kinds);
        self.push(Inst { op, args: args.into(), result: Some(result), site: self.site });
        result
    }

    pub fn int_op(&mut self, op: IntOp, a: Value, b: Value) -> Value {
        self.compute(Op::Int(op), &[a, b], Repr::Int)
    }

    pub fn int_op_with(&mut self, op: IntOp, a: Value, constant: i64) -> Value {
        let b = self.int(constant);
        self.int_op(op, a, b)
    }

    pub fn float_op(&mut self, op: FloatOp, a: Value, b: Value) -> Value {
        self.compute(Op::Float(op), &[a, b], Repr::Float)
    }

    /// Compares two floats as floats, and anything else by its bits.
    pub fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Value {
        let is_float = self.function[a].repr == Repr::Float;
        let op = if is_float { Op::FloatCompare(comparison) } else { Op::Compare(comparison) };
        self.compute(op, &[a, b], Repr::Flag)
    }

    pub fn not(&mut self, flag: Value) -> Value {
        match self.bits(flag) {
            Some(bits) => self.flag(bits == 0),
            None => self.compute(Op::Not, &[flag], Repr::Flag),
        }
    }

    pub fn leave(&mut self, flow: Flow, args: &[Value]) {
        self.function[self.block].exit = Exit { flow, args: args.into(), site: self.site };
    }

    /// Ends the block with a branch to two new ones.
    pub fn branch(&mut self, flag: Value) -> [BlockId; 2] {
        let targets = [(); 2].map(|()| self.function.add_block(Block::default()));
        self.leave(Flow::Branch(targets), &[flag]);
        targets
    }

    /// A new block that takes `param`, if there is one.
    pub fn add_merge(&mut self, param: Option<Value>) -> BlockId {
        self.function.add_block(Block { params: param.into_iter().collect(), ..Block::default() })
    }
}

impl Deref for Emitter<'_> {
    type Target = Function;

    fn deref(&self) -> &Function {
        self.function
    }
}

impl DerefMut for Emitter<'_> {
    fn deref_mut(&mut self) -> &mut Function {
        self.function
    }
}

/// What becomes of an instruction.
pub enum Rewrite {
    /// It stays, with whatever changes the rule made to it.
    Keep,
    /// It goes, and its result, if it has one, is the caller's to define.
    Remove,
    /// It goes, and this stands for its result.
    Replace(Value),
}

impl From<Option<Value>> for Rewrite {
    fn from(replacement: Option<Value>) -> Rewrite {
        replacement.map_or(Rewrite::Keep, Rewrite::Replace)
    }
}

/// A way to rewrite a function. What it emits goes in front of the instruction or exit at hand,
/// and may be several blocks.
pub trait Rules {
    fn enter(&mut self, _: &mut Emitter) {}
    fn inst(&mut self, out: &mut Emitter, inst: &mut Inst) -> Rewrite;
    fn exit(&mut self, _: &mut Emitter, _: &mut Exit) {}
}

impl<F: FnMut(&mut Emitter, &mut Inst) -> Rewrite> Rules for F {
    fn inst(&mut self, out: &mut Emitter, inst: &mut Inst) -> Rewrite {
        self(out, inst)
    }
}

/// [`rewrite_with`], for rules that concern only instructions.
pub fn rewrite(function: &mut Function, mut rule: impl FnMut(&mut Emitter, &mut Inst) -> Rewrite) {
    rewrite_with(function, &mut rule);
}

/// Offers all of a function in normal form to `rules`, definitions before uses.
pub fn rewrite_with(function: &mut Function, rules: &mut impl Rules) {
    let mut replacements = Replacements::default();
    let mut out = Emitter::new(function);
    for id in out.block_ids() {
        out.block = id;
        let (insts, mut exit) = (take(&mut out[id].insts), take(&mut out[id].exit));
        out[id].insts.reserve(insts.len());
        rules.enter(&mut out);
        for mut inst in insts {
            replacements.rewrite(&mut inst.args);
            out.site = inst.site;
            match (rules.inst(&mut out, &mut inst), inst.result) {
                (Rewrite::Keep, _) => out.push(inst),
                (Rewrite::Replace(new), Some(old)) => replacements.insert(old, new),
                _ => {}
            }
        }
        replacements.rewrite(&mut exit.args);
        rules.exit(&mut out, &mut exit);
        let last = out.block;
        out[last].exit = exit;
    }
}
