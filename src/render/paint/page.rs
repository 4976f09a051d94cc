//! The buffer that every format writes to. It keeps track of the current style,
//! and once its destination fails it stays quiet, so formats need no error paths.

use std::fmt;
use std::io::Write;

use super::glyphs::{self, Glyph, Reveal};
use super::options::{Options, Reader};
use super::palette::{Foreground, Palette, Style};
use crate::input::ansi;
use crate::syntax::Kind;
use crate::tokens::lines;

const SPILL: usize = 1 << 16;

/// The colours to print some text in.
#[derive(Clone, Copy, PartialEq)]
pub enum Pen<'a> {
    Own(Option<Style>),
    /// As `Own`, and in a theme with another foreground on the same tint.
    Tinted(Option<Style>, Foreground),
    /// The SGR codes of a patch's producer, and those of an effect on top, such as `;7`.
    Given(&'a str, &'static str),
}

impl Pen<'_> {
    pub fn with(self, foreground: Foreground) -> Self {
        match self {
            Self::Own(style) | Self::Tinted(style, _) => Self::Tinted(style, foreground),
            given => given,
        }
    }
}

pub struct Page<'a> {
    pub options: &'a Options,
    buffer: Vec<u8>,
    palette: Option<&'a Palette>,
    style: Option<Style>,
    /// `None` while the style's own foreground is in force.
    foreground: Option<Foreground>,
    /// The producer's codes that are in force, if any.
    given: String,
    destination: &'a mut dyn Write,
    /// The bytes that have left the buffer.
    sent: usize,
    closed: bool,
}

impl<'a> Page<'a> {
    /// `destination` keeps its own errors; the page only stops writing.
    pub fn new(destination: &'a mut dyn Write, options: &'a Options) -> Self {
        Self {
            options,
            buffer: Vec::new(),
            palette: options.reader.palette(),
            style: None,
            foreground: None,
            given: String::new(),
            destination,
            sent: 0,
            closed: false,
        }
    }

    /// Whether more output would still reach anyone.
    pub fn is_open(&self) -> bool {
        !self.closed
    }

    /// How many bytes have been written to it.
    pub fn position(&self) -> usize {
        self.sent.wrapping_add(self.buffer.len())
    }

    /// Prints bytes without escaping them.
    #[inline(always)]
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) {
        let bytes = bytes.as_ref();
        if self.buffer.len() + bytes.len() > SPILL {
            self.spill(bytes)
        } else {
            self.buffer.extend_from_slice(bytes)
        }
    }

    #[inline(always)]
    pub fn put_signed(&mut self, sign: u8, bytes: &[u8]) {
        self.buffer.push(sign);
        self.put(bytes);
    }

    #[cold]
    fn spill(&mut self, bytes: &[u8]) {
        self.flush();
        if bytes.len() > SPILL {
            self.sent = self.sent.wrapping_add(bytes.len());
            self.closed = self.closed || self.destination.write_all(bytes).is_err();
        } else {
            self.buffer.extend_from_slice(bytes);
        }
    }

    /// Lets `write!` take a page.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) {
        // Writing to a `Vec` cannot fail.
        let _ = self.buffer.write_fmt(arguments);
    }

    pub fn spaces(&mut self, mut count: usize) {
        const SPACES: [u8; 128] = [b' '; 128];
        while count > 0 && self.is_open() {
            let now = count.min(SPACES.len());
            self.put(&SPACES[..now]);
            count -= now;
        }
    }

    /// Text from the inputs or the command line, which a reader's terminal must not obey.
    pub fn text(&mut self, text: &[u8]) {
        if !self.options.reader.is_person() {
            return self.put(text);
        }
        let style = self.style;
        glyphs::each(text, Reveal::Controls, |glyph| match glyph {
            Glyph::Escape(escape) => {
                self.styled_raw(style.unwrap_or(Style::Escape), escape.as_bytes());
                self.style(style);
            }
            glyph => self.put(glyph.bytes()),
        });
    }

    /// [`text`](Self::text) whose line breaks stay line breaks.
    pub fn text_lines(&mut self, text: &[u8]) {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let body = lines::body(line);
            self.text(body);
            self.put(&line[body.len()..]);
        }
    }

    #[inline]
    pub fn style(&mut self, style: impl Into<Option<Style>>) {
        let Some(palette) = self.palette else { return };
        let (style, is_overlaid) = (style.into(), self.foreground.is_some() || !self.given.is_empty());
        if style != self.style || is_overlaid {
            if self.style.is_some() || is_overlaid {
                self.buffer.extend_from_slice(palette.reset());
                self.given.clear();
            }
            self.buffer.extend_from_slice(style.map_or(b"", |style| palette.start(style)));
            (self.style, self.foreground) = (style, None);
        }
    }

    /// `None` without colour.
    pub fn palette(&self) -> Option<&'a Palette> {
        self.palette
    }

    pub fn is_themed(&self) -> bool {
        self.palette.is_some_and(Palette::is_theme)
    }

    #[inline]
    fn tinted(&mut self, style: Option<Style>, foreground: Foreground) {
        let Some(palette) = self.palette.filter(|palette| palette.is_theme()) else {
            return self.style(style);
        };
        if style != self.style || !self.given.is_empty() {
            self.style(style);
        }
        if self.foreground.unwrap_or(Foreground::Syntax(Kind::Text)) != foreground {
            self.buffer.extend_from_slice(palette.foreground(style, foreground));
            self.foreground = Some(foreground);
        }
    }

    /// Gives the rest of the row the current tint. At the end of the text it would erase a
    /// character in the last column, and leave the gaps of tabs bare, so it comes first.
    #[inline]
    pub fn tint_row(&mut self) {
        if self.style.is_some() && self.is_themed() && self.options.fills_rows {
            self.put("\x1b[K");
        }
    }

    #[inline]
    pub fn pen(&mut self, pen: Pen) {
        match pen {
            Pen::Own(style) => self.style(style),
            Pen::Tinted(style, foreground) => self.tinted(style, foreground),
            Pen::Given(codes, effect) => self.given(codes, effect),
        }
    }

    fn given(&mut self, codes: &str, effect: &str) {
        if self.palette.is_some() && self.given.strip_prefix(codes) != Some(effect) {
            self.style(None);
            self.given.extend([codes, effect]);
            write!(self, "\x1b[{codes}{effect}m");
        }
    }

    /// Another program's output. Its colours pass through, and nothing else that a terminal obeys does.
    pub fn foreign(&mut self, text: &[u8]) {
        if !self.options.reader.is_person() {
            return self.put(text);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let (mut rest, mut in_force) = (lines::content(line), ansi::InForce::default());
            while !rest.is_empty() {
                let colour = memchr::memchr_iter(ansi::ESCAPE, rest)
                    .filter_map(|at| Some((at, ansi::colour_code(&rest[at..])?)))
                    .find(|&(at, length)| !ansi::conceals(&rest[at..at + length]));
                let (start, length) = colour.unwrap_or((rest.len(), 0));
                self.text(&rest[..start]);
                // A pager would show the return to ASCII, and the reset that follows is enough.
                if self.palette.is_some() && rest.get(start + 1) == Some(&b'[') {
                    self.put(&rest[start..start + length]);
                    in_force.apply(&rest[start..start + length]);
                }
                rest = &rest[start + length..];
            }
            // Black on black would hide the lines below just as well as the code for concealed text.
            if in_force.any() {
                self.put("\x1b[0m");
            }
            self.put(&line[lines::body(line).len()..]);
        }
    }

    /// Moves the cursor, if there is one. Less drops this, as it must: it may have shifted or wrapped the row.
    pub fn move_to_column(&mut self, column: usize) {
        if matches!(self.options.reader, Reader::Screen(Some(_))) {
            write!(self, "\x1b[{}G", column + 1);
        }
    }

    fn styled_raw(&mut self, style: Style, bytes: &[u8]) {
        self.style(style);
        self.put(bytes);
    }

    /// [`text`](Self::text) in a style that ends with it.
    pub fn styled(&mut self, style: Style, text: impl AsRef<[u8]>) {
        self.style(style);
        self.text(text.as_ref());
        self.style(None);
    }

    /// Ends the line and its style, so that a pager can show any line alone.
    #[inline]
    pub fn newline(&mut self) {
        self.style(None);
        self.put("\n");
    }

    pub fn flush(&mut self) {
        self.closed = self.closed || self.destination.write_all(&self.buffer).is_err();
        self.sent = self.sent.wrapping_add(self.buffer.len());
        self.buffer.clear();
    }
}

impl Drop for Page<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}
