//! What changed within a block of changed lines, and which of them are alike.

use std::ops::Range;

use crate::base::{Pair, SIDES, Side};

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// Counted from the block's first line.
    pub line: usize,
    /// In bytes of that line.
    pub range: Range<usize>,
}

/// How a changed line relates to the other side of its change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    /// It shares no text with any line there.
    Unlike,
    Edited,
    /// It was only indented, spaced or wrapped differently.
    Respaced,
}

#[derive(Default)]
pub struct Emphasis {
    pub(super) spans: Pair<Vec<Span>>,
    /// The lines that share text, in order on both sides.
    pub(super) links: Vec<Link>,
    /// The linked lines that lost or gained more than white space, in order.
    pub(super) edited: Pair<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub lines: Pair<usize>,
    pub weight: usize,
}

impl Emphasis {
    /// What changed in a line of the block.
    #[inline]
    pub fn spans(&self, side: Side, line: usize) -> &[Span] {
        let spans = side.pick(&self.spans);
        let rest = &spans[spans.partition_point(|span| span.line < line)..];
        &rest[..rest.iter().take_while(|span| span.line == line).count()]
    }

    #[inline]
    pub fn likeness(&self, side: Side, line: usize) -> Likeness {
        if self.links.binary_search_by_key(&line, |link| *side.pick(&link.lines)).is_err() {
            Likeness::Unlike
        } else if side.pick(&self.edited).binary_search(&line).is_ok() {
            Likeness::Edited
        } else {
            Likeness::Respaced
        }
    }

    /// A line of the other side that shares text with a line of the block.
    #[inline]
    pub(super) fn partner(&self, side: Side, line: usize) -> Option<usize> {
        let at = self.links.binary_search_by_key(&line, |link| *side.pick(&link.lines)).ok()?;
        Some(*side.other().pick(&self.links[at].lines))
    }

    /// Adds `weight` to the link between two lines, which is the last or a new one.
    pub(super) fn link(&mut self, lines: Pair<usize>, weight: usize) {
        match self.links.last_mut() {
            Some(last) if last.lines == lines => last.weight += weight,
            _ => self.links.push(Link { lines, weight }),
        }
    }

    /// Finds the edited lines from the spans and links: those with a span of more than
    /// white space, and those whose closest partner has one.
    pub(super) fn find_edited(&mut self, is_blank: impl Fn(Side, &Span) -> bool) {
        let marked = SIDES.map(|side| {
            let spans = side.pick(&self.spans).iter().filter(|span| !is_blank(side, span));
            let mut lines: Vec<usize> = spans.map(|span| span.line).collect();
            lines.dedup();
            lines
        });
        self.edited = SIDES.map(|side| {
            let is_marked =
                |side: Side, link: &Link| side.pick(&marked).binary_search(side.pick(&link.lines)).is_ok();
            let mut edited = Vec::new();
            for links in self.links.chunk_by(|a, b| side.pick(&a.lines) == side.pick(&b.lines)) {
                let main = links.iter().max_by_key(|link| link.weight).unwrap_or(&links[0]);
                if is_marked(side, main) || is_marked(side.other(), main) {
                    edited.push(*side.pick(&main.lines));
                }
            }
            edited
        });
    }

    /// Which sides each row has, when the block is set in two columns: similar lines share a row, and the others fill in between.
    pub fn rows(&self, lines: Pair<usize>) -> impl Iterator<Item = Pair<bool>> + use<> {
        let mut pairs: Vec<Link> = Vec::new();
        for link in &self.links {
            match pairs.last_mut() {
                Some(last) if last.lines.old == link.lines.old || last.lines.new == link.lines.new => {
                    if link.weight > 2 * last.weight {
                        *last = *link;
                    }
                }
                _ => pairs.push(*link),
            }
        }
        let mut from = Pair::new(0, 0);
        let stops = pairs.into_iter().map(|link| link.lines).chain([lines]);
        stops.flat_map(move |stop| {
            let count = stop.zip(std::mem::replace(&mut from, stop)).map(|(stop, from)| stop - from);
            (0..count.old.max(count.new)).map(move |row| count.map(|count| row < count))
        })
    }
}
