//! Guesses an encoding from the bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use hashbrown::HashSet;
use unicode_normalization::char::is_combining_mark;

use super::encoding::{Encoding, units};
use crate::base::Pair;

/// The most bytes of non-ASCII lines that a guess examines.
const SAMPLE: usize = 1 << 14;

/// A guess is trusted once the text has this many non-ASCII bytes, with this many different values.
const ENOUGH_BYTES: usize = 16;
const ENOUGH_KINDS: usize = 8;

/// Detects UTF-16 or UTF-32 from a file's first bytes.
pub fn wide(head: &[u8]) -> Option<Encoding> {
    let has_nul = head.contains(&0);
    Encoding::WIDE.into_iter().find(|&encoding| {
        let Encoding::Wide { unit, big_endian } = encoding else { return false };
        match head.strip_prefix(encoding.bom()) {
            // Binary data and 8-bit text can start with the same two bytes as a UTF-16 BOM.
            Some(rest) => {
                let byte_text = !has_nul && head.ends_with(b"\n");
                !byte_text && units(rest, unit, big_endian).all(|unit| unit != 0)
            }
            None => {
                let marked = Encoding::WIDE.iter().any(|other| head.starts_with(other.bom()));
                let units = units(head, unit, big_endian);
                // Without a NUL, require a control byte that is not white space or the start of an escape.
                let has_controls =
                    || head.iter().take(8).any(|byte| matches!(byte, 0x03..=0x06 | 0x0e | 0x10));
                !marked
                    && head.len().is_multiple_of(unit)
                    && (has_nul || has_controls())
                    && !units.clone().any(is_impossible)
                    && (has_nul && plainly_text(units.clone()) || in_one_alphabet(units))
            }
        }
    })
}

fn is_impossible(unit: u32) -> bool {
    matches!(unit, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f | 0x7f..=0x9f | 0xfffe..=0xffff | 0x11_0000..)
}

/// A letter, a digit, a mark on one, or the punctuation of Arabic or an Indian script.
fn is_writing(unit: u32) -> bool {
    matches!(unit, 0x60c | 0x61b | 0x61f | 0x6d4 | 0x964 | 0x965)
        || char::from_u32(unit).is_some_and(|c| c.is_alphanumeric() || is_combining_mark(c))
}

/// Whether code units without a BOM spell words in a single alphabet, in the Unicode range from Greek to
/// Georgian.
fn in_one_alphabet(units: impl Iterator<Item = u32>) -> bool {
    let letters: Vec<u32> =
        units.filter(|unit| !matches!(unit, 0..=0xff | 0x2010..=0x2026 | 0x2116)).collect();
    let [first @ 0x370..=0x10ff, _, _, ..] = letters[..] else { return false };
    letters.iter().all(|&unit| unit >> 8 == first >> 8 && is_writing(unit))
        && letters.iter().any(|&unit| unit != first)
}

/// Whether code units without a BOM are mostly ASCII, or form lines of letters.
fn plainly_text(units: impl Iterator<Item = u32> + Clone) -> bool {
    let count = |test: fn(u32) -> bool| units.clone().filter(|&unit| test(unit)).count();
    let (all, ascii, newlines) = (count(|_| true), count(|unit| unit < 0x80), count(|unit| unit == 0x0a));
    let unusual = count(|unit| {
        let common =
            matches!(unit, 0..=0x36f | 0x2000..=0x27bf | 0x3000..=0x30ff | 0xd800..=0xdfff | 0xff00..=0xffef);
        !common && !is_writing(unit)
    });
    let ends_a_line = units.clone().last() == Some(0x0a) || newlines > 1 || newlines > 0 && all >= 16;
    ascii * 10 >= all * 7 && (newlines > 0 || all >= 8) || ends_a_line && all >= 4 && unusual * 50 <= all
}

/// The encoding of text that is not UTF-16 or UTF-32.
pub fn narrow(bytes: &[u8]) -> Encoding {
    let ascii: usize = bytes.chunks(4096).take_while(|chunk| chunk.is_ascii()).map(<[u8]>::len).sum();
    let rest = &bytes[ascii..];
    if rest.is_empty() {
        return Encoding::Ascii;
    }
    if encoding_rs::Encoding::utf8_valid_up_to(rest) == rest.len() || bytes.starts_with(Encoding::Utf8.bom())
    {
        return Encoding::Utf8;
    }
    // Other encodings form valid UTF-8 only now and then, by accident.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in sample(bytes).flat_map(<[u8]>::utf8_chunks) {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid >= 2 * invalid { Encoding::Utf8 } else { guess(sample(bytes)) }
}

/// Whether a text has enough non-ASCII bytes for a guess from it alone to be trusted.
fn is_telling(bytes: &[u8]) -> bool {
    let mut counts = [0usize; 128];
    for byte in sample(bytes).flatten().filter(|byte| !byte.is_ascii()) {
        counts[usize::from(byte & 0x7f)] += 1;
    }
    counts.iter().sum::<usize>() >= ENOUGH_BYTES
        && counts.iter().filter(|&&count| count > 0).count() >= ENOUGH_KINDS
}

/// Whether the text alone is enough to show that it is in `encoding`.
pub fn is_confident(encoding: Encoding, bytes: &[u8]) -> bool {
    is_telling(bytes) && narrow(bytes) == encoding
}

fn is_valid(encoding: &'static encoding_rs::Encoding, bytes: &[u8]) -> bool {
    sample(bytes).all(|line| encoding.decode_without_bom_handling_and_without_replacement(line).is_some())
}

/// Revises the guesses for two versions of a text. Together they give more evidence, and separately they may
/// have been guessed differently.
pub fn reconcile(encodings: Pair<Encoding>, bytes: Pair<&[u8]>) -> Pair<Encoding> {
    match encodings.both() {
        [Encoding::Legacy(_), Encoding::Legacy(_)] if encodings.old != encodings.new => {}
        [Encoding::Legacy(_), Encoding::Utf8] if is_utf8_by_accident(bytes.new, bytes.old) => {}
        [Encoding::Utf8, Encoding::Legacy(_)] if is_utf8_by_accident(bytes.old, bytes.new) => {}
        [Encoding::Legacy(old), known @ (Encoding::Utf8 | Encoding::Wide { .. })] => {
            return Pair::new(beside(old, bytes.old, &known.decode(bytes.new)), known);
        }
        [known @ (Encoding::Utf8 | Encoding::Wide { .. }), Encoding::Legacy(new)] => {
            return Pair::new(known, beside(new, bytes.new, &known.decode(bytes.old)));
        }
        _ => return encodings,
    }
    let runs = |bytes| sample(bytes).flat_map(|line| line.windows(4)).filter(|run| !run[1].is_ascii());
    let old: HashSet<&[u8]> = runs(bytes.old).collect();
    let share_bytes = runs(bytes.new).filter(|run| old.contains(run)).count() * 4 > runs(bytes.new).count();
    let decoded = encodings.zip(bytes).map(|(encoding, bytes)| {
        sample(bytes).flat_map(|line| encoding.decode(line).into_owned()).collect::<Vec<u8>>()
    });
    let converted = bytes.old != bytes.new && decoded.old == decoded.new;
    if !share_bytes && (converted || bytes.all(|bytes| is_telling(bytes))) {
        return encodings;
    }
    let joint = guess(sample(bytes.old).chain(sample(bytes.new)));
    let overrules = |(encoding, bytes): &(Encoding, &[u8])| *encoding != joint && is_telling(bytes);
    if !share_bytes && encodings.zip(bytes).any(overrules) { encodings } else { Pair::new(joint, joint) }
}

/// Gives each text that is too short for a trusted guess the encoding that all the texts suggest together.
pub fn reconcile_all(encodings: &mut [Encoding], texts: &[&[u8]]) {
    let is_legacy = |encoding: &Encoding| matches!(encoding, Encoding::Legacy(_));
    let legacy = encodings.iter().zip(texts).filter(|(encoding, _)| is_legacy(encoding));
    let joint = guess(legacy.flat_map(|(_, bytes)| sample(bytes)));
    for (encoding, bytes) in encodings.iter_mut().zip(texts) {
        if is_legacy(encoding) && !is_telling(bytes) {
            *encoding = joint;
        }
    }
}

/// Whether a short text that is only partly valid UTF-8 is entirely valid in the encoding of `other`.
fn is_utf8_by_accident(bytes: &[u8], other: &[u8]) -> bool {
    let shared = || match guess(sample(bytes).chain(sample(other))) {
        Encoding::Legacy(joint) => !joint.is_single_byte() && is_valid(joint, bytes),
        _ => false,
    };
    !is_telling(bytes)
        && !bytes.starts_with(Encoding::Utf8.bom())
        && str::from_utf8(bytes).is_err()
        && shared()
}

/// Whether a text has many words with no ASCII letters, which rules out the Latin script.
fn is_beyond_latin<'a>(lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let (mut letters, mut others) = (0, 0);
    for line in lines {
        letters += line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
        others += line.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    }
    others > letters.max(3)
}

/// The encoding in which `bytes` best agree with `known`, another version of the text in UTF-8. `known` may
/// be a faulty conversion, so it only decides what `bytes` alone leave uncertain.
fn beside(guessed: &'static encoding_rs::Encoding, bytes: &[u8], known: &[u8]) -> Encoding {
    use encoding_rs::{
        BIG5, EUC_JP, EUC_KR, GBK, ISO_8859_15, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    };
    let lines: HashSet<&[u8]> = sample(known).collect();
    if sample(bytes).any(|line| lines.contains(line)) {
        return Encoding::Utf8;
    }
    let characters =
        |text: &[u8]| String::from_utf8_lossy(text).chars().filter(|c| !c.is_ascii()).collect::<Vec<_>>();
    let known: HashSet<char> = lines.into_iter().flat_map(characters).collect();
    let agreement = |encoding: &Encoding| {
        let found: Vec<char> = sample(bytes).flat_map(|line| characters(&encoding.decode(line))).collect();
        let shared = found.iter().filter(|c| known.contains(*c)).count();
        // The score is in tenths. Scores under one half are no evidence, so they all tie.
        (shared * 10 / found.len().max(1)).max(4)
    };
    let mut candidates = Vec::new();
    if !is_telling(bytes) {
        candidates.extend([KOI8_R, EUC_JP, EUC_KR, BIG5, GBK, SHIFT_JIS, WINDOWS_1251]);
        if !is_beyond_latin(sample(bytes)) {
            candidates.extend([ISO_8859_15, WINDOWS_1250, WINDOWS_1252]);
        }
    } else if guessed == WINDOWS_1252 {
        // The detector does not tell these two apart.
        candidates.push(ISO_8859_15);
    }
    // On a tie, the last candidate wins.
    candidates.push(guessed);
    candidates.into_iter().map(Encoding::Legacy).max_by_key(agreement).unwrap_or(Encoding::Legacy(guessed))
}

/// The first lines that have non-ASCII bytes. A long line is cut after an ASCII byte if possible, since half
/// a character would rule out its encoding.
fn sample(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut room = SAMPLE;
    std::iter::from_fn(move || {
        let first = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        if room == 0 || first == bytes.len() {
            return None;
        }
        let lead = first.saturating_sub(80);
        let start = memchr::memrchr(b'\n', &bytes[lead..first]).map_or(lead, |at| lead + at + 1);
        let reach = &bytes[first..bytes.len().min(first + SAMPLE)];
        let whole = (first + reach.len() == bytes.len()).then_some(reach.len() - 1);
        let last =
            memchr::memchr(b'\n', reach).or(whole).or_else(|| reach.iter().rposition(|&byte| byte < b'0'));
        let line;
        (line, bytes) = bytes[start..].split_at(first - start + last.map_or(reach.len(), |at| at + 1));
        room = if last.is_some() { room.saturating_sub(line.len()) } else { 0 };
        Some(line)
    })
}

fn guess<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines: Vec<&[u8]> = lines.collect();
    for line in &lines {
        detector.feed(line, false);
    }
    let guess = |region: Option<&[u8]>| detector.guess(region, Utf8Detection::Deny);
    let first = guess(None);
    // The detector falls back on Western European when a text is short.
    let unlikely = first == encoding_rs::WINDOWS_1252 && is_beyond_latin(lines.into_iter());
    let eastern = [b"jp", b"cn", b"kr"].into_iter().map(|region| guess(Some(region)));
    Encoding::Legacy(
        eastern.filter(|_| unlikely).find(|encoding| !encoding.is_single_byte()).unwrap_or(first),
    )
}
