//! Divides by constants with shifts and multiplications, after Granlund and Montgomery.
//!
//! Needs machine operations in normal form, and guarantees it.

use crate::ssa::*;

pub fn reduce_divisions(function: &mut Function) {
    rewrite(function, |out, inst| {
        let Op::Int(op @ (IntOp::Quotient(division) | IntOp::Remainder(division))) = inst.op else {
            return Rewrite::Keep;
        };
        let dividend = inst.args[0];
        let Some(divisor) = out.bits(inst.args[1]).filter(|&it| it != 0 && it != i64::MIN) else {
            return Rewrite::Keep;
        };
        let (size, is_remainder) = (divisor.abs(), op == IntOp::Remainder(division));
        if is_remainder && size.count_ones() == 1 && division != Division::Truncating {
            return Rewrite::Replace(out.int_op_with(IntOp::And, dividend, size - 1));
        }
        let quotient = signed_quotient(out, division, dividend, size);
        Rewrite::Replace(if is_remainder {
            let multiple = out.int_op_with(IntOp::Multiply, quotient, size);
            out.int_op(IntOp::Subtract, dividend, multiple)
        } else {
            out.int_op_with(IntOp::Multiply, quotient, divisor.signum())
        })
    });
}

/// For a positive divisor.
fn signed_quotient(out: &mut Emitter, division: Division, dividend: Value, divisor: i64) -> Value {
    if division == Division::Natural {
        return natural_quotient(out, dividend, divisor);
    }
    if division == Division::Euclidean && divisor.count_ones() == 1 {
        return out.int_op_with(IntOp::ShiftRightSigned, dividend, divisor.ilog2().into());
    }
    // A negative dividend is reflected, about -1/2 to round down and about 0 to truncate.
    let sign = out.int_op_with(IntOp::ShiftRightSigned, dividend, 63);
    let reflect = |out: &mut Emitter, value| {
        let complement = out.int_op(IntOp::Xor, value, sign);
        if division == Division::Euclidean {
            complement
        } else {
            out.int_op(IntOp::Subtract, complement, sign)
        }
    };
    let size = reflect(out, dividend);
    let quotient = natural_quotient(out, size, divisor);
    reflect(out, quotient)
}

/// For a dividend of at most 2^63, read as unsigned.
fn natural_quotient(out: &mut Emitter, dividend: Value, divisor: i64) -> Value {
    let shift = divisor.ilog2();
    let scaled = match divisor.count_ones() {
        1 => dividend,
        _ => out.int_op_with(IntOp::MultiplyHigh, dividend, reciprocal(divisor) as i64),
    };
    out.int_op_with(IntOp::ShiftRight, scaled, shift.into())
}

fn reciprocal(divisor: i64) -> u64 {
    (1_u128 << (64 + divisor.ilog2())).div_ceil(divisor as u128) as u64
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn reciprocals_are_exact_at_the_largest_multiples() {
        for divisor in [3, 7, 10, 641, 1_000_000_007, (1 << 31) - 1, (1 << 62) + 1, i64::MAX] {
            let last_multiple = (1 << 63) / divisor as u128 * divisor as u128;
            for dividend in [0, divisor as u128 - 1, last_multiple - 1, last_multiple, 1 << 63] {
                let quotient =
                    (dividend * u128::from(reciprocal(divisor))) >> (64 + divisor.ilog2());
                assert_eq!(quotient, dividend / divisor as u128);
            }
        }
    }
}
