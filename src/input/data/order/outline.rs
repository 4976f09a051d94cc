//! The structure of a layout, with a hash of each value that does not depend on any order that is ignored.

use std::ops::Range;

use crate::base::hash;
use crate::input::data::Options;
use crate::input::data::layout::{Container, Line};
use crate::tokens::{Tokens, Unit, lines};

/// The hash of a line that `-I` ignores.
const IGNORED: u64 = 0;

pub struct Outline<'a> {
    pub lines: Tokens<'a>,
    /// For the first line of each value, the line after its last.
    ends: Vec<u32>,
    /// For the first line of each value, the hash of the whole value and its key.
    hashes: Vec<u64>,
}

/// What can be moved: an element, a record, or a member. Members with the same key form one item,
/// because their order always counts.
pub struct Item {
    pub lines: Range<usize>,
    pub hash: u64,
}

impl Item {
    pub fn is_ignored(&self) -> bool {
        self.hash == IGNORED
    }
}

impl<'a> Outline<'a> {
    /// The text must have fewer than 2³² lines.
    pub fn new(text: &'a [u8], options: &Options) -> Self {
        let lines = Tokens::new(text, Unit::Line, &options.tokens);
        let count = lines.len();
        let mut outline = Self { lines, ends: vec![0; count], hashes: vec![0; count] };
        let mut open = Vec::new();
        for at in 0..count {
            let line = outline.line(at);
            outline.ends[at] = at as u32 + 1;
            outline.hashes[at] = hash(outline.lines.key(at));
            if let Some(container) = line.opens() {
                open.push((at, container));
            } else if let Some((first, container)) = open.pop_if(|_| line.closes()) {
                let is_unordered =
                    container == Container::Object || container == Container::Array && options.ignore_order;
                let items = outline.items(first + 1..at, container).filter(|item| !item.is_ignored());
                let inside = items.fold(0u64, |all, item| match is_unordered {
                    true => all.wrapping_add(item.hash),
                    false => combine(all, item.hash),
                });
                outline.hashes[first] = combine(combine(outline.hashes[first], inside), outline.hashes[at]);
                outline.ends[first] = at as u32 + 1;
            } else if options.ignore_matching.as_ref().is_some_and(|it| it.is_match(lines::body(line.whole)))
            {
                outline.hashes[at] = IGNORED;
            }
        }
        outline
    }

    pub fn all_lines(&self) -> Range<usize> {
        0..self.lines.len()
    }

    pub fn line(&self, at: usize) -> Line<'a> {
        Line::new(self.lines.get(at))
    }

    pub fn first_line(&self, item: &Item) -> Line<'a> {
        self.line(item.lines.start)
    }

    pub fn text(&self, lines: Range<usize>) -> &'a [u8] {
        &self.lines.text[self.lines.start(lines.start)..self.lines.start(lines.end)]
    }

    /// Splits a run of sibling values into the lines of each.
    pub fn values(&self, mut lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let end = (!lines.is_empty()).then(|| self.ends[lines.start] as usize)?;
            Some(std::mem::replace(&mut lines.start, end)..end)
        })
    }

    /// Splits the lines inside a container into its items.
    pub fn items(&self, lines: Range<usize>, container: Container) -> impl Iterator<Item = Item> {
        let named = move |lines: Range<usize>| {
            let name = (container == Container::Object).then(|| self.line(lines.start).name()).flatten();
            (name, Item { hash: self.hashes[lines.start], lines })
        };
        let mut values = self.values(lines).map(named).peekable();
        std::iter::from_fn(move || {
            let (name, mut item) = values.next()?;
            while let Some((_, duplicate)) = values.next_if(|(next, _)| name.is_some() && *next == name) {
                item.lines.end = duplicate.lines.end;
                item.hash = combine(item.hash, duplicate.hash);
            }
            Some(item)
        })
    }

    /// Returns hashes of the parts that an item may share with a changed copy of itself. These are its
    /// scalars, each with the keys that lead to it, or its words if it has only one line.
    pub fn features(&self, item: &Item) -> Vec<u64> {
        if item.lines.len() == 1 {
            let is_separator = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
            let words = self.lines.key(item.lines.start).split(is_separator);
            return words.filter(|word| !word.is_empty()).map(hash).collect();
        }
        let (mut features, mut paths) = (Vec::with_capacity(item.lines.len()), Vec::new());
        for at in item.lines.clone() {
            let (line, path) = (self.line(at), paths.last().copied().unwrap_or(0));
            if line.opens().is_some() {
                paths.push(combine(path, hash(self.lines.key(at))));
            } else if line.closes() {
                paths.pop();
            } else if self.hashes[at] != IGNORED {
                features.push(combine(path, self.hashes[at]));
            }
        }
        features
    }
}

/// Hashes two hashes in order. The bits are mixed well enough for the results to be added up.
pub fn combine(first: u64, second: u64) -> u64 {
    let mix = |value: u64| {
        let product = u128::from(value ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    mix(mix(first).wrapping_add(second))
}
