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
        Self { value, start, length: text.len(), comma, whole, padding: Padding::default() }
    }

    /// Whether the spaces around the numbers of two lines differ by no more than their spellings explain.
    #[inline]
    pub fn paddings_agree(old: &[Self], new: &[Self]) -> bool {
        padding::agrees(old, new)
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
            if a.value.is_normal() && a.length.max(b.length) <= SAFE_DIGITS {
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

    /// Each number comes with the token that it is in.
    #[inline]
    pub fn accepts(&self, (a, a_token): (&Number, &[u8]), (b, b_token): (&Number, &[u8])) -> bool {
        let larger = a.value.abs().max(b.value.abs());
        let (gap, allowed) = ((a.value - b.value).abs(), self.absolute.0.max(self.relative.0 * larger));
        let doubt = (larger + allowed) * 1e-14 + f64::MIN_POSITIVE;
        // Neither holds if a value is infinite or not a number.
        let (surely_within, surely_beyond) = (gap + doubt < allowed, gap - doubt > allowed);
        surely_within || !surely_beyond && self.accepts_exactly(&a.text(a_token), &b.text(b_token))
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
