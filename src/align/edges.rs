//! How well a run of changed tokens reads, judged by the two places where it
//! cuts the text. Lower costs are better.

use crate::tokens::{Tokens, Unit, chars};

/// The best of `starts`, which rise, for a run of `length` tokens. Ties go to the last.
pub fn best(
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
    /// The indentation of what follows.
    depth: i32,
    cost: i32,
}

/// For being more deeply nested than a rival, by however much.
const DEEPER: i32 = 10;
/// A paragraph starts here: blank lines belong at the end of what precedes them.
const AFTER_BLANK: i32 = -6;
const BEFORE_BLANK: i32 = -4;
/// Between a block's last line and what closes it.
const BEFORE_CLOSER: i32 = 4;
/// Between a block's opening line and its first.
const AFTER_OPENER: i32 = 1;
/// Between a comment or an attribute and what it describes.
const AFTER_PREFACE: i32 = 3;

/// How far to look for a line that is not blank, and into a line for its first character.
const REACH: usize = 16;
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
    let above = (0..at).rev().take(REACH).enumerate().find_map(text);
    let below = (at..lines.len()).take(REACH).enumerate().find_map(text);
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
    if closes {
        cost += BEFORE_CLOSER;
    } else if depth > indent_above {
        cost += AFTER_OPENER;
    }
    Cut { depth, cost }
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
