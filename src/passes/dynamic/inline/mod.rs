//! Replaces direct calls by copies of their callees.
//!
//! Needs normal form, and guarantees it. Call stacks do not change: each copied site names the
//! call that it came through. Callees are finished before their callers.

mod policy;

use policy::Policy;
use rustc_hash::FxHashMap;

use super::simplify::simplify_function;
use crate::passes::common::copy::copy_blocks;
use crate::passes::common::tidy::tidy;
use crate::ssa::*;

/// Inlining a callee can make its own calls direct.
const ROUNDS: usize = 3;

/// A recursive function is unrolled as many times as its size goes into this.
const UNROLLED_SIZE: usize = 24;
const DEEPEST_UNROLLING: usize = 3;
/// The growth that unrolling is allowed in one program.
const UNROLLING_ALLOWANCE: usize = 3000;

pub fn inline(module: &mut Module) {
    inline_into(module, |function| !function.declaration.is_adapter);
}

/// This comes last. Earlier, calls through values would bypass the functions that they mean, and
/// inference would learn nothing of those.
pub fn inline_into_adapters(module: &mut Module) {
    inline_into(module, |function| function.declaration.is_adapter);
}

fn inline_into(module: &mut Module, is_chosen: fn(&Function) -> bool) {
    let mut policy = Policy::new(module);
    for caller in std::mem::take(&mut policy.bottom_up) {
        if !is_chosen(&module[caller])
            || call_graph::direct_callees(&module[caller]).next().is_none()
        {
            continue;
        }
        policy.measure(module, caller);
        for _ in 0..ROUNDS {
            let changed = expand_calls(module, caller, |module, out, call, id| {
                let is_approved = policy.approves(module, caller, id, call, out);
                is_approved
                    .then(|| expand(out, call, &module.functions[id.index()], &mut module.sites))
            });
            if !changed {
                break;
            }
            policy.measure(module, caller);
        }
    }
}

/// Copies a small recursive function into itself, so that fewer of its levels are calls.
pub fn unroll_recursion(module: &mut Module) {
    let mut budget = UNROLLING_ALLOWANCE;
    for id in module.function_ids() {
        let size = module[id].size();
        if size > UNROLLED_SIZE
            || !call_graph::direct_callees(&module[id]).any(|callee| callee == id)
        {
            continue;
        }
        let original = module[id].clone();
        for _ in 0..(UNROLLED_SIZE / size.max(1)).min(DEEPEST_UNROLLING) {
            expand_calls(module, id, |module, out, call, callee| {
                budget = budget.checked_sub(size).filter(|_| callee == id)?;
                Some(expand(out, call, &original, &mut module.sites))
            });
        }
    }
}

/// Offers each direct call to `try_expand`, and gives whether it expanded any.
fn expand_calls(
    module: &mut Module,
    caller: FunctionId,
    mut try_expand: impl FnMut(&mut Module, &mut Emitter, &Inst, FunctionId) -> Option<Rewrite>,
) -> bool {
    let mut changed = false;
    module.edit(caller, |module, function| {
        rewrite(function, |out, inst| {
            let Op::Call { callee: Callee::Direct(callee), .. } = inst.op else {
                return Rewrite::Keep;
            };
            let expanded = try_expand(module, out, inst, callee);
            changed |= expanded.is_some();
            expanded.unwrap_or(Rewrite::Keep)
        });
        if changed {
            tidy(function);
        }
    });
    if changed && module.dialect.is_some() {
        simplify_function(module, caller);
    }
    changed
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
