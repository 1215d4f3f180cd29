//! The runtime's entry points, as the optimiser sees them. `bob_runtime::abi` has their contracts.

use bob_frontend::builtins::{Builtin, Does};
use bob_frontend::ir::{BinaryOp, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Runtime {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Add(BinaryOp),
    LooseEqual,
    StrictEqual,
    GetIndex,
    SetIndex,
    DictGet,
    DictSet,
    DictHas,
    Undefined,
    Check,
    Builtin(Builtin),
    /// A function of doubles, by its name.
    Math(&'static str),
}

impl Runtime {
    pub fn symbol(self) -> String {
        let name = match self {
            Runtime::Unary(_) => "unary",
            Runtime::Binary(_) => "binary",
            Runtime::Add(_) => "add",
            Runtime::LooseEqual => "loose_equal",
            Runtime::StrictEqual => "strict_equal",
            Runtime::GetIndex => "get_index",
            Runtime::SetIndex => "set_index",
            Runtime::DictGet => "dict_get",
            Runtime::DictSet => "dict_set",
            Runtime::DictHas => "dict_has",
            Runtime::Undefined => "undefined",
            Runtime::Check => "check",
            Runtime::Builtin(builtin) => {
                return format!("bob_builtin_{}", builtin.name().trim_start_matches('$'));
            }
            Runtime::Math(name) => return format!("bob_math_{name}"),
        };
        format!("bob_{name}")
    }

    /// The operator that follows the other arguments.
    pub fn operator(self) -> Option<u8> {
        match self {
            Runtime::Unary(op) => Some(op as u8),
            Runtime::Binary(op) | Runtime::Add(op) => Some(op as u8),
            _ => None,
        }
    }

    /// The argument whose reference it takes over.
    pub fn consumed_argument(self) -> Option<usize> {
        match self {
            Runtime::Add(_) => Some(0),
            Runtime::SetIndex | Runtime::DictSet => Some(2),
            _ => None,
        }
    }

    pub fn writes(self) -> bool {
        match self {
            Runtime::SetIndex | Runtime::DictSet => true,
            Runtime::Builtin(builtin) => builtin.signature().does == Does::Anything,
            _ => false,
        }
    }

    /// Whether it only looks at memory, and cannot fail.
    pub fn is_query(self) -> bool {
        use Runtime::*;
        matches!(self, DictGet | DictHas | LooseEqual | StrictEqual | Math(_))
    }
}
