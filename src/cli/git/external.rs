//! One file as git hands it to an external diff, and the header that `patch` needs above it.

use std::ffi::{OsStr, OsString};
use std::fs;

use super::ask;
use crate::base::{Pair, SIDES, Side};
use crate::cli::GitSection;
use crate::input::{Operand, ansi};
use crate::render::programs::git;

/// The mode and the object name of a side that has no file.
const NONE: &str = ".";

const LINK: &str = "120000";

/// The digits of an object name that an `index` line gives.
const ABBREVIATED: usize = 7;

#[derive(Clone)]
pub struct External {
    pub paths: Pair<OsString>,
    files: Pair<OsString>,
    objects: Pair<String>,
    /// `None` for a side that has no file.
    pub modes: Pair<Option<String>>,
    /// Lines of the header that git supplies.
    details: Vec<Vec<u8>>,
}

impl External {
    /// Takes git's arguments off the end of `words`, if they are there.
    pub fn take_from(words: &mut Vec<OsString>) -> Option<Self> {
        let is = |word: &OsStr, lengths: &[usize]| {
            let digits = word.as_encoded_bytes();
            word == NONE || lengths.contains(&digits.len()) && digits.iter().all(u8::is_ascii_hexdigit)
        };
        let fits = |start: &usize| {
            [2, 5].iter().all(|at| is(&words[start + at], &[40, 64]) && is(&words[start + at + 1], &[6]))
        };
        let start = (7..=9).filter_map(|count| words.len().checked_sub(count)).find(fits)?;
        let taken = words.split_off(start);
        let at = |old: usize, new: usize| Pair::new(&taken[old], taken.get(new).unwrap_or(&taken[old]));
        let text = |word: &OsString| word.to_string_lossy().into_owned();
        let modes = at(3, 6).map(|mode| (mode != NONE).then(|| text(mode)));
        // With `--no-index`, the path of a missing side is `/dev/null`.
        let paths = match (&modes.old, &modes.new) {
            (None, _) if taken.len() > 7 => at(7, 7),
            (_, None) => at(0, 0),
            _ => at(0, 7),
        };
        let details = taken.get(8).map_or(&[][..], |lines| lines.as_encoded_bytes());
        Some(Self {
            paths: paths.map(OsString::clone),
            files: at(1, 4).map(OsString::clone),
            objects: at(2, 5).map(text),
            modes,
            details: detail_lines(details),
        })
    }

    /// In a patch, a file that becomes a link is removed and then added, and so is the reverse.
    pub fn sections(&self, as_patch: bool) -> Vec<GitSection> {
        let is_link = self.is_link();
        if as_patch && self.modes.all(Option::is_some) && is_link.old != is_link.new {
            return SIDES.map(|side| self.only(side).section()).both().into();
        }
        vec![self.section()]
    }

    pub fn is_link(&self) -> Pair<bool> {
        self.modes.each().map(|mode| mode.as_deref() == Some(LINK))
    }

    fn only(&self, kept: Side) -> Self {
        let path = kept.pick(&self.paths);
        Self {
            paths: Pair::new(path.clone(), path.clone()),
            modes: SIDES.map(|side| side.pick(&self.modes).clone().filter(|_| side == kept)),
            details: Vec::new(),
            ..self.clone()
        }
    }

    fn section(&self) -> GitSection {
        let paths = self.paths.each().map(|path| path.as_ref());
        let has = |start: &[u8]| self.details.iter().any(|line| line.starts_with(start));
        let may_be_mode_alone = self.modes.all(Option::is_some) && self.modes.old != self.modes.new;
        let has_hunks = !has(b"similarity index 100%") && !may_be_mode_alone && !self.files.all(is_empty);
        let mut preamble = git::opening(paths, self.modes.each().map(Option::as_deref), has_hunks);
        preamble.extend(self.details.iter().cloned());
        if !has(b"index ") && !has(b"similarity index ") {
            preamble.extend(self.index_line().map(Vec::from));
        }
        let operand = |side: Side| match side.pick(&self.files) {
            file if side.pick(&self.modes).is_none() => Operand::Absent(file.into()),
            file if file == "-" => Operand::File("./-".into()),
            file => Operand::File(file.into()),
        };
        GitSection {
            preamble,
            files: Some(SIDES.map(operand)),
            differs: self.modes.old != self.modes.new || has(b"rename from ") || has(b"copy from "),
        }
    }

    /// Only from this line does `patch` learn that it is changing a link, or removing an empty file.
    fn index_line(&self) -> Option<String> {
        if self.is_link().all(|&is| is) {
            Some(format!("index {}..{} {LINK}", self.object(Side::Old)?, self.object(Side::New)?))
        } else if self.modes.new.is_none() && is_empty(&self.files.old) {
            Some(format!("index {}..{}", self.object(Side::Old)?, "0".repeat(ABBREVIATED)))
        } else {
            None
        }
    }

    /// Git gives zeros for a file in the work tree, which `patch` would take to mean no file.
    fn object(&self, side: Side) -> Option<String> {
        let given = Some(side.pick(&self.objects)).filter(|name| name.bytes().any(|digit| digit != b'0'));
        let name = given.cloned().or_else(|| ask::object_name(side.pick(&self.files).as_os_str()))?;
        name.get(..ABBREVIATED).map(String::from)
    }
}

/// The lines of git's ninth argument. Under `--graph` or `--line-prefix`, git puts a prefix on each of them,
/// which is dropped because git does not put it on the rest of an external diff's output.
fn detail_lines(details: &[u8]) -> Vec<Vec<u8>> {
    let details = ansi::strip(details);
    let lines = details.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    // The first line is one of these fields. It has no path in it, so whatever precedes the field is the prefix.
    let fields = ["dissimilarity index ", "similarity index ", "index "];
    let first = lines.clone().next().unwrap_or_default();
    let prefix = fields.iter().find_map(|field| memchr::memmem::rfind(first, field.as_bytes())).unwrap_or(0);
    // A graph may change its shape from one line to the next, but it keeps its width.
    lines.map(|line| line.get(prefix..).unwrap_or(line).into()).collect()
}

fn is_empty(file: &OsString) -> bool {
    fs::metadata(file).is_ok_and(|found| found.len() == 0)
}
