//! One line with all that a format needs to print it.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Likeness, MovedText, Span};
use crate::base::Side;
use crate::input::patch::Marking;
use crate::syntax::Run;

/// Only a line of more bytes than this can be folded, so no shorter one is told which line it faces.
pub const LONG_LINE: usize = 1000;

pub struct Line<'a> {
    /// With its line ending.
    pub text: Cow<'a, [u8]>,
    /// The side that it was removed from or added to; `None` if it is kept.
    pub changed: Option<Side>,
    pub likeness: Likeness,
    /// What changed within it. In a diff by line, none if it is unlike the other side.
    pub spans: &'a [Span],
    /// For a long line, the one on the other side of its change that is likeliest to be its other version.
    pub facing: &'a [u8],
    /// The parts of it that were moved, in order.
    pub moved: &'a [MovedText],
    /// The other side has no CRLF, so a CRLF here is part of the change.
    pub shows_cr: bool,
    /// It ends a text that has no final newline.
    pub unterminated: bool,
    /// The SGR codes that a patch's producer gave it, unless they are the usual red or green.
    pub colour: Option<&'a str>,
    /// The white space that a patch's producer warned about.
    pub flagged: Option<&'a Marking>,
    /// The kinds of its tokens, if a view has asked for them.
    pub syntax: Option<Arc<[Run]>>,
}

impl<'a> Line<'a> {
    /// Whether it is wholly removed or added, so that there is nothing to emphasise within it.
    pub fn is_unrelated(&self) -> bool {
        self.changed.is_some() && self.likeness == Likeness::Unlike && self.moved.is_empty()
    }

    /// Whether it is a line of a move. A line that also keeps text where it stands is not, and neither
    /// is a wholly new line inside a move.
    pub fn is_moved(&self) -> bool {
        self.likeness == Likeness::Unlike
            && self.moved.iter().any(|moved| moved.partner.is_some() || !moved.is_edited)
    }

    /// Text that belongs to no change.
    pub fn plain(text: &'a [u8]) -> Self {
        Self {
            text: text.into(),
            changed: None,
            likeness: Likeness::Unlike,
            spans: &[],
            facing: &[],
            moved: &[],
            shows_cr: false,
            unterminated: false,
            colour: None,
            flagged: None,
            syntax: None,
        }
    }
}
