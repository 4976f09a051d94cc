//! Counts of what changed: `--numstat` for scripts, `--stat` for people.

use unicode_width::UnicodeWidthStr;

use crate::base::Side;
use crate::diff::Counts;
use crate::input::patch::File;
use crate::render::paint::{Ink, Page, Pen, Style, digits, escaped, names};
use crate::render::verdict::{Report, Status, Verdict};
use crate::tokens::Unit;

/// One changed pair.
pub struct Row {
    pub name: Vec<u8>,
    pub status: Status,
    /// `None` for what has no tokens, such as a binary file.
    pub counts: Option<Counts>,
    pub binary: bool,
    pub index: usize,
}

impl Row {
    /// `None` if the pair is equal.
    pub fn new(report: &Report) -> Option<Self> {
        let status = Some(report.status()).filter(|status| *status != Status::Identical)?;
        let counts = match report.verdict {
            Verdict::Text(diff) => diff.counts,
            Verdict::Identical(_) => Some(Counts::default()),
            _ => None,
        };
        let binary = matches!(report.verdict, Verdict::Binary);
        Some(Self {
            name: match &report.rename {
                Some(rename) => rename.title(" → "),
                None => names::for_message(report.title, false).into(),
            },
            status,
            counts,
            binary,
            index: report.index,
        })
    }
}

pub fn numbers(page: &mut Page, report: &Report) {
    let Some(row) = Row::new(report).filter(|row| row.status != Status::Error) else { return };
    numbers_line(page, &row, report.rename.as_ref().map(|rename| rename.title(" => ")));
}

/// For a file of a patch.
pub fn file_numbers(page: &mut Page, row: &Row, file: &File) {
    numbers_line(page, row, file.origin.map(|_| names::joined(file.paths.each().map(Vec::as_slice), " => ")));
}

fn numbers_line(page: &mut Page, row: &Row, renamed: Option<Vec<u8>>) {
    match row.counts {
        Some(counts) => write!(page, "{}\t{}\t", counts.added, counts.removed),
        None => page.put("-\t-\t"),
    }
    page.text(renamed.as_ref().unwrap_or(&row.name));
    page.newline();
}

pub fn histogram(page: &mut Page, rows: &[Row], unit: Unit, width: usize) {
    let rows: Vec<(String, &Row)> =
        rows.iter().filter(|row| row.status != Status::Error).map(|row| (escaped(&row.name), row)).collect();
    if rows.is_empty() {
        return;
    }
    let counts = || rows.iter().filter_map(|(_, row)| row.counts);
    let most = counts().map(|counts| counts.added + counts.removed).max().unwrap_or(0);
    let (width, count_width) = (width.min(1000), digits(most));
    let name_width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0).min(width * 5 / 8);
    let room = width.saturating_sub(name_width + count_width + 5).max(10);
    // Any change at all gets a mark.
    let scaled = |count: usize| {
        if most <= room || count == 0 {
            count
        } else {
            1 + (count as u64 * (room as u64 - 2) / most as u64) as usize
        }
    };
    for (name, row) in &rows {
        write!(page, " {name}");
        page.spaces(name_width.saturating_sub(name.width()));
        match row.counts {
            Some(Counts { added, removed, .. }) => {
                write!(
                    page,
                    " | {:count_width$}{}",
                    added + removed,
                    if added + removed > 0 { " " } else { "" }
                );
                for (side, mark, count) in [(Side::New, "+", added), (Side::Old, "-", removed)] {
                    if count > 0 {
                        page.pen(Pen::Inked((!page.is_themed()).then(|| Style::of(side)), Ink::Sign(side)));
                        page.put(mark.repeat(scaled(count)));
                        page.style(None);
                    }
                }
            }
            None => write!(page, " | {}", if row.binary { "Bin" } else { row.status.name() }),
        }
        page.newline();
    }
    let (added, removed) =
        counts().fold((0, 0), |sum, counts| (sum.0 + counts.added, sum.1 + counts.removed));
    let unit = match unit {
        Unit::Line => String::new(),
        unit => format!("{} ", unit.name()),
    };
    let (files, added, removed) = (
        plural(rows.len(), "file"),
        plural(added, &format!("{unit}insertion")),
        plural(removed, &format!("{unit}deletion")),
    );
    writeln!(page, " {files} changed, {added}(+), {removed}(-)");
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
