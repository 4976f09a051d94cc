//! Where the lines and the names start among the words of one side of a region.

use std::ops::Range;

use super::markers::{MARKER_STARTS, line_start, marker};
use crate::tokens::Tokens;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Punctuation,
    /// A word, or the first part of a name.
    Word,
    /// A later part of a name, such as `Count` in `itemCount`.
    Part,
    /// Part of a comment or quote marker that the line above has too.
    Marker,
}

/// Positions are counted from the start of the region, whose two ends count as line starts.
pub struct Boundaries {
    /// One entry for each word, and one for the end of the region.
    pub starts_line: Vec<bool>,
    pub roles: Vec<Role>,
    /// The words of each line that has any.
    pub lines: Vec<Range<usize>>,
}

impl Boundaries {
    pub fn new(words: &Tokens, region: Range<usize>) -> Self {
        let (mut starts_line, mut roles) = (vec![true; region.len() + 1], vec![Role::Word; region.len()]);
        let (mut lines, mut first) = (Vec::with_capacity(region.len() / 6 + 1), 0);
        let (text, mut at, mut previous_end) = (words.text, 0, 0);
        words.each_range(region.clone(), |Range { start, end }| {
            if is_punctuation(&text[start..end]) {
                roles[at] = Role::Punctuation;
            } else if at > 0 && words.is_glued_at(start) {
                roles[at] = Role::Part;
            }
            if at > 0 {
                starts_line[at] = text[previous_end - 1..start].contains(&b'\n');
                if starts_line[at] {
                    lines.push(std::mem::replace(&mut first, at)..at);
                }
            }
            (at, previous_end) = (at + 1, end);
        });
        lines.extend(Some(first..region.len()).filter(|last| !last.is_empty()));
        Self { starts_line, roles, lines }
    }

    /// Gives the markers that continue a comment their role. The region starts at the word `first`.
    pub fn find_markers(&mut self, words: &Tokens, first: usize) {
        let mut above = None;
        for line in &self.lines {
            let word = first + line.start;
            let start =
                MARKER_STARTS.contains(&words.get(word)[0]).then(|| line_start(words, word)).flatten();
            let own = start.and_then(|start| {
                let bytes = marker(&words.text[start..])?;
                Some((&words.text[start..][bytes.clone()], start + bytes.end))
            });
            if let Some((_, end)) = own.filter(|(text, _)| above == Some(*text)) {
                let length =
                    (word..first + line.end).take_while(|&word| words.range(word).end <= end).count();
                self.roles[line.start..][..length].fill(Role::Marker);
            }
            above = own.map(|(text, _)| text);
        }
    }
}

/// An underscore is not punctuation, because it is part of a name.
#[inline]
pub fn is_punctuation(word: &[u8]) -> bool {
    static PUNCTUATION: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_punctuation() && byte != b'_';
            byte += 1;
        }
        table
    };
    matches!(word, &[byte] if PUNCTUATION[usize::from(byte)])
}
