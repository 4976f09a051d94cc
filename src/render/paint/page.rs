//! The buffer that every format writes to. It keeps track of the current style,
//! and once its destination fails it stays quiet, so formats need no error paths.

use std::fmt;
use std::io::Write;

use super::glyphs::{self, Glyph, Reveal};
use super::options::Options;
use super::palette::Style;
use crate::tokens::lines;

const SPILL: usize = 1 << 16;

pub struct Page<'a> {
    pub options: &'a Options,
    buffer: Vec<u8>,
    style: Option<Style>,
    destination: &'a mut dyn Write,
    closed: bool,
}

impl<'a> Page<'a> {
    /// `destination` keeps its own errors; the page only stops writing.
    pub fn new(destination: &'a mut dyn Write, options: &'a Options) -> Self {
        Self { options, buffer: Vec::new(), style: None, destination, closed: false }
    }

    /// Whether more output would still reach anyone.
    pub fn is_open(&self) -> bool {
        !self.closed
    }

    /// Bytes as they are.
    #[inline(always)]
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) {
        let bytes = bytes.as_ref();
        if self.buffer.len() + bytes.len() > SPILL {
            self.spill(bytes)
        } else {
            self.buffer.extend_from_slice(bytes)
        }
    }

    #[cold]
    fn spill(&mut self, bytes: &[u8]) {
        self.flush();
        if bytes.len() > SPILL {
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
        let style = style.into();
        if let Some(palette) = self.options.reader.palette()
            && style != self.style
        {
            if self.style.is_some() {
                self.buffer.extend_from_slice(palette.reset());
            }
            self.buffer.extend_from_slice(style.map_or(b"", |style| palette.start(style)));
            self.style = style;
        }
    }

    pub fn current_style(&self) -> Option<Style> {
        self.style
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
        self.buffer.clear();
    }
}

impl Drop for Page<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}
