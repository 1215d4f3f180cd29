//! Who calls whom, and which functions are recursive.

use super::{Callee, Flow, Function, FunctionId, Module, Op};

/// A directed graph's strongly connected components.
pub struct Components {
    /// The nodes, each after all that it reaches outside its own component.
    pub bottom_up: Vec<usize>,
    /// For each node, a number that only the nodes of its component share.
    pub component: Vec<usize>,
}

impl Components {
    /// Tarjan's algorithm, without recursion.
    pub fn new(edges: &[Vec<usize>]) -> Components {
        const UNSET: usize = usize::MAX;
        let mut found = Components { bottom_up: Vec::new(), component: vec![UNSET; edges.len()] };
        let (mut number, mut lowest) = (vec![UNSET; edges.len()], vec![UNSET; edges.len()]);
        let (mut open, mut count) = (Vec::new(), 0);
        for root in 0..edges.len() {
            let mut path = if number[root] == UNSET { vec![(root, 0)] } else { continue };
            while let Some((node, next_edge)) = path.pop() {
                if next_edge == 0 {
                    (number[node], lowest[node]) = (count, count);
                    count += 1;
                    open.push(node);
                } else if found.component[edges[node][next_edge - 1]] == UNSET {
                    lowest[node] = lowest[node].min(lowest[edges[node][next_edge - 1]]);
                }
                if let Some(&target) = edges[node].get(next_edge) {
                    path.push((node, next_edge + 1));
                    if number[target] == UNSET {
                        path.push((target, 0));
                    }
                } else if lowest[node] == number[node] {
                    while found.component[node] == UNSET {
                        let member = open.pop().expect("the node itself is still open");
                        found.component[member] = node;
                        found.bottom_up.push(member);
                    }
                }
            }
        }
        found
    }

    pub fn of_direct_calls(module: &Module) -> Components {
        let direct = |function| direct_callees(function).map(FunctionId::index).collect();
        Components::new(&module.functions.iter().map(direct).collect::<Vec<_>>())
    }

    pub fn are_together(&self, a: FunctionId, b: FunctionId) -> bool {
        self.component[a.index()] == self.component[b.index()]
    }

    /// The components, bottom up.
    pub fn groups(&self) -> impl Iterator<Item = &[usize]> {
        self.bottom_up.chunk_by(|&a, &b| self.component[a] == self.component[b])
    }
}

/// The callee of each call, tail calls included.
pub fn callees(function: &Function) -> impl Iterator<Item = Callee> {
    let calls = function.insts().filter_map(|inst| match inst.op {
        Op::Call { callee, .. } => Some(callee),
        _ => None,
    });
    calls.chain(function.blocks.iter().filter_map(|block| match block.exit.flow {
        Flow::TailCall(callee) => Some(callee),
        _ => None,
    }))
}

pub fn direct_callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    callees(function).filter_map(|callee| match callee {
        Callee::Direct(id) => Some(id),
        Callee::Value | Callee::Invalid => None,
    })
}
