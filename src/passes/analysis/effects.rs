//! Which memory each instruction may change, and whether it may take more, calls included.
//!
//! Needs machine operations. Changes nothing.

use std::ops::BitOr;

use crate::ssa::call_graph::{self, Components};
use crate::ssa::*;

#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub writes: Regions,
    /// Where it may overwrite a reference, and so free what that led to.
    pub drops: Regions,
    pub allocates: bool,
}

impl Effect {
    fn dropping(regions: Regions) -> Effect {
        Effect { writes: regions, drops: regions, allocates: false }
    }

    fn writing(writes: Regions) -> Effect {
        Effect { writes, ..Effect::default() }
    }

    fn allocating(self) -> Effect {
        Effect { allocates: true, ..self }
    }
}

impl BitOr for Effect {
    type Output = Effect;

    fn bitor(self, other: Effect) -> Effect {
        Effect {
            writes: self.writes | other.writes,
            drops: self.drops | other.drops,
            allocates: self.allocates | other.allocates,
        }
    }
}

/// The effect of a call to each function, and last of a call to any function value.
pub struct Effects(Vec<Effect>);

impl Effects {
    pub fn new(module: &Module) -> Effects {
        let mut effects = Effects(vec![Effect::default(); module.functions.len() + 1]);
        let callees = |function| call_graph::callees(function).map(|it| effects.node(it)).collect();
        let adapters = module.function_ids().filter(|&id| module[id].declaration.is_adapter);
        let mut edges: Vec<Vec<usize>> = module.functions.iter().map(callees).collect();
        edges.push(adapters.map(FunctionId::index).collect());

        // A function value may be a built-in, whose arguments have escaped.
        let of_builtins = match module.has_open_globals {
            true => Regions::ALL,
            false => Regions::items(0) | Regions::extent(0) | Regions::table(0),
        };
        for group in Components::new(&edges).groups() {
            let own = |&node: &usize| match module.functions.get(node) {
                Some(function) => {
                    function.insts().fold(Effect::default(), |all, it| all | effects.of(it))
                }
                None => Effect::dropping(of_builtins).allocating(),
            };
            let called = group.iter().flat_map(|&node| &edges[node]).map(|&node| effects.0[node]);
            let all = group.iter().map(own).chain(called).fold(Effect::default(), BitOr::bitor);
            group.iter().for_each(|&node| effects.0[node] = all);
        }
        effects
    }

    pub fn of(&self, inst: &Inst) -> Effect {
        match inst.op {
            Op::Call { callee, .. } => self.0[self.node(callee)],
            Op::Store(access) if inst.overwritten().is_some() => Effect::dropping(access.regions),
            Op::Store(access) => Effect::writing(access.regions),
            Op::MakeRoom(regions) => Effect::writing(regions).allocating(),
            Op::CallRuntime(call, regions) if call.writes() => {
                Effect::dropping(regions).allocating()
            }
            Op::CallRuntime(call, _) if !call.is_query() => Effect::default().allocating(),
            Op::Allocate(_) => Effect::default().allocating(),
            Op::Syscall => Effect::writing(Regions::RAW),
            _ => Effect::default(),
        }
    }

    pub fn of_call(&self, function: FunctionId) -> Effect {
        self.0[function.index()]
    }

    pub fn written_by(&self, blocks: &[Block]) -> Regions {
        blocks.iter().flat_map(|block| &block.insts).map(|inst| self.of(inst).writes).collect()
    }

    fn node(&self, callee: Callee) -> usize {
        match callee {
            Callee::Direct(function) => function.index(),
            Callee::Value | Callee::Invalid => self.0.len() - 1,
        }
    }
}
