//! Decides what each name means: the innermost variable whose declaration has already run.
//!
//! Within one function that is plain from the text, because a declaration is never the body of an
//! `if` or a loop. A closure, though, may run before or after a later declaration of the scope
//! around it. Such a variable is *pending* for that name: it is tried first, and if it is not
//! declared yet the name falls back outwards.
//!
//! `eval` can declare anything, so a scope that encloses a direct call to it has no variables
//! here. It keeps them in a scope object, where they are found by name as the program runs.

mod arity;
mod globals;
mod undefined;
mod walk;

use alloc::vec::Vec;

pub use globals::GlobalName;
pub use undefined::advice_for_undeclared;

use super::ast::{Name, NameId, ScopeId, Script};
use super::interner::Symbol;
use super::unit::{Origin, Unit};
use crate::builtins::Builtin;
use crate::source::Span;

crate::index_type! {
    /// An index into [`Resolution::variables`].
    VariableId;
}

pub fn resolve(unit: &mut Unit, script: &Script) -> Resolution {
    if unit.origin != Origin::Program {
        return walk::resolve(unit, script, true);
    }
    // Many programs have an `eval` of their own, so first see whether the built-in is in reach.
    let closed = walk::resolve(unit, script, false);
    let reaches_eval = closed.globals.iter().any(|name| name.initial() == Some(Builtin::Eval));
    if reaches_eval { walk::resolve(unit, script, true) } else { closed }
}

/// Warns of what is sure to fail when it is reached. The tree has no errors.
pub fn warn(unit: &mut Unit, resolution: &Resolution) {
    undefined::warn_of_undefined_names(unit, resolution);
    arity::warn_of_wrong_counts(unit, resolution);
}

pub struct Resolution {
    /// Whether code compiled later may use the globals.
    pub is_open: bool,
    /// By [`NameId`].
    pub bindings: Vec<Binding>,
    /// By [`ScopeId`].
    pub scopes: Vec<Scope>,
    pub variables: Vec<Variable>,
    /// By [`Symbol`].
    pub globals: Vec<GlobalName>,
    /// The names that are sure to fail unless the globals are open, each with its scope.
    pub undefined: Vec<(Name, ScopeId)>,
    /// Those whose callee may be plain from the text, if the unit gets warnings.
    pub calls: Vec<Call>,
}

pub struct Call {
    pub callee: Callee,
    pub argument_count: u32,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Name(Name),
    /// The function with this body.
    Literal(ScopeId),
}

/// What is done with a name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    Read,
    Called,
    Assigned,
}

#[derive(Clone, Default)]
pub struct Binding {
    /// Innermost first.
    pub pending: Vec<VariableId>,
    /// What the name means otherwise. With `None` it is sought in any scope objects, and then among
    /// the globals.
    pub variable: Option<VariableId>,
    /// The declaration of the global has certainly run.
    pub is_declared_global: bool,
    pub usage: Usage,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub variables: Vec<VariableId>,
    /// The hidden variable that holds the scope object, if `eval` can see this scope.
    pub object: Option<VariableId>,
    pub is_for: bool,
    /// Of the function whose body this is.
    pub header: Option<Header>,
}

#[derive(Clone, Copy)]
pub struct Header {
    pub parameter_count: u32,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Variable {
    pub symbol: Symbol,
    /// The first declaration.
    pub declaration: NameId,
    pub span: Span,
    pub scope: ScopeId,
    /// The function whose frame holds it.
    pub owner: ScopeId,
    /// The function literal that it is declared with.
    pub function: Option<ScopeId>,
    /// It is assigned, or declared again.
    pub is_reassigned: bool,
    pub is_captured: bool,
    pub is_captured_by_its_function: bool,
    pub is_ever_pending: bool,
}

impl Variable {
    /// Closures share a cell only where a copy of the value would not do.
    pub fn is_cell(&self) -> bool {
        self.is_ever_pending || (self.is_captured && self.is_reassigned)
    }

    /// Whether a closure needs the cell before the declaration has run.
    pub fn is_early_cell(&self) -> bool {
        self.is_ever_pending || (self.is_captured_by_its_function && self.is_reassigned)
    }
}
