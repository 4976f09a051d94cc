//! Edit script to hunks: the one model that every renderer reads.
//!
//! Whatever the unit, a [`Diff`] is a list of changes to *lines*, and the lines
//! between them pair off one to one. A diff by word, character or byte also
//! knows its changes to tokens, which lie within those lines.

mod emphasis;
mod headings;
mod hunks;
mod inline;
mod moves;
mod notes;

use std::borrow::Cow;
use std::ops::Range;

use lcsdiff::lcs::engine::{MAX_SYMBOLS, Script, Solver, kept_count};
use lcsdiff::lcs::{self, Change};
use regex::bytes::Regex;

pub use emphasis::{Emphasis, Refiner, Span};
pub use headings::Headings;
pub use hunks::{Hunk, Segment};
use inline::Inline;
pub use inline::Piece;

use crate::align::{align, anchored, slide};
use crate::base::{LARGE, Pair, SIDES, Side};
use crate::input::Text;
use crate::tokens::{self, Space, Tokens, Unit, chars};

#[derive(Clone)]
pub struct Options {
    pub tokens: tokens::Options,
    pub solver: Solver<'static>,
    /// Show the readable alignment in place of the minimal one.
    #[expect(dead_code)]
    pub readable: bool,
    pub ignore_blank_lines: bool,
    pub ignore_matching: Option<Regex>,
    /// Inputs with the same text count as equal, whatever they were decoded from.
    pub ignore_encoding: bool,
    /// In a diff by word, list lines that differ only in white space as changes too.
    pub show_spacing: bool,
    pub find_moves: bool,
    pub notes: bool,
}

impl Options {
    /// Whether texts with different bytes can count as equal.
    pub fn hides_differences(&self) -> bool {
        self.tokens.rules.are_active() || self.ignores_lines()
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
    /// The same tokens in different lines: never shown.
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
    /// What changed within it; `None` if no line on the other side is like it.
    pub spans: Option<&'a [Span]>,
    pub moved: bool,
    /// The other side has no CRLF, so one here is news.
    pub cr_is_news: bool,
    /// It ends a text that has no final newline.
    pub unterminated: bool,
}

impl<'a> Line<'a> {
    /// Text that belongs to no change.
    pub fn plain(text: &'a [u8]) -> Self {
        Self {
            text: text.into(),
            changed: None,
            spans: None,
            moved: false,
            cr_is_news: false,
            unterminated: false,
        }
    }
}

pub struct Diff<'a> {
    pub texts: Pair<&'a Text<'a>>,
    pub lines: Pair<Tokens<'a>>,
    pub counts: Counts,
    pub minimal: bool,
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

/// The changes to tokens, in their final places. `lines` are given if the tokens are not lines.
fn script(tokens: Pair<&Tokens>, lines: Option<Pair<&Tokens>>, unit: Unit, options: &Options) -> Script {
    let rules = &options.tokens.rules;
    // Under these rules, equal lines need not be equal tokens, or the only equal ones.
    let anchors =
        lines.filter(|_| rules.tolerance.is_none() && (unit == Unit::Word || rules.space == Space::None));
    let script = anchors
        .and_then(|lines| anchored::script(tokens, lines, &options.solver))
        .unwrap_or_else(|| align(tokens, rules.tolerance.as_ref(), &options.solver));
    Script { changes: slide(script.changes, tokens, unit), ..script }
}

impl<'a> Diff<'a> {
    pub fn new(texts: Pair<&'a Text<'a>>, options: &'a Options) -> Result<Self, lcs::Error> {
        Self::by(options.tokens.unit, texts, options)
    }

    fn by(unit: Unit, texts: Pair<&'a Text<'a>>, options: &'a Options) -> Result<Self, lcs::Error> {
        let rules = &options.tokens.rules;
        let large = texts.old.bytes.len() + texts.new.bytes.len() > LARGE;
        let split = texts.map_parallel(large, |text| {
            let lines = (unit != Unit::Line).then(|| Tokens::lines(&text.bytes, rules));
            (Tokens::new(&text.bytes, unit, &options.tokens), lines, notes::Endings::of(&text.bytes))
        });
        let Pair { old, new } = split;
        let (tokens, endings) = (Pair::new(old.0, new.0), Pair::new(old.2, new.2));
        let lines = old.1.zip(new.1).map(|(old, new)| Pair::new(old, new));
        if tokens.any(|tokens| tokens.len() > MAX_SYMBOLS) {
            return Err(lcs::Error::TooLong { limit: MAX_SYMBOLS });
        }
        // The rules are about characters, even where the lines are printed as bytes.
        let legacy = texts.any(|text| text.is_legacy()) && texts.old.encoding.agrees_with(texts.new.encoding);
        let Script { changes, minimal } = if legacy && unit == Unit::Line && rules.are_active() {
            let decoded = texts.map(|text| text.characters(&text.bytes));
            script(
                decoded.each().map(|text| Tokens::new(text, unit, &options.tokens)).each(),
                None,
                unit,
                options,
            )
        } else {
            script(tokens.each(), lines.as_ref().map(Pair::each), unit, options)
        };
        let kept = kept_count(&changes, tokens.old.len());
        let counts = Counts { kept, total: tokens.old.len() + tokens.new.len(), ..Counts::default() };

        let (lines, changes, kinds, inline) = match lines {
            None => {
                let kinds = vec![Kind::Shown; changes.len()];
                (tokens, changes, kinds, None)
            }
            Some(lines) => {
                let (inline, changes, kinds) =
                    Inline::new(tokens, changes, lines.each(), options.show_spacing);
                (lines, changes, kinds, Some(inline))
            }
        };
        let mut diff = Self {
            texts,
            lines,
            counts,
            minimal,
            differs: false,
            notes: Vec::new(),
            options,
            changes,
            kinds,
            inline,
            endings,
            moved: Pair::default(),
            refiner: Refiner::new(&options.tokens, &options.solver),
        };
        diff.weigh_changes();
        diff.judge(unit)?;
        if options.find_moves && unit == Unit::Line {
            diff.moved = moves::find(diff.lines.each(), &diff.changes);
        }
        Ok(diff)
    }

    /// Marks the ignorable changes, and counts the others.
    fn weigh_changes(&mut self) {
        for at in 0..self.changes.len() {
            let change = &self.changes[at];
            if self.kinds[at] == Kind::Shown && self.is_ignorable(change) {
                self.kinds[at] = Kind::Ignorable;
                continue;
            }
            let (removed, added) = match &self.inline {
                None => (change.old.len(), change.new.len()),
                Some(inline) => inline.count(change),
            };
            self.counts.removed += removed;
            self.counts.added += added;
        }
    }

    fn is_ignorable(&self, change: &Change) -> bool {
        let ignorable = |side: Side| {
            let (text, lines) = (side.pick(&self.texts), side.pick(&self.lines));
            side.range(change).all(|line| self.options.ignores(&text.characters(lines.get(line))))
        };
        self.options.ignores_lines() && SIDES.all(|&side| ignorable(side))
    }

    /// Decides whether the inputs differ, and says why where the hunks may not show it.
    fn judge(&mut self, unit: Unit) -> Result<(), lcs::Error> {
        let (options, texts) = (self.options, self.texts);
        let changed = self.counts.removed + self.counts.added > 0;
        // Words leave out white space, so ask the lines whether it differs.
        let spacing = !changed
            && unit == Unit::Word
            && options.tokens.rules.space != Space::All
            && texts.old.bytes != texts.new.bytes
            && Self::by(Unit::Line, texts, options)?.kinds.contains(&Kind::Shown);
        let recoded = texts.old.decoded && !options.ignore_encoding && notes::saved_differently(texts);
        self.differs = changed || spacing || recoded;
        if options.notes {
            self.notes = notes::explain(self, spacing);
        }
        Ok(())
    }

    pub fn unit(&self) -> Unit {
        self.options.tokens.unit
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
                self.refiner.refine(shown.each().map(|text| &**text))
            }
        }
    }

    /// A change as kept, removed and added text in reading order. Empty in a diff by line.
    pub fn pieces(&self, change: &Change) -> Vec<Piece<'a>> {
        self.inline.as_ref().map_or_else(Vec::new, |inline| inline.pieces(self.lines.each(), change))
    }

    #[inline(always)]
    pub fn kept_line(&self, side: Side, line: usize) -> Line<'a> {
        let raw = side.pick(&self.lines).get(line);
        let lone_cr = self.options.tokens.rules.line_endings && raw.ends_with(b"\r");
        let unterminated = !raw.ends_with(b"\n") && !lone_cr;
        Line { text: side.pick(&self.texts).display(raw), unterminated, ..Line::plain(raw) }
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
            spans: emphasis.spans(side, index),
            moved: side.pick(&self.moved).get(line) == Some(&true),
            cr_is_news,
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
