//! One line of input on the page, as the line formats all print it.

use super::fold::Folding;
use super::glyphs::{self, Glyph, Mark};
use super::page::{Page, Pen};
use super::palette::{Foreground, Style};
use crate::base::SIDES;
use crate::diff::{Diff, Emphasis, Likeness, Line};
use crate::input::patch::MOVED_IN_GIT;
use crate::syntax::Kind;
use crate::tokens::{chars, lines};

pub const NO_NEWLINE: &str = "\\ No newline at end of file";

/// Whether a line is printable ASCII, and tabs unless they are to `expand`, with no blank at its end.
#[inline]
fn is_ordinary(body: &[u8], expand: bool) -> bool {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') | ((byte == b'\t') & !expand);
    let are_plain = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & is_plain(byte));
    // Whole blocks are tested with vector instructions, so the last overlaps the one before it.
    let is_all_plain = match body.last_chunk::<16>() {
        Some(last) => are_plain(last) && body.as_chunks::<16>().0.iter().all(|block| are_plain(block)),
        None => are_plain(body),
    };
    is_all_plain && !matches!(body, [.., b' ' | b'\t'])
}

fn is_red_or_green(codes: &str) -> bool {
    matches!(codes.strip_prefix("1;").unwrap_or(codes), "31" | "32" | "91" | "92")
}

impl Page<'_> {
    /// The pen for a line, or for its marked parts.
    #[inline]
    pub fn pen_for<'l>(&self, line: &Line<'l>, mark: Mark) -> Pen<'l> {
        // Where edits cannot be emphasised, an edited line must not pass for one that only moved.
        let hides_edit =
            || !self.options.reader.sees_emphasis() && line.moved.iter().any(|moved| moved.is_edited);
        let mut moved = mark == Mark::Moved || line.is_moved() && !hides_edit();
        match (mark, line.colour, line.flagged) {
            (Mark::Warning, _, Some(flagged)) => return Pen::Given(&flagged.warning_colour, ""),
            // A theme has its own red and green.
            (_, Some(codes), _) if !(moved || self.is_themed() && is_red_or_green(codes)) => {
                let styles_moves = self.palette().is_some_and(|palette| palette.styles_moves);
                moved = styles_moves
                    && line.changed.is_some_and(|side| side.pick(&MOVED_IN_GIT).contains(&codes));
                if !moved {
                    return Pen::Given(
                        codes,
                        match mark {
                            Mark::Word => ";7",
                            Mark::Space => ";4",
                            _ => "",
                        },
                    );
                }
            }
            _ => {}
        }
        Pen::Own(line.changed.map(match mark {
            Mark::Word | Mark::Warning => Style::word,
            // A whole block may be indented, and that must not outshine the edits in it.
            Mark::Space if moved && self.is_themed() => Style::of,
            Mark::Space => Style::space,
            Mark::Moved => Style::moved,
            Mark::None if moved => Style::moved,
            Mark::None if line.likeness == Likeness::Respaced => Style::quiet,
            Mark::None => Style::of,
        }))
    }

    #[inline]
    pub fn pen_for_sign<'l>(&self, line: &Line<'l>) -> Pen<'l> {
        let pen = self.pen_for(line, Mark::None);
        line.changed.map_or(pen, |side| pen.with(Foreground::Sign(side)))
    }

    /// An escape always stands out, so that it cannot be taken for text that spells it.
    #[inline]
    pub fn pen_for_glyph<'l>(&self, line: &Line<'l>, glyph: &Glyph, mark: Mark, kind: Kind) -> Pen<'l> {
        match glyph {
            Glyph::Escape(_) if !mark.is_change() => Pen::Own(Some(Style::Escape)),
            Glyph::Fold(_) if !mark.is_change() && !self.is_themed() => Pen::Own(Some(Style::Hunk)),
            _ => self.pen_for(line, mark).with(Foreground::Syntax(kind)),
        }
    }

    /// The emphasis of a change, if this page can show it or needs it to fold a line or to point out a tab.
    pub fn emphasis(&self, diff: &Diff, change: &lcsdiff::lcs::Change) -> Emphasis {
        let may_fold = || self.options.folding == Folding::Full && diff.has_long_line(change);
        let has_tab = || SIDES.any(|&side| self.aligns_tab_in(diff.text(side, side.range(change))));
        if self.options.reader.sees_emphasis() || may_fold() || has_tab() {
            diff.emphasis(change)
        } else {
            Emphasis::default()
        }
    }

    fn aligns_tab_in(&self, text: &[u8]) -> bool {
        self.options.aligns_tabs && text.contains(&b'\t')
    }

    /// Prints a line after its `signs`, with a blank between them if the format is `spaced`.
    #[inline]
    pub fn line(&mut self, signs: &[u8], spaced: bool, line: &Line) {
        let options = self.options;
        if line.changed.is_some() || line.colour.is_some() {
            self.pen(self.pen_for_sign(line));
            self.tint_row();
        }
        let empty = options.suppress_blank_empty && *line.text == *b"\n";
        let tab = options.initial_tab && !empty;
        let signs = if signs == b" " && (empty || tab && !spaced) { b"" } else { signs };
        let blank: &[u8] = if tab {
            b"\t"
        } else if spaced && !empty {
            b" "
        } else {
            b""
        };
        self.put(signs);
        self.put(blank);
        if options.reader.sees_emphasis()
            || options.folding.may_fold(line.text.len())
            || self.aligns_tab_in(&line.text)
        {
            self.painted(line, signs.len() + blank.len());
        } else {
            self.content(
                line,
                &if spaced && options.expand_tabs { [signs, blank].concat() } else { Vec::new() },
            );
        }
        self.newline();
        if line.unterminated {
            self.text(&options.no_newline);
            self.newline();
        }
    }

    /// A line without its newline or any colour. `prefix` is printed again after a CR.
    #[inline]
    pub fn content(&mut self, line: &Line, prefix: &[u8]) {
        let options = self.options;
        if options.reader.is_person() {
            // Without colour to set it apart, a CR is shown only where it may be the difference.
            let text = if line.shows_cr { lines::body(&line.text) } else { lines::content(&line.text) };
            self.expanded(text, prefix);
        } else if options.expand_tabs {
            self.expanded(lines::body(&line.text), prefix);
        } else {
            self.put(lines::body(&line.text));
        }
    }

    fn painted(&mut self, line: &Line, indent: usize) {
        let options = self.options;
        let expand = options.expand_tabs || options.line_numbers || options.aligns_tabs;
        // Most lines have nothing to mark, and go on in the pen of their sign.
        let body = lines::body(&line.text);
        let is_unmarked =
            line.spans.is_empty() && line.flagged.is_none() && (line.moved.is_empty() || line.is_moved());
        if is_unmarked
            && !self.is_themed()
            && !options.folding.may_fold(line.text.len())
            && is_ordinary(body, expand)
        {
            return self.put(body);
        }
        let mut column = if expand || options.initial_tab { 0 } else { indent };
        glyphs::of_line(line, options.folding, |glyph, mark, kind| {
            self.pen(self.pen_for_glyph(line, &glyph, mark, kind));
            let width = glyph.width(column, options.tab_size);
            match glyph {
                Glyph::Tab if mark.is_change() || expand => self.tab(width, mark.is_change()),
                glyph => self.put(glyph.bytes()),
            }
            column += width;
        });
    }

    /// A tab as spaces, with an arrow if it changed.
    pub fn tab(&mut self, width: usize, changed: bool) {
        self.put(if changed { glyphs::TAB } else { " " });
        self.spaces(width - 1);
    }

    /// Text with its tabs expanded if the options ask. A CR returns to the
    /// margin, so `prefix` is printed again after it.
    pub fn expanded(&mut self, text: &[u8], prefix: &[u8]) {
        if !self.options.expand_tabs {
            return self.text(text);
        }
        let mut column = 0;
        chars::each(text, |range| match &text[range.clone()] {
            b"\t" => {
                let width = Glyph::Tab.width(column, self.options.tab_size);
                self.spaces(width);
                column += width;
            }
            b"\x08" if column == 0 => {}
            character => {
                self.text(character);
                column = match character {
                    b"\r" => 0,
                    b"\x08" => column - 1,
                    _ => column + raw_width(character),
                };
                if character == b"\r" && range.end < text.len() && !self.options.reader.is_person() {
                    self.put(prefix);
                }
            }
        });
    }
}

/// The columns that a character takes when it is sent to a terminal as it is.
pub fn raw_width(character: &[u8]) -> usize {
    match character {
        [byte] => usize::from(matches!(byte, b' '..=b'~')),
        b"\r\n" => 0,
        _ => str::from_utf8(character).map_or(0, unicode_width::UnicodeWidthStr::width),
    }
}
