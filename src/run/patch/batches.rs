//! Cuts the patch into batches that can be drawn independently.
//!
//! A *group* is the items that must be drawn together. That is one commit if moves are wanted, one file if
//! its whole text is read from the repository, and otherwise one item.

use std::sync::Arc;

use hashbrown::HashSet;

use crate::base::Fault;
use crate::cli::Settings;
use crate::input::patch::{Header, Hunk, Item, Next, Purpose, Reader, Stream, ends_commit};
use crate::input::tree;
use crate::render;

/// Batches grow between these sizes, so that the first screen does not wait for much else.
const FIRST_BATCH: usize = 2 << 10;
const LARGEST_BATCH: usize = 128 << 10;

/// A commit with more bytes than this is split into several groups.
const MOST_HELD: usize = 8 << 20;

/// If a view's first commit passes the first size, hunks of the second size are released for the first screen.
const FIRST_SCREEN_WAITS_FOR: usize = 256 << 10;
pub const FIRST_SCREEN: usize = 16 << 10;

/// A group is taken to be complete once the producer has stalled this often in a row,
/// which takes about half a second. `git log -S` may search for minutes before it prints the next.
const MOST_STALLS: usize = 16;

pub type Group = Vec<Item>;

pub fn hunks_of(items: &[Item]) -> impl Iterator<Item = (&Arc<Header>, &Hunk)> {
    items
        .iter()
        .filter_map(|item| if let Item::Hunk(header, hunk) = item { Some((header, &**hunk)) } else { None })
}

/// About how many bytes of the stream an item holds.
pub fn size(item: &Item) -> usize {
    match item {
        Item::Text(bytes) | Item::Quote(bytes) | Item::Data(bytes) | Item::WordDiff(bytes) => bytes.len(),
        Item::Header(header) => header.lines.iter().map(|line| line.raw.len()).sum(),
        Item::Hunk(_, hunk) => hunk.size(),
    }
}

#[derive(Default)]
pub struct Batch {
    pub groups: Vec<Group>,
    /// What ended the stream after them.
    pub fault: Option<Fault>,
}

pub struct Batches<'a> {
    stream: Stream,
    reader: Reader,
    sieve: Sieve<'a>,
    size: usize,
    /// `None` if each item is a group of its own.
    held: Option<Held>,
    /// Hold a whole hunk however long the next line takes, since that may say that it lacks a newline.
    waits_for_remark: bool,
    /// Whether a stall may end a group. The moves in a pipe or a report must not depend on timing.
    heeds_stalls: bool,
    pub ended: bool,
}

impl<'a> Batches<'a> {
    pub fn new(stream: Stream, settings: &'a Settings, holds_files: bool) -> Self {
        let (is_report, finds_moves) = (settings.render.format.is_report(), settings.diff.find_moves);
        Self {
            stream,
            reader: Reader::new(if is_report { Purpose::Report } else { Purpose::View }),
            sieve: Sieve { options: &settings.tree, is_left_out: false },
            size: FIRST_BATCH,
            held: (finds_moves || holds_files).then(|| Held {
                whole_commit: finds_moves,
                owes_first_screen: !is_report,
                ..Held::default()
            }),
            waits_for_remark: is_report || finds_moves || holds_files,
            heeds_stalls: cfg!(unix)
                && !is_report
                && (!finds_moves || matches!(settings.render.paint.reader, render::Reader::Screen(_))),
            ended: false,
        }
    }

    /// Reads until there are enough items or the producer stalls. Returns whether the open group is over.
    fn read(&mut self) -> Result<bool, Fault> {
        let Self { stream, reader, .. } = self;
        let may_give_up = self.heeds_stalls && self.held.as_ref().is_some_and(|held| !held.items.is_empty());
        let (mut bytes, mut stalls) = (0, 0);
        while bytes < self.size || reader.items.is_empty() {
            let holds_hunk = !self.waits_for_remark && reader.holds_whole_hunk();
            match stream
                .next(reader.items.is_empty() && !holds_hunk && !(may_give_up && stalls <= MOST_STALLS))?
            {
                Next::Line(line) => {
                    (bytes, stalls) = (bytes + line.len(), 0);
                    reader.feed(line);
                }
                Next::Stalled if holds_hunk => reader.finish(),
                Next::Stalled if !reader.items.is_empty() => break,
                Next::Stalled if stalls == MOST_STALLS && reader.holds_whole_hunk() => {
                    reader.finish();
                    return Ok(true);
                }
                Next::Stalled => stalls += 1,
                Next::End => {
                    self.ended = true;
                    break;
                }
            }
        }
        Ok(false)
    }
}

impl Iterator for Batches<'_> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let mut batch = Batch::default();
        while !self.ended && batch.groups.is_empty() {
            let group_is_over = self.read().unwrap_or_else(|fault| {
                (self.ended, batch.fault) = (true, Some(fault));
                true
            });
            if self.ended {
                self.reader.finish();
            }
            let items = self.reader.items.drain(..).filter(|item| self.sieve.keeps(item));
            let Some(held) = &mut self.held else {
                batch.groups.extend(items.map(|item| vec![item]));
                continue;
            };
            items.for_each(|item| held.add(item, &mut batch.groups));
            if group_is_over || self.ended {
                held.release(&mut batch.groups);
            }
        }
        self.size = LARGEST_BATCH.min(2 * self.size);
        (!batch.groups.is_empty() || batch.fault.is_some()).then_some(batch)
    }
}

/// Drops the contents of the files that are left out, so that they are not compared and take no part in moves.
struct Sieve<'a> {
    options: &'a tree::Options,
    /// Whether the file that is being read is left out.
    is_left_out: bool,
}

impl Sieve<'_> {
    fn keeps(&mut self, item: &Item) -> bool {
        match item {
            Item::Header(header) => self.is_left_out = self.options.leaves_out(&header.file).is_some(),
            // A hunk that is cut off may have swallowed lines of the next file.
            Item::Hunk(_, hunk) if hunk.cut_off.is_some() => {}
            Item::Hunk(..) | Item::Data(_) => return !self.is_left_out,
            // A hunk that follows other text may belong to any file.
            Item::Text(_) | Item::Quote(_) | Item::WordDiff(_) => self.is_left_out = false,
        }
        true
    }
}

/// The group that is being read.
#[derive(Default)]
struct Held {
    /// Otherwise it ends with its file.
    whole_commit: bool,
    items: Vec<Item>,
    bytes: usize,
    paths: HashSet<Vec<u8>>,
    /// No hunk has been released yet, and somebody may be waiting to see one.
    owes_first_screen: bool,
}

impl Held {
    fn add(&mut self, item: Item, groups: &mut Vec<Group>) {
        let is_over = match &item {
            Item::Text(_) | Item::Header(_) if !self.whole_commit => true,
            Item::Text(text) => ends_commit(text),
            Item::Quote(_) => true,
            // A log without messages shows a new commit only by coming back to a file.
            Item::Header(header) => self.paths.contains(header.file.path()),
            _ => false,
        };
        if is_over {
            self.release(groups);
        }
        match &item {
            Item::Header(header) => _ = self.paths.insert(header.file.path().into()),
            Item::Hunk(..) => {}
            _ if self.items.is_empty() => return groups.push(vec![item]),
            _ => {}
        }
        self.bytes += size(&item);
        self.items.push(item);
        if self.bytes > MOST_HELD {
            self.release(groups);
        } else if self.owes_first_screen && self.bytes > FIRST_SCREEN_WAITS_FOR {
            let (mut count, mut bytes) = (0, 0);
            while bytes < FIRST_SCREEN {
                bytes += size(&self.items[count]);
                count += 1;
            }
            groups.push(self.items.drain(..count).collect());
            (self.bytes, self.owes_first_screen) = (self.bytes - bytes, false);
        }
    }

    fn release(&mut self, groups: &mut Vec<Group>) {
        if !self.items.is_empty() {
            groups.push(
                std::mem::replace(self, Self { whole_commit: self.whole_commit, ..Self::default() }).items,
            );
        }
    }
}
