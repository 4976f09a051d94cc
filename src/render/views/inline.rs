//! Changes within their lines: `[-old-]{+new+}`, or red and green.

use std::ops::Range;
use std::sync::Arc;

use lcsdiff::lcs::Change;

use super::numbering::{self, Drawn};
use super::parts::{Part, parts};
use crate::align::readable::continues_comment;
use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, LONG_LINE, Line, OtherEnd, Piece, Segment};
use crate::render::paint::fold::{self, Fold, Folding};
use crate::render::paint::glyphs::{self, Glyph, Reveal};
use crate::render::paint::{Foreground, Gutter, Hunks, Page, Pen, Style, each_hunk};
use crate::tokens::{Unit, chars, lines, words};

/// The changes alone, with no headers and nothing left out.
pub fn bare(page: &mut Page, diff: &Diff) {
    let mut flow = Flow::new(page, diff, Folding::Off, false);
    diff.whole().for_each(|segment| flow.segment(diff, &segment));
    flow.end_line();
}

pub fn hunks(page: &mut Page, diff: &Diff, hunks: &Hunks) {
    let wants_all = hunks.context_is_asked_for && diff.lines.all(|lines| hunks.context >= lines.len());
    let folding = if wants_all && page.options.reflows_inline { Folding::Off } else { page.options.folding };
    each_hunk(page, diff, hunks, |page, hunk| {
        let is_numbered = page.options.line_numbers;
        let mut flow = Flow::new(page, diff, folding, is_numbered);
        hunk.segments().for_each(|segment| flow.segment(diff, &segment));
        flow.end_line();
    });
}

struct Flow<'a, 'b> {
    page: &'a mut Page<'b>,
    unit: Unit,
    folding: Folding,
    is_numbered: bool,
    at_margin: bool,
    /// The columns of text in the row so far. They are counted only if tabs are aligned.
    column: usize,
    /// The moves whose labels have been printed.
    labelled: Vec<Arc<OtherEnd>>,
}

/// How a change meets the text around it.
#[derive(Clone, Copy, Default)]
struct Setting {
    /// It takes whole lines.
    is_passage: bool,
    /// It starts or ends within a word.
    in_word: bool,
    /// It only breaks a comment's line, and repeats the marker.
    is_layout: bool,
}

impl<'a, 'b> Flow<'a, 'b> {
    fn new(page: &'a mut Page<'b>, diff: &Diff, folding: Folding, is_numbered: bool) -> Self {
        Self {
            page,
            unit: diff.unit(),
            folding,
            is_numbered,
            at_margin: true,
            column: 0,
            labelled: Vec::new(),
        }
    }

    /// Whether the unchanged pieces of a line are each cut short, as they are in a pipe.
    fn is_long(&self, line: &[u8]) -> bool {
        let limit = if self.page.options.reflows_inline { fold::LONG_PARAGRAPH } else { LONG_LINE };
        self.folding == Folding::Inline && line.len() > limit
    }

    fn segment(&mut self, diff: &Diff, segment: &Segment) {
        match segment {
            Segment::Kept(lines) => {
                for (old, new) in (lines.old.start..).zip(lines.new.clone()) {
                    if self.is_numbered {
                        let numbers = Pair::new(old, new)
                            .zip(diff.origin())
                            .map(|(line, above)| Some(above + line + 1));
                        Gutter::new(self.page, diff.last_number()).print(self.page, numbers);
                    }
                    let text = diff.lines.new.get(new);
                    match self.folding {
                        Folding::Full => self.folded(text, self.folding.line(&Line::plain(text), &[]).folds),
                        _ => self.kept(text, self.is_long(text)),
                    }
                }
            }
            Segment::Changed(change) if self.is_numbered => self.numbered(diff, change),
            Segment::Changed(change) => self.change(diff, change, &parts(diff, change, self.folding), |_| ()),
        }
    }

    fn numbered(&mut self, diff: &Diff, change: &Change) {
        self.end_line();
        let (parts, mut bytes, mut drawn) = (parts(diff, change, self.folding), Vec::new(), Vec::new());
        let mut draft = Page::new(&mut bytes, self.page.options);
        let mut flow = Flow::new(&mut draft, diff, self.folding, true);
        flow.change(diff, change, &parts, |piece| drawn.push(piece));
        flow.end_line();
        drop(draft);
        numbering::print(self.page, diff, change, &bytes, &drawn);
    }

    fn change<'p>(
        &mut self,
        diff: &Diff,
        change: &Change,
        parts: &'p [Part],
        mut drew: impl FnMut(Drawn<'p>),
    ) {
        let is_long = |side: Side, line| self.is_long(side.pick(&diff.lines).get(line));
        let long = SIDES.any(|&side| side.range(change).any(|line| is_long(side, line)));
        for (at, Part { piece, fold }) in parts.iter().enumerate() {
            let mut start = self.page.position();
            if let Some(fold) = fold {
                self.label(fold);
            } else if let Some(side) = piece.changed {
                let beside = if side == Side::Old { at + 1 } else { at.wrapping_sub(1) };
                let partner = parts
                    .get(beside)
                    .map(|part| &part.piece)
                    .filter(|other| other.changed == Some(side.other()));
                if let Some(removed) = partner.filter(|_| side == Side::New) {
                    self.part(removed, piece);
                    start = self.page.position();
                }
                let mut setting = setting(piece);
                setting.in_word |= partner.is_none() && parts_two_words(piece);
                setting.is_layout =
                    diff.is_readable() && continues_comment(piece.source, piece.range.clone());
                self.removed_or_added(diff, piece, side, setting);
            } else {
                self.kept(piece.text(), long);
            }
            drew(Drawn { piece, bytes: start..self.page.position() });
        }
    }

    /// Prints a changed piece, in which moved text is quiet and the edits within that are loud.
    fn removed_or_added(&mut self, diff: &Diff, piece: &Piece, side: Side, setting: Setting) {
        let (lines, Range { start, end }) = (side.pick(&diff.lines), piece.range.clone());
        let mut at = start;
        // Without colour, brackets mark the changes, and they cannot be quiet.
        let shows_moves = self.page.palette().is_some();
        for line in lines.index_at(start)..lines.count_before(end) {
            let (origin, (moved, edits)) = (lines.start(line), diff.moved(side, line));
            let within = |range: &Range<usize>| {
                (origin + range.start).clamp(start, end)..(origin + range.end).clamp(start, end)
            };
            for moved in moved.iter().filter(|moved| !within(&moved.range).is_empty()) {
                let text = within(&moved.range);
                let text = text.start..text.start + lines::content(&piece.source[text]).len();
                self.changed(
                    &piece.source[at..if shows_moves { text.start } else { text.end }],
                    side,
                    setting,
                );
                at = if shows_moves { text.start } else { text.end };
                for edit in edits.iter().filter(|_| shows_moves) {
                    let Range { start, end } = within(&edit.range);
                    let edit = start.clamp(at, text.end)..end.clamp(at, text.end);
                    let is_spacing = chars::is_blank(&piece.source[edit.clone()]);
                    self.tinted(&piece.source[at..edit.start], Style::moved(side));
                    self.tinted(
                        &piece.source[edit.clone()],
                        if is_spacing { Style::space(side) } else { Style::word(side) },
                    );
                    at = edit.end;
                }
                self.tinted(&piece.source[at..text.end], Style::moved(side));
                at = text.end;
                if !self.labelled.iter().any(|end| Arc::ptr_eq(end, &moved.other_end))
                    && self.page.options.banners.is_some()
                {
                    self.labelled.push(moved.other_end.clone());
                    self.page.style(None);
                    self.page.put(" ");
                    self.page.label(&moved.other_end);
                    self.page.put(" ┄");
                    self.page.style(None);
                }
                // The line break after moved text is no change to point out.
                let ending =
                    piece.source[at..end].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
                if shows_moves && lines::content(ending).is_empty() {
                    self.plain(ending);
                    at += ending.len();
                }
            }
        }
        self.changed(&piece.source[at..end], side, setting);
    }

    /// Text within one line.
    fn tinted(&mut self, text: &[u8], style: Style) {
        if !text.is_empty() {
            self.page.style(style);
            glyphs::each(text, Reveal::Invisibles, |glyph| self.glyph(&glyph));
            self.page.style(None);
            self.at_margin = false;
        }
    }

    /// Keeps a removed word or passage from running into the one that replaces it.
    fn part(&mut self, removed: &Piece, added: &Piece) {
        let is_respacing = self.unit == Unit::Word && chars::is_blank(added.text());
        if !self.page.options.reflows_inline || self.at_margin || is_respacing {
            return;
        }
        let (pieces, coloured) = (Pair::new(removed, added), self.page.palette().is_some());
        let is_unspaced = |piece: &&Piece| chars::first(piece.text()).is_some_and(words::is_unspaced);
        // In plain text by character, everything outside the marks must be in both files.
        if (coloured || self.unit == Unit::Word)
            && pieces.all(|piece| setting(piece).is_passage)
            && pieces.any(|piece| piece.text().trim_ascii().contains(&b'\n'))
        {
            let line_start = memchr::memrchr(b'\n', added.before()).map_or(0, |at| at + 1);
            self.plain(b"\n");
            self.plain(&added.before()[line_start..]);
        } else if coloured
            && self.unit == Unit::Word
            && !pieces.any(|piece| setting(piece).in_word || is_unspaced(piece))
        {
            self.plain(b" ");
        }
    }

    /// Prints unchanged text, whose middle is left out if it `is_long`.
    fn kept(&mut self, text: &[u8], is_long: bool) {
        let at_words = self.page.options.reflows_inline;
        match is_long {
            false => self.plain(text),
            true if at_words || self.is_numbered => text
                .split_inclusive(|&byte| byte == b'\n')
                .for_each(|line| self.folded(line, Fold::within(line, at_words))),
            true => self.folded(text, Fold::within(text, at_words)),
        }
    }

    fn folded(&mut self, text: &[u8], folds: impl IntoIterator<Item = Fold>) {
        let mut at = 0;
        for fold in folds {
            self.plain(&text[at..fold.range.start]);
            self.label(&fold);
            at = fold.range.end;
        }
        self.plain(&text[at..]);
    }

    fn label(&mut self, fold: &Fold) {
        match fold.changed {
            Some(side) => self.marked(fold.to_string().as_bytes(), side, Setting::default()),
            None => {
                let label = fold.to_string();
                self.page.accented(&label);
                self.column += label.chars().count();
            }
        }
        self.at_margin = false;
    }

    fn glyph(&mut self, glyph: &Glyph) {
        if !self.page.options.aligns_tabs {
            return self.page.put(glyph.bytes());
        }
        let width = glyph.width(self.column, self.page.options.tab_size);
        match glyph {
            Glyph::Tab => self.page.spaces(width),
            _ => self.page.put(glyph.bytes()),
        }
        self.column += width;
    }

    /// Text within one line, which has no style of its own.
    fn text(&mut self, text: &[u8]) {
        if !self.page.options.aligns_tabs {
            return self.page.text(text);
        }
        glyphs::each(text, Reveal::Controls, |glyph| {
            self.page.style(matches!(glyph, Glyph::Escape(_)).then_some(Style::Escape));
            self.glyph(&glyph);
        });
        self.page.style(None);
    }

    fn newline(&mut self) {
        self.page.newline();
        self.column = 0;
    }

    fn plain(&mut self, text: &[u8]) {
        if self.page.options.reader.is_person() {
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                let ended = line.ends_with(b"\n");
                self.text(if ended { lines::content(line) } else { line });
                if ended {
                    self.newline();
                }
            }
        } else {
            self.page.put(text);
        }
        self.at_margin = text.last().map_or(self.at_margin, |&last| last == b'\n');
    }

    /// White space only separates words, so their marks close at the end of each line.
    fn changed(&mut self, text: &[u8], side: Side, setting: Setting) {
        if text.is_empty() {
            return;
        }
        if self.unit != Unit::Word || memchr::memchr(b'\n', text).is_none() {
            return self.marked(text, side, setting);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let indented = line.trim_ascii_end();
            let words = indented.trim_ascii_start();
            self.plain(&indented[..indented.len() - words.len()]);
            if !words.is_empty() {
                self.marked(words, side, setting);
            }
            self.plain(&line[indented.len()..]);
        }
    }

    fn marked(&mut self, text: &[u8], side: Side, setting: Setting) {
        if self.page.palette().is_none() {
            let (open, close) = if side == Side::Old { ("[-", "-]") } else { ("{+", "+}") };
            self.glyph(&Glyph::Ascii(open.as_bytes()));
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                self.text(lines::body(line));
                if line.ends_with(b"\n") {
                    self.newline();
                }
            }
            self.glyph(&Glyph::Ascii(close.as_bytes()));
            self.at_margin = false;
            return;
        }
        // Colour alone is lost on white space, and easily missed on part of a word.
        let style = match self.unit {
            _ if setting.in_word => Style::word(side),
            _ if setting.is_layout || chars::is_blank(text) => Style::space(side),
            Unit::Word => Style::of(side),
            _ if setting.is_passage => Style::of(side),
            _ => Style::word(side),
        };
        let (is_plain, is_spacing) = (style == Style::of(side), style == Style::space(side));
        // A paragraph is set as the new side wraps it, and not cut at the breaks of both.
        if is_spacing && side == Side::Old && !self.at_margin && text.contains(&b'\n') {
            let breaks = text.iter().filter(|&&byte| byte == b'\n').count();
            self.column += breaks;
            return self.page.styled(style, glyphs::NEWLINE.repeat(breaks));
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let body = lines::body(line);
            glyphs::each(body, Reveal::Invisibles, |glyph| {
                let style = if matches!(glyph, Glyph::Escape(_)) { Style::word(side) } else { style };
                // There is no + or - here, and the background is faint, so the text is red or green too.
                self.page.pen(if style == Style::of(side) {
                    Pen::Tinted(Some(style), Foreground::Sign(side))
                } else {
                    Pen::Own(Some(style))
                });
                match glyph {
                    Glyph::Tab if !is_plain => self.changed_tab(setting),
                    glyph => self.glyph(&glyph),
                }
            });
            self.at_margin = body.len() < line.len();
            if self.at_margin {
                if !is_plain || chars::trim_end(body).len() < body.len().max(1) {
                    self.page.styled(style, glyphs::NEWLINE);
                }
                self.newline();
            }
        }
        self.page.style(None);
    }

    /// An arrow, and then the rest of the tab's width unless it is within a word.
    fn changed_tab(&mut self, setting: Setting) {
        self.glyph(&Glyph::Cluster(glyphs::TAB));
        let is_at_stop =
            self.page.options.aligns_tabs && self.column.is_multiple_of(self.page.options.tab_size);
        if !setting.in_word && !is_at_stop {
            self.glyph(&Glyph::Tab);
        }
    }

    fn end_line(&mut self) {
        if !self.at_margin {
            self.newline();
            self.at_margin = true;
        }
    }
}

fn setting(piece: &Piece) -> Setting {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r');
    let ends_line = |byte: Option<&u8>| byte.is_none_or(|&byte| byte == b'\n');
    let starts = ends_line(piece.before().iter().rfind(|byte| !is_space(byte)));
    let ends = piece.text().ends_with(b"\n") || ends_line(piece.after().iter().find(|byte| !is_space(byte)));
    let is_cut = |offset| words::is_inside(piece.source, offset);
    Setting {
        is_passage: starts && ends,
        in_word: is_cut(piece.range.start) || is_cut(piece.range.end),
        is_layout: false,
    }
}

/// Whether it is all the white space between two words.
fn parts_two_words(piece: &Piece) -> bool {
    let is_letter = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
    is_letter(piece.before().last()) && is_letter(piece.after().first()) && chars::is_blank(piece.text())
}
