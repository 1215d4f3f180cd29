//! Keeps in variables the records, short arrays and cells that never leave their function.
//!
//! Needs dynamic operations in normal form, and guarantees it. An object qualifies if it is only
//! ever read and written at fixed places. Objects that meet at block parameters form a *web*, which
//! qualifies as a whole if they have one layout and none is written.

use crate::passes::common::variables::remove_variables;
use crate::ssa::*;

/// Taking an object apart can free the objects that it held.
const ROUNDS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Record(ShapeId),
    Array(usize),
    Cell,
}

#[derive(Clone, Copy, Default)]
struct Web {
    layout: Option<Layout>,
    is_spoilt: bool,
    has_params: bool,
}

pub fn replace_scalars(module: &mut Module) {
    for function in module.functions.iter_mut().filter(|function| function.is_live()) {
        for _ in 0..ROUNDS {
            let Some(layouts) = find_candidates(function, &module.shapes) else { break };
            take_apart(function, &layouts, &module.shapes);
        }
    }
}

fn layout_of(inst: &Inst) -> Option<Layout> {
    match inst.op {
        Op::Dynamic(Dynamic::MakeDict(shape)) => Some(Layout::Record(shape)),
        Op::Dynamic(Dynamic::MakeArray) => Some(Layout::Array(inst.args.len())),
        Op::Dynamic(Dynamic::NewCell) => Some(Layout::Cell),
        _ => None,
    }
}

impl Layout {
    fn slot_count(self, shapes: &Shapes) -> usize {
        match self {
            Layout::Record(shape) => shapes[shape].len(),
            Layout::Array(length) => length,
            Layout::Cell => 1,
        }
    }

    /// The slot that `inst` reads or writes in its first argument.
    fn slot(self, function: &Function, inst: &Inst, shapes: &Shapes) -> Option<usize> {
        match (self, inst.op) {
            (Layout::Cell, Op::Dynamic(Dynamic::GetCell | Dynamic::SetCell)) => Some(0),
            (Layout::Record(shape), Op::Dynamic(Dynamic::GetIndex | Dynamic::SetIndex)) => {
                shapes.slot(shape, function.string(inst.args[1])?)
            }
            (Layout::Array(length), Op::Dynamic(Dynamic::GetIndex | Dynamic::SetIndex)) => {
                let index = f64::from_bits(function.bits(inst.args[1])? as u64);
                (0.0..length as f64).contains(&index).then_some(index as usize)
            }
            _ => None,
        }
    }
}

/// The layout of each value that qualifies, unless none does.
fn find_candidates(function: &Function, shapes: &Shapes) -> Option<Vec<Option<Layout>>> {
    function.insts().find_map(layout_of)?;
    let leaders = web_leaders(function);
    let mut webs = vec![Web::default(); function.values.len()];
    let constants =
        (0..function.values.len()).filter(|&index| function.values[index].constant.is_some());
    for outsider in constants.chain(function.params().iter().map(|param| param.index())) {
        webs[leaders[outsider]].is_spoilt = true;
    }
    function
        .blocks
        .iter()
        .flat_map(|block| &block.params)
        .for_each(|it| webs[leaders[it.index()]].has_params = true);
    for (inst, result) in function.insts().filter_map(|inst| Some((inst, inst.result?))) {
        let (web, layout) = (&mut webs[leaders[result.index()]], layout_of(inst));
        web.is_spoilt |= layout.is_none() || web.layout.is_some() && web.layout != layout;
        web.layout = layout;
    }

    for block in &function.blocks {
        for (inst, (position, arg)) in
            block.insts.iter().flat_map(|it| it.args.iter().enumerate().map(move |arg| (it, arg)))
        {
            let web = &mut webs[leaders[arg.index()]];
            let is_access = position == 0
                && web.layout.is_some_and(|it| it.slot(function, inst, shapes).is_some());
            web.is_spoilt |= !is_access || web.has_params && inst.result.is_none();
        }
        if !matches!(block.exit.flow, Flow::Jump(_)) {
            block.exit.args.iter().for_each(|arg| webs[leaders[arg.index()]].is_spoilt = true);
        }
    }
    let layouts: Vec<_> = leaders
        .iter()
        .map(|&leader| webs[leader].layout.filter(|_| !webs[leader].is_spoilt))
        .collect();
    layouts.iter().any(Option::is_some).then_some(layouts)
}

/// For each value, one that stands for its whole web.
fn web_leaders(function: &Function) -> Vec<usize> {
    let mut links = vec![Vec::new(); function.values.len()];
    for block in &function.blocks {
        let Flow::Jump(target) = block.exit.flow else { continue };
        for (arg, param) in block.exit.args.iter().zip(&function[target].params) {
            links[arg.index()].push(param.index());
            links[param.index()].push(arg.index());
        }
    }
    call_graph::Components::new(&links).component
}

fn take_apart(function: &mut Function, layouts: &[Option<Layout>], shapes: &Shapes) {
    let mut count = 0;
    let mut reserve = |layout: &Option<Layout>| {
        let first = count;
        count += layout.map_or(0, |layout| layout.slot_count(shapes));
        first..count
    };
    let variables: Vec<_> = layouts.iter().map(&mut reserve).collect();
    let slots = |object: Value| variables[object.index()].clone().map(Variable::new);
    let layout = |value: Value| layouts.get(value.index()).copied().flatten();

    rewrite(function, |out, inst| {
        if let Some(object) = inst.result.filter(|&result| layout(result).is_some()) {
            slots(object)
                .zip(&inst.args)
                .for_each(|(slot, &field)| out.perform(Op::SetVariable(slot), &[field]));
            return Rewrite::Remove;
        }
        let accessed =
            inst.args.first().and_then(|&it| slots(it).nth(layout(it)?.slot(out, inst, shapes)?));
        match (accessed, inst.result) {
            (Some(slot), Some(_)) => (inst.op, inst.args) = (Op::GetVariable(slot), Args::new()),
            (Some(slot), None) => {
                *inst = Inst::new(Op::SetVariable(slot), &inst.args[inst.args.len() - 1..])
            }
            (None, _) => {}
        }
        Rewrite::Keep
    });

    let mut out = Emitter::new(function);
    for id in out.block_ids() {
        let Flow::Jump(target) = out[id].exit.flow else { continue };
        out.block = id;
        let passed = out[id].exit.args.iter().zip(&out[target].params);
        let moves: Vec<_> =
            passed.flat_map(|(&arg, &param)| slots(arg).zip(slots(param))).collect();
        let fields: Vec<_> = moves
            .iter()
            .map(|&(from, _)| out.compute(Op::GetVariable(from), &[], Repr::Boxed))
            .collect();
        moves
            .iter()
            .zip(fields)
            .for_each(|(&(_, to), field)| out.perform(Op::SetVariable(to), &[field]));
        out[id].exit.args.retain(|arg| layout(*arg).is_none());
    }
    function
        .blocks
        .iter_mut()
        .for_each(|block| block.params.retain(|&param| layout(param).is_none()));
    remove_variables(function);
}
