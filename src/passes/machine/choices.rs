//! If-conversion: computes both arms of a small branch and chooses, so nothing is mispredicted.
//!
//! Needs machine operations in normal form, without counts, and guarantees it.

use std::mem::take;

use crate::passes::common::tidy::tidy;
use crate::ssa::*;

/// The most instructions of both arms together, counting the choices.
const LARGEST_DIAMOND: usize = 5;

pub fn convert_branches(function: &mut Function) {
    let mut changed = false;
    for id in function.block_ids().rev() {
        let Flow::Branch(arms) = function[id].exit.flow else { continue };
        let Some(merge) = cheap_merge(function, arms) else { continue };
        let [then, otherwise] = arms.map(|arm| take(&mut function[arm]));
        let flag = function[id].exit.args[0];
        function[id].insts.extend(then.insts.into_iter().chain(otherwise.insts));
        let mut args = Args::new();
        for ((a, b), param) in
            then.exit.args.into_iter().zip(otherwise.exit.args).zip(function[merge].params.clone())
        {
            let chosen = if a == b { a } else { function.add_value_like(param) };
            if a != b {
                function[id]
                    .insts
                    .push(Inst { result: Some(chosen), ..Inst::new(Op::Select, &[flag, a, b]) });
            }
            args.push(chosen);
        }
        function[id].exit = Exit::jump(merge, &args);
        changed = true;
    }
    if changed {
        tidy(function);
    }
}

/// Where the arms meet, if they do and it pays to run both.
fn cheap_merge(function: &Function, arms: [BlockId; 2]) -> Option<BlockId> {
    let [then, otherwise] = arms.map(|arm| &function[arm]);
    let Flow::Jump(merge) = then.exit.flow else { return None };
    if otherwise.exit.flow != then.exit.flow || then.is_cold || otherwise.is_cold {
        return None;
    }
    let passed = then.exit.args.iter().zip(&otherwise.exit.args).zip(&function[merge].params);
    let chosen: Vec<ValueInfo> =
        passed.filter(|((a, b), _)| a != b).map(|(_, &param)| function[param]).collect();
    let is_cheap = |inst: &Inst| {
        matches!(inst.op, Op::Int(_) | Op::RoundInt { .. }) && inst.can_be_speculated(function)
    };
    let is_worthwhile = then.insts.len() + otherwise.insts.len() + chosen.len() <= LARGEST_DIAMOND
        && then.insts.iter().chain(&otherwise.insts).all(is_cheap)
        && chosen.iter().all(|it| it.repr != Repr::Float && !it.kinds.is_counted());
    is_worthwhile.then_some(merge)
}
