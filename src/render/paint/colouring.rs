//! The syntax colours of a diff's lines, where the page can show them.

use super::options::Options;
use crate::base::Side;
use crate::diff::{Diff, Line, Surroundings};
use crate::syntax::{Choice, Highlighter};

pub struct Colouring<'a> {
    highlighter: Option<Highlighter<'a>>,
    /// For a hunk of a patch, what its whole files say.
    surroundings: Option<&'a Surroundings>,
}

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
        Self { highlighter: choice.and_then(highlighter), surroundings: diff.surroundings.get() }
    }

    pub fn is_on(&self) -> bool {
        self.highlighter.is_some()
    }

    /// Give each side's lines in order.
    #[inline]
    pub fn colour<'l>(&mut self, side: Side, index: usize, line: Line<'l>) -> Line<'l> {
        let syntax = match (
            self.surroundings.and_then(|found| side.pick(&found.runs).as_ref()),
            &mut self.highlighter,
        ) {
            (Some(runs), _) => runs[index].clone(),
            (None, Some(highlighter)) => highlighter.runs(side, index),
            (None, None) => return line,
        };
        Line { syntax, ..line }
    }
}
