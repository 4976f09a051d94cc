//! JSON Lines: an object for each pair. `docs/ci.md` defines the fields.

use lcsdiff::lcs::Change;

use crate::base::{Pair, Side};
use crate::diff::{Counts, Diff, Heading, Headings, Hunk, Likeness, Line, Segment};
use crate::input::patch::{Aside, File, Origin};
use crate::render::paint::{Hunks, Page, names};
use crate::render::programs::messages;
use crate::render::verdict::{Report, Status, Verdict};
use crate::tokens::{Unit, lines};

pub struct Summary {
    pub status: Status,
    pub counts: Counts,
    pub minimal: bool,
}

/// Without `hunks`, only the counts.
pub fn pair(page: &mut Page, report: &Report, unit: Unit, hunks: Option<&Hunks>) {
    if let Verdict::CommonDirectories = report.verdict {
        return;
    }
    let (diff, status) = (report.diff(), report.status());
    page.put(r#"{"version":1,"#);
    sides(page, report.names.each().map(|name| names::bytes(name.shown())));
    let counts = match report.verdict {
        Verdict::Text(diff) => diff.counts.unwrap_or_default(),
        Verdict::Identical(kept) => Counts { kept, ..Counts::default() },
        _ => Counts::default(),
    };
    let explained = status != Status::Identical && !matches!(report.verdict, Verdict::Identical(_));
    let notes = match diff {
        Some(diff) => diff.notes.iter().map(|note| note.clone().into_bytes()).collect(),
        None => Vec::from_iter(explained.then(|| messages::sentence(report, true, false, false))),
    };
    summary(page, &Summary { status, counts, minimal: diff.is_none_or(Diff::is_exact) }, unit, &notes);
    if let Some(found) = &report.rename {
        rename(page, found.paths.map(names::bytes), Some(found.similarity));
    }
    page.put(r#","hunks":"#);
    let hunks = diff
        .zip(hunks)
        .into_iter()
        .flat_map(|(diff, hunks)| diff.hunks(hunks.context).map(move |hunk| (diff, hunk)));
    let mut headings = Headings::new(&Heading::Given);
    array(page, hunks, |page, (diff, found)| hunk(page, diff, &found, headings.path(diff, &found)));
    page.put("}\n");
}

/// A hunk of a patch, after a comma.
pub fn excerpt(page: &mut Page, diff: &Diff, hunks: &Hunks) {
    for found in diff.hunks(hunks.context) {
        page.put(",");
        hunk(page, diff, &found, None);
    }
}

/// Some [`excerpt`]s, with the file's names if they are its first. The counts come after them all.
pub fn excerpts(page: &mut Page, first_of: Option<Pair<&[u8]>>, drawn: &[u8]) {
    let Some(paths) = first_of else { return page.put(drawn) };
    page.put(r#"{"version":1,"#);
    sides(page, paths);
    page.put(r#","hunks":["#);
    page.put(drawn.strip_prefix(b",").unwrap_or(drawn));
}

pub fn end_excerpts(
    page: &mut Page,
    found: &Summary,
    unit: Unit,
    notes: &[impl AsRef<[u8]>],
    file: &File,
    commit: Option<&str>,
) {
    page.put("]");
    summary(page, found, unit, notes);
    if file.origin == Some(Origin::Renamed) {
        rename(
            page,
            file.paths.each().map(Vec::as_slice),
            file.similarity.map(|percent| f64::from(percent) / 100.0),
        );
    }
    if let Some(commit) = commit {
        write!(page, r#","commit":"{commit}""#);
    }
    page.put("}\n");
}

/// A change that a patch tells of outside its hunks, with those lines as the notes.
pub fn aside(page: &mut Page, aside: &Aside, unit: Unit, commit: Option<&str>) {
    excerpts(page, Some(aside.paths.each().map(Vec::as_slice)), b"");
    let found = Summary { status: Status::Different, counts: Counts::default(), minimal: true };
    end_excerpts(page, &found, unit, &aside.lines, &File::default(), commit);
}

fn sides(page: &mut Page, names: Pair<&[u8]>) {
    text(page, "old", names.old);
    page.put(",");
    text(page, "new", names.new);
}

fn summary(page: &mut Page, summary: &Summary, unit: Unit, notes: &[impl AsRef<[u8]>]) {
    let Summary { status, counts: Counts { kept, removed, added, .. }, minimal } = summary;
    write!(page, r#","status":"{}","unit":"{}","#, status.name(), unit.name());
    write!(page, r#""kept":{kept},"removed":{removed},"added":{added},"minimal":{minimal},"notes":"#);
    array(page, notes, |page, note| string(page, note.as_ref()));
}

fn rename(page: &mut Page, paths: Pair<&[u8]>, similarity: Option<f64>) {
    page.put(r#","rename":{"#);
    sides(page, paths);
    if let Some(similarity) = similarity {
        write!(page, r#","similarity":{similarity}"#);
    }
    page.put("}");
}

fn hunk(page: &mut Page, diff: &Diff, hunk: &Hunk, path: Option<Vec<u8>>) {
    let Change { old, new } = diff.in_files(hunk);
    write!(page, r#"{{"old_start":{},"old_lines":{},"#, old.start + 1, old.len());
    write!(page, r#""new_start":{},"new_lines":{},"#, new.start + 1, new.len());
    if let Some(excerpt) = diff.excerpt.filter(|excerpt| excerpt.hunk.parents() > 1) {
        write!(page, r#""parent":{},"#, excerpt.parent + 1);
    }
    if let Some(path) = path {
        text(page, "path", &path);
        page.put(",");
    }
    page.put(r#""lines":["#);
    let mut separator = "";
    let mut put = |page: &mut Page, found: &Line| {
        page.put(std::mem::replace(&mut separator, ","));
        line(page, found, diff.is_readable() && diff.unit() == Unit::Line);
    };
    for segment in hunk.segments() {
        match segment {
            Segment::Kept(lines) => lines.old.for_each(|at| put(page, &diff.kept_line(Side::Old, at))),
            Segment::Changed(change) => {
                let emphasis = diff.emphasis(change);
                for side in [Side::Old, Side::New] {
                    diff.changed_lines(side, change, &emphasis).for_each(|line| put(page, &line));
                }
            }
        }
    }
    page.put("]}");
}

/// With `cover`, a line that is unlike the other side is one span.
fn line(page: &mut Page, line: &Line, cover: bool) {
    page.put(match line.changed {
        None => r#"{"kind":"kept","#,
        Some(Side::Old) => r#"{"kind":"removed","#,
        Some(Side::New) => r#"{"kind":"added","#,
    });
    text(page, "text", &line.text);
    page.put(r#","spans":"#);
    let whole = (cover && line.changed.is_some() && line.likeness == Likeness::Unlike)
        .then(|| 0..lines::body(&line.text).len())
        .filter(|whole| !whole.is_empty());
    let spans = line.spans.iter().map(|span| span.range.clone()).chain(whole);
    array(page, spans, |page, span| write!(page, "[{},{}]", span.start, span.end));
    page.put("}");
}

pub fn array<T>(page: &mut Page, items: impl IntoIterator<Item = T>, mut print: impl FnMut(&mut Page, T)) {
    page.put("[");
    for (at, item) in items.into_iter().enumerate() {
        page.put(if at > 0 { "," } else { "" });
        print(page, item);
    }
    page.put("]");
}

/// The field `name`. Bytes that are not UTF-8 also go, exactly, in `name_hex`.
pub fn text(page: &mut Page, name: &str, bytes: &[u8]) {
    write!(page, r#""{name}":"#);
    string(page, bytes);
    if str::from_utf8(bytes).is_err() {
        write!(page, r#","{name}_hex":"#);
        hex(page, bytes);
    }
}

pub fn hex(page: &mut Page, bytes: &[u8]) {
    page.put("\"");
    bytes.iter().for_each(|byte| write!(page, "{byte:02x}"));
    page.put("\"");
}

pub fn string(page: &mut Page, bytes: &[u8]) {
    let quoted = serde_json::Value::from(String::from_utf8_lossy(bytes)).to_string();
    // JSON allows some characters that a terminal would obey.
    for part in quoted.split_inclusive(crate::render::paint::glyphs::is_control) {
        match part.chars().next_back().filter(|&c| crate::render::paint::glyphs::is_control(c)) {
            Some(c) => write!(page, "{}\\u{:04x}", &part[..part.len() - c.len_utf8()], u32::from(c)),
            None => page.put(part),
        }
    }
}
