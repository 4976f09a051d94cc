//! Finds the numbers that have no comma.

use std::ops::Range;

use crate::tokens::{chars, words};

/// Whether the `-` or `+` at `at` is a sign. After a name or a number, as in 2024-03-01, it is not.
pub fn is_sign(line: &[u8], at: usize) -> bool {
    !matches!(line[..at], [.., b'0'..=b'9', b'.'])
        && !line[..at].last().is_some_and(u8::is_ascii_alphanumeric)
}

/// The next number at or after `from`. Digits that continue a name (`sha256`),
/// a hexadecimal string or a dotted version (`1.2.3`) are not one; digits before
/// a unit (`15ms`) are.
pub fn find(line: &[u8], from: usize) -> Option<Range<usize>> {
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
        let signed = matches!(byte(at), b'-' | b'+') && is_sign(line, at);
        let first = at + usize::from(signed);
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
                return Some(at..end);
            }
            at = if end > first { dotted_end(end) } else { at + 1 };
            continue;
        }
        let exponent = end + 1 + usize::from(matches!(byte(end + 1), b'-' | b'+'));
        let fortran = matches!(byte(end), b'd' | b'D') && line[first..end].contains(&b'.');
        if (fortran || matches!(byte(end), b'e' | b'E')) && digits(exponent) > exponent {
            end = digits(exponent);
        }
        let rest = dotted_end(name_end(end));
        // One letter after a short number is a unit, as in 15d.
        let hexadecimal = line[first..].starts_with(b"0x")
            || (rest - end > 1 || rest > end && end - first > 5)
                && line[first..rest].iter().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
        if !hexadecimal && !line[end..rest].iter().any(u8::is_ascii_digit) {
            return Some(if lends_its_sign(&line[at..end], &line[end..]) { first..end } else { at..end });
        }
        at = rest;
    }
    None
}

/// Whether a zero carries the sign of the smaller field after it, as in `-0:30` or `-0° 30'`.
/// That sign is text, or it would be lost.
fn lends_its_sign(number: &[u8], after: &[u8]) -> bool {
    let starts_field = |unit: &str| {
        matches!(after.strip_prefix(unit.as_bytes()), Some([b'0'..=b'9', ..] | [b' ', b'0'..=b'9', ..]))
    };
    matches!(number, [b'-', digits @ ..] if digits.iter().all(|&digit| digit == b'0'))
        && [":", "°", "'", "′", "d", "h", "m"].into_iter().any(starts_field)
}
