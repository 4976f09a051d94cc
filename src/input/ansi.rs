//! Colour codes in input, as ECMA-48 spells them.

pub const ESCAPE: u8 = 0x1b;

/// The length of the colour code that starts `bytes`: a graphic rendition, the erase-to-end-of-line
/// that grep and gcc put after each, or the return to ASCII with which `tput sgr0` begins.
pub fn colour_code(bytes: &[u8]) -> Option<usize> {
    let Some(rest) = bytes.strip_prefix(b"\x1b[") else { return bytes.starts_with(b"\x1b(B").then_some(3) };
    let parameters = rest.iter().take_while(|byte| matches!(byte, b'0'..=b';')).count();
    match (&rest[..parameters], rest.get(parameters)?) {
        (_, b'm') | (b"" | b"0", b'K') => Some(parameters + 3),
        _ => None,
    }
}

/// The colour codes at the start of `bytes`, and the rest.
#[inline]
pub fn split_styling(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut length = 0;
    while bytes.get(length) == Some(&ESCAPE)
        && let Some(more) = colour_code(&bytes[length..])
    {
        length += more;
    }
    bytes.split_at(length)
}

/// Whether a program's output begins with colour, if only after the first node of a graph.
pub fn is_coloured(head: &[u8]) -> bool {
    let graph = head.iter().take(8).take_while(|byte| b"*@o ".contains(byte)).count();
    colour_code(&head[graph..]).is_some()
}

/// As [`colour_code`], and also the hyperlink brackets that compilers write.
fn styling(bytes: &[u8]) -> Option<usize> {
    if let Some(link) = bytes.strip_prefix(b"\x1b]8;") {
        let end = memchr::memchr3(ESCAPE, 0x07, b'\n', link)?;
        return [&b"\x07"[..], b"\x1b\\"]
            .iter()
            .find(|close| link[end..].starts_with(close))
            .map(|close| 4 + end + close.len());
    }
    colour_code(bytes)
}

/// The text without its styling. Other escapes are content, and stay.
pub fn strip(mut bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(bytes.len());
    while let Some(at) = memchr::memchr(ESCAPE, bytes) {
        let length = styling(&bytes[at..]);
        out.extend_from_slice(&bytes[..at + usize::from(length.is_none())]);
        bytes = &bytes[at + length.unwrap_or(1)..];
    }
    out.extend_from_slice(bytes);
    out
}
