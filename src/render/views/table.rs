//! The table of lengths, with the backtrack's path drawn on it.

use unicode_width::UnicodeWidthStr;

use super::answers::{self, Form, Subsequence};
use crate::base::Pair;
use crate::render::paint::{Page, Style, digits, escaped};
use crate::render::reports::json;
use crate::tokens::{Unit, lines};

/// A header is cut to this many columns.
const MAX_HEADER: usize = 12;

pub struct Table<'a> {
    /// The old tokens head the rows, and the new ones the columns.
    pub tokens: Pair<Vec<&'a [u8]>>,
    pub lengths: Vec<Vec<usize>>,
    /// The old and new positions of the matches on the path.
    pub pairs: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Diagonal,
    Up,
    Left,
}

impl Table<'_> {
    /// The cells that the backtrack leaves, from the last, and how it leaves each.
    fn path(&self) -> Vec<(usize, usize, Move)> {
        let (mut row, mut column) = (self.tokens.old.len(), self.tokens.new.len());
        let (mut path, mut pairs) = (Vec::new(), self.pairs.iter().rev().peekable());
        while row > 0 && column > 0 {
            let step = match pairs.next_if(|&&pair| pair == (row - 1, column - 1)) {
                Some(_) => Move::Diagonal,
                None if self.lengths[row - 1][column] >= self.lengths[row][column - 1] => Move::Up,
                None => Move::Left,
            };
            path.push((row, column, step));
            (row, column) = (row - usize::from(step != Move::Left), column - usize::from(step != Move::Up));
        }
        path
    }
}

pub fn print(page: &mut Page, form: Form, table: &Table, lcs: &Subsequence) {
    if form.json {
        return as_json(page, form, table, lcs);
    }
    let unit = form.unit;
    let headers = table.tokens.each().map(|tokens| {
        [String::new()].into_iter().chain(tokens.iter().map(|token| header(token, unit))).collect::<Vec<_>>()
    });
    let margin = headers.old.iter().map(|header| header.width()).max().unwrap_or(0);
    // Each cell has a space, room for an arrow, and its number.
    let widths: Vec<usize> =
        headers.new.iter().map(|header| 1 + header.width().max(1 + digits(table.pairs.len()))).collect();
    page.spaces(margin);
    for (header, width) in headers.new.iter().zip(&widths) {
        page.spaces(width - header.width());
        page.styled(Style::Header, header);
    }
    page.newline();
    let mut path = table.path();
    for (row, (header, lengths)) in headers.old.iter().zip(&table.lengths).enumerate() {
        page.styled(Style::Header, header);
        page.spaces(margin - header.width());
        for (column, (&length, width)) in lengths.iter().zip(&widths).enumerate() {
            let (arrow, style) =
                match path.pop_if(|step| (step.0, step.1) == (row, column)).map(|step| step.2) {
                    Some(Move::Diagonal) => ("↖", Some(Style::AddedWord)),
                    Some(Move::Up) => ("↑", Some(Style::Added)),
                    Some(Move::Left) => ("←", Some(Style::Added)),
                    None => (" ", None),
                };
            page.spaces(width - 1 - digits(length));
            page.style(style);
            write!(page, "{arrow}{length}");
            page.style(None);
        }
        page.newline();
    }
    page.newline();
    answers::spell(page, form, lcs);
}

fn header(token: &[u8], unit: Unit) -> String {
    let text = escaped(if unit == Unit::Line { lines::content(token) } else { token }).replace('\t', "^I");
    if text == " " {
        return "␣".into();
    }
    let cut = text.char_indices().map(|(at, _)| at).take_while(|&at| text[..at].width() < MAX_HEADER).last();
    if text.width() > MAX_HEADER { format!("{}…", &text[..cut.unwrap_or(0)]) } else { text }
}

fn as_json(page: &mut Page, form: Form, table: &Table, lcs: &Subsequence) {
    answers::open_object(page, form);
    for (name, tokens) in Pair::new("rows", "columns").zip(table.tokens.each()).both() {
        answers::tokens_field(page, name, tokens);
        page.put(",");
    }
    page.put(r#""table":"#);
    json::array(page, &table.lengths, |page, row| {
        json::array(page, row, |page, length| write!(page, "{length}"))
    });
    page.put(r#","path":"#);
    json::array(page, table.path(), |page, (row, column, step)| {
        write!(
            page,
            r#"{{"row":{row},"column":{column},"move":"{}"}}"#,
            ["diagonal", "up", "left"][step as usize]
        );
    });
    page.put(",");
    answers::close_with_subsequence(page, form, lcs);
}
