//! Collects the lines that introduce a file.
//!
//! A view for people replaces a header with a one-line banner. So a line joins a header only if it has the exact
//! form of a known field, and the header does not have that field yet. Any other line stays visible.

use super::colours::codes;
use super::file::{File, label_path};
use super::graph;
use crate::input::ansi;
use crate::tokens::lines;

/// No producer's header is longer.
const MOST_LINES: usize = 100;

/// The lines that introduce a file. A hunk that stands alone has a header with no lines.
#[derive(Default)]
pub struct Header {
    pub file: File,
    pub lines: Vec<HeaderLine>,
    /// The file's position among the files of the stream.
    pub index: usize,
}

impl Header {
    /// The width of the graph to the left of the file.
    pub fn margin_width(&self) -> usize {
        self.lines.first().map_or(0, |line| graph::width(&line.margin))
    }
}

pub struct HeaderLine {
    /// The graph to its left.
    pub margin: Vec<u8>,
    /// The rest of the line, with its ending. It keeps its colour codes only if it `has_own_colour`.
    pub raw: Vec<u8>,
    /// The producer gave it a colour other than the usual bold.
    pub has_own_colour: bool,
}

/// The kinds of line in a header.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    /// `Index: PATH`, with which Subversion and CVS begin.
    IndexPath,
    /// The row of equals signs below that.
    Rule,
    /// `diff` and its arguments.
    Command,
    OldMode,
    NewMode,
    /// The modes of a merge's parents and of its result.
    MergeModes,
    From,
    To,
    Similarity,
    /// `index` and the names of the objects.
    Objects,
    OldLabel,
    NewLabel,
    /// A sentence that says that the file is binary.
    Binary,
    /// `GIT binary patch`, which the data follows.
    BinaryPatch,
    /// Subversion's `Cannot display`, which also means that the file is binary.
    Undisplayed,
    MimeType,
    RcsFile,
    Revision,
    /// A message of `git show --remerge-diff`.
    Remerge,
}

impl Field {
    /// The field that a line is, given without its colours and ending.
    pub fn of(line: &[u8]) -> Option<Self> {
        let after = |start: &str| line.strip_prefix(start.as_bytes());
        let starts = |start| after(start).is_some();
        let has_only = |start, allowed: &[u8]| {
            after(start)
                .is_some_and(|rest| !rest.is_empty() && rest.iter().all(|byte| allowed.contains(byte)))
        };
        let has_modes = |start| has_only(start, b"01234567,.");
        let has_percentage = |start| has_only(start, b"0123456789%");
        Some(match line.first()? {
            b'-' if starts("--- ") => Self::OldLabel,
            b'+' if starts("+++ ") => Self::NewLabel,
            b'=' if has_only("===", b"=") => Self::Rule,
            _ if starts("diff ") => Self::Command,
            _ if has_only("index ", b"0123456789abcdef,. ") && line.contains(&b'.') => Self::Objects,
            _ if starts("Index: ") => Self::IndexPath,
            _ if has_modes("old mode ") || has_modes("deleted file mode ") => Self::OldMode,
            _ if has_modes("new mode ") || has_modes("new file mode ") => Self::NewMode,
            _ if has_modes("mode ") && line.contains(&b'.') => Self::MergeModes,
            _ if starts("rename from ") || starts("copy from ") => Self::From,
            _ if starts("rename to ") || starts("copy to ") => Self::To,
            _ if has_percentage("similarity index ") || has_percentage("dissimilarity index ") => {
                Self::Similarity
            }
            _ if starts("Binary files ") && line.ends_with(b" differ") => Self::Binary,
            _ if starts("Binary file ") && line.ends_with(b" has changed") => Self::Binary,
            _ if line == b"GIT binary patch" => Self::BinaryPatch,
            _ if starts("Cannot display: ") => Self::Undisplayed,
            _ if starts("svn:mime-type = ") => Self::MimeType,
            _ if starts("RCS file: ") => Self::RcsFile,
            _ if has_only("retrieving revision ", b"0123456789.") => Self::Revision,
            _ if starts("remerge ") => Self::Remerge,
            _ => return None,
        })
    }
}

/// A header that is being read. It has at least one line.
#[derive(Default)]
pub struct Opening {
    lines: Vec<HeaderLine>,
    /// The same lines without their colours and endings.
    plain: Vec<Vec<u8>>,
    /// The field of each line, except those that only repeat the start of the header.
    fields: Vec<Field>,
}

impl Opening {
    /// Gives `None` unless a header can start with the line.
    pub fn new(margin: &[u8], line: &[u8]) -> Option<Self> {
        let text = ansi::split_styling(line).1;
        if !["diff ", "--- ", "Index: ", "Binary files "]
            .iter()
            .any(|start| text.starts_with(start.as_bytes()))
        {
            return None;
        }
        let (mut opening, line) = (Self::default(), HeaderLine::new(margin, line));
        let plain = line.plain();
        opening.fields.push(Field::of(&plain)?);
        opening.plain.push(plain);
        opening.lines.push(line);
        Some(opening)
    }

    /// Adds a line if it belongs to the header. `width` is the width of the graph.
    pub fn accept(&mut self, raw: &[u8], width: usize) -> bool {
        let in_graph = graph::split(raw, width);
        let (margin, line) = in_graph.unwrap_or((b"", raw));
        let line = HeaderLine::new(margin, line);
        let plain = line.plain();
        // Git continues a message of several lines with a space.
        let continues_message = self.last() == Field::Remerge && plain.starts_with(b" ");
        let Some(field) = Field::of(&plain).or(continues_message.then_some(Field::Remerge)) else {
            return false;
        };
        // In a merge, git forgets the margin of these two lines.
        let needs_no_margin = self.is_merge() && matches!(field, Field::MergeModes | Field::Binary);
        if self.lines.len() == MOST_LINES
            || in_graph.is_none() && !needs_no_margin
            || !self.admits(field, &plain)
        {
            return false;
        }
        if field == Field::IndexPath {
            self.fields.clear();
        }
        self.fields.push(field);
        self.plain.push(plain);
        self.lines.push(line);
        true
    }

    fn last(&self) -> Field {
        self.fields[self.fields.len() - 1]
    }

    fn is_merge(&self) -> bool {
        self.plain[0].starts_with(b"diff --cc ") || self.plain[0].starts_with(b"diff --combined ")
    }

    fn admits(&self, field: Field, line: &[u8]) -> bool {
        match (self.last(), field) {
            (Field::OldLabel, Field::NewLabel) => true,
            // A merge can have a label for each parent.
            (Field::OldLabel, Field::OldLabel) => self.is_merge(),
            (Field::OldLabel | Field::NewLabel | Field::Binary | Field::BinaryPatch, _) => false,
            // Both lines start with `rename`, or both with `copy`.
            (Field::From, _) => field == Field::To && line[0] == self.plain[self.plain.len() - 1][0],
            (_, Field::NewLabel | Field::To) => false,
            (_, Field::OldLabel) => self.could_be_labelled(line),
            // Subversion starts again for the properties of a binary file.
            (last, Field::IndexPath) => last == Field::MimeType && line == self.plain[0],
            (last, Field::Rule) => last == Field::IndexPath,
            (last, Field::Command) => matches!(last, Field::Rule | Field::Revision),
            (_, Field::Remerge) => self.plain[0].starts_with(b"diff --git "),
            (_, Field::Revision) => self.fields.contains(&Field::RcsFile),
            _ => !self.fields.contains(&field),
        }
    }

    /// A git header may end without labels, and then a label for another file starts a new header.
    fn could_be_labelled(&self, line: &[u8]) -> bool {
        let path = label_path(&line["--- ".len()..]);
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        let Some(names) = self.plain[0].strip_prefix(b"diff --git ") else { return true };
        path == b"/dev/null" || names.contains(&b'"') || memchr::memmem::find(names, name).is_some()
    }

    /// Gives the header, or `None` if the lines only looked like one, and then the lines that are left over.
    pub fn finish(mut self, index: usize) -> (Option<Header>, Vec<u8>) {
        // The first half of a pair says nothing without the second, so a banner would hide it.
        let unpaired =
            self.fields.iter().rev().take_while(|field| matches!(field, Field::OldLabel | Field::From));
        let kept = self.lines.len() - unpaired.count();
        let file = File::parse(&self.plain[..kept]);
        let left_over = self.lines.split_off(if file.is_some() { kept } else { 0 });
        let left_over = left_over.into_iter().flat_map(|line| [line.margin, line.raw]).flatten().collect();
        (file.map(|file| Header { file, lines: self.lines, index }), left_over)
    }
}

impl HeaderLine {
    fn new(margin: &[u8], line: &[u8]) -> Self {
        let opening = ansi::split_styling(line).0;
        // With `color.diff.meta=normal`, git opens the line with no colour but still resets it.
        let has_own_colour = match opening {
            [] => lines::content(line).ends_with(b"\x1b[m"),
            _ => !matches!(&codes(opening)[..], "" | "1"),
        };
        let raw = if has_own_colour || opening.is_empty() { line.into() } else { ansi::strip(line) };
        Self { margin: margin.into(), raw, has_own_colour }
    }

    fn plain(&self) -> Vec<u8> {
        match self.has_own_colour {
            true => lines::content(&ansi::strip(&self.raw)).into(),
            false => lines::content(&self.raw).into(),
        }
    }
}
