//! Bets that `eval` leaves functions and built-ins where they are.
//!
//! Needs dynamic operations in normal form, and guarantees it. A call through a global that the
//! program itself gives just one function now tests for that function. `simplify` then makes the
//! call direct where the test holds, and it can be inlined.

use bob_frontend::ir::{BinaryOp, Truth};

use super::simplify::make_direct;
use crate::passes::common::tidy::tidy;
use crate::ssa::*;

#[derive(Clone, Copy)]
enum Bet {
    /// The program never assigns it.
    Initial,
    Function(FunctionId),
    Off,
}

pub fn speculate_on_globals(module: &mut Module) {
    let bets = survey(module);
    for id in module.function_ids() {
        module.edit(id, |module, function| {
            rewrite(function, |out, inst| speculate(module, &bets, out, inst).into());
            tidy(function);
        });
    }
}

fn survey(module: &Module) -> Vec<Bet> {
    let mut bets = vec![Bet::Initial; module.globals.len()];
    for function in &module.functions {
        let definitions = function.definitions();
        for inst in function.insts() {
            let Op::Dynamic(Dynamic::SetGlobal { global, .. }) = inst.op else { continue };
            let bet = &mut bets[global.index()];
            *bet = match (*bet, definitions[inst.args[0].index()].map(|stored| stored.op)) {
                (Bet::Initial, Some(Op::Dynamic(Dynamic::MakeClosure(made)))) => {
                    Bet::Function(made)
                }
                _ => Bet::Off,
            };
        }
    }
    bets
}

fn speculate(module: &Module, bets: &[Bet], out: &mut Emitter, call: &Inst) -> Option<Value> {
    let Op::Call { callee: Callee::Value, is_tail } = call.op else { return None };
    let Op::Dynamic(Dynamic::GetGlobal { global, .. }) = out.definition(call.args[0])?.0 else {
        return None;
    };
    let mut expected = call.clone();
    let is_won = match (bets[global.index()], module.globals[global.index()].initial) {
        (Bet::Function(function), _) => {
            make_direct(module, &mut expected, function, is_tail);
            out.compute(Op::Dynamic(Dynamic::IsClosureOf(function)), &call.args[..1], Repr::Flag)
        }
        (Bet::Initial, Some(builtin @ Constant::Builtin(_))) => {
            expected.args[0] = out.boxed(builtin);
            let equal = Op::Dynamic(Dynamic::Binary(BinaryOp::StrictEqual));
            let is_same = out.compute(equal, &[call.args[0], expected.args[0]], Repr::Boxed);
            out.compute(Op::Dynamic(Dynamic::Test(Truth::Strict)), &[is_same], Repr::Flag)
        }
        _ => return None,
    };

    let result = out.add_unknown(Repr::Boxed);
    let ([won, lost], merge) = (out.branch(is_won), out.add_merge(Some(result)));
    for (block, Inst { op, args, .. }) in [(won, &expected), (lost, call)] {
        out.block = block;
        let returned = out.compute(*op, args, Repr::Boxed);
        out.leave(Flow::Jump(merge), &[returned]);
    }
    out.block = merge;
    Some(result)
}
