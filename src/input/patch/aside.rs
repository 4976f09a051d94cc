//! An *aside* is text that describes a change outside any hunk, such as `Only in old: name`, or that looks like
//! a part of a diff but was not read as one. A report cannot count it, and so must mention it.

use memchr::memmem;

use super::file::split_in_two;
use super::header::{Field, Header};
use super::{graph, hunk};
use crate::base::{Pair, SIDES};
use crate::input::ansi;
use crate::tokens::lines;

/// A longer aside is handed over in parts.
const MOST_LINES: usize = 10_000;

/// Subversion's log separates its entries with this many dashes.
const RULE: usize = 72;

pub struct Aside {
    /// The paths are empty if the lines name no file.
    pub paths: Pair<Vec<u8>>,
    /// The lines, without their colours and endings.
    pub lines: Vec<Vec<u8>>,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    /// One line, such as `Only in old: name`.
    Sentence,
    /// A line about a submodule, and the list of its commits.
    Submodule,
    /// Changes to Subversion's properties.
    Properties,
    /// Changed lines that no hunk's header counts.
    Stray,
    /// Hunks in diff's context format.
    Context,
    /// Hunks in diff's normal format.
    Normal,
    /// A part of a unified diff that the reader did not accept. Each line has `prefix` bytes before it.
    Unread { prefix: usize },
}

impl Kind {
    fn goes_on_with(self, line: &[u8]) -> bool {
        match self {
            Self::Sentence => false,
            Self::Submodule => line.starts_with(b"  > ") || line.starts_with(b"  < "),
            Self::Properties => !(line.len() == RULE && is_dashes(line)),
            Self::Stray => line.first().is_some_and(|sign| b"+- \\".contains(sign)),
            Self::Context => {
                matches!(line, [b'+' | b'-' | b'!' | b' ' | b'\\', b' ', ..])
                    || line.ends_with(b" ****")
                    || line.ends_with(b" ----")
            }
            Self::Normal => matches!(line, [b'<' | b'>' | b'\\', b' ', ..] | b"---"),
            Self::Unread { prefix } => line.get(prefix..).is_some_and(|line| match Field::of(line) {
                Some(field) => field != Field::Command,
                None => line.first().is_some_and(|sign| b"+- \\@".contains(sign)) && !is_separator(line),
            }),
        }
    }
}

/// The file that the text follows.
struct Above {
    paths: Pair<Vec<u8>>,
    /// The width of its graph.
    margin: usize,
    /// A hunk was cut off, so the rest of it may come after any line.
    is_broken: bool,
}

/// Picks the asides out of a patch's text, a line at a time.
#[derive(Default)]
pub struct Asides {
    /// The asides that are complete, for the caller to take.
    pub found: Vec<Aside>,
    open: Option<Aside>,
    above: Option<Above>,
}

impl Asides {
    /// The next line follows this file's header or hunks.
    pub fn follow(&mut self, header: &Header, is_broken: bool) {
        self.close();
        self.above =
            Some(Above { paths: header.file.paths.clone(), margin: header.margin_width(), is_broken });
    }

    pub fn close(&mut self) {
        // Alone, `12c4567` is a commit and a row of stars is a rule.
        let is_told = |aside: &Aside| aside.lines.len() > 1 || !starts_other_format(&aside.lines[0]);
        self.found.extend(self.open.take().filter(is_told));
    }

    /// Whether the line belongs to an aside, and need not be shown as text.
    pub fn take(&mut self, raw: &[u8]) -> bool {
        let whole = ansi::strip(lines::content(raw));
        // This is `None` if the line does not continue the graph of the file above.
        let beside_graph = match (&self.above, &self.open) {
            (_, Some(Aside { kind: Kind::Unread { .. }, .. })) | (None, _) => Some(&whole[..]),
            (Some(above), _) => graph::split(&whole, above.margin).map(|(_, line)| line),
        };
        let in_submodule = matches!(self.open, Some(Aside { kind: Kind::Submodule, .. }));
        let line = submodule_line(&whole, in_submodule).or(beside_graph).unwrap_or(&whole).to_vec();
        let is_stray =
            beside_graph.is_some() && matches!(line[..], [b'+' | b'-', ..]) && !is_separator(&line);
        let (kind, paths) = match (&mut self.open, announced(&line), &self.above) {
            (_, Some(start), _) => start,
            (Some(open), ..) if open.kind.goes_on_with(&line) && open.lines.len() < MOST_LINES => {
                open.lines.push(line);
                return true;
            }
            (Some(open), ..) if open.kind.goes_on_with(&line) => (open.kind, open.paths.clone()),
            (.., Some(above)) if is_stray => (Kind::Stray, above.paths.clone()),
            _ if let Some(prefix) = start_of_unread(&whole) => {
                self.close();
                self.above = None;
                self.open =
                    Some(Aside { paths: Pair::default(), lines: vec![whole], kind: Kind::Unread { prefix } });
                return true;
            }
            _ => {
                self.close();
                let is_of_hunk = matches!(line[..], [b' ' | b'\\', ..] | [b'@', b'@', ..]);
                self.above.take_if(|above| !above.is_broken && !is_of_hunk);
                return false;
            }
        };
        self.close();
        let is_sure = !starts_other_format(&line);
        self.open = Some(Aside { paths, lines: vec![line], kind });
        is_sure
    }

    /// Takes note of a line that is only quoted. It ends an aside, and is not a part of the file above.
    pub fn skip(&mut self) {
        self.close();
        self.above = None;
    }
}

/// A line about a submodule, without any graph to its left.
fn submodule_line(line: &[u8], in_submodule: bool) -> Option<&[u8]> {
    let margin = graph::Indent::of(line);
    match margin.text {
        [b'>' | b'<', b' ', ..] if in_submodule && margin.spaces >= 2 => {
            Some(&line[line.len() - margin.text.len() - 2..])
        }
        text => text.starts_with(b"Submodule ").then_some(text),
    }
}

/// Where a part of a unified diff starts in the line, whatever comes before it. Only the lines that cannot be
/// mistaken for prose count, and every change has at least one of those.
fn start_of_unread(line: &[u8]) -> Option<usize> {
    let find = |text: &str| memmem::find(line, text.as_bytes());
    let is_two_paths = |names: &[u8]| {
        let names = split_in_two(names, b" ");
        names.is_some_and(|names| names.old == names.new || names.all(|name| name.contains(&b'/')))
    };
    let command = || find("diff --git ").filter(|at| is_two_paths(&line[at + "diff --git ".len()..]));
    let merge = || {
        let at = find("diff --cc ").or_else(|| find("diff --combined "))?;
        (!line[..at].iter().any(u8::is_ascii_alphabetic)).then_some(at)
    };
    let ranges = || find("@@").filter(|&at| hunk::has_ranges(&line[at..]));
    let field = || {
        let starts =
            ["Binary file", "GIT binary", "old mode ", "new mode ", "new file ", "deleted file ", "mode "];
        starts.into_iter().filter_map(find).find(|&at| Field::of(&line[at..]).is_some())
    };
    command().or_else(merge).or_else(ranges).or_else(field)
}

fn is_dashes(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b'-')
}

/// A mail's signature and a log's rule may follow a hunk directly.
fn is_separator(line: &[u8]) -> bool {
    line.len() > 1 && is_dashes(line.trim_ascii_end())
}

/// The kind and the paths of the aside that a line begins, if it is a message of diff, git or Subversion.
fn announced(line: &[u8]) -> Option<(Kind, Pair<Vec<u8>>)> {
    let after = |start: &str| line.strip_prefix(start.as_bytes());
    let one = |kind, path: &[u8]| Some((kind, SIDES.map(|_| path.to_vec())));
    let two = |paths: Pair<&[u8]>| Some((Kind::Sentence, paths.map(Vec::from)));
    if let Some(rest) = after("Only in ") {
        let (directory, name) = split_once(rest, ": ")?;
        one(Kind::Sentence, &[directory.strip_suffix(b"/").unwrap_or(directory), b"/", name].concat())
    } else if let Some(rest) = after("Files ").or(after("Symbolic links ")) {
        two(split_in_two(rest.strip_suffix(b" differ")?, b" and ")?)
    } else if let Some(rest) = after("File ") {
        let (old, new) = split_once(rest, " while file ")?;
        two(Pair::new(split_once(old, " is a ")?.0, split_once(new, " is a ")?.0))
    } else if let Some(rest) = after("Submodule ") {
        let changed = || {
            let first_commit = split_once(rest, "..")?.0;
            let (path, commit) = first_commit.split_at(memchr::memrchr(b' ', first_commit)?);
            (commit.len() > 1 && commit[1..].iter().all(u8::is_ascii_hexdigit)).then_some(path)
        };
        let dirty = || Some(split_once(rest.strip_suffix(b" content")?, " contains ")?.0);
        one(Kind::Submodule, changed().or_else(dirty)?)
    } else if let Some(path) = after("* Unmerged path ") {
        one(Kind::Sentence, path)
    } else if let Some(path) = after("Property changes on: ") {
        one(Kind::Properties, path)
    } else if starts_other_format(line) {
        one(if line[0] == b'*' { Kind::Context } else { Kind::Normal }, b"")
    } else {
        None
    }
}

/// Whether the line is the row of stars of the context format, or a command of the normal one such as `2,3c2`.
fn starts_other_format(line: &[u8]) -> bool {
    let is_range = |range: &[u8]| {
        matches!(range, [b'0'] | [b'1'..=b'9', ..])
            && range.iter().all(|byte| matches!(byte, b'0'..=b'9' | b','))
    };
    line == b"***************"
        || line
            .iter()
            .position(|byte| b"acd".contains(byte))
            .is_some_and(|at| is_range(&line[..at]) && is_range(&line[at + 1..]))
}

fn split_once<'a>(text: &'a [u8], separator: &str) -> Option<(&'a [u8], &'a [u8])> {
    let at = memmem::find(text, separator.as_bytes())?;
    Some((&text[..at], &text[at + separator.len()..]))
}
