//! Finds the uses of a global that certainly come after its declaration.
//!
//! They need no check. More to the point, a program that declares its own `max` or `eval` before
//! anything can use the name never sees the built-in, so that global holds one function for good.
//!
//! Time is counted in top-level statements. One that only declares functions runs none of their
//! code: that waits until running code mentions the name.

use alloc::vec;
use alloc::vec::Vec;

use super::Resolution;
use crate::builtins::Builtin;
use crate::script::ast::{Block, Expression, ExpressionKind, Name, ScopeId, Statement};
use crate::script::unit::{Origin, Unit};
use crate::source::Span;

/// What the program does with one name in the global scope.
#[derive(Clone, Default)]
pub struct GlobalName {
    /// The first, with the index of its statement.
    pub declaration: Option<(usize, Span)>,
    /// The function literal that it is declared with, if it is declared just once.
    pub function: Option<ScopeId>,
    pub is_assigned: bool,
    pub builtin: Option<Builtin>,
    is_used_undeclared: bool,
}

impl GlobalName {
    /// The built-in that the name starts as, if the program can ever see that.
    pub fn initial(&self) -> Option<Builtin> {
        self.builtin.filter(|_| self.is_used_undeclared)
    }
}

/// A name that may mean a global.
pub struct GlobalUse {
    pub name: Name,
    pub scope: ScopeId,
    /// The index of the top-level statement that holds it.
    pub statement: usize,
    pub is_in_function: bool,
}

/// `uses` are in the order of their statements.
pub fn settle(unit: &Unit, script: &Block, uses: &[GlobalUse], resolution: &mut Resolution) {
    let earliest_runs = earliest_runs(script, uses, resolution);
    for &GlobalUse { name, scope, statement, is_in_function } in uses {
        let global = &mut resolution.globals[name.symbol.index()];
        let binding = &mut resolution.bindings[name.id.index()];
        let declared_by = global.declaration.map(|(statement, _)| statement);
        binding.is_declared_global = declared_by.is_some_and(|at| at < earliest_runs[statement]);
        if binding.is_declared_global {
            continue;
        }
        if !core::mem::replace(&mut global.is_used_undeclared, true) {
            global.builtin = builtin_named(unit, unit.symbols.name(name.symbol));
        }
        let may_exist = global.builtin.is_some()
            || !binding.pending.is_empty()
            || (is_in_function && declared_by.is_some());
        if !may_exist {
            resolution.undefined.push((name, scope));
        }
    }
}

fn builtin_named(unit: &Unit, name: &str) -> Option<Builtin> {
    match unit.origin {
        Origin::Prelude => Builtin::with_name(name),
        _ => Builtin::named(name, unit.dialect),
    }
}

/// For each top-level statement, the first statement during which any code inside it can run.
fn earliest_runs(script: &Block, uses: &[GlobalUse], resolution: &Resolution) -> Vec<usize> {
    let mut earliest = vec![usize::MAX; script.statements.len()];
    // Any name can turn up in an `eval`.
    let mut is_mentioned = vec![resolution.is_open; resolution.globals.len()];
    let mut dormant = vec![Vec::new(); resolution.globals.len()];
    let mut woken = Vec::new();
    for (index, statement) in script.statements.iter().enumerate() {
        let now = match statement {
            Statement::Declare(name, value) if runs_no_code(value) => {
                if !is_mentioned[name.symbol.index()] {
                    dormant[name.symbol.index()].push(index);
                    continue;
                }
                index + 1
            }
            _ => index,
        };
        woken.push(index);
        while let Some(running) = woken.pop() {
            earliest[running] = now;
            let first = uses.partition_point(|used| used.statement < running);
            for used in uses[first..].iter().take_while(|used| used.statement == running) {
                is_mentioned[used.name.symbol.index()] = true;
                woken.append(&mut dormant[used.name.symbol.index()]);
            }
        }
    }
    earliest
}

/// Whether every name in the expression is inside a function that it does not call.
fn runs_no_code(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Nothing | ExpressionKind::Boolean(_) | ExpressionKind::Number(_) => true,
        ExpressionKind::String(_) | ExpressionKind::Function(_) => true,
        ExpressionKind::Array(items) => items.iter().all(runs_no_code),
        ExpressionKind::Dict(entries) => entries.iter().all(|(_, value)| runs_no_code(value)),
        _ => false,
    }
}
