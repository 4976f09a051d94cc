//! Chooses where a run of added or removed tokens reads best, by the two places at which it cuts the text.
//!
//! A block of lines goes where its brackets, tags and comments balance, if it can. Among those places, the
//! one with the lowest cost wins. The costs depend on the shape of the lines, and on no language's keywords.
//! `benches/edges.py` measures them.

use std::cmp::Reverse;

use super::nesting::Nesting;
use crate::tokens::{Tokens, Unit};

/// For a cut at a blank line, or at the start or end of the file.
const BETWEEN_PARAGRAPHS: i32 = -6;
/// For a cut above a blank line, because blank lines belong with the text above them.
const ABOVE_BLANK: i32 = 4;
/// For a cut above a line that only closes something, such as `}`, `@end` or `=back`.
const ABOVE_CLOSER: i32 = 2;
/// For a cut above or below a comment or decorator, and more for one between two lines with the same sign.
const ABOVE_PREFACE: i32 = -2;
const BELOW_PREFACE: i32 = 1;
const WITHIN_PREFACE: i32 = 3;
const BELOW_HEADING: i32 = 3;
/// For a block whose edges are more deeply indented than they could be, by however much.
const DEEPER: i32 = 8;
/// For any place but the lowest. What sets a block apart from its neighbours is usually in its first line,
/// and the lowest place is the one that starts with that line.
const RAISED: i32 = 4;

/// How many blank lines are looked past, and how many bytes of indentation are counted.
const MAX_BLANK_LINES: usize = 16;
const MAX_INDENT: usize = 256;

/// Returns the best of `starts`, which must rise, for a run of `length` tokens. Ties go to the last.
pub fn best(
    starts: impl Iterator<Item = usize> + Clone,
    length: usize,
    tokens: &Tokens,
    unit: Unit,
) -> Option<usize> {
    let (first, lowest) = (starts.clone().next()?, starts.clone().last()?);
    if first == lowest {
        return Some(first);
    }
    if unit != Unit::Line {
        let cut = |token| text_cut(tokens.text, tokens.start(token));
        return starts.min_by_key(|&start| (cut(start) + cut(start + length), Reverse(start)));
    }
    let place = |start| {
        let (top, bottom) = (line_cut(tokens, start), line_cut(tokens, start + length));
        let cost = top.cost + bottom.cost + if start == lowest { 0 } else { RAISED };
        (start, Cut { depth: top.depth + bottom.depth, cost })
    };
    let plain = cheapest(starts.clone().map(place))?;
    // Sliding only rotates a block's lines, so they nest properly from where the nesting is shallowest.
    let nested = starts.scan((first, Nesting::default()), |(previous, nesting), start| {
        (*previous, *nesting) = (start, nesting.after(tokens, *previous..start));
        Some((start, *nesting))
    });
    let at_plain = Nesting::default().after(tokens, first..plain);
    // The cheapest place is nearly always also the shallowest, which spares reading the whole block.
    if !nested.clone().any(|(_, nesting)| at_plain.is_anywhere_deeper_than(nesting)) {
        return Some(plain);
    }
    let block = Nesting::default().after(tokens, plain..plain + length);
    let least = nested.clone().map(|(_, nesting)| nesting.depth(block)).min()?;
    cheapest(nested.filter(|(_, nesting)| nesting.depth(block) == least).map(|(start, _)| place(start)))
}

/// Returns the start of the cheapest place, or of the shallowest unless that costs `DEEPER` more.
fn cheapest(mut places: impl Iterator<Item = (usize, Cut)>) -> Option<usize> {
    let first = places.next()?;
    let (cheapest, shallowest) = places.fold((first, first), |(cheapest, shallowest), next| {
        let is_shallowest = (next.1.depth, next.1.cost) <= (shallowest.1.depth, shallowest.1.cost);
        (
            if next.1.cost <= cheapest.1.cost { next } else { cheapest },
            if is_shallowest { next } else { shallowest },
        )
    });
    let is_worth_depth = (cheapest.1.cost + DEEPER, shallowest.0) < (shallowest.1.cost, cheapest.0);
    Some(if is_worth_depth { cheapest.0 } else { shallowest.0 })
}

#[derive(Clone, Copy)]
struct Cut {
    /// The indentation of what follows. A heading counts as shallower than its text and its subheadings.
    depth: i32,
    cost: i32,
}

/// The nearest line in some direction that is not blank. Past the end of the file, its text is empty.
#[derive(Default)]
struct Line<'a> {
    /// How many blank lines come before it in that direction.
    blanks: usize,
    indent: i32,
    /// The rest of the line, after its indentation.
    text: &'a [u8],
}

impl<'a> Line<'a> {
    fn nearest(lines: &Tokens<'a>, numbers: impl Iterator<Item = usize>) -> Self {
        let mut blanks = 0;
        for line in numbers.take(MAX_BLANK_LINES).map(|line| lines.get(line)) {
            let spaces = line.iter().take(MAX_INDENT).take_while(|byte| byte.is_ascii_whitespace()).count();
            if spaces < line.len() {
                let advance =
                    |column, byte: &u8| if *byte == b'\t' { column + 8 - column % 8 } else { column + 1 };
                return Self {
                    blanks,
                    indent: line[..spaces].iter().fold(0, advance),
                    text: &line[spaces..],
                };
            }
            blanks += 1;
        }
        Self { blanks, ..Self::default() }
    }

    /// The sign that starts a comment, a decorator or a directive.
    fn sign(&self) -> Option<u8> {
        self.text
            .first()
            .copied()
            .filter(|first| matches!(first, b'#' | b'/' | b'*' | b';' | b'%' | b'-' | b'@' | b'=' | b'!'))
    }

    /// The level of a Markdown heading. A single `#` is more often a comment.
    fn heading_level(&self) -> Option<i32> {
        let marks = self.text.iter().take(7).take_while(|&&byte| byte == b'#').count();
        ((2..=6).contains(&marks) && self.text.get(marks) == Some(&b' ')).then_some(marks as i32)
    }

    fn has_few_words(&self, most: usize) -> bool {
        let mut words = self.text.split(|&byte| !is_letter(byte)).filter(|word| !word.is_empty());
        self.text.len() <= MAX_INDENT && words.nth(most).is_none()
    }
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn line_cut(lines: &Tokens, at: usize) -> Cut {
    let (above, below) = (Line::nearest(lines, (0..at).rev()), Line::nearest(lines, at..lines.len()));
    let mut cut = Cut { depth: below.indent, cost: if below.blanks > 0 { ABOVE_BLANK } else { 0 } };
    let is_spaced = above.blanks + below.blanks > 0;
    let is_within_preface = !is_spaced && above.sign().is_some() && above.sign() == below.sign();
    if is_spaced || above.text.is_empty() || below.text.is_empty() {
        cut.cost += BETWEEN_PARAGRAPHS;
    } else if is_within_preface {
        cut.cost += WITHIN_PREFACE;
    } else if above.sign().is_some() && above.indent >= below.indent {
        cut.cost += BELOW_PREFACE;
    }
    if above.heading_level().is_some() {
        cut.cost += BELOW_HEADING;
    }
    if let Some(level) = below.heading_level().filter(|_| below.indent == 0 && !is_within_preface) {
        cut.depth = level - 7;
    }

    // A closer has one word at most and opens nothing. It ends a more indented block, or a paragraph.
    let mut is_closer = false;
    if !below.text.is_empty() && below.has_few_words(1) {
        let next = Line::nearest(lines, at + below.blanks + 1..lines.len());
        let ends_something = above.indent > below.indent || next.blanks > 0 || next.text.is_empty();
        is_closer = ends_something && next.indent <= below.indent;
        // The end of a string is often not indented, although the code around it is.
        if matches!(below.text[0], b'"' | b'\'' | b'`') && below.has_few_words(0) {
            cut.depth = cut.depth.max(next.indent);
        }
    }
    if is_closer {
        cut.cost += ABOVE_CLOSER;
    } else if below.sign().is_some() {
        cut.cost += ABOVE_PREFACE;
    }
    cut
}

/// The cost of a cut between words or characters. It is lowest at the start of a line, then at the start of a
/// word, and highest inside a word.
fn text_cut(text: &[u8], at: usize) -> i32 {
    let before = text[..at].iter().rev().take(MAX_INDENT).find(|&&byte| byte != b' ' && byte != b'\t');
    match (text[..at].last(), text.get(at)) {
        (None | Some(b'\n'), _) | (_, None) => 0,
        (_, Some(next)) if !next.is_ascii_whitespace() && matches!(before, None | Some(b'\n')) => 1,
        (Some(&last), Some(&next)) => {
            let boundary = match (last.is_ascii_whitespace(), next.is_ascii_whitespace()) {
                (true, false) => 3,
                (_, true) => 4,
                _ if is_letter(last) && is_letter(next) => 12,
                _ => 5,
            };
            boundary - i32::from(matches!(before, Some(b',' | b';' | b'.' | b'}')))
                + i32::from(b",;.)]}".contains(&next))
        }
    }
}
