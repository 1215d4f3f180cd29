//! The functions that an operation or a constant leads to.

use crate::ssa::*;

/// The function that an operation calls, or that the closure it makes would run first.
pub fn named_by(module: &Module, op: Op) -> Option<FunctionId> {
    match op {
        Op::Call { callee: Callee::Direct(function), .. } => Some(function),
        Op::Dynamic(Dynamic::MakeClosure(function)) | Op::Allocate(Object::Closure(function)) => {
            module[function].declaration.adapter
        }
        _ => None,
    }
}

/// The function that calling this constant would run first.
pub fn entered_through(module: &Module, constant: Constant) -> Option<FunctionId> {
    match constant {
        Constant::Closure(function) => module[function].declaration.adapter,
        Constant::Builtin(builtin) => module[*module.library.get(&builtin)?].declaration.adapter,
        Constant::Address(Symbol::Function(function)) => Some(function),
        _ => None,
    }
}
