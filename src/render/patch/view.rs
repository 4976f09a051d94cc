//! A patch in a text format, which prints each part as it comes.

use std::sync::Arc;

use super::{Drawn, Frame};
use crate::input::patch::Header;
use crate::render::Options;
use crate::render::paint::{Style, escaped};
use crate::render::views::banner;
use crate::tokens::lines;

pub struct ViewFrame<'a> {
    options: &'a Options,
    notes: Vec<String>,
    /// The index of the last file that got a note. Each file gets only one.
    noted: Option<usize>,
}

impl<'a> ViewFrame<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, notes: Vec::new(), noted: None }
    }
}

impl Frame for ViewFrame<'_> {
    fn text(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.options.page(out).foreign(text);
    }

    fn quote(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.text(out, text);
    }

    fn data(&mut self, out: &mut Vec<u8>, data: &[u8]) {
        if self.options.paint.banners.is_none() {
            self.text(out, data);
        }
    }

    fn header(&mut self, out: &mut Vec<u8>, header: &Arc<Header>) {
        let page = &mut self.options.page(out);
        if let Some(width) = self.options.paint.banners {
            return banner::print(page, &header.file, &header.lines[0].margin, width);
        }
        for line in &header.lines {
            page.foreign(&line.margin);
            if line.has_own_colour {
                page.foreign(&line.raw);
            } else {
                let is_person = page.options.reader.is_person();
                page.styled(
                    Style::Header,
                    if is_person { lines::content(&line.raw) } else { lines::body(&line.raw) },
                );
                page.put(&line.raw[lines::body(&line.raw).len()..]);
            }
        }
    }

    fn left_out(&mut self, out: &mut Vec<u8>, header: &Header, option: &str) {
        let paint = &self.options.paint;
        if paint.reader.is_person() && !self.options.brief {
            let margin = header.lines.first().map_or(&[][..], |line| &line.margin);
            let file = banner::left_out(&header.file, option);
            banner::print(&mut self.options.page(out), &file, margin, paint.banners.unwrap_or(0));
        }
    }

    fn hunks(&mut self, out: &mut Vec<u8>, header: &Arc<Header>, drawn: Drawn) {
        out.extend(drawn.bytes);
        if let Some(note) = drawn.note
            && self.noted.replace(header.index) != Some(header.index)
        {
            let path = escaped(header.file.path());
            self.notes.push(if path.is_empty() { note } else { format!("{path}: {note}") });
        }
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Vec<String> {
        Vec::new()
    }
}
