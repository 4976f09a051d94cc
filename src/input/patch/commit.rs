//! Follows the commits of a log, in order to tell a commit's own diff from a diff that is only quoted.

use super::graph::Indent;
use crate::input::ansi;
use crate::tokens::lines;

/// Git indents a commit message by this many spaces.
const MESSAGE_INDENT: usize = 4;

/// `git format-patch` indents the interdiff of a single patch by this.
const INTERDIFF_INDENT: &[u8] = b"  ";

/// The id of the last commit that `text` introduces, in the style of git, Mercurial, `jj show` or a mail.
pub fn last_commit(text: &[u8]) -> Option<String> {
    text.split(|&byte| byte == b'\n')
        .rev()
        .find_map(|line| commit_id(Indent::with_node(line).map_or(line, |margin| margin.text)))
}

/// The id in a line that introduces a commit. The line has no margin.
fn commit_id(line: &[u8]) -> Option<String> {
    let line = ansi::split_styling(line).1;
    let starts = ["commit ", "changeset:", "From ", "Commit ID:"];
    let rest = ansi::strip(starts.iter().find_map(|start| line.strip_prefix(start.as_bytes()))?);
    let rest = String::from_utf8_lossy(&rest);
    let id = rest.split_whitespace().next()?.rsplit(':').next()?;
    (id.len() >= 7 && id.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| id.into())
}

/// What the text of a log has said so far about the current commit.
#[derive(Default)]
pub struct Log {
    /// The column at which the commit's text starts, which is the width of its graph.
    column: usize,
    /// A commit has been introduced, and none of its files has begun.
    in_message: bool,
    /// The commit is a mail whose subject has the number 0, so it has no diff of its own.
    is_cover_letter: bool,
    interdiff: Interdiff,
}

/// An interdiff compares a patch with its previous version, and is not a part of the patch.
#[derive(Clone, Copy, Default, PartialEq)]
enum Interdiff {
    #[default]
    Outside,
    /// The last line was its heading.
    Announced,
    Indented,
    /// It is not indented, and takes the rest of the cover letter.
    InCoverLetter,
}

impl Log {
    /// Takes note of a line that belongs to no file.
    pub fn read(&mut self, line: &[u8]) {
        if self.is_in_message(line) {
            return;
        }
        if let Some(margin) = Indent::with_node(line) {
            (self.column, self.in_message) = (margin.width, true);
        } else if commit_id(line).is_some() {
            *self = Self { in_message: true, ..Self::default() };
        } else if let Some(subject) = line.strip_prefix(b"Subject: [") {
            let tag = subject.split(|&byte| byte == b']').next().unwrap_or_default();
            let number = tag.rsplit(|&byte| byte == b' ').next().unwrap_or_default();
            self.is_cover_letter =
                number.starts_with(b"0") && number.iter().find(|&&digit| digit != b'0') == Some(&b'/');
        } else if let Some(rest) = lines::content(line).strip_prefix(b"Interdiff")
            && (rest == b":" || rest.starts_with(b" against ") && rest.ends_with(b":"))
        {
            self.interdiff = Interdiff::Announced;
        }
    }

    /// Takes note that the commit's message has ended, because one of its files begins.
    pub fn end_message(&mut self) {
        self.in_message = false;
    }

    /// Whether the line is indented as a part of the commit's message.
    pub fn is_in_message(&self, line: &[u8]) -> bool {
        // Git's nodes are never so far right of the previous commit's graph, but a bullet in a message is.
        self.in_message && self.is_indented(&Indent::of(line))
    }

    fn is_indented(&self, indent: &Indent) -> bool {
        indent.spaces >= MESSAGE_INDENT && indent.width >= self.column + MESSAGE_INDENT
    }

    /// Whether the line is a part of an interdiff. This must see every line that follows the heading.
    pub fn continues_interdiff(&mut self, line: &[u8]) -> bool {
        let is_indented = line.starts_with(INTERDIFF_INDENT);
        let opens_file = || Indent::of(line).precedes("diff --git ");
        self.interdiff = match self.interdiff {
            Interdiff::Announced if is_indented && opens_file() => Interdiff::Indented,
            Interdiff::Announced if self.is_cover_letter && opens_file() => Interdiff::InCoverLetter,
            Interdiff::Indented if is_indented => Interdiff::Indented,
            Interdiff::InCoverLetter if commit_id(line).is_none() => Interdiff::InCoverLetter,
            _ => Interdiff::Outside,
        };
        self.interdiff != Interdiff::Outside
    }

    /// The margin of a line that has `diff -` to the right of a graph, unless that diff is only quoted.
    pub fn margin_before_diff<'a>(&self, line: &'a [u8]) -> Option<Indent<'a>> {
        let upright = Some(Indent::of(line)).filter(|margin| !self.is_indented(margin));
        // A removed or added line can look like a sideways edge, so that must fit the node above it exactly.
        let sideways = Some(Indent::with_sideways_edges(line))
            .filter(|margin| self.in_message && margin.width == self.column);
        [upright, sideways]
            .into_iter()
            .flatten()
            .find(|margin| margin.width >= 2 && margin.spaces > 0 && margin.precedes("diff -"))
    }
}

/// Whether text between two files parts them into different commits. Any does, except the sentences with
/// which diff and git report a file that has no hunks.
pub fn ends_commit(text: &[u8]) -> bool {
    const SENTENCES: [&str; 8] = [
        "Only in ",
        "Files ",
        "File ",
        "Symbolic links ",
        "Common subdirectories: ",
        "Submodule ",
        "* Unmerged path ",
        "  > ",
    ];
    let is_sentence = |line: &[u8]| SENTENCES.iter().any(|start| line.starts_with(start.as_bytes()));
    !text
        .split_inclusive(|&byte| byte == b'\n')
        .all(|line| is_sentence(ansi::split_styling(lines::content(line)).1))
}
