//! Gives each JSON number the one spelling that its exact value has. No digit is rounded away.

use std::iter::repeat_n;

use super::unexpected;
use crate::input::data::Flaw;

/// A number that needs more zeros than this beside its digits gets an exponent.
const MOST_ZEROS: usize = 20;

/// Copies the number at `start`, and returns where it ends.
pub fn copy(text: &[u8], start: usize, out: &mut Vec<u8>) -> Result<usize, Flaw> {
    let digits = |from: usize| match text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count() {
        0 => Err(unexpected(text, from, "a digit")),
        count => Ok(&text[from..from + count]),
    };
    let unsigned = start + usize::from(text[start] == b'-');
    let whole = digits(unsigned)?;
    if let [b'0', _, ..] = whole {
        return Err(Flaw::json(unsigned, "a number with a leading zero"));
    }
    let (mut end, mut fraction, mut exponent) = (unsigned + whole.len(), &[][..], None);
    if text.get(end) == Some(&b'.') {
        fraction = digits(end + 1)?;
        end += 1 + fraction.len();
    }
    if let Some(b'e' | b'E') = text.get(end) {
        let signed = end + 1;
        end = signed + usize::from(matches!(text.get(signed), Some(b'+' | b'-')));
        end += digits(end)?.len();
        exponent = Some(&text[signed..end]);
    }
    let is_plain =
        exponent.is_none() && !fraction.ends_with(b"0") && whole.len().max(fraction.len()) <= MOST_ZEROS;
    let power = exponent.map_or(Some(0), |exponent| str::from_utf8(exponent).ok()?.parse::<i64>().ok());
    match power {
        Some(power) if !is_plain => {
            out.extend_from_slice(&text[start..unsigned]);
            respell(whole, fraction, power, out);
        }
        // With an exponent past 64 bits, a number equals only its own spelling.
        _ => out.extend_from_slice(&text[start..end]),
    }
    Ok(end)
}

fn respell(whole: &[u8], fraction: &[u8], power: i64, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend(whole.iter().chain(fraction).skip_while(|&&digit| digit == b'0'));
    // This many of the digits come before the point.
    let point = i128::from(power) + (out.len() - start) as i128 - fraction.len() as i128;
    while out.len() > start && out.ends_with(b"0") {
        out.pop();
    }
    let (count, most_zeros) = ((out.len() - start) as i128, MOST_ZEROS as i128);
    if count == 0 {
        out.push(b'0');
    } else if (count..=count + most_zeros).contains(&point) {
        out.extend(repeat_n(b'0', (point - count) as usize));
    } else if (1..count).contains(&point) {
        out.insert(start + point as usize, b'.');
    } else if (-most_zeros..=0).contains(&point) {
        out.splice(start..start, (*b"0.").into_iter().chain(repeat_n(b'0', -point as usize)));
    } else {
        if count > 1 {
            out.insert(start + 1, b'.');
        }
        out.extend(format!("e{}", point - 1).bytes());
    }
}
