//! Builds a [`Diff`] from two texts. The minimal script decides whether they differ and gives the
//! counts. If the readable alignment is wanted, it gives the changes that are shown.

use std::borrow::Cow;
use std::sync::OnceLock;

use lcsdiff::lcs::engine::{MAX_SYMBOLS, Script, kept_count};
use lcsdiff::lcs::{Change, Error};

use super::notes::{self, Endings};
use super::{
    Alignment, Counts, Detail, Diff, Difference, Exactness, Inline, Kind, Moves, Options, Outcome, Refiner,
    Shown, Spacing, Subject, parts, respacing,
};
use crate::align::readable::{self, Aligner, Known, Table};
use crate::align::{align, anchored, in_bytes, joined, kept_runs, size, slide, tolerant, unordered, whole};
use crate::base::{LARGE, Pair, SIDES, Side};
use crate::input::Text;
use crate::input::patch::Excerpt;
use crate::tokens::{Space, Split, Tokens, Unit};

/// A script, as changes to lines.
struct Edits<'a> {
    changes: Vec<Change>,
    kinds: Vec<Kind>,
    inline: Option<Inline<'a>>,
    /// The tokens that it keeps. Parts of words do not count.
    kept: usize,
    /// The tokens of both sides together.
    total: usize,
    /// False if the work budget ran out.
    minimal: bool,
}

impl Edits<'_> {
    fn counts(&self) -> Counts {
        let mut counts = Counts { kept: self.kept, total: self.total, ..Counts::default() };
        for (change, _) in self.changes.iter().zip(&self.kinds).filter(|(_, kind)| **kind != Kind::Ignorable)
        {
            let changed = match &self.inline {
                None => Pair::new(change.old.len(), change.new.len()),
                Some(inline) => inline.count(change),
            };
            counts.removed += changed.old;
            counts.added += changed.new;
        }
        counts
    }
}

struct Scripts<'a> {
    minimal: Option<Edits<'a>>,
    readable: Option<Edits<'a>>,
    known: Known,
}

/// The script that is shown, and what the comparison found.
struct Aligned<'a> {
    edits: Edits<'a>,
    outcome: Outcome,
    known: Known,
}

struct Builder<'a, 'b> {
    texts: Pair<&'a Text<'a>>,
    /// They have keys only if lines are aligned.
    lines: Pair<&'b Tokens<'a>>,
    options: &'a Options,
    alignment: Alignment,
    /// The changes that a patch's hunk came with.
    given: Option<&'a [Change]>,
    table: Option<&'b Table>,
}

impl<'a: 'b, 'b> Builder<'a, 'b> {
    fn align(&self) -> Result<Aligned<'a>, Error> {
        let Self { texts, options, .. } = *self;
        let unit = options.tokens.unit;
        let Scripts { minimal, readable, known } =
            if unit == Unit::Line { self.by_line() } else { self.within_lines(unit)? };
        let counts = minimal.as_ref().map(Edits::counts);
        let tokens_differ = counts.is_none_or(Counts::has_changes);
        let is_past_budget = minimal.as_ref().is_some_and(|edits| !edits.minimal);
        // With `-B` or `-I`, the readable changes could all be ignorable while the minimal ones are not.
        let readable = readable.filter(|edits| tokens_differ && edits.kinds.contains(&Kind::Shown));
        let edits = readable.or(minimal).expect("only the minimal script of equal tokens is empty");

        let difference = if tokens_differ {
            Some(Difference::Tokens)
        } else if unit == Unit::Word && self.spacing_differs() {
            Some(Difference::Spacing)
        } else {
            let counts = texts.old.decoded && !options.ignore_encoding;
            (counts && notes::saved_differently(texts)).then_some(Difference::Encoding)
        };
        let exactness = match counts {
            _ if is_past_budget => Exactness::PastBudget,
            Some(counts) if edits.kept < counts.kept => Exactness::Longer,
            _ => Exactness::Minimal,
        };
        Ok(Aligned { edits, outcome: Outcome { difference, counts, exactness }, known })
    }

    /// Words leave out white space, so only the lines can tell whether it differs.
    fn spacing_differs(&self) -> bool {
        let (texts, options) = (self.texts, &self.options.tokens);
        if options.rules.space == Space::All || texts.old.bytes == texts.new.bytes {
            return false;
        }
        let lines = texts.map_parallel(is_large(texts), |text| Tokens::new(&text.bytes, Unit::Line, options));
        let by_line = Builder { lines: lines.each(), alignment: Alignment::Minimal, given: None, ..*self };
        by_line.by_line().minimal.is_some_and(|edits| edits.counts().has_changes())
    }

    fn as_given(&self, excerpt: &Excerpt) -> Aligned<'a> {
        let changes = excerpt.changes.clone();
        let (kept, kinds) = (kept_count(&changes, self.lines.old.len()), vec![Kind::Shown; changes.len()]);
        let total = size(&whole(self.lines));
        let edits = Edits { changes, kinds, inline: None, kept, total, minimal: true };
        let difference = (!edits.changes.is_empty()).then_some(Difference::Tokens);
        let outcome = Outcome { difference, counts: Some(edits.counts()), exactness: Exactness::Minimal };
        Aligned { edits, outcome, known: Known::default() }
    }

    /// If realigning leaves nothing to show, as with a change to white space in a diff by word, the
    /// hunk is shown as it was given, unless an option ignores the change.
    fn realigned(&self, excerpt: &Excerpt) -> Result<Aligned<'a>, Error> {
        let (aligned, options) = (self.align()?, self.options);
        let is_explained = match aligned.outcome.difference {
            Some(_) => aligned.edits.kinds.contains(&Kind::Shown),
            None => {
                let was_stripped = self.texts.any(|text| *text.bytes != *text.raw);
                was_stripped || options.ignore_encoding || options.hides_differences()
            }
        };
        if is_explained {
            return Ok(aligned);
        }
        let mut given = self.as_given(excerpt);
        given.outcome.counts = aligned.outcome.counts;
        if aligned.edits.inline.is_none() && !excerpt.changes.is_empty() {
            given.outcome.exactness = Exactness::Longer;
        }
        Ok(given)
    }

    fn by_line(&self) -> Scripts<'a> {
        let (texts, options) = (self.texts, self.options);
        // The rules are about characters, even where the lines are printed as bytes.
        let legacy = Text::share_legacy(&texts.both());
        let decoded: Option<Pair<Cow<[u8]>>> = (legacy && options.tokens.rules.are_active())
            .then(|| texts.map(|text| text.characters(&text.bytes)));
        let decoded = decoded
            .as_ref()
            .map(|texts| texts.each().map(|text| Tokens::new(text, Unit::Line, &options.tokens)));
        let lines = decoded.as_ref().map_or(self.lines, Pair::each);

        let script = self.minimal(lines, Unit::Line);
        if self.alignment != Alignment::Readable {
            return Scripts {
                minimal: Some(self.line_edits(script)),
                readable: None,
                known: Known::default(),
            };
        }
        let regions =
            readable::regions(lines, &script.changes, |change| self.is_ignorable(change), &self.aligner());
        let (changes, known) = readable::by_line(lines, &script.changes, &regions, &self.aligner());
        let readable = Some(self.line_edits(Script { changes, ..script }));
        // The emphasis counts the bytes of the text as it is shown.
        let is_shown = decoded.is_none() && !texts.any(|text| text.is_recoded_for_display());
        Scripts {
            minimal: Some(self.line_edits(script)),
            readable,
            known: if is_shown { known } else { Known::default() },
        }
    }

    fn within_lines(&self, unit: Unit) -> Result<Scripts<'a>, Error> {
        let is_readable = self.alignment == Alignment::Readable;
        let readable = if is_readable { self.readable_within_lines(unit)? } else { None };
        if readable.is_some() && !self.options.counts && !self.options.ignores_lines() {
            return Ok(Scripts { minimal: None, readable, known: Known::default() });
        }
        let tokens = split(self.texts, |text| Tokens::new(text, unit, &self.options.tokens))?;
        let script = self.minimal(tokens.each(), unit);
        Ok(Scripts {
            minimal: Some(self.inline_edits(tokens, script, self.options.spacing)),
            readable,
            known: Known::default(),
        })
    }

    /// `None` if the tokens are all the same.
    fn readable_within_lines(&self, unit: Unit) -> Result<Option<Edits<'a>>, Error> {
        let (lines, options) = (self.lines, &self.options.tokens);
        let tolerance = options.rules.tolerance.as_ref();
        let tokens = split(self.texts, |text| match unit {
            Unit::Word => Tokens::parts(text, Split::Underscores, options),
            _ => Tokens::new(text, unit, options),
        })?;
        let length = tokens.old.len();
        if length == tokens.new.len()
            && (0..length).all(|at| tolerant::same(tokens.each(), at, at, tolerance))
        {
            return Ok(None);
        }
        let mut changed = self.minimal(lines, Unit::Line).changes;
        if options.rules.are_active() {
            changed = readable::unsettle(lines, &changed, tokens.each(), tolerance);
        }
        let regions = readable::regions(lines, &changed, |change| self.is_ignorable(change), &self.aligner());
        let by_unit = if unit == Unit::Word { readable::by_word } else { readable::by_character };
        let changes = by_unit(tokens.each(), lines, &regions, &self.aligner());
        let had_changes = !changes.is_empty();
        let (tokens, changes) =
            if unit == Unit::Word { readable::without_layout(tokens, changes) } else { (tokens, changes) };
        // If only comment markers moved, the lines that were wrapped again are all that there is to show.
        let spacing = if had_changes && changes.is_empty() { Spacing::Change } else { self.options.spacing };
        Ok(Some(self.inline_edits(tokens, Script { changes, minimal: true }, spacing)))
    }

    fn aligner(&self) -> Aligner<'b> {
        Aligner::new(&self.options.tokens, Split::Humps, &self.options.solver).with_table(self.table)
    }

    /// The changes to tokens, in their final places.
    fn minimal(&self, tokens: Pair<&Tokens>, unit: Unit) -> Script {
        if self.alignment == Alignment::Unordered {
            return unordered::script(tokens);
        }
        let (rules, solver) = (&self.options.tokens.rules, &self.options.solver);
        // Under other rules, equal lines need not be equal tokens, or the only equal ones.
        let lines_anchor = unit != Unit::Line
            && rules.tolerance.is_none()
            && (unit == Unit::Word || rules.space == Space::None);
        let anchored = || {
            let bare = (self.alignment == Alignment::Readable && rules.are_active())
                .then(|| tokens.map(|tokens| Tokens::lines(tokens.text, rules)));
            anchored::script(tokens, bare.as_ref().map_or(self.lines, Pair::each), solver)
        };
        let script = lines_anchor
            .then(anchored)
            .flatten()
            .unwrap_or_else(|| align(tokens, rules.tolerance.as_ref(), solver));
        let size = |changes: &[Change]| changes.iter().map(size).sum::<usize>();
        match self.given.filter(|given| unit == Unit::Line && size(given) == size(&script.changes)) {
            // The patch's producer saw the whole files, so it knows better where a block belongs.
            Some(given) => Script { changes: untouching(given), ..script },
            None => Script { changes: slide(script.changes, tokens, unit), ..script },
        }
    }

    fn line_edits(&self, Script { changes, minimal }: Script) -> Edits<'a> {
        let kept = kept_count(&changes, self.lines.old.len());
        let (kinds, total) = (vec![Kind::Shown; changes.len()], self.lines.old.len() + self.lines.new.len());
        self.mark_ignorable(Edits { changes, kinds, inline: None, kept, total, minimal })
    }

    fn inline_edits(
        &self,
        tokens: Pair<Tokens<'a>>,
        Script { changes, minimal }: Script,
        spacing: Spacing,
    ) -> Edits<'a> {
        let (kept, total) =
            (kept_whole(tokens.each(), &changes, self.options), tokens.old.len() + tokens.new.len());
        let respaced = match (self.options.spacing, self.options.tokens.unit) {
            (Spacing::Marked, Unit::Word) => {
                respacing::find(tokens.each(), &changes, &self.options.tokens.rules).collect()
            }
            _ => Vec::new(),
        };
        let (inline, changes, kinds) =
            Inline::new(tokens, changes, respaced, self.lines, spacing == Spacing::Change);
        self.mark_ignorable(Edits { changes, kinds, inline: Some(inline), kept, total, minimal })
    }

    fn mark_ignorable(&self, mut edits: Edits<'a>) -> Edits<'a> {
        for (change, kind) in edits.changes.iter().zip(&mut edits.kinds) {
            if *kind == Kind::Shown && self.is_ignorable(change) {
                *kind = Kind::Ignorable;
            }
        }
        edits
    }

    fn is_ignorable(&self, change: &Change) -> bool {
        let ignorable = |side: Side| {
            let (text, lines) = (side.pick(&self.texts), side.pick(&self.lines));
            side.range(change).all(|line| self.options.ignores(&text.characters(lines.get(line))))
        };
        self.options.ignores_lines() && SIDES.all(|&side| ignorable(side))
    }
}

fn split<'a>(
    texts: Pair<&'a Text>,
    split: impl Fn(&'a [u8]) -> Tokens<'a> + Sync,
) -> Result<Pair<Tokens<'a>>, Error> {
    let tokens = texts.map_parallel(is_large(texts), |text| split(&text.bytes));
    if tokens.any(|tokens| tokens.len() > MAX_SYMBOLS) {
        Err(Error::TooLong { limit: MAX_SYMBOLS })
    } else {
        Ok(tokens)
    }
}

/// Joins the changes that have no kept line between them.
fn untouching(changes: &[Change]) -> Vec<Change> {
    let runs = changes.chunk_by(|above, below| above.old.end == below.old.start);
    runs.map(|run| joined(&run[0], &run[run.len() - 1])).collect()
}

pub(super) fn is_large(texts: Pair<&Text>) -> bool {
    texts.old.bytes.len() + texts.new.bytes.len() > LARGE
}

/// How many tokens a script keeps, with the parts of a word as one.
fn kept_whole(tokens: Pair<&Tokens>, changes: &[Change], options: &Options) -> usize {
    if !(options.is_readable() && options.counts) {
        return kept_count(changes, tokens.old.len());
    }
    let mut kept = 0;
    for (Change { old, new }, _) in kept_runs(&whole(tokens), changes) {
        let edges = (old.start..=old.end).zip(new.start..=new.end);
        kept += edges
            .filter(|&(old, new)| !tokens.old.is_glued(old) && !tokens.new.is_glued(new))
            .count()
            .saturating_sub(1);
    }
    kept
}

impl<'a> Diff<'a> {
    /// `names` are what the files are called, with the likeliest to reveal their language first.
    pub fn new(
        texts: Pair<&'a Text<'a>>,
        names: Vec<&'a [u8]>,
        subject: Subject<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let aligns_lines = options.tokens.unit == Unit::Line || options.is_readable();
        let needs_keys = aligns_lines && !matches!(subject, Subject::GivenHunk(_));
        let Pair { old: (old, old_endings), new: (new, new_endings) } =
            texts.map_parallel(is_large(texts), |text| {
                let lines = match needs_keys {
                    true => Tokens::new(&text.bytes, Unit::Line, &options.tokens),
                    false => Tokens::lines(&text.bytes, &options.tokens.rules),
                };
                (lines, Endings::of(&text.bytes))
            });
        let (lines, endings) = (Pair::new(old, new), Pair::new(old_endings, new_endings));
        if lines.any(|lines| lines.len() > MAX_SYMBOLS) {
            return Err(Error::TooLong { limit: MAX_SYMBOLS });
        }
        let excerpt = subject.excerpt();
        let given = excerpt.map(|excerpt| &excerpt.changes[..]);
        let table =
            options.is_readable().then(|| Table::recognise(texts.map(|text| &*text.bytes), &names)).flatten();
        let top_context = match subject {
            Subject::FilesOnScreen { context } if parts::suit(texts, options) => Some(context),
            _ => None,
        };
        let builder = Builder {
            texts,
            lines: lines.each(),
            options,
            alignment: if top_context.is_some() { Alignment::Minimal } else { options.alignment },
            given,
            table: table.as_ref(),
        };
        let Aligned { edits: Edits { changes, kinds, inline, .. }, outcome, known } = match subject {
            Subject::Files | Subject::FilesOnScreen { .. } => builder.align()?,
            Subject::GivenHunk(excerpt) => builder.as_given(excerpt),
            Subject::RealignedHunk(excerpt) => builder.realigned(excerpt)?,
        };
        let detail = inline.map_or_else(
            || {
                // A plain patch has no emphasis, so it need not pay for working out the budget.
                let changes = changes.iter().take_while(|_| options.emphasis);
                Detail::ByLine(Refiner::new(
                    options,
                    known.with_table(table),
                    changes.map(|change| in_bytes(lines.each(), change)),
                ))
            },
            |inline| Detail::Inline(inline.into()),
        );
        let script =
            Shown { changes, kinds, detail, moves: Moves::default(), printed: 0, waiting: Vec::new() };
        let mut diff = Self {
            texts,
            lines,
            names,
            excerpt,
            outcome,
            options,
            endings,
            script,
            surroundings: OnceLock::new(),
        };
        if let Some(context) = top_context {
            diff.align_top(context);
        }
        Ok(diff)
    }
}
