//! Numbers in text, and whether two of them are within a tolerance.
//!
//! Floating point decides the clear cases. Near the edge, or out of its range,
//! the decimal digits decide exactly, so 1.01 is within 0.01 of 1, and two
//! twenty-digit integers are never rounded into each other.

mod codes;
pub(super) mod commas;
mod padding;
pub(super) mod scan;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;

use commas::Comma;
use padding::Padding;

/// A number in a token.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    /// This is NaN if the number is too long, or its exponent too large, for exact arithmetic.
    value: f64,
    start: usize,
    length: usize,
    comma: Comma,
    /// The length of the sign and the digits before the decimal point.
    whole: u8,
    is_short: bool,
    pub padding: Padding,
}

/// Two different numbers of up to this many digits are still different in floating point.
const SAFE_DIGITS: usize = f64::DIGITS as usize;

/// Rewrites a number with a decimal point, and without the marks that group its digits.
fn plain(text: &[u8], comma: Comma) -> Cow<'_, [u8]> {
    let without = |mark: u8| text.iter().copied().filter(move |&byte| byte != mark);
    match comma {
        Comma::Absent => text.into(),
        Comma::Decimal => without(b'.').map(|byte| if byte == b',' { b'.' } else { byte }).collect(),
        Comma::Grouping => without(b',').collect(),
    }
}

/// The value of `nan`, `inf` or `infinity`.
fn named(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok().filter(|text| text.ends_with(char::is_alphabetic))?.parse().ok()
}

impl Number {
    pub(super) fn new(text: &[u8], start: usize, comma: Comma) -> Self {
        let plain = plain(text, comma);
        let parse = |text: &str| text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse()).ok();
        let ordinary = |value: &f64| {
            let tame = plain.len() < MAX_DIGITS / 2
                && (value.is_normal() || !plain.iter().any(u8::is_ascii_alphabetic));
            tame || Decimal::parse(&plain).is_some()
        };
        let value = str::from_utf8(&plain).ok().and_then(parse).filter(ordinary).unwrap_or(f64::NAN);
        let whole = text.iter().take(u8::MAX.into()).take_while(|byte| !b".eE".contains(byte)).count() as u8;
        let mantissa = plain.iter().take_while(|byte| !byte.is_ascii_alphabetic());
        let digits =
            mantissa.filter(|byte| byte.is_ascii_digit()).skip_while(|&&digit| digit == b'0').count();
        let is_short = if value.is_normal() { digits <= SAFE_DIGITS } else { value == 0.0 && digits == 0 };
        Self { value, start, length: text.len(), comma, whole, is_short, padding: Padding::default() }
    }

    /// Whether the spaces around the numbers of two lines differ by no more than their spellings explain.
    #[inline]
    pub fn paddings_agree(old: &[Self], new: &[Self]) -> bool {
        padding::agrees(old, new)
    }

    /// Whether the number has so few digits that its value in floating point identifies it exactly.
    pub fn is_short(&self) -> bool {
        self.is_short
    }

    /// Where the number is in its token.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.length
    }

    fn text<'a>(&self, token: &'a [u8]) -> Cow<'a, [u8]> {
        plain(&token[self.range()], self.comma)
    }

    /// Sorting these values by `total_cmp` agrees with [`order`](Self::order), except that it has more ties.
    pub fn rough_order(&self) -> f64 {
        // Adding zero turns −0 into 0.
        self.value + 0.0
    }

    /// The exact order of two numbers, each given with its token. Numbers that match only themselves come last.
    pub fn order((a, a_token): (&Self, &[u8]), (b, b_token): (&Self, &[u8])) -> Ordering {
        a.rough_order().total_cmp(&b.rough_order()).then_with(|| {
            if a.is_short && b.is_short {
                return Ordering::Equal;
            }
            let (a, b) = (a.text(a_token), b.text(b_token));
            if a == b {
                return Ordering::Equal;
            }
            if let (Some(a), Some(b)) = (Decimal::parse(&a), Decimal::parse(&b)) {
                let exponent = a.exponent.min(b.exponent);
                return a.scaled_to(exponent).cmp(&b.scaled_to(exponent));
            }
            identity(&a).cmp(identity(&b))
        })
    }
}

/// Numbers that cannot be compared by arithmetic match if this text is the same.
fn identity(text: &[u8]) -> &[u8] {
    match named(text) {
        Some(f64::INFINITY) => b"inf",
        Some(f64::NEG_INFINITY) => b"-inf",
        Some(_) => b"nan",
        None => text,
    }
}

/// `digits × 10^exponent`
#[derive(Clone, Debug, Default, PartialEq)]
struct Decimal {
    digits: BigInt,
    exponent: i64,
}

/// Exact arithmetic stops at numbers with this many digits, or this large an
/// exponent. Such numbers match only their own spelling.
const MAX_DIGITS: usize = 5000;

impl Decimal {
    fn parse(text: &[u8]) -> Option<Self> {
        let text = str::from_utf8(text).ok().filter(|text| text.len() <= MAX_DIGITS)?;
        let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent =
            exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_DIGITS as u64)?;
        Some(Self {
            digits: format!("{whole}{fraction}").parse().ok()?,
            exponent: exponent - fraction.len() as i64,
        })
    }

    fn scaled_to(&self, exponent: i64) -> BigInt {
        &self.digits * BigInt::from(10).pow((self.exponent - exponent) as u32)
    }
}

/// Two numbers match if they differ by at most `absolute`, or by at most
/// `relative` times the larger of their magnitudes.
#[derive(Clone, Debug)]
pub struct Tolerance {
    absolute: (f64, Decimal),
    relative: (f64, Decimal),
}

impl Tolerance {
    /// Checks that `text` is a tolerance: a finite decimal number, 0 or more.
    pub fn check(text: &str) -> Result<String, &'static str> {
        Self::bound(text)
            .map(|_| text.into())
            .ok_or("expected a number that is 0 or more, such as 0.01 or 1e-9")
    }

    fn bound(text: &str) -> Option<(f64, Decimal)> {
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite() && *value >= 0.0)?;
        Some((value, Decimal::parse(text.as_bytes())?))
    }

    /// Returns `None` if neither tolerance is given.
    pub fn new(absolute: Option<&str>, relative: Option<&str>) -> Option<Self> {
        absolute.or(relative)?;
        let bound = |text: Option<&str>| text.and_then(Self::bound).unwrap_or_default();
        Some(Self { absolute: bound(absolute), relative: bound(relative) })
    }

    /// Whether all numbers between two that match also match each other. A relative
    /// tolerance between 1 and 2 lets 1 match −100 and −0.01, but not −1.
    pub fn keeps_order(&self) -> bool {
        let relative = &self.relative.1;
        let exponent = relative.exponent.min(0);
        let (relative, one) = (relative.scaled_to(exponent), Decimal { digits: 1.into(), exponent: 0 });
        relative <= one.scaled_to(exponent) || relative >= one.scaled_to(exponent) * 2
    }

    /// Whether two numbers match. Each comes with the token that it is in.
    #[inline]
    pub fn accepts(&self, (a, a_token): (&Number, &[u8]), (b, b_token): (&Number, &[u8])) -> bool {
        self.accepts_values(a.value, b.value, a.is_short && b.is_short)
            .unwrap_or_else(|| self.accepts_exactly(&a.text(a_token), &b.text(b_token)))
    }

    /// Whether two numbers match, or `None` if their values cannot tell without their digits.
    #[inline]
    pub fn accepts_values(&self, a: f64, b: f64, are_short: bool) -> Option<bool> {
        let larger = a.abs().max(b.abs());
        let (gap, allowed) = ((a - b).abs(), self.absolute.0.max(self.relative.0 * larger));
        let doubt = (larger + allowed) * 1e-14 + f64::MIN_POSITIVE;
        // Neither holds if a value is infinite or not a number.
        let (surely_within, surely_beyond) = (gap + doubt < allowed, gap - doubt > allowed);
        if surely_within || surely_beyond {
            return Some(surely_within);
        }
        are_short.then(|| self.accepts_short(a, b))?
    }

    /// Decides for [short](Number::is_short) numbers with machine integers, if those can hold them.
    fn accepts_short(&self, a: f64, b: f64) -> Option<bool> {
        const LIMIT: f64 = 10u64.pow(SAFE_DIGITS as u32) as f64;
        /// Floating point holds the powers of ten exactly up to this one.
        const MOST_PLACES: i64 = 22;
        if a == b {
            return Some(true);
        }
        let (larger, mut scale, mut places) = (a.abs().max(b.abs()), 1.0, 0);
        while places < MOST_PLACES && larger * scale * 10.0 < LIMIT {
            (scale, places) = (scale * 10.0, places + 1);
        }
        // Only one short number has a given value, so digits that give the value back are its digits.
        let digits = |value: f64| {
            let digits = (value * scale + 0.5f64.copysign(value)) as i64;
            (larger < LIMIT && digits as f64 / scale == value).then_some(digits)
        };
        let (a, b) = (digits(a)?, digits(b)?);
        let gap = u128::from(a.abs_diff(b));
        let is_within = |bound: &Decimal, factor: u64, places: i64| {
            let (allowed, exponent) =
                (u128::try_from(&bound.digits).ok()?.checked_mul(factor.into())?, bound.exponent + places);
            let power = 10u128.checked_pow(exponent.unsigned_abs() as u32)?;
            Some(if exponent < 0 {
                gap.checked_mul(power)? <= allowed
            } else {
                gap <= allowed.checked_mul(power)?
            })
        };
        let larger = a.unsigned_abs().max(b.unsigned_abs());
        Some(is_within(&self.absolute.1, 1, places)? || is_within(&self.relative.1, larger, 0)?)
    }

    fn accepts_exactly(&self, a: &[u8], b: &[u8]) -> bool {
        if a == b {
            return true;
        }
        let (Some(a), Some(b)) = (Decimal::parse(a), Decimal::parse(b)) else {
            return identity(a) == identity(b);
        };
        let (absolute, relative) = (&self.absolute.1, &self.relative.1);
        let exponent = a.exponent.min(b.exponent).min(absolute.exponent);
        let (a, b) = (a.scaled_to(exponent), b.scaled_to(exponent));
        let gap = Decimal { digits: (&a - &b).magnitude().clone().into(), exponent: 0 };
        let larger = BigInt::from(a.magnitude().max(b.magnitude()).clone());
        let scale = relative.exponent.min(0);
        gap.digits <= absolute.scaled_to(exponent)
            || gap.scaled_to(scale) <= larger * relative.scaled_to(scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_integers_agree_with_exact_arithmetic_at_the_edge() {
        let (mut rng, mut decided) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let (size, exponent) = (10i64.pow(rng.u32(1..17)), rng.i32(-25..5));
            let (a, gap, is_relative) = (rng.i64(-size..size) / 100 * 100, rng.i64(0..size), rng.bool());
            let b = if is_relative { a - a / 100 } else { a + gap } + rng.i64(-1..=1);
            let tolerance = match is_relative {
                true => Tolerance::new(None, Some("0.01")).unwrap(),
                false => Tolerance::new(Some(&format!("{gap}e{exponent}")), None).unwrap(),
            };
            let texts = [a, b].map(|digits| format!("{digits}e{exponent}").into_bytes());
            let [a, b] = texts.each_ref().map(|text| Number::new(text, 0, Comma::Absent));
            if a.is_short
                && b.is_short
                && let Some(verdict) = tolerance.accepts_short(a.value, b.value)
            {
                assert_eq!(
                    verdict,
                    tolerance.accepts_exactly(&texts[0], &texts[1]),
                    "{a:?} {b:?} {tolerance:?}"
                );
                decided += 1;
            }
        }
        assert!(decided > 10_000);
    }
}
