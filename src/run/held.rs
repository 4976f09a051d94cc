//! Compares the files of two trees together, so that moves between them can be found.
//!
//! Changed files are read and held until the walk ends or they fill the limit. Then all of them are
//! compared, their moves are found, and they are printed in order.

use super::pair::{Inputs, Job, Opened, Read};
use super::tally::{Recording, Tally};
use crate::base::{Fault, LARGE, ordered};
use crate::diff::{self, Diff, Subject};
use crate::input::Source;

/// The most bytes of changed files, old and new together, among which moves are found at once.
const MOST_HELD: usize = 64 << 20;

/// What an entry that needs no diff counts toward that limit.
const ENTRY_BYTES: usize = 512;

enum Slot<'a> {
    /// Files that must wait for the others.
    Held(Job<'a>, Box<Inputs>),
    /// Large files, which are opened only in their turn.
    Large(Job<'a>),
    Done(Recording<'a>),
}

pub fn compare<'a>(jobs: impl Iterator<Item = Job<'a>> + Send, tally: &mut Tally) {
    let (mut slots, mut bytes) = (Vec::new(), 0);
    let load_all =
        |jobs: Vec<Job<'a>>| Vec::from_iter(jobs.into_iter().map(|job| load(job, Source::is_small)));
    ordered::for_each_batch_in_parallel(jobs, load_all, |batch| {
        batch.into_iter().all(|slot| {
            let slot = match slot {
                Slot::Large(job) => load(job, |source| source.bytes().len() <= MOST_HELD / 2),
                slot => slot,
            };
            bytes += match &slot {
                Slot::Held(_, inputs) => inputs.size(),
                Slot::Large(_) | Slot::Done(_) => ENTRY_BYTES,
            };
            slots.push(slot);
            if bytes < MOST_HELD && matches!(slots[0], Slot::Held(..)) {
                return true;
            }
            bytes = 0;
            print(std::mem::take(&mut slots), tally)
        })
    });
    print(slots, tally);
}

fn load(job: Job, may_hold: impl Fn(&Source) -> bool) -> Slot {
    let mut recording = Recording::default();
    let outcome = match job.open_if(may_hold) {
        Opened::Later => return Slot::Large(job),
        Opened::NoFiles => job.run(&mut recording),
        Opened::Files(sources) => match sources.and_then(|sources| job.read(sources)) {
            Ok(Read::Texts(mut inputs)) => match inputs.copy(MOST_HELD) {
                Ok(()) => return Slot::Held(job, inputs),
                Err(faults) => job.trouble(&faults, &mut recording),
            },
            Ok(Read::Decided(verdict, times)) => job.report(verdict, times, &mut recording),
            Err(faults) => job.trouble(&faults, &mut recording),
        },
    };
    recording.add(outcome);
    Slot::Done(recording)
}

/// Returns whether more output is wanted.
fn print(slots: Vec<Slot>, tally: &mut Tally) -> bool {
    let (mut held, mut turns) = (Vec::new(), Vec::new());
    for slot in slots {
        turns.push(match slot {
            Slot::Held(job, inputs) => {
                held.push((job, inputs));
                Turn::Held(held.len() - 1)
            }
            Slot::Large(job) => Turn::Large(job),
            Slot::Done(recording) => Turn::Done(recording),
        });
    }
    let texts = ordered::map(held.iter().collect(), |(job, inputs)| job.texts(inputs));
    let compared = ordered::map(held.iter().zip(&texts).collect(), |((job, inputs), texts)| {
        job.diff(inputs, texts, Subject::Files)
    });
    let (mut diffs, mut files): (Vec<Diff>, _) = (Vec::new(), Vec::new());
    // For each held pair, the place of its diff.
    let mut places: Vec<Result<usize, Fault>> = Vec::new();
    for ((job, _), diff) in held.iter().zip(compared) {
        places.push(diff.map(|diff| {
            diffs.push(diff);
            files.push(job.file_id());
            diffs.len() - 1
        }));
    }
    diff::mark_moves(&mut diffs, &files);

    let print_held = |at: usize, sink: &mut dyn super::Sink| {
        let (job, inputs) = &held[at];
        match &places[at] {
            Ok(place) => job.print(inputs, &diffs[*place], sink),
            Err(fault) => job.trouble(std::slice::from_ref(fault), sink),
        }
    };
    // A large pair is printed as it is drawn, so it waits for its turn.
    let record = |turn| match turn {
        Turn::Held(at) if held[at].1.size() <= LARGE => {
            let mut recording = Recording::default();
            let outcome = print_held(at, &mut recording);
            recording.add(outcome);
            Turn::Done(recording)
        }
        turn => turn,
    };
    let mut is_wanted = true;
    let deliver = |turn| {
        is_wanted = match turn {
            Turn::Held(at) => tally.run(|output| print_held(at, output)),
            Turn::Large(job) => tally.run(|output| job.run(output)),
            Turn::Done(recording) => tally.replay(recording),
        };
        is_wanted
    };
    if held.len() > 1 {
        ordered::for_each_in_parallel(turns.into_iter(), record, deliver);
    } else {
        turns.into_iter().all(deliver);
    }
    is_wanted
}

enum Turn<'a> {
    /// By its place among the held pairs.
    Held(usize),
    Large(Job<'a>),
    Done(Recording<'a>),
}
