//! Reads the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::base::Pair;
use crate::input::Encoding;

pub fn named<T: Copy + Send + Sync + 'static, const N: usize>(
    values: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let find = move |name: String| {
        values.iter().find(|value| value.0 == name).map(|value| value.1).ok_or("unknown name")
    };
    PossibleValuesParser::new(values.map(|value| value.0)).try_map(find)
}

/// A number too large to hold means as much as the largest that can be.
pub fn count(text: &str) -> Result<usize, &'static str> {
    match text.parse::<usize>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Ok(usize::MAX),
        parsed => parsed.map_err(|_| "expected a whole number, 0 or more"),
    }
}

pub fn columns(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|columns| (1..=1_000_000).contains(columns))
        .ok_or("expected a number from 1 to 1000000")
}

pub fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|ratio| (0.0..=1.0).contains(ratio)).ok_or("expected a number from 0 to 1")
}

/// Each of K, M, G and T is 1024 times the one before.
pub fn size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 4096, 100M or 1.5G";
    let (number, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let suffix = suffix.trim_start().to_ascii_uppercase();
    let letter = suffix.strip_suffix("IB").or(suffix.strip_suffix('B')).unwrap_or(&suffix);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == letter).ok_or(EXPECTED)?;
    Ok((number.parse::<f64>().map_err(|_| EXPECTED)? * 1024f64.powi(power as i32)) as u64)
}

pub fn encodings(text: &str) -> Result<Pair<Encoding>, String> {
    let (old, new) = text.split_once(',').unwrap_or((text, text));
    let named = |name| {
        Encoding::named(name).ok_or_else(|| {
            format!("unknown encoding '{name}'; try utf-8, utf-16le, windows-1252 or shift_jis")
        })
    };
    Ok(Pair::new(named(old)?, named(new)?))
}
