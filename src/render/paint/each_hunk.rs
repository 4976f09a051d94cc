//! Prints each hunk of a diff under its `@@` line, on all cores if there are many.

use super::hunks::{Hunks, Ranges};
use super::page::Page;
use crate::align::{in_bytes, size};
use crate::base::ordered;
use crate::diff::{Diff, Headings, Hunk};

/// Hunks are drawn in batches of about this many bytes. The first batches are drawn
/// on this thread, so that a small diff starts none.
const BATCH: usize = 64 << 10;
const FIRST_BATCHES: usize = 4;

/// A batch with more bytes than this is printed as it is drawn, and so waits for its turn.
const LARGE: usize = 1 << 20;

struct Headed<'a> {
    hunk: Hunk<'a>,
    heading: Option<Vec<u8>>,
}

enum Batch<'a> {
    Drawn(Vec<u8>),
    Waiting(Vec<Headed<'a>>),
}

fn headed<'a>(diff: &'a Diff, hunks: &'a Hunks) -> impl Iterator<Item = Headed<'a>> + Send {
    let mut headings = Headings::new(&hunks.heading);
    diff.hunks(hunks.context).map(move |hunk| Headed { heading: headings.above(diff, &hunk), hunk })
}

fn print<'a>(
    page: &mut Page,
    diff: &Diff,
    hunks: impl IntoIterator<Item = Headed<'a>>,
    mut body: impl FnMut(&mut Page, &Hunk),
) {
    let colour = diff.excerpt.map_or("", |excerpt| &excerpt.hunk.colour);
    for Headed { hunk, heading } in hunks {
        if !page.is_open() {
            return;
        }
        page.hunk_header(Ranges(diff, &hunk), colour, heading.as_deref());
        body(page, &hunk);
    }
}

/// Draws the hunks on this thread, for a `body` that keeps state. Each is sent as soon as it is drawn.
pub fn each_hunk_in_turn(
    page: &mut Page,
    diff: &Diff,
    hunks: &Hunks,
    mut body: impl FnMut(&mut Page, &Hunk),
) {
    print(page, diff, headed(diff, hunks), |page, hunk| {
        body(page, hunk);
        page.flush();
    });
}

pub fn each_hunk(page: &mut Page, diff: &Diff, hunks: &Hunks, body: impl Fn(&mut Page, &Hunk) + Sync) {
    let bytes = |headed: &Headed| size(&in_bytes(diff.lines.each(), &headed.hunk.lines));
    let mut hunks = headed(diff, hunks).peekable();
    let mut printed = 0;
    let first = std::iter::from_fn(|| {
        hunks.next_if(|_| printed < FIRST_BATCHES * BATCH).inspect(|headed| printed += bytes(headed))
    });
    print(page, diff, first, &body);
    if hunks.peek().is_none() || !page.is_open() {
        return;
    }
    let batches = std::iter::from_fn(move || {
        let (mut batch, mut total) = (Vec::new(), 0);
        while let Some(headed) = hunks.next_if(|_| total < BATCH) {
            total += bytes(&headed);
            batch.push(headed);
        }
        (!batch.is_empty()).then_some((batch, total))
    });
    let options = page.options;
    let draw = |(batch, total)| {
        if total > LARGE {
            return Batch::Waiting(batch);
        }
        let mut drawn = Vec::new();
        print(&mut Page::new(&mut drawn, options), diff, batch, &body);
        Batch::Drawn(drawn)
    };
    ordered::for_each_in_parallel(batches, draw, |batch| {
        match batch {
            Batch::Drawn(drawn) => page.put(drawn),
            Batch::Waiting(batch) => print(page, diff, batch, &body),
        }
        page.is_open()
    });
}
