//! One line of input on the page, as the line formats all print it.

use super::glyphs::{self, Glyph, Mark};
use super::page::Page;
use super::palette::Style;
use crate::diff::{Diff, Emphasis, Likeness, Line};
use crate::tokens::{chars, lines};

pub const NO_NEWLINE: &str = "\\ No newline at end of file";

/// The style of a line, or of its marked parts.
pub fn style(line: &Line, mark: Mark) -> Option<Style> {
    line.changed.map(match mark {
        Mark::Word => Style::word,
        Mark::Space => Style::space,
        Mark::None if line.moved => Style::moved,
        Mark::None if line.likeness == Likeness::Respaced => Style::quiet,
        Mark::None => Style::of,
    })
}

/// An escape always stands out, so that it cannot be taken for text that spells it.
pub fn glyph_style(line: &Line, glyph: &Glyph, mark: Mark) -> Option<Style> {
    match glyph {
        Glyph::Escape(_) if mark == Mark::None => Some(Style::Escape),
        _ => style(line, mark),
    }
}

impl Page<'_> {
    /// The emphasis of a change, if this page can show it.
    pub fn emphasis(&self, diff: &Diff, change: &lcsdiff::lcs::Change) -> Emphasis {
        if self.options.reader.sees_emphasis() { diff.emphasis(change) } else { Emphasis::default() }
    }

    /// A line after its `sign`. In the `spaced` formats a blank follows the sign.
    #[inline]
    pub fn line(&mut self, sign: u8, spaced: bool, line: &Line) {
        let options = self.options;
        self.style(style(line, Mark::None).or(self.current_style()));
        let empty = options.suppress_blank_empty && *line.text == *b"\n";
        let tab = options.initial_tab && !empty;
        let bare = sign == b' ' && (empty || tab && !spaced);
        let prefix = [sign, if tab { b'\t' } else { b' ' }];
        let prefix = &prefix[usize::from(bare)..1 + usize::from(tab || spaced && !empty)];
        self.put(prefix);
        if options.reader.sees_emphasis() {
            self.painted(line, prefix.len());
        } else {
            self.content(line, if spaced { prefix } else { b"" });
        }
        self.newline();
        if line.unterminated {
            self.put(NO_NEWLINE);
            self.newline();
        }
    }

    /// A line without its newline or any colour. `prefix` is printed again after a CR.
    #[inline]
    pub fn content(&mut self, line: &Line, prefix: &[u8]) {
        let options = self.options;
        if options.reader.is_person() {
            // Without colour to set it apart, a CR is shown only where it may be the difference.
            let text = if line.cr_is_news { lines::body(&line.text) } else { lines::content(&line.text) };
            self.expanded(text, prefix);
        } else if options.expand_tabs {
            self.expanded(lines::body(&line.text), prefix);
        } else {
            self.put(lines::body(&line.text));
        }
    }

    fn painted(&mut self, line: &Line, indent: usize) {
        let options = self.options;
        let expand = options.expand_tabs || options.line_numbers;
        let mut column = if expand || options.initial_tab { 0 } else { indent };
        glyphs::of_line(line, |glyph, mark| {
            self.style(glyph_style(line, &glyph, mark));
            let width = glyph.width(column, options.tab_size);
            match glyph {
                Glyph::Tab if mark != Mark::None || expand => self.tab(width, mark != Mark::None),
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
