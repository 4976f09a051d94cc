//! File names, quoted so that they can be read back.

use std::borrow::Cow;
use std::path::Path;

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
        match b"\x07\x08\t\n\x0b\x0c\r\"\\".iter().position(|&special| special == byte) {
            Some(at) => quoted.extend([b'\\', b"abtnvfr\"\\"[at]]),
            None if plain(byte) => quoted.push(byte),
            None => quoted.extend(format!("\\{byte:03o}").bytes()),
        }
    }
    quoted.push(b'"');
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
    if name.iter().any(u8::is_ascii_control) {
        for_header(name, true)
    } else if as_gnu {
        for_shell(name)
    } else {
        Cow::Borrowed(name)
    }
}
