//! Finds the files and hunks in a stream that holds unified diffs among other text.
//!
//! No change may be lost without a word. Three rules ensure that:
//!
//! 1. Every line of the stream ends up in exactly one [`Item`], in order.
//! 2. A line becomes a part of a header, of binary data or of a hunk only if it has the exact form that is due
//!    there. A hunk is read by the counts in its header. Every other line is text, which a view prints.
//! 3. A report passes that text through [`Asides`], which finds whatever looks like a part of a diff.

mod aside;
mod binary;
mod colours;
mod commit;
mod excerpt;
mod file;
pub mod graph;
mod header;
mod hunk;
mod stream;

use std::sync::Arc;

pub use aside::Asides;
pub use colours::Marking;
pub use commit::{ends_commit, last_commit};
pub use excerpt::{Excerpt, MOVED_IN_GIT};
pub use file::{File, Origin};
pub use header::Header;
pub use hunk::{CutOff, Hunk, HunkLine};
pub use stream::{Next, Stream};

use super::ansi;
use commit::Log;
use header::Opening;
use hunk::Draft;

pub enum Item {
    /// Lines that belong to no diff, unchanged.
    Text(Vec<u8>),
    /// Lines of a commit message or of an interdiff. They describe no change, even if they look like a diff.
    Quote(Vec<u8>),
    /// A line of a binary patch.
    Data(Vec<u8>),
    /// Lines that look like a hunk but mark their changes with colours or brackets, as git's `--word-diff` does.
    WordDiff(Vec<u8>),
    Header(Arc<Header>),
    Hunk(Arc<Header>, Box<Hunk>),
}

/// What the items are for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// They will be displayed, so an interdiff is read like any other diff.
    #[default]
    View,
    /// They will be counted, so an interdiff is only a quotation.
    Report,
}

#[derive(Default)]
enum State {
    #[default]
    Text,
    Header(Opening),
    Hunk(Box<Draft>),
    Data(binary::Place),
    /// The rest of this file is a word diff, whose lines can look like anything.
    WordDiff,
}

#[derive(Default)]
pub struct Reader {
    /// The items that are complete, for the caller to take.
    pub items: Vec<Item>,
    purpose: Purpose,
    state: State,
    log: Log,
    header: Arc<Header>,
    /// The width of the graph to the left of the current file.
    graph: usize,
}

impl Reader {
    pub fn new(purpose: Purpose) -> Self {
        Self { purpose, ..Self::default() }
    }

    /// Takes the next line, with its newline.
    pub fn feed(&mut self, mut raw: &[u8]) {
        while self.header.file.is_from_subversion
            && let State::Hunk(draft) = &mut self.state
            && let Some((line, rest)) = split_after_lone_cr(raw)
            && draft.accept_ended_by_cr(line)
        {
            raw = rest;
        }
        if !raw.is_empty() && !self.continues(raw) {
            self.begin(raw);
        }
    }

    /// Adds the line to the hunk, the header or the data that is open. If it does not belong, that is closed.
    fn continues(&mut self, raw: &[u8]) -> bool {
        let line = graph::split(raw, self.graph).map(|(_, line)| line);
        let is_accepted = match &mut self.state {
            State::Hunk(draft) => line.is_some_and(|line| draft.accept(line, raw)),
            State::Header(opening) => opening.accept(raw, self.graph),
            State::Text | State::Data(_) | State::WordDiff => false,
        };
        if is_accepted {
            return true;
        }
        self.close(Some(raw));
        if let State::Data(place) = &mut self.state
            && let Some(next) = line.and_then(|line| place.after(line))
        {
            *place = next;
            self.items.push(Item::Data(raw.into()));
            return true;
        }
        false
    }

    /// Reads a line that continues nothing.
    fn begin(&mut self, raw: &[u8]) {
        if self.purpose == Purpose::Report && self.log.continues_interdiff(raw) {
            return self.quote(raw);
        }
        let before_diff = self.log.margin_before_diff(raw);
        let (margin, line) = before_diff.map_or((&[][..], raw), |margin| margin.split(raw));
        if matches!(self.state, State::WordDiff) && !is_coloured_opening(line) {
            return self.text(raw);
        }
        if let Some(draft) = graph::split(raw, self.graph).and_then(|(margin, line)| Draft::new(margin, line))
        {
            self.log.end_message();
            self.state = State::Hunk(draft.into());
            return;
        }
        self.graph = before_diff.map_or(0, |margin| margin.width);
        self.state = Opening::new(margin, line).map_or(State::Text, State::Header);
        match self.state {
            State::Text if self.log.is_in_message(raw) => self.quote(raw),
            State::Text => self.text(raw),
            _ => {}
        }
    }

    fn text(&mut self, raw: &[u8]) {
        self.log.read(raw);
        match self.items.last_mut() {
            Some(Item::Text(text)) => text.extend_from_slice(raw),
            _ => self.items.push(Item::Text(raw.into())),
        }
    }

    fn quote(&mut self, raw: &[u8]) {
        match self.items.last_mut() {
            Some(Item::Quote(text)) => text.extend_from_slice(raw),
            _ => self.items.push(Item::Quote(raw.into())),
        }
    }

    /// Whether a hunk has all its lines, and waits only to see if `\ No newline at end of file` follows.
    pub fn holds_whole_hunk(&self) -> bool {
        matches!(&self.state, State::Hunk(draft) if draft.is_whole())
    }

    /// Ends whatever is open, because the stream has ended or a whole hunk has waited long enough.
    pub fn finish(&mut self) {
        self.close(None);
    }

    /// Ends the header or the hunk that is open. `next` is the line that did not belong to it.
    fn close(&mut self, next: Option<&[u8]>) {
        match std::mem::take(&mut self.state) {
            State::Header(opening) => {
                let (header, left_over) = opening.finish(self.header.index + 1);
                if let Some(header) = header {
                    if header.file.has_data {
                        self.state = State::Data(binary::Place::BeforePart);
                    }
                    self.log.end_message();
                    self.header = header.into();
                    self.items.push(Item::Header(self.header.clone()));
                }
                if !left_over.is_empty() {
                    self.text(&left_over);
                }
            }
            State::Hunk(draft) if draft.is_word_diff(next) => {
                self.state = if draft.is_coloured() { State::WordDiff } else { State::Text };
                self.items.push(Item::WordDiff(draft.into_raw()));
            }
            State::Hunk(draft) if !draft.has_change() => self.text(&draft.into_raw()),
            State::Hunk(draft) => self.items.push(Item::Hunk(self.header.clone(), draft.finish().into())),
            other => self.state = other,
        }
    }
}

/// Subversion also ends a line at a CR that no LF follows. This splits `raw` after the first such CR, provided
/// that what follows could be the next line of Subversion's output: with `--diff-cmd`, a CR is only content.
fn split_after_lone_cr(raw: &[u8]) -> Option<(&[u8], &[u8])> {
    let (line, rest) = raw.split_at(memchr::memchr(b'\r', raw)? + 1);
    let starts = [" ", "+", "-", "@@ -", "Index: "];
    (rest.is_empty() || starts.iter().any(|start| rest.starts_with(start.as_bytes()))).then_some((line, rest))
}

/// Whether a line starts the file after a word diff, in which text has either no colour or that of a change.
fn is_coloured_opening(line: &[u8]) -> bool {
    let (opening, rest) = ansi::split_styling(line);
    rest.starts_with(b"diff ") && !matches!(&colours::codes(opening)[..], "" | colours::RED | colours::GREEN)
}
