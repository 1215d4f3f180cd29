//! Proves, where it can, that no object will ever hold itself, so that the collector need not run.
//!
//! Needs dynamic operations and their [`Facts`], and changes only the module's flag. A new object holds only older ones, so a cycle
//! takes a store into an object that the stored value can lead back to.

use bob_frontend::builtins::Builtin;

use crate::passes::analysis::infer::{Facts, Made, Place, Type};
use crate::ssa::call_graph::Components;
use crate::ssa::*;

pub fn rule_out_cycles(module: &mut Module, facts: &Facts) -> bool {
    module.may_form_cycles = may_form_cycles(module, facts);
    false
}

fn may_form_cycles(module: &Module, facts: &Facts) -> bool {
    let is_followed = |ty: &Type| !ty.is_open && !ty.may_be(Kinds::BUILTIN);
    if module.has_open_globals
        || !facts.insts(module).all(|(_, _, operands)| operands.iter().all(is_followed))
    {
        return true;
    }
    let indices = |ty| facts.objects(ty).map(|(id, _)| id.index());
    let mut edges = Vec::new();
    for (id, object) in facts.all_objects() {
        let places = match object.made {
            _ if object.has_escaped => return true,
            Made::Closure(function) => (0..module[function].declaration.capture_count)
                .map(|index| Place::Capture(function, index))
                .collect(),
            _ => vec![Place::Contents(id)],
        };
        edges.push(places.into_iter().flat_map(|place| indices(facts.place(place))).collect());
    }
    let Components { component, .. } = Components::new(&edges);
    facts.insts(module).any(|(_, inst, operands)| {
        use Dynamic::{CallBuiltin, SetCell, SetIndex};
        matches!(
            inst.op,
            Op::Dynamic(SetIndex | SetCell | CallBuiltin(Builtin::Push | Builtin::Insert))
        ) && indices(operands[0]).any(|holder| {
            indices(operands[operands.len() - 1]).any(|held| component[holder] == component[held])
        })
    })
}
