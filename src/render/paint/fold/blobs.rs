//! Finds blobs: long runs of base64 or hexadecimal, which nobody reads.
//!
//! A blob is folded even where it changed, so anything that could be a name, a number, a hash or a DNA
//! sequence must not count as one.

use std::ops::Range;

/// A blob has more bytes than this. Hashes are shorter, and so is a 4,096-bit key in either encoding.
pub const SHORTEST: usize = 1024;

/// The ends of a run are judged in windows of this many bytes.
pub const WINDOW: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Base64,
    Hex,
}

#[derive(Debug, PartialEq)]
pub struct Blob {
    pub range: Range<usize>,
    pub encoding: Encoding,
}

/// The blobs of one line, in order.
pub fn find(text: &[u8]) -> Vec<Blob> {
    let mut blobs = Vec::new();
    for run in long_runs(text, 0..text.len(), base64_digit) {
        if is_base64(&text[run.clone()]) {
            blobs.extend(without_words(text, run).map(|range| Blob { range, encoding: Encoding::Base64 }));
            continue;
        }
        let digits = long_runs(text, run, |rest| usize::from(rest[0].is_ascii_hexdigit()));
        blobs.extend(digits.filter(|run| is_hex(&text[run.clone()])).map(|run| {
            let prefix = if text[..run.start].ends_with(b"0x") { 2 } else { 0 };
            Blob { range: run.start - prefix..run.end, encoding: Encoding::Hex }
        }));
    }
    blobs
}

/// The long runs of digits within a range. `digit` gives the length of the digit that starts a text, or 0.
fn long_runs(
    text: &[u8],
    Range { mut start, end }: Range<usize>,
    digit: fn(&[u8]) -> usize,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        while start < end {
            let mut at = start;
            while at < end
                && let length @ 1.. = digit(&text[at..end])
            {
                at += length;
            }
            let run = std::mem::replace(&mut start, at + 1)..at;
            if run.len() > SHORTEST {
                return Some(run);
            }
        }
        None
    })
}

/// Both alphabets count. So do the escapes with which a JSON string wraps base64 or spells its slashes.
fn base64_digit(text: &[u8]) -> usize {
    match text {
        [b'\\', b'n' | b'r' | b'/', ..] => 2,
        [byte, ..] => usize::from(byte.is_ascii_alphanumeric() || is_sign(byte)),
        [] => 0,
    }
}

fn is_sign(byte: &u8) -> bool {
    matches!(byte, b'+' | b'/' | b'-' | b'_' | b'\\')
}

fn percent(text: &[u8], is_counted: fn(&u8) -> bool) -> u64 {
    100 * text.iter().filter(|byte| is_counted(byte)).count() as u64 / text.len() as u64
}

/// Random base64 is 41% capitals, 41% small letters, 16% digits and 3% signs, and zero bytes add capitals.
/// Names and paths have fewer capitals or more signs, and a biological sequence has no digits.
pub fn is_base64(text: &[u8]) -> bool {
    percent(text, u8::is_ascii_uppercase) >= 30
        && percent(text, u8::is_ascii_lowercase) >= 5
        && percent(text, u8::is_ascii_digit) >= 1
        && percent(text, is_sign) <= 10
}

/// A long decimal or binary number has no letters.
fn is_hex(text: &[u8]) -> bool {
    percent(text, u8::is_ascii_alphabetic) >= 5 && percent(text, u8::is_ascii_digit) >= 5
}

/// Trims the ends of a run while they have too few capitals, as a path before or after a token does.
fn without_words(text: &[u8], run: Range<usize>) -> Option<Range<usize>> {
    let is_encoded = |window: &[u8]| percent(window, u8::is_ascii_uppercase) >= 25;
    let first = text[run.clone()].windows(WINDOW).position(is_encoded)?;
    let last = text[run.clone()].windows(WINDOW).rposition(is_encoded)?;
    Some(run.start + first..run.start + last + WINDOW).filter(|range| range.len() > SHORTEST)
}
