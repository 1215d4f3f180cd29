//! The wording of errors about names.

use alloc::format;
use alloc::string::String;

use super::ast::Name;
use super::{foreign, library};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spelling::nearest;

pub fn no_module(module: &Name, paths: &[String]) -> Diagnostic {
    let error = Diagnostic::error(module.span, format!("cannot find the module `{}`", module.text))
        .with_note(format!("note: looked for `{}`", paths.join("` and `")));
    match (module.text.strip_suffix(".bb"), nearest(&module.text, library::modules())) {
        (Some(stem), _) => error.with_help(format!("leave out the extension: `import {stem}`")),
        (None, Some(near)) => error.with_help(format!("did you mean `{near}`?")),
        (None, None) => error,
    }
}

pub fn duplicate(second: &Name, first: &Name) -> Diagnostic {
    Diagnostic::error(second.span, format!("`{}` is declared twice", second.text))
        .with_label("declared again here")
        .with_related(first.span, "first declared here")
}

pub fn unknown<'a>(
    what: &str,
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown {what} `{name}`"));
    if let Some(module) = library::provider(name) {
        return error.with_help(format!("the library has it: add `import {module}`"));
    }
    if let Some(hint) = foreign::hint(name) {
        return error.with_help(hint);
    }
    let help = match name {
        _ if name.starts_with('.') && name[1..].parse::<u64>().is_ok() => {
            "Boba's numbers are integers".into()
        }
        _ if name.contains('-') && name.ends_with(|last: char| !last.is_alphabetic()) => {
            "`-` goes on a name; to subtract, put a space on each side of it".into()
        }
        _ => match nearest(name, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => return error,
        },
    };
    error.with_help(help)
}

pub fn recursive_inline(function: &Name, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the inline function `{}` recurses", function.text))
        .with_label("it would be expanded inside itself here")
        .with_related(function.span, "declare it with `to` instead")
}
