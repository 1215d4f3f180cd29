//! The checking mode's test of what the optimiser believes, and of what compiled code assumes
//! about every value.

use crate::language::error::{Lossy, report_fault};
use crate::layout::abi::{Belief, Sort};
use crate::layout::{Header, Str, Value, kind};
use crate::objects::View;

pub fn check(value: Value, belief: &Belief) {
    let believed = Lossy(belief.description.as_bytes());
    let Some(sort) = sort_of(value) else {
        report_fault(format_args!("expected {believed}, but {:#x} is no value", value.0))
    };
    if belief.sorts & 1 << sort as u32 == 0 || !is_among_those_believed(value, sort, belief) {
        report_fault(format_args!("expected {believed}, but found {sort:?} {:#x}", value.0));
    }
}

/// `None` if it breaks a rule that all values keep.
fn sort_of(value: Value) -> Option<Sort> {
    if value.is_object() {
        let tagged = ((value.0 >> Value::TAG_SHIFT) & 7) as u8;
        let header = (value.0 & Value::ADDRESS_MASK != 0).then(|| value.object())?;
        if header.kind != tagged || header.count == 0 {
            return None;
        }
        if tagged == kind::CELL {
            return Some(Sort::Cell);
        }
    } else if value == Value::UNDEFINED {
        return Some(Sort::Undefined);
    } else if (Value::NUMBER_LIMIT..Value::FALSE.0).contains(&value.0) {
        return None;
    }
    let is_static = || value.object().words == Header::STATIC;
    Some(match value.view() {
        View::None => Sort::None,
        View::Boolean(false) => Sort::False,
        View::Boolean(true) => Sort::True,
        View::Number(number) if number.is_nan() => Sort::Nan,
        View::Number(number) if libm::trunc(number) == number => Sort::WholeNumber,
        View::Number(_) => Sort::Fraction,
        View::String(string) => match *string.as_bytes() {
            [byte] => (Value::from(Str::of_byte(byte)) == value).then_some(Sort::ByteString)?,
            _ if is_static() => Sort::StaticString,
            _ => Sort::HeapString,
        },
        View::Array(_) => Sort::Array,
        View::Dict(_) => Sort::Dict,
        View::Function(closure) if closure.code().is_builtin() => Sort::Builtin,
        View::Function(_) if is_static() => Sort::StaticClosure,
        View::Function(_) => Sort::HeapClosure,
    })
}

fn is_among_those_believed(value: Value, sort: Sort, belief: &Belief) -> bool {
    fn allows<T: PartialEq>(listed: &[T], actual: T) -> bool {
        listed.is_empty() || listed.contains(&actual)
    }
    match sort {
        Sort::WholeNumber | Sort::Fraction => {
            (belief.low..=belief.high).contains(&f64::from_bits(value.0))
        }
        Sort::Dict => allows(belief.shapes.as_slice(), value.object().shape.into()),
        Sort::HeapClosure | Sort::StaticClosure => {
            value.as_function().is_some_and(|it| allows(belief.functions.as_slice(), it.code))
        }
        _ => true,
    }
}
