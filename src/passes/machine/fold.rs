//! Peephole rules for machine operations.
//!
//! Needs machine operations in normal form, and guarantees it. Afterwards a constant is the second
//! operand where it can be, and integers are ordered by `Less` alone, so that equal things look equal.

use bob_runtime::layout;

use crate::passes::common::thread;
use crate::passes::common::tidy::tidy;
use crate::ssa::*;

/// Keeps an address's displacement within 32 bits.
const LARGEST_OFFSET: i64 = 1 << 20;

pub fn fold(function: &mut Function) {
    rewrite(function, fold_inst);
    tidy(function);
}

pub fn thread_jumps(function: &mut Function) {
    thread::thread_jumps(function, fold);
}

pub fn fold_inst(out: &mut Emitter, inst: &mut Inst) -> Rewrite {
    let first = inst.args.first().copied().unwrap_or_default();
    let repr = inst.result.map_or(Repr::Boxed, |result| out[result].repr);
    let replacement = match inst.op {
        // Its proof stays where it is: it also stands for the tests that lead here.
        Op::Guard(_) if out.bits(first) == Some(1) => {
            return inst.result.map_or(Rewrite::Remove, |_| Rewrite::Replace(out.reached()));
        }
        Op::Refine(fact) => refinement(out, inst, fact),
        Op::Select => out.bits(first).map(|flag| inst.args[if flag != 0 { 1 } else { 2 }]),
        Op::Is(class) => class.decide(out[first].kinds).map(|outcome| out.flag(outcome)),
        Op::Not => out
            .bits(first)
            .map(|bits| out.flag(bits == 0))
            .or_else(|| operand_of(out, first, Op::Not)),
        Op::Box | Op::Unbox | Op::FloatToInt | Op::IntToFloat | Op::RoundToFloat => {
            conversion(out, inst, repr)
        }
        Op::Int(op) if repr == Repr::Int => int(out, inst, op),
        Op::Compare(comparison) => compare(out, inst, comparison),
        Op::FloatCompare(comparison) => compare_as_ints(out, comparison, first, inst.args[1]),
        Op::Float(FloatOp::Divide) => {
            if let Some(reciprocal) = exact_reciprocal(out, inst.args[1]) {
                (inst.op, inst.args[1]) = (Op::Float(FloatOp::Multiply), reciprocal);
            }
            None
        }
        Op::Load(ref mut access) | Op::Store(ref mut access) if access.regions == Regions::RAW => {
            while absorb_address(out, access, &mut inst.args[1..3]) {}
            None
        }
        _ => None,
    };
    replacement.into()
}

fn operand_of(out: &Emitter, value: Value, op: Op) -> Option<Value> {
    out.definition(value).filter(|&(found, _)| found == op).map(|(_, args)| args[0])
}

/// The operands, if `value` is this operation on something and a constant.
fn with_constant(out: &Emitter, value: Value, op: IntOp) -> Option<(Value, i64)> {
    let (_, args) = out.definition(value).filter(|&(found, _)| found == Op::Int(op))?;
    Some((args[0], out.bits(args[1])?))
}

fn refinement(out: &mut Emitter, inst: &Inst, fact: Fact) -> Option<Value> {
    let (value, result) = (inst.args[0], inst.result?);
    out.values[result.index()].kinds = fact.kinds.meet(out[value].kinds);
    out.without_refinement(value, fact)
}

fn conversion(out: &mut Emitter, inst: &mut Inst, to: Repr) -> Option<Value> {
    let source = inst.args[0];
    let ValueInfo { repr: from, kinds, constant } = out[source];
    if inst.op == Op::Unbox && !kinds.may_be(Kinds::held_by(to)) {
        return Some(out.impossible(to));
    }
    if let Some(constant) = constant {
        return Some(out.constant(constant.converted(from, to), to));
    }
    let unrefined = out.unrefined(source);
    match (inst.op, out.definition(unrefined)?) {
        (Op::FloatToInt, (Op::IntToFloat, &[original])) => Some(original),
        (Op::Box, (Op::Unbox, &[original])) | (Op::Unbox, (Op::Box, &[original]))
            if out[original].repr == to =>
        {
            let origins = if source == unrefined { Origins::Unchanged } else { Origins::Inherited };
            Some(out.refine(original, Fact { kinds, origins }, &[source]))
        }
        (Op::FloatToInt, (Op::RoundToFloat, &[exact])) => {
            (inst.op, inst.args[0]) = (Op::RoundInt { may_be_negative: true }, exact);
            None
        }
        _ => None,
    }
}

fn int(out: &mut Emitter, inst: &mut Inst, op: IntOp) -> Option<Value> {
    use IntOp::*;
    if op.commutes() && out.bits(inst.args[0]).is_some() {
        inst.args.swap(0, 1);
    }
    let (a, constant) = (inst.args[0], out.bits(inst.args[1])?);
    if let Some(known) = out.bits(a) {
        return op.evaluate(known, constant).map(|result| out.int(result));
    }
    let (op, a, constant) = match (op, constant) {
        (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight | ShiftRightSigned, 0) => {
            return Some(a);
        }
        (Multiply | Quotient(_), 1) | (And, -1) => return Some(a),
        (Multiply | And, 0) => return Some(out.int(0)),
        (Multiply, -1) => {
            (inst.op, inst.args) = (Op::Int(Subtract), [out.int(0), a][..].into());
            return None;
        }
        (Multiply, 2..) if constant.count_ones() == 1 => (ShiftLeft, a, constant.ilog2().into()),
        (Add | Subtract, _) => {
            let (base, offset) = with_constant(out, a, Add).unwrap_or((a, 0));
            match op.evaluate(offset, constant)? {
                0 => return Some(base),
                total => (Add, base, total),
            }
        }
        _ => return None,
    };
    (inst.op, inst.args) = (Op::Int(op), [a, out.int(constant)][..].into());
    None
}

fn compare(out: &mut Emitter, inst: &mut Inst, comparison: Comparison) -> Option<Value> {
    if comparison == Comparison::Equal && out[inst.args[0]].constant.is_some() {
        inst.args.swap(0, 1);
    }
    let (a, b) = (inst.args[0], inst.args[1]);
    match (comparison, out.bits(a), out.bits(b)) {
        (_, Some(a), Some(b)) => Some(out.flag(comparison.evaluate(a, b))),
        (Comparison::Equal, _, Some(0)) if out[a].repr == Repr::Flag => {
            Some(operand_of(out, a, Op::Not).unwrap_or_else(|| out.not(a)))
        }
        (Comparison::Equal, _, Some(1)) if out[a].repr == Repr::Flag => Some(a),
        (Comparison::LessEqual, ..) => {
            let is_greater = out.compare(Comparison::Less, b, a);
            Some(out.not(is_greater))
        }
        _ => None,
    }
}

fn compare_as_ints(out: &mut Emitter, comparison: Comparison, a: Value, b: Value) -> Option<Value> {
    let mut as_int = |float: Value| {
        let whole = out
            .bits(float)
            .map(|bits| f64::from_bits(bits as u64))
            .filter(|&it| f64::from(it as i32) == it);
        whole.map(|whole| out.int(whole as i64)).or_else(|| operand_of(out, float, Op::IntToFloat))
    };
    let (a, b) = (as_int(a)?, as_int(b)?);
    Some(match out.bits(a).zip(out.bits(b)) {
        Some((a, b)) => out.flag(comparison.evaluate(a, b)),
        None => out.compare(comparison, a, b),
    })
}

fn exact_reciprocal(out: &mut Emitter, divisor: Value) -> Option<Value> {
    let bits = out
        .bits(divisor)
        .map(|bits| bits as u64)
        .filter(|&bits| bits < layout::Value::NUMBER_LIMIT)?;
    let (divisor, is_power_of_two) =
        (f64::from_bits(bits), bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1);
    (is_power_of_two && divisor.is_normal() && divisor.recip().is_normal())
        .then(|| out.float(divisor.recip()))
}

/// Moves one step of an address's arithmetic into the access. Gives whether it could.
fn absorb_address(out: &Emitter, access: &mut Access, parts: &mut [Value]) -> bool {
    for (part, scale) in parts.iter_mut().zip([1, i64::from(access.scale)]) {
        if let Some((rest, offset)) = with_constant(out, *part, IntOp::Add)
            && let Some(total) =
                offset.checked_mul(scale).and_then(|it| it.checked_add(access.offset.into()))
            && (-LARGEST_OFFSET..LARGEST_OFFSET).contains(&total)
        {
            (*part, access.offset) = (rest, total as i32);
            return true;
        }
    }
    let scaled = |value| {
        with_constant(out, value, IntOp::ShiftLeft).filter(|(_, shift)| (1..=3).contains(shift))
    };
    match (out.definition(parts[0]), scaled(parts[1])) {
        (Some((Op::Int(IntOp::Add), &[a, b])), _) if out.bits(parts[1]) == Some(0) => {
            let is_swapped = scaled(a).is_some() || out[b].constant.is_some();
            parts.copy_from_slice(&if is_swapped { [b, a] } else { [a, b] });
            access.scale = 1;
        }
        (_, Some((index, shift))) if access.scale == 1 => {
            (parts[1], access.scale) = (index, 1 << shift)
        }
        _ => return false,
    }
    true
}
