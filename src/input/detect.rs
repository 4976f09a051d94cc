//! Guesses an encoding from the bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use hashbrown::HashSet;

use super::encoding::{Encoding, units};
use crate::base::Pair;

/// How much of the lines that are not ASCII the guess looks at.
const SAMPLE: usize = 1 << 14;

/// The wide encoding that a file's first bytes show, if any.
pub fn wide(head: &[u8]) -> Option<Encoding> {
    let has_nul = head.contains(&0);
    Encoding::WIDE.into_iter().find(|&encoding| {
        let Encoding::Wide { unit, big_endian } = encoding else { return false };
        match head.strip_prefix(encoding.bom()) {
            // Binary data and byte text can start with the same two bytes as UTF-16.
            Some(rest) => {
                let byte_text = !has_nul && head.ends_with(b"\n");
                !byte_text && units(rest, unit, big_endian).all(|unit| unit != 0)
            }
            None => {
                let marked = Encoding::WIDE.iter().any(|other| head.starts_with(other.bom()));
                has_nul
                    && !marked
                    && head.len().is_multiple_of(unit)
                    && plainly_text(units(head, unit, big_endian))
            }
        }
    })
}

/// Whether unmarked code units read as text: no controls, and either mostly
/// ASCII, or lines of letters.
fn plainly_text(units: impl Iterator<Item = u32> + Clone) -> bool {
    let impossible = |unit| matches!(unit, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f | 0x7f..=0x9f | 0xfffe..=0xffff | 0x11_0000..);
    if units.clone().any(impossible) {
        return false;
    }
    let count = |test: fn(u32) -> bool| units.clone().filter(|&unit| test(unit)).count();
    let (all, ascii, newlines) = (count(|_| true), count(|unit| unit < 0x80), count(|unit| unit == 0x0a));
    let unusual = count(|unit| {
        let common =
            matches!(unit, 0..=0x36f | 0x2000..=0x27bf | 0x3000..=0x30ff | 0xd800..=0xdfff | 0xff00..=0xffef);
        !common && !char::from_u32(unit).is_some_and(char::is_alphanumeric)
    });
    let ends_a_line = units.clone().last() == Some(0x0a) || newlines > 1 || newlines > 0 && all >= 16;
    ascii * 10 >= all * 7 && (newlines > 0 || all >= 8) || ends_a_line && all >= 4 && unusual * 50 <= all
}

/// The encoding of text that is not wide.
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

/// Two versions of a text say more than one, and can sway a guess differently.
pub fn reconcile(encodings: Pair<Encoding>, bytes: Pair<&[u8]>) -> Pair<Encoding> {
    let (old, new) = match encodings.both() {
        [Encoding::Legacy(old), Encoding::Legacy(new)] => (old, new),
        [Encoding::Legacy(old), known @ (Encoding::Utf8 | Encoding::Wide { .. })] => {
            return Pair::new(beside(old, bytes.old, &known.decode(bytes.new)), known);
        }
        [known @ (Encoding::Utf8 | Encoding::Wide { .. }), Encoding::Legacy(new)] => {
            return Pair::new(known, beside(new, bytes.new, &known.decode(bytes.old)));
        }
        _ => return encodings,
    };
    let share_text = || {
        let pairs = |bytes| sample(bytes).flat_map(|line| line.windows(4)).filter(|run| !run[1].is_ascii());
        let old: HashSet<&[u8]> = pairs(bytes.old).collect();
        pairs(bytes.new).filter(|run| old.contains(run)).count() * 4 > pairs(bytes.new).count()
    };
    if old == new || !(old.is_single_byte() && new.is_single_byte() || share_text()) {
        return encodings;
    }
    let joint = guess(sample(bytes.old).chain(sample(bytes.new)));
    Pair::new(joint, joint)
}

/// The encoding in which `bytes` have most in common with another version, `known` in UTF-8.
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
        // Tenths, of which fewer than half are no evidence.
        (shared * 10 / found.len().max(1)).max(4)
    };
    // Of equals the last wins.
    let candidates = [
        KOI8_R,
        EUC_JP,
        EUC_KR,
        BIG5,
        GBK,
        SHIFT_JIS,
        ISO_8859_15,
        WINDOWS_1251,
        WINDOWS_1250,
        WINDOWS_1252,
        guessed,
    ];
    candidates.map(Encoding::Legacy).into_iter().max_by_key(agreement).unwrap_or(Encoding::Legacy(guessed))
}

/// The first lines that are not ASCII. A long one is cut after an ASCII byte,
/// if it has one, since half a character would rule its encoding out.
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
    let (mut letters, mut others) = (0, 0);
    for line in lines {
        detector.feed(line, false);
        letters += line.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
        others += line.windows(3).filter(|run| run.iter().all(|byte| !byte.is_ascii())).count();
    }
    let guess = |region: Option<&[u8]>| detector.guess(region, Utf8Detection::Deny);
    let first = guess(None);
    // The detector falls back on Western European when a text is short, but
    // those languages do not string accented letters together.
    let unlikely = first == encoding_rs::WINDOWS_1252 && others > letters.max(3);
    let eastern = [b"jp", b"cn", b"kr"].into_iter().map(|region| guess(Some(region)));
    Encoding::Legacy(
        eastern.filter(|_| unlikely).find(|encoding| !encoding.is_single_byte()).unwrap_or(first),
    )
}
