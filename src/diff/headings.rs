//! The line that names what a hunk is inside, such as its function, or its path in JSON.

use regex::bytes::Regex;

use super::{Diff, Hunk};
use crate::base::{Pair, Side};
use crate::input::json::path::{self, Paths};
use crate::tokens::{chars, lines};

/// Headings are cut to this many bytes.
const LENGTH: usize = 40;

pub struct Headings<'a> {
    pattern: Option<&'a Regex>,
    /// The lines above this have been searched.
    searched: usize,
    found: Option<usize>,
    json: Option<Json>,
}

/// How far each side's JSON has been read.
struct Json {
    paths: Pair<Paths>,
    has_records: bool,
}

impl<'a> Headings<'a> {
    pub fn new(pattern: Option<&'a Regex>) -> Self {
        Self { pattern, searched: 0, found: None, json: None }
    }

    /// Ask about hunks in order.
    pub fn above(&mut self, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        if let Some(excerpt) = diff.excerpt {
            let parent = (excerpt.hunk.parents() > 1).then(|| format!("(parent {}) ", excerpt.parent + 1));
            let heading = excerpt.hunk.heading.as_ref().map(|heading| diff.texts.old.shown(heading));
            return match parent {
                Some(parent) => {
                    Some([parent.as_bytes(), &heading.unwrap_or_default()].concat().trim_ascii().into())
                }
                None => heading.map(Vec::from),
            };
        }
        self.matching_line(diff, hunk).or_else(|| self.path(diff, hunk))
    }

    /// In parsed JSON, the path to the first changed line.
    pub fn path(&mut self, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        let change = hunk.changes.first().filter(|_| diff.texts.old.parsed)?;
        let json = self.json.get_or_insert_with(|| Json {
            paths: Pair::default(),
            has_records: diff.lines.any(|lines| path::has_records(lines.text)),
        });
        let (side, paths) = match change.old.is_empty() {
            true => (Side::New, &mut json.paths.new),
            false => (Side::Old, &mut json.paths.old),
        };
        let lines = side.pick(&diff.lines);
        Some(paths.at(lines.text, lines.start(side.range(change).start), json.has_records))
    }

    /// The last old line above `hunk` that matches.
    fn matching_line(&mut self, diff: &Diff, hunk: &Hunk) -> Option<Vec<u8>> {
        let (pattern, old, start) = (self.pattern?, &diff.lines.old, hunk.lines.old.start);
        let nearest = (self.searched..start).rfind(|&line| pattern.is_match(lines::body(old.get(line))));
        (self.searched, self.found) = (start, nearest.or(self.found));
        let line = diff.texts.old.display(old.get(self.found?));
        let line = line.trim_ascii();
        let whole_characters = |&end: &usize| line.get(end).is_none_or(|&byte| !chars::continues(byte));
        let end = (LENGTH - 3..=LENGTH).rfind(whole_characters).unwrap_or(LENGTH);
        Some(line[..end.min(line.len())].trim_ascii_end().into())
    }
}
