//! A patch in a report. Each file stays open until the next begins, since only then are its counts known.

use std::sync::Arc;

use super::{Drawn, Frame};
use crate::input::patch::{Asides, File, Header, last_commit};
use crate::render::paint::escaped;
use crate::render::reports::{Pending, Report, Source, Status, Summary, Totals};
use crate::render::views::banner;
use crate::render::{Options, plural};
use crate::tokens::Unit;

/// A file's hunks wait for its counts, which may head them, until they have this many bytes.
const MOST_HELD: usize = 1 << 20;

/// The file that the report is in the middle of.
struct Section {
    header: Arc<Header>,
    /// Its hunks so far, with the bytes that are still held back.
    drawn: Drawn,
    /// Its beginning has been printed.
    begun: bool,
    has_hunks: bool,
}

pub struct ReportFrame<'a> {
    options: &'a Options,
    report: &'a dyn Report,
    pending: Pending,
    section: Option<Section>,
    /// The commit that the files belong to.
    commit: Option<String>,
    asides: Asides,
    /// How many asides there have been.
    uncounted: usize,
    saw_text: bool,
    saw_file: bool,
    notes: Vec<String>,
}

impl Frame for ReportFrame<'_> {
    fn text(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.saw_text = true;
        if let Some(section) = &self.section {
            self.asides.follow(&section.header, section.drawn.cut_off);
        }
        self.close_section(out);
        let keeps_asides = self.report.is_document() && !self.report.includes_every_file();
        let mut rest = Vec::new();
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if !self.asides.take(line) || keeps_asides {
                rest.extend_from_slice(line);
            } else if rest.trim_ascii().is_empty() {
                rest.clear();
            } else {
                self.message(out, &std::mem::take(&mut rest));
            }
            self.report_asides(out);
        }
        if !rest.is_empty() {
            self.message(out, &rest);
        }
    }

    fn quote(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.saw_text = true;
        self.close_section(out);
        self.asides.skip();
        self.report_asides(out);
        self.report.text(&mut self.options.page(out), text, &mut self.pending);
    }

    fn data(&mut self, _: &mut Vec<u8>, _: &[u8]) {}

    fn header(&mut self, out: &mut Vec<u8>, header: &Arc<Header>) {
        self.close(out);
        self.saw_file = true;
        self.section =
            Some(Section { header: header.clone(), drawn: Drawn::default(), begun: false, has_hunks: false });
    }

    fn left_out(&mut self, out: &mut Vec<u8>, header: &Header, option: &str) {
        self.close(out);
        self.saw_file = true;
        if !(self.report.is_document() && self.options.is_for_person()) {
            return;
        }
        let file = &header.file;
        let summary = Summary {
            status: Status::new(file.absent, file.binary, true),
            has_text: false,
            notes: vec![banner::facts(&banner::left_out(file, option)).join("; ").into_bytes()],
            ..self.file_summary(file, header.index)
        };
        let page = &mut self.options.page(out);
        self.report.begin_file(page, &summary, Totals::BeforeHunks);
        self.report.end_file(page, &summary, Totals::BeforeHunks);
        self.pending.files.push(summary);
    }

    fn hunks(&mut self, out: &mut Vec<u8>, header: &Arc<Header>, more: Drawn) {
        if self.section.as_ref().is_none_or(|section| section.header.index != header.index) {
            self.header(out, header);
        }
        let Some(Section { drawn, begun, has_hunks, .. }) = &mut self.section else { return };
        if !more.bytes.is_empty() && (*begun || !drawn.bytes.is_empty()) {
            drawn.bytes.extend(self.report.separator().bytes());
        }
        drawn.bytes.extend(more.bytes);
        drawn.counts += more.counts;
        drawn.differs |= more.differs;
        drawn.inexact |= more.inexact;
        drawn.cut_off |= more.cut_off;
        drawn.note = drawn.note.take().or(more.note);
        *has_hunks = true;
        // Only a report that lists its files heads them with their counts.
        let most_held = if self.report.lists_files() { MOST_HELD } else { 0 };
        if let Some(mut section) = self.section.take_if(|section| section.drawn.bytes.len() > most_held) {
            let summary = Summary { counts: None, ..self.summary(&section) };
            self.print_held(out, &mut section, &summary);
            self.section = Some(section);
        }
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Vec<String> {
        self.close(out);
        let is_no_patch = self.report.is_document() && self.saw_text && !self.saw_file;
        let note = is_no_patch.then_some("standard input holds no unified diff");
        let uncounted = (self.uncounted > 0).then(|| {
            format!(
                "not counted: {} that the text tells of outside any hunk",
                plural(self.uncounted, "change")
            )
        });
        self.report.finish(&mut self.options.page(out), &self.pending, uncounted.as_deref().or(note));
        self.notes.drain(..).chain(note.map(String::from)).collect()
    }
}

impl<'a> ReportFrame<'a> {
    pub fn new(options: &'a Options, report: &'a dyn Report) -> Self {
        Self {
            options,
            report,
            pending: Pending::new(options.unit, Vec::new()),
            section: None,
            commit: None,
            asides: Asides::default(),
            uncounted: 0,
            saw_text: false,
            saw_file: false,
            notes: Vec::new(),
        }
    }

    fn message(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.commit = last_commit(text).or(self.commit.take());
        self.report.text(&mut self.options.page(out), text, &mut self.pending);
    }

    /// An aside is a file with its lines as notes, or else text in a document, or else a note.
    fn report_asides(&mut self, out: &mut Vec<u8>) {
        for aside in std::mem::take(&mut self.asides.found) {
            self.uncounted += 1;
            if self.report.includes_every_file() {
                let file = File { paths: aside.paths, ..File::default() };
                let summary = Summary { notes: aside.lines, ..self.file_summary(&file, 0) };
                let page = &mut self.options.page(out);
                self.report.begin_file(page, &summary, Totals::AfterHunks);
                self.report.end_file(page, &summary, Totals::AfterHunks);
            } else if !self.report.is_document() {
                self.notes.push(format!("not counted: {}", escaped(&aside.lines[0])));
            }
        }
    }

    /// Ends the file, the text or the aside that is open.
    fn close(&mut self, out: &mut Vec<u8>) {
        self.close_section(out);
        self.report.end_text(&mut self.options.page(out), &mut self.pending);
        self.asides.close();
        self.report_asides(out);
    }

    fn close_section(&mut self, out: &mut Vec<u8>) {
        let Some(mut section) = self.section.take() else { return };
        let mut summary = self.summary(&section);
        if summary.status == Status::Identical && !self.report.includes_every_file() {
            return;
        }
        let (Drawn { counts, differs, cut_off, .. }, file) = (&section.drawn, &section.header.file);
        let mut notes =
            Vec::from_iter(cut_off.then(|| "a hunk is cut off, so changes may be missing".into()));
        notes.extend(section.drawn.note.clone());
        if *differs && self.options.unit == Unit::Word && !counts.has_changes() {
            notes.push("no word changed, only what is between words; a diff by line counts that".into());
        }
        if self.report.is_document() {
            summary.notes = notes.into_iter().chain(banner::facts(file)).map(String::into_bytes).collect();
        } else {
            self.notes.extend(notes.iter().map(|note| format!("{}: {note}", escaped(file.path()))));
        }
        self.print_held(out, &mut section, &summary);
        self.report.end_file(&mut self.options.page(out), &summary, Totals::AfterHunks);
        self.pending.files.extend(self.report.lists_files().then_some(summary));
    }

    fn print_held(&self, out: &mut Vec<u8>, section: &mut Section, summary: &Summary) {
        if !std::mem::replace(&mut section.begun, true) {
            self.report.begin_file(&mut self.options.page(out), summary, Totals::AfterHunks);
        }
        out.append(&mut section.drawn.bytes);
    }

    fn summary(&self, Section { header, drawn, begun, has_hunks }: &Section) -> Summary {
        let file = &header.file;
        let shows_hunks = drawn.differs || drawn.cut_off || *begun || !drawn.bytes.is_empty();
        let differs = shows_hunks || !has_hunks || file.origin.is_some() || file.modes.old != file.modes.new;
        Summary {
            status: Status::new(file.absent, file.binary, differs),
            counts: (!file.binary).then_some(drawn.counts),
            is_minimal: !drawn.inexact,
            ..self.file_summary(file, header.index)
        }
    }

    /// The summary of a file that differs, as far as its header tells.
    fn file_summary(&self, file: &File, index: usize) -> Summary {
        let similarity = file.similarity.map(|percent| f64::from(percent) / 100.0);
        Summary {
            index,
            names: file.paths.clone(),
            path: file.path().into(),
            source: file.origin.map(|origin| Source { origin, paths: file.paths.clone(), similarity }),
            status: Status::Different,
            unit: self.options.unit,
            counts: None,
            is_binary: file.binary,
            has_text: true,
            is_minimal: true,
            notes: Vec::new(),
            commit: self.commit.clone(),
        }
    }
}
