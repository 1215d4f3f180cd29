//! Warns of the calls that are sure to have the wrong number of arguments.
//!
//! A name may mean several things, depending on which declarations have run. A call gets a warning
//! only if each of them is known for good, and none takes that many.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Call, Callee, Header, Resolution, VariableId};
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::ir::MAX_ARGUMENTS;
use crate::script::ast::{Name, ScopeId};
use crate::script::unit::Unit;

#[derive(Clone, Copy)]
enum Meaning {
    Function(Header),
    Builtin(Builtin),
    Unknown,
}

impl Meaning {
    fn arguments(self) -> RangeInclusive<u32> {
        match self {
            Meaning::Function(header) => header.parameter_count..=header.parameter_count,
            Meaning::Builtin(builtin) => builtin.signature().arguments.clone(),
            Meaning::Unknown => 0..=u32::MAX,
        }
    }
}

pub fn warn_of_wrong_counts(unit: &mut Unit, resolution: &Resolution) {
    let mut meanings = Vec::new();
    for call in &resolution.calls {
        meanings.clear();
        match call.callee {
            Callee::Name(name) => add_meanings(name, resolution, &mut meanings),
            Callee::Literal(body) => meanings.push(function(Some(body), resolution)),
        }
        let fits = meanings.iter().any(|it| it.arguments().contains(&call.argument_count));
        if let (false, Some(&innermost)) = (fits, meanings.first()) {
            unit.warn(|unit| explain(unit, call, innermost));
        }
    }
}

/// Innermost first.
fn add_meanings(name: Name, resolution: &Resolution, meanings: &mut Vec<Meaning>) {
    let binding = &resolution.bindings[name.id.index()];
    let local = |id: &VariableId| {
        let variable = &resolution.variables[id.index()];
        function(variable.function.filter(|_| !variable.is_reassigned), resolution)
    };
    meanings.extend(binding.pending.iter().chain(&binding.variable).map(local));
    if binding.variable.is_some() {
        return;
    }
    let global = &resolution.globals[name.symbol.index()];
    if resolution.is_open || global.is_assigned {
        return meanings.push(Meaning::Unknown);
    }
    meanings.extend(global.declaration.map(|_| function(global.function, resolution)));
    meanings.extend(global.builtin.filter(|_| !binding.is_declared_global).map(Meaning::Builtin));
}

fn function(body: Option<ScopeId>, resolution: &Resolution) -> Meaning {
    let header = body.and_then(|body| resolution.scopes[body.index()].header);
    header.map_or(Meaning::Unknown, Meaning::Function)
}

fn explain(unit: &Unit, call: &Call, meaning: Meaning) -> Diagnostic {
    let callee = match call.callee {
        Callee::Name(name) => format!("`{}`", unit.symbols.name(name.symbol)),
        Callee::Literal(_) => "this function".into(),
    };
    let (wanted, given) = (count_in_words(meaning.arguments()), call.argument_count);
    let warning =
        Diagnostic::warning(call.span, format!("{callee} takes {wanted}, but gets {given}"))
            .with_label("this fails if it is reached");
    match meaning {
        Meaning::Function(header) if matches!(call.callee, Callee::Name(_)) => {
            warning.with_related(header.span, "declared here")
        }
        Meaning::Builtin(builtin @ (Builtin::Print | Builtin::PrintError | Builtin::Put)) => {
            let name = builtin.name();
            warning.with_help(match given {
                0 => format!("for an empty line, write `{name}(\"\")`"),
                _ => format!("join the values with `+`, as in `{name}(a + \" \" + b)`"),
            })
        }
        _ => warning,
    }
}

fn count_in_words(counts: RangeInclusive<u32>) -> String {
    match counts.into_inner() {
        (0, 0) => "no arguments".into(),
        (1, 1) => "1 argument".into(),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) if most as usize == MAX_ARGUMENTS => format!("at least {least} arguments"),
        (least, most) if most == least + 1 => format!("{least} or {most} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}
