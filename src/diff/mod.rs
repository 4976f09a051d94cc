//! The model that every format reads.
//!
//! Whatever the unit, a [`Diff`] is a list of changes to *lines*, and the lines between them pair off
//! one to one. A diff by word, character or byte also knows its changes to tokens, which lie within
//! those lines. A hunk of another program's patch is a `Diff` too, of two short texts.

mod build;
mod emphasis;
mod headings;
mod hunks;
mod inline;
mod line;
mod merge;
mod moved;
mod notes;
mod options;
mod outcome;
mod parts;
mod pieces;
mod refine;
mod respacing;
mod surroundings;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use lcsdiff::lcs::Change;

pub use emphasis::{Emphasis, Likeness, Span};
pub use headings::{Heading, Headings};
pub use hunks::{Hunk, Segment};
use inline::Inline;
pub use line::{LONG_LINE, Line};
pub use merge::{Merge, MergeLine};
use moved::Moves;
pub use moved::{FileId, MovedText, OtherEnd, mark_moves};
pub use options::{Alignment, Options, Spacing};
pub use outcome::Counts;
use outcome::{Difference, Exactness, Outcome};
use pieces::Interleaving;
pub use pieces::Piece;
use refine::Refiner;
pub use surroundings::{Surroundings, Wanted, WholeFiles, is_in_file};

use crate::align::in_bytes;
use crate::align::readable::Match;
use crate::base::{Pair, SIDES, Side};
use crate::input::Text;
use crate::input::patch::Excerpt;
use crate::tokens::{Tokens, Unit};

/// What the two texts of a diff are.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Files,
    /// Files whose hunks, with so many lines of context, are shown to a person as they come. Only the top of
    /// a huge diff is aligned at first, so [`Diff::align_rest`] must follow.
    FilesOnScreen {
        context: usize,
    },
    /// A hunk of a patch, which keeps the changes that its producer gave it.
    GivenHunk(&'a Excerpt<'a>),
    /// A hunk of a patch, which is aligned again within its own lines.
    RealignedHunk(&'a Excerpt<'a>),
}

impl<'a> Subject<'a> {
    fn excerpt(self) -> Option<&'a Excerpt<'a>> {
        match self {
            Self::Files | Self::FilesOnScreen { .. } => None,
            Self::GivenHunk(excerpt) | Self::RealignedHunk(excerpt) => Some(excerpt),
        }
    }
}

pub struct Diff<'a> {
    pub texts: Pair<&'a Text<'a>>,
    pub lines: Pair<Tokens<'a>>,
    /// What the files are called, for a guess at their language.
    pub names: Vec<&'a [u8]>,
    /// The hunk that the texts are from, if they are not whole files.
    pub excerpt: Option<&'a Excerpt<'a>>,
    /// For a hunk of a patch, what its whole files add. It is set just before the hunk is drawn.
    pub surroundings: OnceLock<Surroundings>,
    pub outcome: Outcome,
    options: &'a Options,
    endings: Pair<notes::Endings>,
    script: Shown<'a>,
}

/// The script that is shown, as changes to lines.
struct Shown<'a> {
    changes: Vec<Change>,
    /// The kind of each change.
    kinds: Vec<Kind>,
    detail: Detail<'a>,
    moves: Moves,
    /// In a diff that is aligned in two parts: how many of the changes were printed with the top, and the
    /// minimal changes that have not been aligned yet.
    printed: usize,
    waiting: Vec<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Shown,
    /// `-B` or `-I` ignores it, so it is shown only in a hunk with another change.
    Ignorable,
    /// The same tokens are in different lines. It is shown only as the context of another change.
    Rewrapped,
}

/// How the changes within lines are known.
enum Detail<'a> {
    /// They are worked out when a format asks for them.
    ByLine(Refiner<'a>),
    /// They are the script of a diff by word, character or byte.
    Inline(Box<Inline<'a>>),
}

impl<'a> Diff<'a> {
    pub fn is_readable(&self) -> bool {
        self.options.is_readable()
    }

    /// Whether the inputs differ in any way that no option ignores.
    pub fn differs(&self) -> bool {
        self.outcome.difference.is_some()
    }

    fn inline(&self) -> Option<&Inline<'a>> {
        if let Detail::Inline(inline) = &self.script.detail { Some(inline) } else { None }
    }

    pub fn unit(&self) -> Unit {
        if self.inline().is_some() { self.options.tokens.unit } else { Unit::Line }
    }

    /// Whether the changes that are shown are a minimal script.
    pub fn is_exact(&self) -> bool {
        self.outcome.exactness == Exactness::Minimal
    }

    /// The lines of the files that are above the texts.
    pub fn origin(&self) -> Pair<usize> {
        self.excerpt.map_or_else(Pair::default, |excerpt| excerpt.origin)
    }

    /// The greatest line number of either side.
    pub fn last_number(&self) -> usize {
        let origin = self.origin();
        (origin.old + self.lines.old.len()).max(origin.new + self.lines.new.len())
    }

    /// The side that has all the lines, if the other is an empty file or none.
    pub fn only_side(&self) -> Option<Side> {
        let is_empty = |side: Side| side.pick(&self.lines).len() + side.pick(&self.origin()) == 0;
        SIDES.both().into_iter().find(|side| is_empty(side.other()))
    }

    /// The text of some lines, as it is compared.
    pub fn text(&self, side: Side, lines: Range<usize>) -> &'a [u8] {
        let tokens = side.pick(&self.lines);
        &tokens.text[tokens.span(lines)]
    }

    /// Whether a change has a line of more than [`LONG_LINE`] bytes.
    pub fn has_long_line(&self, change: &Change) -> bool {
        SIDES.any(|&side| side.range(change).any(|line| side.pick(&self.lines).range(line).len() > LONG_LINE))
    }

    /// Both sides of a change, as they are shown.
    fn shown_text(&self, change: &Change) -> Pair<Cow<'a, [u8]>> {
        SIDES.map(|side| side.pick(&self.texts).display(self.text(side, side.range(change))))
    }

    /// What changed within the lines of a change. Moved text counts as unchanged.
    pub fn emphasis(&self, change: &Change) -> Emphasis {
        let moves = &self.script.moves;
        if !moves.touch(change) {
            return self.emphasis_in_place(change);
        }
        let text = self.shown_text(change);
        let lines = text.each().map(|text| Tokens::lines(text, &self.options.tokens.rules));
        let mut emphasis = match &self.script.detail {
            Detail::ByLine(refiner) if text.all(|text| !text.is_empty()) => {
                // Moved text may have matched something here by chance, so the rest is aligned without it.
                let rest = SIDES.map(|side| moves.blanked(side, change, side.pick(&lines)));
                let is_intact = |found: &Match| {
                    SIDES.all(|&side| {
                        side.pick(&rest)[side.range(found)] == side.pick(&text)[side.range(found)]
                    })
                };
                let mut matches = self.matches_in_place(change, refiner);
                if !matches.iter().all(is_intact) {
                    matches = refiner
                        .align(rest.each().map(Vec::as_slice), &in_bytes(self.lines.each(), change))
                        .into();
                }
                refiner.emphasis(lines.each(), &matches)
            }
            _ => self.emphasis_in_place(change),
        };
        moves.revise(&mut emphasis, change, lines.each());
        emphasis
    }

    /// What changed within the lines of a change, as if nothing had moved.
    pub fn emphasis_in_place(&self, change: &Change) -> Emphasis {
        match &self.script.detail {
            Detail::Inline(inline) => inline.emphasis(self.lines.each(), change),
            Detail::ByLine(_) if change.old.is_empty() || change.new.is_empty() => Emphasis::default(),
            Detail::ByLine(refiner) => {
                let text = self.shown_text(change);
                refiner.emphasis(
                    refiner.lines(text.each().map(|text| &**text)).each(),
                    &self.matches_in_place(change, refiner),
                )
            }
        }
    }

    /// The index of a change among those that are shown.
    fn place_of(&self, change: &Change) -> usize {
        let start = |change: &Change| change.old.start + change.new.start;
        self.script.changes.partition_point(|other| start(other) < start(change))
    }

    /// What a change to lines keeps, in bytes from its start.
    fn matches_in_place(&self, change: &Change, refiner: &Refiner) -> Cow<'_, [Match]> {
        self.script.moves.in_place.get(self.place_of(change)).map_or_else(
            || {
                refiner
                    .matches(
                        self.shown_text(change).each().map(|text| &**text),
                        &in_bytes(self.lines.each(), change),
                    )
                    .into()
            },
            Cow::from,
        )
    }

    /// The moved text in a line, and the edits within that.
    pub fn moved(&self, side: Side, line: usize) -> (&[MovedText], &[Span]) {
        let moves = &self.script.moves;
        (moves.texts(side, line..line + 1), moves.edits(side, line))
    }

    /// For each new line of a change, the first old line that it shares text with.
    pub fn sources(&self, change: &Change) -> Vec<Option<usize>> {
        let mut sources = vec![None; change.new.len()];
        for link in &self.emphasis_in_place(change).links {
            sources[link.lines.new].get_or_insert(change.old.start + link.lines.old);
        }
        sources
    }

    /// A change as kept, removed and added text in reading order. Empty in a diff by line.
    pub fn pieces(&self, change: &Change) -> Vec<Piece<'a>> {
        let interleaving = if self.is_readable() { Interleaving::ByLines } else { Interleaving::Adjacent };
        self.inline().map_or_else(Vec::new, |inline| inline.pieces(self.lines.each(), change, interleaving))
    }

    #[inline(always)]
    pub fn kept_line(&self, side: Side, line: usize) -> Line<'a> {
        let raw = side.pick(&self.lines).get(line);
        let lone_cr = self.options.tokens.rules.line_endings && raw.ends_with(b"\r");
        let unterminated = !raw.ends_with(b"\n") && !lone_cr;
        let plain = Line { text: side.pick(&self.texts).display(raw), unterminated, ..Line::plain(raw) };
        let Some(flagged) = self.excerpt.and_then(|excerpt| excerpt.marking(side, line, false)) else {
            return plain;
        };
        Line { colour: flagged.own_colour(), flagged: Some(flagged), ..plain }
    }

    /// One side of a change.
    pub fn changed_lines<'b>(
        &'b self,
        side: Side,
        change: &Change,
        emphasis: &'b Emphasis,
    ) -> impl Iterator<Item = Line<'b>> + use<'a, 'b> {
        let shows_cr =
            side.other().pick(&self.endings).lacks_crlf() && !self.options.tokens.rules.line_endings;
        let moves = &self.script.moves;
        let (moved, keeps_colours) = (moves.texts_by_line(side, side.range(change)), !moves.replace_colours);
        let (others, is_balanced) = (side.other().range(change), change.old.len() == change.new.len());
        let facing = move |index: usize, line: usize| {
            if side.pick(&self.lines).range(line).len() <= LONG_LINE {
                return None;
            }
            let partner = emphasis.partner(side, index).or(is_balanced.then_some(index))?;
            Some(side.other().pick(&self.lines).get(others.start + partner))
        };
        side.range(change).zip(moved).enumerate().map(move |(index, (line, moved))| Line {
            facing: facing(index, line).unwrap_or_default(),
            changed: Some(side),
            likeness: emphasis.likeness(side, index),
            spans: emphasis.spans(side, index),
            moved,
            shows_cr,
            colour: self
                .excerpt
                .filter(|_| keeps_colours)
                .and_then(|excerpt| excerpt.colour_near(side, line)),
            flagged: self.excerpt.and_then(|excerpt| excerpt.marking(side, line, true)),
            ..self.kept_line(side, line)
        })
    }

    /// Both sides of a change as rows, with similar lines opposite each other. Each line has its index.
    pub fn paired_lines<'b>(
        &'b self,
        change: &Change,
        emphasis: &'b Emphasis,
    ) -> impl Iterator<Item = Pair<Option<(usize, Line<'b>)>>> + use<'a, 'b> {
        let mut lines = SIDES.map(|side| side.range(change).zip(self.changed_lines(side, change, emphasis)));
        let rows = emphasis.rows(SIDES.map(|side| side.range(change).len()));
        rows.map(move |filled| {
            lines.each_mut().zip(filled).map(|(lines, filled)| if filled { lines.next() } else { None })
        })
    }
}
