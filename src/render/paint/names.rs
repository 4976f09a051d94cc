//! File names, quoted so that they can be read back.

use std::borrow::Cow;
use std::path::Path;

use crate::base::{Pair, locale};

pub fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

/// As a C string if it has a space or anything odd, which is how `patch` and git
/// read headers. A `reader` gets letters beyond ASCII as they are.
pub fn for_header(name: &[u8], reader: bool) -> Cow<'_, [u8]> {
    let readable = reader && str::from_utf8(name).is_ok();
    let plain = |byte: u8| {
        matches!(byte, b' '..=0x7f) && byte != b'"' && byte != b'\\' || readable && !byte.is_ascii()
    };
    if name.iter().all(|&byte| plain(byte) && byte != b' ') {
        return Cow::Borrowed(name);
    }
    let mut quoted = vec![b'"'];
    for &byte in name {
        if plain(byte) { quoted.push(byte) } else { push_escape(&mut quoted, byte) }
    }
    quoted.push(b'"');
    Cow::Owned(quoted)
}

/// A byte as C spells it after a backslash.
fn push_escape(quoted: &mut Vec<u8>, byte: u8) {
    match b"\x07\x08\t\n\x0b\x0c\r\"'\\".iter().position(|&special| special == byte) {
        Some(at) => quoted.extend([b'\\', b"abtnvfr\"'\\"[at]]),
        None => quoted.extend(format!("\\{byte:03o}").bytes()),
    }
}

/// Each byte of a name, and whether it belongs to a printable character of ASCII, or else of `utf8`.
fn printable(name: &[u8], utf8: bool) -> Vec<(u8, bool)> {
    let mut bytes = Vec::new();
    for chunk in name.utf8_chunks() {
        for c in chunk.valid().chars() {
            let prints = !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}') && (utf8 || c.is_ascii());
            bytes.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| (byte, prints)));
        }
        bytes.extend(chunk.invalid().iter().map(|&byte| (byte, false)));
    }
    bytes
}

pub fn quotation_marks(utf8: bool) -> (&'static str, &'static str) {
    if utf8 { ("‘", "’") } else { ("'", "'") }
}

/// Between quotation marks, and with C's escapes.
pub fn for_prose(name: &[u8], utf8: bool) -> Vec<u8> {
    let (open, close) = quotation_marks(utf8);
    let mut quoted = Vec::from(open);
    for (byte, prints) in printable(name, utf8) {
        let plain = prints && byte != b'\\' && (utf8 || byte != b'\'');
        if plain { quoted.push(byte) } else { push_escape(&mut quoted, byte) }
    }
    quoted.extend(close.bytes());
    quoted
}

/// As a shell would need it, with what the locale cannot print as escapes within `$'...'`.
pub fn for_shell_on_one_line(word: &[u8]) -> Cow<'_, [u8]> {
    let bytes = printable(word, word.is_ascii() || locale::is_utf8());
    if bytes.iter().all(|&(_, prints)| prints) {
        return for_shell(word);
    }
    let (mut quoted, mut escaping) = (vec![b'\''], false);
    for (byte, prints) in bytes {
        match byte {
            b'\'' => quoted.extend(b"'\\''"),
            _ if prints => {
                quoted.extend(if escaping { "''" } else { "" }.bytes());
                quoted.push(byte);
            }
            _ => {
                quoted.extend(if escaping { "" } else { "'$'" }.bytes());
                push_escape(&mut quoted, byte);
            }
        }
        escaping = !prints;
    }
    quoted.push(b'\'');
    Cow::Owned(quoted)
}

/// As a shell would need it.
pub fn for_shell(word: &[u8]) -> Cow<'_, [u8]> {
    let special = |byte: &u8| b" \t\n\r!\"$&'()*;<=>?[\\^`|".contains(byte);
    if !word.is_empty() && !word.iter().any(special) && !matches!(word, [b'#' | b'~', ..] | b"{" | b"}") {
        return Cow::Borrowed(word);
    }
    let parts: Vec<&[u8]> = word.split(|&byte| byte == b'\'').collect();
    if parts.len() > 1 && !word.iter().any(|byte| special(byte) && !b" '".contains(byte)) {
        return Cow::Owned([b"\"", word, b"\""].concat());
    }
    Cow::Owned([b"'", &parts.join(&b"'\\''"[..])[..], b"'"].concat())
}

/// For a one-line message. GNU diff quotes as a shell would need; lcsdiff only
/// what could break the line.
pub fn for_message(path: &Path, as_gnu: bool) -> Cow<'_, [u8]> {
    let name = bytes(path);
    if as_gnu { for_shell_on_one_line(name) } else { on_one_line(name) }
}

/// Quoted only if it could break the line.
pub fn on_one_line(name: &[u8]) -> Cow<'_, [u8]> {
    if name.iter().any(u8::is_ascii_control) { for_header(name, true) } else { Cow::Borrowed(name) }
}

/// An old name and a new one, with `arrow` between them.
pub fn joined(names: Pair<&[u8]>, arrow: &str) -> Vec<u8> {
    names.map(on_one_line).both().join(arrow.as_bytes())
}
