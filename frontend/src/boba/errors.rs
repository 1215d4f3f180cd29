//! The list of a program's diagnostics, which stops growing at a limit.

use alloc::vec::Vec;

use crate::diagnostic::{Diagnostic, Severity};

/// Past so many, more errors would help nobody.
const MAX_ERRORS: usize = 1000;

pub fn report(diagnostics: &mut Vec<Diagnostic>, error: Diagnostic) {
    if !is_full(diagnostics) {
        diagnostics.push(error);
    }
}

/// Notes alone never fill the list, or enough of them would hide the first error.
pub fn is_full(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.len() >= MAX_ERRORS
        && diagnostics.last().is_some_and(|last| last.severity == Severity::Error)
}

pub fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}
