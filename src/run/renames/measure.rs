//! Measures files for the search for renames. Each measurement reads them again, so that no text stays
//! in memory. A file that cannot be read gives `None`, and its own comparison reports the error later.

use std::path::Path;

use super::index::Sketch;
use crate::base::{Pair, SIDES, Side, hash};
use crate::cli::Settings;
use crate::diff::{self, Alignment, Diff, Subject};
use crate::input::{self, Operand, Source, Text, data};
use crate::tokens::{self, Tokens, Unit};

pub struct Measure<'a> {
    input: &'a input::Options,
    parse: &'a data::Options,
    /// The options for the files that have been parsed.
    parsed: input::Options,
    diff: diff::Options,
}

impl<'a> Measure<'a> {
    /// Similarity is by line whatever the unit, since unrelated files have many words in common.
    pub fn new(settings: &'a Settings) -> Self {
        let diff = diff::Options {
            tokens: tokens::Options { unit: Unit::Line, ..settings.diff.tokens.clone() },
            ignore_blank_lines: false,
            ignore_matching: None,
            alignment: if settings.diff.is_readable() { Alignment::Minimal } else { settings.diff.alignment },
            counts: true,
            emphasis: false,
            find_moves: false,
            ..settings.diff.clone()
        };
        Self {
            input: &settings.input,
            parse: &settings.parse,
            parsed: data::options_after(&settings.input),
            diff,
        }
    }

    /// Returns a reader if these files are to be parsed. A file that does not parse is measured as text.
    fn data_reader(&self, paths: &[&Path]) -> Option<data::Reader<'_>> {
        Some(data::Reader {
            syntax: self.parse.syntax(paths, data::Parsing::ByName)?,
            options: self.parse,
            input: self.input,
        })
    }

    fn read(&self, path: &Path) -> Option<Source> {
        Source::read(&Operand::File(path.into()), self.input.max_size).ok()
    }

    pub fn hash(&self, path: &Path) -> Option<u64> {
        self.read(path).map(|source| hash(source.bytes()))
    }

    /// Returns `None` for a binary file.
    pub fn sketch(&self, path: &Path, side: Side) -> Option<Sketch> {
        let (mut source, mut input) = (self.read(path)?, self.input);
        if let Some(reader) = self.data_reader(&[path])
            && let Ok(layout) = reader.parse(&source, input.encodings.map(|given| *side.pick(&given)))
        {
            (source, input) = (layout, &self.parsed);
            reader.prepare(std::slice::from_mut(&mut source));
        }
        if input.is_binary(&mut source).ok()? {
            return None;
        }
        let texts = Text::pair(SIDES.map(|each| if each == side { source.bytes() } else { b"" }), input);
        let lines = Tokens::new(&side.pick(&texts).bytes, Unit::Line, &self.diff.tokens);
        let name = hash(path.file_name().unwrap_or_default().as_encoded_bytes()) as u32;
        Some(Sketch::new((0..lines.len()).map(|line| hash(lines.key(line)) as u32).collect(), name))
    }

    /// Returns `None` for binary files that differ.
    pub fn similarity(&self, paths: Pair<&Path>) -> Option<f64> {
        let mut sources = Pair::new(self.read(paths.old)?, self.read(paths.new)?);
        if sources.old.bytes() == sources.new.bytes() {
            return Some(1.0);
        }
        let mut input = self.input;
        if let Some(reader) = self.data_reader(&paths.both())
            && let Ok(layouts) = reader.parse_pair(sources.each(), Pair::default()).transpose()
        {
            (sources, input) = (reader.prepare_pair(layouts), &self.parsed);
        }
        if input.is_binary(&mut sources.old).ok()? || input.is_binary(&mut sources.new).ok()? {
            return None;
        }
        let texts = Text::pair(sources.each().map(Source::bytes), input);
        Some(
            Diff::new(texts.each(), Vec::new(), Subject::Files, &self.diff)
                .ok()?
                .outcome
                .counts?
                .similarity(),
        )
    }
}
