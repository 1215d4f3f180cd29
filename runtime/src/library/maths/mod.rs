//! Powers, logarithms and trigonometry, each within 0.501 of a unit in the last place.
//!
//! These and `fpmath` make a segment of the image that an executable has only if its program
//! mentions one of them. So nothing but the built-in of the same name may call them.

use crate::language::number::exact_integer;

macro_rules! maths {
    ($($name:ident($($parameter:ident),*) = $body:expr;)*) => {$(
        #[unsafe(export_name = concat!("bob_math_", stringify!($name)))]
        #[unsafe(link_section = ".text.maths")]
        #[inline(never)]
        pub extern "C" fn $name($($parameter: f64),*) -> f64 {
            $body
        }
    )*};
}

maths! {
    exp(x) = fpmath::exp(x);
    log(x) = fpmath::ln(x);
    pow(x, y) = quick_power(x, y).unwrap_or_else(|| fpmath::pow(x, y));
    sin(x) = fpmath::sin(x);
    cos(x) = fpmath::cos(x);
    tan(x) = fpmath::tan(x);
    asin(x) = fpmath::asin(x);
    acos(x) = fpmath::acos(x);
    atan(x) = fpmath::atan(x);
    atan2(y, x) = fpmath::atan2(y, x);
}

/// Whole powers are common, and need no logarithm. The optimiser squares by multiplying too.
#[inline(always)]
fn quick_power(base: f64, exponent: f64) -> Option<f64> {
    if exponent == 2.0 {
        return Some(base * base);
    }
    let power = exact_integer(base)?.checked_pow(exact_integer(exponent)?.try_into().ok()?)?;
    Some(power as f64)
}

#[cfg(test)]
mod tests;
