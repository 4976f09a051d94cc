//! Merges the two sides of a diff by word or character into one text, for the inline views.
//!
//! Which tokens changed has already been decided by `align`. This module only decides the order in which
//! they are printed, and which side's white space goes between them. Kept text and its white space come
//! from the new side, except that a removal with nothing in its place keeps the white space that it had.

use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::tokens::Tokens;

/// A stretch of text in an inline view.
pub struct Piece<'a> {
    /// The whole text of its side.
    pub source: &'a [u8],
    pub range: Range<usize>,
    /// `None` if it is kept.
    pub changed: Option<Side>,
}

impl<'a> Piece<'a> {
    pub fn text(&self) -> &'a [u8] {
        &self.source[self.range.clone()]
    }

    /// The side whose text it is taken from, given the whole text of the new side.
    pub fn side(&self, new: &[u8]) -> Side {
        if std::ptr::eq(self.source, new) { Side::New } else { Side::Old }
    }

    pub fn before(&self) -> &'a [u8] {
        &self.source[..self.range.start]
    }

    pub fn after(&self) -> &'a [u8] {
        &self.source[self.range.end..]
    }
}

/// How removed text is placed among the text of the new side.
#[derive(Clone, Copy, PartialEq)]
pub enum Interleaving {
    /// Each removal is followed at once by what replaces it.
    Adjacent,
    /// Removed words stay on the line that they came from, and every line break of the new side is printed.
    ByLines,
}

/// Returns the pieces of the whole lines within `bounds`.
pub fn pieces<'a>(
    tokens: Pair<&Tokens<'a>>,
    bounds: ByteRanges,
    edits: impl Iterator<Item = Change>,
    interleaving: Interleaving,
) -> Vec<Piece<'a>> {
    let mut text = Merged { tokens, at: bounds.new.start, bounds, interleaving, pieces: Vec::new() };
    for edit in edits {
        match (interleaving == Interleaving::ByLines).then(|| text.split_at_line(&edit)).flatten() {
            Some(parts) => parts.iter().for_each(|part| text.edit(part)),
            None => text.edit(&edit),
        }
    }
    text.push(Side::New, text.at..text.bounds.new.end, None);
    text.pieces
}

/// Shows changes to white space within the kept pieces, which have the white space of only one side.
/// Any that lies within a changed piece is left as it is.
pub fn with_respacing<'a>(
    pieces: Vec<Piece<'a>>,
    texts: Pair<&'a [u8]>,
    mut respaced: &[ByteRanges],
) -> Vec<Piece<'a>> {
    if respaced.is_empty() {
        return pieces;
    }
    let mut result = Vec::new();
    let mut push = |piece: Piece<'a>| result.extend((!piece.range.is_empty()).then_some(piece));
    for mut piece in pieces {
        let own = piece.side(texts.new);
        // Indentation that only one side has may come before the first kept piece of a line.
        let reach = if piece.changed.is_none() { piece.range.end } else { piece.range.start };
        while let [found, rest @ ..] = respaced
            && own.range(found).end <= reach
        {
            let Range { start, end } = own.range(found);
            if start >= piece.range.start || piece.changed.is_some() && end == reach {
                push(Piece { range: piece.range.start..start, ..piece });
                for side in SIDES.both() {
                    push(Piece {
                        source: side.pick::<&[u8]>(&texts),
                        range: side.range(found),
                        changed: Some(side),
                    });
                }
                piece.range.start = end;
            }
            respaced = rest;
        }
        push(piece);
    }
    result
}

struct Merged<'a, 'b> {
    tokens: Pair<&'b Tokens<'a>>,
    bounds: ByteRanges,
    interleaving: Interleaving,
    pieces: Vec<Piece<'a>>,
    /// The new text before this has been laid out.
    at: usize,
}

impl Merged<'_, '_> {
    fn push(&mut self, side: Side, range: Range<usize>, changed: Option<Side>) {
        let source = side.pick(&self.tokens).text;
        self.pieces.extend((!range.is_empty()).then_some(Piece { source, range, changed }));
    }

    /// Returns the bytes of some tokens, with the white space on both sides of them.
    fn padded(&self, side: Side, run: Range<usize>) -> Range<usize> {
        let (tokens, bounds) = (side.pick(&self.tokens), side.range(&self.bounds));
        let start = run.start.checked_sub(1).map_or(0, |token| tokens.range(token).end);
        start.max(bounds.start)..tokens.start(run.end).min(bounds.end)
    }

    fn has_break(&self, side: Side, bytes: Range<usize>) -> bool {
        side.pick(&self.tokens).text[bytes].contains(&b'\n')
    }

    fn starts_line(&self, side: Side, token: usize) -> bool {
        side.pick(&self.tokens).starts_line(token)
    }

    fn edit(&mut self, edit: &Change) {
        let (removed, added) =
            (self.tokens.old.span(edit.old.clone()), self.tokens.new.span(edit.new.clone()));
        let Pair { old: around, new: gap } = SIDES.map(|side| self.padded(side, side.range(edit)));
        if !added.is_empty() && !self.stays_with_previous(edit) {
            self.push(Side::New, self.at..added.start, None);
            // If only the old side has a space before the edit, that space is shown as removed too.
            let loses_space = self.interleaving == Interleaving::ByLines
                && !removed.is_empty()
                && gap.start == added.start
                && !self.starts_line(Side::Old, edit.old.start)
                && !self.starts_line(Side::New, edit.new.start);
            self.push(
                Side::Old,
                if loses_space { around.start..removed.end } else { removed },
                Some(Side::Old),
            );
            self.push(Side::New, added.clone(), Some(Side::New));
            self.at = added.end;
            return;
        }
        self.push(Side::New, self.at..gap.start, None);
        self.push(Side::Old, around.start..removed.start, None);
        self.push(Side::Old, removed.clone(), Some(Side::Old));
        self.at = gap.start;
        if !added.is_empty() {
            return self.edit(&Change { old: edit.old.end..edit.old.end, new: edit.new.clone() });
        }
        let is_rewrapped =
            self.has_break(Side::New, gap.clone()) && !self.has_break(Side::Old, around.clone());
        if !(self.interleaving == Interleaving::ByLines && is_rewrapped) && around != removed {
            self.push(Side::Old, removed.end..around.end, None);
            self.at = gap.end;
        }
    }

    /// Whether removed text should be printed right after the text before it, apart from its replacement.
    /// That is so if only the replacement has a space before it (`it's` to `it is`), or if the removal is
    /// punctuation that ended a line and the replacement starts the next line.
    fn stays_with_previous(&self, Change { old, new }: &Change) -> bool {
        if self.interleaving == Interleaving::Adjacent
            || old.is_empty()
            || self.starts_line(Side::Old, old.start)
        {
            return false;
        }
        let is_spaced = |side: Side, token: usize| !self.padded(side, token..token).is_empty();
        !is_spaced(Side::Old, old.start) && is_spaced(Side::New, new.start)
            || self.starts_line(Side::New, new.start)
                && self.tokens.old.get(old.end - 1).iter().all(u8::is_ascii_punctuation)
                && self.line_starts(Side::Old, old.start + 1..old.end + 1).next() == Some(old.end)
    }

    fn line_starts(&self, side: Side, tokens: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        tokens.filter(move |&token| self.starts_line(side, token))
    }

    /// Splits an edit into the part within one line, and the whole lines that were removed after it or added
    /// before it. The line above the split must end in punctuation, as code does, so that wrapped prose stays
    /// in one piece.
    fn split_at_line(&self, edit @ Change { old, new }: &Change) -> Option<[Change; 2]> {
        if old.is_empty() || new.is_empty() {
            return None;
        }
        let ends_clause = |side: Side, next: usize| {
            matches!(side.pick(&self.tokens).get(next - 1), [b';' | b'{' | b'}' | b')' | b':' | b'(' | b'['])
        };
        let starts = SIDES.map(|side| self.starts_line(side, side.range(edit).start));
        let ends = SIDES.map(|side| self.starts_line(side, side.range(edit).end));
        let inner = |side: Side| self.line_starts(side, side.range(edit).start + 1..side.range(edit).end);
        if starts.all(|starts| !starts) && ends.all(|&ends| ends) && inner(Side::New).next().is_none() {
            let second = inner(Side::Old).next().filter(|&next| ends_clause(Side::Old, next))?;
            let within = Change { old: old.start..second, new: new.clone() };
            return Some([within, Change { old: second..old.end, new: new.end..new.end }]);
        }
        if starts.all(|&starts| starts) && ends.all(|ends| !ends) && inner(Side::Old).next().is_none() {
            let last = inner(Side::New).next_back().filter(|&next| ends_clause(Side::New, next))?;
            let within = Change { old: old.clone(), new: last..new.end };
            return Some([Change { old: old.start..old.start, new: new.start..last }, within]);
        }
        None
    }
}
