//! Classifies source text as keywords, strings, comments and so on, for colouring.
//!
//! A grammar parses a file from the top, at about a megabyte a second. So a [`Highlighter`] parses only the
//! lines that are shown and enough of those above them (see `restart`), and stops when its budget is spent.

// Without grammars there is no language, so nothing can reach a highlighter.
#![cfg_attr(not(feature = "syntax"), expect(unreachable_code))]

#[cfg_attr(not(feature = "syntax"), path = "no_grammar.rs")]
mod grammar;
mod restart;

use std::sync::Arc;

use grammar::Parser;
pub use grammar::{Language, acknowledgements};
use restart::Scanner;

use crate::base::{Pair, SIDES, Side};
use crate::input::Text;
use crate::tokens::{Tokens, lines};

/// The most bytes parsed on each side. The rest has no colours.
const BUDGET: usize = 512 << 10;

/// Longer lines are not coloured. They are probably minified, and some patterns take quadratic time.
const LONGEST_LINE: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    Comment,
    String,
    Keyword,
    Constant,
    Type,
    Function,
}

/// Bytes of one kind, from the end of the run before.
#[derive(Clone, Copy)]
pub struct Run {
    pub end: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    ByFile,
    Named(Language),
}

impl Choice {
    /// Uses the first of `names` that identifies a language, or else the file's first line.
    pub fn language(self, names: &[&[u8]], first_line: Option<&[u8]>) -> Option<Language> {
        let Self::Named(language) = self else {
            let by_name = names.iter().find_map(|name| Language::of_file(file_name(name)));
            return by_name.or_else(|| {
                Language::starting_with(
                    str::from_utf8(first_line?).ok().filter(|line| line.len() <= LONGEST_LINE)?,
                )
            });
        };
        Some(language)
    }
}

/// The last part of a path, or of a label such as Subversion's.
pub fn file_name(label: &[u8]) -> &str {
    let path = label.split(|&byte| byte == b'\t').next().unwrap_or_default();
    let name = path.rsplit(|&byte| byte == b'/' || byte == b'\\').next().unwrap_or_default();
    let name = name.utf8_chunks().last().map_or("", |chunk| chunk.valid());
    name.trim_end_matches('"')
}

pub struct Highlighter<'a> {
    sides: Pair<Reading<'a>>,
}

/// How far one side has been read.
struct Reading<'a> {
    language: Language,
    ignores_depth: bool,
    text: &'a Text<'a>,
    lines: &'a Tokens<'a>,
    /// The line that the parser reads next.
    next: usize,
    parser: Parser,
    scanner: Scanner,
    bytes_left: usize,
}

impl<'a> Highlighter<'a> {
    /// A side that is not `from_top` may begin anywhere in its file.
    pub fn new(
        language: Language,
        texts: Pair<&'a Text<'a>>,
        lines: Pair<&'a Tokens<'a>>,
        from_top: Pair<bool>,
    ) -> Self {
        let reading = |side: Side| {
            let (lines, mut parser) = (*side.pick(&lines), Parser::new(language));
            if let Some(opener) = restart::opener_above(lines).filter(|_| !side.pick(&from_top)) {
                parser.read(opener);
            }
            let text = side.pick(&texts);
            Reading {
                language,
                ignores_depth: language.ignores_depth(),
                text,
                lines,
                next: 0,
                parser,
                scanner: Scanner::new(language),
                bytes_left: BUDGET,
            }
        };
        Self { sides: SIDES.map(reading) }
    }

    /// The runs of a line, in bytes of the line as displayed. Each side's lines must be requested in order.
    pub fn runs(&mut self, side: Side, line: usize) -> Option<Arc<[Run]>> {
        let reading = side.pick_mut(&mut self.sides);
        if reading.bytes_left == 0 || line < reading.next {
            return None;
        }
        let start =
            reading.scanner.restart(reading.lines, reading.next, || reading.parser.is_in_text(), line);
        if start > reading.next {
            (reading.next, reading.parser) = (start, Parser::new(reading.language));
        }
        while reading.next < line && reading.bytes_left > 0 {
            reading.advance();
            reading.next =
                restart::after_block(reading.lines, reading.next - 1, line).unwrap_or(reading.next);
        }
        let (runs, skipped) = (reading.bytes_left > 0).then(|| reading.advance())??;
        let shifted = |run: &Run| Run { end: run.end + skipped, ..*run };
        Some(if skipped == 0 { runs } else { runs.iter().map(shifted).collect() })
    }
}

impl Reading<'_> {
    /// Parses the next line. Returns its runs, and the bytes of indentation that they do not count.
    fn advance(&mut self) -> Option<(Arc<[Run]>, usize)> {
        let line = self.lines.get(self.next);
        self.next += 1;
        self.bytes_left = self.bytes_left.saturating_sub(line.len().min(LONGEST_LINE));
        let line = self.text.display(Some(line).filter(|line| line.len() <= LONGEST_LINE)?);
        let line = str::from_utf8(lines::content(&line)).ok()?;
        // One blank stands for all the indentation. Each pattern then has less to search, and more lines repeat.
        let indent = if self.ignores_depth { line.len() - line.trim_ascii_start().len() } else { 0 };
        let skipped = indent.saturating_sub(1);
        Some((self.parser.read(&line[skipped..]), skipped))
    }
}
