//! Gathers the fields that a new dictionary is given at once into its literal.
//!
//! Needs dynamic operations in normal form, and guarantees it. `d = {}; d["x"] = 1;` then makes a
//! record, whose field is known never to be missing.

use rustc_hash::FxHashMap;

use crate::ssa::*;

pub fn gather_literals(module: &mut Module) {
    for function in &mut module.functions {
        for id in function.block_ids() {
            let insts = std::mem::take(&mut function[id].insts);
            function[id].insts = gather(insts, function, &mut module.shapes);
        }
    }
}

fn gather(insts: Vec<Inst>, function: &Function, shapes: &mut Shapes) -> Vec<Inst> {
    let mut kept: Vec<Option<Inst>> = Vec::with_capacity(insts.len());
    // The dictionaries that nothing has looked at yet, with their keys and their places in `kept`.
    let mut fresh: FxHashMap<Value, (Vec<StringId>, usize)> = FxHashMap::default();
    for mut inst in insts {
        if let (Op::Dynamic(Dynamic::SetIndex), &[dict, key, value]) = (inst.op, &inst.args[..])
            && let Some(key) = function.string(key)
            && let Some((keys, place)) =
                fresh.get(&dict).filter(|(keys, _)| !keys.contains(&key) && value != dict)
            && let Some(shape) = shapes.intern(&[keys, &[key][..]].concat())
        {
            let literal = kept[*place].take().expect("a fresh dictionary has its literal");
            let args = literal.args.iter().copied().chain([value]).collect();
            inst = Inst { op: Op::Dynamic(Dynamic::MakeDict(shape)), args, ..literal };
        }
        inst.args.iter().for_each(|arg| _ = fresh.remove(arg));
        if let (Op::Dynamic(Dynamic::MakeDict(shape)), Some(dict)) = (inst.op, inst.result) {
            fresh.insert(dict, (shapes[shape].to_vec(), kept.len()));
        }
        kept.push(Some(inst));
    }
    kept.into_iter().flatten().collect()
}
