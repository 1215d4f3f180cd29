//! Every digit of a double, for the numbers that are too large or too small for machine integers.
//! `core` can do this too, but at a cost of 25 KB in every executable.

use crate::memory::Buffer;

/// The size of a finite number, exactly.
pub struct Decimal {
    /// From 0 to 9, the least significant first.
    digits: Buffer<u8>,
    /// The power of ten of the first.
    exponent: i32,
}

impl Decimal {
    pub fn new(number: f64) -> Decimal {
        let bits = number.abs().to_bits();
        let (mantissa, power_of_two) = match (bits >> 52) as i32 {
            0 => (bits, -1074),
            biased => (bits & ((1 << 52) - 1) | 1 << 52, biased - 1075),
        };
        // To halve is to multiply by five and move the point.
        let mut decimal = Decimal { digits: Buffer::new(), exponent: power_of_two.min(0) };
        let (base, mut power): (u64, _) =
            (if power_of_two < 0 { 5 } else { 2 }, power_of_two.unsigned_abs());
        decimal.multiply_and_add(1, mantissa);
        while power > 0 && mantissa > 0 {
            let step = power.min(25);
            decimal.multiply_and_add(base.pow(step), 0);
            power -= step;
        }
        decimal
    }

    #[inline(never)]
    fn multiply_and_add(&mut self, factor: u64, mut carry: u64) {
        for digit in self.digits.iter_mut() {
            carry += u64::from(*digit) * factor;
            (*digit, carry) = ((carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            self.digits.push((carry % 10) as u8);
            carry /= 10;
        }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// The power of ten of the leading digit.
    pub fn magnitude(&self) -> i32 {
        self.exponent + self.digits.len() as i32 - 1
    }

    /// To a multiple of this power of ten, halves to even.
    pub fn round(&mut self, power: i32) {
        if power <= self.exponent {
            return;
        }
        let is_past_half = (self.exponent..power - 1).any(|lower| self.digit(lower) != 0);
        let goes_up = match self.digit(power - 1) {
            5 => is_past_half || self.digit(power) % 2 == 1,
            next => next > 5,
        };
        self.digits.remove_first(self.digits.len().min((power - self.exponent) as usize));
        self.exponent = power;
        self.multiply_and_add(1, goes_up.into());
    }

    /// Writes the digits from one power of ten down to another, with the point after `unit`.
    pub fn write(&self, out: &mut Buffer<u8>, highest: i32, unit: i32, lowest: i32) {
        for power in (lowest..highest + 1).rev() {
            out.push(b'0' + self.digit(power));
            if power == unit && power != lowest {
                out.push(b'.');
            }
        }
    }

    fn digit(&self, power: i32) -> u8 {
        let at = usize::try_from(power - self.exponent).ok();
        at.and_then(|at| self.digits.get(at).copied()).unwrap_or(0)
    }
}
