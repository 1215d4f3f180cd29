//! Facts that hold only because of a test, as values.
//!
//! What is known of a value, its kinds and the layouts of its objects, holds wherever the value is
//! defined. Anything more that a test reveals is known of a new value, an [`Op::Refine`], which
//! takes a *proof* as an operand. A proof says that control has come to one point: a guard gives
//! one, and so does [`Op::Reached`]. A load whose address is valid only after a test takes one too.
//!
//! Proofs never move, so an instruction that [can be speculated](super::Inst::can_be_speculated)
//! may be put anywhere that its operands are defined. A number's range needs no proof: out of it,
//! such an instruction gives a number that nothing uses.
//!
//! Neither proofs nor refinements make code: the `erase` pass removes them.

use super::{Args, Emitter, FunctionId, Kinds, Op, Repr, Value};

/// What a refinement says of its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub kinds: Kinds,
    pub origins: Origins,
}

/// Where the objects that a value may be were made, which decides their layouts and contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origins {
    /// Nothing new is known of that.
    Unchanged,
    /// One of inference's sets of sites, and whether escaped objects come besides.
    Among(u32, bool),
    ClosureOf(FunctionId),
    /// All that was known of the result of an instruction, which this value has replaced.
    Inherited,
}

impl Fact {
    pub fn of_kinds(kinds: Kinds) -> Fact {
        Fact { kinds, origins: Origins::Unchanged }
    }
}

/// How many instructions back a proof is looked for, before a new one is made.
const LONGEST_SEARCH: usize = 8;

impl Emitter<'_> {
    /// A proof that control has come here.
    pub fn reached(&mut self) -> Value {
        let mut recent = self[self.block].insts.iter().rev().take(LONGEST_SEARCH);
        let last = recent.find(|inst| inst.op == Op::Reached || !inst.op.is_removable());
        let proof = last.and_then(|inst| inst.result).filter(|&it| self[it].repr == Repr::Proof);
        proof.unwrap_or_else(|| self.compute(Op::Reached, &[], Repr::Proof))
    }

    /// `value`, of which `fact` holds wherever `grounds` are defined, or else from here on.
    pub fn refine(&mut self, value: Value, fact: Fact, grounds: &[Value]) -> Value {
        if !self.has_proofs {
            return value;
        }
        self.without_refinement(value, fact).unwrap_or_else(|| {
            let here = grounds.is_empty().then(|| self.reached());
            let args: Args = [value].iter().chain(grounds).copied().chain(here).collect();
            let kinds = fact.kinds.meet(self[value].kinds);
            self.compute_typed(Op::Refine(Fact { kinds, ..fact }), &args, self[value].repr, kinds)
        })
    }

    /// What to use, if `fact` says nothing new of `value` or cannot hold of it.
    pub fn without_refinement(&mut self, value: Value, fact: Fact) -> Option<Value> {
        let (repr, kinds) = (self[value].repr, self[value].kinds);
        if !repr.may_be_object() {
            return Some(value);
        }
        if fact.kinds.meet(kinds).is_empty() {
            return Some(self.impossible(repr));
        }
        let says_more = fact.origins != Origins::Unchanged && kinds.may_be(Kinds::WITH_ORIGIN);
        (kinds.fits(fact.kinds) && !says_more).then_some(value)
    }

    /// The value that `value` is a refinement of, or itself.
    pub fn unrefined(&self, mut value: Value) -> Value {
        while let Some((Op::Refine(_), args)) = self.definition(value) {
            value = args[0];
        }
        value
    }

    /// Says that control never comes here, and gives a value for the code that follows to use.
    pub fn impossible(&mut self, repr: Repr) -> Value {
        self.compute_typed(Op::Impossible, &[], repr, Kinds::EMPTY)
    }
}
