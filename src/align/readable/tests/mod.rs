//! Tests of the readable alignment. In their texts, `«` and `»` enclose what is expected to be marked.

mod chain;
mod pairing;
mod planted;
mod records;
mod rules;
mod tables;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::Solver;

use super::{Aligner, Table, by_character, by_line, by_word, regions};
use crate::align::{align, slide};
use crate::base::{Pair, Region, SIDES};
use crate::tokens::{Options, Split, Tokens, Unit};

fn minimal(lines: Pair<&Tokens>) -> Vec<Change> {
    slide(align(lines, None, &Solver::exact()).changes, lines, Unit::Line)
}

fn regions_of(text: Pair<&str>) -> Vec<Region> {
    let lines = text.map(|text| Tokens::new(text.as_bytes(), Unit::Line, &Options::default()));
    let (options, table) = (Options::default(), Table::recognise(text.map(str::as_bytes), &[]));
    let aligner = Aligner::new(&options, Split::Humps, &Solver::exact()).with_table(table.as_ref());
    regions(lines.each(), &minimal(lines.each()), |_| false, &aligner)
}

/// Aligns two texts, and returns for each byte whether it is in a changed token or between two of them.
fn changed_bytes(unit: Unit, text: Pair<&str>) -> Pair<Vec<bool>> {
    let options = Options { unit, ..Options::default() };
    let table = Table::recognise(text.map(str::as_bytes), &[]);
    let aligner = Aligner::new(&options, Split::Humps, &Solver::exact()).with_table(table.as_ref());
    let lines = text.map(|text| Tokens::new(text.as_bytes(), Unit::Line, &options));
    let tokens = text.map(|text| match unit {
        Unit::Word => Tokens::parts(text.as_bytes(), Split::Underscores, &options),
        _ => Tokens::new(text.as_bytes(), unit, &options),
    });
    let (lines, tokens, regions) = (lines.each(), tokens.each(), regions_of(text));
    let changes = match unit {
        Unit::Line => by_line(lines, &minimal(lines), &regions, &aligner).0,
        Unit::Word => by_word(tokens, lines, &regions, &aligner),
        Unit::Char | Unit::Byte => by_character(tokens, lines, &regions, &aligner),
    };
    SIDES.map(|side| {
        let mut changed = vec![false; side.pick(&text).len()];
        changes.iter().for_each(|change| changed[side.pick(&tokens).span(side.range(change))].fill(true));
        changed
    })
}

/// Checks that the two texts, once their marks are taken out, are given just those marks.
#[track_caller]
fn check(unit: Unit, old: &str, new: &str) {
    let text = Pair::new(old, new).map(|text| text.replace(['«', '»'], ""));
    let text = text.each().map(String::as_str);
    let marked = text.zip(changed_bytes(unit, text)).map(|(text, changed)| {
        let mut marked = String::new();
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            marked.extend((changed[at] && (at == 0 || !changed[at - 1])).then_some('«'));
            marked.push(character);
            marked.extend((changed[at] && changed.get(end) != Some(&true)).then_some('»'));
        }
        marked
    });
    assert_eq!((&*marked.old, &*marked.new), (old, new));
}

#[track_caller]
fn words(old: &str, new: &str) {
    check(Unit::Word, old, new);
}

#[track_caller]
fn letters(old: &str, new: &str) {
    check(Unit::Char, old, new);
}

#[track_caller]
fn lines(old: &str, new: &str) {
    check(Unit::Line, old, new);
}
