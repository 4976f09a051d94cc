//! Pairs the records of a lock file, or of similar data, by their names.
//!
//! Records share so much boilerplate that matching any two of them keeps more text than matching the
//! right two. So they are paired first, and words are only matched within a pair.
//!
//! A record is a *head* line followed by at least two fields, such as `version = "1.0"`. The head is
//! either a `[section]` or is indented less than its fields. Records of one kind have the same first
//! field. A record's name is its head, or its first field if the head is only something like `{`.

use std::ops::Range;

use super::budgets::RECORD_LINES;
use super::pairing::{gaps, mix, pair_up};
use super::weights::{MIN_DIFFERENT_FIELDS, TRIVIAL_TEXT};
use crate::align::{few_edits, in_bytes, joined, kept_runs};
use crate::base::{ByteRanges, Pair, Region, SIDES, Side};
use crate::tokens::{Rules, Tokens};

/// Returns the name of the field on a line, in TOML, JSON, YAML, XML or a `yarn.lock`.
fn field(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii();
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-./@".contains(byte);
    let (name, rest) = match line {
        [b'"', rest @ ..] => line.split_at(memchr::memchr(b'"', rest)? + 2),
        [b'<', rest @ ..] => line.split_at(1 + rest.iter().take_while(is_in_name).count()),
        _ => line.split_at(line.iter().take_while(is_in_name).count()),
    };
    let has_value = match rest {
        [b':', ..] | [b' ', b':' | b'"', ..] | [b' ', b'=', b' ', ..] => true,
        [b' ', value @ ..] => !value.contains(&b' ') && value.iter().any(u8::is_ascii_digit),
        [b'>', value @ ..] => value.ends_with(b">"),
        _ => false,
    };
    (has_value && !name.is_empty()).then_some(name)
}

/// Whether a line could be data. Outside quotes, it has no call or statement, and no two words in a row
/// unless they are a field's value.
fn is_data(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    if line.starts_with(b"# ") || line.ends_with(b";") {
        return line[0] == b'#';
    }
    let (mut is_quoted, mut is_field) = (false, false);
    for (at, &byte) in line.iter().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'(' if !is_quoted => return false,
            // The line is trimmed, so a space has a byte on each side.
            b' ' if !is_quoted
                && !is_field
                && line[at - 1].is_ascii_alphanumeric()
                && line[at + 1].is_ascii_alphanumeric() =>
            {
                is_field = field(line).is_some();
                if !is_field {
                    return false;
                }
            }
            _ => {}
        }
    }
    true
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

fn is_section(line: &[u8]) -> bool {
    matches!(line.trim_ascii_end(), [b'[', _, .., b']'])
}

struct Head<'a> {
    first_field: &'a [u8],
    /// The line with the record's name: the head or the line after it.
    name_line: usize,
}

fn head<'a>(lines: &Tokens<'a>, at: usize) -> Option<Head<'a>> {
    let [line, first, second] =
        (at + 2 < lines.len()).then(|| [at, at + 1, at + 2].map(|at| lines.get(at)))?;
    let text = line.trim_ascii();
    let opens = !text.is_empty() && indent(first) > indent(line) || is_section(line);
    if !opens || indent(second) != indent(first) || field(second).is_none() {
        return None;
    }
    let is_bare_tag = text.starts_with(b"<") && !text.contains(&b' ');
    let is_nameless = text.starts_with(b"[[") || is_bare_tag || !text.iter().any(u8::is_ascii_alphanumeric);
    Some(Head { first_field: field(first)?, name_line: at + usize::from(is_nameless) })
}

/// Where a record's name changed, the diff by line may have paired the wrong records. This widens such a
/// region to whole records, and joins it to the regions that it meets unless they are `settled`.
pub fn widen(lines: Pair<&Tokens>, regions: Vec<Region>, settled: impl Fn(&Region) -> bool) -> Vec<Region> {
    let mut widened: Vec<Region> = Vec::with_capacity(regions.len());
    let mut regions = regions.into_iter().peekable();
    while let Some(mut region) = regions.next() {
        let changed = |side: Side| changed_head(side.pick::<&Tokens>(&lines), side.range(&region));
        let Some(kind) = changed(Side::Old).or_else(|| changed(Side::New)).filter(|_| !settled(&region))
        else {
            widened.push(region);
            continue;
        };
        let head_at = |lines, at| head(lines, at).filter(|head| head.first_field == kind.first_field);

        // Upwards, until both sides start with a head. One unchanged line stays below a settled region.
        for _ in 0..RECORD_LINES {
            let Pair { old, new } = Pair::new(region.old.start, region.new.start);
            let starts_record = head_at(lines.old, old).is_some() && head_at(lines.new, new).is_some();
            if old == 0 || new == 0 || starts_record || !is_data(lines.old.get(old - 1)) {
                break;
            } else if widened.last().is_none_or(|above| above.old.end + 1 < old) {
                (region.old.start, region.new.start) = (old - 1, new - 1);
            } else if let Some(above) = widened.pop_if(|above| !settled(above)) {
                region = joined(&above, &region);
            }
        }

        // Downwards, until a record whose name was kept.
        let mut added = 0;
        while added < RECORD_LINES && region.old.end < lines.old.len() {
            let (at, next) = (region.old.end, regions.peek().map_or(usize::MAX, |below| below.old.start));
            if !is_data(lines.old.get(at)) || head_at(lines.old, at).is_some_and(|head| head.name_line < next)
            {
                break;
            } else if at + 1 < next {
                (region.old.end, region.new.end, added) = (at + 1, region.new.end + 1, added + 1);
            } else if let Some(below) = regions.next_if(|below| !settled(below)) {
                (region, added) = (joined(&region, &below), 0);
            } else {
                break;
            }
        }
        widened.push(region);
    }
    widened
}

/// Finds a record whose name is among some `changed` lines.
fn changed_head<'a>(lines: &Tokens<'a>, changed: Range<usize>) -> Option<Head<'a>> {
    let near = (changed.start.saturating_sub(1)..changed.end).take(RECORD_LINES);
    let mut heads = near.take_while(|&at| is_data(lines.get(at))).filter_map(|at| head(lines, at));
    heads.find(|head| changed.contains(&head.name_line))
}

/// Hashes the letters and digits of some text, so that quotes and commas make no difference.
fn hash_words(text: &[u8]) -> u64 {
    let letters = text.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    letters.fold(0, |hash, &byte| mix(hash, byte.into()))
}

struct Record {
    lines: Range<usize>,
    name: u64,
    /// The hash and the length of each line that is not blank, sorted.
    contents: Vec<(u64, usize)>,
}

impl Record {
    fn new(lines: &Tokens, start: usize, head: &Head) -> Self {
        let (top, is_blank) = (lines.get(start), |at: usize| lines.get(at).trim_ascii().is_empty());
        let is_inside = |&at: &usize| match lines.get(at) {
            _ if is_blank(at) => true,
            line if is_section(top) => !is_section(line) && !is_blank(at - 1),
            line => {
                let closes = matches!(line.trim_ascii_start(), [b'}' | b']', ..] | [b'<', b'/', ..]);
                indent(line) > indent(top) || indent(line) == indent(top) && closes
            }
        };
        let range = start..start + 1 + (start + 1..lines.len()).take_while(is_inside).count();
        // A name such as `cat@^1.2` ends before its range of versions.
        let name = lines.get(head.name_line).trim_ascii();
        let end = name.windows(2).position(|at| at[0].is_ascii_alphanumeric() && at[1] == b'@');
        let name = hash_words(&name[..end.map_or(name.len(), |last| last + 1)]);
        let texts = range.clone().map(|at| lines.get(at).trim_ascii()).filter(|text| !text.is_empty());
        let mut contents: Vec<_> = texts.map(|text| (hash_words(text), text.len())).collect();
        contents.sort_unstable();
        Self { lines: range, name, contents }
    }

    /// Counts the lines that `other` lacks. Also returns the share of the text, out of 100, that is in the rest.
    fn compare(&self, other: &Self) -> (usize, usize) {
        let (mut missing, mut kept, mut total) = (0, 0, 0);
        for line @ (_, length) in &self.contents {
            let is_kept = other.contents.binary_search(line).is_ok();
            missing += usize::from(!is_kept);
            kept += if is_kept { *length } else { 0 };
            total += length;
        }
        (missing, 100 * kept / total)
    }

    /// Whether the record may only have been renamed.
    fn resembles(&self, other: &Self) -> bool {
        let (missing, percent) = self.compare(other);
        missing < MIN_DIFFERENT_FIELDS || percent > 50
    }
}

/// Whether some lines on each side belong to records that were removed and added, and that have neither a name
/// nor most of their text in common. What such lines share is boilerplate, and was not moved.
pub fn are_unrelated_records(
    lines: Pair<&Tokens>,
    within: &Region,
    is_changed: impl Fn(Side, usize) -> bool,
) -> bool {
    let records = |side: Side| {
        let (lines, range) = (*side.pick(&lines), side.range(within));
        let is_data = |&at: &usize| is_data(lines.get(at));
        let mut records: Vec<Record> = Vec::new();
        if range.len() > RECORD_LINES || !range.clone().all(|at| is_data(&at)) {
            return records;
        }
        let top = range.start - (0..range.start).rev().take(RECORD_LINES).take_while(is_data).count();
        for at in top..range.end {
            let is_nested = records.last().is_some_and(|outer| outer.lines.contains(&at));
            let head = head(lines, at).filter(|head| !is_nested && is_changed(side, head.name_line));
            records.extend(head.map(|head| Record::new(lines, at, &head)));
        }
        records.retain(|record| record.lines.end > range.start);
        records
    };
    let Pair { old, new } = SIDES.map(records);
    let is_related = |old: &Record| new.iter().any(|new| old.name == new.name || old.resembles(new));
    !old.is_empty() && !new.is_empty() && !old.iter().any(is_related)
}

/// Returns the records of the commonest kind, or `None` if the text is not data or a side has no record.
fn records(lines: &Pair<Tokens>) -> Option<Pair<Vec<Record>>> {
    let heads: Pair<Vec<(usize, Head)>> =
        lines.each().map(|lines| (0..lines.len()).filter_map(|at| Some((at, head(lines, at)?))).collect());
    let mut kinds: Vec<(&[u8], usize)> = Vec::new();
    for (lines, heads) in lines.each().zip(heads.each()).both() {
        kinds.extend(heads.iter().map(|(at, head)| (head.first_field, indent(lines.get(*at)))));
    }
    kinds.sort_unstable();
    let same_kinds = kinds.chunk_by(|a, b| a.0 == b.0);
    let kind = same_kinds.max_by_key(|same| (same.len(), std::cmp::Reverse(same[0].1)))?[0].0;
    let records = lines.each().zip(heads).map(|(lines, heads)| {
        let mut records: Vec<Record> = Vec::new();
        for (at, head) in heads.iter().filter(|(_, head)| head.first_field == kind) {
            // A record that is nested in another ends the outer one.
            if let Some(outer) = records.last_mut() {
                outer.lines.end = outer.lines.end.min(*at);
            }
            records.push(Record::new(lines, *at, head));
        }
        records
    });
    records.all(|records| !records.is_empty()).then_some(records)
}

/// Returns the runs of whole lines that face each other, or `None` if the texts are not records.
pub fn parts(text: Pair<&[u8]>) -> Option<Vec<ByteRanges>> {
    let is_tall = |text: &&[u8]| memchr::memchr_iter(b'\n', text).nth(1).is_some();
    if !text.all(is_tall) || !text.all(|text| text.split(|&byte| byte == b'\n').all(is_data)) {
        return None;
    }
    let lines = text.map(|text| Tokens::lines(text, &Rules::default()));
    let records = records(&lines)?;
    let lengths = records.each().map(Vec::len);
    let pairs = pair_up(
        lengths,
        |side, at| Some(side.pick(&records)[at].name),
        // Of several records with one name, the most alike are paired.
        |at| match (&records.old[at.old], &records.new[at.new]) {
            (old, new) if old.name == new.name => 100 + old.compare(new).1 as u32,
            _ => 0,
        },
    );
    let (mut parts, mut from) = (Vec::new(), Pair::new(0, 0));
    for (gap, pair) in gaps(&pairs, lengths) {
        let paired = pair.map(|at| records.each().zip(at).map(|(records, at)| records[at].lines.clone()));
        let to = paired
            .as_ref()
            .map_or(lines.each().map(Tokens::len), |lines| lines.each().map(|lines| lines.start));
        let between = Region { old: from.old..to.old, new: from.new..to.new };
        parts.extend(around_unpaired(between, SIDES.map(|side| &side.pick(&records)[side.range(&gap)])));
        if let Some(Pair { old, new }) = paired {
            from = Pair::new(old.end, new.end);
            push_paired(lines.each(), &Region { old, new }, &mut parts);
        }
    }
    parts.retain(|part| !part.old.is_empty() && !part.new.is_empty());
    Some(parts.iter().map(|part| in_bytes(lines.each(), part)).collect())
}

/// Adds two paired records. Their runs of equal lines are parts of their own, which need no aligning.
fn push_paired(lines: Pair<&Tokens>, records: &Region, parts: &mut Vec<Region>) {
    let changes = few_edits(lines, records, None).unwrap_or_else(|| vec![records.clone()]);
    let mut rest = records.clone();
    for (kept, _) in kept_runs(records, &changes) {
        if lines.old.text[lines.old.span(kept.old.clone())].trim_ascii().len() > TRIVIAL_TEXT {
            parts.push(Region { old: rest.old.start..kept.old.start, new: rest.new.start..kept.new.start });
            (rest.old.start, rest.new.start) = (kept.old.end, kept.new.end);
            parts.push(kept);
        }
    }
    parts.push(rest);
}

/// Returns the parts of the lines `between` two pairs. They leave out the `unpaired` records, unless one
/// may have been renamed or other lines that are kept would be left out with them.
fn around_unpaired(between: Region, unpaired: Pair<&[Record]>) -> Vec<Region> {
    if unpaired.any(|records| records.is_empty()) {
        return vec![between];
    }
    let Pair { old, new } =
        unpaired.map(|records| records[0].lines.start..records[records.len() - 1].lines.end);
    let above = Region { old: between.old.start..old.start, new: between.new.start..new.start };
    let below = Region { old: old.end..between.old.end, new: new.end..between.new.end };
    let is_lopsided = |lines: &Region| lines.old.is_empty() != lines.new.is_empty();
    let has_holes = |records: &&[Record]| records.windows(2).any(|at| at[0].lines.end < at[1].lines.start);
    let may_be_renamed = unpaired.old.iter().zip(unpaired.new).all(|(old, new)| old.resembles(new));
    if may_be_renamed || is_lopsided(&above) && is_lopsided(&below) || unpaired.all(has_holes) {
        vec![between]
    } else {
        vec![above, below]
    }
}
