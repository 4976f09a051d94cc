//! Counts what a line opens and closes: brackets, tags, block comments and `#if`s, in no particular language.

use std::ops::Range;

use crate::tokens::Tokens;

/// A longer line is data or minified code, and counts as balanced.
const MAX_LINE: usize = 512;

/// How much deeper the text is nested than at some earlier place, for each kind of pair.
/// The kinds are kept apart so that one that is miscounted does not spoil the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Nesting {
    brackets: isize,
    tags: isize,
    comments: isize,
    conditionals: isize,
}

impl Nesting {
    /// Returns the nesting after `lines`.
    pub fn after(mut self, text: &Tokens, lines: Range<usize>) -> Self {
        lines
            .map(|line| text.get(line))
            .filter(|line| line.len() <= MAX_LINE)
            .for_each(|line| self.read(line));
        self
    }

    fn kinds(self) -> [isize; 4] {
        [self.brackets, self.tags, self.comments, self.conditionals]
    }

    pub fn is_anywhere_deeper_than(self, other: Self) -> bool {
        self.kinds().into_iter().zip(other.kinds()).any(|(ours, theirs)| ours > theirs)
    }

    /// The depth in those kinds that balance in `block`. The others hold something
    /// that only looks like half of a pair, such as `a)` or `<br>`.
    pub fn depth(self, block: Self) -> isize {
        self.kinds().into_iter().zip(block.kinds()).filter(|&(_, net)| net == 0).map(|(depth, _)| depth).sum()
    }

    fn read(&mut self, line: &[u8]) {
        let line = line.trim_ascii();
        match line {
            [b'#', rest @ ..] => self.conditionals += conditional(rest),
            [b'<', ..] => self.tags += tags(line),
            // Without a slash, this may be a type such as `Vec<u8>`.
            [.., b'>'] if line.windows(2).any(|pair| matches!(pair, b"</" | b"/>")) => {
                self.tags += tags(line)
            }
            _ => {}
        }
        if !line.starts_with(b"//") && !line.starts_with(b"# ") {
            self.brackets += brackets(line);
            self.comments += comment(line);
        }
    }
}

/// Reads a preprocessor directive, from just after its `#`.
fn conditional(rest: &[u8]) -> isize {
    match rest.trim_ascii_start().split(|byte| !byte.is_ascii_alphabetic()).next() {
        Some(b"if" | b"ifdef" | b"ifndef" | b"region") => 1,
        Some(b"endif" | b"endregion") => -1,
        _ => 0,
    }
}

/// A comment opens after white space, unlike the glob `src/*`, and closes at the end of a line.
fn comment(line: &[u8]) -> isize {
    let find = |text: &[u8], pair: &[u8]| text.windows(2).rposition(|found| found == pair);
    match find(line, b"/*") {
        None => -isize::from(line.ends_with(b"*/")),
        Some(at) => isize::from(
            line[..at].last().is_none_or(u8::is_ascii_whitespace) && find(&line[at..], b"*/").is_none(),
        ),
    }
}

fn tags(line: &[u8]) -> isize {
    let of_pair = |pair: &[u8]| match pair {
        b"</" | b"/>" => -1,
        [b'<', name] => isize::from(name.is_ascii_alphabetic()),
        _ => 0,
    };
    line.windows(2).map(of_pair).sum()
}

/// Brackets in quotes do not count.
fn brackets(mut line: &[u8]) -> isize {
    let mut depth = 0;
    while let [byte, rest @ ..] = line {
        line = rest;
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            b'"' | b'\'' => line = after_quote(rest, *byte).unwrap_or(rest),
            _ => {}
        }
    }
    depth
}

/// Returns what follows the closing `quote`. A quote right before a letter is an apostrophe, or opens another
/// string.
fn after_quote(mut text: &[u8], quote: u8) -> Option<&[u8]> {
    loop {
        match text {
            [] => return None,
            [b'\\', _, rest @ ..] => text = rest,
            [byte, rest @ ..] if *byte == quote => {
                return (!rest.first().is_some_and(u8::is_ascii_alphanumeric)).then_some(rest);
            }
            [_, rest @ ..] => text = rest,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Nesting;

    #[test]
    fn a_line_counts_what_it_leaves_open() {
        for (line, expected) in [
            ("call(a, {", 2),
            ("} else {", 0),
            ("  b));", -2),
            (r#"if (c == '{' || s == "\"(") {"#, 1),
            ("fn first<'a>(text: &'a str) {", 1),
            ("// 1) smile :)", 0),
            ("# 1) smile :)", 0),
            ("#  ifdef X", 1),
            ("#endif /* X */", -1),
            ("#main {", 1),
            ("/**", 1),
            ("int size; /* in", 1),
            (" * the end */", -1),
            ("rm build/*", 0),
            ("<li><a href='x'>y</a><br/>", 1),
            ("</ul>", -1),
            ("the end</li>", -1),
            ("-> Vec<u8>", 0),
        ] {
            let mut nesting = Nesting::default();
            nesting.read(line.as_bytes());
            assert_eq!(nesting.depth(Nesting::default()), expected, "{line}");
        }
    }
}
