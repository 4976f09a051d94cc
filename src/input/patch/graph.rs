//! The graph that `git log --graph` and `hg log -G` draw to the left of a diff.

use crate::input::ansi;
use crate::tokens::lines;

/// Git indents a commit message by this much, so a diff that is quoted in one is not taken for the commit's.
const MESSAGE_INDENT: usize = 4;

/// The length of the edge or the space that starts `text`.
fn edge(text: &[u8]) -> Option<usize> {
    match text {
        [b' ' | b'|' | b'/' | b'\\' | b':' | b'~', ..] => Some(1),
        // Box drawing.
        [0xe2, 0x94 | 0x95, _, ..] => Some(3),
        _ => None,
    }
}

/// The first `width` columns and the rest; `None` unless they are graph. Mercurial leaves
/// the spaces off a line that has nothing else.
#[inline]
pub fn split(line: &[u8], width: usize) -> Option<(&[u8], &[u8])> {
    let mut rest = line;
    for _ in 0..width {
        rest = ansi::split_styling(rest).1;
        if lines::content(rest).is_empty() {
            break;
        }
        rest = &rest[edge(rest)?..];
    }
    Some(line.split_at(line.len() - rest.len()))
}

/// The columns of graph before the word `diff`, if the line has both.
pub fn width_before_diff(line: &[u8]) -> Option<usize> {
    let (mut rest, mut width, mut spaces) = (ansi::split_styling(line).1, 0, 0);
    while let Some(length) = edge(rest) {
        (width, spaces) = (width + 1, if rest[0] == b' ' { spaces + 1 } else { 0 });
        rest = ansi::split_styling(&rest[length..]).1;
    }
    (width >= 2 && (1..MESSAGE_INDENT).contains(&spaces) && rest.starts_with(b"diff -")).then_some(width)
}

/// The columns that a margin takes.
pub fn width(margin: &[u8]) -> usize {
    String::from_utf8_lossy(&ansi::strip(margin)).chars().count()
}
