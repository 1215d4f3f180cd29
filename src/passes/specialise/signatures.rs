//! How each function takes its arguments and gives its result, and which tail calls become jumps.
//!
//! Only a cycle of tail calls can exhaust the stack, so only the calls on such a cycle jump. Its
//! functions must agree on how the result is held, and must own their arguments, since no caller
//! is left to release them. Every other function borrows.

use bob_runtime::layout::Kind;

use crate::passes::infer::{Facts, Place};
use crate::ssa::call_graph::Components;
use crate::ssa::*;

pub struct Signature {
    pub params: Vec<Repr>,
    pub result: Repr,
    pub owns_params: bool,
}

pub struct Signatures {
    signatures: Vec<Signature>,
    /// Of tail calls. The node after the last function stands for any function value.
    cycles: Components,
}

impl Signatures {
    pub fn new(module: &Module, facts: &Facts) -> Signatures {
        let edges = tail_call_graph(module, facts);
        let cycles = Components::new(&edges);
        let mut signatures: Vec<_> =
            module.function_ids().map(|id| natural_signature(module, facts, id)).collect();
        for cycle in cycles.groups().filter(|it| it.len() > 1 || edges[it[0]].contains(&it[0])) {
            let result = |&node: &usize| signatures.get(node).map_or(Repr::Boxed, |it| it.result);
            let shared = cycle.iter().map(result).reduce(|a, b| match (a, b) {
                (Repr::Int, Repr::Float) | (Repr::Float, Repr::Int) => Repr::Float,
                _ if a == b => a,
                _ => Repr::Boxed,
            });
            for &node in cycle.iter().filter(|&&node| node < module.functions.len()) {
                signatures[node].result = shared.expect("a cycle has a member");
                signatures[node].owns_params = true;
            }
        }
        Signatures { signatures, cycles }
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

fn tail_call_graph(module: &Module, facts: &Facts) -> Vec<Vec<usize>> {
    let tail_callees = |id: FunctionId| {
        let calls = module[id].blocks.iter().filter_map(|block| block.tail_call(&module.sites));
        let nodes = calls.map(|callee| node(module, callee).index());
        nodes.filter(|_| facts.function(id).is_some()).collect()
    };
    let adapters = module.function_ids().filter(|&id| module[id].declaration.is_adapter);
    module
        .function_ids()
        .map(tail_callees)
        .chain([adapters.map(FunctionId::index).collect()])
        .collect()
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
