//! Who is reading, and how lines are set for them.

use super::palette::Palette;

/// Who the output is for. It is decided once, and everything that depends on the destination asks here.
#[derive(Clone, Debug)]
pub enum Reader {
    /// A plain pipe or file, which gets the inputs' bytes.
    Program,
    /// Whoever ran lcsdiff as `diff`, and gets what GNU diff would print.
    Gnu(Option<Palette>),
    /// A person behind a pipe for which colour was asked.
    Pipe(Palette),
    /// A person at a terminal, or at git's pager.
    Screen(Option<Palette>),
}

impl Reader {
    /// Whether to show control characters as escapes, and lay the diff out for the eye.
    pub fn is_person(&self) -> bool {
        matches!(self, Self::Pipe(_) | Self::Screen(_))
    }

    pub fn is_gnu(&self) -> bool {
        matches!(self, Self::Gnu(_))
    }

    /// `None` without colour.
    #[inline]
    pub fn palette(&self) -> Option<&Palette> {
        match self {
            Self::Program => None,
            Self::Pipe(palette) => Some(palette),
            Self::Gnu(palette) | Self::Screen(palette) => palette.as_ref(),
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
    pub line_numbers: bool,
    pub tab_size: usize,
    pub expand_tabs: bool,
    pub initial_tab: bool,
    pub suppress_blank_empty: bool,
}
