//! A hunk as its *producer*, the program that made the patch, wrote it. A hunk of a merge has a column of signs
//! for each parent.

use std::borrow::Cow;
use std::ops::Range;

use super::colours::{self, GREEN, Marking, Peeler, RED, Reset};
use crate::base::Side;
use crate::input::ansi;
use crate::tokens::lines;

/// Git keeps one bit of a machine word for each parent of a merge.
const MOST_PARENTS: usize = 64;

#[derive(Default)]
pub struct Hunk {
    /// The header as it was spelled, from the first `@` to the last.
    pub ranges: String,
    pub heading: Option<Vec<u8>>,
    /// The SGR codes of the header, or nothing if it has its producer's usual colour.
    pub colour: String,
    /// The lines that it covers in each parent, and last in the result.
    pub extents: Vec<Range<usize>>,
    /// The graph to its left.
    pub margin: Vec<u8>,
    /// A tab follows each sign, as with `diff -T`.
    pub initial_tab: bool,
    /// The stream ended in it, without a newline.
    pub unterminated: bool,
    /// Its wording of `\ No newline at end of file`, which may be in another language.
    pub remark: Option<Vec<u8>>,
    pub cut_off: Option<CutOff>,
    /// Some line ended in a lone CR, as Subversion allows. It is stored with an LF after the CR.
    has_lone_cr: bool,
    has_crlf: bool,
    /// The signs and the text of each line, and the offset at which each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The index and the marking of each line that has one.
    markings: Vec<(usize, Marking)>,
}

/// Marks a hunk that has fewer lines than its header says.
pub struct CutOff {
    /// Its lines as they came, if they had no colours and no graph.
    pub plain: Option<Vec<u8>>,
}

#[derive(Clone, Copy)]
pub struct HunkLine<'a> {
    pub signs: &'a [u8],
    /// The text includes its line ending, if the file has one there.
    pub text: &'a [u8],
    pub marking: Option<&'a Marking>,
}

impl HunkLine<'_> {
    /// Gives `Old` if the result lacks the line, and `New` if a parent lacks it.
    pub fn changed(&self) -> Option<Side> {
        self.signs
            .iter()
            .find(|&&sign| sign != b' ')
            .map(|&sign| if sign == b'-' { Side::Old } else { Side::New })
    }

    /// Whether a version of the file has the line. The parents count from 0, and the result comes after them.
    pub fn is_in(&self, version: usize) -> bool {
        let removed = self.changed() == Some(Side::Old);
        self.signs.get(version).map_or(!removed, |&sign| sign == if removed { b'-' } else { b' ' })
    }
}

impl Hunk {
    pub fn parents(&self) -> usize {
        self.extents.len() - 1
    }

    /// Whether its text starts with the byte order mark of UTF-16, or is mostly ASCII letters with a NUL beside each.
    pub fn looks_like_utf16(&self) -> bool {
        let is_letter = |pair: &&[u8]| pair[0] == 0 && matches!(pair[1], b' '..=b'~');
        memchr::memchr(0, &self.bytes).is_some()
            && (self.bytes.windows(2).take(2).any(|start| matches!(start, [0xff, 0xfe] | [0xfe, 0xff]))
                || 4 * self.bytes.windows(2).filter(is_letter).count() >= self.bytes.len())
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Whether lines that differ in their endings are stored alike, so that they must not be compared again.
    pub fn blurs_endings(&self) -> bool {
        self.has_lone_cr && self.has_crlf
    }

    fn line(&self, index: usize) -> HunkLine<'_> {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        let (signs, text) = self.bytes[start..self.ends[index]].split_at(self.parents());
        let marking = self.markings.binary_search_by_key(&index, |(line, _)| *line).ok();
        HunkLine { signs, text, marking: marking.map(|at| &self.markings[at].1) }
    }

    pub fn lines(&self) -> impl Iterator<Item = HunkLine<'_>> {
        let tab = usize::from(self.initial_tab);
        (0..self.ends.len()).map(|index| self.line(index)).map(move |line| HunkLine {
            text: if line.text.starts_with(b"\t") { &line.text[tab..] } else { line.text },
            ..line
        })
    }
}

/// A hunk that is being read.
pub struct Draft {
    hunk: Hunk,
    /// The lines still to come, for each of the extents.
    missing: Vec<usize>,
    /// This is `None` if the producer used no colours, so that any escape code is content.
    reset: Option<Reset>,
    raw: Vec<u8>,
    clues: Clues,
}

/// The evidence for whether a coloured hunk is really a word diff, whose lines have no signs. The user may have
/// configured any colours, so few of these are proof on their own.
#[derive(Default)]
struct Clues {
    /// A line that starts with `+` was red from start to end, which git does only in a word diff.
    red_plus: bool,
    /// A line that seemed kept, or that had no colour, had red or green words in it.
    coloured_words: bool,
    /// A sign had a reset of its own, which git gives to every added line of an ordinary diff.
    lone_sign: bool,
    /// A line's colour was not the default for its sign, but was one that a word diff uses.
    odd_colour: bool,
    /// Whether there were kept lines without colour, in red and in green. An ordinary diff colours them alike.
    kept_colours: [bool; 3],
}

impl Draft {
    /// Gives `None` unless `line` is a hunk's header.
    pub fn new(margin: &[u8], line: &[u8]) -> Option<Self> {
        let (opening, rest) = ansi::split_styling(line);
        let (ranges, extents) = ranges(rest).filter(|_| line.ends_with(b"\n"))?;
        let after = &rest[ranges.len()..];
        let coloured = !opening.is_empty() || after.starts_with(&[ansi::ESCAPE]);
        let plain = if coloured { ansi::strip(after) } else { after.into() };
        let heading = match lines::content(&plain) {
            [] => None,
            [b' ', heading @ ..] => Some(heading.into()),
            _ => return None,
        };
        let reset = coloured.then(|| Reset::in_header(opening, after));
        // Cyan is the default of git and jj, and magenta is Mercurial's.
        let colour =
            reset.as_ref().map(|reset| reset.codes(opening)).filter(|codes| codes != "36" && codes != "35");
        Some(Self {
            missing: extents.iter().map(Range::len).collect(),
            reset,
            raw: [margin, line].concat(),
            clues: Clues::default(),
            hunk: Hunk {
                ranges: ranges.into(),
                heading,
                colour: colour.unwrap_or_default(),
                extents,
                margin: margin.into(),
                ..Hunk::default()
            },
        })
    }

    pub fn is_whole(&self) -> bool {
        self.missing.iter().all(|&lines| lines == 0)
    }

    pub fn has_change(&self) -> bool {
        self.hunk.lines().any(|line| line.changed().is_some())
    }

    pub fn is_coloured(&self) -> bool {
        self.reset.is_some()
    }

    /// `next` is the line after it, unless the stream has ended.
    pub fn is_word_diff(&self, next: Option<&[u8]>) -> bool {
        if !self.is_coloured() {
            let has_marks = |text: &[u8]| text.windows(2).any(|pair| pair == b"[-" || pair == b"{+");
            return match (self.is_whole(), self.has_change()) {
                (true, true) => false,
                (false, false) if next.is_some() => true,
                _ => has_marks(&self.raw) || next.is_some_and(has_marks),
            };
        }
        let Clues { red_plus, coloured_words, lone_sign, odd_colour, kept_colours } = self.clues;
        // A line that was cut within its colour code shows no sign either.
        let goes_on = next.is_some_and(|line| line.ends_with(b"\n"));
        let is_short = !self.is_whole() && (goes_on || odd_colour);
        let is_mixed = kept_colours.iter().filter(|&&seen| seen).count() > 1;
        // A merge has no word diff by these rules, and git miscounts its lines at times.
        red_plus
            || is_mixed
            || !lone_sign
                && self.hunk.parents() == 1
                && (coloured_words || is_short || !self.has_change() && odd_colour)
    }

    /// Adds the line if the counts have room for it. `raw` has its margin too.
    pub fn accept(&mut self, line: &[u8], raw: &[u8]) -> bool {
        let (opening, line) = if self.reset.is_some() { ansi::split_styling(line) } else { (&[][..], line) };
        let accepted = if line.starts_with(b"\\ ") { self.remark(line) } else { self.line(opening, line) };
        if accepted {
            self.raw.extend_from_slice(raw);
            self.hunk.unterminated = !raw.ends_with(b"\n");
            self.hunk.has_crlf |= raw.ends_with(b"\r\n");
        }
        accepted
    }

    /// As [`accept`](Self::accept), for a line that Subversion has ended with a lone CR.
    pub fn accept_ended_by_cr(&mut self, line: &[u8]) -> bool {
        let accepted = self.accept(line, line);
        if accepted {
            (self.hunk.has_lone_cr, self.hunk.unterminated) = (true, false);
        }
        accepted
    }

    /// Reads `\ No newline at end of file`, which can only follow the last line of a file.
    fn remark(&mut self, remark: &[u8]) -> bool {
        let Some(last) = self.hunk.ends.len().checked_sub(1) else { return false };
        let line = self.hunk.line(last);
        // A patch that was saved with CRLF has it here too.
        let text = if remark.ends_with(b"\r\n") { lines::content(line.text) } else { lines::body(line.text) };
        let is_last =
            self.missing.iter().enumerate().all(|(version, &lines)| lines == 0 || !line.is_in(version));
        let ending = line.text.len() - text.len();
        let words = ansi::strip(lines::content(remark));
        let is_as_before = self.hunk.remark.as_ref().is_none_or(|before| *before == words);
        let fits = is_last && ending > 0 && !text.is_empty() && is_as_before;
        if fits {
            self.hunk.remark = Some(words);
            self.hunk.ends[last] -= ending;
            self.hunk.bytes.truncate(self.hunk.ends[last]);
        }
        fits
    }

    fn line(&mut self, opening: &[u8], line: &[u8]) -> bool {
        let parents = self.hunk.parents();
        // Mailers and `diff -T` leave out the space of a kept line.
        let is_bare =
            !line.is_empty() && lines::content(line).is_empty() || parents == 1 && line.starts_with(b"\t");
        let split = if is_bare {
            Some((&[b' '; MOST_PARENTS][..parents], line))
        } else {
            line.split_at_checked(parents)
        };
        let Some((signs, text)) = split else { return false };
        let found = HunkLine { signs, text, marking: None };
        let sign = found.changed().map_or(b' ', |side| if side == Side::Old { b'-' } else { b'+' });
        let has_room = |(version, &lines): (usize, &usize)| lines > 0 || !found.is_in(version);
        if !signs.iter().all(|&each| each == b' ' || each == sign)
            || !self.missing.iter().enumerate().all(has_room)
        {
            return false;
        }
        for (version, lines) in self.missing.iter_mut().enumerate() {
            *lines -= usize::from(found.is_in(version));
        }
        self.hunk.initial_tab |= is_bare && line.starts_with(b"\t");
        self.hunk.bytes.extend_from_slice(signs);
        match self.reset {
            Some(_) => self.coloured(sign, opening, text),
            None => self.hunk.bytes.extend_from_slice(text),
        }
        if !text.ends_with(b"\n") {
            self.hunk.bytes.push(b'\n');
        }
        self.hunk.ends.push(self.hunk.bytes.len());
        true
    }

    fn coloured(&mut self, sign: u8, opening: &[u8], text: &[u8]) {
        let Self { hunk, reset: Some(reset), clues, .. } = self else { return };
        let start = hunk.bytes.len();
        let mut marking = Peeler::new(reset, opening, &mut hunk.bytes).peel(text);
        let has_own_reset = sign != b' ' && text.starts_with(b"\x1b[m");
        // In a word diff, a kept line that holds only a sign ends with a reset too.
        let is_lone = has_own_reset && (!opening.is_empty() || lines::content(text) != b"\x1b[m");
        let codes = match (sign, opening) {
            (b' ', b"") => Cow::from(""),
            (b'-', b"\x1b[31m") => Cow::from(RED),
            (b'+', b"\x1b[32m") => Cow::from(GREEN),
            _ => Cow::from(reset.codes(opening)),
        };
        let as_in_word_diff = ["", RED, GREEN].iter().position(|known| *known == codes);
        if !matches!((sign, &*codes), (b' ', "") | (b'-', RED) | (b'+', GREEN)) {
            clues.odd_colour |= as_in_word_diff.is_some();
            clues.red_plus |=
                (sign, &*codes) == (b'+', RED) && reset.is_gits() && !is_lone && hunk.extents.len() == 2;
            marking.colour = if codes.is_empty() { colours::DEFAULT.into() } else { codes.to_string() };
        }
        if let (b' ', Some(at)) = (sign, as_in_word_diff) {
            clues.kept_colours[at] = true;
        }
        clues.lone_sign |= is_lone;
        clues.coloured_words |= (sign == b' ' || codes.is_empty())
            && reset.is_gits()
            && has_coloured_words(&hunk.bytes[start..], text);
        if !marking.colour.is_empty() || !marking.warnings.is_empty() {
            hunk.markings.push((hunk.ends.len(), marking));
        }
    }

    pub fn into_raw(self) -> Vec<u8> {
        self.raw
    }

    pub fn finish(mut self) -> Hunk {
        if !self.is_whole() {
            self.hunk.cut_off = Some(CutOff {
                plain: (self.reset.is_none() && self.hunk.margin.is_empty()).then_some(self.raw),
            });
        }
        // Unless every line has a tab, this is no `diff -T`: a mailer dropped the space before a tab.
        let has_tab = |index| matches!(self.hunk.line(index).text, [b'\t', ..] | b"\n");
        self.hunk.initial_tab = self.hunk.initial_tab && (0..self.hunk.ends.len()).all(has_tab);
        if self.hunk.initial_tab {
            self.hunk.markings.iter_mut().for_each(|(_, marking)| marking.warnings.clear());
        }
        self.hunk
    }
}

/// Whether a line has red or green followed by git's reset. `peeled` is the line without the colours that an
/// ordinary diff would give it.
fn has_coloured_words(peeled: &[u8], line: &[u8]) -> bool {
    let is_word = |at: usize| {
        let rest = &line[at..];
        let next = memchr::memchr(ansi::ESCAPE, &rest[1..]).map(|next| &rest[next + 1..]);
        (rest.starts_with(b"\x1b[31m") || rest.starts_with(b"\x1b[32m"))
            && next.is_some_and(|next| next.starts_with(b"\x1b[m"))
    };
    peeled.contains(&ansi::ESCAPE) && memchr::memchr_iter(ansi::ESCAPE, line).any(is_word)
}

/// Whether `text` starts like the header of a hunk.
pub fn has_ranges(text: &[u8]) -> bool {
    ranges(text).is_some()
}

/// Reads `@@ -1,2 +3,4 @@` at the start of `text`, and gives its spelling and the lines that it covers.
fn ranges(text: &[u8]) -> Option<(&str, Vec<Range<usize>>)> {
    let mark = &text[..text.iter().take_while(|&&byte| byte == b'@').count()];
    if !(2..=MOST_PARENTS + 1).contains(&mark.len()) {
        return None;
    }
    let length = memchr::memmem::find(&text[mark.len()..], mark)? + 2 * mark.len();
    let ranges = str::from_utf8(&text[..length]).ok()?;
    let extents = extents(ranges[mark.len()..length - mark.len()].strip_prefix(' ')?.strip_suffix(' ')?)?;
    (extents.len() == mark.len()).then_some((ranges, extents))
}

/// Reads `-1,2 +3,4`. The number of an empty range is that of the line before it.
fn extents(ranges: &str) -> Option<Vec<Range<usize>>> {
    let extent = |range: &str| {
        let (first, count) = range.split_once(',').unwrap_or((range, "1"));
        let (first, count) = (first.parse::<u32>().ok()? as usize, count.parse::<u32>().ok()? as usize);
        let start = if count == 0 { first } else { first.saturating_sub(1) };
        Some(start..start + count)
    };
    let (parents, result) = ranges.rsplit_once(" +")?;
    parents.strip_prefix('-')?.split(" -").chain([result]).map(extent).collect()
}
