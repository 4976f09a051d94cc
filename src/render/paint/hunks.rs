//! What surrounds a hunk's lines: its ranges, its heading and its line numbers.

use std::ops::Range;

use super::page::{Page, Pen};
use super::palette::{Foreground, Style};
use crate::align::whole;
use crate::base::Pair;
use crate::diff::{Diff, Heading, Hunk};
use crate::syntax::Kind;

/// The options of a format that has hunks.
#[derive(Clone, Debug)]
pub struct Hunks {
    pub context: usize,
    /// Whether the command line gave the number of lines of context.
    pub context_is_asked_for: bool,
    pub heading: Heading,
}

/// `@@ -1,2 +3,4 @@`
pub struct Ranges<'a>(pub &'a Diff<'a>, pub &'a Hunk<'a>);

impl std::fmt::Display for Ranges<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(diff, hunk) = self;
        if let Some(excerpt) = diff.excerpt.filter(|excerpt| excerpt.hunk.parents() == 1)
            && hunk.lines == whole(diff.lines.each())
        {
            return f.write_str(&excerpt.hunk.ranges);
        }
        let lines = diff.in_files(hunk);
        // An empty range names the line before it.
        let mut range = |sign: &str, lines: &Range<usize>| match lines.len() {
            0 => write!(f, "{sign}{},0", lines.start),
            1 => write!(f, "{sign}{}", lines.end),
            count => write!(f, "{sign}{},{count}", lines.start + 1),
        };
        range("@@ -", &lines.old)?;
        range(" +", &lines.new)?;
        f.write_str(" @@")
    }
}

const ACCENT: Foreground = Foreground::Syntax(Kind::Function);

impl Page<'_> {
    /// Prints a rule or a label in the colour of a hunk's ranges, without their background.
    pub fn accented(&mut self, text: &str) {
        self.pen(Pen::Tinted((!self.is_themed()).then_some(Style::Hunk), ACCENT));
        self.put(text);
        self.style(None);
    }

    /// `colour` is the SGR codes that a patch's producer chose, if it did.
    pub fn hunk_header(&mut self, ranges: impl std::fmt::Display, colour: &str, heading: Option<&[u8]>) {
        let themed = self.is_themed();
        self.pen(if colour.is_empty() || themed {
            Pen::Tinted(Some(Style::Hunk), ACCENT)
        } else {
            Pen::Given(colour, "")
        });
        self.tint_row();
        write!(self, "{ranges}");
        self.style(themed.then_some(Style::Hunk));
        if let Some(heading) = heading {
            self.put(" ");
            self.text(heading);
        }
        self.newline();
    }
}

/// The columns of line numbers, if the options ask for them.
pub struct Gutter(Option<usize>);

impl Gutter {
    pub fn new(page: &Page, last_line: usize) -> Self {
        Self(page.options.line_numbers.then(|| digits(last_line)))
    }

    #[inline]
    pub fn print(&self, page: &mut Page, numbers: Pair<Option<usize>>) {
        let Some(width) = self.0 else { return };
        page.style(Style::Margin);
        for number in numbers.both() {
            match number {
                Some(number) => write!(page, "{number:width$} "),
                None => page.spaces(width + 1),
            }
        }
        page.style(None);
    }
}

pub fn digits(number: usize) -> usize {
    number.max(1).ilog10() as usize + 1
}
