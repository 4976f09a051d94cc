//! One self-contained page, with no script. Sections are written as they are
//! ready; the list of files comes last, and the style sheet lifts it to the top.

use super::stat::{Row, plural};
use crate::base::{Pair, Side};
use crate::diff::{Diff, Headings, Likeness, Line, Segment};
use crate::render::paint::glyphs::{self, Glyph, Mark, Reveal};
use crate::render::paint::line::NO_NEWLINE;
use crate::render::paint::{Hunks, Page, Ranges, names};
use crate::render::programs::messages;
use crate::render::verdict::{Report, Status, Verdict};
use crate::tokens::Unit;

pub fn begin(page: &mut Page) {
    page.put(concat!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
        "<title>lcsdiff report</title>\n<style>\n",
        include_str!("report.css"),
        "</style>\n</head>\n<body>\n",
    ));
}

pub fn section(page: &mut Page, report: &Report, row: &Row, hunks: Option<&Hunks>) {
    write!(page, "<details open id=\"f{}\">\n<summary><b>", report.index);
    text(page, &row.name);
    page.put("</b> ");
    summary(page, row, " ");
    page.put("</summary>\n");
    let mut note = |note: &[u8]| {
        page.put("<p class=\"note\">");
        text(page, note);
        page.put("</p>\n");
    };
    match report.verdict {
        Verdict::Text(diff) => {
            diff.notes.iter().for_each(|text| note(text.as_bytes()));
            table(page, report, diff, hunks);
        }
        Verdict::Identical(_) if report.rename.is_some() => note(b"Only the name changed."),
        Verdict::Identical(_) => note(b"The file is empty."),
        _ => note(&messages::sentence(report, true, false, false)),
    }
    page.put("</details>\n");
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

fn table(page: &mut Page, report: &Report, diff: &Diff, hunks: Option<&Hunks>) {
    page.put(
        "<table class=\"diff\">\n<colgroup><col class=\"n\"><col><col class=\"n\"><col></colgroup>\n<tr>",
    );
    for name in report.names.each().both() {
        page.put("<th colspan=\"2\">");
        text(page, names::bytes(name.shown()));
        page.put("</th>");
    }
    page.put("</tr>\n");
    let mut headings = Headings::new(hunks.and_then(|hunks| hunks.heading.as_ref()));
    for hunk in hunks.into_iter().flat_map(|hunks| diff.hunks(hunks.context)) {
        write!(page, "<tr class=\"hunk\"><td colspan=\"4\">{} ", Ranges(&hunk));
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
                        row(page, report.index, lines.map(Some));
                    }
                }
                Segment::Changed(change) => {
                    diff.paired_lines(change, &diff.emphasis(change))
                        .for_each(|lines| row(page, report.index, lines));
                }
            }
        }
    }
    page.put("</table>\n");
}

fn row(page: &mut Page, file: usize, halves: Pair<Option<(usize, Line)>>) {
    page.put("<tr>");
    for (half, (letter, tag)) in halves.zip(Pair::new(('o', "del"), ('n', "ins"))).both() {
        let Some((index, line)) = half else {
            page.put("<td class=\"none\" colspan=\"2\"></td>");
            continue;
        };
        let (number, class) = (index + 1, if line.changed.is_some() { tag } else { "kept" });
        write!(
            page,
            "<td class=\"n\" id=\"f{file}{letter}{number}\"><a href=\"#f{file}{letter}{number}\">{number}</a></td>"
        );
        let quiet = if line.likeness == Likeness::Respaced { " quiet" } else { "" };
        write!(page, "<td class=\"{class}{quiet}\">");
        let mut inside = Mark::None;
        let mut enter = |page: &mut Page, mark: Mark| {
            if mark != inside && inside != Mark::None {
                write!(page, "</{tag}>");
            }
            if mark != inside && mark != Mark::None {
                write!(page, "<{tag}{}>", if mark == Mark::Space { " class=\"space\"" } else { "" });
            }
            inside = mark;
        };
        glyphs::of_line(&line, |found, mark| {
            enter(page, mark);
            glyph(page, &found);
        });
        enter(page, Mark::None);
        if line.unterminated && line.changed.is_some() {
            write!(page, "<small>{NO_NEWLINE}</small>");
        }
        page.put("</td>");
    }
    page.put("</tr>\n");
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
    if let Some(note) = skipped {
        page.put("<p class=\"note\">");
        text(page, note.as_bytes());
        page.put("</p>\n");
    }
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
