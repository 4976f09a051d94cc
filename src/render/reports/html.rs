//! One self-contained page, with no script. Sections are written as they are
//! ready; the list of files comes last, and the style sheet lifts it to the top.

use super::stat::plural;
use super::{Pending, Report, Status, Summary, Totals};
use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Headings, Likeness, Line, Segment};
use crate::input::ansi;
use crate::render::paint::glyphs::{self, Glyph, Mark, Reveal};
use crate::render::paint::line::NO_NEWLINE;
use crate::render::paint::theme::Shade;
use crate::render::paint::{Colouring, Hunks, Page, Ranges, Wrapped, moves};
use crate::syntax::Kind;
use crate::tokens::lines;

/// The condition under which the style sheet is dark.
const WHEN_DARK: &str = "(prefers-color-scheme: dark)";

#[derive(Clone, Debug)]
pub struct Html {
    pub hunks: Hunks,
    /// Without one, the page follows the browser.
    pub shade: Option<Shade>,
}

impl Report for Html {
    fn is_document(&self) -> bool {
        true
    }

    fn lists_files(&self) -> bool {
        true
    }

    fn begin(&self, page: &mut Page) {
        page.put(concat!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n",
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
            "<title>lcsdiff report</title>\n<style>\n",
        ));
        let when_dark =
            self.shade.map_or(WHEN_DARK, |shade| if shade == Shade::Dark { "all" } else { "not all" });
        page.put(include_str!("report.css").replace(WHEN_DARK, when_dark));
        page.put("</style>\n</head>\n<body>\n");
    }

    fn begin_file(&self, page: &mut Page, file: &Summary, known: Totals) {
        write!(page, "<details open id=\"f{}\">\n<summary><b>", file.index);
        text(page, &file.title(" → "));
        page.put("</b> ");
        totals(page, file, " ");
        page.put("</summary>\n");
        if known == Totals::BeforeHunks {
            file.notes.iter().for_each(|text| note(page, text));
        }
        if file.has_text {
            begin_table(page, &file.names);
        } else if file.notes.is_empty() {
            note(page, if file.source.is_some() { b"Only the name changed." } else { b"The file is empty." });
        }
    }

    fn end_file(&self, page: &mut Page, file: &Summary, known: Totals) {
        page.put(if file.has_text { "</table>\n" } else { "" });
        if known == Totals::AfterHunks && !file.notes.is_empty() {
            note(page, &file.notes.join(&b"; "[..]));
        }
        page.put("</details>\n");
    }

    fn text(&self, page: &mut Page, message: &[u8], pending: &mut Pending) {
        for line in ansi::strip(message).split_inclusive(|&byte| byte == b'\n').map(lines::content) {
            if !pending.in_text && !line.is_empty() {
                page.put("<pre class=\"message\">");
                pending.in_text = true;
            }
            text(page, line);
            page.put("\n");
        }
    }

    fn end_text(&self, page: &mut Page, pending: &mut Pending) {
        page.put(if std::mem::take(&mut pending.in_text) { "</pre>\n" } else { "" });
    }

    fn finish(&self, page: &mut Page, Pending { files, unit, .. }: &Pending, remark: Option<&str>) {
        page.put("<nav>\n<h1>");
        let errors = files.iter().filter(|file| file.status == Status::Error).count();
        match files.len() - errors {
            0 if errors == 0 && remark.is_none() => page.put("No differences"),
            files => write!(page, "{} changed, counted by {}", plural(files, "file"), unit.name()),
        }
        if errors > 0 {
            write!(page, "; {}", plural(errors, "error"));
        }
        page.put("</h1>\n");
        remark.into_iter().for_each(|remark| note(page, remark.as_bytes()));
        page.put("<table>\n");
        for file in files {
            write!(page, "<tr><td><a href=\"#f{}\">", file.index);
            text(page, &file.title(" → "));
            page.put("</a></td><td>");
            totals(page, file, "</td><td>");
            page.put("</td></tr>\n");
        }
        page.put("</table>\n</nav>\n</body>\n</html>\n");
    }
}

fn note(page: &mut Page, note: &[u8]) {
    page.put("<p class=\"note\">");
    text(page, note);
    page.put("</p>\n");
}

fn totals(page: &mut Page, file: &Summary, separator: &str) {
    write!(page, "<span class=\"status\">{}</span>{separator}", file.status.name());
    if let Some(counts) = file.counts {
        write!(
            page,
            "<span class=\"plus\">+{}</span> <span class=\"minus\">−{}</span>",
            counts.added, counts.removed
        );
    }
}

fn begin_table(page: &mut Page, names: &Pair<Vec<u8>>) {
    page.put(
        "<table class=\"diff\">\n<colgroup><col class=\"n\"><col><col class=\"n\"><col></colgroup>\n<tr>",
    );
    for name in names.each().both() {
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
                        let half = |(side, at)| Some((at, syntax.colour(side, at, diff.kept_line(side, at))));
                        row(page, file, diff.origin(), SIDES.zip(Pair::new(old, new)).map(half));
                    }
                }
                Segment::Changed(change) => {
                    let wrapped = Wrapped::find(diff, change, page.options.folding);
                    for halves in diff.paired_lines(change, &diff.emphasis(change)) {
                        let halves = SIDES.zip(halves).map(|(side, half)| {
                            let (at, line) = half?;
                            Some((at, wrapped.show(side, at, || syntax.colour(side, at, line))?))
                        });
                        if halves.any(Option::is_some) {
                            row(page, file, diff.origin(), halves);
                        }
                    }
                }
            }
        }
    }
}

fn row(page: &mut Page, file: usize, origin: Pair<usize>, halves: Pair<Option<(usize, Line)>>) {
    labels(page, &halves);
    page.put("<tr>");
    for (side, half) in SIDES.zip(halves).both() {
        let tag = if side == Side::Old { "del" } else { "ins" };
        let Some((index, line)) = half else {
            page.put("<td class=\"none\" colspan=\"2\"></td>");
            continue;
        };
        let (number, class) =
            (side.pick(&origin) + index + 1, if line.changed.is_some() { tag } else { "kept" });
        let id = line_id(file, side, number);
        write!(page, "<td class=\"n\" id=\"{id}\"><a href=\"#{id}\">{number}</a></td>");
        let manner = match line.likeness {
            _ if line.is_moved() => " moved",
            Likeness::Respaced => " quiet",
            Likeness::Edited | Likeness::Unlike => "",
        };
        write!(page, "<td class=\"{class}{manner}\">");
        content(page, &line, tag);
        if line.unterminated && line.changed.is_some() {
            write!(page, "<small>{NO_NEWLINE}</small>");
        }
        page.put("</td>");
    }
    page.put("</tr>\n");
}

fn line_id(file: usize, side: Side, number: usize) -> String {
    format!("f{file}{}{number}", if side == Side::Old { 'o' } else { 'n' })
}

/// A row with a link to the other end of each move that begins in the next row.
fn labels(page: &mut Page, halves: &Pair<Option<(usize, Line)>>) {
    let moved = halves.each().map(|half| half.as_ref().map_or(&[][..], |(_, line)| line.moved));
    if moved.all(|moved| moves::beginning_in(moved).next().is_none()) {
        return;
    }
    page.put("<tr class=\"label\">");
    for moved in moved.both() {
        page.put("<td></td><td>");
        for end in moves::beginning_in(moved) {
            write!(page, "<a href=\"#{}\">", line_id(end.file, end.side, end.line));
            text(page, moves::label(end).as_bytes());
            page.put("</a>");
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
            Mark::Moved => write!(page, "<{tag} class=\"moved\">"),
            Mark::Space => write!(page, "<{tag} class=\"space\">"),
            Mark::Word | Mark::Warning => write!(page, "<{tag}>"),
        }
        if let Some(class) = class(kind) {
            write!(page, "<span class=\"{class}\">");
        }
        (open_mark, open_kind) = (mark, kind);
    };
    glyphs::of_line(line, page.options.folding, |found, mark, kind| {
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

fn text(page: &mut Page, text: &[u8]) {
    glyphs::each(text, Reveal::Controls, |found| glyph(page, &found));
}

fn glyph(page: &mut Page, glyph: &Glyph) {
    // A frame sets these apart from any text that spells them.
    let is_escape = matches!(glyph, Glyph::Escape(_) | Glyph::Fold(_));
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
