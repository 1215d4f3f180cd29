//! Which literals can share one abstract object.
//!
//! The literals of one shape that go straight into the same array can only be reached together, so
//! telling them apart gains nothing. Without this, a table of many records would make them escape.

use bob_frontend::builtins::Builtin;
use rustc_hash::FxHashMap;

use crate::ssa::*;

/// For each value, the one whose instruction stands for its own.
pub fn shared_origins(function: &Function, definitions: &[Option<&Inst>]) -> Vec<Value> {
    let mut origins: Vec<Value> = (0..function.values.len()).map(Value::new).collect();
    let use_counts = function.use_counts();
    let mut firsts = FxHashMap::default();
    // Backwards, so that a holder is settled before what it holds.
    for inst in function.blocks.iter().rev().flat_map(|block| block.insts.iter().rev()) {
        let (holder, items, has_fields) = match (inst.op, inst.result) {
            (Op::Dynamic(Dynamic::MakeArray), Some(array)) => (array, &inst.args[..], false),
            (Op::Dynamic(Dynamic::MakeDict(_)), Some(dict)) => (dict, &inst.args[..], true),
            (Op::Dynamic(Dynamic::CallBuiltin(Builtin::Push)), _) => {
                (inst.args[0], &inst.args[1..], false)
            }
            _ => continue,
        };
        for (position, &item) in
            items.iter().enumerate().filter(|(_, it)| use_counts[it.index()] == 1)
        {
            if let Some(Inst {
                op: op @ Op::Dynamic(Dynamic::MakeArray | Dynamic::MakeDict(_)),
                ..
            }) = definitions[item.index()]
            {
                let place = (origins[holder.index()], has_fields.then_some(position), *op);
                origins[item.index()] = *firsts.entry(place).or_insert(item);
            }
        }
    }
    origins
}
