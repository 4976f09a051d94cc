//! Text as a reader sees it: what takes how many columns, and what must be
//! shown as an escape because a terminal would obey it or leave it invisible.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::fold::Folding;
use crate::diff::{Line, Span};
use crate::syntax::Kind;
use crate::tokens::{chars, lines};

pub enum Glyph<'a> {
    /// Printable ASCII, in which each byte takes one column.
    Ascii(&'a [u8]),
    Cluster(&'a str),
    Tab,
    /// ASCII that stands for something unprintable.
    Escape(String),
    /// The label of a fold. Each character takes one column.
    Fold(String),
}

impl Glyph<'_> {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Ascii(text) => text,
            Self::Cluster(text) => text.as_bytes(),
            Self::Tab => b"\t",
            Self::Escape(text) | Self::Fold(text) => text.as_bytes(),
        }
    }

    /// The columns that it takes when it starts at `column`.
    pub fn width(&self, column: usize, tab_size: usize) -> usize {
        match self {
            Self::Cluster(text) => text.width(),
            Self::Fold(label) => label.chars().count(),
            Self::Tab => tab_size - column % tab_size,
            _ => self.bytes().len(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reveal {
    /// Control characters, changes of writing direction, and bytes that are not UTF-8.
    Controls,
    /// Also characters that look like a space or like nothing.
    Invisibles,
}

pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{a0}' | '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{180e}' | '\u{2000}'..='\u{200f}'
        | '\u{202f}' | '\u{205f}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}'
        | '\u{e0000}'..='\u{e01ef}'
    )
}

fn escape(c: char) -> Glyph<'static> {
    Glyph::Escape(if c.is_ascii() {
        format!("^{}", char::from(c as u8 ^ 0x40))
    } else {
        format!("<U+{:04X}>", u32::from(c))
    })
}

pub fn each<'a>(text: &'a [u8], reveal: Reveal, mut emit: impl FnMut(Glyph<'a>)) {
    let mut at = 0;
    while at < text.len() {
        if text[at] == b'\t' {
            emit(Glyph::Tab);
            at += 1;
            continue;
        }
        let mut end = at + text[at..].iter().take_while(|byte| matches!(byte, b' '..=b'~')).count();
        // The last letter may have marks after it.
        end -= usize::from(end > at && !chars::stands_alone(text, end - 1));
        if end > at {
            emit(Glyph::Ascii(&text[at..end]));
            at = end;
            continue;
        }
        at = chars::clusters(text, at, |range, cluster| {
            let Some(cluster) = cluster else {
                return emit(Glyph::Escape(format!("<{:02X}>", text[range.start])));
            };
            // Joiners, selectors and tags are how emoji are spelled.
            let is_emoji = || {
                cluster.ends_with('\u{20e3}')
                    || cluster
                        .starts_with(|c: char| !c.is_ascii() && !c.is_alphanumeric() && !is_invisible(c))
            };
            let hidden = |c| is_control(c) || reveal == Reveal::Invisibles && is_invisible(c) && !is_emoji();
            for part in cluster.split_inclusive(hidden) {
                let last = part.chars().next_back().filter(|&c| hidden(c));
                let shown = &part[..part.len() - last.map_or(0, char::len_utf8)];
                if !shown.is_empty() {
                    emit(Glyph::Cluster(shown));
                }
                if let Some(c) = last {
                    emit(if c == '\t' { Glyph::Tab } else { escape(c) });
                }
            }
        });
    }
}

/// `text` with escapes for whatever a terminal would obey.
pub fn escaped(text: &[u8]) -> String {
    let mut out = Vec::with_capacity(text.len());
    each(text, Reveal::Controls, |glyph| out.extend_from_slice(glyph.bytes()));
    String::from_utf8(out).unwrap_or_default()
}

/// How a glyph stands out from its line.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    None,
    /// Moved text in a line that also has text of its own.
    Moved,
    /// Changed indentation or spacing, which is visible but quiet.
    Space,
    Word,
    /// White space that a patch's producer flagged.
    Warning,
}

impl Mark {
    pub fn is_change(self) -> bool {
        !matches!(self, Self::None | Self::Moved)
    }
}

/// The glyphs of a line without its ending. A final CR is among them only if it is part of the change.
pub fn of_line<'a>(line: &'a Line, folding: Folding, mut emit: impl FnMut(Glyph<'a>, Mark, Kind)) {
    let (body, content) = (lines::body(&line.text), lines::content(&line.text));
    let folded = folding.line(line, &[]);
    let mut folds = &folded.folds[..];
    let unlike = line.is_unrelated() && folded.spans.is_none();
    let mut moved = if line.is_moved() { &[] } else { line.moved };
    let spans = if unlike { &[] } else { folded.spans.as_deref().unwrap_or(line.spans) };
    // Decoding can shift the text from under the warnings.
    let are_blank = |warnings: &&[Range<usize>]| {
        warnings.iter().all(|warning| content.get(warning.clone()).is_some_and(chars::is_blank))
    };
    let warnings = line.flagged.map(|flagged| &flagged.warnings[..]).filter(are_blank).unwrap_or_default();
    let mut runs = line.syntax.as_deref().unwrap_or_default();
    let (mut at, reveal) = (0, if unlike { Reveal::Invisibles } else { Reveal::Controls });
    let mut advance = |to: usize, mark: Mark| {
        let reveal = if mark == Mark::None { reveal } else { Reveal::Invisibles };
        let to = to.clamp(at, content.len());
        while at < to {
            if let Some(fold) = folds.first().filter(|fold| fold.range.start <= at) {
                let mark = if fold.changed.is_some() && !unlike { Mark::Word } else { Mark::None };
                emit(Glyph::Fold(fold.to_string()), mark, Kind::Function);
                (at, folds) = (fold.range.end, &folds[1..]);
                continue;
            }
            let to = folds.first().map_or(to, |fold| to.min(fold.range.start));
            let (mark, end) = match warnings.iter().find(|warning| warning.end > at) {
                Some(warning) if warning.start <= at => (Mark::Warning, to.min(warning.end)),
                Some(warning) => (mark, to.min(warning.start)),
                None => (mark, to),
            };
            while moved.first().is_some_and(|moved| moved.range.end <= at) {
                moved = &moved[1..];
            }
            let (mark, end) = match moved.first().filter(|_| mark == Mark::None) {
                Some(moved) if moved.range.start <= at => (Mark::Moved, end.min(moved.range.end)),
                Some(moved) => (mark, end.min(moved.range.start)),
                None => (mark, end),
            };
            while runs.first().is_some_and(|run| run.end <= at) {
                runs = &runs[1..];
            }
            let (kind, end) = runs.first().map_or((Kind::Text, end), |run| (run.kind, end.min(run.end)));
            each(&content[at..end], reveal, |glyph| emit(glyph, mark, kind));
            at = end;
        }
    };
    let blanks =
        |from: usize| content.iter().skip(from).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let indent = if spans.is_empty() { 0 } else { blanks(0) };
    for Span { range, .. } in spans {
        advance(range.start, Mark::None);
        // Blanks at the end of a line are seldom meant, so they are not quiet.
        let first_visible = range.start + blanks(range.start);
        let is_spacing = first_visible >= range.end && first_visible < content.len();
        advance(if is_spacing { range.end } else { indent }, Mark::Space);
        advance(range.end, Mark::Word);
    }
    // Trailing white space is marked in a wholly added or removed line, where it would be invisible.
    advance(if unlike { content.trim_ascii_end().len() } else { content.len() }, Mark::None);
    advance(content.len(), Mark::Word);

    let marked_to = spans.last().map_or(0, |span| span.range.end);
    if body.len() > content.len() && (marked_to > content.len() || line.shows_cr || line.unterminated) {
        emit(escape('\r'), if line.changed.is_some() { Mark::Word } else { Mark::None }, Kind::Text);
    }
    if marked_to > body.len() {
        emit(Glyph::Cluster(NEWLINE), Mark::Word, Kind::Text);
    }
}

/// Stands for a line break that changed.
pub const NEWLINE: &str = "↵";

/// Begins a tab that changed.
pub const TAB: &str = "→";
