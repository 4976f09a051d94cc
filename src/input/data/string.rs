//! Strings in the layout. They are written as in JSON, with an escape only where JSON requires one.

use super::Flaw;

/// Each letter that may follow a backslash, and the byte that the escape stands for.
const SHORT: [(u8, u8); 7] =
    [(b'"', b'"'), (b'\\', b'\\'), (b'n', b'\n'), (b't', b'\t'), (b'r', b'\r'), (b'b', 0x08), (b'f', 0x0c)];

/// The length of `\uXXXX`.
const LONG: usize = 6;

/// Copies the JSON string whose opening quote is at `start`, and returns where it ends.
pub fn copy(text: &[u8], start: usize, out: &mut Vec<u8>) -> Result<usize, Flaw> {
    let (mut copied, mut at) = (start, start + 1);
    loop {
        let plain = text[at..].iter().position(|&byte| needs_escape(byte));
        at += plain.ok_or_else(|| Flaw::json(start, "this string never ends"))?;
        match text[at] {
            b'"' => {
                out.extend_from_slice(&text[copied..=at]);
                return Ok(at + 1);
            }
            b'\\' => {
                out.extend_from_slice(&text[copied..at]);
                let (code, length) = unescape(&text[at..]).ok_or_else(|| Flaw::json(at, "a bad escape"))?;
                spell(code, out);
                at += length;
                copied = at;
            }
            _ => return Err(Flaw::json(at, "a line break or control character in a string")),
        }
    }
}

/// Writes UTF-8 text as a quoted string.
pub fn quote(mut text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    while let Some(at) = text.iter().position(|&byte| needs_escape(byte)) {
        out.extend_from_slice(&text[..at]);
        spell(text[at].into(), out);
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
    out.push(b'"');
}

/// Returns the length, with both quotes, of the string that `text` starts with.
pub fn length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// Splits the inside of a quoted string at each `\n`. Each line comes with whether a newline ends it.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
    std::iter::from_fn(move || {
        let mut from = 0;
        while let Some(at) = memchr::memchr(b'\\', &text[from..]) {
            from += at + 2;
            if text[from - 1] == b'n' {
                return Some((&text.split_off(..from)?[..from - 2], true));
            }
        }
        (!text.is_empty()).then(|| (std::mem::take(&mut text), false))
    })
}

/// Writes the inside of a quoted string without its escapes. It stops and returns false if it meets
/// the escape of anything but a quote, a backslash or a tab.
pub fn unescape_printable(mut text: &[u8], out: &mut Vec<u8>) -> bool {
    while let Some(at) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..at]);
        out.push(match text[at + 1] {
            b't' => b'\t',
            byte @ (b'"' | b'\\') => byte,
            _ => return false,
        });
        text = &text[at + 2..];
    }
    out.extend_from_slice(text);
    true
}

#[inline]
fn needs_escape(byte: u8) -> bool {
    byte == b'"' || byte == b'\\' || byte < b' '
}

/// Returns the code point of the escape that `text` starts with, and the escape's length.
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
        // This is a control character, or half of a surrogate pair.
        None => out.extend(format!("\\u{code:04x}").bytes()),
    }
}
