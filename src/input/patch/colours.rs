//! Takes the producer's colours off a hunk's line, and leaves the file's own escapes.
//!
//! A line is its colour, its sign, its text and a reset. Git and GNU diff interrupt that
//! only to flag white space at either end, and Mercurial also around tabs and changed
//! words. An escape anywhere else was in the file.

use std::ops::Range;

use crate::input::ansi::{self, split_styling};
use crate::tokens::lines;

pub const RED: &str = "31";
pub const GREEN: &str = "32";

/// What the producer's colours say about a line, beyond its sign.
#[derive(Clone, Default)]
pub struct Marking {
    /// SGR codes. Empty for the usual red, green or nothing.
    pub colour: String,
    /// The white space that it flagged, in bytes of the text.
    pub warnings: Vec<Range<usize>>,
    pub warning_colour: String,
}

impl Marking {
    /// `None` for the usual colour.
    pub fn own_colour(&self) -> Option<&str> {
        Some(&self.colour[..]).filter(|colour| !colour.is_empty())
    }
}

/// The SGR codes that are in force after some styling, such as `1;33`.
pub fn codes(mut styling: &[u8]) -> String {
    let mut codes = String::new();
    while let Some(length) = ansi::colour_code(styling) {
        if let [_, b'[', parameters @ .., b'm'] = &styling[..length] {
            let mut parameters = str::from_utf8(parameters).unwrap_or_default();
            while let (first, rest) = parameters.split_once(';').unwrap_or((parameters, ""))
                && first.bytes().all(|digit| digit == b'0')
            {
                codes.clear();
                parameters = rest;
                if rest.is_empty() {
                    break;
                }
            }
            if !codes.is_empty() && !parameters.is_empty() {
                codes.push(';');
            }
            codes += parameters;
        }
        styling = &styling[length..];
    }
    codes
}

/// How the producer spells a reset.
pub struct Reset(Vec<u8>);

const GIT_RESET: &[u8] = b"\x1b[m";

impl Reset {
    /// From a hunk's header, without the styling that opens it.
    pub fn in_header(header: &[u8]) -> Self {
        let styling = split_styling(&header[memchr::memchr(ansi::ESCAPE, header).unwrap_or(0)..]).0;
        let length = styling.iter().position(|&byte| byte == b'm').map(|at| at + 1);
        Self(length.map_or(b"\x1b[0m".into(), |length| styling[..length].into()))
    }

    pub fn is_gits(&self) -> bool {
        self.0 == GIT_RESET
    }

    fn before<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        text.strip_prefix(&self.0[..])
    }

    /// Flagged blanks at the start of `text`: their styling, themselves and what follows their reset.
    fn flagged<'a>(&self, text: &'a [u8]) -> Option<(&'a [u8], &'a [u8], &'a [u8])> {
        let (styling, rest) = split_styling(text);
        let (blanks, rest) = rest.split_at(rest.iter().take_while(|byte| is_blank(byte)).count());
        let rest = if rest.is_empty() { rest } else { self.before(rest)? };
        (!styling.is_empty() && !blanks.is_empty()).then_some((styling, blanks, rest))
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// One line on its way to `out`.
pub struct Peeler<'a> {
    reset: &'a Reset,
    /// The styling before the sign.
    opening: &'a [u8],
    out: &'a mut Vec<u8>,
    start: usize,
    marking: Marking,
}

impl<'a> Peeler<'a> {
    pub fn new(reset: &'a Reset, opening: &'a [u8], out: &'a mut Vec<u8>) -> Self {
        Self { reset, opening, start: out.len(), out, marking: Marking::default() }
    }

    /// Appends the text of what follows the sign, and returns the warnings about it.
    pub fn peel(mut self, line: &[u8]) -> Marking {
        let (mut body, ending) = line.split_at(lines::content(line).len());
        if !self.opening.is_empty() || self.reset.is_gits() {
            body = body.strip_suffix(&self.reset.0[..]).unwrap_or(body);
        }
        if !body.contains(&ansi::ESCAPE) {
            self.out.extend_from_slice(body);
        } else if self.is_mercurials() {
            self.in_pieces(body);
        } else {
            self.between_warnings(body);
        }
        self.out.extend_from_slice(ending);
        self.marking
    }

    /// Its colours all begin with a reset.
    fn is_mercurials(&self) -> bool {
        self.opening.starts_with(b"\x1b[0;") || self.opening.starts_with(b"\x1b(B")
    }

    fn warn(&mut self, styling: &[u8], blanks: &[u8]) {
        let at = self.out.len() - self.start;
        self.out.extend_from_slice(blanks);
        // Whether a CR is news is for the view to say.
        let length = lines::content(blanks).len();
        if length > 0 && styling != self.opening {
            self.marking.warnings.push(at..at + length);
            self.marking.warning_colour = codes(styling);
        }
    }

    fn between_warnings(&mut self, body: &[u8]) {
        let last_reset = memchr::memmem::rfind(body, &self.reset.0);
        let trailing =
            last_reset.and_then(|at| Some((at, self.reset.flagged(&body[at + self.reset.0.len()..])?)));
        let (body, trailing) = match trailing {
            Some((at, (styling, blanks, []))) => (&body[..at], Some((styling, blanks))),
            _ => (body, None),
        };
        let text = self.after_indent(body).unwrap_or_else(|| {
            self.out.truncate(self.start);
            self.marking.warnings.clear();
            body
        });
        self.out.extend_from_slice(text);
        trailing.into_iter().for_each(|(styling, blanks)| self.warn(styling, blanks));
    }

    /// Where the sign has a reset of its own, the indentation follows, and then the colour again.
    fn after_indent<'b>(&mut self, body: &'b [u8]) -> Option<&'b [u8]> {
        let mut rest = self.reset.before(body)?;
        loop {
            let (blanks, after) = rest.split_at(rest.iter().take_while(|byte| is_blank(byte)).count());
            self.out.extend_from_slice(blanks);
            match self.reset.flagged(after) {
                Some((styling, blanks, after))
                    if self.opening.is_empty() || !styling.starts_with(self.opening) =>
                {
                    self.warn(styling, blanks);
                    rest = after;
                }
                _ => return after.strip_prefix(self.opening).or(after.is_empty().then_some(after)),
            }
        }
    }

    fn in_pieces(&mut self, mut body: &[u8]) {
        let opens =
            |text: &[u8]| text.starts_with(&self.opening[..3]) && !codes(split_styling(text).0).is_empty();
        while let Some(at) = memchr::memmem::find(body, &self.reset.0) {
            let after = &body[at + self.reset.0.len()..];
            let (blanks, next) = after.split_at(after.iter().take_while(|byte| is_blank(byte)).count());
            if !next.is_empty() && !opens(next) {
                self.out.extend_from_slice(&body[..body.len() - after.len()]);
                body = after;
                continue;
            }
            self.out.extend_from_slice(&body[..at]);
            self.out.extend_from_slice(blanks);
            body = match self.reset.flagged(next) {
                Some((styling, blanks, [])) => return self.warn(styling, blanks),
                _ => next.strip_prefix(self.opening).unwrap_or(split_styling(next).1),
            };
        }
        self.out.extend_from_slice(body);
    }
}
