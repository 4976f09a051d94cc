//! The ignore rules, and how each one rewrites a piece of text for comparison.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use super::numbers::commas::{self, Comma};
use super::numbers::scan;
use super::{Masks, Tolerance, chars, lines};

/// How much of the white space is ignored. Each level includes the levels before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    #[default]
    None,
    Trailing,
    Amount,
    All,
}

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub case: bool,
    pub space: Space,
    /// Tabs count as spaces up to the next multiple of this.
    pub tab_stops: Option<usize>,
    pub line_endings: bool,
    pub normalization: bool,
    pub masks: Option<Masks>,
    pub tolerance: Option<Tolerance>,
}

/// In a key, this byte starts the placeholder for a mask or a number. UTF-8 never contains it, and
/// it is doubled where other text does, so no text can be mistaken for a placeholder.
pub(super) const SPECIAL: u8 = 0xff;

/// What a stretch of a line is.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Text,
    Mask(usize),
    Number(Comma),
    /// Either one number with commas in it or a list of numbers.
    Doubtful(Comma),
}

impl Rules {
    pub fn are_active(&self) -> bool {
        self.change_words() || self.space != Space::None || self.tab_stops.is_some() || self.line_endings
    }

    pub fn change_words(&self) -> bool {
        self.case || self.normalization || self.masks.is_some() || self.tolerance.is_some()
    }

    /// A line without the ending that these rules recognise.
    pub fn content<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        if self.line_endings { lines::content(line) } else { lines::body(line) }
    }

    /// Splits a line into masks, numbers and the text between them.
    pub(super) fn parts(&self, line: &[u8], mut emit: impl FnMut(Range<usize>, Part)) {
        let mut at = 0;
        let masked = self.masks.iter().flat_map(|masks| masks.find(lines::content(line)));
        let masked = masked.map(|(range, mask)| (range, Some(mask))).chain([(line.len()..line.len(), None)]);
        let runs = if self.tolerance.is_some() { commas::runs(line) } else { Vec::new() };
        let mut runs = runs.into_iter().peekable();
        for (range, mask) in masked {
            while let Some(run) = runs.next_if(|run| run.range.end <= range.start) {
                if run.range.start >= at {
                    plain_parts(&line[..run.range.start], at, &mut emit);
                    at = run.range.end;
                    emit(
                        run.range,
                        if run.doubtful { Part::Doubtful(run.comma) } else { Part::Number(run.comma) },
                    );
                }
            }
            match self.tolerance {
                Some(_) => plain_parts(&line[..range.start], at, &mut emit),
                None => emit(at..range.start, Part::Text),
            }
            at = range.end;
            if let Some(mask) = mask {
                emit(range, Part::Mask(mask));
            }
        }
    }

    /// Whether a line has digits and commas that may be one number or several.
    pub fn has_doubtful_comma(&self, line: &[u8]) -> bool {
        let mut found = false;
        self.parts(self.content(line), |_, part| found |= matches!(part, Part::Doubtful(_)));
        found
    }

    /// Appends `text`, with its case folded and its Unicode normalised if the rules ask for that.
    pub(super) fn fold(&self, text: &[u8], key: &mut Vec<u8>) {
        if text.is_ascii() {
            let start = key.len();
            key.extend_from_slice(text);
            if self.case {
                key[start..].make_ascii_lowercase();
            }
            return;
        }
        for chunk in text.utf8_chunks() {
            let mut push = |c: char| key.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            // Folding through upper case makes ς match σ, and ß match SS. The Turkish ı is
            // left alone, because it would become i.
            let fold = |c: char| match self.case && c != 'ı' {
                true => c
                    .to_lowercase()
                    .flat_map(char::to_uppercase)
                    .flat_map(char::to_lowercase)
                    .for_each(&mut push),
                false => push(c),
            };
            if self.normalization {
                chunk.valid().nfd().for_each(fold)
            } else {
                chunk.valid().chars().for_each(fold)
            }
            for &byte in chunk.invalid() {
                key.extend(std::iter::repeat_n(byte, if byte == SPECIAL { 2 } else { 1 }));
            }
        }
    }

    /// Appends `text` with its white space as the rules leave it. `column` is the column that it starts in.
    pub(super) fn respace(&self, text: &[u8], column: &mut usize, key: &mut Vec<u8>) {
        let (mut at, mut in_space) = (0, false);
        while at < text.len() {
            let c = chars::first(&text[at..]);
            let bytes = &text[at..at + c.map_or(1, char::len_utf8)];
            at += bytes.len();
            let was_in_space = std::mem::replace(&mut in_space, c.is_some_and(char::is_whitespace));
            match (self.space, self.tab_stops) {
                (Space::Amount, _) if in_space && !was_in_space => key.push(b' '),
                (Space::Amount | Space::All, _) if in_space => {}
                (Space::None | Space::Trailing, Some(stops)) => {
                    let start = std::mem::replace(column, column_after(c, *column, stops));
                    if c == Some('\t') {
                        key.resize(key.len() + *column - start, b' ')
                    } else {
                        key.extend(bytes)
                    }
                }
                _ if bytes.len() == 1 => key.push(bytes[0]),
                _ => key.extend_from_slice(bytes),
            }
        }
    }
}

/// Emits the parts of `line` from `at` on. No number in this stretch has a comma.
fn plain_parts(line: &[u8], mut at: usize, emit: &mut impl FnMut(Range<usize>, Part)) {
    for number in scan::numbers(line, at) {
        emit(at..number.start, Part::Text);
        at = number.end;
        emit(number, Part::Number(Comma::Absent));
    }
    emit(at..line.len(), Part::Text);
}

pub(super) fn column_after(c: Option<char>, column: usize, stops: usize) -> usize {
    match c {
        Some('\t') => column + stops - column % stops,
        Some('\r') => 0,
        Some('\x08') => column.saturating_sub(1),
        c => column + c.and_then(char::width).unwrap_or(1),
    }
}
