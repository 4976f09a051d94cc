//! Parses and prints in one pass. An object's members are printed as they come, and
//! then put in order where they lie.

use std::ops::Range;

use super::{Flaw, INDENT, number, string};

/// The most arrays and objects that may be open at once.
const MAX_DEPTH: usize = 512;

/// One member of an open object, as it lies in the output.
struct Member {
    /// Between its quotes.
    key: Range<usize>,
    lines: Range<usize>,
}

struct Layout<'a> {
    text: &'a [u8],
    at: usize,
    out: Vec<u8>,
    max_size: u64,
    /// Those of every open object, outermost first.
    members: Vec<Member>,
    scratch: Vec<u8>,
}

/// `text` is UTF-8, and holds any number of values, each starting on a new line.
pub fn lay_out(text: &[u8], max_size: u64) -> Result<Vec<u8>, Flaw> {
    let out = Vec::with_capacity(text.len() + text.len() / 2);
    let mut layout = Layout { text, at: 0, out, max_size, members: Vec::new(), scratch: Vec::new() };
    while layout.peek().is_some() {
        layout.value(0)?;
        let end = layout.at;
        if layout.peek().is_some() && !text[end..layout.at].contains(&b'\n') {
            return Err(layout.expected("the end of the line"));
        }
    }
    Ok(layout.out)
}

impl Layout<'_> {
    /// The next byte that is not white space.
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

    #[cold]
    fn expected(&self, what: &str) -> Flaw {
        let ended = if self.at == self.text.len() { ", but the text ends" } else { "" };
        Flaw::invalid(self.at, &format!("expected {what}{ended}"))
    }

    fn indent(&mut self, depth: usize) {
        self.out.resize(self.out.len() + depth * INDENT, b' ');
    }

    /// From where the current line has got to, through the value's last newline.
    fn value(&mut self, depth: usize) -> Result<(), Flaw> {
        match self.peek() {
            Some(b'"') => self.at = string::copy(self.text, self.at, &mut self.out)?,
            Some(b'-' | b'0'..=b'9') => self.at = number::copy(self.text, self.at, &mut self.out)?,
            Some(b'[' | b'{') if depth == MAX_DEPTH => {
                return Err(Flaw { at: self.at, cause: format!("JSON nested over {MAX_DEPTH} levels deep") });
            }
            Some(b'[') => self.container(*b"[]", depth, Self::value)?,
            Some(b'{') => self.container(*b"{}", depth, Self::member)?,
            _ => {
                let is_next = |word: &&str| self.text[self.at..].starts_with(word.as_bytes());
                let word = ["true", "false", "null"].into_iter().find(is_next);
                let word = word.ok_or_else(|| self.expected("a value"))?;
                self.out.extend_from_slice(word.as_bytes());
                self.at += word.len();
            }
        }
        self.out.push(b'\n');
        if self.out.len() as u64 > self.max_size {
            let cause = format!(
                "laid out, it passes the size limit of {} bytes; --max-size raises it",
                self.max_size
            );
            return Err(Flaw { at: self.at, cause });
        }
        Ok(())
    }

    fn container(
        &mut self,
        [open, close]: [u8; 2],
        depth: usize,
        item: impl Fn(&mut Self, usize) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        self.at += 1;
        self.out.push(open);
        if !self.take(close) {
            self.out.push(b'\n');
            let first = self.members.len();
            loop {
                self.indent(depth + 1);
                item(self, depth + 1)?;
                if self.take(close) {
                    break;
                } else if !self.take(b',') {
                    return Err(self.expected(&format!("',' or '{}'", char::from(close))));
                }
            }
            sort(&mut self.members[first..], &mut self.out, &mut self.scratch);
            self.members.truncate(first);
            self.indent(depth);
        }
        self.out.push(close);
        Ok(())
    }

    fn member(&mut self, depth: usize) -> Result<(), Flaw> {
        let quote = self.out.len();
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        self.at = string::copy(self.text, self.at, &mut self.out)?;
        let key = quote + 1..self.out.len() - 1;
        if !self.take(b':') {
            return Err(self.expected("':'"));
        }
        self.out.extend_from_slice(b": ");
        self.value(depth)?;
        self.members.push(Member { key, lines: quote - depth * INDENT..self.out.len() });
        Ok(())
    }
}

/// Puts the members that end `out` in order. Duplicates keep theirs, since a reader may take either.
fn sort(members: &mut [Member], out: &mut [u8], scratch: &mut Vec<u8>) {
    let order = |a: &Member, b: &Member| out[a.key.clone()].cmp(&out[b.key.clone()]);
    if members.is_sorted_by(|a, b| order(a, b).is_le()) {
        return;
    }
    let start = members[0].lines.start;
    members.sort_by(order);
    // One member is often nearly the whole document, so the largest is moved and not copied.
    let largest = (0..members.len()).max_by_key(|&at| members[at].lines.len()).unwrap_or(0);
    scratch.clear();
    members[..largest].iter().for_each(|member| scratch.extend_from_slice(&out[member.lines.clone()]));
    let before = scratch.len();
    members[largest + 1..].iter().for_each(|member| scratch.extend_from_slice(&out[member.lines.clone()]));
    let lines = members[largest].lines.clone();
    out.copy_within(lines.clone(), start + before);
    out[start..start + before].copy_from_slice(&scratch[..before]);
    out[start + before + lines.len()..].copy_from_slice(&scratch[before..]);
}
