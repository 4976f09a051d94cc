//! `--parse`: turns JSON and YAML into text in which equal data has equal bytes.
//!
//! Each syntax has a reader that writes the same [`layout`]. Ignored keys and ignored order are then applied
//! to that text, so they work alike for both. The result is compared like any other text.

mod ignored;
mod json;
pub mod layout;
mod order;
pub mod path;
mod string;
mod yaml;

use std::path::Path;

use regex::bytes::Regex;

use super::{Decoding, Encoding, Source, ansi};
use crate::base::{Fault, LARGE, Pair};
use crate::{input, tokens};
pub use ignored::KeyPath;

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Json,
    Yaml,
}

impl Syntax {
    fn of_name(path: &Path) -> Option<Self> {
        let has_any = |extensions: &[&str]| extensions.iter().any(|wanted| has_extension(path, wanted));
        let json = has_any(&["json", "jsonl", "ndjson"]).then_some(Self::Json);
        json.or_else(|| has_any(&["yaml", "yml"]).then_some(Self::Yaml))
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Whether two files are parsed, and what happens if they cannot be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Parsing {
    /// They are parsed whatever their names, and a failure is an error.
    #[default]
    Required,
    /// They are parsed whatever their names, and compared as text after a failure.
    Tried,
    /// They are tried only if their names call for it.
    ByName,
}

#[derive(Default)]
pub struct Options {
    /// The syntaxes that are parsed. If there are none, everything is compared as text.
    pub syntaxes: Vec<Syntax>,
    /// How the operands themselves are treated. The files within a directory always go by their names.
    pub operands: Parsing,
    pub ignored_keys: Vec<KeyPath>,
    /// Whether this process reads all the files of the run, and so can tell that a key is in none of them.
    pub sees_every_file: bool,
    pub ignore_order: bool,
    /// The rules by which two lines count as equal when items are paired.
    pub tokens: tokens::Options,
    /// The lines that `-I` ignores.
    pub ignore_matching: Option<Regex>,
}

impl Options {
    /// Returns the syntax to read these files in, or `None` if they are text.
    pub fn syntax(&self, paths: &[&Path], parsing: Parsing) -> Option<Syntax> {
        let widest =
            [Syntax::Yaml, Syntax::Json].into_iter().find(|syntax| self.syntaxes.contains(syntax))?;
        self.syntax_by_name(paths).or((parsing != Parsing::ByName).then_some(widest))
    }

    /// YAML includes JSON, so it serves for a mixture of the two.
    fn syntax_by_name(&self, paths: &[&Path]) -> Option<Syntax> {
        let mut files = paths.iter().filter(|&&path| path != Path::new("/dev/null")).peekable();
        files.peek()?;
        files.try_fold(Syntax::Json, |so_far, path| {
            let syntax = Syntax::of_name(path).filter(|syntax| self.syntaxes.contains(syntax))?;
            Some(if syntax == Syntax::Yaml { syntax } else { so_far })
        })
    }

    /// At the end of a run, returns the ignored paths that selected nothing.
    pub fn unmatched_keys(&self) -> impl Iterator<Item = &str> {
        let paths = self.ignored_keys.iter().filter(|path| self.sees_every_file && !path.has_matched());
        paths.map(|path| path.text.as_str())
    }
}

/// Where and why a text cannot be laid out.
struct Flaw {
    at: usize,
    cause: String,
}

impl Flaw {
    fn new(at: usize, cause: impl Into<String>) -> Self {
        Self { at, cause: cause.into() }
    }

    fn json(at: usize, cause: &str) -> Self {
        Self::new(at, format!("invalid JSON: {cause}"))
    }

    fn too_deep(at: usize, syntax: &str) -> Self {
        Self::new(at, format!("{syntax} nested over {} levels deep", layout::MAX_DEPTH))
    }

    fn too_large(at: usize, max_size: u64) -> Self {
        Self::new(at, format!("laid out, it passes the size limit of {max_size} bytes; --max-size raises it"))
    }

    fn fault(&self, path: &Path, text: &[u8]) -> Fault {
        let before = &text[..self.at.min(text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let column = 1 + String::from_utf8_lossy(&before[start..]).chars().count();
        Fault::new(path, format!("line {line}, column {column}: {}", self.cause))
    }
}

/// Returns the options for reading a layout as text. It needs no more decoding.
pub fn options_after(options: &input::Options) -> input::Options {
    input::Options {
        decoding: Decoding::Recognise,
        encodings: Some(Pair::new(Encoding::Utf8, Encoding::Utf8)),
        force_text: true,
        ..options.clone()
    }
}

/// Reads files of one syntax. Every source that it is given must have been read in full.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub syntax: Syntax,
    pub options: &'a Options,
    pub input: &'a input::Options,
}

impl Reader<'_> {
    /// Parses both sides of a comparison. An `absent` side stays empty.
    pub fn parse_pair(self, sources: Pair<&Source>, absent: Pair<bool>) -> Pair<Result<Source, Fault>> {
        let encodings = self.input.encodings.map_or_else(Pair::default, |encodings| encodings.map(Some));
        let sides = sources.zip(encodings.zip(absent));
        sides.map_parallel(is_large(sources), |(source, (encoding, absent))| match absent {
            true => Ok(with_text(source, Vec::new())),
            false => self.parse(source, encoding),
        })
    }

    /// Returns the layout of a file, from which nothing has been left out yet.
    pub fn parse(self, source: &Source, given: Option<Encoding>) -> Result<Source, Fault> {
        let raw = source.bytes();
        let encoding = given.map_or_else(|| encoding_of(raw), |encoding| encoding.ordered_by(raw));
        let mut text = encoding.decode(raw.strip_prefix(encoding.bom()).unwrap_or(raw));
        if self.input.strip_ansi && text.contains(&ansi::ESCAPE) {
            text = ansi::strip(&text).into();
        }
        let laid_out = match str::from_utf8(&text) {
            Ok(text) => self.lay_out(text, &source.path),
            Err(error) => {
                let syntax = if self.syntax == Syntax::Json { "JSON" } else { "YAML" };
                let cause = format!("invalid {syntax}: not {encoding}; --encoding names another");
                Err(Flaw::new(error.valid_up_to(), cause))
            }
        };
        source.check_unchanged()?;
        Ok(with_text(source, laid_out.map_err(|flaw| flaw.fault(&source.path, &text))?))
    }

    fn lay_out(self, text: &str, path: &Path) -> Result<Vec<u8>, Flaw> {
        let (bytes, max_size) = (text.as_bytes(), self.input.max_size);
        match (self.syntax, bytes.trim_ascii_start()) {
            // A JSON Lines file may have no records, but a JSON file must have a value.
            (_, []) if has_extension(path, "json") => Err(Flaw::json(text.len(), "the file is empty")),
            (Syntax::Json, _) => json::lay_out::<false>(bytes, max_size),
            (Syntax::Yaml, _) if Syntax::of_name(path) == Some(Syntax::Json) => {
                json::lay_out::<true>(bytes, max_size)
            }
            // The JSON parser is faster, and it accepts the surrogates and long keys that YAML's does not.
            (Syntax::Yaml, [b'{' | b'[', ..]) => match json::lay_out::<true>(bytes, max_size) {
                Ok(laid_out) if !layout::has_records(&laid_out) => Ok(laid_out),
                _ => yaml::lay_out(text, max_size),
            },
            (Syntax::Yaml, _) => yaml::lay_out(text, max_size),
        }
    }

    /// Removes the ignored keys from layouts that are to be compared, and rearranges each to follow the first.
    pub fn prepare(self, layouts: &mut [Source]) {
        let paths = &self.options.ignored_keys;
        if !paths.is_empty() {
            let records = layouts.iter().any(|source| layout::has_records(source.bytes()));
            let remove = |source: &mut Source| {
                *source = with_text(source, ignored::remove(source.bytes(), paths, records));
            };
            match layouts {
                [old, new] => {
                    let large = is_large(Pair::new(old, new));
                    Pair::new(old, new).map_parallel(large, remove);
                }
                _ => layouts.iter_mut().for_each(remove),
            }
        }
        let Some((first, others)) = layouts.split_first_mut() else { return };
        for other in others {
            if let Some(text) = order::rearrange(Pair::new(first.bytes(), other.bytes()), self.options) {
                *other = with_text(other, text);
            }
        }
    }

    pub fn prepare_pair(self, layouts: Pair<Source>) -> Pair<Source> {
        let mut layouts = layouts.both();
        self.prepare(&mut layouts);
        let [old, new] = layouts;
        Pair::new(old, new)
    }
}

fn is_large(sources: Pair<&Source>) -> bool {
    sources.old.bytes().len() + sources.new.bytes().len() > LARGE
}

fn with_text(source: &Source, text: Vec<u8>) -> Source {
    Source::holding(source.path.clone(), source.modified, text)
}

/// JSON and YAML start with an ASCII character, so if there is no BOM, its NULs tell the encoding.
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
