//! Pairs the rows of a table, a list or a file of settings in which every row was edited.
//!
//! A short key among long values is worth less than the edits around it, and so would pass for an
//! accident. But it is none where several lines in a row start or end as their partners do, and as no
//! other line does; or where each has the length of the line across from it, and half of its words.

use std::ops::Range;

use hashbrown::HashMap;

use super::boundaries::Role;
use super::budgets::KEY_WORDS;
use super::weights::MIN_ROWS;
use crate::base::Pair;

/// One side of a region.
pub struct Table<'a> {
    pub symbols: &'a [u32],
    pub roles: &'a [Role],
    pub lines: &'a [Range<usize>],
}

#[derive(Clone, Copy)]
enum Key {
    FirstWord,
    /// The words up to the first punctuation after them, as in `export NAME=`.
    FirstField,
    LastWord,
}

impl Table<'_> {
    /// The words of a line's key, with any punctuation before them.
    fn key(&self, line: &Range<usize>, key: Key) -> Option<Range<usize>> {
        let is_word = |&word: &usize| self.roles[word] == Role::Word;
        let first = match key {
            Key::LastWord => line.clone().rev().take(KEY_WORDS).find(is_word)?,
            _ => line.clone().take(KEY_WORDS).find(is_word)?,
        };
        let goes_on = |&word: &usize| match key {
            Key::FirstField => self.roles[word] != Role::Punctuation,
            _ => self.roles[word] == Role::Part,
        };
        let end = first + 1 + (first + 1..line.end).take(KEY_WORDS).take_while(goes_on).count();
        Some(if matches!(key, Key::LastWord) { first..end } else { line.start..end })
    }
}

/// Two equal words in rows that belong together.
pub struct Cell {
    pub at: Pair<usize>,
    /// It is the last word of their key, and not just in the same column.
    pub is_key: bool,
}

/// The surer cells come later.
pub fn cells(tables: &Pair<Table>) -> Vec<Cell> {
    let least = if tables.all(|table| table.lines.len() == 2) { 2 } else { MIN_ROWS };
    let mut cells = Vec::new();
    if tables.any(|table| table.lines.len() < least) {
        return cells;
    }
    let in_series = |partners: Vec<Pair<usize>>| {
        let series = partners.chunk_by(|above, below| above.map(|line| line + 1) == *below);
        series.filter(|rows| rows.len() >= least).flatten().copied().collect::<Vec<_>>()
    };
    let (mut rows, mut keys) = (in_series(lookalikes(tables)), Vec::new());
    for key in [Key::FirstWord, Key::FirstField, Key::LastWord] {
        for lines in in_series(partners(tables, key)) {
            let words = tables.each().zip(lines).map(|(table, line)| table.key(&table.lines[line], key));
            if let Pair { old: Some(old), new: Some(new) } = words {
                keys.push(Cell { at: Pair::new(old.end - 1, new.end - 1), is_key: true });
                rows.push(lines);
            }
        }
    }
    rows.sort_by_key(|lines| lines.old);
    rows.dedup();
    for lines in rows {
        cells.extend(in_same_column(tables, lines).map(|at| Cell { at, is_key: false }));
    }
    cells.extend(keys);
    cells
}

/// The equal words in the same place, if two lines are equally long.
fn in_same_column<'a>(tables: &'a Pair<Table>, lines: Pair<usize>) -> impl Iterator<Item = Pair<usize>> + 'a {
    let Pair { old, new } = tables.each().zip(lines).map(|(table, line)| table.lines[line].clone());
    let length = if old.len() == new.len() { old.len() } else { 0 };
    let places = old.zip(new).take(length).map(|(old, new)| Pair::new(old, new));
    places.filter(|at| tables.old.symbols[at.old] == tables.new.symbols[at.new])
}

/// In tables of equal height, the lines that have half of their words in the same columns.
fn lookalikes(tables: &Pair<Table>) -> Vec<Pair<usize>> {
    let height = if tables.old.lines.len() == tables.new.lines.len() { tables.old.lines.len() } else { 0 };
    let is_word = |word: usize| tables.old.roles[word] != Role::Punctuation;
    let is_alike = |lines: &Pair<usize>| {
        let shared = in_same_column(tables, *lines).filter(|at| is_word(at.old)).count();
        shared > 0 && 2 * shared >= tables.old.lines[lines.old].clone().filter(|&word| is_word(word)).count()
    };
    (0..height).map(|line| Pair::new(line, line)).filter(is_alike).collect()
}

/// The lines that have the same key, which no other line has. They are in the old order.
fn partners(tables: &Pair<Table>, key: Key) -> Vec<Pair<usize>> {
    #[derive(Clone, Copy, Default)]
    enum Seen {
        #[default]
        Never,
        Once(u32),
        Often,
    }
    let mut seen: HashMap<&[u32], Pair<Seen>> = HashMap::with_capacity(tables.old.lines.len());
    let see = |seen: &mut Seen, line| {
        *seen = if matches!(seen, Seen::Never) { Seen::Once(line) } else { Seen::Often }
    };
    let keys = tables.each().map(|table| {
        let lines = (0..).zip(table.lines);
        lines.filter_map(move |(at, line)| Some((at, &table.symbols[table.key(line, key)?])))
    });
    keys.old.for_each(|(line, key)| see(&mut seen.entry(key).or_default().old, line));
    for (line, key) in keys.new {
        if let Some(seen) = seen.get_mut(key) {
            see(&mut seen.new, line);
        }
    }
    let mut partners = Vec::new();
    for seen in seen.into_values() {
        if let Pair { old: Seen::Once(old), new: Seen::Once(new) } = seen {
            partners.push(Pair::new(old as usize, new as usize));
        }
    }
    partners.sort_unstable_by_key(|lines| lines.old);
    partners
}
