//! What the lines above a file's hunks say of it, in the dialects of git, Mercurial, Subversion and diff.

use super::colours::codes;
use super::{Header, HeaderLine};
use crate::base::{Pair, SIDES, Side};
use crate::input::ansi;
use crate::tokens::lines;

/// No producer's header is longer.
const MOST_LINES: usize = 100;

/// How the lines that may follow a header's first begin.
const CONTINUATIONS: [&str; 20] = [
    "old mode ",
    "new mode ",
    "deleted file mode ",
    "new file mode ",
    "mode ",
    "copy from ",
    "copy to ",
    "rename from ",
    "rename to ",
    "similarity index ",
    "dissimilarity index ",
    "index ",
    "--- ",
    "====",
    "Binary file",
    "GIT binary patch",
    "Cannot display: ",
    "svn:mime-type = ",
    "RCS file: ",
    "retrieving revision ",
];

/// What happened to a file.
#[derive(Clone, Default)]
pub struct File {
    /// Without git's `a/` and `b/`. A side that has no file has the other's path.
    pub paths: Pair<Vec<u8>>,
    pub absent: Pair<bool>,
    /// In octal.
    pub modes: Pair<Option<String>>,
    pub origin: Option<Origin>,
    /// In percent, of a file that has an origin.
    pub similarity: Option<u32>,
    pub binary: bool,
    /// A binary patch follows.
    pub has_data: bool,
    /// It has several parents.
    pub merged: bool,
}

/// How the new path came from the old.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Renamed,
    Copied,
}

impl File {
    /// `None` if the lines only look like a header.
    pub fn parse(lines: &[Vec<u8>]) -> Option<Self> {
        let field = |start: &str| lines.iter().find_map(|line| line.strip_prefix(start.as_bytes()));
        let fields = |old, new| Some(Pair::new(field(old)?, field(new)?));
        let text = |start| field(start).map(|value| String::from_utf8_lossy(value).into_owned());
        let merged = field("diff --cc ").or(field("diff --combined "));
        let labels = fields("--- ", "+++ ");
        let binary_names =
            field("Binary files ").and_then(|names| split_in_two(names.strip_suffix(b" differ")?, b" and "));
        let moved = [
            (Origin::Renamed, fields("rename from ", "rename to ")),
            (Origin::Copied, fields("copy from ", "copy to ")),
        ];
        let moved = moved.into_iter().find_map(|(origin, paths)| Some((origin, paths?)));
        let alone = merged.or(field("Index: ").filter(|_| lines.len() > 1));
        let alone = alone.or(field("Binary file ").and_then(|name| name.strip_suffix(b" has changed")));

        let modes = Pair::new(
            text("old mode ").or(text("deleted file mode ")),
            text("new mode ").or(text("new file mode ")),
        );
        let declared =
            Pair::new(field("new file mode "), field("deleted file mode ")).map(|line| line.is_some());
        let names = labels.or(binary_names);
        let absent = SIDES.map(|side| {
            *side.pick(&declared) || names.is_some_and(|names| is_absent(side.pick::<&[u8]>(&names)))
        });
        let paths = match (moved, alone) {
            (Some((_, paths)), _) => paths.map(unquoted),
            (_, Some(path)) => SIDES.map(|_| unquoted(path)),
            _ => {
                let is_git = field("diff --git ").is_some();
                without_prefixes(
                    names.or_else(|| split_in_two(field("diff --git ")?, b" "))?.map(path_in),
                    is_git,
                )
            }
        };
        let has_data = field("GIT binary patch").is_some();
        Some(Self {
            paths,
            absent,
            modes,
            origin: moved.map(|(origin, _)| origin),
            similarity: text("similarity index ").and_then(|percent| percent.strip_suffix('%')?.parse().ok()),
            binary: has_data || field("Binary file").or(field("Cannot display: ")).is_some(),
            has_data,
            merged: merged.is_some(),
        })
    }

    /// The path to show if there is room for only one.
    pub fn path(&self) -> &[u8] {
        (if self.absent.new { Side::Old } else { Side::New }).pick::<Vec<u8>>(&self.paths)
    }
}

/// Two names that are much alike, so the separator nearest the middle is the one between them.
pub fn split_in_two<'a>(names: &'a [u8], separator: &[u8]) -> Option<Pair<&'a [u8]>> {
    let places = memchr::memmem::find_iter(names, separator);
    let at = places.min_by_key(|at| (2 * at + separator.len()).abs_diff(names.len()))?;
    Some(Pair::new(&names[..at], &names[at + separator.len()..]))
}

/// GNU diff dates a missing file to the epoch, in any zone.
fn is_absent(label: &[u8]) -> bool {
    let remark = label.split(|&byte| byte == b'\t').nth(1).unwrap_or_default();
    let time =
        str::from_utf8(remark).ok().and_then(|time| jiff::Timestamp::strptime("%F %T%.f %z", time).ok());
    path_in(label) == b"/dev/null" || remark == b"(nonexistent)" || time == Some(jiff::Timestamp::UNIX_EPOCH)
}

fn path_in(label: &[u8]) -> Vec<u8> {
    unquoted(label.split(|&byte| byte == b'\t').next().unwrap_or_default())
}

/// Git's prefixes are `a/` and `b/`, or with `diff.mnemonicPrefix` other letters.
fn without_prefixes(paths: Pair<Vec<u8>>, is_git: bool) -> Pair<Vec<u8>> {
    let prefixes = paths.each().map(|path| match path[..] {
        [letter, b'/', ..] => Some(letter),
        _ => None,
    });
    let is_null = paths.each().map(|path| path == b"/dev/null");
    let prefixed = match (prefixes.old, prefixes.new) {
        (Some(old), Some(new)) => old != new && (is_git || [old, new] == *b"ab"),
        (Some(letter), None) | (None, Some(letter)) => is_null.any(|&is| is) && b"abciow12".contains(&letter),
        (None, None) => false,
    };
    SIDES.map(|side| {
        let side = if *side.pick(&is_null) { side.other() } else { side };
        side.pick(&paths)[if prefixed { 2 } else { 0 }..].into()
    })
}

/// A name that may be a C string.
fn unquoted(name: &[u8]) -> Vec<u8> {
    let [b'"', quoted @ .., b'"'] = name else { return name.into() };
    let (mut bytes, mut rest) = (Vec::new(), quoted);
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', letter, ..] => {
                (b"abtnvfr".iter().position(|&known| known == letter).map_or(letter, |at| 7 + at as u8), 2)
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

pub fn starts_data(line: &[u8]) -> bool {
    line.starts_with(b"literal ") || line.starts_with(b"delta ")
}

/// A header that is being read.
#[derive(Default)]
pub struct Opening {
    lines: Vec<HeaderLine>,
    /// Those lines without their colours and endings.
    plain: Vec<Vec<u8>>,
}

impl Opening {
    /// `None` unless a header can start with the line.
    pub fn new(margin: &[u8], line: &[u8]) -> Option<Self> {
        let text = ansi::split_styling(line).1;
        ["diff ", "--- ", "Index: ", "Binary files "]
            .iter()
            .any(|start| text.starts_with(start.as_bytes()))
            .then(|| {
                let mut opening = Self::default();
                opening.push(margin, line);
                opening
            })
    }

    pub fn continues(&self, line: &[u8]) -> bool {
        let starts = |line: &[u8], start: &str| line.starts_with(start.as_bytes());
        let (line, last) = (ansi::split_styling(line).1, &self.plain[self.plain.len() - 1][..]);
        if starts(last, "--- ") {
            // A merge can have a name for each parent.
            starts(line, "+++ ")
                || starts(line, "--- ") && self.plain.len() > 1 && self.plain.len() < MOST_LINES
        } else if ["+++ ", "Binary file", "GIT binary"].iter().any(|end| starts(last, end)) {
            false
        } else if starts(line, "diff ") {
            starts(last, "====") || starts(last, "retrieving ")
        } else {
            self.plain.len() < MOST_LINES && CONTINUATIONS.iter().any(|start| starts(line, start))
        }
    }

    pub fn push(&mut self, margin: &[u8], line: &[u8]) {
        let opening = ansi::split_styling(line).0;
        let has_own_colour = !matches!(&codes(opening)[..], "" | "1");
        let plain = if opening.is_empty() { line.into() } else { ansi::strip(line) };
        self.plain.push(lines::content(&plain).into());
        let raw = if has_own_colour { line.into() } else { plain };
        self.lines.push(HeaderLine { margin: margin.into(), raw, has_own_colour });
    }

    /// The header, or else its lines as text.
    pub fn finish(self, index: usize) -> Result<Header, Vec<u8>> {
        match File::parse(&self.plain) {
            Some(file) => Ok(Header { file, lines: self.lines, index }),
            None => Err(self.lines.into_iter().flat_map(|line| [line.margin, line.raw]).flatten().collect()),
        }
    }
}
