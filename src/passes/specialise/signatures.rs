//! How each function takes its arguments and gives its result, and which tail calls become jumps.
//!
//! Only recursion can exhaust the stack, so a tail call jumps if its callee may lead back to its
//! caller, by calls of any sort. Functions that jump to each other must agree on how the result is
//! held. One that is jumped to must own its arguments, since no caller is left to release them.

use bob_runtime::layout::Kind;

use crate::passes::analysis::infer::{Facts, Place};
use crate::ssa::call_graph::Components;
use crate::ssa::*;

pub struct Signature {
    pub params: Vec<Repr>,
    pub result: Repr,
    pub owns_params: bool,
}

pub struct Signatures {
    signatures: Vec<Signature>,
    /// Of all calls. The node after the last function stands for any function value.
    cycles: Components,
}

impl Signatures {
    pub fn new(module: &Module, facts: &Facts) -> Signatures {
        let signatures =
            module.function_ids().map(|id| natural_signature(module, facts, id)).collect();
        let mut this = Signatures { signatures, cycles: Components::new(&calls(module, facts)) };

        let any_value = node(module, Callee::Value);
        let mut partners = vec![Vec::new(); any_value.index() + 1];
        for caller in module.function_ids().filter(|&id| facts.function(id).is_some()) {
            for block in &module[caller].blocks {
                let Some(callee) = this.jump_from(module, caller, block) else { continue };
                let callee = node(module, callee).index();
                partners[caller.index()].push(callee);
                partners[callee].push(caller.index());
                this.signatures.get_mut(callee).into_iter().for_each(|it| it.owns_params = true);
            }
        }
        Components::new(&partners).groups().for_each(|group| this.share_result(group));
        this
    }

    fn share_result(&mut self, nodes: &[usize]) {
        let result = |&node: &usize| self.signatures.get(node).map_or(Repr::Boxed, |it| it.result);
        let shared = nodes.iter().map(result).reduce(|a, b| match (a, b) {
            (Repr::Int, Repr::Float) | (Repr::Float, Repr::Int) => Repr::Float,
            _ if a == b => a,
            _ => Repr::Boxed,
        });
        for &node in nodes {
            if let Some((signature, shared)) = self.signatures.get_mut(node).zip(shared) {
                signature.result = shared;
            }
        }
    }

    pub fn of(&self, function: FunctionId) -> &Signature {
        &self.signatures[function.index()]
    }

    /// The callee of the call that ends `block`, if that call must be a jump.
    pub fn jump_from(&self, module: &Module, caller: FunctionId, block: &Block) -> Option<Callee> {
        let shares_cycle =
            |&callee: &Callee| self.cycles.are_together(caller, node(module, callee));
        block.tail_call(&module.sites).filter(shares_cycle)
    }
}

fn node(module: &Module, callee: Callee) -> FunctionId {
    match callee {
        Callee::Direct(function) => function,
        Callee::Value | Callee::Invalid => FunctionId::new(module.functions.len()),
    }
}

/// The nodes that each node may call. Code that `eval` runs may call any function value.
fn calls(module: &Module, facts: &Facts) -> Vec<Vec<usize>> {
    let mut edges = vec![Vec::new(); module.functions.len()];
    for (caller, inst, _) in facts.insts(module) {
        let callee = match inst.op {
            Op::Call { callee: Callee::Invalid, .. } => continue,
            Op::Call { callee, .. } => callee,
            op if op.runs_code() => Callee::Value,
            _ => continue,
        };
        edges[caller.index()].push(node(module, callee).index());
    }
    let adapters = module.function_ids().filter(|&id| module[id].declaration.is_adapter);
    edges.push(adapters.map(FunctionId::index).collect());
    edges
}

fn natural_signature(module: &Module, facts: &Facts, id: FunctionId) -> Signature {
    let is_adapter = module[id].declaration.is_adapter;
    let repr = |(index, &param): (usize, &Value)| match facts.function(id) {
        Some(types) if !is_adapter => types.value(param).repr(),
        _ if index == 0 => Repr::Pointer(Kind::Function),
        _ => Repr::Boxed,
    };
    let params = module[id].blocks.first().map_or(&[][..], |entry| &entry.params);
    let is_fixed = is_adapter || id == module.entry;
    Signature {
        params: params.iter().enumerate().map(repr).collect(),
        result: if is_fixed { Repr::Boxed } else { facts.place(Place::Result(id)).repr() },
        owns_params: is_adapter,
    }
}
