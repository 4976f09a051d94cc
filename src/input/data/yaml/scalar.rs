//! Spells YAML's scalars and tags so that two are equal only if the common readers agree that they are.
//!
//! Readers follow YAML 1.1, YAML 1.2 or a mixture, and a reader that expects a string gives it the text
//! of a number or a Boolean. So a plain scalar that any of them may take for something other than a string
//! keeps its spelling and gets no quotes. Every other scalar is a quoted string.

use saphyr_parser::{ScalarStyle, Tag};

use crate::input::data::string;

pub fn write(value: &str, style: ScalarStyle, tag: Option<&Tag>, out: &mut Vec<u8>) {
    if let Some(tag) = tag {
        write_tag(tag, out);
    }
    match value {
        _ if style != ScalarStyle::Plain => string::quote(value.as_bytes(), out),
        "" | "~" | "null" | "Null" | "NULL" if tag.is_none() => out.extend_from_slice(b"null"),
        // The tag stands alone, so it needs no space after it.
        "" => _ = out.pop(),
        _ if may_be_typed(value) => out.extend_from_slice(value.as_bytes()),
        _ => string::quote(value.as_bytes(), out),
    }
}

/// Writes a tag and a space. The parser has already replaced the handles that `%TAG` defines.
pub fn write_tag(tag: &Tag, out: &mut Vec<u8>) {
    let full = [tag.handle.as_str(), &tag.suffix].concat();
    let (open, name, close) = match (full.strip_prefix("tag:yaml.org,2002:"), full.strip_prefix('!')) {
        (Some(name), _) => ("!!", name, ""),
        (_, Some(name)) => ("!", name, ""),
        _ => ("!<", full.as_str(), ">"),
    };
    out.extend_from_slice(open.as_bytes());
    for (at, byte) in name.bytes().enumerate() {
        // A final colon would make the tag look like a key.
        if byte.is_ascii_alphanumeric()
            || b"-_./,@#+=$".contains(&byte)
            || byte == b':' && at + 1 < name.len()
        {
            out.push(byte);
        } else {
            out.extend(format!("%{byte:02X}").bytes());
        }
    }
    out.extend(close.bytes().chain([b' ']));
}

/// Whether some common reader takes this plain scalar for something other than a string.
fn may_be_typed(value: &str) -> bool {
    const WORDS: [&str; 12] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null", "~", "<<", "="];
    match value.as_bytes() {
        [b'0'..=b'9' | b'.', ..] => is_number(value) || is_timestamp(value),
        [b'+' | b'-', ..] => is_number(&value[1..]),
        // Ruby reads this as a symbol.
        [b':', name @ ..] => {
            name.last().is_some_and(|&last| last != b':')
                && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-./:?!".contains(byte))
        }
        _ => value.len() <= 5 && WORDS.iter().any(|word| word.eq_ignore_ascii_case(value)),
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text`, which has no sign, is a number in any base, including the base 60 of `12:30`.
fn is_number(text: &str) -> bool {
    if !text.is_empty() && is_digits(text) {
        return true;
    }
    // YAML 1.1 allows underscores among the digits, and Ruby allows commas too.
    let text =
        String::from_iter(text.chars().filter(|c| !matches!(c, '_' | ',')).map(|c| c.to_ascii_lowercase()));
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return digits.chars().all(|digit| digit.is_digit(radix));
        }
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut places = whole.split(':');
    let is_sixtieth = |place: &str| matches!(place.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9']);
    let is_finite = places.next().is_some_and(is_digits)
        && places.all(is_sixtieth)
        && is_digits(fraction)
        && is_digits(exponent)
        && !exponent.is_empty()
        && whole.len() + fraction.len() > 0;
    is_finite || text == ".inf" || text == ".nan"
}

/// Whether `text` is a date, which may be followed by a time and a zone.
fn is_timestamp(text: &str) -> bool {
    let (date, time) = text.split_once(['T', 't', ' ', '\t']).unwrap_or((text, "0:0"));
    let mut fields = date.split('-');
    [4..=4, 1..=2, 1..=2]
        .iter()
        .all(|width| fields.next().is_some_and(|it| width.contains(&it.len()) && is_digits(it)))
        && fields.next().is_none()
        && time.contains(':')
        && time.bytes().all(|byte| byte.is_ascii_digit() || b":.+-Z \t".contains(&byte))
}
