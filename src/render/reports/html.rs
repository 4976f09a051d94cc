//! One self-contained page, with no script. Sections are written as they are
//! ready; the list of files comes last, and the style sheet lifts it to the top.

use super::stat::{Row, plural};
use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Headings, Likeness, Line, Segment};
use crate::render::paint::glyphs::{self, Glyph, Mark, Reveal};
use crate::render::paint::line::NO_NEWLINE;
use crate::render::paint::theme::Shade;
use crate::render::paint::{Colouring, Hunks, Page, Ranges, names};
use crate::render::programs::messages;
use crate::render::verdict::{Report, Status, Verdict};
use crate::syntax::Kind;
use crate::tokens::{Unit, lines};

/// The condition under which the style sheet is dark.
const WHEN_DARK: &str = "(prefers-color-scheme: dark)";

pub fn begin(page: &mut Page, shade: Option<Shade>) {
    page.put(concat!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
        "<title>lcsdiff report</title>\n<style>\n",
    ));
    let when_dark = shade.map_or(WHEN_DARK, |shade| if shade == Shade::Dark { "all" } else { "not all" });
    page.put(include_str!("report.css").replace(WHEN_DARK, when_dark));
    page.put("</style>\n</head>\n<body>\n");
}

pub fn section(page: &mut Page, report: &Report, row: &Row, hunks: Option<&Hunks>) {
    begin_section(page, row);
    match report.verdict {
        Verdict::Text(diff) => {
            diff.notes.iter().for_each(|text| note(page, text.as_bytes()));
            begin_table(page, report.names.each().map(|name| names::bytes(name.shown())));
            hunks.into_iter().for_each(|hunks| rows(page, diff, hunks, report.index));
            page.put("</table>\n");
        }
        Verdict::Identical(_) if report.rename.is_some() => note(page, b"Only the name changed."),
        Verdict::Identical(_) => note(page, b"The file is empty."),
        _ => note(page, &messages::sentence(report, true, false, false)),
    }
    page.put("</details>\n");
}

/// What comes before the [`rows`] of a patch's file.
pub fn begin_excerpts(page: &mut Page, row: &Row, paths: Pair<&[u8]>) {
    begin_section(page, row);
    begin_table(page, paths);
}

pub fn end_excerpts(page: &mut Page, notes: &[String]) {
    page.put("</table>\n");
    if !notes.is_empty() {
        note(page, notes.join("; ").as_bytes());
    }
    page.put("</details>\n");
}

/// Lines between a patch's files, such as a commit's. They join the block that is `open`, or open one.
pub fn message(page: &mut Page, message: &[u8], open: &mut bool) {
    for line in message.split_inclusive(|&byte| byte == b'\n').map(lines::content) {
        if !*open && !line.is_empty() {
            page.put("<pre class=\"message\">");
            *open = true;
        }
        text(page, line);
        page.put("\n");
    }
}

pub fn end_message(page: &mut Page, open: &mut bool) {
    page.put(if std::mem::take(open) { "</pre>\n" } else { "" });
}

fn begin_section(page: &mut Page, row: &Row) {
    write!(page, "<details open id=\"f{}\">\n<summary><b>", row.index);
    text(page, &row.name);
    page.put("</b> ");
    summary(page, row, " ");
    page.put("</summary>\n");
}

fn note(page: &mut Page, note: &[u8]) {
    page.put("<p class=\"note\">");
    text(page, note);
    page.put("</p>\n");
}

fn summary(page: &mut Page, row: &Row, separator: &str) {
    write!(page, "<span class=\"status\">{}</span>{separator}", row.status.name());
    if let Some(counts) = row.counts {
        write!(
            page,
            "<span class=\"plus\">+{}</span> <span class=\"minus\">−{}</span>",
            counts.added, counts.removed
        );
    }
}

fn begin_table(page: &mut Page, names: Pair<&[u8]>) {
    page.put(
        "<table class=\"diff\">\n<colgroup><col class=\"n\"><col><col class=\"n\"><col></colgroup>\n<tr>",
    );
    for name in names.both() {
        page.put("<th colspan=\"2\">");
        text(page, name);
        page.put("</th>");
    }
    page.put("</tr>\n");
}

/// `file` is the place of the section in the report.
pub fn rows(page: &mut Page, diff: &Diff, hunks: &Hunks, file: usize) {
    let mut syntax = Colouring::by(diff, page.options.syntax);
    let mut headings = Headings::new(&hunks.heading);
    for hunk in diff.hunks(hunks.context) {
        write!(page, "<tr class=\"hunk\"><td colspan=\"4\">{} ", Ranges(diff, &hunk));
        text(page, &headings.above(diff, &hunk).unwrap_or_default());
        page.put("</td></tr>\n");
        for segment in hunk.segments() {
            match segment {
                Segment::Kept(lines) => {
                    for (old, new) in lines.old.zip(lines.new) {
                        let lines = Pair::new(
                            (old, diff.kept_line(Side::Old, old)),
                            (new, diff.kept_line(Side::New, new)),
                        );
                        row(page, file, diff.origin(), &mut syntax, lines.map(Some));
                    }
                }
                Segment::Changed(change) => {
                    diff.paired_lines(change, &diff.emphasis(change))
                        .for_each(|lines| row(page, file, diff.origin(), &mut syntax, lines));
                }
            }
        }
    }
}

fn row(
    page: &mut Page,
    file: usize,
    origin: Pair<usize>,
    syntax: &mut Colouring,
    halves: Pair<Option<(usize, Line)>>,
) {
    page.put("<tr>");
    for (side, half) in SIDES.zip(halves).both() {
        let (letter, tag) = if side == Side::Old { ('o', "del") } else { ('n', "ins") };
        let Some((index, line)) = half else {
            page.put("<td class=\"none\" colspan=\"2\"></td>");
            continue;
        };
        let (number, class) =
            (side.pick(&origin) + index + 1, if line.changed.is_some() { tag } else { "kept" });
        write!(
            page,
            "<td class=\"n\" id=\"f{file}{letter}{number}\"><a href=\"#f{file}{letter}{number}\">{number}</a></td>"
        );
        let quiet = if line.likeness == Likeness::Respaced { " quiet" } else { "" };
        write!(page, "<td class=\"{class}{quiet}\">");
        let line = syntax.colour(side, index, line);
        content(page, &line, tag);
        if line.unterminated && line.changed.is_some() {
            write!(page, "<small>{NO_NEWLINE}</small>");
        }
        page.put("</td>");
    }
    page.put("</tr>\n");
}

/// `tag` is the element for what changed. Tokens are elements within it.
fn content(page: &mut Page, line: &Line, tag: &str) {
    let (mut open_mark, mut open_kind) = (Mark::None, Kind::Text);
    let mut enter = |page: &mut Page, mark: Mark, kind: Kind| {
        if (mark, kind) == (open_mark, open_kind) {
            return;
        }
        page.put(if open_kind == Kind::Text { "" } else { "</span>" });
        if mark != open_mark && open_mark != Mark::None {
            write!(page, "</{tag}>");
        }
        match mark {
            _ if mark == open_mark => {}
            Mark::None => {}
            Mark::Space => write!(page, "<{tag} class=\"space\">"),
            Mark::Word | Mark::Warning => write!(page, "<{tag}>"),
        }
        if let Some(class) = class(kind) {
            write!(page, "<span class=\"{class}\">");
        }
        (open_mark, open_kind) = (mark, kind);
    };
    glyphs::of_line(line, |found, mark, kind| {
        enter(page, mark, kind);
        glyph(page, &found);
    });
    enter(page, Mark::None, Kind::Text);
}

fn class(kind: Kind) -> Option<char> {
    Some(match kind {
        Kind::Text => return None,
        Kind::Comment => 'c',
        Kind::String => 's',
        Kind::Keyword => 'k',
        Kind::Constant => 'v',
        Kind::Type => 't',
        Kind::Function => 'f',
    })
}

pub fn finish(page: &mut Page, rows: &[Row], unit: Unit, skipped: Option<&str>) {
    page.put("<nav>\n<h1>");
    let errors = rows.iter().filter(|row| row.status == Status::Error).count();
    match rows.len() - errors {
        0 if errors == 0 && skipped.is_none() => page.put("No differences"),
        files => write!(page, "{} changed, counted by {}", plural(files, "file"), unit.name()),
    }
    if errors > 0 {
        write!(page, "; {}", plural(errors, "error"));
    }
    page.put("</h1>\n");
    skipped.into_iter().for_each(|skipped| note(page, skipped.as_bytes()));
    page.put("<table>\n");
    for row in rows {
        write!(page, "<tr><td><a href=\"#f{}\">", row.index);
        text(page, &row.name);
        page.put("</a></td><td>");
        summary(page, row, "</td><td>");
        page.put("</td></tr>\n");
    }
    page.put("</table>\n</nav>\n</body>\n</html>\n");
}

fn text(page: &mut Page, text: &[u8]) {
    glyphs::each(text, Reveal::Controls, |found| glyph(page, &found));
}

fn glyph(page: &mut Page, glyph: &Glyph) {
    let is_escape = matches!(glyph, Glyph::Escape(_));
    page.put(if is_escape { "<kbd>" } else { "" });
    for part in glyph.bytes().split_inclusive(|byte| b"<>&\"'".contains(byte)) {
        let (entity, length) = match part.last() {
            Some(b'<') => ("&lt;", 1),
            Some(b'>') => ("&gt;", 1),
            Some(b'&') => ("&amp;", 1),
            Some(b'"') => ("&quot;", 1),
            Some(b'\'') => ("&#39;", 1),
            _ => ("", 0),
        };
        page.put(&part[..part.len() - length]);
        page.put(entity);
    }
    page.put(if is_escape { "</kbd>" } else { "" });
}
