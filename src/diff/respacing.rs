//! Finds the changes to white space that a diff by word passes over, such as a dedented line.
//!
//! A line break that came or went is not one of them, since wrapping text again is what such a diff is meant
//! to overlook, unless it moves code into a comment or out of one. Nor is the space beside a changed word, which belongs to that edit.

use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::align::readable::ends_comment;
use crate::align::{in_bytes, kept_runs, whole};
use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::tokens::{Rules, Space, Tokens, chars};

/// Where some white space is in its line.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Indentation,
    BetweenWords,
    Trailing,
}

/// Returns the white space that was removed and added in each place, in order. Each lies within one line.
pub fn find<'a>(
    words: Pair<&'a Tokens<'a>>,
    changes: &'a [Change],
    rules: &'a Rules,
) -> impl Iterator<Item = ByteRanges> {
    let mut search = Search { words, rules, found: Vec::new() };
    // The words since the last kept one.
    let mut edit = Change { old: 0..0, new: 0..0 };
    let runs = kept_runs(&whole(words), changes).take_while(|_| rules.space != Space::All);
    runs.flat_map(move |(kept, next)| {
        if !kept.old.is_empty() {
            search
                .around(&Change { old: edit.old.start..kept.old.start, new: edit.new.start..kept.new.start });
            if differ(search.texts(&in_bytes(words, &kept))) {
                for (old, new) in kept.old.clone().zip(kept.new.clone()).skip(1) {
                    search.around(&Change { old: old..old, new: new..new });
                }
            }
            (edit.old.start, edit.new.start) = (kept.old.end, kept.new.end);
        }
        if next.is_none() {
            search.around(&Change { old: edit.old.start..kept.old.end, new: edit.new.start..kept.new.end });
        }
        std::mem::take(&mut search.found)
    })
}

struct Search<'a> {
    words: Pair<&'a Tokens<'a>>,
    rules: &'a Rules,
    found: Vec<ByteRanges>,
}

fn differ(texts: Pair<&[u8]>) -> bool {
    texts.old != texts.new
}

impl<'a> Search<'a> {
    fn texts(&self, bytes: &ByteRanges) -> Pair<&'a [u8]> {
        SIDES.map(|side| &side.pick(&self.words).text[side.range(bytes)])
    }

    /// Compares the white space between two kept words, which have the changed words `edit` between them.
    fn around(&mut self, edit: &Change) {
        let Pair { old, new } = SIDES.map(|side| {
            let (words, run) = (side.pick(&self.words), side.range(edit));
            run.start.checked_sub(1).map_or(0, |word| words.range(word).end)..words.start(run.end)
        });
        let between = ByteRanges { old, new };
        let texts = self.texts(&between);
        if !differ(texts) || self.is_padding(edit) {
            return;
        }
        let each = |find: fn(&[u8], Range<usize>) -> Option<Range<usize>>, within: &ByteRanges| {
            let found = SIDES.map(|side| find(side.pick(&self.words).text, side.range(within)));
            Some(ByteRanges { old: found.old?, new: found.new? })
        };
        let ends = Pair::new(edit.old.end, edit.new.end).zip(self.words);
        let is_last = ends.all(|(end, words)| *end == words.len());
        let is_unedited = edit.old.is_empty() && edit.new.is_empty();
        let ends_comment = |&side: &Side| ends_comment(self.words.map(|words| words.text), &between, side);
        if is_unedited && !is_last && SIDES.any(ends_comment) {
            let Pair { old, new } = SIDES.map(|side| {
                let gap = side.range(&between);
                inner(side.pick(&self.words).text, gap.clone()).unwrap_or(gap.end..gap.end)
            });
            return self.found.push(ByteRanges { old, new });
        }
        let removed = self.words.old.span(edit.old.clone());
        let replaces_one_line = !edit.old.is_empty()
            && !edit.new.is_empty()
            && !self.words.old.text[removed.clone()].contains(&b'\n');
        let before_edit = ByteRanges {
            old: between.old.start..removed.start,
            new: between.new.start..self.words.new.start(edit.new.start),
        };
        let places = [
            (Place::Trailing, each(trailing, &between).filter(|_| edit.old.start > 0)),
            (Place::Indentation, replaces_one_line.then(|| each(indentation, &before_edit)).flatten()),
            (Place::Indentation, each(indentation, &between).filter(|_| !is_last)),
            (
                Place::BetweenWords,
                each(inner, &between).filter(|_| is_unedited && edit.old.start > 0 && !is_last),
            ),
        ];
        let mut indented_line = None;
        for (place, bytes) in places {
            let Some(bytes) = bytes else { continue };
            // An edit and the word after it may be on the same line, whose indentation counts once.
            let starts = Pair::new(bytes.old.start, bytes.new.start);
            let is_repeated = place == Place::Indentation
                && indented_line
                    .replace(starts)
                    .is_some_and(|last| last.old == starts.old || last.new == starts.new);
            if !is_repeated && self.counts(place, &bytes) {
                self.found.push(self.without_shared(bytes));
            }
        }
    }

    /// A number or a masked value that is spelled differently may be padded differently too.
    fn is_padding(&self, edit: &Change) -> bool {
        let is_respelled = |old: usize, new: usize| {
            old < self.words.old.len() && self.words.old.get(old) != self.words.new.get(new)
        };
        (self.rules.tolerance.is_some() || self.rules.masks.is_some())
            && (is_respelled(edit.old.end, edit.new.end)
                || is_respelled(edit.old.start.wrapping_sub(1), edit.new.start.wrapping_sub(1)))
    }

    /// Whether two runs of white space differ in a way that no option ignores.
    fn counts(&self, place: Place, bytes: &ByteRanges) -> bool {
        let texts = self.texts(bytes);
        let has_appeared = texts.any(|text| text.is_empty());
        differ(texts)
            && match (self.rules.space, self.rules.tab_stops) {
                (Space::Trailing | Space::Amount, _) if place == Place::Trailing => false,
                (Space::Amount, _) => has_appeared,
                (_, Some(stops)) if place == Place::Indentation => {
                    width(texts.old, stops) != width(texts.new, stops)
                }
                // The width of a later tab depends on the words before it, which may have changed.
                (_, Some(_)) => has_appeared || !texts.any(|text| text.contains(&b'\t')),
                _ => true,
            }
    }

    fn without_shared(&self, ByteRanges { old, new }: ByteRanges) -> ByteRanges {
        let texts = self.texts(&ByteRanges { old: old.clone(), new: new.clone() });
        let shared = texts.old.iter().zip(texts.new).take_while(|(a, b)| a == b && a.is_ascii()).count();
        ByteRanges { old: old.start + shared..old.end, new: new.start + shared..new.end }
    }
}

/// The spaces and tabs with which some bytes start.
fn blanks(text: &[u8], Range { start, end }: Range<usize>) -> Range<usize> {
    start..start + text[start..end].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// The indentation of the last line that starts `within` some bytes.
fn indentation(text: &[u8], within: Range<usize>) -> Option<Range<usize>> {
    let after_break = memchr::memrchr(b'\n', &text[within.clone()]).map(|at| within.start + at + 1);
    Some(blanks(text, after_break.or((within.start == 0).then_some(0))?..within.end))
}

/// The blanks with which some bytes start, if the line ends after them.
fn trailing(text: &[u8], within: Range<usize>) -> Option<Range<usize>> {
    Some(blanks(text, within)).filter(|blanks| matches!(text.get(blanks.end), None | Some(b'\r' | b'\n')))
}

/// All of some bytes, if they are white space within one line.
fn inner(text: &[u8], within: Range<usize>) -> Option<Range<usize>> {
    let gap = &text[within.clone()];
    (memchr::memchr2(b'\r', b'\n', gap).is_none() && chars::is_blank(gap)).then_some(within)
}

fn width(indentation: &[u8], stops: usize) -> usize {
    indentation
        .iter()
        .fold(0, |column, &byte| column + if byte == b'\t' { stops - column % stops } else { 1 })
}
