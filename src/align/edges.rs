//! How well a run of changed tokens reads, judged by the two places where it
//! cuts the text. Lower costs are better. Before all costs, a block of lines
//! that can close all that it opens, and nothing else, does so.

use super::nesting::Nesting;
use crate::tokens::{Tokens, Unit, chars};

/// The best of `starts`, which rise, for a run of `length` tokens. Ties go to the last.
pub fn best(
    starts: impl Iterator<Item = usize> + Clone,
    length: usize,
    tokens: &Tokens,
    unit: Unit,
) -> Option<usize> {
    let first = starts.clone().next()?;
    if starts.clone().nth(1).is_none() {
        return Some(first);
    }
    let plain = cheapest(starts.clone(), length, tokens, unit)?;
    if unit != Unit::Line {
        return Some(plain);
    }
    // Sliding only rotates a block's lines, so they nest properly from where the nesting is shallowest.
    let nested = starts.scan((first, Nesting::default()), |(previous, nesting), start| {
        (*previous, *nesting) = (start, nesting.after(tokens, *previous..start));
        Some((start, *nesting))
    });
    let at_plain = Nesting::default().after(tokens, first..plain);
    // Nearly always so, which spares reading the whole block.
    if !nested.clone().any(|(_, nesting)| at_plain.is_anywhere_deeper_than(nesting)) {
        return Some(plain);
    }
    let block = Nesting::default().after(tokens, plain..plain + length);
    let least = nested.clone().map(|(_, nesting)| nesting.depth(block)).min()?;
    let outermost = nested.filter(|(_, nesting)| nesting.depth(block) == least).map(|(start, _)| start);
    cheapest(outermost, length, tokens, unit)
}

fn cheapest(
    starts: impl Iterator<Item = usize>,
    length: usize,
    tokens: &Tokens,
    unit: Unit,
) -> Option<usize> {
    let cut = |token| {
        if unit == Unit::Line { line_cut(tokens, token) } else { text_cut(tokens.text, tokens.start(token)) }
    };
    let weigh = |start| {
        let (top, bottom) = (cut(start), cut(start + length));
        (start, Cut { depth: top.depth + bottom.depth, cost: top.cost + bottom.cost })
    };
    let best = starts.map(weigh).reduce(|best, next| {
        let deeper = (next.1.depth - best.1.depth).signum();
        if next.1.cost + DEEPER * deeper <= best.1.cost { next } else { best }
    });
    best.map(|(start, _)| start)
}

struct Cut {
    /// The indentation of what follows. A heading is shallower than its text.
    depth: i32,
    cost: i32,
}

/// For being more deeply nested than a rival, by however much.
const DEEPER: i32 = 10;
/// A paragraph starts here: blank lines belong at the end of what precedes them.
const AFTER_BLANK: i32 = -6;
const BEFORE_BLANK: i32 = -4;
/// Between a block's opening line and its first, or its last and what closes it.
const WITHIN_BLOCK: i32 = 1;
/// Between a comment, an attribute or a heading and what it describes.
const AFTER_PREFACE: i32 = 3;

/// How far to look for a line that is not blank, and into a line for its first character.
const MAX_LOOKAHEAD: usize = 16;
const MAX_INDENT: usize = 256;

/// A line's indentation and the rest of it; `None` if it is blank.
fn indented(line: &[u8]) -> Option<(i32, &[u8])> {
    let blanks = line.iter().take(MAX_INDENT).take_while(|byte| byte.is_ascii_whitespace()).count();
    let indent = line[..blanks]
        .iter()
        .fold(0, |column, &byte| if byte == b'\t' { column + 8 - column % 8 } else { column + 1 });
    (blanks < line.len()).then_some((indent, &line[blanks..]))
}

fn line_cut(lines: &Tokens, at: usize) -> Cut {
    let text = |(distance, line)| Some((distance, indented(lines.get(line))?));
    let above = (0..at).rev().take(MAX_LOOKAHEAD).enumerate().find_map(text);
    let below = (at..lines.len()).take(MAX_LOOKAHEAD).enumerate().find_map(text);
    let (blanks_above, (indent_above, line_above)) = above.unwrap_or((at, (0, b"")));
    let (blanks_below, (depth, line_below)) = below.unwrap_or((lines.len() - at, (0, b"")));
    let starts_with =
        |line: &[u8], starts: &[&str]| starts.iter().any(|start| line.starts_with(start.as_bytes()));

    let mut cost = match (blanks_above, blanks_below) {
        (_, 1..) => BEFORE_BLANK,
        (1.., _) => AFTER_BLANK,
        _ if at == 0 || at == lines.len() => BEFORE_BLANK,
        _ if starts_with(line_above, &["//", "/*", "*", "# ", "#[", "@"])
            && !starts_with(line_below, &["/*"]) =>
        {
            AFTER_PREFACE
        }
        _ => 0,
    };
    let closes = starts_with(line_below, &["}", ")", "]", "</", "*/", "#endif", "#else"])
        || ["end", "fi", "done", "esac"].iter().any(|word| chars::trim_end(line_below) == word.as_bytes());
    if closes || depth > indent_above {
        cost += WITHIN_BLOCK;
    }
    if is_heading(line_above) {
        cost += AFTER_PREFACE;
    }
    Cut { depth: depth - i32::from(depth == 0 && is_heading(line_below)), cost }
}

/// As in Markdown. A single `#` is more often a comment.
fn is_heading(line: &[u8]) -> bool {
    let marks = line.iter().take(MAX_LOOKAHEAD).take_while(|&&byte| byte == b'#').count();
    (2..=6).contains(&marks) && line.get(marks) == Some(&b' ')
}

/// A cut within lines is best at a line's start, then at a word's, and worst inside a word.
fn text_cut(text: &[u8], at: usize) -> Cut {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let before = text[..at].iter().rev().take(MAX_INDENT).find(|&&byte| byte != b' ' && byte != b'\t');
    let cost = match (text[..at].last(), text.get(at)) {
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
    };
    Cut { depth: 0, cost }
}
