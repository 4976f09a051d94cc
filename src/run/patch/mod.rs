//! Shows the patch on standard input as it arrives.
//!
//! The stream is cut into batches, whose hunks are drawn in parallel, and a [`Frame`] then sets them in
//! order among the headers and the commit messages.

mod batches;
mod hunks;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::Status;
use crate::base::{Fault, LARGE, ordered};
use crate::cli::{PatchMode, Settings};
use crate::input::patch::{Header, Item, Stream};
use crate::render::patch::{self, Drawn, Frame};
use crate::terminal::{Message, Output};
use batches::{Batch, Batches, FIRST_SCREEN, Group, size};
use hunks::{Compared, Drawer};

/// This many batches are printed as they are drawn, on the main thread, so that a small patch starts no other.
const FIRST_BATCHES: usize = 3;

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
    let drawer = Drawer::new(settings, mode);
    let mut batches = Batches::new(stream, settings, drawer.reads_whole_files());
    settings.render.begin(output);
    let mut printer =
        Printer { drawer: &drawer, frame: patch::frame(&settings.render), held: Vec::new(), output, read: 0 };
    let mut fault = None;
    let mut deliver = |(batch, drawn): (Batch, Vec<Option<Vec<Drawn>>>)| {
        let printed =
            batch.groups.iter().zip(drawn).try_for_each(|(group, drawn)| printer.group(group, drawn));
        fault = printed.err().or(batch.fault);
        printer.flush() && fault.is_none()
    };
    let undrawn = |batch: Batch| {
        let nothing = batch.groups.iter().map(|_| None).collect();
        (batch, nothing)
    };
    // A group that fails here fails again in its turn, which is when to say so.
    let draw_ahead = |batch: Batch| {
        let draw = |group: &Group| {
            let is_small = group.iter().map(size).sum::<usize>() <= LARGE;
            is_small.then(|| {
                drawer
                    .compare(group, |hunks| {
                        drawer.runs(hunks).into_iter().flat_map(|run| drawer.draw_run(run)).collect()
                    })
                    .ok()
            })?
        };
        let drawn = batch.groups.iter().map(draw).collect();
        (batch, drawn)
    };
    if batches.by_ref().take(FIRST_BATCHES).map(undrawn).all(&mut deliver) && !batches.ended {
        ordered::for_each_in_parallel(batches, draw_ahead, deliver);
    }
    let notes = printer.frame.finish(&mut printer.held);
    printer.flush();
    notes.into_iter().for_each(|note| printer.output.message(Message::Note(note)));
    fault.map_or(Ok(Status::Same), Err)
}

fn copy(stream: &Stream, output: &mut Output) -> Result<Status, Fault> {
    match output.write_all(stream.head()).and_then(|()| io::copy(&mut io::stdin(), output)) {
        Err(error) if output.is_open() => Err(Fault::io(Path::new(Stream::NAME), &error)),
        _ => Ok(Status::Same),
    }
}

struct Printer<'a> {
    drawer: &'a Drawer<'a>,
    frame: Box<dyn Frame + 'a>,
    /// What the frame has printed and the output has not yet been given.
    held: Vec<u8>,
    output: &'a mut Output,
    /// The size of the groups that have been printed.
    read: usize,
}

impl Printer<'_> {
    /// Returns whether more output is wanted.
    fn flush(&mut self) -> bool {
        // `Output` keeps its own errors.
        let _ = self.output.write_all(&self.held);
        self.held.clear();
        self.output.is_open()
    }

    /// `drawn` has the group's hunks, if they were drawn ahead of their turn.
    fn group(&mut self, group: &[Item], drawn: Option<Vec<Drawn>>) -> Result<(), Fault> {
        let mut items = group.iter();
        match drawn {
            Some(drawn) => {
                for ((header, _), drawn) in batches::hunks_of(group).zip(drawn) {
                    self.up_to_hunk(&mut items)?;
                    self.hunk(header, drawn);
                }
            }
            None => self.drawer.compare(group, |hunks| self.draw_in_turn(hunks, &mut items))??,
        }
        self.read = self.read.saturating_add(group.iter().map(size).sum());
        if self.output.is_open() { self.up_to_hunk(&mut items) } else { Ok(()) }
    }

    /// Prints each hunk as soon as it is drawn. Those after the first screen are drawn on all cores, if they are many.
    fn draw_in_turn(&mut self, hunks: &[Compared], items: &mut std::slice::Iter<Item>) -> Result<(), Fault> {
        let (drawer, above, mut result) = (self.drawer, self.read, Ok(()));
        let is_report = drawer.settings.render.format.is_report();
        let size = |hunks: &[Compared]| hunks.iter().map(|compared| compared.hunk.size()).sum::<usize>();
        // A hunk that has not been drawn goes straight to the output.
        let mut print = |compared: &Compared, drawn: Option<Drawn>| {
            result = self.up_to_hunk(items);
            if result.is_err() || drawn.is_none() && !self.flush() {
                return false;
            }
            let drawn = drawn.unwrap_or_else(|| drawer.print(compared, self.output));
            self.hunk(compared.header, drawn);
            self.flush()
        };
        let mut deliver = |(run, drawn): (&[Compared], Option<Vec<Drawn>>)| match drawn {
            Some(drawn) => run.iter().zip(drawn).all(|(compared, drawn)| print(compared, Some(drawn))),
            None => drawer.each_ready(run, |compared| print(compared, None)),
        };
        // A report must be given its hunks. In a view, a large run waits for its turn. Syntax colours are so slow
        // that with them the limit starts low, so that a reader who quits early waits for little.
        let large = |above: usize| match drawer.settings.render.paint.colours_syntax() {
            true => (above / 4).clamp(FIRST_SCREEN, LARGE),
            false => LARGE,
        };
        let draw = |run, most| (run, (is_report || size(run) <= most).then(|| drawer.draw_run(run)));

        let (runs, mut printed) = (drawer.runs(hunks), 0);
        let mut runs = runs.into_iter().peekable();
        let is_large = size(hunks) > 4 * FIRST_SCREEN;
        let mut is_wanted = true;
        while is_wanted && let Some(run) = runs.next_if(|_| !is_large || printed < FIRST_SCREEN) {
            printed += size(run);
            is_wanted = deliver(draw(run, 0));
        }
        if is_wanted && runs.peek().is_some() {
            let runs = runs.map(|run| {
                printed += size(run);
                (run, large(above.saturating_add(printed - size(run))))
            });
            ordered::for_each_in_parallel(runs, |(run, most)| draw(run, most), deliver);
        }
        result
    }

    fn hunk(&mut self, header: &Arc<Header>, drawn: Drawn) {
        self.frame.hunks(&mut self.held, header, drawn);
        for note in self.frame.take_notes() {
            self.flush();
            self.output.message(Message::Note(note));
        }
    }

    /// Prints the items before the next hunk, and skips that.
    fn up_to_hunk(&mut self, items: &mut std::slice::Iter<Item>) -> Result<(), Fault> {
        let Self { frame, held, drawer: Drawer { settings, .. }, .. } = self;
        for item in items {
            match item {
                Item::Hunk(..) => break,
                Item::WordDiff(_) if settings.render.format.is_report() => {
                    let cause = "a hunk's lines lack the signs + and -; \
                                 leave out git's --color-words, --word-diff or --output-indicator options";
                    return Err(Fault::new(Path::new(Stream::NAME), cause));
                }
                Item::Text(text) | Item::WordDiff(text) => {
                    frame.text(held, &settings.input.for_display(text))
                }
                Item::Quote(text) => frame.quote(held, &settings.input.for_display(text)),
                Item::Data(data) => frame.data(held, data),
                Item::Header(header) => match settings.tree.leaves_out(&header.file) {
                    Some(option) => frame.left_out(held, header, option),
                    None => frame.header(held, header),
                },
            }
        }
        Ok(())
    }
}
