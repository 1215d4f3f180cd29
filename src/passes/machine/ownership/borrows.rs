//! Decides which values can do without a reference of their own.
//!
//! A loaded value hangs by a path of references from something that stays alive: a global, a
//! borrowed parameter, or a value that is an owner. It is borrowed if, for as long as it is needed,
//! no reference on that path can be overwritten and the owner is needed too. Block parameters are
//! assumed to be borrowed until shown otherwise, so a walk down a list counts nothing.

use super::lifetimes::Lifetimes;
use crate::ssa::cfg::Cfg;
use crate::ssa::*;

#[derive(Clone, Copy, Default, PartialEq)]
struct Loan {
    /// The owner that the path starts at, if it is one of this function's.
    lender: Option<Value>,
    path: Regions,
}

/// Whether each value is a root that owns a reference.
pub fn find_owners(function: &Function, cfg: &Cfg, lifetimes: &Lifetimes) -> Vec<bool> {
    let count = function.values.len();
    let mut borrows = Borrows {
        function,
        cfg,
        lifetimes,
        is_owner: vec![false; count],
        loans: vec![Loan::default(); count],
    };
    let is_root = |&value: &Value| lifetimes.root(value) == Some(value);
    for param in function.params().iter().copied().filter(is_root) {
        borrows.is_owner[param.index()] = function.declaration.owns_params;
    }

    let mut changed = true;
    while std::mem::take(&mut changed) {
        for id in function.block_ids() {
            for (position, &param) in function[id].params.iter().enumerate() {
                if id != Function::ENTRY && is_root(&param) {
                    changed |= borrows.update(param, borrows.merged_loan(id, position));
                }
            }
            for inst in &function[id].insts {
                if let Some(result) = inst.result.filter(is_root) {
                    changed |= borrows.update(result, borrows.result_loan(inst));
                }
            }
        }
    }
    borrows.is_owner
}

struct Borrows<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    lifetimes: &'a Lifetimes<'a>,
    is_owner: Vec<bool>,
    loans: Vec<Loan>,
}

impl Borrows<'_> {
    /// The terms on which `value` itself can be lent on.
    fn loan_from(&self, value: Value) -> Loan {
        match self.lifetimes.root(value) {
            Some(root) if self.is_owner[root.index()] => {
                Loan { lender: Some(root), path: Regions::NONE }
            }
            Some(root) => self.loans[root.index()],
            None => Loan::default(),
        }
    }

    fn result_loan(&self, inst: &Inst) -> Option<Loan> {
        let (Op::Load(Access { regions, .. }) | Op::CallRuntime(_, regions)) = inst.op else {
            return None;
        };
        let holder = inst.op.lends_result().then(|| self.loan_from(inst.args[0]))?;
        Some(Loan { path: holder.path | regions, ..holder })
    }

    fn merged_loan(&self, block: BlockId, position: usize) -> Option<Loan> {
        let param = self.function[block].params[position];
        let mut merged = Loan { lender: None, ..self.loans[param.index()] };
        for &from in self.cfg.predecessors(block) {
            let Loan { lender, path } = self.loan_from(self.function[from].exit.args[position]);
            if merged.lender.zip(lender).is_some_and(|(a, b)| a != b) {
                return None;
            }
            merged = Loan { lender: merged.lender.or(lender), path: merged.path | path };
        }
        // A lender that is made anew on each pass of a loop is not the same one at the next use.
        let home = merged.lender.map(|lender| self.lifetimes.homes[lender.index()]);
        home.is_none_or(|home| home != block && self.cfg.dominates(home, block)).then_some(merged)
    }

    /// Gives whether anything changed.
    fn update(&mut self, value: Value, loan: Option<Loan>) -> bool {
        if self.is_owner[value.index()] {
            return false;
        }
        match loan.filter(|&loan| self.holds(value, loan)) {
            Some(loan) => std::mem::replace(&mut self.loans[value.index()], loan) != loan,
            None => {
                self.is_owner[value.index()] = true;
                true
            }
        }
    }

    fn holds(&self, value: Value, loan: Loan) -> bool {
        let Lifetimes { uses, drops_crossed, .. } = self.lifetimes;
        let outlives = |lender: Value, &(block, position, keeps): &(BlockId, usize, bool)| {
            let is_given_away = || uses[lender.index()].contains(&(block, position, true));
            self.lifetimes.is_needed_from(block, position + 1, lender)
                || self.lifetimes.is_needed_from(block, position, lender)
                    && (keeps || !is_given_away())
        };
        !drops_crossed[value.index()].meets(loan.path)
            && loan
                .lender
                .is_none_or(|lender| uses[value.index()].iter().all(|it| outlives(lender, it)))
    }
}
