//! Splits text into tokens, and numbers them as symbols.
//!
//! A token is a piece of the text. Its *key* is what is compared: the token itself, or what is left of it
//! after the ignore rules.

pub mod chars;
mod intern;
mod keys;
pub mod lines;
mod masks;
mod numbers;
mod offsets;
mod rules;
pub mod words;

use std::ops::Range;

use regex::bytes::Regex;

pub use intern::Interner;
use keys::Keys;
pub use masks::{Mask, Masks, Preset};
pub use numbers::{Number, Tolerance};
use offsets::Offsets;
pub use rules::{Rules, Space};
pub use words::Split;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    #[default]
    Line,
    Word,
    Char,
    Byte,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Word => "word",
            Self::Char => "char",
            Self::Byte => "byte",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub unit: Unit,
    /// Replaces the built-in definition of a word.
    pub word_regex: Option<Regex>,
    pub rules: Rules,
}

/// Where the tokens are in their text.
enum Bounds {
    /// Each byte is a token.
    Bytes,
    /// Each token ends where the next one starts.
    Adjacent(Offsets),
    /// A start and an end for each token.
    Apart(Offsets),
}

pub struct Tokens<'a> {
    pub text: &'a [u8],
    bounds: Bounds,
    /// `None` where each token is its own key.
    keys: Option<Keys>,
    /// Whether a token may be a part of a word.
    parts: bool,
}

/// Source code has a word in about every three bytes, and each word has a start and an end.
fn expected_offsets(text: &[u8]) -> usize {
    text.len() / 3 * 2 + 16
}

impl<'a> Tokens<'a> {
    /// Splits into lines without computing their keys.
    pub fn lines(text: &'a [u8], rules: &Rules) -> Self {
        Self {
            text,
            bounds: Bounds::Adjacent(lines::split(text, rules.line_endings)),
            keys: None,
            parts: false,
        }
    }

    pub fn new(text: &'a [u8], unit: Unit, options: &Options) -> Self {
        let rules = &options.rules;
        let bounds = match unit {
            Unit::Line => {
                let mut tokens = Self::lines(text, rules);
                tokens.keys = rules.are_active().then(|| Keys::of_lines(tokens.iter(), rules));
                return tokens;
            }
            Unit::Word if !rules.change_words() && options.word_regex.is_none() => {
                let mut offsets = Offsets::with_capacity(expected_offsets(text));
                words::split(text, |word| offsets.push_range(word));
                Bounds::Apart(offsets)
            }
            Unit::Byte if !rules.are_active() => Bounds::Bytes,
            Unit::Char if !rules.are_active() => chars::split(text).map_or(Bounds::Bytes, Bounds::Adjacent),
            _ => {
                let (offsets, keys) = Keys::of_pieces(text, unit, options);
                return Self { text, bounds: Bounds::Apart(offsets), keys: Some(keys), parts: false };
            }
        };
        Self { text, bounds, keys: None, parts: false }
    }

    /// Splits into words, and names into parts. Words stay whole if the options change what a word is or how
    /// it matches.
    pub fn parts(text: &'a [u8], split: Split, options: &Options) -> Self {
        if split == Split::Never || options.rules.change_words() || options.word_regex.is_some() {
            return Self::new(text, Unit::Word, options);
        }
        let mut offsets = Offsets::with_capacity(expected_offsets(text));
        words::split(text, |word| words::parts(text, word, split, |part| offsets.push_range(part)));
        Self { text, bounds: Bounds::Apart(offsets), keys: None, parts: true }
    }

    /// Whether a token continues the same word as the token before it.
    #[inline(always)]
    pub fn is_glued(&self, token: usize) -> bool {
        self.is_glued_at(self.start(token))
    }

    /// As [`is_glued`](Self::is_glued), for the token that starts at a byte.
    #[inline(always)]
    pub fn is_glued_at(&self, start: usize) -> bool {
        self.parts && words::is_inside(self.text, start)
    }

    /// Whether a token is the first in its line. The end of the text counts as the start of a line.
    #[inline(always)]
    pub fn starts_line(&self, token: usize) -> bool {
        if token == 0 || token == self.len() {
            return true;
        }
        // A line break may lie between two words, or be the end of the previous character.
        self.text[self.range(token - 1).end - 1..self.range(token).start]
            .iter()
            .rev()
            .any(|&byte| byte == b'\n')
    }

    /// Leaves out some runs of words, which must be in order. The result serves only for positions.
    pub fn without_words(mut self, runs: &[Range<usize>]) -> Self {
        let Bounds::Apart(offsets) = &mut self.bounds else {
            unreachable!("words have white space between them")
        };
        offsets.remove(runs.iter().map(|run| 2 * run.start..2 * run.end));
        Self { keys: None, ..self }
    }

    pub fn len(&self) -> usize {
        match &self.bounds {
            Bounds::Bytes => self.text.len(),
            Bounds::Adjacent(offsets) => offsets.len() - 1,
            Bounds::Apart(offsets) => offsets.len() / 2,
        }
    }

    #[inline(always)]
    pub fn range(&self, token: usize) -> Range<usize> {
        match &self.bounds {
            Bounds::Bytes => token..token + 1,
            Bounds::Adjacent(offsets) => offsets.range(token),
            Bounds::Apart(offsets) => offsets.range(2 * token),
        }
    }

    /// Calls `visit` with the range of each of `tokens`. That is faster than asking for them one by one.
    #[inline(always)]
    pub fn each_range(&self, tokens: Range<usize>, mut visit: impl FnMut(Range<usize>)) {
        if let Bounds::Apart(offsets) = &self.bounds
            && let Some(offsets) = offsets.as_slice()
        {
            let (ranges, _) = offsets[2 * tokens.start..2 * tokens.end].as_chunks();
            ranges.iter().for_each(|&[start, end]| visit(start as usize..end as usize));
        } else {
            tokens.for_each(|token| visit(self.range(token)));
        }
    }

    /// As [`each_range`](Self::each_range), for the keys.
    #[inline(always)]
    pub fn each_key<'s>(&'s self, tokens: Range<usize>, mut visit: impl FnMut(&'s [u8])) {
        match self.keys {
            None => self.each_range(tokens, |range| visit(&self.text[range])),
            Some(_) => tokens.for_each(|token| visit(self.key(token))),
        }
    }

    /// Where a token starts; for the one past the last, the end of the text.
    #[inline(always)]
    pub fn start(&self, token: usize) -> usize {
        if token < self.len() { self.range(token).start } else { self.text.len() }
    }

    /// From the start of the first of `tokens` to the end of the last.
    #[inline]
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        if let Bounds::Adjacent(offsets) = &self.bounds
            && let Some(offsets) = offsets.as_slice()
            && let Some([start, .., end] | [start @ end]) = offsets.get(tokens.start..=tokens.end)
        {
            return *start as usize..*end as usize;
        }
        let start = self.start(tokens.start);
        start..if tokens.is_empty() { start } else { self.range(tokens.end - 1).end }
    }

    /// How many tokens start before `offset`.
    pub fn count_before(&self, offset: usize) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.range(middle).start < offset { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// The last token that starts at or before `offset`. There must be one.
    pub fn index_at(&self, offset: usize) -> usize {
        self.count_before(offset + 1) - 1
    }

    #[inline(always)]
    pub fn get(&self, token: usize) -> &'a [u8] {
        &self.text[self.range(token)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.len()).map(|token| self.get(token))
    }

    #[inline(always)]
    pub fn key(&self, token: usize) -> &[u8] {
        let (text, range) = self.key_in_text(token);
        &text[range]
    }

    /// The buffer that holds a token's key, and the key's range in it.
    #[inline(always)]
    fn key_in_text(&self, token: usize) -> (&[u8], Range<usize>) {
        match &self.keys {
            None => (self.text, self.range(token)),
            Some(keys) => keys.get(token),
        }
    }

    /// What would be compared if there were no tolerance.
    #[inline]
    pub fn strict_key(&self, token: usize) -> &[u8] {
        self.keys.as_ref().and_then(|keys| keys.strict(token)).unwrap_or_else(|| self.get(token))
    }

    /// The numbers that a tolerance took out of a token's key.
    #[inline]
    pub fn numbers(&self, token: usize) -> &[Number] {
        self.keys.as_ref().map_or(&[], |keys| keys.numbers(token))
    }

    /// Whether tokens that have the same strict key are sure to have the same key and numbers too.
    pub fn is_read_alike(&self) -> bool {
        self.keys.as_ref().is_none_or(|keys| keys.is_read_alike)
    }

    /// Whether two of these tokens match exactly the same tokens of any other text.
    pub fn interchangeable(&self, a: usize, b: usize) -> bool {
        self.key(a) == self.key(b) && (self.numbers(a).is_empty() || self.get(a) == self.get(b))
    }
}
