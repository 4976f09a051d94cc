//! Patterns from the command line, compiled. POSIX basic expressions and shell
//! globs are first translated to the `regex` crate's syntax.

mod basic;
mod bracket;
mod flaw;
mod glob;

use anyhow::{Result, anyhow};
use regex::bytes::{Regex, RegexBuilder};

use flaw::Flaw;

/// The size limit in bytes for a compiled POSIX expression. POSIX guarantees counts up to 255, and each
/// repeat of a class such as `[[:alnum:]]` holds all of Unicode's letters.
const BASIC_SIZE: usize = 100 << 20;

/// A pattern in Rust syntax, given with `option`.
pub fn rust(option: &str, pattern: &str) -> Result<Regex> {
    Regex::new(pattern).map_err(|error| explain(option, pattern, &error))
}

/// Combines POSIX basic expressions into one that matches wherever any of them does.
pub fn basic<'a>(option: &str, patterns: impl IntoIterator<Item = &'a str>) -> Result<Option<Regex>> {
    let (mut given, mut translated) = (Vec::new(), Vec::new());
    for pattern in patterns {
        let one = basic::translate(pattern).map_err(|flaw| flaw.refuse(option, pattern))?;
        given.push(pattern);
        translated.push(format!("(?:{one})"));
    }
    if given.is_empty() {
        return Ok(None);
    }
    // The translation is well formed, so only its size or depth can be at fault.
    let built =
        RegexBuilder::new(&translated.join("|")).size_limit(BASIC_SIZE).dfa_size_limit(BASIC_SIZE).build();
    built.map(Some).map_err(|_| Flaw::TooBig.refuse(option, &given.join(r"\|")))
}

/// One expression that matches the whole of a name that any of `globs` matches.
pub fn globs(globs: &[Vec<u8>], ignore_case: bool) -> Result<Option<Regex>> {
    let Some(first) = globs.first() else { return Ok(None) };
    let translated: Vec<String> = globs.iter().map(|glob| glob::translate(glob)).collect();
    let flags = if ignore_case { "is" } else { "s" };
    let built = Regex::new(&format!("(?{flags})^(?:{})$", translated.join("|")));
    built.map(Some).map_err(|error| explain("--exclude", &String::from_utf8_lossy(first), &error))
}

fn explain(option: &str, pattern: &str, error: &regex::Error) -> anyhow::Error {
    let text = error.to_string();
    let cause = text.lines().last().unwrap_or_default().trim_start_matches("error: ").trim_end_matches('.');
    anyhow!("{option} '{pattern}': bad regular expression: {cause}")
}

fn literal(c: char) -> String {
    regex::escape(c.encode_utf8(&mut [0; 4]))
}

fn take(rest: &mut &str) -> Option<char> {
    let mut chars = rest.chars();
    let c = chars.next()?;
    *rest = chars.as_str();
    Some(c)
}
