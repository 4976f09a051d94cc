//! Takes a task through the stages, and arrives at an exit status.

mod git;
mod guard;
mod held;
mod pair;
mod patch;
mod renames;
mod report;
mod sequences;
mod tally;
mod walk;

use std::io::Write;

use crate::base::{Fault, describe, program};
use crate::cli::{Invocation, OneLine, Patch, Settings, Task};
use crate::input::ansi;
use crate::input::patch::Stream;
use crate::input::tree::Entry;
use crate::render::{escaped, names};
use crate::terminal::{Message, Output};

/// The exit status. A run ends with the greatest of its pairs' statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Same = 0,
    Different = 1,
    Trouble = 2,
}

/// Where one comparison's output and messages go.
trait Sink: Write {
    fn message(&mut self, message: Message);
}

impl Sink for Output {
    fn message(&mut self, message: Message) {
        Output::message(self, message);
    }
}

/// Fails only if the options do not make sense together.
pub fn run(invocation: Invocation) -> anyhow::Result<Status> {
    let settings = &invocation.settings()?;
    let mut output = Output::new(program::name(), &settings.output);
    let status = perform(invocation, settings, &mut output).unwrap_or_else(|error| {
        output.message(Message::Error(match error.downcast_ref::<Fault>() {
            Some(fault) => explain(fault),
            None => escaped(error.to_string().as_bytes()),
        }));
        Status::Trouble
    });
    let has_compared = status != Status::Trouble && !matches!(settings.task, Task::Print(_));
    if settings.names_language && has_compared && settings.render.drops_syntax() {
        let note = "--syntax has no effect here; it colours -u by line, -y and HTML in --theme dark or light";
        output.message(Message::Note(note.into()));
    }
    for path in settings.parse.unmatched_keys().filter(|_| has_compared) {
        let path = escaped(path.as_bytes());
        output.message(Message::Note(format!("--ignore-key '{path}' matches nothing")));
    }
    Ok(match output.finish() {
        Ok(()) => status,
        Err(error) => complain(&[&format!("standard output: {}", describe(&error))]),
    })
}

/// Reports a command line that cannot be run.
pub fn refuse(error: &anyhow::Error) -> Status {
    if let Some(fault) = error.downcast_ref::<Fault>().filter(|_| program::as_gnu()) {
        return complain(&[&explain(fault)]);
    } else if error.is::<OneLine>() {
        return complain(&[&error.to_string()]);
    }
    complain(&[&error.to_string(), &format!("Try '{} --help' for more information.", program::name())])
}

fn complain(lines: &[&str]) -> Status {
    for line in lines {
        // There is nowhere left to report a failure to.
        let _ = writeln!(std::io::stderr(), "{}: {}", program::name(), escaped(line.as_bytes()));
    }
    Status::Trouble
}

fn explain(fault: &Fault) -> String {
    escaped(
        &[&names::for_message(&fault.path, program::as_gnu())[..], b": ", fault.cause.as_bytes()].concat(),
    )
}

fn perform(invocation: Invocation, settings: &Settings, output: &mut Output) -> anyhow::Result<Status> {
    // The walk gives the notes of a comparison.
    if !matches!(settings.task, Task::Compare(_) | Task::Print(_)) {
        settings.notes.iter().for_each(|note| output.message(Message::Note(note.clone())));
    }
    Ok(match &settings.task {
        Task::Compare(operands) => walk::operands(operands, settings, output)?,
        Task::Strings(operands) => walk::one(
            Entry::Files { operands: operands.clone(), nested: false, lone: false },
            settings,
            output,
        ),
        Task::Align(operands) => sequences::align(operands, settings, output)?,
        Task::Ask { question, operands, fasta } => {
            sequences::ask(*question, operands, *fasta, settings, output)?
        }
        Task::Git { sections, trusted } => git::external_diff(sections, *trusted, settings, output),
        Task::Patch(Patch { mode, file }) => {
            let stream = Stream::open(file.as_deref(), settings.input.max_size)?;
            let is_coloured = ansi::is_coloured(stream.head());
            let coloured = if is_coloured { invocation.for_coloured_patch(settings)? } else { None };
            patch::show(stream, *mode, coloured.as_ref().unwrap_or(settings), output)?
        }
        Task::Print(text) => {
            // `Output` keeps its own errors.
            let _ = output.write_all(text);
            Status::Same
        }
    })
}
