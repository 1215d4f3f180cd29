//! `==`, on data of any depth and with any cycles.

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::layout::Value;
use crate::memory::Buffer;
use crate::objects::View;
use crate::system::fatal::out_of_memory;

/// So many pairs of containers are compared before any is remembered, as most need no more.
const UNREMEMBERED_PAIRS: usize = 1000;

/// A number and a boolean compare by their truth.
#[inline]
pub fn loose(a: Value, b: Value) -> bool {
    shallow(a, b).unwrap_or_else(|| deep(a, b))
}

/// Different types are unequal.
#[inline]
pub fn strict(a: Value, b: Value) -> bool {
    a.as_number().is_some() == b.as_number().is_some() && loose(a, b)
}

/// `None` if it depends on the contents of two containers of the same kind and length.
#[inline(never)]
fn shallow(a: Value, b: Value) -> Option<bool> {
    if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
        return Some(a.equals(b));
    }
    match (a.view(), b.view()) {
        (View::Number(a), View::Number(b)) => Some(a == b),
        (View::Number(number), View::Boolean(truth))
        | (View::Boolean(truth), View::Number(number)) => Some((number != 0.0) == truth),
        (View::Array(a), View::Array(b)) if a != b && a.length == b.length => None,
        (View::Dict(a), View::Dict(b)) if a != b && a.length() == b.length() => None,
        _ => Some(a == b),
    }
}

/// A pair that is met again is taken to be equal: if it is not, its first meeting will tell.
#[inline(never)]
fn deep(a: Value, b: Value) -> bool {
    let mut pending = Buffer::new();
    let mut met = HashSet::with_hasher(FxBuildHasher);
    let mut next = Some((a, b));
    for compared in 0_usize.. {
        let Some((a, b)) = next else { break };
        // There is only one way to a container with one reference.
        let may_recur = a.object().count > 1 || b.object().count > 1;
        let is_new = compared < UNREMEMBERED_PAIRS || !may_recur || {
            met.try_reserve(1).unwrap_or_else(|_| out_of_memory());
            met.insert((a.0, b.0))
        };
        if is_new && !may_be_equal(a, b, &mut pending) {
            return false;
        }
        next = pending.pop();
    }
    true
}

/// Compares what two containers hold, but leaves pairs of containers in `pending`.
fn may_be_equal(a: Value, b: Value, pending: &mut Buffer<(Value, Value)>) -> bool {
    let mut compare = |a, b| {
        shallow(a, b).unwrap_or_else(|| {
            pending.push((a, b));
            true
        })
    };
    match (a.view(), b.view()) {
        (View::Array(a), View::Array(b)) => {
            a.items().iter().zip(b.items()).all(|(a, b)| compare(*a, *b))
        }
        (View::Dict(a), View::Dict(b)) => {
            a.entries().all(|(key, a)| b.find(key).is_some_and(|b| compare(a, *b)))
        }
        _ => false,
    }
}
