//! Colours the patch on standard input as it arrives.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::Status;
use crate::base::Fault;
use crate::cli::Settings;
use crate::diff::Refiner;
use crate::input::ansi;
use crate::input::patch::Reader;
use crate::render::{self, Page, Palette};
use crate::terminal::Output;

pub fn colour(
    if_coloured: Option<&Palette>,
    settings: &Settings,
    output: &mut Output,
) -> Result<Status, Fault> {
    let path = Path::new("standard input");
    let failed = |error| Fault::io(path, &error);
    let mut input = BufReader::with_capacity(1 << 16, io::stdin());
    let mut options = settings.render.paint.clone();
    // Git colours what it gives a filter exactly when it wants colour back.
    if let Some(palette) = if_coloured
        && ansi::colour_code(input.fill_buf().map_err(failed)?).is_some()
    {
        options.reader = render::Reader::Pipe(palette.clone());
    }
    if !options.reader.is_person() && !options.line_numbers {
        let copied = io::copy(&mut input, output).and_then(|_| output.flush());
        return copied
            .or_else(|error| if output.is_open() { Err(failed(error)) } else { Ok(()) })
            .map(|()| Status::Same);
    }
    let (mut page, mut reader, mut line) = (Page::new(output, &options), Reader::default(), Vec::new());
    let max_size = settings.input.max_size;
    while page.is_open() {
        // A stream has no end, so the budget for emphasis starts afresh for each hunk.
        let refiner = Refiner::new(&settings.diff);
        if !input.buffer().contains(&b'\n') {
            page.flush();
        }
        line.clear();
        input.by_ref().take(max_size.saturating_add(1)).read_until(b'\n', &mut line).map_err(failed)?;
        if line.len() as u64 > max_size {
            return Err(Fault::too_large(path, max_size));
        }
        let emit =
            &mut |item: crate::input::patch::Item| render::views::patch::print(&mut page, item, &refiner);
        if line.is_empty() {
            reader.finish(emit);
            break;
        }
        reader.feed(&line, emit);
    }
    Ok(Status::Same)
}
