//! Which calls are worth inlining. Growth is rationed, so build time stays in proportion.

use rustc_hash::FxHashSet;

use crate::ssa::call_graph::{self, Components};
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// A callee of this size takes little more room than its call.
const TINY: usize = 8;
/// The largest callees worth copying: anywhere; where the call may be repeated; and when they are
/// given a closure, whose calls then become direct.
const SMALL: usize = 30;
const REPEATED: usize = 120;
const HIGHER_ORDER: usize = 300;
/// A caller of this size takes only tiny callees.
const FULL: usize = 2400;
/// Bounds the chains of sites, which a long line of tiny functions would make quadratic.
const DEEPEST: usize = 16;

/// The growth that any program is allowed. Large ones get a share of their size besides.
const ALLOWANCE: usize = 3000;

pub struct Policy {
    pub bottom_up: Vec<FunctionId>,
    functions: Vec<Profile>,
    /// The calls in loops of the function at hand.
    looping: FxHashSet<SiteId>,
    budget: usize,
    /// The part of the budget that is kept for calls in loops.
    reserve: usize,
}

#[derive(Clone, Copy, Default)]
struct Profile {
    size: usize,
    /// How many calls deep the code that it has taken in goes.
    depth: usize,
    is_recursive: bool,
    /// It makes several calls through values, which inlining it may make direct in their turn.
    may_multiply: bool,
    /// It may run many times.
    is_repeated: bool,
}

impl Policy {
    pub fn new(module: &Module) -> Policy {
        let components = Components::of_direct_calls(module);
        let bottom_up: Vec<_> =
            components.bottom_up.iter().map(|&node| FunctionId::new(node)).collect();
        let budget = ALLOWANCE + module.functions.iter().map(Function::size).sum::<usize>() / 4;
        let functions = vec![Profile::default(); module.functions.len()];
        let mut policy = Policy {
            bottom_up,
            functions,
            looping: FxHashSet::default(),
            budget,
            reserve: budget / 3,
        };
        for id in policy.bottom_up.clone().into_iter().rev().filter(|&id| module[id].is_live()) {
            policy.measure(module, id);
            let profile = &mut policy.functions[id.index()];
            profile.is_recursive =
                call_graph::direct_callees(&module[id]).any(|it| components.are_together(id, it));
            profile.is_repeated |= profile.is_recursive || module[id].declaration.is_adapter;
            for inst in module[id].insts() {
                if let Op::Call { callee: Callee::Direct(callee), .. } = inst.op {
                    policy.functions[callee.index()].is_repeated |= policy.is_repeated(id, inst);
                }
            }
        }
        policy
    }

    /// Makes this the function at hand, as it now is.
    pub fn measure(&mut self, module: &Module, id: FunctionId) {
        let (function, cfg) = (&module[id], Cfg::new(&module[id]));
        let in_loops =
            function.block_ids().filter(|&id| cfg.depth(id) > 0).flat_map(|id| &function[id].insts);
        self.looping = in_loops.filter(|inst| inst.op.runs_code()).map(|inst| inst.site).collect();
        let depths = function.insts().map(|inst| module.sites.chain(inst.site).count());
        let mut value_calls = call_graph::callees(function).filter(|&it| it == Callee::Value);
        let profile = &mut self.functions[id.index()];
        profile.may_multiply = value_calls.nth(1).is_some();
        (profile.size, profile.depth) = (function.size(), depths.max().unwrap_or(0));
    }

    fn is_repeated(&self, caller: FunctionId, call: &Inst) -> bool {
        self.functions[caller.index()].is_repeated || self.looping.contains(&call.site)
    }

    /// If it agrees, it takes the call to be inlined.
    pub fn approves(
        &mut self,
        module: &Module,
        caller: FunctionId,
        callee: FunctionId,
        call: &Inst,
        out: &Emitter,
    ) -> bool {
        let is_closure = |&arg: &Value| {
            matches!(out[arg].constant, Some(Constant::Closure(_) | Constant::Builtin(_)))
                || matches!(out.definition(arg), Some((Op::Dynamic(Dynamic::MakeClosure(_)), _)))
        };
        let largest = if out.declaration.is_adapter {
            SMALL
        } else if module[callee].declaration.prefers_inlining || call.args.iter().any(is_closure) {
            HIGHER_ORDER
        } else if self.is_repeated(caller, call) {
            REPEATED
        } else {
            SMALL
        };
        let Profile { size, depth, is_recursive, may_multiply, .. } =
            self.functions[callee.index()];
        if size > largest || depth >= DEEPEST || is_recursive || callee == caller {
            return false;
        }
        let (room, reserve) =
            if self.looping.contains(&call.site) { (FULL, 0) } else { (FULL / 2, self.reserve) };
        let grown = &mut self.functions[caller.index()].size;
        if size > TINY || may_multiply {
            if *grown >= room || self.budget < size + reserve {
                return false;
            }
            self.budget -= size;
        }
        *grown += size;
        true
    }
}
