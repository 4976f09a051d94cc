//! Words: a run of letters, digits and underscores with their marks, or any one
//! other character. White space only separates them.

use std::ops::Range;

use super::chars;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Space,
    /// Consecutive letters form one word.
    Letter,
    Single,
}

static ASCII: [Class; 256] = {
    let mut classes = [Class::Single; 256];
    let mut byte = 0u8;
    while byte < 128 {
        if byte.is_ascii_alphanumeric() || byte == b'_' {
            classes[byte as usize] = Class::Letter;
        } else if (byte as char).is_whitespace() {
            classes[byte as usize] = Class::Space;
        }
        byte += 1;
    }
    classes
};

pub fn split(text: &[u8], mut emit: impl FnMut(Range<usize>)) {
    let mut at = 0;
    while at < text.len() {
        let ascii = at + encoding_rs::Encoding::ascii_valid_up_to(&text[at..]);
        // The last ASCII word may continue into the non-ASCII text after it.
        let is_letter = |byte: &&u8| ASCII[usize::from(**byte)] == Class::Letter;
        let open = if ascii == text.len() {
            0
        } else {
            text[at..ascii].iter().rev().take_while(is_letter).count().max(1)
        };
        let plain = ascii.saturating_sub(open).max(at);
        split_ascii(text, at..plain, &mut emit);
        at = split_mixed(text, plain, ascii, &mut emit);
    }
}

/// Where a name is cut into parts.
#[derive(Clone, Copy, PartialEq)]
pub enum Split {
    Never,
    /// Around each underscore.
    Underscores,
    /// Also before each capital that follows a small letter.
    Humps,
}

/// A longer word is not split, because it is probably a hash or DNA rather than a name.
const LONGEST_NAME: usize = 64;

/// Cuts only between ASCII bytes.
#[inline(always)]
pub fn parts(text: &[u8], word: Range<usize>, split: Split, mut emit: impl FnMut(Range<usize>)) {
    let mut start = word.start;
    let mut cuts =
        if (2..=LONGEST_NAME).contains(&word.len()) { cuts(&text[word.clone()], split) } else { 0 };
    while cuts != 0 {
        let at = word.start + cuts.trailing_zeros() as usize;
        if is_inside(text, at) {
            emit(std::mem::replace(&mut start, at)..at);
        }
        cuts &= cuts - 1;
    }
    emit(start..word.end);
}

/// Returns a bit for each byte of a name that may start a later part.
#[inline]
fn cuts(name: &[u8], split: Split) -> u64 {
    if name.iter().all(u8::is_ascii_lowercase) {
        return 0;
    }
    let (mut small, mut capitals, mut underscores, mut digits) = (0u64, 0u64, 0u64, 0);
    for byte in name.iter().rev() {
        small = small << 1 | u64::from(byte.is_ascii_lowercase());
        capitals = capitals << 1 | u64::from(byte.is_ascii_uppercase());
        underscores = underscores << 1 | u64::from(*byte == b'_');
        digits += usize::from(byte.is_ascii_digit());
    }
    // A word with many digits is probably a hash, whose capitals mean nothing.
    let humps = if split == Split::Humps && digits <= 2 { small << 1 & capitals } else { 0 };
    let within = u64::MAX >> (u64::BITS as usize - name.len()) & !1;
    (humps | underscores | underscores << 1) & within
}

/// Whether the bytes on both sides of `offset` are ASCII and belong to one word.
#[inline]
pub fn is_inside(text: &[u8], offset: usize) -> bool {
    let is_letter = |at: usize| text.get(at).is_some_and(|&byte| ASCII[usize::from(byte)] == Class::Letter);
    is_letter(offset.wrapping_sub(1)) && is_letter(offset)
}

fn split_ascii(text: &[u8], range: Range<usize>, emit: &mut impl FnMut(Range<usize>)) {
    let (text, mut at) = (&text[..range.end], range.start);
    let class = |at: usize| text.get(at).map(|&byte| ASCII[usize::from(byte)]);
    while let Some(first) = class(at) {
        let start = at;
        at += 1;
        if first == Class::Letter {
            while class(at) == Some(Class::Letter) {
                at += 1;
            }
        }
        if first != Class::Space {
            emit(start..at);
        }
    }
}

/// Splits from `at` until past `beyond` and outside a word, and returns where it stopped.
fn split_mixed(text: &[u8], mut at: usize, beyond: usize, emit: &mut impl FnMut(Range<usize>)) -> usize {
    let mut word = None;
    while at < text.len() && (at <= beyond || word.is_some()) {
        let mut take = |range: Range<usize>, class| {
            if class == Class::Letter {
                word.get_or_insert(range.start);
                return;
            }
            if let Some(start) = word.take() {
                emit(start..range.start);
            }
            if class == Class::Single {
                emit(range);
            }
        };
        if chars::stands_alone(text, at) {
            take(at..at + 1, ASCII[usize::from(text[at])]);
            at += 1;
        } else {
            at = chars::clusters(text, at, |range, cluster| {
                take(range, cluster.map_or(Class::Single, classify))
            });
        }
    }
    if let Some(start) = word {
        emit(start..at);
    }
    at
}

fn classify(cluster: &str) -> Class {
    match cluster.chars().next() {
        Some(c) if c == '_' || c.is_alphanumeric() && !is_unspaced(c) => Class::Letter,
        _ if cluster.chars().all(char::is_whitespace) => Class::Space,
        _ => Class::Single,
    }
}

/// Whether `c` is in a script that is written without spaces between words.
pub fn is_unspaced(c: char) -> bool {
    matches!(c,
        '\u{0e00}'..='\u{109f}' // Thai, Lao, Tibetan, Myanmar
        | '\u{1780}'..='\u{17ff}' // Khmer
        | '\u{1950}'..='\u{19ff}' | '\u{1a20}'..='\u{1aaf}' // Tai scripts
        | '\u{2e80}'..='\u{312f}' | '\u{3190}'..='\u{31ff}' // radicals, kana, bopomofo
        | '\u{3400}'..='\u{a4cf}' | '\u{f900}'..='\u{faff}' // Han, Yi
        | '\u{ff66}'..='\u{ff9f}' | '\u{1aff0}'..='\u{1b16f}' // more kana
        | '\u{20000}'..='\u{3ffff}' // more Han
    )
}
