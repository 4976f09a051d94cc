//! Prints a hunk as it was set in its patch, such as behind a graph.

use std::io::{self, Write};

use crate::input::patch::{Hunk, graph};
use crate::render::{Format, Options, Page};
use crate::tokens::lines;

impl Options {
    /// Lets `draw` print a hunk behind its graph, with the tabs and the wording that it came with.
    /// The last newline is left off if `drops_newline`.
    pub fn framed(
        &self,
        destination: &mut dyn Write,
        hunk: &Hunk,
        drops_newline: bool,
        draw: impl FnOnce(&Self, &mut Page),
    ) {
        let is_usual = hunk.margin.is_empty() && !hunk.initial_tab && hunk.remark.is_none() && !drops_newline;
        if self.format.is_report() || is_usual {
            return draw(self, &mut self.page(destination));
        }
        let (mut options, mut margin) = (self.clone(), Vec::new());
        options.paint.initial_tab |= hunk.initial_tab;
        if let Some(remark) = &hunk.remark {
            options.paint.no_newline = remark.clone().into();
        }
        if let Format::SideBySide(_, columns) = &mut options.format {
            columns.margin = graph::width(&hunk.margin);
        }
        self.page(&mut margin).foreign(&hunk.margin);
        let mut indented = Indented { destination, margin, at_start: true, owes_newline: false };
        draw(&options, &mut options.page(&mut indented));
        if indented.owes_newline && !drops_newline {
            let _ = destination.write_all(b"\n");
        }
    }
}

/// Puts a margin before each line, and holds back the last newline.
struct Indented<'a> {
    destination: &'a mut dyn Write,
    margin: Vec<u8>,
    at_start: bool,
    owes_newline: bool,
}

impl Write for Indented<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = Vec::with_capacity(2 * bytes.len());
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            out.extend(self.owes_newline.then_some(b'\n'));
            out.extend_from_slice(if self.at_start { &self.margin } else { b"" });
            out.extend_from_slice(lines::body(line));
            self.at_start = line.ends_with(b"\n");
            self.owes_newline = self.at_start;
        }
        self.destination.write_all(&out).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.flush()
    }
}
