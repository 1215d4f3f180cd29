//! Removes proofs and refinements, now that nothing will be moved any more.
//!
//! Needs machine operations in normal form, and guarantees it. Afterwards an instruction may be
//! valid only where it stands, and each check is a call of the runtime. The checking mode asserts
//! the kinds of each load, unboxing and refinement once more, where it has come to rest.

use crate::passes::common::tidy::tidy;
use crate::ssa::*;

pub fn erase_proofs(module: &mut Module) {
    for function in module.functions.iter_mut().filter(|function| function.is_live()) {
        if module.is_checked {
            check_kinds(function, &mut module.beliefs);
        }
        function.has_proofs = false;
        rewrite(function, |out, inst| {
            match inst.op {
                Op::Refine(_) => return Rewrite::Replace(inst.args[0]),
                Op::Load(_) => inst.args.truncate(3),
                Op::Guard(_) => inst.result = None,
                Op::Check(belief) => {
                    inst.op = Op::CallRuntime(Runtime::Check, Regions::NONE);
                    inst.args.push(out.address(Symbol::Belief(belief)));
                }
                _ => {}
            }
            Rewrite::Keep
        });
        tidy(function);
    }
}

fn check_kinds(function: &mut Function, beliefs: &mut Beliefs) {
    rewrite(function, |out, inst| {
        let (Op::Load(_) | Op::Unbox | Op::Refine(_), Some(mut value)) = (inst.op, inst.result)
        else {
            return Rewrite::Keep;
        };
        out.push(inst.clone());
        let ValueInfo { repr, kinds, .. } = out[value];
        if matches!(repr, Repr::Float | Repr::Pointer(_)) {
            value = out.compute_typed(Op::Box, &[value], Repr::Boxed, kinds);
        }
        if out[value].repr == Repr::Boxed {
            out.perform(Op::Check(beliefs.intern(Belief::of_kinds(kinds))), &[value]);
        }
        Rewrite::Remove
    });
}
