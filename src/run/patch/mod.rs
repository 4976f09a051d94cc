//! Shows the patch on standard input as it arrives.
//!
//! The stream is cut into batches, whose hunks are drawn in parallel, and a
//! [`Frame`] then sets them in order among the headers and the commit messages.

mod hunks;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::Status;
use crate::base::Fault;
use crate::base::ordered;
use crate::cli::{PatchMode, Settings};
use crate::input::patch::{Header, Hunk, Item, Next, Purpose, Reader, Stream};
use crate::render::patch::{self, Drawn, Frame};
use crate::terminal::{Message, Output};

/// Batches grow between these sizes, so that the first screen does not wait for much else.
const FIRST_BATCH: usize = 2 << 10;
const LARGEST_BATCH: usize = 128 << 10;

/// Moves are sought among this many bytes of one file's hunks.
const MOVES_WITHIN: usize = 4 << 20;

/// Hunks with more bytes than this are printed as they are drawn, and so wait for their turn.
const LARGE: usize = 16 << 10;

pub fn show(
    mut stream: Stream,
    mode: PatchMode,
    settings: &Settings,
    output: &mut Output,
) -> Result<Status, Fault> {
    let keeps_lines = mode == PatchMode::LineForLine;
    let (paint, encodings) = (&settings.render.paint, settings.input.encodings);
    let ignores =
        settings.diff.hides_differences() || settings.input.strip_ansi || settings.input.strip_trailing_cr;
    if ignores && keeps_lines && !paint.reader.is_person() {
        let note = "a patch in a pipe keeps every line, so nothing is ignored; -d aligns its hunks again";
        output.message(Message::Note(note.into()));
    }
    if keeps_lines && paint.keeps_bytes() && encodings.is_none() {
        return copy(&stream, output);
    }
    stream.decode(encodings.map(|given| given.new))?;
    let purpose = if settings.render.format.is_report() { Purpose::Report } else { Purpose::View };
    let mut batches = Batches {
        stream,
        reader: Reader::new(purpose, if settings.diff.find_moves { MOVES_WITHIN } else { 0 }),
        size: FIRST_BATCH,
        waits_for_remark: settings.render.format.is_report(),
        ended: false,
    };
    let drawer = hunks::Drawer { settings, mode };
    settings.render.begin(output);
    let (mut frame, mut out) = (patch::frame(&settings.render), Vec::new());
    let mut fault = None;
    let mut deliver = |parts: Vec<Part>| {
        fault =
            parts.into_iter().try_for_each(|part| part.deliver(&drawer, &mut *frame, &mut out, output)).err();
        flush(&mut out, output);
        fault.is_none() && output.is_open()
    };
    let draw = |batch: Batch| batch.draw(&drawer);
    // A small patch starts no thread.
    let open = batches.by_ref().take(3).map(draw).all(&mut deliver);
    if open && !batches.ended {
        ordered::for_each_in_parallel(batches, draw, deliver);
    }
    let notes = frame.finish(&mut out);
    flush(&mut out, output);
    notes.into_iter().for_each(|note| output.message(Message::Note(note)));
    fault.map_or(Ok(Status::Same), Err)
}

fn copy(stream: &Stream, output: &mut Output) -> Result<Status, Fault> {
    match output.write_all(stream.head()).and_then(|()| io::copy(&mut io::stdin(), output)) {
        Err(error) if output.is_open() => Err(Fault::io(Path::new(Stream::NAME), &error)),
        _ => Ok(Status::Same),
    }
}

struct Batches {
    stream: Stream,
    reader: Reader,
    size: usize,
    /// Hold a whole hunk however long the next line takes, since that may say that it lacks a newline.
    waits_for_remark: bool,
    ended: bool,
}

struct Batch {
    items: Vec<Item>,
    fault: Option<Fault>,
}

impl Iterator for Batches {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let Self { stream, reader, .. } = self;
        let (mut bytes, mut fault) = (0, None);
        if self.ended {
            return None;
        }
        while !self.ended && (bytes < self.size || reader.items.is_empty()) {
            let holds_hunk = !self.waits_for_remark && reader.holds_whole_hunk();
            match stream.next(reader.items.is_empty() && !holds_hunk) {
                Ok(Next::Line(line)) => {
                    bytes += line.len();
                    reader.feed(line);
                }
                Ok(Next::Stalled) if holds_hunk => reader.finish(),
                Ok(Next::Stalled) => break,
                end => {
                    (self.ended, fault) = (true, end.err());
                    reader.finish();
                }
            }
        }
        self.size = LARGEST_BATCH.min(2 * self.size);
        Some(Batch { items: std::mem::take(&mut reader.items), fault })
    }
}

enum Part {
    Item(Item),
    Drawn(Arc<Header>, Vec<Drawn>),
    Fault(Fault),
}

impl Batch {
    fn draw(self, drawer: &hunks::Drawer) -> Vec<Part> {
        let prints_as_drawn = |hunks: &[Hunk]| {
            let render = &drawer.settings.render;
            // Only syntax colours are slow enough for a reader to wait on an ordinary hunk.
            let large = if render.paint.colours_syntax() { LARGE } else { 64 * LARGE };
            !render.format.is_report() && hunks.iter().map(Hunk::size).sum::<usize>() > large
        };
        let part = |item| match item {
            Item::Hunks(header, hunks) if !prints_as_drawn(&hunks) => drawer
                .draw(&header, &hunks, None)
                .map_or_else(Part::Fault, |drawn| Part::Drawn(header, drawn)),
            item => Part::Item(item),
        };
        self.items.into_iter().map(part).chain(self.fault.map(Part::Fault)).collect()
    }
}

impl Part {
    fn deliver(
        self,
        drawer: &hunks::Drawer,
        frame: &mut dyn Frame,
        out: &mut Vec<u8>,
        output: &mut Output,
    ) -> Result<(), Fault> {
        match self {
            Self::Item(Item::WordDiff(_)) if drawer.settings.render.format.is_report() => {
                let cause = "a hunk's lines lack the signs + and -; \
                             leave out git's --color-words, --word-diff or --output-indicator options";
                return Err(Fault::new(Path::new(Stream::NAME), cause));
            }
            Self::Item(Item::Text(text) | Item::WordDiff(text)) => frame.text(out, &drawer.decoded(&text)),
            Self::Item(Item::Quote(text)) => frame.quote(out, &drawer.decoded(&text)),
            Self::Item(Item::Data(data)) => frame.data(out, &data),
            Self::Item(Item::Header(header)) => frame.header(out, &header),
            Self::Item(Item::Hunks(header, hunks)) => {
                flush(out, output);
                for drawn in drawer.draw(&header, &hunks, Some(output))? {
                    frame.hunks(out, &header, drawn);
                }
            }
            Self::Drawn(header, hunks) => {
                hunks.into_iter().for_each(|drawn| frame.hunks(out, &header, drawn))
            }
            Self::Fault(fault) => return Err(fault),
        }
        for note in frame.take_notes() {
            flush(out, output);
            output.message(Message::Note(note));
        }
        Ok(())
    }
}

/// `Output` keeps its own errors.
fn flush(out: &mut Vec<u8>, output: &mut Output) {
    let _ = output.write_all(out);
    out.clear();
}
