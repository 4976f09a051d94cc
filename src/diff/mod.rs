//! Edit script to hunks: the one model that every renderer reads.
//!
//! Whatever the unit, a [`Diff`] is a list of changes to *lines*, and the lines
//! between them pair off one to one. A diff by word, character or byte also
//! knows its changes to tokens, which lie within those lines.
//!
//! A hunk of somebody else's patch is a `Diff` too, of two short texts.

mod build;
mod emphasis;
mod headings;
mod hunks;
mod inline;
mod merge;
mod moves;
mod notes;
mod pieces;
mod refine;

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::Solver;
use regex::bytes::Regex;

pub use emphasis::{Emphasis, Likeness, Span};
pub use headings::{Heading, Headings};
pub use hunks::{Hunk, Segment};
use inline::Inline;
pub use merge::{Merge, MergeLine};
pub use moves::mark as mark_moves;
use pieces::Interleaving;
pub use pieces::Piece;
use refine::Refiner;

use crate::align::in_bytes;
use crate::base::{Pair, SIDES, Side};
use crate::input::Text;
use crate::input::patch::{Excerpt, Marking};
use crate::syntax::Run;
use crate::tokens::{self, Space, Tokens, Unit, chars};

#[derive(Clone)]
pub struct Options {
    pub tokens: tokens::Options,
    pub solver: Solver<'static>,
    /// Show the readable alignment in place of the minimal one.
    pub readable: bool,
    /// Whether anything reads the counts. If not, a readable diff by word or character skips the minimal one.
    pub counts: bool,
    /// Whether anything shows what changed within lines.
    pub emphasis: bool,
    /// Compare lines as a multiset. The result is to be shown without context.
    pub ignore_order: bool,
    pub ignore_blank_lines: bool,
    pub ignore_matching: Option<Regex>,
    /// Inputs with the same text count as equal, whatever they were decoded from.
    pub ignore_encoding: bool,
    pub spacing: Spacing,
    pub find_moves: bool,
    pub notes: bool,
}

/// What a diff by word makes of lines that differ only in white space.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Change,
    Context,
    /// They are left out, even of the context.
    Hidden,
}

impl Options {
    /// Whether texts with different bytes can count as equal.
    pub fn hides_differences(&self) -> bool {
        self.tokens.rules.are_active() || self.ignores_lines() || self.ignore_order
    }

    fn ignores_lines(&self) -> bool {
        self.ignore_blank_lines || self.ignore_matching.is_some()
    }

    /// Whether `-B` or `-I` covers a line.
    fn ignores(&self, line: &[u8]) -> bool {
        let rules = &self.tokens.rules;
        let content = rules.content(line);
        let blank = || content.is_empty() || rules.space != Space::None && chars::is_blank(content);
        self.ignore_blank_lines && blank()
            || self.ignore_matching.as_ref().is_some_and(|regex| regex.is_match(content))
    }

    /// For questions about the LCS, which have no changes to ignore.
    pub fn without_ignored_lines(&self, text: Vec<u8>) -> Vec<u8> {
        if !self.ignores_lines() {
            return text;
        }
        Tokens::lines(&text, &self.tokens.rules)
            .iter()
            .filter(|line| !self.ignores(line))
            .flatten()
            .copied()
            .collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Shown,
    /// By `-B` or `-I`: shown only in a hunk with another change.
    Ignorable,
    /// The same tokens in different lines: shown only as the context of another change.
    Rewrapped,
}

/// In tokens. Ignorable changes are not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub kept: usize,
    pub removed: usize,
    pub added: usize,
    /// The tokens of both sides together.
    pub total: usize,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        self.kept += more.kept;
        self.removed += more.removed;
        self.added += more.added;
        self.total += more.total;
    }
}

impl Counts {
    pub fn similarity(&self) -> f64 {
        if self.total == 0 {
            1.0
        } else {
            (self.total - self.removed - self.added) as f64 / self.total as f64
        }
    }
}

/// One line, ready to print.
pub struct Line<'a> {
    /// With its line ending.
    pub text: Cow<'a, [u8]>,
    /// The side that it was removed from or added to; `None` if it is kept.
    pub changed: Option<Side>,
    pub likeness: Likeness,
    /// What changed within it. In a diff by line, none if it is unlike the other side.
    pub spans: &'a [Span],
    pub moved: bool,
    /// The other side has no CRLF, so one here is news.
    pub cr_is_news: bool,
    /// It ends a text that has no final newline.
    pub unterminated: bool,
    /// The SGR codes that a patch's producer gave it, unless they are the usual red or green.
    pub colour: Option<&'a str>,
    /// For the white space that the producer warned of.
    pub flagged: Option<&'a Marking>,
    /// The kinds of its tokens, if a view has asked for them.
    pub syntax: Option<Rc<[Run]>>,
}

impl<'a> Line<'a> {
    /// Text that belongs to no change.
    pub fn plain(text: &'a [u8]) -> Self {
        Self {
            text: text.into(),
            changed: None,
            likeness: Likeness::Unlike,
            spans: &[],
            moved: false,
            cr_is_news: false,
            unterminated: false,
            colour: None,
            flagged: None,
            syntax: None,
        }
    }
}

pub struct Diff<'a> {
    pub texts: Pair<&'a Text<'a>>,
    pub lines: Pair<Tokens<'a>>,
    /// What the files are called, for a guess at their language. The likeliest to tell is first.
    pub names: Vec<&'a [u8]>,
    /// Where the texts are from, if they are not whole files.
    pub excerpt: Option<&'a Excerpt<'a>>,
    /// Of the minimal script, whatever is shown. Present if the options ask for them.
    pub counts: Option<Counts>,
    /// False if the work budget ran out.
    pub minimal: bool,
    /// Whether the changes keep fewer tokens than the counts say.
    gave_up_matches: bool,
    /// Whether the inputs differ in any way that no option ignores.
    pub differs: bool,
    pub notes: Vec<String>,
    options: &'a Options,
    changes: Vec<Change>,
    kinds: Vec<Kind>,
    inline: Option<Inline<'a>>,
    endings: Pair<notes::Endings>,
    moved: Pair<Vec<bool>>,
    refiner: Refiner<'a>,
}

impl<'a> Diff<'a> {
    pub fn is_readable(&self) -> bool {
        self.options.readable
    }

    pub fn unit(&self) -> Unit {
        if self.inline.is_some() { self.options.tokens.unit } else { Unit::Line }
    }

    /// Whether the changes that are shown are a minimal script.
    pub fn is_exact(&self) -> bool {
        self.minimal && !self.gave_up_matches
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

    /// What changed within the lines of a change.
    pub fn emphasis(&self, change: &Change) -> Emphasis {
        match &self.inline {
            Some(inline) => inline.emphasis(self.lines.each(), change),
            None => {
                let shown =
                    SIDES.map(|side| side.pick(&self.texts).display(self.text(side, side.range(change))));
                self.refiner.refine(shown.each().map(|text| &**text), &in_bytes(self.lines.each(), change))
            }
        }
    }

    /// For each new line of a change, the first old line that it shares text with.
    pub fn sources(&self, change: &Change) -> Vec<Option<usize>> {
        let mut sources = vec![None; change.new.len()];
        for link in &self.emphasis(change).links {
            sources[link.lines.new].get_or_insert(change.old.start + link.lines.old);
        }
        sources
    }

    /// A change as kept, removed and added text in reading order. Empty in a diff by line.
    pub fn pieces(&self, change: &Change) -> Vec<Piece<'a>> {
        let interleaving = if self.is_readable() { Interleaving::ByLines } else { Interleaving::Adjacent };
        self.inline
            .as_ref()
            .map_or_else(Vec::new, |inline| inline.pieces(self.lines.each(), change, interleaving))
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
        let cr_is_news =
            side.other().pick(&self.endings).lacks_crlf() && !self.options.tokens.rules.line_endings;
        side.range(change).enumerate().map(move |(index, line)| Line {
            changed: Some(side),
            likeness: emphasis.likeness(side, index),
            spans: emphasis.spans(side, index),
            moved: side.pick(&self.moved).get(line) == Some(&true),
            cr_is_news,
            colour: self.excerpt.and_then(|excerpt| excerpt.colour_near(side, line)),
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
