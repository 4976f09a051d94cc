//! The graph that `git log --graph`, `hg log -G` and `jj log` draw to the left of a diff.
//!
//! The *margin* of a line is the part that belongs to the graph. A *node* is the character that stands for a
//! commit, such as git's `*`.

use crate::input::ansi;
use crate::tokens::lines;

/// The ASCII characters that git, Mercurial and jj use as nodes. Any other node is not ASCII.
const NODES: &[u8] = b"*@ox%=<>";

/// The characters of an edge that runs sideways, which occurs only on or just below the line of a node.
const SIDEWAYS: &[u8] = b"-.+_'";

/// The length in bytes of the edge or the space that starts `text`.
fn edge(text: &[u8]) -> Option<usize> {
    match text {
        [b' ' | b'|' | b'/' | b'\\' | b':' | b'~', ..] => Some(1),
        // Unicode's box-drawing characters.
        [0xe2, 0x94 | 0x95, _, ..] => Some(3),
        _ => None,
    }
}

fn edge_in_any_direction(text: &[u8]) -> Option<usize> {
    edge(text).or(text.first().filter(|byte| SIDEWAYS.contains(byte)).map(|_| 1))
}

/// The length in bytes of the node that starts `text`.
fn node(text: &[u8]) -> Option<usize> {
    let first = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
    (NODES.contains(&text[0]) || !first.is_ascii() && !first.is_alphanumeric()).then(|| first.len_utf8())
}

/// Splits a line into a margin of `width` columns and the rest, or gives `None` if those columns are not graph.
/// Mercurial drops the trailing spaces of a line that has only a margin, so such a margin may be narrower.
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

/// The start of a line, as far as it could be a margin.
#[derive(Clone, Copy, Default)]
pub struct Indent<'a> {
    /// The width in columns.
    pub width: usize,
    /// The number of spaces that it ends with.
    pub spaces: usize,
    /// The rest of the line.
    pub text: &'a [u8],
}

impl<'a> Indent<'a> {
    /// Reads the spaces and the upright or slanting edges at the start of a line.
    pub fn of(line: &'a [u8]) -> Self {
        Self { text: line, ..Self::default() }.extended(edge)
    }

    /// As [`of`](Self::of), but also reads sideways edges.
    pub fn with_sideways_edges(line: &'a [u8]) -> Self {
        Self { text: line, ..Self::default() }.extended(edge_in_any_direction)
    }

    /// The margin of a line that has a node, or `None` if the line has none.
    pub fn with_node(line: &'a [u8]) -> Option<Self> {
        let before = Self::with_sideways_edges(line);
        // One of jj's nodes is `+`, which has been read as an edge.
        let has_plus = line[..line.len() - before.text.len()].contains(&b'+');
        let after = node(ansi::split_styling(before.text).1)
            .map(|length| before.advanced(length).extended(edge_in_any_direction))
            .filter(|after| after.spaces > 0);
        after.or((has_plus && before.spaces > 1).then_some(before))
    }

    fn advanced(self, length: usize) -> Self {
        let (column, text) = ansi::split_styling(self.text).1.split_at(length);
        Self { width: self.width + 1, spaces: if column == b" " { self.spaces + 1 } else { 0 }, text }
    }

    fn extended(mut self, column: fn(&[u8]) -> Option<usize>) -> Self {
        while let Some(length) = column(ansi::split_styling(self.text).1) {
            self = self.advanced(length);
        }
        self
    }

    /// Whether the text starts with `start`, after any colour codes.
    pub fn precedes(&self, start: &str) -> bool {
        ansi::split_styling(self.text).1.starts_with(start.as_bytes())
    }

    /// Splits the line that this was read from into the margin and the rest.
    pub fn split(&self, line: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        line.split_at(line.len() - self.text.len())
    }
}

/// The number of columns that a margin takes.
pub fn width(margin: &[u8]) -> usize {
    String::from_utf8_lossy(&ansi::strip(margin)).chars().count()
}
