//! Takes the producer's colours off a hunk's line, and leaves the file's own escapes.
//!
//! A line consists of its colour, its sign, its text and a reset. Git and GNU diff interrupt that only to flag
//! white space at either end, and Mercurial also around tabs and changed words. An escape code anywhere else was
//! in the file. jj replaces a file's escape characters when it uses colour, so every code in its lines is its own.

use std::ops::Range;

use crate::input::ansi::{self, split_styling};
use crate::tokens::lines;

pub const RED: &str = "31";
pub const GREEN: &str = "32";

/// The terminal's own text colour, which git's configuration calls `normal`.
pub const DEFAULT: &str = "39";

/// What the producer's colours say about a line, beyond its sign.
#[derive(Clone, Default)]
pub struct Marking {
    /// The SGR codes of the line, or nothing if it has the usual colour for its sign.
    pub colour: String,
    /// The white space that the producer flagged, as byte ranges of the text.
    pub warnings: Vec<Range<usize>>,
    pub warning_colour: String,
}

impl Marking {
    /// Gives `None` for the usual colour.
    pub fn own_colour(&self) -> Option<&str> {
        Some(&self.colour[..]).filter(|colour| !colour.is_empty())
    }
}

/// The SGR codes that are in force after some styling, such as `1;33`. A code that hides text is left out.
pub fn codes(mut styling: &[u8]) -> String {
    let mut codes = String::new();
    while let Some(length) = ansi::colour_code(styling) {
        if let [_, b'[', parameters @ .., b'm'] = &styling[..length]
            && !ansi::conceals(&styling[..length])
        {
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

/// How the producer spells a reset, which also tells which program it is.
pub struct Reset {
    code: Vec<u8>,
    is_jjs: bool,
}

const GIT_RESET: &[u8] = b"\x1b[m";
const USUAL_RESET: &[u8] = b"\x1b[0m";

impl Reset {
    /// Finds the reset in a hunk's header. `opening` is the styling before the ranges, and `rest` follows them.
    pub fn in_header(opening: &[u8], rest: &[u8]) -> Self {
        let styling = split_styling(&rest[memchr::memchr(ansi::ESCAPE, rest).unwrap_or(0)..]).0;
        let code = styling.iter().position(|&byte| byte == b'm').map_or(USUAL_RESET, |at| &styling[..=at]);
        // Only jj sets and resets each attribute with a code of its own.
        let is_jjs = matches!(code, b"\x1b[39m" | b"\x1b[49m" | b"\x1b[23m" | b"\x1b[24m")
            || code == USUAL_RESET && opening.starts_with(b"\x1b[1m\x1b[38;");
        Self { code: code.into(), is_jjs }
    }

    /// As [`codes`], but with jj's spelling of the first eight colours changed to the usual one.
    pub fn codes(&self, styling: &[u8]) -> String {
        let codes = codes(styling);
        match codes.strip_prefix("38;5;").map(str::as_bytes) {
            Some(&[digit @ b'0'..=b'7']) if self.is_jjs => format!("3{}", char::from(digit)),
            _ => codes,
        }
    }

    pub fn is_gits(&self) -> bool {
        self.code == GIT_RESET
    }

    fn before<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        text.strip_prefix(&self.code[..])
    }

    /// If `text` starts with flagged blanks, gives their styling, the blanks and what follows their reset.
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

/// Copies one line to `out` without its producer's colours.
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
        if self.reset.is_jjs {
            self.out.extend(ansi::strip(line));
            return self.marking;
        }
        let (mut body, ending) = line.split_at(lines::content(line).len());
        if !self.opening.is_empty() || self.reset.is_gits() {
            body = body.strip_suffix(&self.reset.code[..]).unwrap_or(body);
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

    /// Mercurial begins each of its colours with a reset.
    fn is_mercurials(&self) -> bool {
        self.opening.starts_with(b"\x1b[0;") || self.opening.starts_with(b"\x1b(B")
    }

    fn warn(&mut self, styling: &[u8], blanks: &[u8]) {
        let at = self.out.len() - self.start;
        self.out.extend_from_slice(blanks);
        // The view decides whether to show a CR, so a warning does not cover one.
        let length = lines::content(blanks).len();
        if length > 0 && styling != self.opening {
            self.marking.warnings.push(at..at + length);
            self.marking.warning_colour = codes(styling);
        }
    }

    /// Copies a line of git or GNU diff, which may flag white space at either end.
    fn between_warnings(&mut self, body: &[u8]) {
        let last_reset = memchr::memmem::rfind(body, &self.reset.code);
        let trailing =
            last_reset.and_then(|at| Some((at, self.reset.flagged(&body[at + self.reset.code.len()..])?)));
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

    /// Copies a line of Mercurial, which colours it piece by piece.
    fn in_pieces(&mut self, mut body: &[u8]) {
        let opens =
            |text: &[u8]| text.starts_with(&self.opening[..3]) && !codes(split_styling(text).0).is_empty();
        while let Some(at) = memchr::memmem::find(body, &self.reset.code) {
            let after = &body[at + self.reset.code.len()..];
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
