//! The syntax colours of a diff's lines, where the page can show them.

use super::options::Options;
use crate::base::Side;
use crate::diff::{Diff, Line};
use crate::syntax::{Choice, Highlighter};

pub struct Colouring<'a>(Option<Highlighter<'a>>);

impl<'a> Colouring<'a> {
    /// For a terminal, on which only a theme has syntax colours.
    pub fn new(diff: &'a Diff<'a>, options: &Options) -> Self {
        Self::by(diff, options.syntax.filter(|_| options.colours_syntax()))
    }

    pub fn by(diff: &'a Diff<'a>, choice: Option<Choice>) -> Self {
        let highlighter = |choice: Choice| {
            let from_top = diff.origin().map(|above| above == 0);
            let side = if diff.lines.new.len() > 0 { Side::New } else { Side::Old };
            let first_line = side.pick(&diff.lines).iter().next().filter(|_| *side.pick(&from_top));
            let language = choice.language(&diff.names, first_line)?;
            Some(Highlighter::new(language, diff.texts, diff.lines.each(), from_top))
        };
        Self(choice.and_then(highlighter))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Give each side's lines in order.
    #[inline]
    pub fn colour<'l>(&mut self, side: Side, index: usize, line: Line<'l>) -> Line<'l> {
        match &mut self.0 {
            Some(highlighter) => Line { syntax: highlighter.runs(side, index), ..line },
            None => line,
        }
    }
}
