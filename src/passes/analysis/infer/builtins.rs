//! The types of built-ins: exact for those that matter to speed, from the table for the rest.

use bob_frontend::builtins::{Builtin, Does, Gives};
use bob_frontend::ir::Truth;

use super::objects::{Made, Origin};
use super::walk::Walk;
use super::{Range, Type, operators};
use crate::ssa::*;

impl Walk<'_, '_> {
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        origin: Origin,
        args: &[Value],
        operands: &[Type],
    ) -> Type {
        if let Some(range) = numeric(builtin, operands) {
            for (&arg, ty) in args.iter().zip(operands) {
                self.narrow(arg, ty.only(Kinds::NUMBER));
            }
            let is_valid = operands.iter().all(|ty| ty.may_be(Kinds::NUMBER));
            return if is_valid { Type::number(range) } else { Type::NEVER };
        }
        let first = operands.first().copied().unwrap_or_default();
        let subject = first.only(first_argument(builtin));
        if let Some(&arg) = args.first() {
            if subject.is_never() {
                return Type::NEVER;
            }
            self.narrow(arg, subject);
        }
        match builtin {
            Builtin::Len => Type::number(Range::LENGTH),
            Builtin::CharCode => Type::number(Range::whole(0.0, 255.0)),
            Builtin::FromCharCode => Type::any(Kinds::BYTE_STRING),
            Builtin::Compare => Type::number(Range::whole(-1.0, 1.0)),
            Builtin::Random => Type::number(Range::real(0.0, 1.0)),
            Builtin::ToBoolean => operators::test(Truth::Loose, subject),
            Builtin::Push | Builtin::Insert => self.put(subject, operands[operands.len() - 1]),
            Builtin::Pop => self.contents(subject),
            Builtin::Remove if subject.may_be(Kinds::DICT) => {
                self.put_anywhere(subject.only(Kinds::DICT), Type::NONE);
                self.contents(subject).or(Kinds::NONE)
            }
            Builtin::Remove => self.contents(subject),
            Builtin::Reverse => subject,
            Builtin::SortAscending => Type::NONE,
            Builtin::MakeArray => self.holder(Made::Array(origin), &operands[1..]),
            Builtin::Range => {
                self.holder(Made::Array(origin), &[Type::number(range_items(operands))])
            }
            Builtin::Slice | Builtin::Values => {
                let contents = self.contents(subject);
                self.holder(Made::Array(origin), &[contents])
            }
            _ => self.as_declared(builtin, origin, operands),
        }
    }

    fn as_declared(&mut self, builtin: Builtin, origin: Origin, operands: &[Type]) -> Type {
        let signature = builtin.signature();
        if signature.does == Does::Anything {
            operands.iter().for_each(|&operand| self.analysis.heap.escape(operand));
        }
        Type::any(match signature.gives {
            Gives::Index => return Type::number(Range::whole(-1.0, Range::LENGTH.high)),
            Gives::Strings => return self.holder(Made::Array(origin), &[Type::STRING]),
            Gives::Never => Kinds::EMPTY,
            Gives::Nothing => Kinds::NONE,
            Gives::Boolean => Kinds::BOOLEAN,
            Gives::Number => Kinds::NUMBER,
            Gives::NumberOrNone => Kinds::NUMBER | Kinds::NONE,
            Gives::String => Kinds::STRING,
            Gives::StringOrNone => Kinds::STRING | Kinds::NONE,
            Gives::Scalar => Kinds::BOOLEAN | Kinds::NUMBER | Kinds::STRING,
            Gives::Anything => Kinds::VISIBLE,
            Gives::AnythingOrUndefined => Kinds::VISIBLE | Kinds::UNDEFINED,
        })
    }
}

/// A bound on the first arguments that do not make a built-in fail.
fn first_argument(builtin: Builtin) -> Kinds {
    use Builtin::*;
    match builtin {
        Len => Kinds::ARRAY | Kinds::DICT | Kinds::STRING,
        Push | Pop | Insert | Reverse | Slice | Join | SortAscending => Kinds::ARRAY,
        Remove => Kinds::ARRAY | Kinds::DICT,
        Keys | Values | Has => Kinds::DICT,
        CharCode | Substring | Split | Chars => Kinds::STRING,
        _ => Kinds::ALL,
    }
}

/// The result of a built-in that takes only numbers and gives one.
fn numeric(builtin: Builtin, operands: &[Type]) -> Option<Range> {
    use Builtin::*;
    let a = operands.first()?.range;
    Some(match builtin {
        Floor => a.map(f64::floor, true),
        Ceil => a.map(f64::ceil, true),
        Round => a.map(f64::round, true),
        ToInt => a.map(f64::trunc, true),
        Abs => a.abs(),
        Sqrt => a.sqrt(),
        Min => a.combine(operands[1].range, f64::min),
        Max => a.combine(operands[1].range, f64::max),
        Sin | Cos => super::Range::real(-1.0, 1.0).or_nan(true),
        Exp | Log | Tan | Asin | Acos | Atan | Pow | Atan2 => super::Range::ANY,
        _ => return None,
    })
}

/// The items of `range` lie between its ends, and are whole if its start and step are.
fn range_items(operands: &[Type]) -> Range {
    let (start, end) = match operands {
        [end] => (Range::exactly(0.0), end.range),
        _ => (operands[0].range, operands[1].range),
    };
    let is_whole = start.is_whole && operands.get(2).is_none_or(|step| step.range.is_whole);
    let both = start.join(end);
    Range { low: both.low.floor(), high: both.high.ceil(), is_whole, ..both }
}
