//! The passes over SSA, and the order in which they run.

mod choices;
mod copy;
mod cycles;
mod devirtualise;
mod division;
mod effects;
mod fold;
mod globals;
mod hoist;
mod infer;
mod inline;
mod literals;
mod numbering;
mod ownership;
mod peel;
mod prune;
mod records;
mod scalars;
mod simplify;
mod specialise;
mod tail_loops;
mod temperature;
mod thread;
mod tidy;
mod variables;

use crate::ssa::{self, Function, Module};
use crate::timing::Stopwatch;

struct Pass {
    name: &'static str,
    run: fn(&mut Module),
}

/// The passes for a program, in order.
fn pipeline(module: &Module, optimise: bool) -> Vec<Pass> {
    let mut passes = Vec::new();
    let mut add =
        |is_wanted: bool, name, run| passes.extend(is_wanted.then_some(Pass { name, run }));
    let (always, has_values) = (true, module.dialect.is_some());
    let dynamic = optimise && has_values;
    let closed = dynamic && !module.has_open_globals;

    add(always, "variables", |it| each(it, variables::remove_variables));
    add(closed, "globals", globals::simplify_globals);
    add(dynamic, "simplify", simplify::simplify);
    add(always, "prune", prune::prune);
    add(dynamic, "literals", literals::gather_literals);
    add(dynamic, "tail loops", tail_loops::loop_tail_calls);
    add(optimise, "inline", inline::inline);
    add(dynamic, "scalars", scalars::replace_scalars);
    add(dynamic, "devirtualise", devirtualise::devirtualise);
    add(dynamic, "tail loops", tail_loops::loop_tail_calls);
    add(dynamic, "inline", inline::inline);
    add(dynamic, "adapters", inline::inline_into_adapters);
    add(optimise, "unroll", inline::unroll_recursion);
    add(optimise, "prune", prune::prune);
    add(closed, "globals", globals::simplify_globals);
    add(dynamic, "thread", thread::thread_dynamic);
    add(dynamic, "scalars", scalars::replace_scalars);
    add(dynamic, "specialise", specialise_by_inference);
    add(has_values && !optimise, "specialise", |it| {
        specialise::specialise(it, &infer::Facts::trivial(it))
    });

    add(optimise, "fold", |it| each(it, fold::fold));
    add(optimise, "thread", thread::thread_machine);
    add(optimise, "division", |it| each(it, division::reduce_divisions));
    add(optimise, "temperature", |it| each(it, temperature::spread_cold));
    add(optimise, "numbering", numbering::number_values);
    add(optimise, "choices", |it| each(it, choices::convert_branches));
    add(dynamic, "peel", peel::peel_loops);
    add(optimise, "hoist", hoist::hoist_invariants);
    add(optimise, "numbering", numbering::number_values);
    add(optimise, "prune", prune::prune);
    add(has_values, "ownership", ownership::place_counts);
    add(always, "temperature", |it| each(it, temperature::spread_cold));
    passes
}

/// Inference is costly, so the three passes that follow one another on it share it.
fn specialise_by_inference(module: &mut Module) {
    let mut facts = infer::infer(module);
    if records::complete_records(module, &facts) {
        facts = infer::infer(module);
    }
    module.may_form_cycles = cycles::may_form_cycles(module, &facts);
    specialise::specialise(module, &facts);
}

pub fn run(module: &mut Module, optimise: bool, stopwatch: &mut Stopwatch) {
    for Pass { name, run } in pipeline(module, optimise) {
        stopwatch.time(name, || run(module));
        if cfg!(debug_assertions) {
            ssa::verify(module).unwrap_or_else(|fault| panic!("after the {name} pass, {fault}"));
        }
    }
}

fn each(module: &mut Module, pass: fn(&mut Function)) {
    module.live_functions().for_each(pass);
}
