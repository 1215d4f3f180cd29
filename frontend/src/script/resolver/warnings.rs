//! Warns of the names that are sure to fail when reached, and guesses what was meant.

use alloc::{format, vec};

use super::Resolution;
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::ir::Dialect;
use crate::script::ast::{Name, ScopeId};
use crate::script::interner::Symbol;
use crate::script::unit::Unit;
use crate::spelling::nearest;

/// Each warning searches every name, so a limit keeps the time linear.
const MAX_WARNINGS: usize = 50;

/// Gives one warning for each name, at its first use.
pub fn warn_of_undefined_names(unit: &mut Unit, resolution: &Resolution) {
    if resolution.is_open {
        return;
    }
    let mut is_reported = vec![false; unit.symbols.count()];
    let is_new =
        |(name, _): &&(Name, _)| !core::mem::replace(&mut is_reported[name.symbol.index()], true);
    let mut first_uses = resolution.undefined.iter().filter(is_new);
    for &(name, scope) in first_uses.by_ref().take(MAX_WARNINGS) {
        unit.diagnostics.push(explain(unit, resolution, name, scope));
    }
    if let (more @ 1.., Some(last)) = (first_uses.count(), unit.diagnostics.last_mut()) {
        last.notes.push(format!("note: {more} more undefined names are not shown"));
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
    match translation(text, unit.dialect).or_else(|| nearest(text, visible)) {
        Some(meant) => warning.with_help(format!("did you mean `{meant}`?")),
        None => warning,
    }
}

/// This language's word for another's.
fn translation(name: &str, dialect: Dialect) -> Option<&'static str> {
    Some(match (name, dialect) {
        ("nil" | "null" | "None" | "undefined", Dialect::Bob) => "none",
        ("none" | "null" | "None" | "undefined", Dialect::Koby) => "nil",
        ("put" | "puts" | "println", Dialect::Bob) => "print",
        ("print" | "println", Dialect::Koby) => "put",
        ("True", _) => "true",
        ("False", _) => "false",
        _ => return None,
    })
}
