//! Notes: the causes of differences that the hunks may not show, each with the
//! option that deals with it.

use hashbrown::HashMap;
use memchr::memmem;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Diff, Difference, Exactness, Spacing};
use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::input::{Encoding, Text};
use crate::tokens::{Space, Unit, lines};

/// How many bytes of each side's changes are searched for invisible differences.
const SEARCHED: usize = 1 << 20;

/// The kinds of line ending in a text.
#[derive(Clone, Copy, PartialEq)]
pub struct Endings {
    lf: bool,
    crlf: bool,
    cr: bool,
}

impl Endings {
    pub fn of(text: &[u8]) -> Self {
        if memchr::memchr(b'\r', text).is_none() {
            return Self { lf: memchr::memchr(b'\n', text).is_some(), crlf: false, cr: false };
        }
        let returns = memchr::memchr_iter(b'\r', text).count();
        let (newlines, pairs) =
            (memchr::memchr_iter(b'\n', text).count(), memmem::find_iter(text, b"\r\n").count());
        Self { lf: newlines > pairs, crlf: pairs > 0, cr: returns > pairs }
    }

    /// Whether the text has lines, and none ends in CRLF.
    pub fn lacks_crlf(self) -> bool {
        !self.crlf && (self.lf || self.cr)
    }

    fn names(self) -> Vec<&'static str> {
        let kinds = [(self.lf, "LF"), (self.crlf, "CRLF"), (self.cr, "CR")];
        kinds.into_iter().filter_map(|(present, name)| present.then_some(name)).collect()
    }
}

/// Whether decoding hid a difference between the files.
pub fn saved_differently(Pair { old, new }: Pair<&Text>) -> bool {
    let same_text = || old.raw != new.raw && old.encoding.decode(old.raw) == new.encoding.decode(new.raw);
    !old.encoding.agrees_with(new.encoding)
        || old.has_bom != new.has_bom && old.encoding.is_wide()
        || same_text()
}

impl Diff<'_> {
    /// The note on line endings or white space that a diff by word does not mark, unless an option ignores them.
    pub fn unmarked_note(&self) -> Option<String> {
        line_endings(self).or_else(|| unmarked_spacing(self))
    }

    pub fn notes(&self) -> Vec<String> {
        if !self.differs() {
            return unsure_pass(self).into_iter().collect();
        }
        let spacing = match self.options.tokens.word_regex {
            Some(_) => "only white space, or text that --word-regex does not match, differs; -w ignores it",
            None => "only white space differs; -w ignores it",
        };
        let budget = "the work budget ran out, so this diff may not be minimal; --minimal lifts the budget";
        let notes = [
            self.texts.new.unparsed.map(String::from),
            encodings(self),
            byte_order_mark(self),
            line_endings(self),
            normalization(self),
            doubtful_commas(self),
            (self.outcome.difference == Some(Difference::Spacing)).then(|| spacing.into()),
            unmarked_spacing(self),
            (self.outcome.exactness == Exactness::PastBudget).then(|| budget.into()),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// The note for white space that changed as well as some words.
fn unmarked_spacing(diff: &Diff) -> Option<String> {
    let options = diff.options;
    let is_unmarked = diff.unit() == Unit::Word && options.spacing == Spacing::Context;
    let inline =
        diff.inline().filter(|_| is_unmarked && diff.outcome.difference == Some(Difference::Tokens))?;
    let is_ignored = |found: &ByteRanges| {
        SIDES.all(|&side| {
            let lines = side.pick(&diff.lines);
            let line = lines.count_before(side.range(found).start + 1).checked_sub(1);
            line.is_some_and(|line| options.ignores(lines.get(line)))
        })
    };
    let note = "white space differs too, and is not marked; --by line shows it, and -w ignores it";
    (!inline.respacing(&options.tokens.rules).all(|found| is_ignored(&found))).then(|| note.into())
}

/// The note for texts that are the same only if a doubtful guess at an encoding is right.
fn unsure_pass(diff: &Diff) -> Option<String> {
    let texts = diff.texts;
    let unsure = SIDES.both().into_iter().find(|side| side.pick(&texts).is_unsure())?;
    // The byte after one that is not ASCII may be the second half of a character.
    let Pair { old, new } = texts.map(|text| {
        let before = [0].iter().chain(text.raw);
        let foreign = |(before, byte): &(&u8, &u8)| !byte.is_ascii() || !before.is_ascii() && **byte >= b'@';
        before.zip(text.raw).filter(foreign).map(|(_, byte)| byte)
    });
    let folded = diff.options.tokens.rules.case && !old.eq(new);
    (folded || !texts.old.encoding.agrees_with(texts.new.encoding)).then(|| {
        let name = if unsure == Side::Old { "old" } else { "new" };
        let encoding = unsure.pick(&texts).encoding;
        format!("the same only if {name} is {encoding}, which is a guess; --encoding overrides it")
    })
}

fn encodings(diff: &Diff) -> Option<String> {
    let texts = diff.texts;
    let Pair { old, new } = texts.map(|text| text.encoding);
    let wide = texts.any(|text| text.decoded && text.encoding.is_wide());
    let printed = if wide { "; the diff is printed in UTF-8" } else { "" };
    let is_guess = |text: &&Text| {
        text.guessed && text.is_shown_decoded() && matches!(text.encoding, Encoding::Legacy(_))
    };
    let counts = !diff.options.ignore_encoding && texts.all(|text| !text.raw.is_empty());
    if counts && !old.agrees_with(new) {
        Some(format!("encodings differ: old is {old}, new is {new}{printed}; --ignore-encoding ignores that"))
    } else if counts
        && texts.old.decoded
        && texts.old.has_bom == texts.new.has_bom
        && saved_differently(texts)
    {
        Some(format!(
            "the same text is spelled with different bytes of {old}; --ignore-encoding ignores that"
        ))
    } else if let Some(text) = texts.both().into_iter().find(is_guess) {
        Some(format!("not UTF-8: shown as {}, which is a guess; --encoding overrides it", text.encoding))
    } else {
        wide.then(|| format!("decoded from {}{printed}", if old.is_wide() { old } else { new }))
    }
}

fn byte_order_mark(diff: &Diff) -> Option<String> {
    let Pair { old, new } = diff.texts;
    let (marked, text, other) = if old.has_bom { ("old", old, new) } else { ("new", new, old) };
    // Beside an empty file, a mark is worth a word only if there is nothing else.
    let counts = if other.raw.is_empty() {
        text.raw == text.encoding.bom()
    } else {
        old.encoding.agrees_with(new.encoding)
    };
    (counts && old.has_bom != new.has_bom && !diff.options.tokens.rules.normalization)
        .then(|| format!("only {marked} starts with a byte-order mark (BOM); --ignore-encoding ignores it"))
}

/// The start of a side's changed text, up to the limit of the search.
fn changed_text<'a>(diff: &'a Diff, side: Side) -> impl Iterator<Item = &'a [u8]> {
    let unchanged = diff.script.changes.is_empty().then(|| side.pick(&diff.lines).text);
    let texts = diff
        .script
        .changes
        .iter()
        .chain(&diff.script.waiting)
        .map(move |change| diff.text(side, side.range(change)))
        .chain(unchanged);
    texts.scan(SEARCHED, |left, text| {
        let taken = (*left > 0).then(|| &text[..text.len().min(*left)])?;
        *left -= taken.len();
        Some(taken)
    })
}

fn doubtful_commas(diff: &Diff) -> Option<String> {
    let rules = &diff.options.tokens.rules;
    rules.tolerance.as_ref()?;
    let lines = |side| changed_text(diff, side).flat_map(|text| text.split_inclusive(|&byte| byte == b'\n'));
    let doubtful = SIDES.all(|&side| lines(side).next().is_some())
        && SIDES.any(|&side| lines(side).any(|line| rules.has_doubtful_comma(line)));
    let note = "a comma between digits may be part of a number or part two numbers, so the tolerance \
                must hold either way; decimal points and no thousands separators avoid that";
    doubtful.then(|| note.into())
}

fn line_endings(diff: &Diff) -> Option<String> {
    let (rules, endings) = (&diff.options.tokens.rules, diff.endings);
    let ignored = rules.line_endings || rules.space != Space::None && !endings.any(|endings| endings.cr);
    if ignored || !endings.any(|endings| endings.crlf || endings.cr) {
        return None;
    }
    let names = endings.map(Endings::names);
    // Two mixtures of the same endings differ only if some line changed its own.
    let reordered = || {
        let lines = |side| changed_text(diff, side).flat_map(with_endings);
        let mut old: HashMap<&[u8], u8> = HashMap::new();
        lines(Side::Old).for_each(|(content, ending)| *old.entry(content).or_default() |= ending);
        lines(Side::New)
            .any(|(content, ending)| old.get(content).is_some_and(|endings| endings & ending == 0))
    };
    if names.any(Vec::is_empty) || endings.old == endings.new && (names.old.len() == 1 || !reordered()) {
        return None;
    }
    let Pair { old, new } = names
        .map(|names| if names.len() > 1 { format!("mixed {}", names.join(" and ")) } else { names.concat() });
    Some(format!("line endings differ: old has {old}, new has {new}; --ignore-line-endings ignores that"))
}

/// Each ended line's content, with a bit for its kind of ending.
fn with_endings(text: &[u8]) -> impl Iterator<Item = (&[u8], u8)> {
    let mut start = 0;
    lines::ends(text).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end)..end];
        let content = lines::content(line);
        (content, if line.ends_with(b"\r") { 4 } else { (line.len() - content.len()) as u8 })
    })
}

fn normalization(diff: &Diff) -> Option<String> {
    let words = |side| {
        let texts = changed_text(diff, side).filter(|text| !text.is_ascii()).flat_map(<[u8]>::utf8_chunks);
        let words =
            texts.flat_map(|chunk| chunk.valid().split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()));
        words.filter(|word| !word.is_ascii())
    };
    if diff.options.tokens.rules.normalization
        || diff.texts.any(|text| text.encoding == Encoding::Ascii)
        || SIDES.all(|&side| changed_text(diff, side).all(is_plainly_nfc) || words(side).all(is_nfc))
    {
        return None;
    }
    let spellings = SIDES.map(|side| {
        let characters =
            words(side).flat_map(|word| unicode_segmentation::UnicodeSegmentation::graphemes(word, true));
        characters
            .map(|character| (character.nfc().collect::<String>(), character))
            .collect::<HashMap<_, _>>()
    });
    let respelled =
        spellings.old.iter().any(|(composed, old)| spellings.new.get(composed).is_some_and(|new| new != old));
    respelled.then(|| "Unicode normalization differs (NFC and NFD); --ignore-encoding ignores that".into())
}

/// Whether the first bytes of its characters alone show that a text is in NFC.
/// They do for most Latin, Cyrillic and Han.
fn is_plainly_nfc(text: &[u8]) -> bool {
    text.iter().fold(true, |plain, byte| plain & matches!(byte, 0..=0xCB | 0xD0 | 0xD1 | 0xE4..=0xE9))
}

#[test]
fn what_is_plainly_nfc_neither_changes_nor_combines() {
    use unicode_normalization::{IsNormalized, char::canonical_combining_class, is_nfc_quick};
    let plain: Vec<char> = ('\0'..=char::MAX).filter(|c| is_plainly_nfc(c.to_string().as_bytes())).collect();
    assert!("aéж漢".chars().all(|c| plain.contains(&c)));
    assert_eq!(is_nfc_quick(plain.iter().copied()), IsNormalized::Yes);
    assert!(plain.iter().all(|&c| canonical_combining_class(c) == 0));
}
