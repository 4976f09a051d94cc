//! Comment and quote markers at the starts of lines, such as `#`, `//` and `>`.
//!
//! When a comment is wrapped differently, its markers land between other words. Like indentation, they
//! are then only layout. A marker is layout if the first kept word of its line has the same marker on
//! the other side, so commenting code out or in is still a change.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::budgets::MARKED_LINE_BYTES;
use crate::align::size;
use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::tokens::Tokens;

/// The bytes that a marker can start with.
pub const MARKER_STARTS: [u8; 7] = *b"/-#;%>*";

/// Returns where the marker of the line at the start of `text` is. White space must follow it.
pub fn marker(text: &[u8]) -> Option<Range<usize>> {
    let start = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let rest = &text[start..];
    let run = |of: &[u8]| rest.iter().take_while(|byte| of.contains(byte)).count();
    let length = match rest {
        [b'/', b'/', ..] => run(b"/!"),
        [b'-', b'-', ..] => 2,
        [b'#', ..] => run(b"#':"),
        [mark @ (b';' | b'%'), ..] => run(&[*mark]),
        [b'>', ..] => rest[..run(b"> ")].trim_ascii_end().len(),
        // The star in a block comment is one column off the indentation, unlike a bullet.
        [b'*', ..] if text[..start].iter().rev().take_while(|&&byte| byte == b' ').count() % 2 == 1 => 1,
        _ => return None,
    };
    rest.get(length).is_none_or(u8::is_ascii_whitespace).then_some(start..start + length)
}

/// Returns where a line's marker is, if the line `facing` it has the same one and either reads as a comment.
pub fn shared_marker(line: &[u8], facing: &[u8]) -> Option<Range<usize>> {
    let own = marker(line)?;
    let other = marker(facing).filter(|other| facing[other.clone()] == line[own.clone()])?;
    // The other markers are also operators, and a long expression may have one at the start of each line.
    (line[own.start] == b'#' || is_prose(&line[own.end..]) || is_prose(&facing[other.end..])).then_some(own)
}

/// Whether the rest of a line has two plain words in a row, which an expression hardly ever has.
fn is_prose(text: &[u8]) -> bool {
    let text = &text[..text.len().min(MARKED_LINE_BYTES)];
    let line = &text[..memchr::memchr(b'\n', text).unwrap_or(text.len())];
    let is_word = |piece: &[u8]| matches!(piece, [word @ .., b'.' | b',' | b':'] | word if !word.is_empty() && word.iter().all(u8::is_ascii_alphabetic));
    let words = line.split(u8::is_ascii_whitespace).filter(|piece| !piece.is_empty()).map(is_word);
    // Some scripts have no spaces between their words.
    !line.is_ascii() || words.clone().zip(words.skip(1)).any(|(one, next)| one && next)
}

/// Whether the bytes `between` two kept words end a comment on one `side`, while on the other side the second
/// word is still within the comment. That line break is no layout.
pub fn ends_comment(text: Pair<&[u8]>, between: &ByteRanges, side: Side) -> bool {
    let has_break = |side: Side| side.pick(&text)[side.range(between)].contains(&b'\n');
    let is_comment = |side: Side, at: usize| {
        let text = side.pick(&text);
        line_start_before(text, at).is_some_and(|start| marker(&text[start..]).is_some())
    };
    let (own, other) = (side.range(between), side.other().range(between));
    has_break(side)
        && !has_break(side.other())
        && is_comment(side, own.start)
        && !is_comment(side, own.end)
        && is_comment(side.other(), other.end)
}

/// Returns the start of the line that a word is in, unless it is very far back.
pub fn line_start(words: &Tokens, word: usize) -> Option<usize> {
    line_start_before(words.text, words.start(word))
}

fn line_start_before(text: &[u8], end: usize) -> Option<usize> {
    let from = end.saturating_sub(MARKED_LINE_BYTES);
    memchr::memrchr(b'\n', &text[from..end]).map(|at| from + at + 1).or((from == 0).then_some(0))
}

/// Whether some bytes hold only a line break, white space and the marker that the line above has too.
pub fn continues_comment(text: &[u8], bytes: Range<usize>) -> bool {
    let blanks = text[bytes.clone()].iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
    let [b'\n', below @ ..] = &text[bytes.start + blanks..bytes.end] else { return false };
    let marker = line_start_before(text, bytes.start).and_then(|above| shared_marker(below, &text[above..]));
    marker.is_some_and(|marker| below[marker.end..].iter().all(|byte| matches!(byte, b' ' | b'\t')))
}

/// Returns the words of a marker within a changed `run` that is only layout. The word after the run is
/// kept, as the word `facing` of the `other` side, so only the run's last line can have such a marker.
fn layout_in(words: &Tokens, run: Range<usize>, other: &Tokens, facing: usize) -> Option<Range<usize>> {
    if run.is_empty() || words.starts_line(run.end) {
        return None;
    }
    let first = run.clone().rfind(|&word| words.starts_line(word))?;
    let start = line_start(words, first)?;
    let end = start + shared_marker(&words.text[start..], &other.text[line_start(other, facing)?..])?.end;
    let marker = first..(first..=run.end).find(|&word| words.range(word).end > end)?;
    Some(marker).filter(|marker| !marker.is_empty())
}

/// Takes the changed markers that are only layout out of a diff by word. They become part of the white
/// space between words. The words that are returned serve only for their positions.
pub fn without_layout<'a>(
    words: Pair<Tokens<'a>>,
    mut changes: Vec<Change>,
) -> (Pair<Tokens<'a>>, Vec<Change>) {
    let mut dropped: Pair<Vec<Range<usize>>> = Pair::default();
    let mut count = Pair::new(0, 0);
    for change in &mut changes {
        let next = Pair::new(change.old.end, change.new.end);
        let Pair { old, new } = SIDES.map(|side| {
            let (run, other) = (side.range(change), side.other());
            let layout = layout_in(side.pick(&words), run.clone(), other.pick(&words), *other.pick(&next));
            let count = side.pick_mut(&mut count);
            let start = run.start - *count;
            *count += layout.as_ref().map_or(0, Range::len);
            side.pick_mut(&mut dropped).extend(layout);
            start..run.end - *count
        });
        *change = Change { old, new };
    }
    changes.retain(|change| size(change) > 0);
    (words.zip(dropped).map(|(words, dropped)| words.without_words(&dropped)), changes)
}
