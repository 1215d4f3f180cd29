//! Gives a dictionary from the start the literal keys that it will gain, so that it stays a record.
//!
//! Needs dynamic operations in normal form, and guarantees it. A missing key reads as `none`, so
//! this is invisible unless the program counts, lists, prints or compares the dictionary.

use bob_frontend::builtins::Builtin;
use bob_frontend::ir::BinaryOp;

use crate::passes::analysis::infer::{Facts, Made, ObjectId, Place, Type};
use crate::ssa::*;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Exposure {
    Hidden,
    /// Its own keys can be seen.
    Shallow,
    /// So can those of all that it holds.
    Deep,
}

pub fn complete_records(module: &mut Module, facts: &Facts) -> bool {
    let mut survey = Survey {
        facts,
        exposures: vec![Exposure::Hidden; facts.all_objects().len()],
        gained: vec![Vec::new(); facts.all_objects().len()],
    };
    facts.insts(module).for_each(|(id, inst, operands)| survey.inst(&module[id], inst, operands));

    let mut completed = rustc_hash::FxHashMap::default();
    for (id, object) in facts.all_objects() {
        let is_hidden = !object.has_escaped && survey.exposures[id.index()] == Exposure::Hidden;
        if let (Made::Dict(_, shape), true) = (object.made, object.is_reshaped && is_hidden) {
            let mut keys = module.shapes[shape].to_vec();
            keys.extend(
                survey.gained[id.index()]
                    .iter()
                    .filter(|&&key| module.shapes.slot(shape, key).is_none()),
            );
            completed.extend(module.shapes.intern(&keys).map(|shape| (id, shape)));
        }
    }
    for id in module.function_ids().filter(|_| !completed.is_empty()) {
        let Some(types) = facts.function(id) else { continue };
        let none = module[id].boxed(Constant::NONE);
        for inst in module.functions[id.index()].insts_mut() {
            if let (Op::Dynamic(Dynamic::MakeDict(_)), Some(dict)) = (inst.op, inst.result)
                && let Some(&shape) =
                    facts.objects(types.value(dict)).find_map(|(it, _)| completed.get(&it))
            {
                inst.op = Op::Dynamic(Dynamic::MakeDict(shape));
                inst.args.resize(module.shapes[shape].len(), none);
            }
        }
    }
    !completed.is_empty()
}

struct Survey<'a> {
    facts: &'a Facts,
    exposures: Vec<Exposure>,
    gained: Vec<Vec<StringId>>,
}

impl Survey<'_> {
    fn inst(&mut self, function: &Function, inst: &Inst, operands: &[Type]) {
        use Builtin::*;
        let Op::Dynamic(op) = inst.op else { return };
        match op {
            Dynamic::SetIndex => match function.string(inst.args[1]) {
                Some(key) => self.gain(operands[0], key),
                None => self.expose(operands[0], Exposure::Shallow),
            },
            Dynamic::CallBuiltin(
                Push | Pop | Insert | Reverse | Slice | MakeArray | Type | ToBoolean,
            ) => {}
            Dynamic::CallBuiltin(Len | Has | Keys | Values | Remove) => {
                self.expose(operands[0], Exposure::Shallow)
            }
            Dynamic::Binary(BinaryOp::LooseEqual | BinaryOp::StrictEqual)
                if !operands[0].may_be(operands[1].kinds & Kinds::HOLDER) => {}
            Dynamic::CallBuiltin(_) | Dynamic::Binary(_) => {
                operands.iter().for_each(|&ty| self.expose(ty, Exposure::Deep))
            }
            _ => {}
        }
    }

    fn gain(&mut self, dicts: Type, key: StringId) {
        for (id, _) in self.facts.objects(dicts) {
            let keys = &mut self.gained[id.index()];
            if keys.len() <= bob_frontend::ir::MAX_LITERAL_ITEMS && !keys.contains(&key) {
                keys.push(key);
            }
        }
    }

    fn expose(&mut self, ty: Type, exposure: Exposure) {
        let mut pending: Vec<ObjectId> = self.facts.objects(ty).map(|(id, _)| id).collect();
        while let Some(id) = pending.pop() {
            if self.exposures[id.index()] < exposure {
                self.exposures[id.index()] = exposure;
                if exposure == Exposure::Deep {
                    pending.extend(
                        self.facts.objects(self.facts.place(Place::Contents(id))).map(|(id, _)| id),
                    );
                }
            }
        }
    }
}
