//! A string, with an escape only where JSON needs one.

use super::Flaw;

/// Each letter that follows a backslash, and what the two stand for.
const SHORT: [(u8, u8); 7] =
    [(b'"', b'"'), (b'\\', b'\\'), (b'n', b'\n'), (b't', b'\t'), (b'r', b'\r'), (b'b', 0x08), (b'f', 0x0c)];

/// The length of `\uXXXX`.
const LONG: usize = 6;

/// Copies the string whose opening quote is at `start`, and returns where it ends.
pub fn copy(text: &[u8], start: usize, out: &mut Vec<u8>) -> Result<usize, Flaw> {
    let (mut copied, mut at) = (start, start + 1);
    loop {
        let plain = text[at..].iter().position(|&byte| byte == b'"' || byte == b'\\' || byte < b' ');
        at += plain.ok_or_else(|| Flaw::invalid(start, "this string never ends"))?;
        match text[at] {
            b'"' => {
                out.extend_from_slice(&text[copied..=at]);
                return Ok(at + 1);
            }
            b'\\' => {
                out.extend_from_slice(&text[copied..at]);
                let (code, length) =
                    unescape(&text[at..]).ok_or_else(|| Flaw::invalid(at, "a bad escape"))?;
                spell(code, out);
                at += length;
                copied = at;
            }
            _ => return Err(Flaw::invalid(at, "a line break or control character in a string")),
        }
    }
}

/// The code point of the escape that `text` starts with, and the escape's length.
fn unescape(text: &[u8]) -> Option<(u32, usize)> {
    match *text.get(1)? {
        b'/' => Some((b'/'.into(), 2)),
        b'u' => Some(match (code_unit(text)?, code_unit(&text[LONG..])) {
            (high @ 0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
                (0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00), 2 * LONG)
            }
            (unit, _) => (unit, LONG),
        }),
        letter => SHORT.iter().find(|(known, _)| *known == letter).map(|&(_, byte)| (byte.into(), 2)),
    }
}

fn code_unit(text: &[u8]) -> Option<u32> {
    let digits = text.strip_prefix(b"\\u")?.get(..4)?;
    digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
}

fn spell(code: u32, out: &mut Vec<u8>) {
    if let Some(&(letter, _)) = SHORT.iter().find(|&&(_, byte)| u32::from(byte) == code) {
        return out.extend([b'\\', letter]);
    }
    match char::from_u32(code).filter(|&c| c >= ' ') {
        Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        // A control character, or half of a surrogate pair.
        None => out.extend(format!("\\u{code:04x}").bytes()),
    }
}
