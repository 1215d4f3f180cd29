//! Checks that a function is in normal form, that definitions dominate their uses, that values are
//! held as their users expect, and that whatever relies on a test takes a proof of it.

use super::cfg::{self, Cfg};
use super::*;

/// Describes the first fault found.
pub fn verify(module: &Module) -> Result<(), String> {
    for id in module.function_ids().filter(|&id| module[id].is_live()) {
        let function = &module[id];
        verify_function(module, function)
            .map_err(|fault| format!("{fault}, in\n{}", text::Listing { module, id }))?;
    }
    Ok(())
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*));
        }
    };
}

fn verify_function(module: &Module, function: &Function) -> Result<(), String> {
    let reachable = cfg::normal_order(function).len();
    ensure!(reachable == function.blocks.len(), "a block is unreachable");
    let cfg = Cfg::new(function);
    ensure!(cfg.predecessors(Function::ENTRY).is_empty(), "the entry is jumped to");

    let mut homes: Vec<Option<BlockId>> = vec![None; function.values.len()];
    for id in function.block_ids() {
        let block = &function[id];
        let steps = std::iter::once((&[][..], &block.params[..]))
            .chain(block.insts.iter().map(|inst| (&inst.args[..], inst.result.as_slice())))
            .chain([(&block.exit.args[..], &[][..])]);
        for (uses, definitions) in steps {
            for &used in uses.iter().filter(|&&used| function[used].constant.is_none()) {
                let is_available = homes[used.index()].is_some_and(|home| cfg.dominates(home, id));
                ensure!(is_available, "v{} is not defined on every path to b{}", used.0, id.0);
            }
            for defined in definitions {
                ensure!(
                    homes[defined.index()].replace(id).is_none(),
                    "v{} is redefined",
                    defined.0
                );
            }
        }
        for inst in &block.insts {
            ensure!(
                is_well_typed(module, function, inst),
                "{:?} is ill-typed in b{}",
                inst.op,
                id.0
            );
        }
        verify_exit(module, function, &cfg, id)?;
        verify_proofs(module, function, id)?;
    }
    Ok(())
}

fn verify_proofs(module: &Module, function: &Function, id: BlockId) -> Result<(), String> {
    let Block { insts, exit, .. } = &function[id];
    let is_proof = |value: &Value| function[*value].repr == Repr::Proof;
    for inst in insts {
        let plain = match inst.op {
            _ if !function.has_proofs => &inst.args[..],
            Op::Refine(_) => &inst.args[..1],
            Op::Load(_) => &inst.args[..3],
            _ => &inst.args[..],
        };
        let gives_proof = function.has_proofs && matches!(inst.op, Op::Reached | Op::Guard(_));
        let is_in_place = !plain.iter().any(is_proof)
            && inst.result.iter().any(is_proof) == gives_proof
            && (function.has_proofs || !matches!(inst.op, Op::Reached | Op::Refine(_)));
        ensure!(is_in_place, "{:?} misuses a proof in b{}", inst.op, id.0);
        let is_justified = !function.has_proofs || is_justified(module, function, inst);
        ensure!(is_justified, "{:?} relies on a test with no proof of it, in b{}", inst.op, id.0);
    }
    if let (Flow::Jump(target), true) = (exit.flow, function.has_proofs) {
        for (&arg, &param) in exit.args.iter().zip(&function[target].params) {
            let ValueInfo { repr, kinds, .. } = function[param];
            let fits = !repr.may_be_object() || function[arg].kinds.fits(kinds);
            ensure!(fits, "v{} has kinds that v{} lacks", arg.0, param.0);
        }
    }
    Ok(())
}

/// Whether its operands alone show that it is valid, and that its result is of its kinds.
fn is_justified(module: &Module, function: &Function, inst: &Inst) -> bool {
    let Some(result) = inst.result.map(|result| function[result]) else { return true };
    match (inst.op, &inst.args[..]) {
        (Op::Box, &[value]) if !function[value].repr.may_be_object() => true,
        (Op::Box | Op::Unbox, &[value]) => function[value].kinds.fits(result.kinds),
        (Op::Refine(fact), &[value, _, ..]) => {
            function[value].repr == result.repr && result.kinds.fits(fact.kinds)
        }
        (Op::Load(_), &[_, _, _, proof]) => function[proof].repr == Repr::Proof,
        (Op::Load(_), &[owner, base, index]) => match function[base].constant {
            Some(Constant::Address(Symbol::Global(global))) => {
                !module.globals[global.index()].needs_proof_in(&function.declaration)
            }
            // Every shape has an entry.
            Some(Constant::Address(Symbol::KeySlots(_))) => true,
            _ => owner == base && function.bits(index) == Some(0),
        },
        (Op::Unbox | Op::Refine(_) | Op::Load(_), _) => false,
        _ => true,
    }
}

fn verify_exit(module: &Module, function: &Function, cfg: &Cfg, id: BlockId) -> Result<(), String> {
    let Exit { flow, args, .. } = &function[id].exit;
    let fits = match *flow {
        Flow::Jump(target) => {
            ensure!(
                target > id || cfg.dominates(target, id),
                "the loop at b{} is irreducible",
                id.0
            );
            all_fit(function, args, function[target].params.iter().map(|&it| function[it].repr))
        }
        Flow::Branch(targets) => {
            for target in targets {
                let is_own =
                    cfg.predecessors(target).len() == 1 && function[target].params.is_empty();
                ensure!(is_own, "the edge from b{} to b{} is not split", id.0, target.0);
            }
            all_fit(function, args, [Repr::Int].into_iter())
        }
        Flow::Return => all_fit(function, args, function.declaration.result.into_iter()),
        Flow::TailCall(callee) => {
            call_fits(module, function, callee, args, function.declaration.result)
        }
        Flow::Unreachable => args.is_empty(),
    };
    ensure!(fits, "the exit of b{} is ill-typed", id.0);
    Ok(())
}

fn is_well_typed(module: &Module, function: &Function, inst: &Inst) -> bool {
    let result = inst.result.map(|result| function[result].repr);
    let takes = |reprs: &[Repr]| all_fit(function, &inst.args, reprs.iter().copied());
    let all_are = |repr| inst.args.iter().all(|&arg| function[arg].repr == repr);
    let is_dummy = |&arg: &Value| {
        matches!(function[arg].repr, Repr::Pointer(_)) && function.bits(arg).is_some()
    };
    match inst.op {
        _ if inst.args.iter().any(is_dummy) => false,
        Op::Impossible => false,
        Op::Dynamic(_) | Op::Check(_) | Op::Unbox | Op::Is(_) => all_are(Repr::Boxed),
        Op::Call { callee, .. } => call_fits(module, function, callee, &inst.args, result),
        Op::Box => !takes(&[Repr::Boxed]) && !all_are(Repr::Int) && result == Some(Repr::Boxed),
        Op::Not => takes(&[Repr::Flag]),
        Op::Int(_) => takes(&[Repr::Int; 2]),
        Op::IntToFloat | Op::RoundToFloat | Op::RoundInt { .. } => takes(&[Repr::Int]),
        Op::Float(_) | Op::FloatCompare(_) => takes(&[Repr::Float; 2]),
        Op::FloatUnary(_) | Op::FloatToInt => takes(&[Repr::Float]),
        Op::Compare(_) => inst.args.iter().all(|&arg| function[arg].repr != Repr::Float),
        Op::Allocate(_) => {
            inst.args.iter().all(|&arg| matches!(function[arg].repr, Repr::Boxed | Repr::Float))
        }
        _ => true,
    }
}

fn call_fits(
    module: &Module,
    function: &Function,
    callee: Callee,
    args: &[Value],
    result: Option<Repr>,
) -> bool {
    let Callee::Direct(id) = callee else {
        return args.iter().all(|&arg| function[arg].repr == Repr::Boxed);
    };
    let callee = &module[id];
    callee.is_live()
        && result == callee.declaration.result
        && all_fit(function, args, callee.params().iter().map(|&param| callee[param].repr))
}

fn all_fit(
    function: &Function,
    args: &[Value],
    wanted: impl ExactSizeIterator<Item = Repr>,
) -> bool {
    let fits = |held, wanted| held == wanted || (held, wanted) == (Repr::Flag, Repr::Int);
    args.len() == wanted.len()
        && args.iter().zip(wanted).all(|(&arg, to)| fits(function[arg].repr, to))
}
