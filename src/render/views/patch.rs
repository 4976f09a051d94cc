//! Somebody else's patch in lcsdiff's colours, a line out for each line in.

use crate::base::{Pair, Side};
use crate::diff::{Emphasis, Likeness, Line, Refiner};
use crate::input::ansi;
use crate::input::patch::{Hunk, Item, Role};
use crate::render::paint::{Gutter, Page, Style};
use crate::tokens::lines;

pub fn print(page: &mut Page, item: Item, refiner: &Refiner) {
    match item {
        Item::Hunk(hunk) => self::hunk(page, hunk, refiner),
        Item::FileHeader(line) => {
            page.styled(Style::Header, lines::content(line));
            page.put(&line[lines::body(line).len()..]);
        }
        Item::Other(line) => other(page, line),
    }
}

/// The producer's colours pass through; nothing else that a terminal obeys does.
fn other(page: &mut Page, line: &[u8]) {
    let ending = &line[lines::body(line).len()..];
    let mut rest = if page.options.reader.is_person() { lines::content(line) } else { lines::body(line) };
    while !rest.is_empty() {
        let colour = memchr::memchr_iter(ansi::ESCAPE, rest)
            .find_map(|at| Some((at, ansi::colour_code(&rest[at..])?)));
        let (start, length) = colour.unwrap_or((rest.len(), 0));
        page.text(&rest[..start]);
        if page.options.reader.palette().is_some() || !page.options.reader.is_person() {
            page.put(&rest[start..start + length]);
        }
        rest = &rest[start + length..];
    }
    page.put(ending);
}

fn hunk(page: &mut Page, hunk: &Hunk, refiner: &Refiner) {
    let header = if page.options.reader.is_person() {
        lines::content(&hunk.header)
    } else {
        lines::body(&hunk.header)
    };
    let ranges = memchr::memmem::find(&header[2..], b"@@").map_or(header.len(), |at| at + 4);
    page.styled(Style::Hunk, &header[..ranges]);
    page.text(&header[ranges..]);
    page.newline();

    let gutter = Gutter::new(page, hunk.first.old.max(hunk.first.new) + hunk.lines.len());
    let lacks_crlf = Pair::new(Role::Added, Role::Removed).map(|absent| {
        let mut lines =
            hunk.lines.iter().filter(|(role, _)| *role != absent && *role != Role::Remark).peekable();
        lines.peek().is_some() && lines.all(|(_, text)| !text.ends_with(b"\r\n"))
    });
    let (mut next, mut indices) = (hunk.first, 0..);
    for block in hunk.lines.chunk_by(|a, b| (a.0 == Role::Kept) == (b.0 == Role::Kept)) {
        let text = Pair::new(Role::Removed, Role::Added).map(|role| {
            block.iter().filter(|line| line.0 == role).flat_map(|line| &line.1).copied().collect::<Vec<u8>>()
        });
        let emphasis = if page.options.reader.sees_emphasis() {
            refiner.refine(
                text.each().map(Vec::as_slice),
                &lcsdiff::lcs::Change { old: 0..text.old.len(), new: 0..text.new.len() },
            )
        } else {
            Emphasis::default()
        };
        let first = next;
        for ((role, text), index) in block.iter().zip(&mut indices) {
            let (sign, on) = match role {
                Role::Kept => (b' ', Pair::new(true, true)),
                Role::Removed => (b'-', Pair::new(true, false)),
                Role::Added => (b'+', Pair::new(false, true)),
                Role::Remark => {
                    other(page, text);
                    continue;
                }
            };
            let changed = (on.old != on.new).then_some(if on.old { Side::Old } else { Side::New });
            let at = changed.map(|side| (side, side.pick(&next) - side.pick(&first)));
            let spans = at.map_or(&[][..], |(side, at)| emphasis.spans(side, at));
            let likeness = at.map_or(Likeness::Unlike, |(side, at)| emphasis.likeness(side, at));
            let cr_is_news = changed.is_some_and(|side| *side.other().pick(&lacks_crlf));
            gutter.print(page, on.zip(next).map(|(on, number)| on.then_some(number)));
            let moved = hunk.moved.binary_search(&index).is_ok();
            page.line(
                sign,
                false,
                &Line { changed, likeness, spans, moved, cr_is_news, ..Line::plain(text) },
            );
            next = next.zip(on).map(|(number, on)| number + usize::from(on));
        }
    }
}
