//! Adds up the pairs of a run, and plays back the output of those that were compared ahead of their turn.

use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;

use super::pair::{Job, Outcome};
use super::{Sink, Status};
use crate::render::Summary;
use crate::terminal::{Message, Output, progress};

pub struct Tally<'a> {
    output: &'a mut Output,
    pub status: Status,
    /// The files that the format lists at its end.
    pub files: Vec<Summary>,
    /// The subdirectories that were not entered.
    pub skipped: Vec<String>,
}

impl<'a> Tally<'a> {
    pub fn new(output: &'a mut Output) -> Self {
        Self { output, status: Status::Same, files: Vec::new(), skipped: Vec::new() }
    }

    /// Whether to go on comparing. Once the reader has left only the exit status remains to
    /// be found, and it cannot be 0 until everything has been compared.
    fn is_wanted(&self) -> bool {
        self.output.is_open() || self.status == Status::Same && !self.output.has_failed()
    }

    fn add(&mut self, outcome: Outcome) {
        progress::ENTRIES.fetch_add(1, Relaxed);
        self.status = self.status.max(outcome.status);
        self.files.extend(outcome.summary);
        self.skipped.extend(outcome.skipped);
    }

    /// Lets a pair print straight to the output. Returns whether to go on.
    pub fn run(&mut self, pair: impl FnOnce(&mut Output) -> Outcome) -> bool {
        if self.is_wanted() {
            let outcome = pair(self.output);
            self.add(outcome);
        }
        self.is_wanted()
    }

    /// Returns whether to go on.
    pub fn replay(&mut self, recording: Recording) -> bool {
        recording.outcomes.into_iter().for_each(|outcome| self.add(outcome));
        for event in recording.events {
            match event {
                Event::Message(message) => self.output.message(message),
                // `Output` keeps its own errors.
                Event::Output(bytes) => drop(self.output.write_all(&bytes)),
                Event::Postponed(job) => _ = self.run(|output| job.run(output)),
            }
        }
        self.is_wanted()
    }
}

#[derive(Default)]
pub struct Recording<'a> {
    events: Vec<Event<'a>>,
    outcomes: Vec<Outcome>,
}

enum Event<'a> {
    Message(Message),
    Output(Vec<u8>),
    Postponed(Job<'a>),
}

impl<'a> Recording<'a> {
    pub fn add(&mut self, outcome: Outcome) {
        self.outcomes.push(outcome);
    }

    /// Leaves a job to be run when the recording is played back.
    pub fn postpone(&mut self, job: Job<'a>) {
        self.events.push(Event::Postponed(job));
    }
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
