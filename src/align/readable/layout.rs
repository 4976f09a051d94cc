//! How the words of one side of a region fall into lines, sentences and names.

use std::ops::Range;

use crate::tokens::Tokens;

/// What separates a word from the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Break {
    None,
    Sentence,
    Line,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Punctuation.
    Mark,
    /// A word, or the first part of a name.
    Word,
    /// A later part of a name.
    Part,
}

/// Positions are counted from the start of the region.
pub struct Layout {
    /// What comes before each word, and after the last.
    pub breaks: Vec<Break>,
    pub roles: Vec<Role>,
    /// The words of each line that has any.
    pub lines: Vec<Range<usize>>,
}

impl Layout {
    /// A region is whole lines, so it starts and ends with a line break.
    pub fn new(words: &Tokens, region: Range<usize>) -> Self {
        let (mut breaks, mut roles) = (vec![Break::Line; region.len() + 1], vec![Role::Word; region.len()]);
        let (mut lines, mut line_start) = (Vec::new(), 0);
        let mut previous = 0..0;
        for (at, word) in region.clone().enumerate() {
            let bytes = words.range(word);
            if is_mark(&words.text[bytes.clone()]) {
                roles[at] = Role::Mark;
            } else if previous.end == bytes.start
                && at > 0
                && roles[at - 1] != Role::Mark
                && words.is_glued(word)
            {
                roles[at] = Role::Part;
            }
            if at > 0 && words.starts_line(word) {
                lines.push(std::mem::replace(&mut line_start, at)..at);
            } else if at > 0 {
                breaks[at] = break_after(&words.text[previous.clone()], previous.end < bytes.start);
            }
            previous = bytes;
        }
        lines.extend(Some(line_start..region.len()).filter(|last| !last.is_empty()));
        Self { breaks, roles, lines }
    }
}

/// Whether a word ends a sentence or a statement. `is_spaced` says that white space follows it.
#[inline]
fn break_after(word: &[u8], is_spaced: bool) -> Break {
    const IDEOGRAPHIC_STOP: &[u8] = "。".as_bytes();
    match (word, is_spaced) {
        (b"." | b"?" | b"!", true) | (b";" | IDEOGRAPHIC_STOP, _) => Break::Sentence,
        _ => Break::None,
    }
}

/// Whether a word is punctuation. An underscore is part of a name.
#[inline]
pub fn is_mark(word: &[u8]) -> bool {
    matches!(word, [byte] if byte.is_ascii_punctuation() && *byte != b'_')
}
