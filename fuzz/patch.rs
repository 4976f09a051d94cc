//! Checks on arbitrary input that the patch reader accounts for every line.

#![no_main]
// Each target uses only a part of the modules that it includes.
#![allow(dead_code, unused_imports)]

#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/input/mod.rs"]
mod input;
#[path = "../src/tokens/mod.rs"]
mod tokens;

use input::ansi;
use input::patch::{Asides, Hunk, Item, Purpose, Reader, last_commit};

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// Checks that the hunk's lines agree with its header, and with the changes that are derived from it.
fn check(hunk: &Hunk) {
    for (version, extent) in hunk.extents.iter().enumerate() {
        let found = hunk.lines().filter(|line| line.is_in(version)).count();
        assert!(found == extent.len() || found < extent.len() && hunk.cut_off.is_some());
    }
    for parent in 0..hunk.parents() {
        let excerpt = hunk.excerpt(parent);
        let removed: usize = excerpt.changes.iter().map(|change| change.old.len()).sum();
        let added: usize = excerpt.changes.iter().map(|change| change.new.len()).sum();
        assert_eq!(lines(&excerpt.texts.old).count() - removed, lines(&excerpt.texts.new).count() - added);
    }
}

/// The lines of the input that no item has accounted for yet.
struct Unaccounted<'a>(&'a [u8]);

impl Unaccounted<'_> {
    /// Takes as many lines as `text` has. They must be the same lines, except that a header may lose its colours.
    fn take_text(&mut self, text: &[u8]) {
        for line in lines(text) {
            let next = self.take_line();
            assert!(next == line || next.contains(&ansi::ESCAPE), "{next:?} became {line:?}");
        }
    }

    fn take_line(&mut self) -> &[u8] {
        let line = lines(self.0).next().expect("the items have more lines than the input");
        self.0 = &self.0[line.len()..];
        line
    }

    fn take_hunk(&mut self, hunk: &Hunk) {
        assert!(self.take_line().windows(hunk.ranges.len()).any(|part| part == hunk.ranges.as_bytes()));
        for line in hunk.lines() {
            let next = self.take_line();
            let content = tokens::lines::content(line.text);
            assert!(next.contains(&ansi::ESCAPE) || memchr::memmem::find(next, content).is_some());
            if !line.text.ends_with(b"\n") {
                assert!(self.take_line().windows(2).any(|part| part == b"\\ "));
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|patch: &[u8]| {
    for purpose in [Purpose::View, Purpose::Report] {
        let mut reader = Reader::new(purpose);
        lines(patch).for_each(|line| reader.feed(line));
        reader.finish();

        // In Subversion's hunks a lone CR ends a line too, so there the lines cannot be counted by their LFs.
        let has_lone_cr = tokens::lines::ends(patch).any(|end| patch[end - 1] == b'\r');
        let is_from_subversion =
            |item: &Item| matches!(item, Item::Header(header) if header.file.is_from_subversion);
        let is_countable = !(has_lone_cr && reader.items.iter().any(is_from_subversion));
        let (mut rest, mut asides) = (is_countable.then_some(Unaccounted(patch)), Asides::default());
        for item in &reader.items {
            match item {
                Item::Text(text) => {
                    last_commit(text);
                    lines(text).for_each(|line| _ = asides.take(line));
                }
                Item::Header(header) => asides.follow(header, false),
                Item::Hunk(_, hunk) => check(hunk),
                Item::Quote(_) => asides.skip(),
                Item::Data(_) | Item::WordDiff(_) => {}
            }
            let Some(rest) = &mut rest else { continue };
            match item {
                Item::Text(text) | Item::Quote(text) | Item::Data(text) | Item::WordDiff(text) => {
                    rest.take_text(text)
                }
                Item::Header(header) => {
                    header
                        .lines
                        .iter()
                        .for_each(|line| rest.take_text(&[&line.margin[..], &line.raw].concat()));
                }
                Item::Hunk(_, hunk) => rest.take_hunk(hunk),
            }
        }
        asides.close();
        assert!(rest.is_none_or(|rest| rest.0.is_empty()), "some lines are in no item");
    }
});
