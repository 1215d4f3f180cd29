//! Warns of the names that are sure to fail when reached, and guesses what was meant.

use alloc::string::String;
use alloc::{format, vec};

use super::{Resolution, Usage};
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::script::ast::{Name, ScopeId};
use crate::script::habits;
use crate::script::interner::Symbol;
use crate::script::unit::Unit;
use crate::spelling::nearest;

/// Gives one warning for each name, at its first use.
pub fn warn_of_undefined_names(unit: &mut Unit, resolution: &Resolution) {
    if resolution.is_open {
        return;
    }
    let mut is_reported = vec![false; unit.symbols.count()];
    for &(name, scope) in &resolution.undefined {
        if !core::mem::replace(&mut is_reported[name.symbol.index()], true) {
            unit.warn(|unit| explain(unit, resolution, name, scope));
        }
    }
}

/// What can be said of a name from its spelling and its use alone, should it mean nothing.
pub fn advice_for_undeclared(unit: &Unit, resolution: &Resolution, name: &Name) -> Option<String> {
    let (text, binding) = (unit.symbols.name(name.symbol), &resolution.bindings[name.id.index()]);
    let global = &resolution.globals[name.symbol.index()];
    match binding.usage {
        _ if global.declaration.is_some() || !binding.pending.is_empty() => None,
        // Text for `eval` assigns to the names around it all the time, and must compile quickly.
        Usage::Assigned if !unit.is_warned() => None,
        Usage::Assigned => Some(format!("a new variable is declared with `var {text} = ...;`")),
        usage => habits::advice_for_variable(text, usage == Usage::Called, unit.dialect),
    }
}

fn explain(unit: &Unit, resolution: &Resolution, name: Name, scope: ScopeId) -> Diagnostic {
    let text = unit.symbols.name(name.symbol);
    let warning = Diagnostic::warning(name.span, format!("undefined variable `{text}`"))
        .with_label("this fails if it is reached");
    let scope_of = |id: ScopeId| &resolution.scopes[id.index()];
    let enclosing = core::iter::successors(Some(scope), |&id| scope_of(id).parent);
    let locals = enclosing.flat_map(|id| &scope_of(id).variables);
    let locals = locals.map(|id| &resolution.variables[id.index()]);

    let later_local = locals.clone().find(|local| local.symbol == name.symbol);
    let later_global = resolution.globals[name.symbol.index()].declaration;
    if let Some(later) = later_local.map(|local| local.span).or(later_global.map(|(_, at)| at)) {
        return warning
            .with_related(later, "declared here")
            .with_help("a name exists only once its declaration has run");
    }

    // A variable called `str` somewhere else is no reason to call `str(x)` here.
    let usage = resolution.bindings[name.id.index()].usage;
    let advice = advice_for_undeclared(unit, resolution, &name);
    if let (Usage::Called, Some(advice)) = (usage, &advice) {
        return warning.with_help(advice);
    }

    let mut namesakes = resolution.variables.iter().filter(|other| other.symbol == name.symbol);
    if let Some(ended) = namesakes
        .rfind(|other| other.span.start < name.span.start && other.span != Default::default())
    {
        let (label, help) = if scope_of(ended.scope).is_for {
            (
                "this one ended with its `for` loop",
                "declare it before the loop to use it afterwards",
            )
        } else {
            ("this one ended with its block", "declare it outside that block to use it here")
        };
        return warning.with_related(ended.span, label).with_help(help);
    }

    let globals = resolution.globals.iter().enumerate();
    let globals =
        globals.filter_map(|(index, global)| global.declaration.map(|_| Symbol::new(index)));
    let declared = locals.map(|local| local.symbol).chain(globals).map(|at| unit.symbols.name(at));
    let visible = declared.chain(Builtin::visible_in(unit.dialect).map(|builtin| builtin.name()));
    let near = nearest(text, visible).filter(|_| advice.is_none() || usage == Usage::Assigned);
    let guess = near.map(|meant| format!("did you mean `{meant}`?"));
    guess.into_iter().chain(advice).fold(warning, Diagnostic::with_help)
}
