//! Numbers to and from text, and the arithmetic that the processor does not have.

mod decimal;
#[cfg(test)]
mod tests;

use core::fmt;

use decimal::Decimal;

use crate::layout::bytes;
use crate::memory::Buffer;

const MOST_DECIMALS: u32 = 14;
/// Every double of this size or more is whole.
const ALWAYS_WHOLE: f64 = (1_u64 << 52) as f64;

const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut at) = ([1; _], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

/// The text of a whole number that takes at most eight bytes, the first lowest, and its length.
#[inline(always)]
pub fn text_in_a_word(number: f64) -> Option<(u64, usize)> {
    let whole = exact_integer(number).filter(|whole| (-9_999_999..=99_999_999).contains(whole))?;
    let digits = eight_digits(whole.unsigned_abs());
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let text = (digits | u64::from_ne_bytes([b'0'; 8])) >> (8 * zeros);
    Some(if whole < 0 { (text << 8 | u64::from(b'-'), 9 - zeros) } else { (text, 8 - zeros) })
}

/// Appends the text of a number, as the language prints it.
pub fn write(out: &mut Buffer<u8>, number: f64) {
    if let Some(whole) = exact_integer(number) {
        return Rounded { scaled: whole.unsigned_abs(), decimals: 0, reads_back: true }
            .write(out, whole < 0);
    }
    let size = number.abs();
    if size < 1e-9 {
        write_exponent_form(out, number);
    } else if size < ALWAYS_WHOLE {
        // The fewest decimals that read back as the number, or else the most that are shown.
        let rounded = |decimals| Rounded::new(size, decimals);
        let too_short = rounded(MOST_DECIMALS).filter(|longest| !longest.reads_back);
        let shortest = || (1..MOST_DECIMALS + 1).filter_map(rounded).find(|it| it.reads_back);
        if let Some(rounded) = too_short.or_else(shortest) {
            rounded.write(out, number < 0.0);
            cut_trailing_zeros(out);
        }
    } else {
        write_fixed(out, number, 0);
    }
}

fn write_exponent_form(out: &mut Buffer<u8>, number: f64) {
    let (mut size, decimals) = (Decimal::new(number), MOST_DECIMALS as i32 - 1);
    size.round(size.magnitude() - decimals);
    let exponent = size.magnitude();
    write_sign(out, number < 0.0);
    size.write(out, exponent, exponent, exponent - decimals);
    cut_trailing_zeros(out);
    out.append(b"e");
    write(out, exponent.into());
}

fn write_sign(out: &mut Buffer<u8>, is_negative: bool) {
    if is_negative {
        out.append(b"-");
    }
}

/// For text that ends in a point and decimals.
fn cut_trailing_zeros(out: &mut Buffer<u8>) {
    while out.last() == Some(&b'0') {
        out.pop();
    }
    if out.last() == Some(&b'.') {
        out.pop();
    }
}

/// As C's `%.*f`, but never a negative zero.
#[inline(never)]
pub fn write_fixed(out: &mut Buffer<u8>, number: f64, decimals: u16) {
    if number.is_nan() {
        out.append(b"nan");
    } else if let Some(rounded) = Rounded::new(number.abs(), decimals.into()) {
        rounded.write(out, number < 0.0);
    } else if number.is_infinite() {
        write_sign(out, number < 0.0);
        out.append(b"inf");
    } else {
        let (mut size, lowest) = (Decimal::new(number), -i32::from(decimals));
        size.round(lowest);
        write_sign(out, number < 0.0 && !size.is_zero());
        size.write(out, size.magnitude().max(0), 0, lowest);
    }
}

/// A number rounded exactly to some decimals, halves to even.
struct Rounded {
    /// The number times ten to the power of `decimals`.
    scaled: u64,
    decimals: u32,
    /// Whether the original is the nearest double to this.
    reads_back: bool,
}

impl Rounded {
    /// `None` where integers of 128 bits are too small for the work.
    #[inline(always)]
    fn new(size: f64, decimals: u32) -> Option<Rounded> {
        let bits = size.to_bits();
        let shift = 1075_u64.checked_sub(bits >> 52).filter(|shift| (1..127).contains(shift))?;
        let scale = u128::from(*POWERS_OF_TEN.get(decimals as usize)?);
        let exact = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * scale;
        let half_or_less = (1 << (shift - 1)) - 1 + (exact >> shift & 1);
        let scaled = (exact + half_or_less) >> shift;
        let reads_back = 2 * exact.abs_diff(scaled << shift) < scale;
        Some(Rounded { scaled: scaled.try_into().ok()?, decimals, reads_back })
    }

    #[inline(never)]
    fn write(&self, out: &mut Buffer<u8>, is_negative: bool) {
        write_sign(out, is_negative && self.scaled != 0);
        let decimals = self.decimals as usize;
        let mut digits = Digits::new(self.scaled);
        digits.start = digits.start.min(Digits::ROOM - decimals - 1);
        let (whole, fraction) = digits.as_bytes().split_at(digits.as_bytes().len() - decimals);
        out.append(whole);
        if decimals > 0 {
            out.append(b".");
            out.append(fraction);
        }
    }
}

/// The decimal digits of an integer, at the end of a field of zeros.
struct Digits {
    field: [u8; Digits::ROOM],
    start: usize,
}

impl Digits {
    const ROOM: usize = 24;

    #[inline(always)]
    fn new(mut integer: u64) -> Digits {
        const GROUP: u64 = 100_000_000;
        let (mut field, mut start) = ([b'0'; Digits::ROOM], Digits::ROOM);
        for group in field.as_chunks_mut::<8>().0.iter_mut().rev() {
            let digits = eight_digits(integer % GROUP);
            *group = (digits | u64::from_ne_bytes(*group)).to_le_bytes();
            integer /= GROUP;
            start -= 8;
            if integer == 0 {
                start += (digits | 1 << 56).trailing_zeros() as usize / 8;
                break;
            }
        }
        Digits { field, start }
    }

    #[inline(always)]
    fn as_bytes(&self) -> &[u8] {
        &self.field[self.start..]
    }
}

/// One digit in each byte, the first lowest. It splits all the lanes of a word at once.
#[inline(always)]
fn eight_digits(group: u64) -> u64 {
    let fours = (group / 10_000) | ((group % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((twos - 10 * tens) << 8)
}

/// A number in a message.
pub struct Shown(pub f64);

impl fmt::Display for Shown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = Buffer::new();
        write(&mut text, self.0);
        formatter.write_str(str::from_utf8(&text).unwrap_or_default())
    }
}

/// A decimal with optional sign, point and exponent, and spaces around it.
pub fn parse(text: &[u8]) -> Option<f64> {
    let text = bytes::trim(text);
    // Rust's grammar is the same, but for the words `inf` and `nan`.
    text.last().filter(|last| last.is_ascii_digit() || **last == b'.')?;
    str::from_utf8(text).ok()?.parse().ok()
}

/// Toward zero. NaN and what is out of range give the least integer.
#[inline(always)]
pub fn truncate(number: f64) -> i64 {
    use core::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};
    // SAFETY: every x86-64 processor has SSE2.
    unsafe { _mm_cvttsd_si64(_mm_set_sd(number)) }
}

#[inline(always)]
pub fn exact_integer(number: f64) -> Option<i64> {
    let whole = truncate(number);
    (whole as f64 == number).then_some(whole)
}

/// False for the infinities.
#[inline(always)]
pub fn is_whole(number: f64) -> bool {
    exact_integer(number).is_some() || (ALWAYS_WHOLE..f64::INFINITY).contains(&number.abs())
}

/// As C's `fmod`.
#[inline]
pub fn remainder(a: f64, b: f64) -> f64 {
    let of_integers = || exact_integer(a)?.checked_rem(exact_integer(b)?);
    of_integers().map_or_else(|| libm::fmod(a, b), |remainder| remainder as f64)
}
