//! Where each counted value is live, and what may be freed while it is.
//!
//! Boxing and unboxing give new names to one reference. All are known by the first, their *root*.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::passes::analysis::effects::Effects;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

/// A use of a counted value by one instruction or exit.
#[derive(Clone, Copy)]
pub struct Use {
    pub value: Value,
    pub root: Value,
    /// Among the arguments.
    pub position: usize,
    /// It takes over a reference.
    pub keeps: bool,
}

pub type Uses = SmallVec<[Use; 4]>;

/// The last use in a block of a value that is needed after it.
const BEYOND: usize = usize::MAX;

pub struct Lifetimes<'a> {
    owns_params: &'a [bool],
    /// `None` for a value that needs no counting.
    roots: Vec<Option<Value>>,
    pub homes: Vec<BlockId>,
    last_uses: FxHashMap<(BlockId, Value), usize>,
    live_out: Vec<Vec<Value>>,
    /// For each root, the block and position of each use, and whether it keeps a reference.
    pub uses: Vec<SmallVec<[(BlockId, usize, bool); 2]>>,
    /// For each root, where references may be overwritten while it is needed.
    pub drops_crossed: Vec<Regions>,
}

impl<'a> Lifetimes<'a> {
    pub fn new(function: &Function, cfg: &Cfg, effects: &Effects, owns_params: &'a [bool]) -> Self {
        let mut lifetimes = Lifetimes {
            owns_params,
            roots: roots(function),
            homes: function.homes(),
            last_uses: FxHashMap::default(),
            live_out: vec![Vec::new(); function.blocks.len()],
            uses: vec![SmallVec::new(); function.values.len()],
            drops_crossed: vec![Regions::NONE; function.values.len()],
        };
        for id in function.block_ids() {
            let block = &function[id];
            for position in 0..=block.insts.len() {
                let uses = match block.insts.get(position) {
                    Some(inst) => lifetimes.uses_of(inst),
                    None => lifetimes.uses_of_exit(&block.exit),
                };
                uses.into_iter().for_each(|used| lifetimes.add_use(cfg, id, position, used));
            }
        }
        function.block_ids().for_each(|id| lifetimes.cross_drops(&function[id], id, effects));
        lifetimes
    }

    pub fn root(&self, value: Value) -> Option<Value> {
        self.roots[value.index()]
    }

    pub fn live_out(&self, block: BlockId) -> &[Value] {
        &self.live_out[block.index()]
    }

    /// Whether a root that is defined by then is used at or after this position.
    pub fn is_needed_from(&self, block: BlockId, position: usize, root: Value) -> bool {
        self.last_uses.get(&(block, root)).is_some_and(|&last| last >= position)
    }

    /// What a store overwrites is not among them: the memory keeps that alive.
    pub fn uses_of(&self, inst: &Inst) -> Uses {
        let args = &inst.args[..inst.args.len() - inst.overwritten().iter().len()];
        self.counted(args, |position| match inst.op {
            Op::Store(_) => position == 3,
            Op::Allocate(_) => true,
            Op::Call { callee: Callee::Direct(function), .. } => self.owns_params[function.index()],
            Op::Call { .. } => true,
            Op::CallRuntime(call, _) => call.consumed_argument() == Some(position),
            _ => false,
        })
    }

    pub fn uses_of_exit(&self, exit: &Exit) -> Uses {
        self.counted(&exit.args, |_| true)
    }

    fn counted(&self, args: &[Value], keeps: impl Fn(usize) -> bool) -> Uses {
        let used = |(position, &value)| {
            Some(Use { value, root: self.root(value)?, position, keeps: keeps(position) })
        };
        args.iter().enumerate().filter_map(used).collect()
    }

    /// Uses must come in order of block and position.
    fn add_use(
        &mut self,
        cfg: &Cfg,
        block: BlockId,
        position: usize,
        Use { root, keeps, .. }: Use,
    ) {
        self.uses[root.index()].push((block, position, keeps));
        let mut pending = SmallVec::<[_; 8]>::from_slice(&[(block, position)]);
        while let Some((block, position)) = pending.pop() {
            let before = self.last_uses.get(&(block, root)).copied();
            if before < Some(position) {
                self.last_uses.insert((block, root), position);
                if position == BEYOND {
                    self.live_out[block.index()].push(root);
                }
            }
            if before.is_none() && block != self.homes[root.index()] {
                pending.extend(cfg.predecessors(block).iter().map(|&from| (from, BEYOND)));
            }
        }
    }

    fn cross_drops(&mut self, block: &Block, id: BlockId, effects: &Effects) {
        if block.insts.iter().all(|inst| effects.of(inst).drops == Regions::NONE) {
            return;
        }
        let mut live = self.live_out(id).to_vec();
        let revive = |this: &Self, live: &mut Vec<Value>, uses: Uses, position| {
            live.extend(
                uses.iter()
                    .map(|it| it.root)
                    .filter(|&it| !this.is_needed_from(id, position + 1, it)),
            );
        };
        revive(self, &mut live, self.uses_of_exit(&block.exit), block.insts.len());
        for (position, inst) in block.insts.iter().enumerate().rev() {
            if let Some(result) = inst.result.filter(|&it| self.root(it) == Some(it)) {
                live.retain(|&value| value != result);
            }
            let (uses, drops) = (self.uses_of(inst), effects.of(inst).drops);
            if drops != Regions::NONE {
                // A store is done with its arguments before it releases anything. A call is not.
                let lent = uses.iter().filter(|it| !it.keeps && !matches!(inst.op, Op::Store(_)));
                for root in live.iter().chain(lent.map(|it| &it.root)) {
                    self.drops_crossed[root.index()] |= drops;
                }
            }
            revive(self, &mut live, uses, position);
        }
    }
}

fn roots(function: &Function) -> Vec<Option<Value>> {
    let own_root =
        |(index, info): (usize, &ValueInfo)| info.kinds.is_counted().then_some(Value::new(index));
    let mut roots: Vec<_> = function.values.iter().enumerate().map(own_root).collect();
    for inst in function.insts().filter(|inst| matches!(inst.op, Op::Box | Op::Unbox)) {
        let result = inst.result.expect("a conversion has a result").index();
        roots[result] = roots[result].and(roots[inst.args[0].index()]);
    }
    roots
}
