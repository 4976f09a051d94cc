//! Changes that a patch tells of outside its hunks, which a report would otherwise pass over.

use super::file::split_in_two;
use crate::base::{Pair, SIDES};
use crate::input::ansi;
use crate::tokens::lines;

/// A longer aside is handed over in parts.
const MOST_LINES: usize = 10_000;

/// Subversion's log parts its entries with this many dashes.
const RULE: usize = 72;

pub struct Aside {
    /// Empty if the lines name no file.
    pub paths: Pair<Vec<u8>>,
    /// Without their colours and endings.
    pub lines: Vec<Vec<u8>>,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    /// One line, such as `Only in old: name`.
    Sentence,
    /// With the list of its commits.
    Submodule,
    /// Subversion's.
    Properties,
    /// Changed lines that no hunk's header counts.
    Stray,
    /// Hunks in diff's other formats.
    Context,
    Normal,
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
        }
    }
}

/// The file that the text follows.
struct Above {
    paths: Pair<Vec<u8>>,
    /// A hunk was cut off, so the rest of it may come after any line.
    is_broken: bool,
}

/// Picks the asides out of a patch's text, a line at a time.
#[derive(Default)]
pub struct Asides {
    /// Those that are complete, for the caller to take.
    pub found: Vec<Aside>,
    open: Option<Aside>,
    above: Option<Above>,
}

impl Asides {
    /// The next line follows this file's header or hunks.
    pub fn follow(&mut self, paths: &Pair<Vec<u8>>, is_broken: bool) {
        self.close();
        self.above = Some(Above { paths: paths.clone(), is_broken });
    }

    pub fn close(&mut self) {
        // Alone, `12c4567` is a commit and a row of stars is a rule.
        let is_told = |aside: &Aside| aside.lines.len() > 1 || !starts_other_format(&aside.lines[0]);
        self.found.extend(self.open.take().filter(is_told));
    }

    /// Whether the line belongs to an aside, and need not be shown as text.
    pub fn take(&mut self, raw: &[u8]) -> bool {
        let mut line = ansi::strip(lines::content(raw));
        let in_submodule = matches!(self.open, Some(Aside { kind: Kind::Submodule, .. }));
        line.drain(..graph_before_submodule(&line, in_submodule));
        let (kind, paths) = match (&mut self.open, announced(&line)) {
            (_, Some(start)) => start,
            (Some(open), _) if open.kind.goes_on_with(&line) && open.lines.len() < MOST_LINES => {
                open.lines.push(line);
                return true;
            }
            (Some(open), _) if open.kind.goes_on_with(&line) => (open.kind, open.paths.clone()),
            _ => match (&self.above, &line[..]) {
                (Some(above), [b'+' | b'-', ..]) if !is_separator(&line) => {
                    (Kind::Stray, above.paths.clone())
                }
                _ => {
                    self.close();
                    let is_of_hunk = matches!(line[..], [b' ' | b'\\', ..] | [b'@', b'@', ..]);
                    self.above.take_if(|above| !above.is_broken && !is_of_hunk);
                    return false;
                }
            },
        };
        self.close();
        let is_sure = !starts_other_format(&line);
        self.open = Some(Aside { paths, lines: vec![line], kind });
        is_sure
    }
}

/// The width of the graph, if one is left of a submodule's line. A commit message is indented further.
fn graph_before_submodule(line: &[u8], in_submodule: bool) -> usize {
    let (margin, rest) = line.split_at(line.iter().take_while(|byte| b"|/\\ ".contains(byte)).count());
    match rest {
        [b'>' | b'<', b' ', ..] if in_submodule && margin.ends_with(b"   ") => margin.len() - 2,
        _ if rest.starts_with(b"Submodule ") && !margin.ends_with(b"    ") => margin.len(),
        _ => 0,
    }
}

fn is_dashes(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b'-')
}

/// A mail's signature and a log's rule may follow a hunk directly.
fn is_separator(line: &[u8]) -> bool {
    line.len() > 1 && is_dashes(line.trim_ascii_end())
}

/// The aside that a line begins wherever it stands, in the words of diff, git and Subversion.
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

/// The stars of the context format, or a command such as `2,3c2` in the normal one.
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
    let at = memchr::memmem::find(text, separator.as_bytes())?;
    Some((&text[..at], &text[at + separator.len()..]))
}
