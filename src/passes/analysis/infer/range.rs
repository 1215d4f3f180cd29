//! What is known of a number: bounds, wholeness, and whether it may be NaN.
//!
//! Bounds are computed in doubles, as the program computes. Rounding is monotonic, so they are
//! sound; and since 2^53 + 1 rounds to 2^53, even a counter with no limit has a finite range. The
//! sign of a bound that is zero means nothing.

/// Below this in size, every whole number is a double.
pub const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;
/// Below this in size, every whole double fits a word.
const WORD_LIMIT: f64 = (1_u64 << 63) as f64;
const INFINITY: f64 = f64::INFINITY;

/// Where a bound that keeps moving comes to rest. Those of the form 2^n - 1 are closed under bit
/// operations, and the others under adding something small.
const RESTING_HIGHS: [f64; 10] = [
    0.0,
    1.0,
    65_535.0,
    i32::MAX as f64,
    u32::MAX as f64,
    (1_u64 << 40) as f64 - 1.0,
    EXACT_LIMIT,
    WORD_LIMIT / 2.0,
    1e40,
    INFINITY,
];

/// The same for lower bounds, of which those of the form -2^n are closed under bit operations.
const RESTING_LOWS: [f64; 12] = [
    1.0,
    0.0,
    -1.0,
    -2.0,
    -65_536.0,
    i32::MIN as f64,
    -((1_u64 << 32) as f64),
    -((1_u64 << 40) as f64),
    -EXACT_LIMIT,
    -WORD_LIMIT / 2.0,
    -1e40,
    -INFINITY,
];

/// The numbers from `low` to `high`, if there are any, and perhaps NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    /// None of them has a fraction. The infinities have none.
    pub is_whole: bool,
    pub may_be_nan: bool,
}

impl Range {
    pub const EMPTY: Range = Range::whole(INFINITY, -INFINITY);
    pub const ANY: Range =
        Range { low: -INFINITY, high: INFINITY, is_whole: false, may_be_nan: true };
    pub const LENGTH: Range = Range::whole(0.0, bob_runtime::layout::MAX_LENGTH as f64);
    const WORD: Range = Range::whole(-WORD_LIMIT, WORD_LIMIT);

    pub const fn whole(low: f64, high: f64) -> Range {
        Range { low, high, is_whole: true, may_be_nan: false }
    }

    pub const fn real(low: f64, high: f64) -> Range {
        Range { low, high, is_whole: false, may_be_nan: false }
    }

    pub fn exactly(number: f64) -> Range {
        match number.is_nan() {
            true => Range::EMPTY.or_nan(true),
            false => Range { is_whole: number.trunc() == number, ..Range::real(number, number) },
        }
    }

    pub fn or_nan(self, may_be_nan: bool) -> Range {
        Range { may_be_nan: self.may_be_nan || may_be_nan, ..self }
    }

    fn has_numbers(self) -> bool {
        self.low <= self.high
    }

    pub fn is_empty(self) -> bool {
        !self.has_numbers() && !self.may_be_nan
    }

    /// Never a negative zero, which a program may lose but must not gain.
    pub fn constant(self) -> Option<f64> {
        (self.low == self.high && !self.may_be_nan).then_some(self.low + 0.0)
    }

    pub fn contains(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }

    pub fn magnitude(self) -> f64 {
        if self.has_numbers() { self.high.max(-self.low) } else { 0.0 }
    }

    fn may_be_infinite(self) -> bool {
        self.magnitude() == INFINITY
    }

    /// Whether a word can stand for each of them.
    pub fn fits_word(self) -> bool {
        self.is_whole && !self.may_be_nan && self.magnitude() < WORD_LIMIT
    }

    pub fn join(self, other: Range) -> Range {
        Range {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            is_whole: self.is_whole && other.is_whole,
            may_be_nan: self.may_be_nan || other.may_be_nan,
        }
    }

    /// Pushes each bound that has moved since `before` on to a resting place.
    pub fn widened_from(mut self, before: Range) -> Range {
        if before.has_numbers() && self.high > before.high {
            self.high = RESTING_HIGHS.into_iter().find(|&it| it >= self.high).unwrap_or(INFINITY);
        }
        if before.has_numbers() && self.low < before.low {
            self.low = RESTING_LOWS.into_iter().find(|&it| it <= self.low).unwrap_or(-INFINITY);
        }
        self
    }

    /// The part from `low` to `high`, without NaN.
    pub fn clamp(self, low: f64, high: f64) -> Range {
        let (low, high) = if self.is_whole { (low.ceil(), high.floor()) } else { (low, high) };
        let part =
            Range { low: self.low.max(low), high: self.high.min(high), may_be_nan: false, ..self };
        if part.has_numbers() { part } else { Range::EMPTY }
    }

    /// Takes out one number, which can be expressed only if it is a bound.
    pub fn without(self, number: f64) -> Range {
        let rest = match number {
            _ if !self.contains(number) => return self,
            _ if self.low == self.high => Range::EMPTY,
            _ if number == self.low => self.clamp(number.next_up(), INFINITY),
            _ if number == self.high => self.clamp(-INFINITY, number.next_down()),
            _ => self,
        };
        rest.or_nan(self.may_be_nan)
    }

    /// The image under a function that never decreases.
    pub fn map(self, function: fn(f64) -> f64, is_whole: bool) -> Range {
        if !self.has_numbers() {
            return self;
        }
        Range { low: function(self.low), high: function(self.high), is_whole, ..self }
    }

    pub fn negate(self) -> Range {
        Range { low: -self.high, high: -self.low, ..self }
    }

    pub fn abs(self) -> Range {
        self.clamp(0.0, INFINITY).join(self.negate().clamp(0.0, INFINITY)).or_nan(self.may_be_nan)
    }

    pub fn sqrt(self) -> Range {
        self.clamp(0.0, INFINITY).map(f64::sqrt, false).or_nan(self.may_be_nan || self.low < 0.0)
    }

    /// The image under an operation that is monotonic in each operand.
    pub fn combine(self, other: Range, operation: fn(f64, f64) -> f64) -> Range {
        let mut image = Range::EMPTY.or_nan(self.may_be_nan || other.may_be_nan);
        if !self.has_numbers() || !other.has_numbers() {
            return image;
        }
        for a in [self.low, self.high] {
            for b in [other.low, other.high] {
                let corner = operation(a, b);
                // Zero times infinity: the products nearby are zero or lie at other corners.
                let number = if corner.is_nan() { 0.0 } else { corner };
                image = image.join(Range::whole(number, number).or_nan(corner.is_nan()));
            }
        }
        Range { is_whole: self.is_whole && other.is_whole, ..image }
    }

    pub fn add(self, other: Range) -> Range {
        self.combine(other, |a, b| a + b)
    }

    pub fn multiply(self, other: Range) -> Range {
        let zero_by_infinity = |a: Range, b: Range| a.contains(0.0) && b.may_be_infinite();
        self.combine(other, |a, b| a * b)
            .or_nan(zero_by_infinity(self, other) || zero_by_infinity(other, self))
    }

    pub fn divide(self, divisor: Range) -> Range {
        if divisor.contains(0.0) {
            return Range::ANY;
        }
        let quotient = self.combine(divisor, |a, b| a / b);
        let is_whole = quotient.low == quotient.high && quotient.low.trunc() == quotient.low;
        Range { is_whole, ..quotient }
    }

    /// For divisors other than zero.
    pub fn remainder(self, divisor: Range) -> Range {
        if let (Some(a), Some(b)) = (self.constant(), divisor.constant()) {
            return Range::exactly(a % b);
        }
        let is_whole = self.is_whole && divisor.is_whole;
        let most = (divisor.magnitude() - f64::from(u8::from(is_whole))).max(0.0);
        let may_be_nan = self.may_be_nan || divisor.may_be_nan || self.may_be_infinite();
        Range {
            low: self.low.min(0.0).max(-most),
            high: self.high.max(0.0).min(most),
            is_whole,
            may_be_nan,
        }
    }

    /// The words that bit operations turn these numbers into.
    pub fn as_word(self) -> Range {
        let truncated = self.map(f64::trunc, true);
        if truncated.fits_word() { truncated } else { Range::WORD }
    }

    /// The smallest range of the form `0..2^n` or `-2^n..2^n` that holds both ranges of words.
    pub fn bit_hull(self, other: Range) -> Range {
        let both = self.join(other);
        if !both.fits_word() {
            return Range::WORD;
        }
        let bits = (both.high.max(0.0) as u64) | (!(both.low.min(-1.0) as i64) as u64);
        let limit = (bits + 1).next_power_of_two() as f64;
        Range::whole(if both.low < 0.0 { -limit } else { 0.0 }, limit - 1.0)
    }

    pub fn bit_and(self, other: Range) -> Range {
        let masks = [self, other].into_iter().filter(|range| range.low >= 0.0);
        match masks.map(|mask| mask.high).reduce(f64::min) {
            Some(high) => Range::whole(0.0, high),
            None => self.bit_hull(other),
        }
    }

    pub fn shift_left(self, count: Range) -> Range {
        let shifted = self.combine(count.shift_counts(), |word, count| word * count.exp2());
        if shifted.fits_word() { shifted } else { Range::WORD }
    }

    pub fn shift_right(self, count: Range) -> Range {
        self.combine(count.shift_counts(), |word, count| (word / count.exp2()).floor())
    }

    fn shift_counts(self) -> Range {
        if self.low >= 0.0 && self.high < 64.0 { self } else { Range::whole(0.0, 63.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [f64; 17] = [
        -INFINITY,
        -1e300,
        -WORD_LIMIT,
        -EXACT_LIMIT,
        -257.0,
        -2.5,
        -1.0,
        0.0,
        1e-300,
        0.5,
        1.0,
        3.0,
        64.0,
        4_294_967_295.0,
        EXACT_LIMIT,
        WORD_LIMIT,
        INFINITY,
    ];

    fn word(number: f64) -> i64 {
        if number.abs() < WORD_LIMIT { number as i64 } else { i64::MIN }
    }

    /// Each range between two samples, with the samples that lie in it.
    fn ranges() -> Vec<(Range, Vec<f64>)> {
        let spans = (0..SAMPLES.len())
            .flat_map(|low| (low..SAMPLES.len()).map(move |high| &SAMPLES[low..=high]));
        let whole =
            |span: &[f64]| span.iter().copied().filter(|it| it.trunc() == *it).collect::<Vec<_>>();
        let hull = |members: &[f64]| {
            members.iter().fold(Range::EMPTY, |all, &it| all.join(Range::exactly(it)))
        };
        spans
            .flat_map(|span| [span.to_vec(), whole(span)])
            .map(|members| (hull(&members), members))
            .collect()
    }

    fn check(abstractly: fn(Range, Range) -> Range, concretely: fn(f64, f64) -> f64) {
        let ranges = ranges();
        for ((a, xs), (b, ys)) in
            ranges.iter().flat_map(|a| ranges.iter().step_by(3).map(move |b| (a, b)))
        {
            let image = abstractly(*a, *b);
            for result in xs.iter().flat_map(|&x| ys.iter().map(move |&y| concretely(x, y))) {
                assert_eq!(
                    image.join(Range::exactly(result)),
                    image,
                    "{a:?} and {b:?} give {result}"
                );
            }
        }
    }

    #[test]
    fn arithmetic_stays_in_its_range() {
        check(Range::add, |a, b| a + b);
        check(Range::multiply, |a, b| a * b);
        check(Range::divide, |a, b| a / b);
        check(|a, b| a.remainder(b).or_nan(b.contains(0.0)), |a, b| a % b);
    }

    #[test]
    fn bit_operations_stay_in_their_range() {
        check(|a, b| a.as_word().bit_and(b.as_word()), |a, b| (word(a) & word(b)) as f64);
        check(|a, b| a.as_word().bit_hull(b.as_word()), |a, b| (word(a) ^ word(b)) as f64);
        check(
            |a, b| a.as_word().shift_left(b.as_word()),
            |a, b| (word(a) << (word(b) & 63)) as f64,
        );
        check(
            |a, b| a.as_word().shift_right(b.as_word()),
            |a, b| (word(a) >> (word(b) & 63)) as f64,
        );
    }

    #[test]
    fn widening_loses_no_number() {
        let rests = RESTING_HIGHS.into_iter().chain(RESTING_LOWS);
        for number in rests.flat_map(|rest| [rest.next_down(), rest, rest.next_up()]) {
            let before = Range::exactly(3.0);
            assert!(before.join(Range::exactly(number)).widened_from(before).contains(number));
        }
    }

    #[test]
    fn a_range_of_just_zero_is_a_positive_zero() {
        let range = Range::whole(-2.0, 2.0).clamp(-0.5, 0.5);
        assert_eq!(range.constant().map(f64::to_bits), Some(0));
    }

    #[test]
    fn a_counter_without_a_limit_fits_a_word() {
        let mut counter = Range::exactly(0.0);
        for _ in 0..RESTING_HIGHS.len() {
            counter = counter.join(counter.add(Range::exactly(1.0))).widened_from(counter);
        }
        assert_eq!(counter, Range::whole(0.0, EXACT_LIMIT));
    }
}
