//! The names of types.

use bob_frontend::ir::Dialect;

use super::program::dialect;
use crate::layout::{Str, Value};
use crate::objects::string::literal;
use crate::objects::{Ref, View};

impl Value {
    /// A static string.
    #[inline]
    pub(crate) fn type_string(self) -> Ref<Str> {
        match self.view() {
            View::None => match dialect() {
                Dialect::Bob => literal!(Dialect::Bob.name_of_none()),
                Dialect::Koby => literal!(Dialect::Koby.name_of_none()),
            },
            View::Boolean(_) => literal!("boolean"),
            View::Number(_) => literal!("number"),
            View::String(_) => literal!("string"),
            View::Array(_) => literal!("array"),
            View::Dict(_) => literal!("dict"),
            View::Function(function) if function.code().is_builtin() => {
                literal!("builtin_function")
            }
            View::Function(_) => literal!("function"),
        }
    }

    #[inline(never)]
    pub(crate) fn type_name(self) -> &'static str {
        str::from_utf8(self.type_string().as_bytes()).unwrap_or_default()
    }
}
