//! Who is reading, and how lines are set for them.

use std::borrow::Cow;

use super::fold::Folding;
use super::palette::{Colours, Palette};
use crate::syntax;

/// Who the output is for. It is decided once, and everything that depends on the destination asks here.
#[derive(Clone, Debug)]
pub enum Reader {
    /// A plain pipe or file, which gets the inputs' bytes.
    Program,
    /// Whoever ran lcsdiff as `diff`, and gets what GNU diff would print.
    Gnu(Option<Colours>),
    /// A person behind a pipe for which colour was asked.
    Pipe(Colours),
    /// A person at a terminal, or at git's pager.
    Screen(Option<Colours>),
}

impl Reader {
    /// Whether to show control characters as escapes, and lay the diff out for the eye.
    pub fn is_person(&self) -> bool {
        matches!(self, Self::Pipe(_) | Self::Screen(_))
    }

    pub fn is_gnu(&self) -> bool {
        matches!(self, Self::Gnu(_))
    }

    pub fn has_colour(&self) -> bool {
        !matches!(self, Self::Program | Self::Gnu(None) | Self::Screen(None))
    }

    /// `None` without colour. The first call may ask the terminal, so make none before the inputs are read.
    pub fn palette(&self) -> Option<&Palette> {
        match self {
            Self::Program => None,
            Self::Pipe(colours) => Some(colours.palette()),
            Self::Gnu(colours) | Self::Screen(colours) => colours.as_ref().map(Colours::palette),
        }
    }

    /// Whether changed words are emphasised, and invisible changes revealed.
    pub fn sees_emphasis(&self) -> bool {
        matches!(self, Self::Pipe(_) | Self::Screen(Some(_)))
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub reader: Reader,
    /// Lay a diff by word or character out for reading, rather than keep its bytes.
    pub reflows_inline: bool,
    pub folding: Folding,
    pub line_numbers: bool,
    /// Whether a tint is extended to the right edge. That takes a code which a dumb terminal lacks, and which
    /// lazygit, posing as one, prints as a row of its own.
    pub fills_rows: bool,
    pub tab_size: usize,
    pub expand_tabs: bool,
    /// Print tabs as spaces, with stops that count from the start of the line's text, as they do in the file.
    pub aligns_tabs: bool,
    pub initial_tab: bool,
    pub suppress_blank_empty: bool,
    /// The line that follows one without a newline.
    pub no_newline: Cow<'static, [u8]>,
    /// `None` for no syntax colours.
    pub syntax: Option<syntax::Choice>,
    /// How wide a file's banner is. `None` keeps the header lines of a patch.
    pub banners: Option<usize>,
}

impl Options {
    /// Whether a line is printed just as it is, after its sign.
    pub fn keeps_bytes(&self) -> bool {
        matches!(self.reader, Reader::Program | Reader::Gnu(None))
            && !(self.line_numbers || self.expand_tabs || self.initial_tab || self.suppress_blank_empty)
    }

    pub fn colours_syntax(&self) -> bool {
        self.syntax.is_some()
            && self.reader.sees_emphasis()
            && self.reader.palette().is_some_and(Palette::is_theme)
    }
}
