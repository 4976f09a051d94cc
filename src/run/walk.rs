//! Compares every pair that the operands lead to, and prints the results in order.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use super::pair::{Job, Outcome};
use super::{Sink, Status, renames};
use crate::base::ordered;
use crate::base::{Fault, Pair};
use crate::cli::Settings;
use crate::input::tree::{Entry, Walk};
use crate::input::{Operand, Source, is_stdin};
use crate::terminal::{Message, Output, progress};

pub fn operands(
    operands: &[Pair<PathBuf>],
    settings: &Settings,
    output: &mut Output,
) -> Result<Status, Fault> {
    let entries = operands.iter().flat_map(|paths| {
        let mut walk = Walk::new(paths.clone(), &settings.tree);
        // The search for renames uses up the walk.
        let searched = settings.find_renames.map(|least| {
            if settings.progress {
                progress::expect_long_work();
            }
            renames::find(walk.by_ref().collect(), paths.each().map(PathBuf::as_path), least, settings)
        });
        searched.into_iter().flatten().chain(walk).map(|entry| (entry, Some(paths.new.as_path())))
    });
    settings.notes.iter().for_each(|note| output.message(Message::Note(note.clone())));
    let held = held_stream(operands, settings)?;
    Ok(compare(entries, held.as_ref(), settings, output))
}

pub fn one(entry: Entry, settings: &Settings, output: &mut Output) -> Status {
    compare([(entry, None)].into_iter(), None, settings, output)
}

/// A pipe that is compared with several operands can only be read once.
fn held_stream(operands: &[Pair<PathBuf>], settings: &Settings) -> Result<Option<Source>, Fault> {
    let [first, second, ..] = operands else { return Ok(None) };
    let shared = if first.old == second.old { &first.old } else { &first.new };
    let is_stream =
        is_stdin(shared) || shared.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
    let read = || Source::read(&Operand::File(shared.clone()), settings.input.max_size);
    is_stream.then(read).transpose()
}

/// Each entry comes with the new operand that it is under, if it may be under one.
fn compare<'a>(
    entries: impl Iterator<Item = (Entry, Option<&'a Path>)> + Send,
    held: Option<&Source>,
    settings: &Settings,
    output: &mut Output,
) -> Status {
    settings.render.begin(output);
    let (mut status, mut files, mut skipped) = (Status::Same, Vec::new(), Vec::new());
    let mut keep = |outcome: Outcome| {
        progress::ENTRIES.fetch_add(1, Relaxed);
        files.extend(outcome.summary);
        skipped.extend(outcome.skipped);
        outcome.status
    };
    let mut deliver = |Recording { events, outcomes }| {
        for outcome in outcomes {
            status = status.max(keep(outcome));
        }
        for event in events {
            match event {
                Event::Message(message) => output.message(message),
                // `Output` keeps its own errors.
                Event::Output(bytes) => drop(output.write_all(&bytes)),
                Event::Postponed(job) if is_wanted(output, status) => {
                    status = status.max(keep(job.run(output)))
                }
                Event::Postponed(_) => {}
            }
        }
        is_wanted(output, status)
    };
    let job = |(index, (entry, root))| Job { entry, root, index, held, settings };
    let mut jobs = entries.enumerate().map(job).peekable();
    // A single pair starts no thread.
    let open = jobs.next().is_some_and(|first| {
        deliver(Recording { events: vec![Event::Postponed(first)], outcomes: Vec::new() })
    });
    if open && jobs.peek().is_some() {
        if settings.progress {
            progress::expect_long_work();
        }
        ordered::for_each_batch_in_parallel(jobs, record, deliver);
    }
    files.sort_by_key(|file| file.index);
    // The other formats have a line for each.
    let skipped = skipped_note(&skipped).filter(|_| settings.render.format.is_report());
    if let Some(note) = &skipped {
        output.message(Message::Note(note.clone()));
    }
    settings.render.finish(output, files, skipped.as_deref());
    status
}

/// Whether to go on comparing. Once the reader has left only the exit status remains to
/// be found, and it cannot be 0 until everything has been compared.
fn is_wanted(output: &Output, status: Status) -> bool {
    output.is_open() || status == Status::Same && !output.has_failed()
}

fn skipped_note(names: &[String]) -> Option<String> {
    const MOST_NAMED: usize = 3;
    let named = names[..names.len().min(MOST_NAMED)].join(", ");
    let more = if names.len() > MOST_NAMED { ", ..." } else { "" };
    match names.len() {
        0 => None,
        1 => Some(format!("the subdirectory {named} was skipped; -r compares it")),
        count => Some(format!("{count} subdirectories were skipped ({named}{more}); -r compares them")),
    }
}

/// Runs the small jobs and records their output. A large one waits for its turn, to print as it goes.
fn record(jobs: Vec<Job>) -> Recording {
    let mut recording = Recording { events: Vec::new(), outcomes: Vec::new() };
    for job in jobs {
        match job.run_if_small(&mut recording) {
            Some(outcome) => recording.outcomes.push(outcome),
            None => recording.events.push(Event::Postponed(job)),
        }
    }
    recording
}

struct Recording<'a> {
    events: Vec<Event<'a>>,
    outcomes: Vec<Outcome>,
}

enum Event<'a> {
    Message(Message),
    Output(Vec<u8>),
    Postponed(Job<'a>),
}

impl Write for Recording<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.events.last_mut() {
            Some(Event::Output(output)) => output.extend_from_slice(bytes),
            _ => self.events.push(Event::Output(bytes.into())),
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink for Recording<'_> {
    fn message(&mut self, message: Message) {
        self.events.push(Event::Message(message));
    }
}
