//! Finds the hunks in a stream that holds unified diffs among other text.
//!
//! A hunk is read by the counts in its header, never by what its lines look
//! like. Anything else, a hunk that is cut off included, comes out as it went in.

use super::ansi;
use crate::base::Pair;

/// What the reader has recognised. Every input line is in exactly one item, in order.
pub enum Item<'a> {
    /// A line that introduces a file, without its colours.
    FileHeader(&'a [u8]),
    Hunk(&'a Hunk),
    /// Any other line, untouched.
    Other(&'a [u8]),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Kept,
    Removed,
    Added,
    /// `\ No newline at end of file`
    Remark,
}

pub struct Hunk {
    /// The `@@` line, without its colours.
    pub header: Vec<u8>,
    /// The number of the first line on each side.
    pub first: Pair<usize>,
    /// Each line without its colours, and without its sign unless it is a remark.
    pub lines: Vec<(Role, Vec<u8>)>,
    /// The indices of the lines that git coloured as moved.
    pub moved: Vec<usize>,
}

struct OpenHunk {
    hunk: Hunk,
    missing: Pair<usize>,
    /// Whether escapes in the lines are the producer's colours, rather than content.
    coloured: bool,
    raw: Vec<u8>,
}

#[derive(Default)]
pub struct Reader {
    open: Option<OpenHunk>,
    /// Within a combined diff, whose lines can look like file headers.
    combined: bool,
}

impl Reader {
    /// Takes the next line, with its newline, and emits what it completes.
    pub fn feed(&mut self, raw: &[u8], emit: &mut impl FnMut(Item)) {
        if let Some(open) = &mut self.open {
            if open.accept(raw) {
                if open.missing == Pair::new(0, 0) {
                    if open.shows_a_change() {
                        emit(Item::Hunk(&open.hunk));
                        self.open = None;
                    }
                    self.finish(emit);
                }
                return;
            }
            self.finish(emit);
        }
        let line = ansi::strip(raw);
        if let Some((first, missing)) = ranges(&line) {
            let coloured = raw.starts_with(&[ansi::ESCAPE]);
            let hunk = Hunk { header: line, first, lines: Vec::new(), moved: Vec::new() };
            self.open = Some(OpenHunk { hunk, missing, coloured, raw: raw.into() });
            return;
        }
        self.combined =
            line.starts_with(b"@@@") || self.combined && matches!(line[..], [b' ' | b'+' | b'-', ..]);
        let is_header = [&b"diff "[..], b"--- ", b"+++ "].iter().any(|start| line.starts_with(start));
        emit(if is_header && !self.combined { Item::FileHeader(&line) } else { Item::Other(raw) });
    }

    /// Gives up on a hunk that is still open.
    pub fn finish(&mut self, emit: &mut impl FnMut(Item)) {
        if let Some(open) = self.open.take() {
            open.raw.split_inclusive(|&byte| byte == b'\n').for_each(|line| emit(Item::Other(line)));
        }
    }
}

impl OpenHunk {
    /// False if the change was all in the colours, as with git's `--color-words`.
    fn shows_a_change(&self) -> bool {
        let side = |role| self.hunk.lines.iter().filter(move |line| line.0 == role).map(|line| &line.1);
        !self.coloured || side(Role::Removed).ne(side(Role::Added))
    }

    /// Adds the line if the counts have room for it.
    fn accept(&mut self, raw: &[u8]) -> bool {
        let mut line = if self.coloured { ansi::strip(raw) } else { raw.into() };
        let (role, old, new) = match line[..] {
            [b' ', ..] | [b'\n'] => (Role::Kept, 1, 1),
            [b'-', ..] => (Role::Removed, 1, 0),
            [b'+', ..] => (Role::Added, 0, 1),
            [b'\\', ..] => (Role::Remark, 0, 0),
            _ => return false,
        };
        if self.missing.old < old || self.missing.new < new || !raw.ends_with(b"\n") {
            return false;
        }
        self.missing = Pair::new(self.missing.old - old, self.missing.new - new);
        if role != Role::Remark && line != b"\n" {
            line.remove(0);
        }
        if self.coloured && matches!(raw, [ansi::ESCAPE, b'[', b'1', b';', b'3', b'3'..=b'6', b'm', ..]) {
            self.hunk.moved.push(self.hunk.lines.len());
        }
        self.hunk.lines.push((role, line));
        self.raw.extend_from_slice(raw);
        true
    }
}

/// The first lines and the counts of `@@ -1,2 +3,4 @@`.
fn ranges(line: &[u8]) -> Option<(Pair<usize>, Pair<usize>)> {
    let rest = line.strip_prefix(b"@@ -")?;
    let (old, new) = str::from_utf8(&rest[..memchr::memmem::find(rest, b" @@")?]).ok()?.split_once(" +")?;
    let range = |text: &str| {
        let (first, count) = text.split_once(',').unwrap_or((text, "1"));
        Some((first.parse::<u32>().ok()? as usize, count.parse::<u32>().ok()? as usize))
    };
    let (old, new) = (range(old)?, range(new)?);
    (old.1 > 0 || new.1 > 0).then_some((Pair::new(old.0, new.0), Pair::new(old.1, new.1)))
}
