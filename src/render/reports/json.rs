//! JSON Lines: an object for each pair. `docs/ci.md` defines the fields.

use super::{Report, Summary, Totals};
use crate::base::{Pair, Region, Side};
use crate::diff::{Counts, Diff, Heading, Headings, Hunk, Line, Segment};
use crate::input::patch::Origin;
use crate::render::paint::glyphs::is_control;
use crate::render::paint::{Hunks, Page};
use crate::tokens::{Unit, lines};

#[derive(Clone, Debug)]
pub struct Json(pub Hunks);

impl Json {
    pub fn hunks(&self, page: &mut Page, diff: &Diff) {
        let mut headings = Headings::new(&Heading::Given);
        for (at, found) in diff.hunks(self.0.context).enumerate() {
            page.put(if at > 0 { self.separator() } else { "" });
            hunk(page, diff, &found, headings.path(diff, &found));
        }
    }
}

impl Report for Json {
    fn is_document(&self) -> bool {
        true
    }

    fn includes_every_file(&self) -> bool {
        true
    }

    fn lists_files(&self) -> bool {
        false
    }

    fn begin_file(&self, page: &mut Page, file: &Summary, known: Totals) {
        page.put(r#"{"version":1,"#);
        sides(page, &file.names);
        if known == Totals::BeforeHunks {
            totals(page, file);
        }
        page.put(r#","hunks":["#);
    }

    fn separator(&self) -> &'static str {
        ","
    }

    fn end_file(&self, page: &mut Page, file: &Summary, known: Totals) {
        page.put("]");
        if known == Totals::AfterHunks {
            totals(page, file);
        }
        page.put("}\n");
    }
}

fn sides(page: &mut Page, names: &Pair<Vec<u8>>) {
    text(page, "old", &names.old);
    page.put(",");
    text(page, "new", &names.new);
}

fn totals(page: &mut Page, file: &Summary) {
    let (Counts { kept, removed, added, .. }, minimal) = (file.counts.unwrap_or_default(), file.is_minimal);
    write!(page, r#","status":"{}","unit":"{}","#, file.status.name(), file.unit.name());
    write!(page, r#""kept":{kept},"removed":{removed},"added":{added},"minimal":{minimal},"notes":"#);
    array(page, &file.notes, |page, note| string(page, note));
    if let Some(source) = file.source.as_ref().filter(|source| source.origin == Origin::Renamed) {
        page.put(r#","rename":{"#);
        sides(page, &source.paths);
        if let Some(similarity) = source.similarity {
            write!(page, r#","similarity":{similarity}"#);
        }
        page.put("}");
    }
    if let Some(commit) = &file.commit {
        write!(page, r#","commit":"{commit}""#);
    }
}

fn hunk(page: &mut Page, diff: &Diff, hunk: &Hunk, path: Option<Vec<u8>>) {
    let Region { old, new } = diff.in_files(hunk);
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
                // Without `--readable`, moves add a field and leave the spans as they are.
                let emphasis =
                    if diff.is_readable() { diff.emphasis(change) } else { diff.emphasis_in_place(change) };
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
    let whole = (cover && line.is_unrelated())
        .then(|| 0..lines::body(&line.text).len())
        .filter(|whole| !whole.is_empty());
    let spans = line.spans.iter().map(|span| span.range.clone()).chain(whole);
    array(page, spans, |page, span| write!(page, "[{},{}]", span.start, span.end));
    let partners = line.moved.iter().filter_map(|moved| Some((moved, moved.partner?)));
    if let Some((moved, partner)) = partners.max_by_key(|(moved, _)| moved.range.len()) {
        page.put(r#","moved":{"#);
        text(page, "path", &moved.other_end.path);
        write!(page, r#","line":{partner}}}"#);
    }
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
    for part in quoted.split_inclusive(is_control) {
        match part.chars().next_back().filter(|&c| is_control(c)) {
            Some(c) => write!(page, "{}\\u{:04x}", &part[..part.len() - c.len_utf8()], u32::from(c)),
            None => page.put(part),
        }
    }
}
