//! What the whole files add to the hunks of a patch: the syntax colours and the headings that a diff of
//! those files would have. Which lines are shown and counted does not depend on them.

use std::sync::Arc;

use super::headings::Outline;
use super::{Diff, Segment};
use crate::base::{Pair, SIDES, Side};
use crate::input::Text;
use crate::syntax::{Choice, Highlighter, Run};
use crate::tokens::{Rules, Tokens, lines};

/// The runs of one line, unless it gets no colours.
type Syntax = Option<Arc<[Run]>>;

/// For one hunk. A side whose file was not found has nothing.
#[derive(Default)]
pub struct Surroundings {
    /// The syntax of each line.
    pub runs: Pair<Option<Vec<Syntax>>>,
    /// The heading for a hunk that starts with each change.
    pub headings: Option<Vec<Option<Vec<u8>>>>,
}

/// What a view wants from the whole files.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub syntax: Option<Choice>,
    /// Whether unchanged lines are shown on the new side too.
    pub two_columns: bool,
    pub headings: bool,
}

/// Whether the lines of some hunks are in `file`, at their numbers. A working tree may end them in CRLF.
pub fn is_in_file<'a>(hunks: impl Iterator<Item = &'a Diff<'a>>, side: Side, file: &[u8]) -> bool {
    let file = Tokens::lines(file, &Rules::default());
    hunks.into_iter().all(|diff| {
        let (own, first) = (side.pick(&diff.lines), *side.pick(&diff.origin()));
        first + own.len() <= file.len()
            && own.iter().zip(first..).all(|(line, at)| lines::content(line) == lines::content(file.get(at)))
    })
}

/// Reads the two versions of a file from top to bottom, as far as its hunks need.
pub struct WholeFiles<'a> {
    texts: Pair<&'a Text<'a>>,
    lines: Pair<&'a Tokens<'a>>,
    found: Pair<bool>,
    two_columns: bool,
    highlighter: Option<Highlighter<'a>>,
    outline: Option<Outline>,
}

impl<'a> WholeFiles<'a> {
    /// A side that was not `found` is an empty text.
    pub fn new(
        texts: Pair<&'a Text<'a>>,
        lines: Pair<&'a Tokens<'a>>,
        names: &[&[u8]],
        wanted: Wanted,
    ) -> Self {
        let found = lines.map(|lines| lines.len() > 0);
        let first_line = lines.new.iter().chain(lines.old.iter()).next();
        let language = wanted.syntax.and_then(|choice| choice.language(names, first_line));
        Self {
            texts,
            lines,
            found,
            two_columns: wanted.two_columns,
            highlighter: language
                .map(|language| Highlighter::new(language, texts, lines, Pair::new(true, true))),
            outline: (wanted.headings && found.old).then(|| Outline::new(names)),
        }
    }

    /// Gives a hunk its surroundings. Pass the hunks in order.
    pub fn surround(&mut self, diff: &Diff) {
        let (origin, mut surroundings) = (diff.origin(), Surroundings::default());
        if let Some(highlighter) = &mut self.highlighter {
            // The same lines are read as for two files, since where reading restarts depends on them.
            let mut runs = diff.lines.each().map(|lines| vec![None; lines.len()]);
            for segment in diff.whole() {
                let (lines, has_new) = match &segment {
                    Segment::Kept(lines) => (lines, self.two_columns),
                    Segment::Changed(lines) => (*lines, true),
                };
                for side in SIDES
                    .both()
                    .into_iter()
                    .filter(|&side| *side.pick(&self.found) && (side == Side::Old || has_new))
                {
                    side.range(lines).for_each(|line| {
                        side.pick_mut(&mut runs)[line] = highlighter.runs(side, side.pick(&origin) + line)
                    });
                }
            }
            // Runs count the bytes of a line as it is shown, and a hunk's encoding may be guessed differently.
            let is_usable = |side: Side| {
                let (own, whole) = (side.pick(&diff.texts), side.pick(&self.texts));
                *side.pick(&self.found)
                    && (own.encoding.agrees_with(whole.encoding) || !own.is_recoded_for_display())
            };
            surroundings.runs = SIDES.zip(runs).map(|(side, runs)| is_usable(side).then_some(runs));
        }
        if let Some(outline) = &mut self.outline {
            let heading = |change| outline.heading(diff, change, self.texts.old, self.lines.old, origin.old);
            surroundings.headings = Some(diff.script.changes.iter().map(heading).collect());
        }
        let _ = diff.surroundings.set(surroundings);
    }
}
