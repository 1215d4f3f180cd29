//! Calls functions directly when inference has found that only a few can be meant.
//!
//! Needs dynamic operations in normal form. Guarantees that such a call is a chain of tests, each
//! with a direct call that may then be inlined; and that `type` of a known type is a literal.

use bob_frontend::builtins::Builtin;
use rustc_hash::FxHashMap;

use super::simplify::{make_direct, simplify_function};
use crate::passes::analysis::infer::Facts;
use crate::passes::common::tidy::tidy;
use crate::ssa::*;

/// Past this many, one indirect jump is quicker than the tests.
const MOST_CANDIDATES: usize = 6;

enum Finding {
    /// `may_fail` if the callee may also be something that cannot be called like this.
    Callees {
        candidates: Vec<FunctionId>,
        may_fail: bool,
    },
    TypeName(StringId),
}

pub fn devirtualise(module: &mut Module, facts: &Facts) -> bool {
    for (id, findings) in
        module.function_ids().zip(survey(module, facts)).filter(|(_, it)| !it.is_empty())
    {
        module.edit(id, |module, function| {
            rewrite(function, |out, inst| {
                let Some((finding, check)) = inst.result.and_then(|it| findings.get(&it)) else {
                    return Rewrite::Keep;
                };
                check.inspect(|&belief| out.perform(Op::Check(belief), &inst.args[..1]));
                Rewrite::Replace(match *finding {
                    Finding::Callees { ref candidates, may_fail } => {
                        dispatch(module, out, inst, candidates, may_fail)
                    }
                    Finding::TypeName(name) => out.boxed(Constant::String(name)),
                })
            });
            tidy(function);
        });
        simplify_function(module, id);
    }
    true
}

/// By the result of the instruction. The checking mode adds the belief that each rests on.
type Findings = FxHashMap<Value, (Finding, Option<BeliefId>)>;

/// For each function.
fn survey(module: &mut Module, facts: &Facts) -> Vec<Findings> {
    let dialect = module.dialect.expect("only Bob and Koby have dynamic operations");
    let names =
        Kinds::named(dialect).map(|(name, kinds)| (module.intern_string(name.as_bytes()), kinds));
    let mut findings: Vec<_> = module.function_ids().map(|_| Findings::default()).collect();
    let mut beliefs = std::mem::take(&mut module.beliefs);
    for (id, inst, operands) in facts.insts(module) {
        let finding = match inst.op {
            Op::Call { callee: Callee::Value, .. } => {
                facts.closures(operands[0]).and_then(|mut candidates| {
                    let count = candidates.len();
                    candidates
                        .retain(|&it| module[it].declaration.arity as usize == operands.len() - 1);
                    let may_fail =
                        candidates.len() < count || !operands[0].is_only(Kinds::FUNCTION);
                    (1..=MOST_CANDIDATES)
                        .contains(&candidates.len())
                        .then_some(Finding::Callees { candidates, may_fail })
                })
            }
            Op::Dynamic(Dynamic::CallBuiltin(Builtin::Type)) => names
                .iter()
                .find(|(_, kinds)| operands[0].is_only(*kinds))
                .map(|&(name, _)| Finding::TypeName(name)),
            _ => None,
        };
        if let Some((result, finding)) = inst.result.zip(finding) {
            let check = module.is_checked.then(|| beliefs.intern(facts.belief(operands[0])));
            findings[id.index()].insert(result, (finding, check));
        }
    }
    module.beliefs = beliefs;
    findings
}

fn dispatch(
    module: &Module,
    out: &mut Emitter,
    call: &Inst,
    candidates: &[FunctionId],
    may_fail: bool,
) -> Value {
    let Op::Call { is_tail, .. } = call.op else { unreachable!("only calls have callees") };
    let result = out.add_unknown(Repr::Boxed);
    let merge = out.add_merge(Some(result));
    for (index, &function) in candidates.iter().enumerate() {
        let is_certain = index + 1 == candidates.len() && !may_fail;
        let otherwise = (!is_certain).then(|| {
            let flag = out.compute(
                Op::Dynamic(Dynamic::IsClosureOf(function)),
                &call.args[..1],
                Repr::Flag,
            );
            let [then, otherwise] = out.branch(flag);
            out.block = then;
            otherwise
        });
        let mut direct = call.clone();
        make_direct(module, &mut direct, function, is_tail);
        let returned = out.compute(direct.op, &direct.args, Repr::Boxed);
        out.leave(Flow::Jump(merge), &[returned]);
        out.block = otherwise.unwrap_or(merge);
    }
    if may_fail {
        out.compute(Op::Call { callee: Callee::Invalid, is_tail }, &call.args, Repr::Boxed);
        out.block = merge;
    }
    result
}
