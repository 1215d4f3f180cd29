//! Sets of the kinds of thing that a dynamic value may be.

use std::fmt::{self, Display, Formatter};
use std::ops::{BitAnd, BitOr, Sub};

use bob_frontend::ir::Dialect;
use bob_runtime::layout::{Kind, Value};

use super::{Constant, Repr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u16);

impl Kinds {
    pub const EMPTY: Kinds = Kinds(0);
    pub const UNDEFINED: Kinds = Kinds(1);
    pub const NONE: Kinds = Kinds(1 << 1);
    pub const FALSE: Kinds = Kinds(1 << 2);
    pub const TRUE: Kinds = Kinds(1 << 3);
    pub const NUMBER: Kinds = Kinds(1 << 4);
    /// A string of one byte: static, and equal only to itself.
    pub const BYTE_STRING: Kinds = Kinds(1 << 5);
    /// Any other literal: static, and equal to no other literal.
    pub const LITERAL_STRING: Kinds = Kinds(1 << 6);
    /// A string of any origin.
    pub const BUILT_STRING: Kinds = Kinds(1 << 7);
    pub const ARRAY: Kinds = Kinds(1 << 8);
    pub const DICT: Kinds = Kinds(1 << 9);
    pub const CELL: Kinds = Kinds(1 << 10);
    pub const CLOSURE: Kinds = Kinds(1 << 11);
    pub const STATIC_CLOSURE: Kinds = Kinds(1 << 12);
    pub const BUILTIN: Kinds = Kinds(1 << 13);
    pub const ALL: Kinds = Kinds((1 << 14) - 1);

    pub const BOOLEAN: Kinds = Self::FALSE.or(Self::TRUE);
    /// What every dialect counts as false.
    pub const ABSENT: Kinds = Self::NONE.or(Self::FALSE);
    pub const STRING: Kinds = Self::BYTE_STRING.or(Self::LITERAL_STRING).or(Self::BUILT_STRING);
    pub const FUNCTION: Kinds = Self::CLOSURE.or(Self::STATIC_CLOSURE).or(Self::BUILTIN);
    /// What can hold other values.
    pub const HOLDER: Kinds = Self::ARRAY.or(Self::DICT).or(Self::CELL).or(Self::CLOSURE);
    /// What has a reference count that matters.
    pub const COUNTED: Kinds = Self::HOLDER.or(Self::BUILT_STRING);
    pub const OBJECT: Kinds = Self::HOLDER.or(Self::STRING).or(Self::FUNCTION);
    /// What inference tells apart by where it was made.
    pub const WITH_ORIGIN: Kinds = Self::HOLDER.or(Self::FUNCTION);
    /// What a program can see.
    pub const VISIBLE: Kinds = Kinds(Self::ALL.0 & !Self::UNDEFINED.0 & !Self::CELL.0);

    pub const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn may_be(self, other: Kinds) -> bool {
        !(self & other).is_empty()
    }

    pub fn is_only(self, other: Kinds) -> bool {
        (self - other).is_empty()
    }

    /// As `is_only`, but mindful that a built string may be any string, and that a constant does
    /// not say which kind of static string it is. What is counted never fits what is not.
    pub fn fits(self, other: Kinds) -> bool {
        let covered = match other & Self::STRING {
            Self::EMPTY => Self::EMPTY,
            strings => strings | Self::BYTE_STRING | Self::LITERAL_STRING,
        };
        self.is_only(other | covered)
    }

    /// Those of these kinds that a value of the `other` kinds may be. The kinds of string overlap.
    pub fn meet(self, other: Kinds) -> Kinds {
        self & if other.may_be(Self::STRING) { other | Self::STRING } else { other }
    }

    pub fn is_counted(self) -> bool {
        self.may_be(Self::COUNTED)
    }

    pub fn of_object(kind: Kind) -> Kinds {
        match kind {
            Kind::String => Self::STRING,
            Kind::Array => Self::ARRAY,
            Kind::Dict => Self::DICT,
            Kind::Function => Self::FUNCTION,
            Kind::Cell => Self::CELL,
        }
    }

    pub fn of_boolean(truth: bool) -> Kinds {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    /// The kinds that `type` gives each name to.
    pub fn named(dialect: Dialect) -> [(&'static str, Kinds); 8] {
        [
            (dialect.name_of_none(), Self::NONE),
            ("boolean", Self::BOOLEAN),
            ("number", Self::NUMBER),
            ("string", Self::STRING),
            ("array", Self::ARRAY),
            ("dict", Self::DICT),
            ("function", Self::CLOSURE.or(Self::STATIC_CLOSURE)),
            ("builtin_function", Self::BUILTIN),
        ]
    }

    /// The one kind of object that all of these are.
    pub fn sole_object(self) -> Option<Kind> {
        [Kind::String, Kind::Array, Kind::Dict, Kind::Function, Kind::Cell]
            .into_iter()
            .find(|&kind| !self.is_empty() && self.is_only(Self::of_object(kind)))
    }

    /// All that a representation can hold.
    pub fn held_by(repr: Repr) -> Kinds {
        match repr {
            Repr::Boxed => Self::ALL,
            Repr::Float | Repr::Int => Self::NUMBER,
            Repr::Flag => Self::BOOLEAN,
            Repr::Pointer(kind) => Self::of_object(kind),
            Repr::Proof => Self::EMPTY,
        }
    }

    pub fn of_constant(constant: Constant, repr: Repr) -> Kinds {
        match (constant, repr) {
            (Constant::Bits(bits), Repr::Boxed) => match Value(bits) {
                Value::UNDEFINED => Self::UNDEFINED,
                Value::NONE => Self::NONE,
                Value::FALSE => Self::FALSE,
                Value::TRUE => Self::TRUE,
                _ => Self::NUMBER,
            },
            (Constant::Bits(bits), Repr::Flag) => Self::of_boolean(bits != 0),
            (Constant::Bits(_), _) => Self::NUMBER,
            (Constant::String(_), _) => Self::BYTE_STRING | Self::LITERAL_STRING,
            (Constant::Closure(_), _) => Self::STATIC_CLOSURE,
            (Constant::Builtin(_), _) => Self::BUILTIN,
            (Constant::Address(_), _) => Self::EMPTY,
        }
    }
}

impl Display for Kinds {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let others = [("undefined", Self::UNDEFINED), ("cell", Self::CELL)];
        let all = Self::named(Dialect::Bob).into_iter().chain(others);
        let names: Vec<_> = all.filter(|&(_, it)| self.may_be(it)).map(|(name, _)| name).collect();
        out.write_str(&names.join("|"))
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        self.or(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;

    fn sub(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }
}

/// A set of kinds that one look at a boxed value can test for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Undefined,
    None,
    Absent,
    Boolean,
    Number,
    Object(Kind),
}

impl Class {
    /// The class of exactly these kinds.
    pub fn of(kinds: Kinds) -> Option<Class> {
        let simple = [Class::Undefined, Class::None, Class::Absent, Class::Boolean, Class::Number];
        simple
            .into_iter()
            .chain(kinds.sole_object().map(Class::Object))
            .find(|it| it.kinds() == kinds)
    }

    pub fn kinds(self) -> Kinds {
        match self {
            Class::Undefined => Kinds::UNDEFINED,
            Class::None => Kinds::NONE,
            Class::Absent => Kinds::ABSENT,
            Class::Boolean => Kinds::BOOLEAN,
            Class::Number => Kinds::NUMBER,
            Class::Object(kind) => Kinds::of_object(kind),
        }
    }

    /// The result of the test, if `kinds` settles it.
    pub fn decide(self, kinds: Kinds) -> Option<bool> {
        match (kinds.may_be(self.kinds()), kinds.is_only(self.kinds())) {
            (false, _) => Some(false),
            (true, true) => Some(true),
            (true, false) => None,
        }
    }
}
