//! One file for git, as its external diff.

use std::io::{self, Write};

use super::pair::Job;
use super::{Sink, Status, walk};
use crate::cli::{GitSection, Settings};
use crate::input::patch::{File, Header};
use crate::input::tree::Entry;
use crate::render::patch;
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
    let file = File::parse(&section.preamble);
    if let Some(file) = &file
        && let Some(option) = settings.tree.leaves_out(file)
    {
        return leave_out(file, option, settings, output);
    }
    let least = if section.differs { Status::Different } else { Status::Same };
    let entry = section.files.clone().map(|operands| Entry::Files { operands, nested: false, lone: false });
    if settings.render.format.is_report() {
        return entry.map_or(least, |entry| walk::one(entry, settings, output).max(least));
    }
    let mut headed = Headed { preamble: Vec::new(), output };
    let mut page = settings.render.page(&mut headed.preamble);
    match file.zip(settings.render.paint.banners) {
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

/// A file that is left out is not read, and counts as unchanged.
fn leave_out(file: &File, option: &str, settings: &Settings, output: &mut Output) -> Status {
    let (mut frame, mut printed) = (patch::frame(&settings.render), Vec::new());
    settings.render.begin(&mut printed);
    frame.left_out(&mut printed, &Header { file: file.clone(), ..Header::default() }, option);
    frame.finish(&mut printed);
    // `Output` keeps its own errors.
    let _ = output.write_all(&printed);
    Status::Same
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
