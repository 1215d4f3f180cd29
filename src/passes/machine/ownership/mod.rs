//! Places reference counts.
//!
//! Needs machine operations in normal form, and comes last among the passes that move code.
//! Guarantees that each reference is given up exactly once on every path that ends normally, right
//! after its last use, and that no store names what it overwrites any more.
//!
//! A value either *owns* a reference or is *borrowed*. An owner's last use moves its reference if
//! that use keeps one. A borrowed value costs nothing unless it is kept. [`borrows`] decides which
//! is which, from the [`lifetimes`] that this pass then follows.
//!
//! Parameters are borrowed, unless the function is jumped to or a loan could cost memory: what the
//! source lets go of must not be kept by a caller while more is allocated.

mod borrows;
mod lifetimes;

use std::mem::take;

use lifetimes::{Lifetimes, Use};

use crate::passes::analysis::effects::Effects;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

pub fn place_counts(module: &mut Module) {
    let effects = Effects::new(module);
    for id in module.function_ids() {
        let declaration = &mut module[id].declaration;
        declaration.owns_params |= declaration.lets_go_of_params && effects.of_call(id).allocates;
    }
    let owns_params: Vec<bool> =
        module.functions.iter().map(|it| it.declaration.owns_params).collect();
    for function in module.live_functions() {
        let cfg = Cfg::new(function);
        let lifetimes = Lifetimes::new(function, &cfg, &effects, &owns_params);
        let is_owner = borrows::find_owners(function, &cfg, &lifetimes);
        let placer = Placer { function, cfg: &cfg, lifetimes: &lifetimes, is_owner: &is_owner };
        let blocks: Vec<_> = function.block_ids().map(|id| placer.block(id)).collect();
        function.blocks.iter_mut().zip(blocks).for_each(|(block, insts)| block.insts = insts);
    }
}

struct Placer<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    lifetimes: &'a Lifetimes<'a>,
    is_owner: &'a [bool],
}

impl Placer<'_> {
    fn block(&self, id: BlockId) -> Vec<Inst> {
        let block = &self.function[id];
        let site = block.insts.first().map_or(block.exit.site, |inst| inst.site);
        let mut out = Counted { placer: self, insts: Vec::with_capacity(block.insts.len()), site };
        let from_branch = match *self.cfg.predecessors(id) {
            [from] => self.lifetimes.live_out(from),
            _ => &[],
        };
        for &value in from_branch.iter().chain(&block.params) {
            if self.is_owner[value.index()] && !self.lifetimes.is_needed_from(id, 0, value) {
                out.release(value);
            }
        }

        for (position, inst) in block.insts.iter().enumerate() {
            out.site = inst.site;
            let dying = self.hand_over(id, position, &self.lifetimes.uses_of(inst), &mut out);
            let overwritten = inst.overwritten();
            let args = inst.args[..inst.args.len() - overwritten.iter().len()].into();
            out.insts.push(Inst { args, ..*inst });
            if let Some(result) = inst.result.filter(|it| self.is_owner[it.index()]) {
                match (
                    inst.op.lends_result(),
                    self.lifetimes.is_needed_from(id, position + 1, result),
                ) {
                    (true, true) => out.retain(result),
                    (false, false) => out.release(result),
                    _ => {}
                }
            }
            // What has just been unboxed as something uncounted held no reference after all.
            if inst.op != Op::Unbox
                || inst.result.is_some_and(|it| self.function[it].kinds.is_counted())
            {
                overwritten.into_iter().chain(dying).for_each(|value| out.release(value));
            }
        }

        let mut uses = self.lifetimes.uses_of_exit(&block.exit);
        if let Flow::Jump(target) = block.exit.flow {
            uses.iter_mut().for_each(|it| {
                it.keeps = self.is_owner[self.function[target].params[it.position].index()]
            });
        }
        self.hand_over(id, block.insts.len(), &uses, &mut out)
            .into_iter()
            .for_each(|value| out.release(value));
        if block.exit.flow == Flow::Unreachable {
            let last = out.insts.iter().rposition(|inst| inst.op != Op::Release);
            out.insts.truncate(last.map_or(0, |last| last + 1));
        }
        take(&mut out.insts)
    }

    /// Supplies a reference for each use that keeps one, and gives the owners to release after.
    fn hand_over(&self, block: BlockId, position: usize, uses: &[Use], out: &mut Counted) -> Args {
        let mut dying = Args::new();
        for (index, used) in uses.iter().enumerate() {
            let mut alike = uses.iter().filter(|other| other.root == used.root);
            let is_last = self.is_owner[used.root.index()]
                && !self.lifetimes.is_needed_from(block, position + 1, used.root)
                && uses[index + 1..].iter().all(|later| later.root != used.root);
            let moves = is_last && alike.all(|it| it.keeps);
            if used.keeps && !moves {
                out.retain(used.value);
            }
            if is_last && !moves {
                dying.push(used.value);
            }
        }
        dying
    }
}

/// The new instructions of one block.
struct Counted<'a> {
    placer: &'a Placer<'a>,
    insts: Vec<Inst>,
    site: SiteId,
}

impl Counted<'_> {
    fn retain(&mut self, value: Value) {
        self.count(Op::Retain, value);
    }

    /// Cancels a retain of the same object instead, if nothing since can have freed anything.
    fn release(&mut self, value: Value) {
        let root = |value| self.placer.lifetimes.root(value);
        let may_free = |op| {
            matches!(
                op,
                Op::Release
                    | Op::Call { .. }
                    | Op::CallRuntime(..)
                    | Op::Allocate(_)
                    | Op::MakeRoom(_)
            )
        };
        let mut recent = self
            .insts
            .iter()
            .enumerate()
            .rev()
            .take(LONGEST_CANCELLATION)
            .take_while(|(_, inst)| !may_free(inst.op));
        match recent.find(|(_, inst)| inst.op == Op::Retain && root(inst.args[0]) == root(value)) {
            Some((position, _)) => _ = self.insts.remove(position),
            None => self.count(Op::Release, value),
        }
    }

    /// A bare address is quicker to count than a boxed one.
    fn count(&mut self, op: Op, value: Value) {
        let Some(root) = self.placer.lifetimes.root(value) else { return };
        let is_bare = self.placer.function[root].repr != Repr::Boxed;
        let args = [if is_bare { root } else { value }][..].into();
        self.insts.push(Inst { op, args, result: None, site: self.site });
    }
}

/// How many instructions back a release looks for a retain.
const LONGEST_CANCELLATION: usize = 16;
