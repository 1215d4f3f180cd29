//! Removes proofs and refinements, now that nothing will be moved any more.
//!
//! Needs machine operations in normal form, and guarantees it. Afterwards an instruction may be
//! valid only where it stands.

use crate::passes::common::tidy::tidy;
use crate::ssa::*;

pub fn erase_proofs(module: &mut Module) {
    for function in module.live_functions() {
        function.has_proofs = false;
        rewrite(function, |_, inst| {
            match inst.op {
                Op::Refine(_) => return Rewrite::Replace(inst.args[0]),
                Op::Load(_) => inst.args.truncate(3),
                Op::Guard(_) => inst.result = None,
                _ => {}
            }
            Rewrite::Keep
        });
        tidy(function);
    }
}
