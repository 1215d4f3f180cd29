//! The passes over SSA, and the order in which they run.
//!
//! Each folder uses only those above it in this list.
//!
//! - [`analysis`] finds facts, and changes nothing.
//! - [`common`] serves both levels of operations.
//! - [`dynamic`] works on dynamic operations, [`specialise`] replaces those by machine operations,
//!   and [`machine`] works on these.

mod analysis;
mod common;
mod dynamic;
mod machine;
mod specialise;
#[cfg(test)]
mod tests;

use analysis::infer::{self, Facts};
use common::{prune, variables};
use dynamic::*;
use machine::*;

use crate::ssa::{self, Function, Module};
use crate::timing::Stopwatch;

#[derive(Clone, Copy)]
enum Pass {
    Local(fn(&mut Function)),
    Whole(fn(&mut Module)),
    /// It needs inferred types, and gives whether it has made them stale.
    Informed(fn(&mut Module, &Facts) -> bool),
}

/// The passes for a program, in order.
fn pipeline(module: &Module, optimise: bool) -> Vec<(&'static str, Pass)> {
    use Pass::*;
    let (always, has_values) = (true, module.dialect.is_some());
    let dynamic = optimise && has_values;
    let closed = dynamic && !module.has_open_globals;
    let passes = [
        (always, "variables", Local(variables::remove_variables)),
        // On dynamic operations: find out what is called, and bring it to its callers.
        (closed, "declarations", Whole(declarations::date_declarations)),
        (closed, "globals", Whole(globals::simplify_globals)),
        (dynamic && module.has_open_globals, "speculate", Whole(speculate::speculate_on_globals)),
        (dynamic, "simplify", Whole(simplify::simplify)),
        (always, "prune", Whole(prune::prune)),
        (dynamic, "literals", Whole(literals::gather_literals)),
        (dynamic, "tail_loops", Whole(tail_loops::loop_tail_calls)),
        (optimise, "inline", Whole(inline::inline)),
        (dynamic, "scalars", Whole(scalars::replace_scalars)),
        (dynamic, "devirtualise", Informed(devirtualise::devirtualise)),
        (dynamic, "tail_loops", Whole(tail_loops::loop_tail_calls)),
        (dynamic, "inline", Whole(inline::inline)),
        (dynamic, "adapters", Whole(inline::inline_into_adapters)),
        (optimise, "unroll", Whole(inline::unroll_recursion)),
        (optimise, "prune", Whole(prune::prune)),
        (closed, "globals", Whole(globals::simplify_globals)),
        (dynamic, "thread", Whole(simplify::thread_jumps)),
        (dynamic, "scalars", Whole(scalars::replace_scalars)),
        // From types to machine operations.
        (dynamic, "records", Informed(records::complete_records)),
        (dynamic, "cycles", Informed(cycles::rule_out_cycles)),
        (dynamic, "specialise", Informed(specialise::specialise)),
        (has_values && !optimise, "specialise", Whole(specialise::specialise_blindly)),
        // On machine operations.
        (optimise, "fold", Local(fold::fold)),
        (optimise, "thread", Local(fold::thread_jumps)),
        (optimise, "division", Local(division::reduce_divisions)),
        (optimise, "temperature", Local(temperature::spread_cold)),
        (optimise, "numbering", Whole(numbering::number_values)),
        (optimise, "choices", Local(choices::convert_branches)),
        (dynamic, "peel", Whole(peel::peel_loops)),
        (optimise, "hoist", Whole(hoist::hoist_invariants)),
        (has_values, "erase", Whole(erase::erase_proofs)),
        (optimise, "numbering", Whole(numbering::number_values)),
        (optimise, "prune", Whole(prune::prune)),
        (has_values, "ownership", Whole(ownership::place_counts)),
        (always, "temperature", Local(temperature::spread_cold)),
    ];
    passes
        .into_iter()
        .filter_map(|(is_wanted, name, pass)| is_wanted.then_some((name, pass)))
        .collect()
}

pub fn run(module: &mut Module, optimise: bool, stopwatch: &mut Stopwatch) {
    run_passes(module, &pipeline(module, optimise), stopwatch);
}

fn run_passes(module: &mut Module, passes: &[(&'static str, Pass)], stopwatch: &mut Stopwatch) {
    let mut fresh_facts = None;
    for &(name, pass) in passes {
        let kept = fresh_facts.take();
        match pass {
            Pass::Local(run) => stopwatch.time(name, || module.live_functions().for_each(run)),
            Pass::Whole(run) => stopwatch.time(name, || run(module)),
            Pass::Informed(run) => {
                let facts =
                    kept.unwrap_or_else(|| stopwatch.time("infer", || infer::infer(module)));
                let are_stale = stopwatch.time(name, || run(module, &facts));
                fresh_facts = (!are_stale).then_some(facts);
            }
        }
        if cfg!(debug_assertions) || module.is_checked {
            ssa::verify(module).unwrap_or_else(|fault| panic!("after the {name} pass, {fault}"));
        }
    }
}
