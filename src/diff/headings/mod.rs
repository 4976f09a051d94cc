//! Finds the heading that says where a hunk is, such as its function, or its path in parsed data.

mod outline;

use std::borrow::Cow;

use lcsdiff::lcs::Change;
use regex::bytes::Regex;

use super::{Diff, Hunk};
use crate::base::{Pair, SIDES, Side};
use crate::input::Text;
use crate::input::data::layout;
use crate::input::data::path::Paths;
use crate::tokens::{Tokens, chars, lines};
pub use outline::Outline;

/// A heading from `-F` or `-p` is cut to this many bytes, as in GNU diff.
const LENGTH: usize = 40;

/// The heading of an enclosing function or section is cut to this many bytes.
const LENGTH_FOR_PERSON: usize = 80;

/// This many lines are searched for one whose indentation shows the depth of a change.
const LOOK_AHEAD: usize = 100;

/// Where the heading of a hunk comes from.
#[derive(Clone, Debug)]
pub enum Heading {
    /// The heading that a patch came with, or the hunk's path in parsed data.
    Given,
    /// The last line above it that matches.
    Matching(Regex),
    /// The function or section that its first change is in.
    Enclosing,
}

pub struct Headings<'a> {
    heading: &'a Heading,
    /// The lines above this have been searched.
    searched: usize,
    found: Option<usize>,
    outline: Option<Outline>,
    data: Option<Data>,
}

/// How far the layout of each side has been read.
struct Data {
    paths: Pair<Paths>,
    has_records: bool,
}

impl<'a> Headings<'a> {
    pub fn new(heading: &'a Heading) -> Self {
        Self { heading, searched: 0, found: None, outline: None, data: None }
    }

    /// Returns the heading of a hunk. The hunks must be given in order.
    pub fn above(&mut self, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        let Some(excerpt) = diff.excerpt else {
            return match self.heading {
                Heading::Matching(pattern) => {
                    self.matching_line(pattern, diff, hunk).or_else(|| self.path(diff, hunk))
                }
                Heading::Enclosing if !diff.texts.old.parsed => self.enclosing(diff, hunk, None),
                _ => self.path(diff, hunk),
            };
        };
        let given = excerpt.hunk.heading.as_ref().map(|heading| diff.texts.old.shown(heading));
        let heading = match self.heading {
            Heading::Enclosing => self.enclosing(diff, hunk, given),
            _ => given.map(Vec::from),
        };
        if excerpt.hunk.parents() == 1 {
            return heading;
        }
        let parent = format!("(parent {}) ", excerpt.parent + 1);
        Some([parent.as_bytes(), &heading.unwrap_or_default()].concat().trim_ascii().into())
    }

    /// A patch's producer saw the lines above its hunk, so its `given` heading is kept unless the
    /// hunk's own lines hold a closer one.
    fn enclosing(&mut self, diff: &Diff, hunk: &Hunk, given: Option<Cow<[u8]>>) -> Option<Vec<u8>> {
        let change = hunk.changes.first()?;
        if let Some(headings) = diff.surroundings.get().and_then(|found| found.headings.as_ref()) {
            return headings[diff.place_of(change)].clone();
        }
        let outline = self.outline.get_or_insert_with(|| Outline::new(&diff.names));
        outline.heading(diff, change, diff.texts.old, &diff.lines.old, 0).or(given.map(Vec::from))
    }

    /// Returns the path to the first changed line, if the texts are parsed data.
    pub fn path(&mut self, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        let change = hunk.changes.first().filter(|_| diff.texts.old.parsed)?;
        let data = self.data.get_or_insert_with(|| Data {
            paths: Pair::default(),
            has_records: diff.lines.any(|lines| layout::has_records(lines.text)),
        });
        let side = if change.old.is_empty() { Side::New } else { Side::Old };
        let paths = side.pick_mut(&mut data.paths);
        let lines = side.pick(&diff.lines);
        Some(paths.at(lines.text, lines.start(side.range(change).start), data.has_records))
    }

    /// Returns the last old line above `hunk` that matches.
    fn matching_line(&mut self, pattern: &Regex, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        let (old, start) = (&diff.lines.old, hunk.lines.old.start);
        let nearest = (self.searched..start).rfind(|&line| pattern.is_match(lines::body(old.get(line))));
        (self.searched, self.found) = (start, nearest.or(self.found));
        Some(cut(&diff.texts.old.display(old.get(self.found?)), LENGTH))
    }
}

impl Outline {
    /// The heading for a change. `old` is the lines of `text`, and `origin` of them are above those of the diff.
    pub fn heading(
        &mut self,
        diff: &Diff,
        change: &Change,
        text: &Text,
        old: &Tokens,
        origin: usize,
    ) -> Option<Vec<u8>> {
        let changed = SIDES
            .both()
            .into_iter()
            .flat_map(|side| side.range(change).map(move |line| side.pick(&diff.lines).get(line)));
        let below = (origin + change.old.end..old.len()).map(|line| old.get(line));
        let indent = changed.chain(below).take(LOOK_AHEAD).find_map(outline::depth).unwrap_or(usize::MAX);
        let line = self.around(old, origin + change.old.start, indent)?;
        Some(cut(&text.display(old.get(line)), LENGTH_FOR_PERSON))
    }
}

fn cut(line: &[u8], length: usize) -> Vec<u8> {
    let line = line.trim_ascii();
    let whole_characters = |&end: &usize| line.get(end).is_none_or(|&byte| !chars::continues(byte));
    let end = (length - 3..=length).rfind(whole_characters).unwrap_or(length);
    line[..end.min(line.len())].trim_ascii_end().into()
}
