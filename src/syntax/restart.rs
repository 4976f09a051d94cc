//! Where a grammar can start reading, short of the top of the file.
//!
//! That is the start of a paragraph, at the margin if one is near, and above any comment
//! or string that seems to be open there. Delimiters are only counted, which is quick and
//! can err. But to err is to start too high, and the grammar then decides what they mean.

use memchr::memmem;

use crate::tokens::Tokens;

/// So many bytes are read rather than skipped.
const NEAR: usize = 8 << 10;

/// How far up a paragraph at the margin is sought.
const REACH: usize = 8 << 10;

/// What opens and closes a comment or a string of several lines, in the common languages.
const DELIMITERS: [(&str, &str); 5] =
    [("/*", "*/"), ("<!--", "-->"), ("\"\"\"", "\"\"\""), ("'''", "'''"), ("`", "`")];

#[derive(Default)]
pub struct Scanner {
    /// In bytes.
    scanned: usize,
    /// For each pair of delimiters, where the one that is open there was opened.
    open: [Option<usize>; DELIMITERS.len()],
}

impl Scanner {
    /// The line to read from, to reach `wanted`. It is `next` if the grammar, which is there, had best go on.
    pub fn restart(&mut self, lines: &Tokens, next: usize, is_in_text: bool, wanted: usize) -> usize {
        let read = lines.start(next);
        if lines.start(wanted) - read <= NEAR {
            return next;
        }
        if !is_in_text {
            // The grammar has seen these, and knows better.
            *self = Self { scanned: read, ..Self::default() };
        }
        let start = paragraph_above(lines, next, wanted);
        self.scan(lines.text, lines.start(start));
        match self.open.iter().flatten().min() {
            Some(&opener) if opener < read => next,
            Some(&opener) => paragraph_above(lines, next, lines.count_before(opener + 1) - 1),
            None => start,
        }
    }

    fn scan(&mut self, text: &[u8], end: usize) {
        let (start, text) = (self.scanned.min(end), &text[..end]);
        for (open, (opener, closer)) in self.open.iter_mut().zip(DELIMITERS) {
            let finders = [opener, closer].map(memmem::Finder::new);
            let mut at = start;
            while let finder = &finders[usize::from(open.is_some())]
                && let Some(found) = finder.find(&text[at..])
            {
                *open = open.xor(Some(at + found));
                at += found + finder.needle().len();
            }
        }
        self.scanned = self.scanned.max(end);
    }
}

/// No higher than `top`.
fn paragraph_above(lines: &Tokens, top: usize, line: usize) -> usize {
    let near = (top + 1..=line).rev().take_while(|&above| lines.start(line) - lines.start(above) <= REACH);
    let mut starts = near.filter(|&line| is_blank(lines.get(line - 1)) && !is_blank(lines.get(line)));
    let at_margin = starts.clone().find(|&line| !lines.get(line)[0].is_ascii_whitespace());
    let is_near_top = lines.start(line) - lines.start(top) <= REACH;
    at_margin.or(is_near_top.then_some(top)).or_else(|| starts.next()).unwrap_or(line)
}

fn is_blank(line: &[u8]) -> bool {
    line.trim_ascii().is_empty()
}

/// For a hunk alone: what must be open above it, to judge by its first delimiter.
pub fn opener_above(lines: &Tokens) -> Option<&'static str> {
    const QUOTES: &str = "\"\"\"";
    let mut previous: &[u8] = b"";
    for (at, line) in lines.iter().map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()).enumerate() {
        let find = |mark: &str| memmem::find(line, mark.as_bytes());
        if at == 0 && (line == b"*" || line.starts_with(b"* ") && !line.ends_with(b";")) {
            return Some("/*");
        }
        match (find("/*"), line.ends_with(b"*/"), find(QUOTES)) {
            (Some(_), ..) => return None,
            (None, true, _) => return Some("/*"),
            // A docstring opens after a colon, and another string after code on its line.
            (_, _, Some(start)) => {
                let opens = match start {
                    0 if at == 0 => memmem::find_iter(lines.text, QUOTES).count().is_multiple_of(2),
                    0 => previous.ends_with(b":"),
                    _ => b"=( rfb".contains(&line[start - 1]),
                };
                return (start + QUOTES.len() == line.len() && !opens).then_some(QUOTES);
            }
            _ => previous = line,
        }
    }
    None
}
