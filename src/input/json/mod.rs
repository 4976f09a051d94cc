//! JSON and JSON Lines as text in which equal data has equal bytes: one value to a line,
//! sorted keys, no commas, and one spelling for each string and number.
//!
//! The parser is not a library's, which would drop a duplicate key, round a number or
//! refuse a lone surrogate, and would build a tree many times the size of the text.

mod layout;
mod number;
pub mod path;
mod string;

use std::path::Path;

use super::{Decoding, Encoding, Options, Source, ansi};
use crate::base::{Fault, LARGE, Pair};

/// The spaces for each level of nesting.
const INDENT: usize = 2;

/// Where the text stops being JSON, and why.
struct Flaw {
    at: usize,
    cause: String,
}

impl Flaw {
    fn invalid(at: usize, cause: &str) -> Self {
        Self { at, cause: format!("invalid JSON: {cause}") }
    }

    fn fault(&self, path: &Path, text: &[u8]) -> Fault {
        let before = &text[..self.at.min(text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let column = 1 + String::from_utf8_lossy(&before[start..]).chars().count();
        Fault::new(path, format!("line {line}, column {column}: {}", self.cause))
    }
}

/// Whether a file among others is named as JSON.
pub fn is_named(path: &Path) -> bool {
    ["json", "jsonl", "ndjson"].iter().any(|extension| has_extension(path, extension))
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// How to read what [`lay_out`] gives, which needs no more decoding.
pub fn options_after(options: &Options) -> Options {
    Options {
        decoding: Decoding::Recognise,
        encodings: Some(Pair::new(Encoding::Utf8, Encoding::Utf8)),
        force_text: true,
        ..options.clone()
    }
}

/// An `absent` side stays empty.
pub fn lay_out_both(
    mut sources: Pair<Source>,
    absent: Pair<bool>,
    options: &Options,
) -> Result<Pair<Source>, Vec<Fault>> {
    let encodings = options.encodings.map_or_else(Pair::default, |encodings| encodings.map(Some));
    if sources.is_one_file() {
        sources.new.read_all(options.max_size)?;
        sources.old = sources.new.twin(&sources.old.path);
    }
    // One after the other, since one program may be writing both.
    sources.each_mut().map(|source| source.read_all(options.max_size)).transpose()?;
    let large = sources.old.bytes().len() + sources.new.bytes().len() > LARGE;
    let sides = sources.zip(encodings.zip(absent));
    let laid_out = sides.map_parallel(large, |(source, (encoding, absent))| match absent {
        true => Ok(source),
        false => lay_out(&source, encoding, options),
    });
    laid_out.transpose()
}

/// `source` has been read in full.
pub fn lay_out(source: &Source, given: Option<Encoding>, options: &Options) -> Result<Source, Fault> {
    let raw = source.bytes();
    let encoding = given.map_or_else(|| encoding_of(raw), |encoding| encoding.ordered_by(raw));
    let mut text = encoding.decode(raw.strip_prefix(encoding.bom()).unwrap_or(raw));
    if options.strip_ansi && text.contains(&ansi::ESCAPE) {
        text = ansi::strip(&text).into();
    }
    let laid_out = match str::from_utf8(&text) {
        Err(error) => {
            Err(Flaw::invalid(error.valid_up_to(), &format!("not {encoding}; --encoding names another")))
        }
        // No records are valid JSON Lines.
        Ok(_) if text.trim_ascii().is_empty() && has_extension(&source.path, "json") => {
            Err(Flaw::invalid(text.len(), "the file is empty"))
        }
        Ok(_) => layout::lay_out(&text, options.max_size),
    };
    source.check_unchanged()?;
    let bytes = laid_out.map_err(|flaw| flaw.fault(&source.path, &text))?;
    Ok(Source::holding(source.path.clone(), source.modified, bytes))
}

/// JSON starts with an ASCII character, so without a mark its NULs tell the encoding.
fn encoding_of(raw: &[u8]) -> Encoding {
    let marked = Encoding::WIDE.into_iter().find(|encoding| raw.starts_with(encoding.bom()));
    marked.unwrap_or(match raw {
        [_, 0, 0, 0, ..] => Encoding::Wide { unit: 4, big_endian: false },
        [0, 0, 0, _, ..] => Encoding::Wide { unit: 4, big_endian: true },
        [_, 0, ..] => Encoding::Wide { unit: 2, big_endian: false },
        [0, _, ..] => Encoding::Wide { unit: 2, big_endian: true },
        _ => Encoding::Utf8,
    })
}
