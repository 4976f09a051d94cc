//! The changed words of one side, and what each is worth as evidence of a move.

use std::ops::Range;

use super::boilerplate::Occurrences;
use super::weights::{BYTE, BYTE_OF_LINE, COUNTED_BYTES, PUNCTUATION, Score, WORD};
use super::{End, Part};
use crate::align::{LineCursor, in_bytes, size};
use crate::base::{ByteRanges, LARGE, Pair, SIDES, Side};
use crate::tokens::{self, Tokens, Unit, lines};

/// The work budget, in bytes of changed text. Past the first, for both sides together, whole lines stand
/// in for words. Past the second, for one side, the text is not searched.
const MOST_BY_WORD: usize = 2 << 20;
const MOST_CHANGED: usize = 64 << 20;

/// A move may run through up to `STRAY_LINES` kept lines in a row, if none has more than `STRAY_LETTERS`
/// letters. Such lines, like `}` or `else:`, are often kept by chance.
const STRAY_LINES: usize = 4;
const STRAY_LETTERS: usize = 6;

#[derive(Clone, Copy)]
pub struct Word {
    /// A hash of the word. A collision can only suggest a move, in which the words are then marked.
    pub symbol: u32,
    /// Its bytes and its line, counted from the start of its stretch.
    start: u32,
    end: u32,
    pub line: u32,
    pub worth: u8,
    /// What is lost if a move takes the word from its match in place.
    pub worth_in_place: u8,
    pub is_punctuation: bool,
    /// It is a closing bracket, or ends a statement.
    pub closes: bool,
    /// It is no word, but stands between two stretches.
    pub is_boundary: bool,
}

pub const BOUNDARY: Word = Word {
    symbol: 0,
    start: 0,
    end: 0,
    line: u32::MAX,
    worth: 0,
    worth_in_place: 0,
    is_punctuation: true,
    closes: false,
    is_boundary: true,
};

/// Changed lines, with any stray kept lines among and around them. A move lies within one stretch.
struct Stretch {
    part: usize,
    first_line: usize,
    first_word: usize,
}

/// The words of each stretch in turn, with a boundary before and after each stretch.
pub struct Words {
    pub list: Vec<Word>,
    stretches: Vec<Stretch>,
    pub by_line: bool,
}

impl Words {
    pub fn of_both_sides(parts: &[Part], options: &tokens::Options) -> Pair<Self> {
        let changed_bytes = |part: &Part| {
            part.changes.iter().map(|change| size(&in_bytes(part.lines, change))).sum::<usize>()
        };
        let bytes: usize = parts.iter().map(changed_bytes).sum();
        let reader = WordReader { options, by_line: bytes > MOST_BY_WORD };
        let mut words = SIDES.map_parallel(bytes > LARGE / 4, |side| Self::new(parts, side, reader));
        let occurrences = Occurrences::count(words.each().map(|words| &words.list[..]), parts, reader);
        words.each_mut().map_parallel(bytes > LARGE / 4, |words| occurrences.discount(&mut words.list));
        words
    }

    fn new(parts: &[Part], side: Side, reader: WordReader) -> Self {
        let (mut words, mut budget) =
            (Self { list: vec![BOUNDARY], stretches: Vec::new(), by_line: reader.by_line }, MOST_CHANGED);
        for (index, part) in parts.iter().enumerate() {
            let lines = *side.pick(&part.lines);
            for stretch in stretches(part, side) {
                let Some(left) = budget.checked_sub(lines.span(stretch.clone()).len()) else { continue };
                let first_word = words.list.len();
                budget = left;
                reader.read(&mut words.list, lines, stretch.clone());
                mark_in_place(&mut words.list[first_word..], part, side, stretch.start);
                words.list.push(BOUNDARY);
                words.stretches.push(Stretch { part: index, first_line: stretch.start, first_word });
            }
        }
        words
    }

    fn stretch_of(&self, word: usize) -> &Stretch {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.first_word <= word) - 1]
    }

    /// The part that a word is in, and its line there.
    pub fn place(&self, word: usize) -> (usize, usize) {
        let stretch = self.stretch_of(word);
        (stretch.part, stretch.first_line + self.list[word].line as usize)
    }

    /// The byte of its part at which a word starts.
    pub fn start(&self, word: usize, parts: &[Part], side: Side) -> usize {
        let stretch = self.stretch_of(word);
        side.pick(&parts[stretch.part].lines).start(stretch.first_line) + self.list[word].start as usize
    }

    /// Whether a line ends between this word and the one before it.
    pub fn starts_line(&self, word: usize) -> bool {
        self.list[word].line != self.list[word - 1].line
    }

    /// Where some words of one stretch are, with the white space up to the edges of their lines.
    pub fn end(&self, words: Range<usize>, parts: &[Part], side: Side) -> End {
        let (stretch, first, last) =
            (self.stretch_of(words.start), self.list[words.start], self.list[words.end - 1]);
        let lines = side.pick(&parts[stretch.part].lines);
        let line = |word: Word| lines.range(stretch.first_line + word.line as usize);
        let origin = lines.start(stretch.first_line);
        let start =
            if self.starts_line(words.start) { line(first).start } else { origin + first.start as usize };
        let end = if self.starts_line(words.end) { line(last).end } else { origin + last.end as usize };
        End { part: stretch.part, bytes: start..end }
    }
}

/// The lines of each stretch on one side of a part.
fn stretches(part: &Part, side: Side) -> Vec<Range<usize>> {
    let lines = side.pick(&part.lines);
    let is_stray = |&line: &usize| {
        let text = lines::content(lines.get(line)).trim_ascii();
        text.len() <= 2 * STRAY_LETTERS
            && text.iter().filter(|byte| !byte.is_ascii_punctuation() && **byte != b' ').count()
                <= STRAY_LETTERS
    };
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for changed in part.changes.iter().map(|change| side.range(change)).filter(|lines| !lines.is_empty()) {
        let start =
            changed.start - (0..changed.start).rev().take(STRAY_LINES / 2).take_while(is_stray).count();
        let end = changed.end + (changed.end..lines.len()).take(STRAY_LINES / 2).take_while(is_stray).count();
        match stretches.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => stretches.push(start..end),
        }
    }
    stretches
}

/// Cuts text into the words that are compared.
#[derive(Clone, Copy)]
pub struct WordReader<'a> {
    pub options: &'a tokens::Options,
    /// Each line that is not blank is one word.
    pub by_line: bool,
}

impl WordReader<'_> {
    /// Adds the words of some lines.
    pub fn read(self, list: &mut Vec<Word>, text: &Tokens, lines: Range<usize>) {
        let origin = text.start(lines.start);
        if self.by_line {
            for line in lines.clone() {
                let bytes = lines::without_blanks(text.text, text.range(line));
                let key = &text.text[bytes.clone()];
                let worth = (BYTE_OF_LINE * key.len().min(usize::from(u8::MAX)) as Score).min(u8::MAX.into());
                list.extend((!key.is_empty()).then(|| {
                    Word::new(key, bytes.start - origin..bytes.end - origin, line - lines.start, worth)
                }));
            }
            return;
        }
        let mut cursor = LineCursor::new(text, lines.start);
        let words = Tokens::new(&text.text[text.span(lines.clone())], Unit::Word, self.options);
        list.extend((0..words.len()).map(|word| {
            let (bytes, key) = (words.range(word), words.key(word));
            let line = cursor.line_of(origin + bytes.start) - lines.start;
            Word::new(key, bytes, line, WORD + BYTE * key.len().min(COUNTED_BYTES) as Score)
        }));
    }
}

impl Word {
    /// `worth` applies unless it is punctuation.
    #[inline]
    fn new(key: &[u8], bytes: Range<usize>, line: usize, worth: Score) -> Self {
        let is_punctuation = key.iter().all(u8::is_ascii_punctuation);
        Self {
            symbol: symbol(key),
            start: bytes.start as u32,
            end: bytes.end as u32,
            line: line as u32,
            worth: if is_punctuation { PUNCTUATION } else { worth } as u8,
            worth_in_place: 0,
            is_punctuation,
            closes: is_punctuation && key.iter().all(|byte| b")]};,".contains(byte)),
            is_boundary: false,
        }
    }
}

/// A hash with no random seed, so that the same moves are found every time.
#[inline]
fn symbol(text: &[u8]) -> u32 {
    let (chunks, rest) = text.as_chunks();
    let last = rest.iter().fold(1, |chunk, &byte| chunk << 8 | u64::from(byte));
    (mix(chunks.iter().fold(0, |hash, &chunk| mix(hash, u64::from_le_bytes(chunk))), last) >> 32) as u32
}

#[inline]
fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Gives the words of a stretch their worth in place. The more of a line is kept, the surer it is that
/// the line stayed, and the more it costs a move to take its words.
fn mark_in_place(words: &mut [Word], part: &Part, side: Side, first_line: usize) {
    let origin = side.pick(&part.lines).start(first_line);
    let mut kept = &part.in_place[part.in_place.partition_point(|kept| side.range(kept).end <= origin)..];
    let mut changes =
        &part.changes[part.changes.partition_point(|change| side.range(change).end <= first_line)..];
    for line in words.chunk_by_mut(|a, b| a.line == b.line) {
        let number = first_line + line[0].line as usize;
        while changes.first().is_some_and(|change| side.range(change).end <= number) {
            changes = &changes[1..];
        }
        let is_changed = changes.first().is_some_and(|change| side.range(change).contains(&number));
        let (mut total, mut shared) = (0, 0);
        for word in line.iter_mut() {
            let Range { start, end } = origin + word.start as usize..origin + word.end as usize;
            while kept.first().is_some_and(|kept| side.range(kept).end <= start) {
                kept = &kept[1..];
            }
            let overlap =
                |kept: &ByteRanges| side.range(kept).end.min(end) - side.range(kept).start.max(start);
            let kept_bytes = kept.iter().take_while(|kept| side.range(kept).start < end).map(overlap).sum();
            word.worth_in_place = match if is_changed { kept_bytes } else { end - start } {
                0 => 0,
                bytes if bytes == end - start => word.worth,
                bytes => (usize::from(word.worth) * bytes / (end - start)) as u8,
            };
            total += u64::from(word.worth);
            shared += u64::from(word.worth_in_place);
        }
        for word in line.iter_mut().filter(|word| word.worth_in_place > 0) {
            word.worth_in_place = (u64::from(word.worth_in_place) * shared).div_ceil(total) as u8;
        }
    }
}

/// A hash of several words.
pub fn hash(words: &[Word]) -> usize {
    (words.iter().fold(0, |hash, word| mix(hash, word.symbol.into())) >> 32) as usize
}

/// What it is worth to call two equal words moved.
#[inline]
pub fn gain(old: &Word, new: &Word) -> Score {
    Score::from(old.worth.min(new.worth)) - Score::from(old.worth_in_place) - Score::from(new.worth_in_place)
}
