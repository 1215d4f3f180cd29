//! What the passes believe of values, in the form that the checking mode tests at run time.

use std::fmt::{self, Display, Formatter};
use std::ops::Index;

use bob_runtime::abi::Sort;
use rustc_hash::FxHashMap;

use super::{BeliefId, FunctionId, Kinds, ShapeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Belief {
    pub kinds: Kinds,
    /// The bits of the least and the greatest number.
    pub bounds: [u64; 2],
    pub is_whole: bool,
    pub may_be_nan: bool,
    /// Those that a dictionary may have. Empty if they are not known.
    pub shapes: Vec<ShapeId>,
    /// Those that a closure may be of. Empty if they are not known.
    pub functions: Vec<FunctionId>,
}

impl Belief {
    pub fn of_kinds(kinds: Kinds) -> Belief {
        Belief {
            kinds,
            bounds: [f64::NEG_INFINITY, f64::INFINITY].map(f64::to_bits),
            is_whole: false,
            may_be_nan: true,
            shapes: Vec::new(),
            functions: Vec::new(),
        }
    }

    /// As [`bob_runtime::abi::Belief`] has them.
    pub fn sorts(&self) -> u32 {
        let numbers_if = |is_possible| if is_possible { Kinds::NUMBER } else { Kinds::EMPTY };
        let sorts = [
            (Sort::Undefined, Kinds::UNDEFINED),
            (Sort::None, Kinds::NONE),
            (Sort::False, Kinds::FALSE),
            (Sort::True, Kinds::TRUE),
            (Sort::WholeNumber, Kinds::NUMBER),
            (Sort::Fraction, numbers_if(!self.is_whole)),
            (Sort::Nan, numbers_if(self.may_be_nan)),
            (Sort::ByteString, Kinds::BYTE_STRING | Kinds::BUILT_STRING),
            (Sort::StaticString, Kinds::LITERAL_STRING | Kinds::BUILT_STRING),
            (Sort::HeapString, Kinds::BUILT_STRING),
            (Sort::Array, Kinds::ARRAY),
            (Sort::Dict, Kinds::DICT),
            (Sort::Cell, Kinds::CELL),
            (Sort::HeapClosure, Kinds::CLOSURE),
            (Sort::StaticClosure, Kinds::STATIC_CLOSURE),
            (Sort::Builtin, Kinds::BUILTIN),
        ];
        let possible = sorts.into_iter().filter(|&(_, kinds)| self.kinds.may_be(kinds));
        possible.map(|(sort, _)| 1 << sort as u32).sum()
    }
}

impl Display for Belief {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}", self.kinds)?;
        if self.kinds.may_be(Kinds::NUMBER) {
            let [low, high] = self.bounds.map(f64::from_bits);
            let whole = if self.is_whole { " whole" } else { "" };
            write!(out, "{whole} {low:?}..{high:?}{}", if self.may_be_nan { " nan" } else { "" })?;
        }
        self.shapes.iter().try_for_each(|shape| write!(out, " shape{}", shape.0))?;
        self.functions.iter().try_for_each(|function| write!(out, " @{}", function.0))
    }
}

#[derive(Default)]
pub struct Beliefs {
    beliefs: Vec<Belief>,
    ids: FxHashMap<Belief, BeliefId>,
}

impl Beliefs {
    pub fn intern(&mut self, belief: Belief) -> BeliefId {
        *self.ids.entry(belief).or_insert_with_key(|belief| {
            self.beliefs.push(belief.clone());
            BeliefId::new(self.beliefs.len() - 1)
        })
    }
}

impl Index<BeliefId> for Beliefs {
    type Output = Belief;

    fn index(&self, id: BeliefId) -> &Belief {
        &self.beliefs[id.index()]
    }
}
