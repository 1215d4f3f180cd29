use fastrand::Rng;

use super::{parse, remainder, text_in_a_word, write, write_fixed};
use crate::memory::Buffer;
use crate::testing::with_runtime;

fn text(fill: impl FnOnce(&mut Buffer<u8>)) -> String {
    let mut text = Buffer::new();
    fill(&mut text);
    String::from_utf8(text.to_vec()).unwrap()
}

/// The language's rule, on top of the standard library.
fn reference(number: f64) -> String {
    let cut = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    if number.fract() == 0.0 {
        format!("{:.0}", number + 0.0)
    } else if number.abs() < 1e-9 {
        let text = format!("{number:.13e}");
        let (digits, exponent) = text.split_once('e').unwrap();
        format!("{}e{exponent}", cut(digits))
    } else {
        // Not the shortest text itself, which rounds a tie away from zero and not to even.
        let decimals = number.to_string().split_once('.').unwrap().1.len().min(14);
        cut(&format!("{number:.decimals$}"))
    }
}

fn any_finite(rng: &mut Rng) -> f64 {
    let size = match rng.u8(..5) {
        0 => f64::from_bits(rng.u64(..f64::INFINITY.to_bits())),
        1 => rng.f64() * 10_f64.powi(rng.i32(-12..20)),
        2 => format!("{}e-{}", rng.u32(..), rng.u8(..20)).parse().unwrap(),
        3 => f64::from(rng.u16(..)) / f64::from(1 << rng.u8(..20)),
        _ => f64::from_bits(10_f64.powi(rng.i32(-30..30)).to_bits() + rng.u64(..5) - 2),
    };
    if rng.bool() { size } else { -size }
}

#[test]
fn notable_numbers_have_their_text() {
    with_runtime(|_| {
        for (number, expected) in [
            (-0.0, "0"),
            (0.1 + 0.2, "0.3"),
            (1.0 / 3.0, "0.33333333333333"),
            (1234.5678, "1234.5678"),
            (1e21, "1000000000000000000000"),
            (i64::MIN as f64, "-9223372036854775808"),
            (-(i64::MIN as f64), "9223372036854775808"),
            (1e-9, "0.000000001"),
            (-1.5e-12, "-1.5e-12"),
            (9.999999999999999e-11, "1e-10"),
            (5e-324, "4.9406564584125e-324"),
            (-f64::NAN, "nan"),
            (f64::NEG_INFINITY, "-inf"),
        ] {
            assert_eq!(text(|out| write(out, number)), expected);
        }
    });
}

#[test]
fn any_number_has_the_text_that_the_rule_gives() {
    with_runtime(|rng| {
        for _ in 0..100_000 {
            let number = any_finite(rng);
            assert_eq!(text(|out| write(out, number)), reference(number), "{number:e}");
        }
    });
}

#[test]
fn fixed_decimals_are_rounded_exactly() {
    with_runtime(|rng| {
        for _ in 0..50_000 {
            let most = if rng.bool() { 20 } else { 1074 };
            let (number, decimals) = (any_finite(rng), rng.u16(..=most));
            let expected = format!("{number:.*}", decimals.into());
            let is_zero = expected.bytes().all(|byte| b"-0.".contains(&byte));
            let expected = if is_zero { expected.trim_start_matches('-') } else { &expected };
            assert_eq!(text(|out| write_fixed(out, number, decimals)), expected, "{number:e}");
        }
    });
}

#[test]
fn a_word_holds_the_text_of_a_small_whole_number() {
    let near_powers = (0..10).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
    for whole in near_powers.chain((0..100_000_000).step_by(997)).flat_map(|size| [size, -size]) {
        let ours =
            text_in_a_word(whole as f64).map(|(word, count)| word.to_le_bytes()[..count].to_vec());
        assert_eq!(ours, Some(whole.to_string().into_bytes()).filter(|text| text.len() <= 8));
    }
    assert_eq!(text_in_a_word(1.5), None);
}

#[test]
fn only_decimals_parse() {
    for (text, number) in [(" 12\r\n", 12.0), ("-.5", -0.5), ("+1.", 1.0), ("2.5E-3", 0.0025)] {
        assert_eq!(parse(text.as_bytes()), Some(number));
    }
    for text in ["", ".", "-", "1e", "inf", "nan", "0x10", "1 2", "1_000", "1\0"] {
        assert_eq!(parse(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn the_remainder_is_that_of_c() {
    let mut rng = Rng::with_seed(1);
    let edges = [0.0, -1.0, 7.0, i64::MIN as f64, -(i64::MIN as f64), f64::INFINITY, f64::NAN];
    for _ in 0..50_000 {
        let [a, b] = [(); 2].map(|()| match rng.u8(..3) {
            0 => edges[rng.usize(..edges.len())],
            1 => any_finite(&mut rng).trunc(),
            _ => any_finite(&mut rng),
        });
        let (ours, expected) = (remainder(a, b), a % b);
        assert!(ours == expected || ours.is_nan() && expected.is_nan(), "{a:e} % {b:e}");
    }
}
