//! The passes over SSA, and the order in which they run.

mod effects;
mod infer;
mod ownership;
mod specialise;
mod temperature;
mod tidy;
mod variables;

use crate::ssa::{self, Function, Module};
use crate::timing::Stopwatch;

struct Pass {
    name: &'static str,
    run: fn(&mut Module),
}

/// The passes for a program, in order.
fn pipeline(has_values: bool, optimise: bool) -> Vec<Pass> {
    let mut passes = Vec::new();
    let mut add =
        |is_wanted: bool, name, run| passes.extend(is_wanted.then_some(Pass { name, run }));
    let (always, dynamic) = (true, has_values && optimise);

    add(always, "variables", |it| each(it, variables::remove_variables));
    add(dynamic, "specialise", |it| specialise::specialise(it, &infer::infer(it)));
    add(has_values && !optimise, "specialise", |it| {
        specialise::specialise(it, &infer::Facts::trivial(it))
    });
    add(has_values, "ownership", ownership::place_counts);
    add(always, "temperature", |it| each(it, temperature::spread_cold));
    passes
}

pub fn run(module: &mut Module, optimise: bool, stopwatch: &mut Stopwatch) {
    for Pass { name, run } in pipeline(module.dialect.is_some(), optimise) {
        stopwatch.time(name, || run(module));
        if cfg!(debug_assertions) {
            ssa::verify(module).unwrap_or_else(|fault| panic!("after the {name} pass, {fault}"));
        }
    }
}

fn each(module: &mut Module, pass: fn(&mut Function)) {
    module.live_functions().for_each(pass);
}
