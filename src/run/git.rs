//! One file for git, as its external diff.

use std::io::{self, Write};

use super::pair::Job;
use super::{Sink, Status, walk};
use crate::cli::{GitSection, Settings};
use crate::input::patch::File;
use crate::input::tree::Entry;
use crate::render::programs::header;
use crate::render::views::banner;
use crate::terminal::{Message, Output};

pub fn external_diff(
    sections: &[GitSection],
    trusted: bool,
    settings: &Settings,
    output: &mut Output,
) -> Status {
    match sections.iter().map(|section| compare(section, settings, output)).max() {
        // Unless it was told otherwise, git takes any status but 0 for a crash.
        Some(Status::Different) if !trusted => Status::Same,
        status => status.unwrap_or(Status::Same),
    }
}

fn compare(section: &GitSection, settings: &Settings, output: &mut Output) -> Status {
    let least = if section.differs { Status::Different } else { Status::Same };
    let entry = section.files.clone().map(|operands| Entry::Files { operands, nested: false, lone: false });
    if settings.render.format.is_report() {
        return entry.map_or(least, |entry| walk::one(entry, settings, output).max(least));
    }
    let mut headed = Headed { preamble: Vec::new(), output };
    let mut page = settings.render.page(&mut headed.preamble);
    match settings.render.paint.banners.and_then(|width| Some((File::parse(&section.preamble)?, width))) {
        Some((file, width)) => banner::print(&mut page, &file, b"", width),
        None => header::preamble(&mut page, &section.preamble),
    }
    drop(page);
    let job = entry.map(|entry| Job { entry, root: None, index: 0, held: None, settings });
    let status = job.map_or(least, |job| job.run(&mut headed).status.max(least));
    if status != Status::Same {
        headed.begin();
    }
    status
}

/// Holds back the header, which a file whose changes are all ignored does not get.
struct Headed<'a> {
    preamble: Vec<u8>,
    output: &'a mut Output,
}

impl Headed<'_> {
    fn begin(&mut self) {
        if !self.preamble.is_empty() {
            // `Output` keeps its own errors.
            let _ = self.output.write_all(&std::mem::take(&mut self.preamble));
        }
    }
}

impl Write for Headed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !bytes.is_empty() {
            self.begin();
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Sink for Headed<'_> {
    fn message(&mut self, message: Message) {
        // Only the header says which file the message is about.
        self.begin();
        self.output.message(message);
    }
}
