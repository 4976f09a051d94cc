//! Finds the numbers that have no comma, and the codes that only look like numbers.

use std::ops::Range;

use super::codes;
use crate::tokens::{chars, words};

enum Found {
    Number(Range<usize>),
    Code(Range<usize>),
}

/// Whether the `-` or `+` at `at` is a sign. Directly after a name or a digit, it is not.
pub fn is_sign(line: &[u8], at: usize) -> bool {
    !matches!(line[..at], [.., b'0'..=b'9', b'.'])
        && !line[..at].last().is_some_and(u8::is_ascii_alphanumeric)
}

/// The numbers of a line, from `from` on. Digits before a unit (`15ms`) are a number. Digits in
/// a name (`sha256`), a dotted version (`1.2.3`) or a [code](codes) are not.
pub fn numbers(line: &[u8], from: usize) -> impl Iterator<Item = Range<usize>> {
    all(line, from).filter_map(|found| if let Found::Number(range) = found { Some(range) } else { None })
}

/// The codes of a line, in order.
pub fn codes(line: &[u8]) -> impl Iterator<Item = Range<usize>> {
    all(line, 0).filter_map(|found| if let Found::Code(range) = found { Some(range) } else { None })
}

fn all(line: &[u8], mut from: usize) -> impl Iterator<Item = Found> {
    std::iter::from_fn(move || {
        let found = find(line, from)?;
        let (Found::Number(range) | Found::Code(range)) = &found;
        from = range.end;
        Some(found)
    })
}

fn find(line: &[u8], from: usize) -> Option<Found> {
    let byte = |at: usize| line.get(at).copied().unwrap_or(0);
    let digits =
        |at: usize| at + line[at.min(line.len())..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let name_end = |mut at: usize| {
        while let Some(c) =
            chars::first(&line[at..]).filter(|&c| c.is_alphanumeric() && !words::is_unspaced(c) || c == '_')
        {
            at += c.len_utf8();
        }
        at
    };
    let dotted_end = |mut at: usize| {
        while byte(at) == b'.' && byte(at + 1).is_ascii_digit() {
            at = name_end(at + 1);
        }
        at
    };
    let mut at = from;
    while at < line.len() {
        if byte(at) == b' ' {
            at += 1;
            continue;
        }
        // A sign may touch the number before it, in a full column (`1.5-2.5`) or a complex number.
        let follows_number = at == from && matches!(line[..at], [.., b'0'..=b'9' | b'.']);
        let signed = matches!(byte(at), b'-' | b'+') && (follows_number || is_sign(line, at));
        let first = at + usize::from(signed);
        if let Some(end) = codes::end(line, first) {
            return Some(Found::Code(first..dotted_end(end)));
        }
        let mut end = digits(first);
        if byte(end) == b'.'
            && byte(end + 1).is_ascii_digit()
            && (end > first || first == 0 || line[first - 1] != b'.')
        {
            end = digits(end + 1);
        } else if end > first
            && byte(end) == b'.'
            && line.get(end + 1).is_none_or(|next| b"eED \t\r,;])}\"+-".contains(next))
        {
            end += 1;
        }
        if end == first {
            let end = name_end(first);
            if ["nan", "inf", "infinity"]
                .iter()
                .any(|name| line[first..end].eq_ignore_ascii_case(name.as_bytes()))
            {
                return Some(Found::Number(at..end));
            }
            at = if end > first { codes::hyphenated_end(line, dotted_end(end)) } else { at + 1 };
            continue;
        }
        let exponent = end + 1 + usize::from(matches!(byte(end + 1), b'-' | b'+'));
        let fortran = matches!(byte(end), b'd' | b'D') && line[first..end].contains(&b'.');
        if (fortran || matches!(byte(end), b'e' | b'E')) && digits(exponent) > exponent {
            end = digits(exponent);
        }
        let rest = dotted_end(name_end(end));
        if !line[first..].starts_with(b"0x") && !line[end..rest].iter().any(u8::is_ascii_digit) {
            let start = if lends_its_sign(&line[at..end], &line[end..]) { first } else { at };
            return Some(Found::Number(start..end));
        }
        at = rest;
    }
    None
}

/// Whether a zero carries the sign of the smaller field after it, as in `-0h 30m` or `-0° 30'`.
/// That sign is kept as text, because it would be lost if the number were read as zero.
fn lends_its_sign(number: &[u8], after: &[u8]) -> bool {
    let starts_field = |unit: &str| {
        matches!(after.strip_prefix(unit.as_bytes()), Some([b'0'..=b'9', ..] | [b' ', b'0'..=b'9', ..]))
    };
    matches!(number, [b'-', digits @ ..] if digits.iter().all(|&digit| digit == b'0'))
        && [":", "°", "'", "′", "d", "h", "m"].into_iter().any(starts_field)
}
