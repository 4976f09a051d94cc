//! Finds a line where a grammar can start parsing, so that it need not start at the top of the file.
//!
//! That is the start of a paragraph, unindented if possible, that seems to be outside every comment and
//! string. Delimiters are only counted, which is fast but can be wrong. Most mistakes just start the parse too
//! early, and the grammar then interprets them correctly.
//!
//! On the way from there, the grammar also skips each block that ends above the line that is wanted.

use memchr::{memchr, memmem};

use super::grammar::Language;
use crate::tokens::Tokens;

/// A gap of up to this many bytes is parsed rather than skipped.
const NEAR: usize = 8 << 10;

/// How many bytes above a line to search for the start of a paragraph.
const PARAGRAPH_SEARCH_BYTES: usize = 8 << 10;

/// What opens and closes a comment or a string of several lines, in the common languages.
const DELIMITERS: [(&str, &str); 7] = [
    ("/*", "*/"),
    ("<!--", "-->"),
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
    ("```", "```"),
    ("`", "`"),
    (QUOTE, QUOTE),
];
const QUOTE: &str = "\"";

pub struct Scanner {
    language: Language,
    /// In bytes.
    scanned: usize,
    /// For each pair of delimiters, the offsets where it opens and closes in turn. A pair within one line is
    /// left out.
    marks: [Vec<usize>; DELIMITERS.len()],
}

impl Scanner {
    pub fn new(language: Language) -> Self {
        Self { language, scanned: 0, marks: Default::default() }
    }

    /// The line to start parsing from in order to reach `wanted`. The grammar is at `next`, which is returned
    /// if it should simply continue.
    pub fn restart(
        &mut self,
        lines: &Tokens,
        next: usize,
        is_in_text: impl FnOnce() -> bool,
        wanted: usize,
    ) -> usize {
        let read = lines.start(next);
        if lines.start(wanted) - read <= NEAR {
            return next;
        }
        if !is_in_text() {
            // The grammar has parsed this far, and found no comment or string open.
            *self = Self { scanned: read, ..Self::new(self.language) };
        }
        self.scan(lines.text, lines.start(wanted));
        let code_above =
            |line| paragraph_above(lines, next, line, |line| self.opener(lines.start(line)).is_none());
        code_above(wanted).unwrap_or_else(|| match self.opener(lines.start(wanted)) {
            None => wanted,
            Some(opener) if opener < read => next,
            Some(opener) => {
                let line = lines.index_at(opener);
                code_above(line).or_else(|| paragraph_above(lines, next, line, |_| true)).unwrap_or(line)
            }
        })
    }

    fn scan(&mut self, text: &[u8], end: usize) {
        let (start, text) = (self.scanned.min(end), &text[..end]);
        for (marks, (opener, closer)) in self.marks.iter_mut().zip(DELIMITERS) {
            let finders = [opener, closer].map(memmem::Finder::new);
            // Asking the grammar compiles some of its patterns, so it is asked only if the answer matters.
            let is_absent = finders.iter().all(|finder| finder.find(&text[start..]).is_none());
            if is_absent || !self.language.opens_text(opener) {
                continue;
            }
            let mut from = start;
            while let finder = &finders[marks.len() % 2]
                && let Some(found) = finder.find(&text[from..])
            {
                let at = from + found;
                from = at + finder.needle().len();
                if opener == QUOTE && is_quoted_itself(text, at) {
                    continue;
                }
                let is_closer = marks.len() % 2 == 1;
                if marks.pop_if(|open| is_closer && memchr(b'\n', &text[*open..at]).is_none()).is_none() {
                    marks.push(at);
                }
            }
        }
        self.scanned = self.scanned.max(end);
    }

    /// The offset of the first delimiter that is still open at `offset`.
    fn opener(&self, offset: usize) -> Option<usize> {
        let open = |marks: &Vec<usize>| {
            let above = marks.partition_point(|&mark| mark < offset);
            (above % 2 == 1).then(|| marks[above - 1])
        };
        self.marks.iter().filter_map(open).min()
    }
}

/// Whether the quote at an offset is escaped, or is a character between apostrophes.
fn is_quoted_itself(text: &[u8], at: usize) -> bool {
    let backslashes = text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
    backslashes % 2 == 1 || text[at.saturating_sub(1)..].starts_with(b"'\"'")
}

/// The start of a paragraph that `is_code`, at or shortly above `line`, but not above `top`.
fn paragraph_above(
    lines: &Tokens,
    top: usize,
    line: usize,
    is_code: impl Fn(usize) -> bool,
) -> Option<usize> {
    let near = (top + 1..=line)
        .rev()
        .take_while(|&above| lines.start(line) - lines.start(above) <= PARAGRAPH_SEARCH_BYTES);
    let mut starts =
        near.filter(|&line| is_blank(lines.get(line - 1)) && !is_blank(lines.get(line)) && is_code(line));
    let at_margin = starts.clone().find(|&line| !lines.get(line)[0].is_ascii_whitespace());
    let is_near_top = lines.start(line) - lines.start(top) <= PARAGRAPH_SEARCH_BYTES;
    at_margin.or(is_near_top.then_some(top)).or_else(|| starts.next())
}

/// Returns the line after the indented block that the line `opener` opens, if the block ends by the line
/// `wanted` and closes all that it opens. The grammar would be in the same state after it as before it.
pub fn after_block(lines: &Tokens, opener: usize, wanted: usize) -> Option<usize> {
    let indent = |line: &[u8]| line.len() - line.trim_ascii_start().len();
    let top = Some(lines.get(opener))
        .filter(|top| matches!(top.trim_ascii_end(), [.., b'{' | b'(' | b'[' | b':']))?;
    let ends = |&line: &usize| !is_blank(lines.get(line)) && indent(lines.get(line)) <= indent(top);
    let end = (opener + 1..=wanted).find(ends)?;
    // The blank lines at its end may tell the grammar that it is over.
    let end = (opener + 1..end).rfind(|&line| !is_blank(lines.get(line)))? + 1;
    is_balanced(&lines.text[lines.span(opener + 1..end)]).then_some(end)
}

/// Whether brackets, quotes and comments come in pairs, and no here-document can start.
fn is_balanced(text: &[u8]) -> bool {
    let mut counts = [0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1usize);
    let (count, find) = (|byte: u8| counts[usize::from(byte)], |mark| memmem::find_iter(text, mark));
    [b"()", b"[]", b"{}"].iter().all(|&&[open, close]| count(open) == count(close))
        && b"\"'`".iter().all(|&quote| count(quote).is_multiple_of(2))
        && DELIMITERS[..2].iter().all(|(open, close)| find(open).count() == find(close).count())
        && find(&"<<").next().is_none()
}

fn is_blank(line: &[u8]) -> bool {
    line.trim_ascii().is_empty()
}

/// For a hunk without its file: the delimiter that seems to be open above it, judging by the first one in it.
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

#[test]
fn only_a_block_that_leaves_nothing_open_is_skipped() {
    let after = |block: &str, wanted| {
        let text = format!("def f():\n{block}\n\nnext\n");
        after_block(&Tokens::lines(text.as_bytes(), &crate::tokens::Rules::default()), 0, wanted)
    };
    assert_eq!(after("  g(1 < 2,\n    \"a\")", 4), Some(3));
    assert_eq!(after("  g(1 < 2,\n    \"a\")", 2), None);
    for open in ["  g(", "  s = \"\"\"", "  s = `", "  awk '", "  /* note", "  <!-- note", "  cat << END"] {
        assert_eq!(after(open, 3), None, "{open}");
    }
}
