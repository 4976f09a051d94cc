//! The labels that name the other end of each move.

use super::glyphs::escaped;
use super::names;
use super::page::{Page, Pen};
use super::palette::{Foreground, Style};
use crate::base::Side;
use crate::diff::{MovedText, OtherEnd};
use crate::syntax::Kind;

/// Begins a label. No line of a diff begins with it, so a file's text cannot pass for a label.
pub const LABEL_START: &str = "┄ ";

/// The other ends of the moves that begin in a line.
pub fn beginning_in(moved: &[MovedText]) -> impl Iterator<Item = &OtherEnd> {
    moved.iter().filter(|moved| moved.is_first).map(|moved| &*moved.other_end)
}

/// For example, `moved to util.py:40, with edits`.
pub fn label(end: &OtherEnd) -> String {
    let direction = if end.side == Side::New { "to" } else { "from" };
    let edits = if end.is_edited { ", with edits" } else { "" };
    format!("moved {direction} {}:{}{edits}", escaped(&names::on_one_line(&end.path)), end.line)
}

impl Page<'_> {
    /// The labels to print for a line. A view that keeps the layout of a patch has none.
    pub fn labels<'m>(&self, moved: &'m [MovedText]) -> impl Iterator<Item = &'m OtherEnd> + use<'m> {
        beginning_in(if self.options.banners.is_some() { moved } else { &[] })
    }

    pub fn pen_for_label(&self, end: &OtherEnd) -> Pen<'static> {
        Pen::Tinted(Some(Style::moved(end.side.other())), Foreground::Syntax(Kind::Comment))
    }

    pub fn label(&mut self, end: &OtherEnd) {
        self.pen(self.pen_for_label(end));
        write!(self, "{LABEL_START}{}", label(end));
    }
}
