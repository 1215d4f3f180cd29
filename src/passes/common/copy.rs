//! Copying blocks, for the passes that inline, thread and peel.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::variables::remove_variables;
use crate::ssa::*;

/// Appends copies of a run of blocks that starts at `first`, with new values for those that they
/// define. `source` is their function, unless that is `target`. Gives the copy of the first.
pub fn copy_blocks(
    target: &mut Function,
    source: Option<&Function>,
    first: BlockId,
    count: usize,
) -> BlockId {
    let range = first.index()..first.index() + count;
    let mut copies = source.unwrap_or(target).blocks[range.clone()].to_vec();
    let start = BlockId::new(target.blocks.len());
    let mut renamed = FxHashMap::default();
    for block in &mut copies {
        let results = block.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
        for defined in block.params.iter_mut().chain(results) {
            let ValueInfo { repr, kinds, .. } = source.unwrap_or(target)[*defined];
            let copy = target.add_value(repr, kinds);
            renamed.insert(std::mem::replace(defined, copy), copy);
        }
    }
    for mut block in copies {
        for used in block.uses_mut() {
            *used = match source.unwrap_or(target)[*used] {
                ValueInfo { constant: Some(constant), repr, .. } => target.constant(constant, repr),
                _ => renamed.get(used).copied().unwrap_or(*used),
            };
        }
        for next in block.exit.successors_mut().iter_mut().filter(|it| range.contains(&it.index()))
        {
            *next = BlockId(next.0 - first.0 + start.0);
        }
        target.add_block(block);
    }
    start
}

/// Lets `copy` duplicate regions of a function freely, and then restores normal form. `regions`
/// gives each block's region, if it is in one. What a region defines for use elsewhere travels
/// through a variable in the meantime.
pub fn with_regions_detached(
    function: &mut Function,
    regions: &[Option<BlockId>],
    copy: impl FnOnce(&mut Function),
) {
    let homes = function.homes();
    let mut is_exported = vec![false; function.values.len()];
    for id in function.block_ids() {
        let is_foreign = |value: Value| {
            regions[homes[value.index()].index()].is_some_and(|it| Some(it) != regions[id.index()])
        };
        let (insts, mut exit) = (take(&mut function[id].insts), take(&mut function[id].exit));
        let mut import = |function: &mut Function, args: &mut Args, site| {
            for arg in args.iter_mut().filter(|arg| is_foreign(**arg)) {
                is_exported[arg.index()] = true;
                let op = Op::GetVariable(Variable(arg.0));
                *arg = function.add_value_like(*arg);
                function[id].insts.push(Inst { op, args: Args::new(), result: Some(*arg), site });
            }
        };
        for mut inst in insts {
            import(function, &mut inst.args, inst.site);
            function[id].insts.push(inst);
        }
        import(function, &mut exit.args, exit.site);
        function[id].exit = exit;
    }
    for block in &mut function.blocks {
        let defined =
            block.params.iter().copied().chain(block.insts.iter().filter_map(|inst| inst.result));
        let exported = defined.filter(|value| is_exported.get(value.index()) == Some(&true));
        let export = |value: Value| Inst::new(Op::SetVariable(Variable(value.0)), &[value]);
        block.insts.extend(exported.map(export).collect::<Vec<_>>());
    }
    copy(function);
    split_edges(function);
    remove_variables(function);
}

fn split_edges(function: &mut Function) {
    let predecessors = cfg::predecessors(function);
    for id in function.block_ids() {
        let Flow::Branch(targets) = function[id].exit.flow else { continue };
        function[id].exit.flow =
            Flow::Branch(targets.map(|target| match predecessors[target.index()].len() {
                1 => target,
                _ => function.add_edge(Exit::jump(target, &[])),
            }));
    }
}
