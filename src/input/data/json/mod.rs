//! Parses JSON and JSON Lines, and writes the layout in the same pass.
//!
//! A library's parser would drop a duplicate key, round a number or refuse a lone surrogate, and it
//! would build a tree many times the size of the text.

mod number;

use super::layout::{Container, MAX_DEPTH, Writer};
use super::{Flaw, string};

/// If `AS_YAML` is set, the layout is the one that the same text has as YAML: numbers keep their
/// spelling, and strings are broken into lines.
struct Parser<'a, const AS_YAML: bool> {
    text: &'a [u8],
    at: usize,
    writer: Writer,
    max_size: u64,
}

/// `text` is UTF-8, and holds any number of values, each starting on a new line.
pub fn lay_out<const AS_YAML: bool>(text: &[u8], max_size: u64) -> Result<Vec<u8>, Flaw> {
    let mut parser = Parser::<AS_YAML> { text, at: 0, writer: Writer::for_input(text.len()), max_size };
    while parser.peek().is_some() {
        parser.value(0)?;
        let end = parser.at;
        if parser.peek().is_some() && !text[end..parser.at].contains(&b'\n') {
            return Err(parser.expected("the end of the line"));
        }
    }
    Ok(parser.writer.out)
}

impl<const AS_YAML: bool> Parser<'_, AS_YAML> {
    /// Skips white space, and returns the next byte.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\n' | b'\r' | b'\t') = self.text.get(self.at) {
            self.at += 1;
        }
        self.text.get(self.at).copied()
    }

    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Flaw {
        unexpected(self.text, self.at, what)
    }

    /// Writes a value and its final newline. The current line has already been indented.
    fn value(&mut self, depth: usize) -> Result<(), Flaw> {
        let next = self.peek();
        let (from, out) = (self.at, &mut self.writer.out);
        let start = out.len();
        match next {
            Some(b'"') => {
                self.at = string::copy(self.text, from, out)?;
                if AS_YAML {
                    self.writer.break_lines(start, depth);
                }
            }
            Some(b'-' | b'0'..=b'9') => {
                self.at = number::copy(self.text, from, out)?;
                if AS_YAML {
                    out.truncate(start);
                    out.extend_from_slice(&self.text[from..self.at]);
                }
            }
            Some(b'[' | b'{') if depth == MAX_DEPTH => return Err(Flaw::too_deep(from, "JSON")),
            Some(b'[') => self.container(Container::Array, depth, Self::value)?,
            Some(b'{') => self.container(Container::Object, depth, Self::member)?,
            _ => {
                let is_next = |word: &&str| self.text[from..].starts_with(word.as_bytes());
                let word = ["true", "false", "null"].into_iter().find(is_next);
                let word = word.ok_or_else(|| unexpected(self.text, from, "a value"))?;
                out.extend_from_slice(word.as_bytes());
                self.at += word.len();
            }
        }
        self.writer.out.push(b'\n');
        if self.writer.out.len() as u64 > self.max_size {
            return Err(Flaw::too_large(self.at, self.max_size));
        }
        Ok(())
    }

    fn container(
        &mut self,
        container: Container,
        depth: usize,
        item: impl Fn(&mut Self, usize) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        let brackets @ [_, close] = container.brackets();
        self.at += 1;
        if self.take(close) {
            self.writer.out.extend(brackets);
            return Ok(());
        }
        let open = self.writer.open(container);
        loop {
            self.writer.indent(depth + 1);
            item(self, depth + 1)?;
            if self.take(close) {
                self.writer.close(open, depth);
                return Ok(());
            } else if !self.take(b',') {
                return Err(self.expected(&format!("',' or '{}'", char::from(close))));
            }
        }
    }

    fn member(&mut self, depth: usize) -> Result<(), Flaw> {
        let start = self.writer.out.len();
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.at = string::copy(self.text, self.at, &mut self.writer.out)?;
        let key = start..self.writer.out.len();
        if !self.take(b':') {
            return Err(self.expected("':'"));
        }
        self.writer.out.extend_from_slice(b": ");
        self.value(depth)?;
        self.writer.end_member(key, depth);
        Ok(())
    }
}

/// Explains why the text at `at` is not what was `expected`, and names the common extensions of JSON.
#[cold]
fn unexpected(text: &[u8], at: usize, expected: &str) -> Flaw {
    let (before, rest) = text.split_at(at);
    let found = match rest {
        [] => "the text ends",
        [b'/', b'/' | b'*', ..] | [b'#', ..] => "found a comment",
        [b']' | b'}', ..] if before.trim_ascii_end().ends_with(b",") => "found a trailing comma",
        [b'\'', ..] => "found a single quote",
        _ if rest.starts_with(b"NaN") => "found NaN",
        _ if rest.starts_with(b"Infinity") => "found Infinity",
        _ => return Flaw::json(at, &format!("expected {expected}")),
    };
    Flaw::json(at, &format!("expected {expected}, but {found}"))
}
