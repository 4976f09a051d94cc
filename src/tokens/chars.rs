//! Characters, as the extended grapheme clusters of Unicode's UAX #29. A byte
//! that is not valid UTF-8 is a character of its own.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::offsets::Offsets;

/// `None` if each byte is a character.
pub(super) fn split(text: &[u8]) -> Option<Offsets> {
    if text.is_ascii() && memchr::memmem::find(text, b"\r\n").is_none() {
        return None;
    }
    let mut offsets = Offsets::from_zero(text.len());
    each(text, |character| offsets.push(character.end));
    Some(offsets)
}

pub fn each(text: &[u8], mut emit: impl FnMut(Range<usize>)) {
    let mut at = 0;
    while at < text.len() {
        if stands_alone(text, at) {
            emit(at..at + 1);
            at += 1;
        } else {
            at = clusters(text, at, |range, _| emit(range));
        }
    }
}

/// Whether the byte at `at` is ASCII and certain to end a character.
#[inline]
pub fn stands_alone(text: &[u8], at: usize) -> bool {
    let next = text.get(at + 1).copied().unwrap_or(0);
    (text[at] | next).is_ascii() && (text[at], next) != (b'\r', b'\n')
}

/// Emits the characters from `from` until plain ASCII resumes, each with its
/// text if it is valid, and returns where they end.
pub fn clusters<'a>(
    text: &'a [u8],
    from: usize,
    mut emit: impl FnMut(Range<usize>, Option<&'a str>),
) -> usize {
    let end = (from..text.len()).find(|&at| stands_alone(text, at)).map_or(text.len(), |at| at + 1);
    let mut at = from;
    for chunk in text[from..end].utf8_chunks() {
        let valid = chunk.valid().graphemes(true).map(|cluster| (cluster.len(), Some(cluster)));
        for (length, cluster) in valid.chain(chunk.invalid().iter().map(|_| (1, None))) {
            emit(at..at + length, cluster);
            at += length;
        }
    }
    end
}

/// Whether `byte` can only be the second or a later byte of a UTF-8 sequence.
pub fn continues(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The character that `text` starts with, if it is valid.
pub fn first(text: &[u8]) -> Option<char> {
    match *text.first()? {
        byte if byte.is_ascii() => Some(byte.into()),
        _ => text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next(),
    }
}

pub fn is_blank(text: &[u8]) -> bool {
    trim_end(text).is_empty()
}

pub fn trim_end(mut text: &[u8]) -> &[u8] {
    loop {
        let tail = text.len().saturating_sub(3);
        let Some(start) = (tail..text.len()).rfind(|&at| !continues(text[at])) else { return text };
        match first(&text[start..]) {
            Some(c) if c.is_whitespace() && start + c.len_utf8() == text.len() => text = &text[..start],
            _ => return text,
        }
    }
}
