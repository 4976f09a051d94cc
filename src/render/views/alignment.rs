//! Two sequences as alignment rows around their changes, then their identity.

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::kept_count;

use crate::base::{Pair, Side};
use crate::input::fasta::Record;
use crate::render::paint::{Page, Style, digits};

/// The residues in a row, and the kept ones shown on each side of a change.
const ROW: usize = 60;
const CONTEXT: usize = 10;

const GAP: u8 = b'-';

/// A residue or a gap from each side, and whether they are kept.
type Column = (Pair<Option<u8>>, bool);

pub fn print(page: &mut Page, records: Pair<&Record>, changes: &[Change]) {
    for (mark, record) in Pair::new("--- ", "+++ ").zip(records).both() {
        page.styled(Style::Header, [mark.as_bytes(), &record.header].concat());
        page.newline();
    }
    let Pair { old, new } = records.map(|record| &record.residues);
    let width = digits(old.len().max(new.len()));
    for group in changes.chunk_by(|a, b| b.old.start - a.old.end <= 2 * CONTEXT) {
        let above = CONTEXT.min(group[0].old.start);
        let mut passed = Pair::new(group[0].old.start - above, group[0].new.start - above);
        let kept = |residues: &[u8]| {
            residues
                .iter()
                .map(|&residue| (Pair::new(Some(residue), Some(residue)), true))
                .collect::<Vec<_>>()
        };
        let (mut columns, mut at) = (Vec::new(), passed.old);
        for change in group {
            columns.extend(kept(&old[at..change.old.start]));
            let (removed, added) = (&old[change.old.clone()], &new[change.new.clone()]);
            columns.extend(
                (0..removed.len().max(added.len()))
                    .map(|at| (Pair::new(removed, added).map(|side| side.get(at).copied()), false)),
            );
            at = change.old.end;
        }
        columns.extend(kept(&old[at..old.len().min(at + CONTEXT)]));
        for row in columns.chunks(ROW) {
            page.newline();
            residues(page, Side::Old, row, &mut passed.old, width);
            let bars: Vec<u8> = row.iter().map(|column| if column.1 { b'|' } else { b' ' }).collect();
            page.spaces(width + 5);
            page.styled(Style::Margin, bars);
            page.newline();
            residues(page, Side::New, row, &mut passed.new, width);
        }
    }
    let kept = kept_count(changes, old.len());
    let columns = kept + changes.iter().map(|change| change.old.len().max(change.new.len())).sum::<usize>();
    // Rounded down, so that only identical sequences reach 100%.
    let hundredths = (kept as u64 * 10_000).checked_div(columns as u64).unwrap_or(10_000);
    writeln!(page, "\nidentity: {kept}/{columns} ({}.{:02}%)", hundredths / 100, hundredths % 100);
}

/// One side of a row, between the positions of its first and last residue.
fn residues(page: &mut Page, side: Side, row: &[Column], passed: &mut usize, width: usize) {
    let count = row.iter().filter(|column| side.pick(&column.0).is_some()).count();
    write!(page, "{} {:width$} ", side.pick(&Pair::new("old", "new")), *passed + count.min(1));
    for (residues, kept) in row {
        let residue = *side.pick(residues);
        page.style(Some(Style::word(side)).filter(|_| !kept && residue.is_some()));
        page.put([residue.unwrap_or(GAP)]);
    }
    *passed += count;
    page.style(None);
    writeln!(page, " {passed}");
}
