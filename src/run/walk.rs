//! Compares every pair that the operands lead to, and prints the results in order.

use std::path::{Path, PathBuf};

use super::pair::{Job, Opened};
use super::tally::{Recording, Tally};
use super::{Status, held, renames};
use crate::base::ordered;
use crate::base::{Fault, Pair};
use crate::cli::{Settings, Task};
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
    let mut tally = Tally::new(output);
    let job = |(index, (entry, root))| Job { entry, root, index, held, settings };
    let mut jobs = entries.enumerate().map(job).peekable();
    let is_tree = matches!(&settings.task, Task::Compare(pairs) if pairs.len() == 1)
        && jobs.peek().is_some_and(|first| !matches!(first.entry, Entry::Files { nested: false, .. }));
    let compares_together = is_tree && settings.diff.find_moves;
    // A single pair starts no thread.
    let goes_on = compares_together || jobs.next().is_some_and(|first| tally.run(|output| first.run(output)));
    if goes_on && jobs.peek().is_some() {
        if settings.progress {
            progress::expect_long_work();
        }
        if compares_together {
            held::compare(jobs, &mut tally);
        } else {
            ordered::for_each_batch_in_parallel(jobs, record, |recording| tally.replay(recording));
        }
    }
    let Tally { status, mut files, skipped, .. } = tally;
    files.sort_by_key(|file| file.index);
    // The other formats have a line for each.
    let skipped = skipped_note(&skipped).filter(|_| settings.render.format.is_report());
    if let Some(note) = &skipped {
        output.message(Message::Note(note.clone()));
    }
    settings.render.finish(output, files, skipped.as_deref());
    status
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
    let mut recording = Recording::default();
    for job in jobs {
        let outcome = match job.open_if(Source::is_small) {
            Opened::NoFiles => job.run(&mut recording),
            Opened::Files(sources) => job.files(*sources, &mut recording),
            Opened::Later => {
                recording.postpone(job);
                continue;
            }
        };
        recording.add(outcome);
    }
    recording
}
