//! The standard library's functions are those of the system's C library.

use std::f64::consts::{FRAC_PI_2, PI};

use fastrand::Rng;

use super::*;

type Function = fn(f64, f64) -> f64;

/// Ours, the C library's, and a bound on the arguments that are of most interest.
const FUNCTIONS: [(&str, Function, Function, f64); 10] = [
    ("exp", |x, _| exp(x), |x, _| x.exp(), 750.0),
    ("log", |x, _| log(x), |x, _| x.ln(), 4.0),
    ("pow", |x, y| pow(x, y), f64::powf, 100.0),
    ("sin", |x, _| sin(x), |x, _| x.sin(), 100.0),
    ("cos", |x, _| cos(x), |x, _| x.cos(), 100.0),
    ("tan", |x, _| tan(x), |x, _| x.tan(), 100.0),
    ("asin", |x, _| asin(x), |x, _| x.asin(), 1.0),
    ("acos", |x, _| acos(x), |x, _| x.acos(), 1.0),
    ("atan", |x, _| atan(x), |x, _| x.atan(), 10.0),
    ("atan2", |y, x| atan2(y, x), f64::atan2, 10.0),
];

/// How many doubles apart they are. The two zeros count as one.
fn distance(a: f64, b: f64) -> u64 {
    let is_same = a == b || a.is_nan() && b.is_nan();
    if is_same { 0 } else { a.to_bits().abs_diff(b.to_bits()) }
}

/// Two functions that both err by barely half a unit round differently only now and then.
#[test]
fn results_are_nearly_always_those_of_the_c_library() {
    const TRIES: u64 = 20_000;
    let mut rng = Rng::with_seed(1);
    for (name, ours, theirs, bound) in FUNCTIONS {
        let mut differences = 0;
        for attempt in 0..TRIES {
            let [x, y] = [(); 2].map(|()| match attempt % 4 {
                0 => f64::from_bits(rng.u64(..)),
                _ => (2.0 * rng.f64() - 1.0) * bound,
            });
            // Signalling NaNs, which programs cannot make, have rules of their own.
            if !x.is_nan() && !y.is_nan() {
                let apart = distance(ours(x, y), theirs(x, y));
                assert!(apart <= 1, "{name}({x:e}, {y:e})");
                differences += apart;
            }
        }
        assert!(differences < TRIES / 200, "{name} differs {differences} times");
    }
}

#[test]
fn special_arguments_give_what_c_gives() {
    let sizes = [0.0, 5e-324, 0.5, 1.0, FRAC_PI_2, 2.0, 3.0, PI, 1e300, f64::INFINITY, f64::NAN];
    let values = sizes.map(|size| [size, -size]).concat();
    for (name, ours, theirs, _) in FUNCTIONS {
        for (&x, &y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            let (ours, theirs) = (ours(x, y), theirs(x, y));
            let allowed = u64::from(theirs.is_normal() && theirs.fract() != 0.0);
            assert!(distance(ours, theirs) <= allowed, "{name}({x:e}, {y:e}) is {ours:e}");
        }
    }
}

#[test]
fn a_power_of_ten_is_its_literal() {
    for exponent in -330..320 {
        let literal: f64 = format!("1e{exponent}").parse().unwrap();
        assert_eq!(pow(10.0, exponent.into()), literal);
    }
}

#[test]
fn whole_powers_are_correctly_rounded() {
    for (base, exponent) in (-70..70).flat_map(|base| (0..128).map(move |power| (base, power))) {
        if let Some(exact) = i128::from(base).checked_pow(exponent) {
            assert_eq!(pow(f64::from(base), exponent.into()), exact as f64, "{base} {exponent}");
        }
    }
}
