//! Comment and quote markers at the starts of lines, such as `#`, `//` and `>`.
//!
//! When a comment is wrapped differently, its markers land between other words. Like indentation, they
//! are then only layout. A marker is layout if the first kept word of its line has the same marker on
//! the other side, so commenting code out or in is still a change.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::budgets::MARKED_LINE_BYTES;
use crate::align::size;
use crate::base::{Pair, SIDES};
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

/// Returns where a line's marker is, if the line `facing` it has the same one.
pub fn shared_marker(line: &[u8], facing: &[u8]) -> Option<Range<usize>> {
    marker(line).filter(|own| marker(facing).is_some_and(|other| facing[other] == line[own.clone()]))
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
