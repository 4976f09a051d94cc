//! Drops scraps: short kept runs between two changes that are only a fragment of a name, a number or an
//! operator, or punctuation that plays a different part on each side. The chain keeps them because it
//! weighs each word alone.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::boundaries::is_punctuation;
use super::weights::{LONGEST_SCRAP, NAME_PERCENT};
use crate::align::{in_bytes, joined};
use crate::base::{Kept, Pair, Region, SIDES, Side};
use crate::tokens::Tokens;

/// This punctuation gives a line its structure, so it is worth keeping whatever changes around it.
const STRUCTURE: &[u8] = b"()[]{};,\"'`";

const OPERATORS: [&[u8; 2]; 25] = [
    b"==", b"!=", b"<=", b">=", b"=>", b"->", b"&&", b"||", b"+=", b"-=", b"*=", b"/=", b"|=", b"&=", b":=",
    b"::", b"<<", b"++", b"??", b"?.", b"//", b"**", b"--", b"..", b"``",
];

/// Joins the changes that only a scrap lies between.
pub fn without_scraps(changes: Vec<Change>, words: Pair<&Tokens>) -> Vec<Change> {
    let mut merged: Vec<Change> = Vec::with_capacity(changes.len());
    for mut change in changes {
        while let Some(above) = merged.pop_if(|above| is_scrap_between(above, &change, words)) {
            change = joined(&above, &change);
        }
        merged.push(change);
    }
    merged
}

fn is_scrap_between(above: &Change, below: &Change, words: Pair<&Tokens>) -> bool {
    let kept = Kept { old: above.old.end..below.old.start, new: above.new.end..below.new.start };
    // Text between two insertions, or two removals, is all that its side has there, so it is never a scrap.
    let is_replacement = SIDES.all(|side| !side.range(above).is_empty() || !side.range(below).is_empty());
    kept.old.is_empty()
        || kept.old.len() <= LONGEST_SCRAP
            && is_replacement
            && (is_torn_from_name(&kept, words)
                || is_torn_from_compound(&kept, words)
                || is_stray_punctuation(above, &kept, below, words))
}

/// Whether the run is a small part of a name on one side, and has different neighbours on the other.
fn is_torn_from_name(kept: &Kept, words: Pair<&Tokens>) -> bool {
    let glued = SIDES.map(|side| {
        let (words, run) = (side.pick(&words), side.range(kept));
        [words.is_glued(run.start), words.is_glued(run.end)]
    });
    let is_small_part = |&side: &Side| {
        let (words, run) = (side.pick(&words), side.range(kept));
        let start = (0..=run.start).rfind(|&word| !words.is_glued(word)).unwrap_or(0);
        let end = (run.start + 1..words.len()).find(|&word| !words.is_glued(word)).unwrap_or(words.len());
        end >= run.end && 100 * words.span(run).len() < NAME_PERCENT * words.span(start..end).len()
    };
    let is_bare = kept.old.clone().all(|word| words.old.get(word) != b"_");
    is_bare && glued.old != glued.new && SIDES.any(is_small_part)
}

/// Whether the run is only a hyphen, or the point in a number such as `3.14` or `12:30`, or digits that have
/// a different place in the two numbers.
fn is_torn_from_compound(kept: &Kept, words: Pair<&Tokens>) -> bool {
    let is_point = |byte: u8| matches!(byte, b'.' | b':' | b'-');
    let bytes = in_bytes(words, kept);
    let inside = SIDES.map(|side| {
        let (text, Range { start, end }) = (side.pick(&words).text, side.range(&bytes));
        let has_point_at = |at: usize| match text.get(at.wrapping_sub(1)..at + 2) {
            Some(&[before, point, after]) => {
                before.is_ascii_digit() && is_point(point) && after.is_ascii_digit()
            }
            _ => false,
        };
        [start, end].map(|edge| has_point_at(edge) || has_point_at(edge.saturating_sub(1)))
    });
    match &words.old.text[bytes.old.clone()] {
        b"-" if SIDES.all(|&side| joins_words(side.pick(&words).text, side.range(&bytes).start)) => true,
        [point] if is_point(*point) => inside.all(|edges| *edges == [true; 2]),
        text => inside.old != inside.new && text.iter().all(|&byte| byte.is_ascii_digit() || is_point(byte)),
    }
}

fn joins_words(text: &[u8], hyphen: usize) -> bool {
    [hyphen.wrapping_sub(1), hyphen + 1].iter().all(|&at| text.get(at).is_some_and(u8::is_ascii_alphanumeric))
}

/// Whether the run is punctuation that lies next to other changed punctuation, and is either spaced
/// differently on each side or has no space around it.
fn is_stray_punctuation(above: &Change, kept: &Kept, below: &Change, words: Pair<&Tokens>) -> bool {
    let may_stray =
        |word| is_punctuation(words.old.get(word)) && !STRUCTURE.contains(&words.old.get(word)[0]);
    if !kept.old.clone().all(may_stray) {
        return false;
    }
    let spacing = SIDES.map(|side| {
        let (text, Range { start, end }) = (side.pick(&words).text, side.range(&in_bytes(words, kept)));
        [start.wrapping_sub(1), end].map(|at| text.get(at).is_none_or(u8::is_ascii_whitespace))
    });
    let is_mixed = |change: &Change| {
        SIDES.any(|&side| {
            let run = side.range(change);
            run.len() > 1 && run.take(LONGEST_SCRAP).any(|word| is_punctuation(side.pick(&words).get(word)))
        })
    };
    match spacing.old == spacing.new {
        true => spacing.old == [false; 2] && is_mixed(above) && is_mixed(below),
        false => is_mixed(above) || is_mixed(below),
    }
}

/// Widens each change within `region` that replaces half of an operator, as from `!=` to `==`.
pub fn with_whole_operators(mut changes: Vec<Change>, region: &Region, words: Pair<&Tokens>) -> Vec<Change> {
    let mut top = region.old.start;
    for at in 0..changes.len() {
        let bottom = changes.get(at + 1).map_or(region.old.end, |below| below.old.start);
        let change = &mut changes[at];
        let is_cut = |edge: Pair<usize>| {
            SIDES.any(|side| cuts_operator(side.pick::<&Tokens>(&words), *side.pick(&edge)))
        };
        if !change.old.is_empty() && !change.new.is_empty() {
            while change.old.start > top && is_cut(Pair::new(change.old.start, change.new.start)) {
                (change.old.start, change.new.start) = (change.old.start - 1, change.new.start - 1);
            }
            while change.old.end < bottom && is_cut(Pair::new(change.old.end, change.new.end)) {
                (change.old.end, change.new.end) = (change.old.end + 1, change.new.end + 1);
            }
        }
        top = change.old.end;
    }
    changes
}

/// Whether a word is the second half of an operator, and not part of a ruled line.
fn cuts_operator(words: &Tokens, word: usize) -> bool {
    let (start, text) = (words.start(word), words.text);
    let Some(pair) = text[start.saturating_sub(1)..].first_chunk::<2>().filter(|_| start > 0) else {
        return false;
    };
    let like = |byte: &&u8| pair.contains(byte);
    let length = text[..start].iter().rev().take(4).take_while(like).count()
        + text[start..].iter().take(4).take_while(like).count();
    OPERATORS.contains(&pair) && length <= 3
}
