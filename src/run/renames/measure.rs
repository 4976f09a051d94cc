//! What the search for renames asks of files. Each answer reads them afresh, so that no text is
//! held. A file that cannot be read gets no answer; its own comparison will say why.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;

use super::index::Sketch;
use crate::base::{Pair, SIDES, Side};
use crate::cli::Settings;
use crate::diff::{self, Diff};
use crate::input::{self, Operand, Source, Text};
use crate::tokens::{self, Tokens, Unit};

pub struct Measure<'a> {
    input: &'a input::Options,
    diff: diff::Options,
}

impl<'a> Measure<'a> {
    /// Similarity is by line whatever the unit, since unrelated files have many words in common.
    pub fn new(settings: &'a Settings) -> Self {
        let diff = diff::Options {
            tokens: tokens::Options { unit: Unit::Line, ..settings.diff.tokens.clone() },
            ignore_blank_lines: false,
            ignore_matching: None,
            readable: false,
            find_moves: false,
            notes: false,
            ..settings.diff.clone()
        };
        Self { input: &settings.input, diff }
    }

    fn read(&self, path: &Path) -> Option<Source> {
        Source::read(&Operand::File(path.into()), self.input.max_size).ok()
    }

    pub fn hash(&self, path: &Path) -> Option<u64> {
        self.read(path).map(|source| hash(source.bytes()))
    }

    /// `None` for a binary file.
    pub fn sketch(&self, path: &Path, side: Side) -> Option<Sketch> {
        let mut source = self.read(path)?;
        if self.input.is_binary(&mut source).ok()? {
            return None;
        }
        let texts = Text::pair(SIDES.map(|each| if each == side { source.bytes() } else { b"" }), self.input);
        let lines = Tokens::new(&side.pick(&texts).bytes, Unit::Line, &self.diff.tokens);
        Some(Sketch::new((0..lines.len()).map(|line| hash(lines.key(line)) as u32).collect()))
    }

    /// `None` for binary files that differ.
    pub fn similarity(&self, paths: Pair<&Path>) -> Option<f64> {
        let mut sources = Pair::new(self.read(paths.old)?, self.read(paths.new)?);
        if sources.old.bytes() == sources.new.bytes() {
            return Some(1.0);
        }
        if self.input.is_binary(&mut sources.old).ok()? || self.input.is_binary(&mut sources.new).ok()? {
            return None;
        }
        let texts = Text::pair(sources.each().map(Source::bytes), self.input);
        Some(Diff::new(texts.each(), &self.diff).ok()?.counts.similarity())
    }
}

/// With no random seed, so that the same files are paired every time.
fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}
