//! Aligns a huge diff in two parts, so that its first screens need not wait for the rest.
//!
//! The minimal script is found for the whole files. The readable alignment, which costs several times as
//! much, first gets only the changes at the top. Where the parts meet depends on the inputs alone.

use lcsdiff::lcs::Change;

use super::build::is_large;
use super::{Detail, Diff, Kind, Moves, Options, Refiner};
use crate::align::readable::{self, Aligner, Table};
use crate::align::{in_bytes, size};
use crate::base::{LARGE, Pair};
use crate::input::Text;
use crate::tokens::{Split, Unit};

/// The top has at least this many bytes of changed text. Printed, that is more than a pipe holds, so the rest
/// is not aligned until a pager reads on.
const TOP: usize = 64 << 10;

/// Whether two files are large, and need no more than the plain alignment by line.
pub fn suit(texts: Pair<&Text>, options: &Options) -> bool {
    is_large(texts)
        && options.is_readable()
        && options.tokens.unit == Unit::Line
        && !options.ignores_lines()
        && !Text::share_legacy(&texts.both())
        && !texts.any(|text| text.is_recoded_for_display())
}

impl Diff<'_> {
    /// Replaces the minimal changes by the readable ones. If they have much text, those below the top wait.
    pub(super) fn align_top(&mut self, context: usize) {
        let mut changes = std::mem::take(&mut self.script.changes);
        let bytes = |change: &Change| size(&in_bytes(self.lines.each(), change));
        let (is_huge, mut above) = (changes.iter().map(bytes).sum::<usize>() > LARGE, 0);
        let ends_top = |pair: &[Change]| {
            above += bytes(&pair[0]);
            is_huge && above >= TOP && pair[1].old.start - pair[0].old.end > context.saturating_mul(2).max(1)
        };
        if let Some(last) = changes.windows(2).position(ends_top) {
            // Both parts get an empty change halfway between them, which no other change can cross.
            let half = (changes[last + 1].old.start - changes[last].old.end) / 2;
            let (old, new) = (changes[last].old.end + half, changes[last].new.end + half);
            let fence = Change { old: old..old, new: new..new };
            self.script.waiting = changes.splice(last + 1.., [fence.clone()]).collect();
            self.script.waiting.insert(0, fence);
        }
        self.align_part(&changes);
    }

    /// Aligns the changes that have waited, and returns whether there were any. The hunks are then only
    /// those below the top. Moves have to be marked again.
    pub fn align_rest(&mut self) -> bool {
        let rest = std::mem::take(&mut self.script.waiting);
        if !rest.is_empty() {
            self.align_part(&rest);
        }
        !rest.is_empty()
    }

    fn align_part(&mut self, minimal: &[Change]) {
        let (lines, options, script) = (self.lines.each(), self.options, &mut self.script);
        let table = Table::recognise(lines.map(|lines| lines.text), &self.names);
        let aligner = Aligner::new(&options.tokens, Split::Humps, &options.solver).with_table(table.as_ref());
        let regions = readable::regions(lines, minimal, |change| size(change) == 0, &aligner);
        let (changes, known) = readable::by_line(lines, minimal, &regions, &aligner);
        script.printed = script.changes.len();
        script.changes.extend(changes.into_iter().filter(|change| size(change) > 0));
        script.kinds = vec![Kind::Shown; script.changes.len()];
        let blocks = script.changes.iter().map(|change| in_bytes(lines, change));
        script.detail = Detail::ByLine(Refiner::new(options, known.with_table(table), blocks));
        script.moves = Moves::default();
    }
}
