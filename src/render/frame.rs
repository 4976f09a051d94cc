//! Sets the hunks of a patch among its headers and its other text, in any format.
//!
//! The views print each as it comes. The reports hold one file open until the next begins.

use std::io::Write;
use std::sync::Arc;

use super::paint::{Page, Style, escaped, names};
use super::reports::{html, json, stat};
use super::verdict::Status;
use super::views::banner;
use super::{Format, Options, Row};
use crate::diff::{Counts, Diff};
use crate::input::ansi;
use crate::input::patch::{Asides, Header, Hunk};
use crate::tokens::{Unit, lines};

/// An HTML section waits for its counts, which head it, until it has this many bytes.
const MOST_HELD: usize = 1 << 20;

/// Some of one file's hunks.
#[derive(Default)]
pub struct Drawn {
    pub bytes: Vec<u8>,
    pub counts: Counts,
    /// No option ignores them all. By word they may differ with nothing to count.
    pub differs: bool,
    pub inexact: bool,
    pub cut_off: bool,
}

impl Drawn {
    /// A merge is counted against its first parent, as git counts it.
    pub fn add(&mut self, hunk: &Hunk, first_parent: &Diff) {
        self.append(Self {
            bytes: Vec::new(),
            counts: first_parent.counts.unwrap_or_default(),
            differs: first_parent.differs,
            inexact: !first_parent.is_exact(),
            cut_off: hunk.cut_off.is_some(),
        });
    }

    fn append(&mut self, more: Self) {
        self.bytes.extend(more.bytes);
        self.counts += more.counts;
        self.differs |= more.differs;
        self.inexact |= more.inexact;
        self.cut_off |= more.cut_off;
    }
}

/// The file that a report is in the middle of.
struct Section {
    header: Arc<Header>,
    /// With the bytes that are held back.
    drawn: Drawn,
    begun: bool,
    has_hunks: bool,
}

pub struct Frame<'a> {
    options: &'a Options,
    out: Vec<u8>,
    section: Option<Section>,
    rows: Vec<Row>,
    /// The commit that the files belong to.
    commit: Option<String>,
    /// An HTML block of text is open.
    in_text: bool,
    asides: Asides,
    /// How many of those there have been.
    uncounted: usize,
    saw_text: bool,
    saw_file: bool,
    notes: Vec<String>,
}

impl<'a> Frame<'a> {
    pub fn new(options: &'a Options, destination: &mut dyn Write) -> Self {
        options.begin(destination);
        Self {
            options,
            out: Vec::new(),
            section: None,
            rows: Vec::new(),
            commit: None,
            in_text: false,
            asides: Asides::default(),
            uncounted: 0,
            saw_text: false,
            saw_file: false,
            notes: Vec::new(),
        }
    }

    /// Whether lines that are no hunk can stand in for one.
    pub fn shows_text(&self) -> bool {
        !self.options.format.is_report()
    }

    pub fn text(&mut self, text: &[u8]) {
        self.saw_text = true;
        if self.shows_text() {
            return self.options.page(&mut self.out).foreign(text);
        }
        if let Some(section) = &self.section {
            self.asides.follow(&section.header.file.paths, section.drawn.cut_off);
        }
        self.close_section();
        let (is_html, mut rest) = (matches!(self.options.format, Format::Html(..)), Vec::new());
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if !self.asides.take(line) || is_html {
                rest.extend_from_slice(line);
            } else if rest.trim_ascii().is_empty() {
                rest.clear();
            } else {
                self.message(&std::mem::take(&mut rest));
            }
            self.report_asides();
        }
        if !rest.is_empty() {
            self.message(&rest);
        }
    }

    /// Text in a report.
    fn message(&mut self, text: &[u8]) {
        let page = &mut self.options.page(&mut self.out);
        match self.options.format {
            Format::Json(_) => self.commit = last_commit(text).or(self.commit.take()),
            Format::Html(..) => html::message(page, &ansi::strip(text), &mut self.in_text),
            Format::Stat { width } => {
                stat::histogram(page, &std::mem::take(&mut self.rows), self.options.unit, width);
                page.foreign(text);
            }
            _ => page.foreign(text),
        }
    }

    fn report_asides(&mut self) {
        for aside in std::mem::take(&mut self.asides.found) {
            self.uncounted += 1;
            match self.options.format {
                Format::Json(_) => {
                    let page = &mut self.options.page(&mut self.out);
                    json::aside(page, &aside, self.options.unit, self.commit.as_deref());
                }
                Format::Html(..) => {}
                _ => self.notes.push(format!("not counted: {}", escaped(&aside.lines[0]))),
            }
        }
    }

    pub fn data(&mut self, data: &[u8]) {
        if self.shows_text() && self.options.paint.banners.is_none() {
            self.text(data);
        }
    }

    pub fn header(&mut self, header: &Arc<Header>) {
        if !self.shows_text() {
            return self.open_section(header);
        }
        let page = &mut self.options.page(&mut self.out);
        if let Some(width) = self.options.paint.banners {
            return banner::print(page, &header.file, &header.lines[0].margin, width);
        }
        for line in &header.lines {
            page.foreign(&line.margin);
            if line.has_own_colour {
                page.foreign(&line.raw);
            } else {
                let is_person = page.options.reader.is_person();
                page.styled(
                    Style::Header,
                    if is_person { lines::content(&line.raw) } else { lines::body(&line.raw) },
                );
                page.put(&line.raw[lines::body(&line.raw).len()..]);
            }
        }
    }

    pub fn hunks(&mut self, header: &Arc<Header>, drawn: Drawn) {
        if self.shows_text() {
            return self.out.extend_from_slice(&drawn.bytes);
        }
        if self.section.as_ref().is_none_or(|section| section.header.index != header.index) {
            self.open_section(header);
        }
        let Some(section) = &mut self.section else { return };
        section.drawn.append(drawn);
        section.has_hunks = true;
        if section.drawn.bytes.len() > MOST_HELD || self.options.format.is_json() {
            section.print_held(self.options, &mut self.options.page(&mut self.out), None);
        }
    }

    fn open_section(&mut self, header: &Arc<Header>) {
        self.close_section();
        html::end_message(&mut self.options.page(&mut self.out), &mut self.in_text);
        self.asides.close();
        self.report_asides();
        self.saw_file = true;
        self.section =
            Some(Section { header: header.clone(), drawn: Drawn::default(), begun: false, has_hunks: false });
    }

    fn close_section(&mut self) {
        let Some(mut section) = self.section.take() else { return };
        let (options, row) = (self.options, section.row());
        let page = &mut options.page(&mut self.out);
        let mut notes = Vec::from_iter(
            section.drawn.cut_off.then(|| "a hunk is cut off, so changes may be missing".into()),
        );
        let Drawn { counts, differs, .. } = section.drawn;
        if differs && options.unit == Unit::Word && counts.removed + counts.added == 0 {
            notes.push("no word changed, only what is between words; a diff by line counts that".into());
        }
        if row.status == Status::Identical && !options.format.is_json() {
            return;
        }
        section.print_held(options, page, Some(&row));
        let file = &section.header.file;
        match options.format {
            Format::Json(_) => {
                let summary = json::Summary {
                    status: row.status,
                    counts: section.drawn.counts,
                    minimal: !section.drawn.inexact,
                };
                notes.extend(banner::facts(file));
                json::end_excerpts(page, &summary, options.unit, &notes, file, self.commit.as_deref());
                return;
            }
            Format::Html(..) => {
                notes.extend(banner::facts(file));
                self.rows.push(row);
                return html::end_excerpts(page, &notes);
            }
            Format::Numstat => stat::file_numbers(page, &row, file),
            _ => self.rows.push(row),
        }
        self.notes.extend(notes.iter().map(|note| format!("{}: {note}", escaped(file.path()))));
    }

    /// The destination keeps its own errors.
    pub fn flush(&mut self, destination: &mut dyn Write) {
        let _ = destination.write_all(&self.out);
        self.out.clear();
    }

    /// Returns the notes for which the format has no place.
    pub fn finish(mut self, destination: &mut dyn Write) -> Vec<String> {
        self.close_section();
        html::end_message(&mut self.options.page(&mut self.out), &mut self.in_text);
        self.asides.close();
        self.report_asides();
        self.flush(destination);
        let is_no_patch = self.options.format.is_document() && self.saw_text && !self.saw_file;
        let note = is_no_patch.then_some("standard input holds no unified diff");
        let uncounted = (self.uncounted > 0).then(|| {
            format!(
                "not counted: {} that the text tells of outside any hunk",
                stat::plural(self.uncounted, "change")
            )
        });
        self.options.finish(destination, &self.rows, uncounted.as_deref().or(note));
        self.notes.extend(note.map(String::from));
        self.notes
    }
}

impl Section {
    fn row(&self) -> Row {
        let (file, counts) = (&self.header.file, self.drawn.counts);
        let only_ignored_changes = self.has_hunks
            && !(self.drawn.differs || self.drawn.cut_off)
            && self.drawn.bytes.is_empty()
            && !self.begun
            && file.origin.is_none()
            && file.modes.old == file.modes.new;
        let status = match () {
            () if file.absent.old => Status::Added,
            () if file.absent.new => Status::Removed,
            () if file.binary => Status::Binary,
            () if only_ignored_changes => Status::Identical,
            () => Status::Different,
        };
        let name = match file.origin {
            Some(_) => names::joined(file.paths.each().map(Vec::as_slice), " → "),
            None => names::on_one_line(file.path()).into(),
        };
        Row {
            name,
            status,
            counts: (!file.binary).then_some(counts),
            binary: file.binary,
            index: self.header.index,
        }
    }

    /// `row` is given if it is final.
    fn print_held(&mut self, options: &Options, page: &mut Page, row: Option<&Row>) {
        let bytes = std::mem::take(&mut self.drawn.bytes);
        if bytes.is_empty() && row.is_none() {
            return;
        }
        let (first, paths) =
            (!std::mem::replace(&mut self.begun, true), self.header.file.paths.each().map(Vec::as_slice));
        match options.format {
            Format::Json(_) => json::excerpts(page, first.then_some(paths), &bytes),
            Format::Html(..) if first => {
                html::begin_excerpts(page, row.unwrap_or(&Row { counts: None, ..self.row() }), paths);
                page.put(bytes);
            }
            _ => page.put(bytes),
        }
    }
}

/// The last commit that git's log, Mercurial's or a mail introduces in `text`.
fn last_commit(text: &[u8]) -> Option<String> {
    let name = |line: &str| {
        let line = line.trim_start_matches(|c| "*@o|/\\".contains(c));
        let line =
            if line.starts_with("    ") { line } else { line.trim_start_matches(|c| " *|/\\".contains(c)) };
        let rest = ["commit ", "changeset:", "From "].iter().find_map(|start| line.strip_prefix(start))?;
        let name = rest.split_whitespace().next()?.rsplit(':').next()?;
        (name.len() >= 7 && name.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| name.into())
    };
    String::from_utf8_lossy(&ansi::strip(text)).lines().rev().find_map(name)
}
