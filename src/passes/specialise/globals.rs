//! Globals. One that nothing sees before its declaration has no initial value, and so can be held
//! unboxed. Reading it takes a proof that it has been declared.

use rustc_hash::FxHashMap;

use super::containers::Slot;
use super::{Operand, Specialiser};
use crate::passes::analysis::infer::{Facts, Place};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

pub fn choose_reprs(module: &mut Module, facts: &Facts) {
    for (id, global) in (0..).map(GlobalId).zip(&mut module.globals) {
        let ty = facts.place(Place::Global(id));
        (global.repr, global.kinds) = (ty.repr(), ty.kinds);
        global.initial = (global.initial)
            .filter(|&initial| ty.may_be(Kinds::of_constant(initial, Repr::Boxed)))
            .map(|initial| initial.converted(Repr::Boxed, global.repr));
    }
}

/// The declarations that the top level has made so far.
pub struct Declarations {
    cfg: Cfg,
    /// The source's block that has each, and a proof that it is done.
    made: FxHashMap<GlobalId, (BlockId, Value)>,
}

impl Declarations {
    pub fn new(cfg: Cfg) -> Declarations {
        Declarations { cfg, made: FxHashMap::default() }
    }

    fn proof(&self, global: GlobalId, user: BlockId) -> Option<Value> {
        let &(block, proof) = self.made.get(&global)?;
        self.cfg.dominates(block, user).then_some(proof)
    }
}

impl Specialiser<'_> {
    pub fn get_global(&mut self, id: GlobalId, kinds: Kinds) -> Value {
        let (global, mut slot) = (&self.module.globals[id.index()], self.global(id));
        if global.needs_proof_in(&self.out.declaration) {
            let earliest = self.declarations.as_ref().and_then(|it| it.proof(id, self.block));
            slot.proof = Some(earliest.unwrap_or_else(|| self.out.reached()));
        }
        self.load_as(slot, global.repr, kinds)
    }

    pub fn set_global(&mut self, id: GlobalId, value: Operand, is_declaration: bool) {
        let Global { repr, kinds, .. } = self.module.globals[id.index()];
        let value = self.convert(value.value, repr);
        let old = (kinds.is_counted() && !is_declaration).then(|| self.get_global(id, kinds));
        let slot = self.global(id);
        self.overwrite(slot, value, old);
        if let Some(declarations) = self.declarations.as_mut().filter(|_| is_declaration) {
            declarations.made.insert(id, (self.block, self.out.reached()));
        }
    }

    fn global(&mut self, id: GlobalId) -> Slot {
        let (zero, address) = (self.out.int(0), self.out.address(Symbol::Global(id)));
        let access = Access::word(0, Regions::global(id));
        Slot { access, args: [zero, address, zero], proof: None }
    }
}
