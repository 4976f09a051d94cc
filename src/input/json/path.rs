//! The path to a line of laid-out JSON, as `jq` spells it.

use memchr::{memchr, memchr_iter};

use super::INDENT;

/// The item of an open array or object that was last seen.
struct Step {
    index: usize,
    /// The offset of its first character.
    start: usize,
}

/// A place in one text.
#[derive(Default)]
pub struct Paths {
    /// The lines before this offset have been read.
    read: usize,
    /// The first is the record.
    steps: Vec<Step>,
}

impl Paths {
    /// Of the line that starts at `offset`. Ask in order. Several `records` count as an array.
    pub fn at(&mut self, text: &[u8], offset: usize, records: bool) -> Vec<u8> {
        while self.read <= offset && self.read < text.len() {
            self.read_line(text);
        }
        let mut path = Vec::new();
        for step in self.steps.iter().skip(usize::from(!records)) {
            match key(&text[step.start..]) {
                Some([_, name @ .., _]) if is_identifier(name) => path.extend([b".", name].concat()),
                Some(key) => path.extend([b"[", key, b"]"].concat()),
                None => path.extend(format!("[{}]", step.index).bytes()),
            }
        }
        if !path.starts_with(b".") {
            path.insert(0, b'.');
        }
        path
    }

    fn read_line(&mut self, text: &[u8]) {
        let line = &text[self.read..];
        self.read += memchr(b'\n', line).map_or(line.len(), |newline| newline + 1);
        let item = line.trim_ascii_start();
        let depth = (line.len() - item.len()) / INDENT;
        let start = text.len() - item.len();
        self.steps.truncate(depth + 1);
        match self.steps.get_mut(depth) {
            _ if matches!(item, [b']' | b'}', ..]) => {}
            Some(step) => *step = Step { index: step.index + 1, start },
            None => self.steps.push(Step { index: 0, start }),
        }
    }
}

/// Whether a text holds more than one value at the top.
pub fn has_records(text: &[u8]) -> bool {
    memchr_iter(b'\n', text).any(|newline| !matches!(text.get(newline + 1), None | Some(b' ' | b']' | b'}')))
}

/// With its quotes.
fn key(item: &[u8]) -> Option<&[u8]> {
    let mut at = item.starts_with(b"\"").then_some(1)?;
    while *item.get(at)? != b'"' {
        at += if item[at] == b'\\' { 2 } else { 1 };
    }
    (item.get(at + 1) == Some(&b':')).then(|| &item[..=at])
}

fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
