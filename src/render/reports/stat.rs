//! Counts of what changed: `--numstat` for scripts, `--stat` for people.

use unicode_width::UnicodeWidthStr;

use super::{Pending, Report, Status, Summary, Totals};
use crate::base::Side;
use crate::diff::Counts;
use crate::render::paint::{Foreground, Page, Pen, Style, digits, escaped};
use crate::tokens::Unit;

pub struct Numbers;

impl Report for Numbers {
    fn lists_files(&self) -> bool {
        false
    }

    fn end_file(&self, page: &mut Page, file: &Summary, _: Totals) {
        match file.counts {
            _ if file.status == Status::Error => return,
            Some(counts) => write!(page, "{}\t{}\t", counts.added, counts.removed),
            None => page.put("-\t-\t"),
        }
        page.text(&file.title(" => "));
        page.newline();
    }

    fn text(&self, page: &mut Page, text: &[u8], _: &mut Pending) {
        page.foreign(text);
    }
}

#[derive(Clone, Debug)]
pub struct Histogram {
    pub width: usize,
}

impl Report for Histogram {
    fn lists_files(&self) -> bool {
        true
    }

    /// Each commit of a log gets a histogram of its own.
    fn text(&self, page: &mut Page, text: &[u8], pending: &mut Pending) {
        histogram(page, &std::mem::take(&mut pending.files), pending.unit, self.width);
        page.foreign(text);
    }

    fn finish(&self, page: &mut Page, pending: &Pending, _: Option<&str>) {
        histogram(page, &pending.files, pending.unit, self.width);
    }
}

fn histogram(page: &mut Page, files: &[Summary], unit: Unit, width: usize) {
    let files = files.iter().filter(|file| file.status != Status::Error);
    let rows: Vec<(String, &Summary)> = files.map(|file| (escaped(&file.title(" → ")), file)).collect();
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
                        page.pen(Pen::Tinted(
                            (!page.is_themed()).then(|| Style::of(side)),
                            Foreground::Sign(side),
                        ));
                        page.put(mark.repeat(scaled(count)));
                        page.style(None);
                    }
                }
            }
            None => write!(page, " | {}", if row.is_binary { "Bin" } else { row.status.name() }),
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
