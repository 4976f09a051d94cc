//! Finds a line where a grammar can start parsing, so that it need not start at the top of the file.
//!
//! That is the start of a paragraph, unindented if possible, above any comment or string that seems to be
//! open. Delimiters are only counted, which is fast but can be wrong. A mistake just starts the parse too
//! early, and the grammar then interprets them correctly.
//!
//! On the way from there, the grammar also skips each block that ends above the line that is wanted.

use memchr::memmem;

use crate::tokens::Tokens;

/// A gap of up to this many bytes is parsed rather than skipped.
const NEAR: usize = 8 << 10;

/// How many bytes above a line to search for the start of a paragraph.
const PARAGRAPH_SEARCH_BYTES: usize = 8 << 10;

/// What opens and closes a comment or a string of several lines, in the common languages.
const DELIMITERS: [(&str, &str); 5] =
    [("/*", "*/"), ("<!--", "-->"), ("\"\"\"", "\"\"\""), ("'''", "'''"), ("`", "`")];

#[derive(Default)]
pub struct Scanner {
    /// In bytes.
    scanned: usize,
    /// For each pair of delimiters, the offset of the opener that is still unclosed at `scanned`.
    open: [Option<usize>; DELIMITERS.len()],
}

impl Scanner {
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

/// The start of a paragraph at or above `line`, but not above `top`.
fn paragraph_above(lines: &Tokens, top: usize, line: usize) -> usize {
    let near = (top + 1..=line)
        .rev()
        .take_while(|&above| lines.start(line) - lines.start(above) <= PARAGRAPH_SEARCH_BYTES);
    let mut starts = near.filter(|&line| is_blank(lines.get(line - 1)) && !is_blank(lines.get(line)));
    let at_margin = starts.clone().find(|&line| !lines.get(line)[0].is_ascii_whitespace());
    let is_near_top = lines.start(line) - lines.start(top) <= PARAGRAPH_SEARCH_BYTES;
    at_margin.or(is_near_top.then_some(top)).or_else(|| starts.next()).unwrap_or(line)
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

/// Whether brackets, quotes and comments come in pairs, and no here-document starts.
fn is_balanced(text: &[u8]) -> bool {
    let mut counts = [0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1usize);
    let (count, find) = (|byte: u8| counts[usize::from(byte)], |mark| memmem::find_iter(text, mark));
    [b"()", b"[]", b"{}"].iter().all(|&&[open, close]| count(open) == count(close))
        && b"\"'`".iter().all(|&quote| count(quote).is_multiple_of(2))
        && DELIMITERS[..2].iter().all(|(open, close)| find(open).count() == find(close).count())
        && find(&"<<").all(|at| text.get(at + 2) == Some(&b' '))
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
    assert_eq!(after("  g(1 << 2,\n    \"a\")", 4), Some(3));
    assert_eq!(after("  g(1 << 2,\n    \"a\")", 2), None);
    for open in ["  g(", "  s = \"\"\"", "  s = `", "  awk '", "  /* note", "  <!-- note", "  cat <<END"] {
        assert_eq!(after(open, 3), None, "{open}");
    }
}
