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

/// The attributes that a colour code sets or resets, such as 1 for bold and 38 for a text colour with its arguments.
fn attributes(code: &[u8]) -> impl Iterator<Item = u32> {
    let parameters = code.strip_prefix(b"\x1b[").and_then(|rest| rest.strip_suffix(b"m"));
    let mut parameters = parameters.into_iter().flat_map(|list| list.split(|&byte| byte == b';'));
    let number = |parameter: &[u8]| {
        let digits = parameter.iter().take_while(|byte| byte.is_ascii_digit());
        digits.fold(0u32, |sum, digit| sum.saturating_mul(10).saturating_add(u32::from(digit - b'0')))
    };
    std::iter::from_fn(move || {
        let parameter = parameters.next()?;
        // The arguments of a colour are further parameters, unless they are joined to it by colons.
        if matches!(number(parameter), 38 | 48 | 58) && !parameter.contains(&b':') {
            match parameters.next().map(number) {
                Some(5) => parameters.next(),
                Some(2) => parameters.nth(2),
                _ => None,
            };
        }
        Some(number(parameter))
    })
}

/// Whether a colour code makes text invisible.
pub fn conceals(code: &[u8]) -> bool {
    attributes(code).any(|attribute| attribute == 8)
}

/// Which attributes a series of colour codes has set and not yet reset.
#[derive(Default)]
pub struct InForce {
    foreground: bool,
    background: bool,
    /// A bit for each of the effects 1 to 9, such as bold.
    effects: u16,
}

impl InForce {
    pub fn apply(&mut self, code: &[u8]) {
        for attribute in attributes(code) {
            match attribute {
                0 => *self = Self::default(),
                1..=9 => self.effects |= 1 << attribute,
                22 => self.effects &= !(1 << 1 | 1 << 2),
                23..=29 => self.effects &= !(1 << (attribute - 20)),
                30..=39 | 90..=97 => self.foreground = attribute != 39,
                40..=49 | 100..=107 => self.background = attribute != 49,
                _ => {}
            }
        }
    }

    pub fn any(&self) -> bool {
        self.foreground || self.background || self.effects != 0
    }
}

/// Splits `bytes` into the colour codes at its start and the rest.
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

/// Whether a program's output begins with a colour code, either at once or after the first node of a graph.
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
