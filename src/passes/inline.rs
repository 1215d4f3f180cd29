//! Replaces direct calls by copies of their callees.
//!
//! Needs normal form, and guarantees it. Call stacks do not change: each copied site names the
//! call that it came through. Callees are finished before their callers, and growth is rationed,
//! so build time stays in proportion to the program.

use rustc_hash::FxHashMap;

use super::copy::copy_blocks;
use super::simplify::simplify_function;
use super::tidy::tidy;
use crate::ssa::call_graph::Components;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// A callee of this size takes little more room than its call.
const TINY: usize = 8;
/// The largest callees worth copying: anywhere; where the call is repeated; and when they are
/// given a closure, whose calls then become direct.
const SMALL: usize = 30;
const REPEATED: usize = 120;
const HIGHER_ORDER: usize = 200;
/// The largest function that is unrolled into itself.
const RECURSIVE: usize = 24;
const DEEPEST_UNROLLING: usize = 3;

/// A caller of this size takes only tiny callees.
const FULL: usize = 1500;
/// The growth that any program is allowed. Large ones get a share of their size besides.
const ALLOWANCE: usize = 3000;
/// Inlining a callee can make its own calls direct.
const ROUNDS: usize = 3;

pub fn inline(module: &mut Module) {
    inline_into(module, |function| !function.declaration.is_adapter);
}

/// This comes last. Earlier, calls through values would bypass the functions that they mean, and
/// inference would learn nothing of those.
pub fn inline_into_adapters(module: &mut Module) {
    inline_into(module, |function| function.declaration.is_adapter);
}

fn inline_into(module: &mut Module, is_chosen: fn(&Function) -> bool) {
    let components = Components::of_direct_calls(module);
    let sizes: Vec<usize> = module.functions.iter().map(Function::size).collect();
    let budget = ALLOWANCE + sizes.iter().sum::<usize>() / 4;
    let mut inliner = Inliner { components: &components, sizes, budget };
    for id in components.bottom_up.iter().copied().map(FunctionId::new) {
        for _ in 0..ROUNDS {
            if !is_chosen(&module[id]) || !inliner.expand_calls(module, id, None) {
                break;
            }
        }
    }
}

/// Copies a small recursive function into itself, so that fewer of its levels are calls.
pub fn unroll_recursion(module: &mut Module) {
    let components = Components::of_direct_calls(module);
    let sizes = module.functions.iter().map(Function::size).collect();
    let mut inliner = Inliner { components: &components, sizes, budget: ALLOWANCE };
    for id in module.function_ids() {
        let levels = (RECURSIVE / inliner.sizes[id.index()].max(1)).min(DEEPEST_UNROLLING);
        if levels > 0 && call_graph::direct_callees(&module[id]).any(|callee| callee == id) {
            let itself = module[id].clone();
            (0..levels).for_each(|_| _ = inliner.expand_calls(module, id, Some(&itself)));
        }
    }
}

struct Inliner<'a> {
    components: &'a Components,
    sizes: Vec<usize>,
    budget: usize,
}

impl Inliner<'_> {
    /// Expands the calls to other functions, or given a copy of the caller, those to itself. Gives
    /// whether there were any.
    fn expand_calls(
        &mut self,
        module: &mut Module,
        caller: FunctionId,
        itself: Option<&Function>,
    ) -> bool {
        let mut changed = false;
        module.edit(caller, |module, function| {
            let is_recursive = call_graph::direct_callees(function)
                .any(|it| self.components.are_together(caller, it));
            let cfg = Cfg::new(function);
            let depths: FxHashMap<SiteId, u32> = (function.block_ids())
                .flat_map(|id| function[id].insts.iter().map(move |inst| (id, inst)))
                .filter(|(_, inst)| inst.op.runs_code())
                .map(|(id, inst)| (inst.site, cfg.depth(id)))
                .collect();
            rewrite(function, |out, inst| {
                let Op::Call { callee: Callee::Direct(id), .. } = inst.op else {
                    return Rewrite::Keep;
                };
                let callee = itself.unwrap_or(&module.functions[id.index()]);
                let is_wanted = match itself {
                    Some(_) => id == caller && self.spend(callee.size()),
                    None => self.is_worthwhile(
                        out,
                        inst,
                        (caller, id),
                        callee,
                        is_recursive || depths[&inst.site] > 0,
                    ),
                };
                changed |= is_wanted;
                if is_wanted { expand(out, inst, callee, &mut module.sites) } else { Rewrite::Keep }
            });
            if changed {
                tidy(function);
            }
        });
        if changed && module.dialect.is_some() {
            simplify_function(module, caller);
        }
        self.sizes[caller.index()] = module[caller].size();
        changed
    }

    fn is_worthwhile(
        &mut self,
        out: &Emitter,
        call: &Inst,
        (caller, id): (FunctionId, FunctionId),
        callee: &Function,
        is_repeated: bool,
    ) -> bool {
        let is_closure = |&arg: &Value| {
            out[arg].kinds.is_only(Kinds::FUNCTION) && !out[arg].kinds.is_empty()
                || matches!(out.definition(arg), Some((Op::Dynamic(Dynamic::MakeClosure(_)), _)))
        };
        let largest = match () {
            () if out.declaration.is_adapter => SMALL,
            () if callee.declaration.prefers_inlining || call.args.iter().any(is_closure) => {
                HIGHER_ORDER
            }
            () if is_repeated => REPEATED,
            () => SMALL,
        };
        let size = self.sizes[id.index()];
        let is_recursive =
            call_graph::direct_callees(callee).any(|it| self.components.are_together(id, it));
        if id == caller || size > largest || is_recursive {
            return false;
        }
        let is_affordable = size <= TINY || self.sizes[caller.index()] < FULL && self.spend(size);
        self.sizes[caller.index()] += if is_affordable { size } else { 0 };
        is_affordable
    }

    fn spend(&mut self, size: usize) -> bool {
        self.budget.checked_sub(size).map(|rest| self.budget = rest).is_some()
    }
}

fn expand(out: &mut Emitter, call: &Inst, callee: &Function, sites: &mut Sites) -> Rewrite {
    let result = call.result.map(|result| out.add_value_like(result));
    let after = out.add_merge(result);
    let entry = copy_blocks(out, Some(callee), Function::ENTRY, callee.blocks.len());
    out.leave(Flow::Jump(entry), &call.args);
    out.block = after;

    let is_tail = matches!(call.op, Op::Call { is_tail: true, .. });
    let caller =
        if is_tail { sites.add(Site { is_hidden: true, ..sites[call.site] }) } else { call.site };
    let mut moved = FxHashMap::default();
    for block in &mut out.blocks[entry.index()..] {
        for site in block.insts.iter_mut().map(|inst| &mut inst.site).chain([&mut block.exit.site])
        {
            *site = reparent(sites, *site, caller, &mut moved);
        }
        if block.exit.flow == Flow::Return {
            block.exit.flow = Flow::Jump(after);
        }
    }
    result.map_or(Rewrite::Remove, Rewrite::Replace)
}

/// A copy of the site's chain that goes on to `caller`.
fn reparent(
    sites: &mut Sites,
    site: SiteId,
    caller: SiteId,
    moved: &mut FxHashMap<SiteId, SiteId>,
) -> SiteId {
    let unmoved = std::iter::successors(Some(site), |&it| sites[it].caller)
        .take_while(|it| !moved.contains_key(it));
    for link in unmoved.collect::<Vec<_>>().into_iter().rev() {
        let next = sites[link].caller.map_or(caller, |next| moved[&next]);
        moved.insert(link, sites.add(Site { caller: Some(next), ..sites[link] }));
    }
    moved[&site]
}
