//! The types that inference gives to values.

use bob_frontend::ir::Truth;
use bob_runtime::layout::Kind;

use super::objects::ObjectSet;
use super::range::Range;
use crate::ssa::{Constant, Fact, Kinds, Origins, Repr};

/// A set of values. The empty one is the type of code that never runs or never finishes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    pub kinds: Kinds,
    /// Empty exactly when `kinds` lacks numbers.
    pub range: Range,
    /// Where its arrays, dictionaries, cells and functions may have been made. Members whose kind
    /// is not in `kinds` do not count.
    pub objects: ObjectSet,
    /// It may also be any object that has escaped.
    pub is_open: bool,
}

impl Default for Type {
    fn default() -> Type {
        Type::NEVER
    }
}

impl Type {
    pub const NEVER: Type = Type {
        kinds: Kinds::EMPTY,
        range: Range::EMPTY,
        objects: ObjectSet::EMPTY,
        is_open: false,
    };
    pub const NONE: Type = Type { kinds: Kinds::NONE, ..Type::NEVER };
    pub const BOOLEAN: Type = Type { kinds: Kinds::BOOLEAN, ..Type::NEVER };
    pub const STRING: Type = Type { kinds: Kinds::STRING, ..Type::NEVER };

    /// Every value of these kinds.
    pub fn any(kinds: Kinds) -> Type {
        let range = if kinds.may_be(Kinds::NUMBER) { Range::ANY } else { Range::EMPTY };
        Type { kinds, range, objects: ObjectSet::EMPTY, is_open: kinds.may_be(Kinds::WITH_ORIGIN) }
    }

    pub fn number(range: Range) -> Type {
        Type::NEVER.with_range(range)
    }

    pub fn boolean(may_be_true: bool, may_be_false: bool) -> Type {
        let kinds = |is_possible, kinds| if is_possible { kinds } else { Kinds::EMPTY };
        Type::any(kinds(may_be_true, Kinds::TRUE) | kinds(may_be_false, Kinds::FALSE))
    }

    pub fn is_never(self) -> bool {
        self.kinds.is_empty()
    }

    pub fn may_be(self, kinds: Kinds) -> bool {
        self.kinds.may_be(kinds)
    }

    pub fn is_only(self, kinds: Kinds) -> bool {
        self.kinds.is_only(kinds)
    }

    /// Whether a word can stand for each of its values.
    pub fn is_int(self) -> bool {
        self.kinds == Kinds::NUMBER && self.range.fits_word()
    }

    /// Its only value, if it has just one and that is no object.
    pub fn constant(self) -> Option<Constant> {
        match self.kinds {
            Kinds::NUMBER => self.range.constant().map(Constant::number),
            Kinds::TRUE | Kinds::FALSE => Some(Constant::boolean(self.kinds == Kinds::TRUE)),
            Kinds::NONE => Some(Constant::NONE),
            Kinds::UNDEFINED => Some(Constant::UNDEFINED),
            _ => None,
        }
    }

    /// The part that is of these kinds.
    pub fn only(self, kinds: Kinds) -> Type {
        let kinds = self.kinds & kinds;
        let range = if kinds.may_be(Kinds::NUMBER) { self.range } else { Range::EMPTY };
        match kinds.may_be(Kinds::WITH_ORIGIN) {
            true => Type { kinds, range, ..self },
            false => Type { kinds, range, ..Type::NEVER },
        }
    }

    pub fn without(self, kinds: Kinds) -> Type {
        self.only(Kinds::ALL - kinds)
    }

    /// With these numbers in place of its own.
    pub fn with_range(self, range: Range) -> Type {
        match range.is_empty() {
            true => self.without(Kinds::NUMBER),
            false => Type { kinds: self.kinds | Kinds::NUMBER, range, ..self },
        }
    }

    /// With every value of these kinds besides, which must be kinds without identity.
    pub fn or(self, kinds: Kinds) -> Type {
        Type { kinds: self.kinds | kinds, range: self.range.join(Type::any(kinds).range), ..self }
    }

    /// The part that counts as `outcome`.
    pub fn counting_as(self, truth: Truth, outcome: bool) -> Type {
        match (truth, outcome) {
            (Truth::Strict, true) => self.without(Kinds::ABSENT),
            (Truth::Strict, false) => self.only(Kinds::ABSENT),
            (Truth::Loose, true) => self.without(Kinds::ABSENT).with_range(self.range.without(0.0)),
            (Truth::Loose, false) => self
                .only(Kinds::ABSENT | (Kinds::STRING - Kinds::BYTE_STRING))
                .with_range(self.range.clamp(0.0, 0.0)),
        }
    }

    /// What it says of a value that is known to be of the `wider` type.
    pub fn fact_beyond(self, wider: Type) -> Fact {
        let wider = wider.only(self.kinds);
        match (self.objects, self.is_open) == (wider.objects, wider.is_open) {
            true => Fact::of_kinds(self.kinds),
            false => {
                Fact { kinds: self.kinds, origins: Origins::Among(self.objects.0, self.is_open) }
            }
        }
    }

    /// The cheapest way to hold all of its values.
    pub fn repr(self) -> Repr {
        match self.kinds.sole_object() {
            Some(kind) => Repr::Pointer(kind),
            None if self.is_int() => Repr::Int,
            None if self.kinds == Kinds::NUMBER => Repr::Float,
            None if !self.is_never() && self.is_only(Kinds::BOOLEAN) => Repr::Flag,
            None => Repr::Boxed,
        }
    }

    pub fn objects_of(self, kind: Kind) -> Type {
        self.only(Kinds::of_object(kind))
    }
}
