//! One line with all that a format needs to print it.

use std::borrow::Cow;
use std::rc::Rc;

use super::{Likeness, Span};
use crate::base::Side;
use crate::input::patch::Marking;
use crate::syntax::Run;

pub struct Line<'a> {
    /// With its line ending.
    pub text: Cow<'a, [u8]>,
    /// The side that it was removed from or added to; `None` if it is kept.
    pub changed: Option<Side>,
    pub likeness: Likeness,
    /// What changed within it. In a diff by line, none if it is unlike the other side.
    pub spans: &'a [Span],
    pub moved: bool,
    /// The other side has no CRLF, so a CRLF here is part of the change.
    pub shows_cr: bool,
    /// It ends a text that has no final newline.
    pub unterminated: bool,
    /// The SGR codes that a patch's producer gave it, unless they are the usual red or green.
    pub colour: Option<&'a str>,
    /// The white space that a patch's producer warned about.
    pub flagged: Option<&'a Marking>,
    /// The kinds of its tokens, if a view has asked for them.
    pub syntax: Option<Rc<[Run]>>,
}

impl<'a> Line<'a> {
    /// Text that belongs to no change.
    pub fn plain(text: &'a [u8]) -> Self {
        Self {
            text: text.into(),
            changed: None,
            likeness: Likeness::Unlike,
            spans: &[],
            moved: false,
            shows_cr: false,
            unterminated: false,
            colour: None,
            flagged: None,
            syntax: None,
        }
    }
}
