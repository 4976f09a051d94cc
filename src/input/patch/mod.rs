//! Finds the files and hunks in a stream that holds unified diffs among other text.
//!
//! A hunk is read by the counts in its header, never by what its lines look like.
//! Every line of the stream ends up in exactly one item, in order.

mod aside;
mod colours;
mod commit;
mod excerpt;
mod file;
pub mod graph;
mod hunk;
mod stream;

use std::sync::Arc;

pub use aside::Asides;
pub use colours::Marking;
pub use commit::last_commit;
pub use excerpt::Excerpt;
pub use file::{File, Origin};
pub use hunk::{CutOff, Hunk, HunkLine};
pub use stream::{Next, Stream};

use super::ansi;
use crate::tokens::lines;
use file::Opening;
use hunk::Draft;

pub enum Item {
    /// Lines that belong to no diff, as they came.
    Text(Vec<u8>),
    /// A line of a binary patch.
    Data(Vec<u8>),
    /// Lines that look like a hunk but hold their changes in colours or brackets, as with git's `--word-diff`.
    WordDiff(Vec<u8>),
    Header(Arc<Header>),
    /// Hunks that follow each other.
    Hunks(Arc<Header>, Vec<Hunk>),
}

/// The lines that introduce a file. A hunk that stands alone has an empty one.
#[derive(Default)]
pub struct Header {
    pub file: File,
    pub lines: Vec<HeaderLine>,
    /// Its place among the files of the stream.
    pub index: usize,
}

pub struct HeaderLine {
    /// The graph to its left.
    pub margin: Vec<u8>,
    /// As it came, after the margin.
    pub raw: Vec<u8>,
    /// The producer gave it a colour other than the usual bold.
    pub has_own_colour: bool,
}

#[derive(Default)]
enum State {
    #[default]
    Text,
    Header(Opening),
    Hunk(Box<Draft>),
    /// Within a binary patch, of which each part ends with an empty line.
    Data {
        between_parts: bool,
    },
    /// The rest of this file is a word diff, whose lines can look like anything.
    WordDiff,
}

#[derive(Default)]
pub struct Reader {
    /// What is complete, for the caller to take.
    pub items: Vec<Item>,
    state: State,
    header: Arc<Header>,
    /// The columns of graph to the left of the current file.
    graph: usize,
    /// Hunks of one file are handed over together until they have this many bytes.
    gather: usize,
    gathered: Vec<Hunk>,
    gathered_bytes: usize,
}

impl Reader {
    pub fn new(gather: usize) -> Self {
        Self { gather, ..Self::default() }
    }

    /// Takes the next line, with its newline.
    pub fn feed(&mut self, raw: &[u8]) {
        let in_graph = graph::split(raw, self.graph);
        if let (State::Hunk(draft), Some((_, line))) = (&mut self.state, in_graph)
            && draft.accept(line, raw)
        {
            return;
        }
        if matches!(self.state, State::Hunk(_)) {
            self.close(Some(raw));
        }
        match (&mut self.state, in_graph) {
            (State::Header(opening), Some((margin, line))) if opening.continues(line) => {
                return opening.push(margin, line);
            }
            (State::Header(_), _) => self.close(Some(raw)),
            _ => {}
        }
        match (&mut self.state, in_graph) {
            (State::Data { between_parts }, Some((_, line)))
                if !*between_parts || file::starts_data(line) =>
            {
                *between_parts = lines::content(line).is_empty();
                self.items.push(Item::Data(raw.into()));
            }
            (State::WordDiff, _) if !is_coloured_opening(raw) => self.text(raw),
            (_, Some((margin, line))) if let Some(draft) = Draft::new(margin, line) => {
                self.state = State::Hunk(draft.into());
            }
            _ => self.outside_file(raw),
        }
    }

    fn outside_file(&mut self, raw: &[u8]) {
        self.graph = graph::width_before_diff(raw).unwrap_or(0);
        let opening = graph::split(raw, self.graph).and_then(|(margin, line)| Opening::new(margin, line));
        self.state = opening.map_or(State::Text, State::Header);
        match self.state {
            State::Text => self.text(raw),
            _ => self.hand_over(),
        }
    }

    fn text(&mut self, raw: &[u8]) {
        self.hand_over();
        match self.items.last_mut() {
            Some(Item::Text(text)) => text.extend_from_slice(raw),
            _ => self.items.push(Item::Text(raw.into())),
        }
    }

    /// Whether a hunk has all its lines, and waits only to see if a remark follows.
    pub fn holds_whole_hunk(&self) -> bool {
        matches!(&self.state, State::Hunk(draft) if draft.is_whole()) && self.gather == 0
    }

    /// Ends what is open, because the stream has ended or a whole hunk has waited long enough.
    pub fn finish(&mut self) {
        self.close(None);
        self.hand_over();
    }

    /// `next` is the line that did not belong.
    fn close(&mut self, next: Option<&[u8]>) {
        match std::mem::take(&mut self.state) {
            State::Header(opening) => match opening.finish(self.header.index + 1) {
                Ok(header) => {
                    if header.file.has_data {
                        self.state = State::Data { between_parts: true };
                    }
                    self.header = header.into();
                    self.items.push(Item::Header(self.header.clone()));
                }
                Err(raw) => self.text(&raw),
            },
            State::Hunk(draft) if draft.is_word_diff(next) => {
                self.hand_over();
                self.state = if draft.is_coloured() { State::WordDiff } else { State::Text };
                self.items.push(Item::WordDiff(draft.into_raw()));
            }
            State::Hunk(draft) if !draft.has_change() => self.text(&draft.into_raw()),
            State::Hunk(draft) => {
                let hunk = draft.finish();
                self.gathered_bytes += hunk.size();
                self.gathered.push(hunk);
                if self.gathered_bytes >= self.gather {
                    self.hand_over();
                }
            }
            other => self.state = other,
        }
    }

    fn hand_over(&mut self) {
        if !self.gathered.is_empty() {
            self.items.push(Item::Hunks(self.header.clone(), std::mem::take(&mut self.gathered)));
            self.gathered_bytes = 0;
        }
    }
}

/// In a word diff, text has no colour, or that of a change.
fn is_coloured_opening(raw: &[u8]) -> bool {
    let line = graph::split(raw, graph::width_before_diff(raw).unwrap_or(0)).map_or(raw, |(_, line)| line);
    let (opening, rest) = ansi::split_styling(line);
    rest.starts_with(b"diff ") && !matches!(&colours::codes(opening)[..], "" | colours::RED | colours::GREEN)
}
