//! From two texts to their diff. The minimal script gives the verdict and the
//! counts, and the readable one, if it is wanted, gives the changes.

use std::borrow::Cow;

use lcsdiff::lcs::engine::{MAX_SYMBOLS, Script, kept_count};
use lcsdiff::lcs::{Change, Error};

use super::{Counts, Diff, Inline, Kind, Options, Refiner, Spacing, moves, notes};
use crate::align::readable::{self, Aligner, Known};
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

struct Builder<'a, 'b> {
    texts: Pair<&'a Text<'a>>,
    /// With their keys, wherever lines are aligned.
    lines: Pair<&'b Tokens<'a>>,
    options: &'a Options,
    readable: bool,
    /// The changes to lines that a patch gave.
    given: Option<&'a [Change]>,
}

impl<'a> Builder<'a, '_> {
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
        if !self.readable {
            return Scripts {
                minimal: Some(self.line_edits(script)),
                readable: None,
                known: Known::default(),
            };
        }
        let regions = readable::regions(lines, &script.changes, |change| self.is_ignorable(change));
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
        let readable = if self.readable { self.readable_within_lines(unit)? } else { None };
        if readable.is_some() && !self.options.counts && !self.options.ignores_lines() {
            return Ok(Scripts { minimal: None, readable, known: Known::default() });
        }
        let tokens = split(self.texts, |text| Tokens::new(text, unit, &self.options.tokens))?;
        let script = self.minimal(tokens.each(), unit);
        Ok(Scripts { minimal: Some(self.inline_edits(tokens, script)), readable, known: Known::default() })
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
        let regions = readable::regions(lines, &changed, |change| self.is_ignorable(change));
        let by_unit = if unit == Unit::Word { readable::by_word } else { readable::by_character };
        let changes = by_unit(tokens.each(), lines, &regions, &self.aligner());
        Ok(Some(self.inline_edits(tokens, Script { changes, minimal: true })))
    }

    fn aligner(&self) -> Aligner<'a> {
        Aligner::new(&self.options.tokens, Split::Humps, &self.options.solver)
    }

    /// The changes to tokens, in their final places.
    fn minimal(&self, tokens: Pair<&Tokens>, unit: Unit) -> Script {
        if self.options.ignore_order {
            return unordered::script(tokens);
        }
        let (rules, solver) = (&self.options.tokens.rules, &self.options.solver);
        // Under other rules, equal lines need not be equal tokens, or the only equal ones.
        let lines_anchor = unit != Unit::Line
            && rules.tolerance.is_none()
            && (unit == Unit::Word || rules.space == Space::None);
        let anchored = || {
            let bare = (self.readable && rules.are_active())
                .then(|| tokens.map(|tokens| Tokens::lines(tokens.text, rules)));
            anchored::script(tokens, bare.as_ref().map_or(self.lines, Pair::each), solver)
        };
        let script = lines_anchor
            .then(anchored)
            .flatten()
            .unwrap_or_else(|| align(tokens, rules.tolerance.as_ref(), solver));
        let size = |changes: &[Change]| changes.iter().map(size).sum::<usize>();
        match self.given.filter(|given| unit == Unit::Line && size(given) == size(&script.changes)) {
            // The producer saw the whole files, and so knows better where a block belongs.
            Some(given) => Script { changes: untouching(given), ..script },
            None => Script { changes: slide(script.changes, tokens, unit), ..script },
        }
    }

    fn line_edits(&self, Script { changes, minimal }: Script) -> Edits<'a> {
        let kept = kept_count(&changes, self.lines.old.len());
        let (kinds, total) = (vec![Kind::Shown; changes.len()], self.lines.old.len() + self.lines.new.len());
        self.mark_ignorable(Edits { changes, kinds, inline: None, kept, total, minimal })
    }

    fn inline_edits(&self, tokens: Pair<Tokens<'a>>, Script { changes, minimal }: Script) -> Edits<'a> {
        let (kept, total) =
            (kept_whole(tokens.each(), &changes, self.options), tokens.old.len() + tokens.new.len());
        let (inline, changes, kinds) =
            Inline::new(tokens, changes, self.lines, self.options.spacing == Spacing::Change);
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

fn is_large(texts: Pair<&Text>) -> bool {
    texts.old.bytes.len() + texts.new.bytes.len() > LARGE
}

/// How many tokens a script keeps, with the parts of a word as one.
fn kept_whole(tokens: Pair<&Tokens>, changes: &[Change], options: &Options) -> usize {
    if !(options.readable && options.counts) {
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
    pub fn new(texts: Pair<&'a Text<'a>>, options: &'a Options) -> Result<Self, Error> {
        let mut diff = Self::by(options.tokens.unit, options.readable, texts, options, None)?;
        let spacing = diff.judge()?;
        if options.notes {
            diff.notes = notes::explain(&diff, spacing);
        }
        if options.find_moves {
            moves::mark(std::slice::from_mut(&mut diff));
        }
        Ok(diff)
    }

    /// A hunk with the changes that its producer gave it.
    pub fn as_given(excerpt: &'a Excerpt, texts: Pair<&'a Text<'a>>, options: &'a Options) -> Self {
        let lines = texts.map(|text| match options.find_moves {
            true => Tokens::new(&text.bytes, Unit::Line, &options.tokens),
            false => Tokens::lines(&text.bytes, &options.tokens.rules),
        });
        let changes = excerpt.changes.clone();
        let (kept, Pair { old, new }) =
            (kept_count(&changes, lines.old.len()), lines.each().map(Tokens::len));
        Self {
            texts,
            lines,
            names: Vec::new(),
            excerpt: Some(excerpt),
            counts: Some(Counts { kept, removed: old - kept, added: new - kept, total: old + new }),
            minimal: true,
            gave_up_matches: false,
            differs: !changes.is_empty(),
            notes: Vec::new(),
            options,
            kinds: vec![Kind::Shown; changes.len()],
            changes,
            inline: None,
            endings: texts.map(|text| notes::Endings::of(&text.bytes)),
            moved: Pair::default(),
            refiner: Refiner::new(options),
        }
    }

    /// A hunk aligned within its own lines. If that leaves nothing to show, as white space alone does
    /// by word, it is shown as given unless an option ignores the change. `stripped` is whether one did in reading.
    pub fn afresh(
        excerpt: &'a Excerpt,
        texts: Pair<&'a Text<'a>>,
        options: &'a Options,
        stripped: bool,
    ) -> Result<Self, Error> {
        let mut diff = Self::by(options.tokens.unit, options.readable, texts, options, Some(excerpt))?;
        diff.judge()?;
        let is_shown = diff.differs && diff.shown_changes().next().is_some();
        let is_ignored = !diff.differs && (stripped || options.hides_differences());
        if is_shown || is_ignored {
            return Ok(diff);
        }
        let given = Self::as_given(excerpt, texts, options);
        Ok(Self {
            counts: diff.counts,
            gave_up_matches: diff.unit() == Unit::Line && !excerpt.changes.is_empty(),
            ..given
        })
    }

    /// A diff that differs if its tokens do.
    fn by(
        unit: Unit,
        readable: bool,
        texts: Pair<&'a Text<'a>>,
        options: &'a Options,
        excerpt: Option<&'a Excerpt>,
    ) -> Result<Self, Error> {
        let Pair { old, new } = texts.map_parallel(is_large(texts), |text| {
            let lines = match unit == Unit::Line || readable {
                true => Tokens::new(&text.bytes, Unit::Line, &options.tokens),
                false => Tokens::lines(&text.bytes, &options.tokens.rules),
            };
            (lines, notes::Endings::of(&text.bytes))
        });
        let ((old, old_endings), (new, new_endings)) = (old, new);
        let lines = Pair::new(old, new);
        if lines.any(|lines| lines.len() > MAX_SYMBOLS) {
            return Err(Error::TooLong { limit: MAX_SYMBOLS });
        }
        let given = excerpt.map(|excerpt| &excerpt.changes[..]);
        let builder = Builder { texts, lines: lines.each(), options, readable, given };
        let Scripts { minimal, readable, known } =
            if unit == Unit::Line { builder.by_line() } else { builder.within_lines(unit)? };

        let counts = minimal.as_ref().map(Edits::counts);
        let differs = counts.is_none_or(|counts| counts.removed + counts.added > 0);
        let is_minimal = minimal.as_ref().is_none_or(|edits| edits.minimal);
        // With `-B` or `-I`, the readable changes could all be ignorable while the minimal ones are not.
        let readable = readable.filter(|edits| differs && edits.kinds.contains(&Kind::Shown));
        let Edits { changes, kinds, inline, kept, .. } =
            readable.or(minimal).expect("only the minimal script of equal tokens is empty");
        // A plain patch has no emphasis, and so need not pay for its budget.
        let blocks =
            changes.iter().take_while(|_| options.emphasis).map(|change| in_bytes(lines.each(), change));
        let refiner = Refiner::of_blocks(options, known, blocks);
        Ok(Self {
            texts,
            lines,
            names: Vec::new(),
            excerpt,
            counts,
            minimal: is_minimal,
            gave_up_matches: counts.is_some_and(|counts| kept < counts.kept),
            differs,
            notes: Vec::new(),
            options,
            changes,
            kinds,
            inline,
            endings: Pair::new(old_endings, new_endings),
            moved: Pair::default(),
            refiner,
        })
    }

    /// Finds the differences that tokens miss, and says whether white space is one.
    fn judge(&mut self) -> Result<bool, Error> {
        let (options, texts) = (self.options, self.texts);
        // Words leave out white space, so ask the lines whether it differs.
        let spacing = !self.differs
            && self.unit() == Unit::Word
            && options.tokens.rules.space != Space::All
            && texts.old.bytes != texts.new.bytes
            && Self::by(Unit::Line, false, texts, options, None)?.differs;
        let recoded = texts.old.decoded && !options.ignore_encoding && notes::saved_differently(texts);
        self.differs |= spacing || recoded;
        Ok(spacing)
    }
}
