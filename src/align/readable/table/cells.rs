//! Splits a line into cells, and recognises a table by its file's name or by its look.

use std::ops::Range;

use crate::align::readable::budgets::SAMPLED_BYTES;
use crate::align::readable::weights::MIN_LOOSE_ROWS;
use crate::base::Pair;

/// In order of preference, since a comma may also be a decimal point. A space stands for any run of spaces.
const SEPARATORS: &[u8] = b"\t|;, ";

/// How the lines of two texts divide into cells.
#[derive(Clone, Copy)]
pub struct Grid {
    pub separator: u8,
    /// The number of cells in a row. A line with another number is not a row.
    pub widths: Pair<usize>,
}

/// Fills `cells` with the cells of a line that has no line ending.
pub fn split(line: &[u8], separator: u8, cells: &mut Vec<Range<usize>>) {
    cells.clear();
    let (mut start, mut is_quoted) = (0, false);
    for (at, &byte) in line.iter().enumerate() {
        if byte == b'"' {
            // A quote opens only at the start of a cell. A doubled one closes and opens again.
            is_quoted = !is_quoted && matches!(line[start..at].trim_ascii_start(), [] | [b'"', .., b'"']);
        } else if byte == separator && !is_quoted && !(byte == b'|' && line[..at].ends_with(b"\\")) {
            cells.extend(Some(start..at).filter(|cell| separator != b' ' || !cell.is_empty()));
            start = at + 1;
        }
    }
    cells.extend(Some(start..line.len()).filter(|cell| separator != b' ' || !cell.is_empty()));
}

/// Returns a cell without its padding and quotes.
pub fn value(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner,
        bare => bare,
    }
}

pub fn is_number(value: &[u8]) -> bool {
    let is_part = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b',' | b'-' | b'+' | b'e' | b'E');
    value.last().is_some_and(u8::is_ascii_digit) && value.iter().all(is_part)
}

/// Returns the separators that a file such as `data.csv` may use.
pub fn separators_by_name(name: &[u8]) -> Option<&'static [u8]> {
    let mut extension = *name.last_chunk::<4>()?;
    extension.make_ascii_lowercase();
    match &extension {
        b".csv" => Some(&SEPARATORS[..4]),
        b".tsv" | b".tab" => Some(b"\t"),
        b".psv" => Some(b"|"),
        _ => None,
    }
}

/// A quick test of a text's first line, which nearly all code and prose fails.
pub fn may_start_table(text: &[u8]) -> bool {
    let text = &text[..text.len().min(SAMPLED_BYTES)];
    let text = &text[text.iter().take_while(|byte| matches!(byte, b'\n' | b'\r')).count()..];
    let line = &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())];
    let is_indented = line.first().is_none_or(u8::is_ascii_whitespace);
    line.trim_ascii_start().starts_with(b"|")
        || !is_indented && (memchr::memchr3(b',', b'\t', b'|', line).is_some() || line.contains(&b';'))
        || line.iter().any(u8::is_ascii_digit)
            && row_width(line, b' ', MIN_LOOSE_ROWS, &mut Vec::new()).is_some()
}

impl Grid {
    /// Picks the one of `separators` that gives the most lines of the same width.
    pub fn by_vote(separators: &[u8], sample: &Pair<Vec<&[u8]>>) -> Option<Self> {
        let grids = separators.iter().rev().filter_map(|&separator| {
            let Pair { old, new } = sample.each().map(|lines| usual_width(lines, separator));
            let ((old_rows, old), (new_rows, new)) = (old?, new?);
            let widths = Pair::new(old, new);
            widths.any(|&width| width > 1).then_some((old_rows + new_rows, Self { separator, widths }))
        });
        grids.max_by_key(|(rows, _)| *rows).map(|(_, grid)| grid)
    }

    /// Finds a separator that divides all of each side's lines evenly, and not as it would in code or prose.
    pub fn by_look(sample: &Pair<Vec<&[u8]>>) -> Option<Self> {
        let first = sample.old.first()?;
        let mut cells = Vec::new();
        let height = sample.old.len().min(sample.new.len());
        SEPARATORS.iter().filter(|separator| first.contains(separator)).find_map(|&separator| {
            let mut width_of = |lines: &[&[u8]]| {
                let mut widths = lines.iter().map(|line| row_width(line, separator, height, &mut cells));
                let first = widths.next()??;
                widths.all(|width| width == Some(first)).then_some(first)
            };
            let widths = Pair::new(width_of(&sample.old)?, width_of(&sample.new)?);
            let is_even = widths.old == widths.new;
            let is_table = match separator {
                b' ' => is_even && widths.old > 1,
                _ if height == 1 => is_even && widths.old > 2,
                _ => widths.all(|&width| width > 1),
            };
            is_table.then_some(Self { separator, widths })
        })
    }
}

/// Returns how many lines have the commonest number of cells, and that number.
fn usual_width(lines: &[&[u8]], separator: u8) -> Option<(usize, usize)> {
    let mut cells = Vec::new();
    let mut width = |line| {
        split(line, separator, &mut cells);
        cells.len()
    };
    let mut widths: Vec<usize> = lines.iter().map(|line| width(line)).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max()
}

/// Returns the number of cells in a line, if it looks like a row of a table that has `height` rows.
fn row_width(line: &[u8], separator: u8, height: usize, cells: &mut Vec<Range<usize>>) -> Option<usize> {
    let (trimmed, is_tall) = (line.trim_ascii(), height >= MIN_LOOSE_ROWS);
    let is_framed = separator == b'|' && matches!(trimmed, [b'|', .., b'|']);
    // A final comma may be an empty last column, unless the commas have spaces after them as in a list.
    let has_empty_column = || is_tall && separator == b',' && !trimmed.windows(2).any(|at| at == b", ");
    let ends_like_code =
        matches!(trimmed, [.., b';' | b'{']) || trimmed.ends_with(b",") && !has_empty_column();
    let is_ruled_out = match separator {
        b' ' => !is_tall,
        _ => !is_framed && (ends_like_code || line[0].is_ascii_whitespace()),
    };
    if is_ruled_out {
        return None;
    }
    split(line, separator, cells);
    let mut texts = cells.iter().map(|cell| &line[cell.clone()]);
    let looks_right = match separator {
        b' ' => 3 * texts.filter(|cell| cell.iter().any(u8::is_ascii_digit)).count() >= cells.len(),
        _ if is_framed => true,
        _ => texts.all(|cell| {
            let count = |set: &[u8]| cell.iter().filter(|byte| set.contains(byte)).count();
            // A call's arguments leave a bracket open. Prose and code put spaces around their separators.
            let is_loose = separator != b'\t'
                && (cell.trim_ascii().len() < cell.len() || height == 1 && count(b" =") > 0);
            matches!(cell, [b'"', .., b'"']) || count(b"([{") == count(b")]}") && (is_tall || !is_loose)
        }),
    };
    looks_right.then_some(cells.len())
}
