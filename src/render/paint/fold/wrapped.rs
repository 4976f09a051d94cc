//! Folds base64 that is wrapped over many changed lines, as in mail, PEM files and some notebooks.
//!
//! Hexadecimal is left alone here, since wrapped digits cannot be told from a list of hashes.

use std::ops::Range;
use std::sync::Arc;

use lcsdiff::lcs::Change;

use super::blobs::{self, Encoding};
use super::{Fold, Folding};
use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Line};
use crate::syntax::{Kind, Run};
use crate::tokens::{Tokens, lines};

/// A wrapped blob has more lines than this. A certificate or a 4,096-bit private key has fewer.
const FEWEST_LINES: usize = 60;

/// Its lines all have the same number of digits, and no fewer than this.
const NARROWEST: usize = 60;

/// The lines that stay at each end.
const KEEP: usize = 2;

/// Whole lines that one label stands for.
struct Passage {
    lines: Range<usize>,
    /// In bytes of the whole text, without the last line ending.
    fold: Fold,
    label: String,
}

/// The passages of a change that are left out, in order.
#[derive(Default)]
pub struct Wrapped(Pair<Vec<Passage>>);

impl Wrapped {
    #[inline]
    pub fn find(diff: &Diff, change: &Change, folding: Folding) -> Self {
        if folding != Folding::Full || change.old.len().max(change.new.len()) <= FEWEST_LINES {
            return Self::default();
        }
        Self(SIDES.map(|side| passages(side.pick(&diff.lines), side.range(change), side)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.all(Vec::is_empty)
    }

    pub fn folds(&self, side: Side) -> impl Iterator<Item = Fold> {
        side.pick(&self.0).iter().map(|passage| passage.fold.clone())
    }

    /// What to print for a changed line: the `line` itself, a label if a fold starts there, or nothing.
    #[inline]
    pub fn show<'a>(&'a self, side: Side, index: usize, line: impl FnOnce() -> Line<'a>) -> Option<Line<'a>> {
        let passages = side.pick(&self.0);
        match passages.get(passages.partition_point(|passage| passage.lines.end <= index)) {
            Some(Passage { lines, label, .. }) if lines.start <= index => {
                (lines.start == index).then(|| Line {
                    changed: Some(side),
                    syntax: Some(Arc::new([Run { end: label.len(), kind: Kind::Function }])),
                    ..Line::plain(label.as_bytes())
                })
            }
            _ => Some(line()),
        }
    }
}

fn passages(text: &Tokens, Range { mut start, end }: Range<usize>, side: Side) -> Vec<Passage> {
    let mut passages = Vec::new();
    while start < end {
        let width = digits(text.get(start)).map(<[u8]>::len);
        let is_as_wide = |line: &&[u8]| Some(line.len()) == width;
        let run = (start..end).map_while(|line| digits(text.get(line)).filter(is_as_wide));
        let count = if width.is_some() { run.clone().count() } else { 1 };
        if count > FEWEST_LINES && blobs::is_base64(&Vec::from_iter(run).concat()) {
            let lines = start + KEEP..start + count - KEEP;
            let range = text.start(lines.start)
                ..text.start(lines.end - 1) + lines::content(text.get(lines.end - 1)).len();
            let fold =
                Fold { range, lines: lines.len(), encoding: Some(Encoding::Base64), changed: Some(side) };
            passages.push(Passage { lines, label: fold.to_string(), fold });
        }
        start += count;
    }
    passages
}

/// The digits of a line that has nothing else, but for indentation and the quotes of a string in a JSON list.
fn digits(line: &[u8]) -> Option<&[u8]> {
    let digits = match line.trim_ascii() {
        [b'"', inner @ .., b'"', b','] => inner.strip_suffix(b"\\n").unwrap_or(inner),
        bare => bare,
    };
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    (digits.len() >= NARROWEST && digits.iter().all(is_digit)).then_some(digits)
}
