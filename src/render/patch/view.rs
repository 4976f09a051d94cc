//! A patch in a text format, which prints each part as it comes.

use std::sync::Arc;

use super::{Drawn, Frame};
use crate::input::patch::Header;
use crate::render::Options;
use crate::render::paint::Style;
use crate::render::views::banner;
use crate::tokens::lines;

pub struct ViewFrame<'a>(pub &'a Options);

impl Frame for ViewFrame<'_> {
    fn text(&mut self, out: &mut Vec<u8>, text: &[u8]) {
        self.0.page(out).foreign(text);
    }

    fn data(&mut self, out: &mut Vec<u8>, data: &[u8]) {
        if self.0.paint.banners.is_none() {
            self.text(out, data);
        }
    }

    fn header(&mut self, out: &mut Vec<u8>, header: &Arc<Header>) {
        let page = &mut self.0.page(out);
        if let Some(width) = self.0.paint.banners {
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

    fn hunks(&mut self, out: &mut Vec<u8>, _: &Arc<Header>, drawn: Drawn) {
        out.extend(drawn.bytes);
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Vec<String> {
        Vec::new()
    }
}
