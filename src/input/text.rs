//! Turns a source into the text to compare: decodes it if necessary, and removes what options such as
//! `--strip-ansi` leave out of both the comparison and the output.

use std::borrow::Cow;

use super::source::HEAD;
use super::{Encoding, Source, ansi, detect};
use crate::base::{Fault, LARGE, Pair};

/// How much is decoded to UTF-8. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decoding {
    /// Nothing is decoded, and UTF-16 counts as binary.
    Never,
    /// UTF-16 and UTF-32 are text, but their bytes are compared.
    Recognise,
    /// UTF-16 and UTF-32 are decoded; other bytes are compared and printed as they are.
    Wide,
    /// Other encodings are compared as bytes, and decoded for display.
    Display,
    /// All text is decoded before it is compared.
    Compare,
    /// Differences of encoding are also ignored.
    Disregard,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub decoding: Decoding,
    /// The encodings, where they are given rather than guessed.
    pub encodings: Option<Pair<Encoding>>,
    pub force_text: bool,
    pub strip_ansi: bool,
    pub strip_trailing_cr: bool,
    /// Supply a missing final newline, for formats that cannot express its absence.
    pub complete_last_line: bool,
    pub max_size: u64,
}

impl Options {
    /// Whether inputs with different bytes can count as equal.
    pub fn hides_differences(&self) -> bool {
        self.encodings.is_some()
            || self.decoding == Decoding::Disregard
            || self.strip_ansi
            || self.strip_trailing_cr
    }

    pub fn is_binary(&self, source: &mut Source) -> Result<bool, Fault> {
        let head = source.head()?;
        let told_wide = self.encodings.is_some_and(|encodings| encodings.any(|encoding| encoding.is_wide()));
        let wide = || self.decoding > Decoding::Never && (told_wide || detect::wide(head).is_some());
        Ok(!self.force_text && memchr::memchr(0, head).is_some() && !wide())
    }

    /// Decodes text that is displayed but not compared, if the compared text is also displayed decoded.
    pub fn for_display<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        if self.decoding < Decoding::Display || str::from_utf8(text).is_ok() {
            return text.into();
        }
        let given = self.encodings.map(|given| given.new).filter(|given| !given.is_wide());
        let decode = |line: &'t [u8]| match str::from_utf8(line) {
            Ok(_) => line.into(),
            Err(_) => given.unwrap_or_else(|| detect::narrow(line)).decode(line),
        };
        Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n').map(decode)).concat().into()
    }

    fn encoding_of(&self, bytes: &[u8]) -> Encoding {
        match self.decoding {
            Decoding::Never => Encoding::Ascii,
            _ => detect::wide(&bytes[..bytes.len().min(HEAD)]).unwrap_or_else(|| detect::narrow(bytes)),
        }
    }
}

pub struct Text<'a> {
    /// What is compared.
    pub bytes: Cow<'a, [u8]>,
    /// What the file holds.
    pub raw: &'a [u8],
    pub encoding: Encoding,
    pub guessed: bool,
    pub has_bom: bool,
    /// Whether `bytes` are UTF-8 rather than in `encoding`.
    pub decoded: bool,
    /// Whether a final newline was supplied.
    pub completed: bool,
    /// Whether it is the layout that `--parse` gives to data.
    pub parsed: bool,
    /// The note that says why `--parse` could not read it or its partner.
    pub unparsed: Option<&'a str>,
    decode_for_display: bool,
}

impl<'a> Text<'a> {
    /// Two texts, of which both or neither are decoded.
    pub fn pair(raw: Pair<&'a [u8]>, options: &Options) -> Pair<Self> {
        let large = raw.old.len() + raw.new.len() > 4 * LARGE;
        let encodings = match options.encodings {
            Some(given) => given.zip(raw).map(|(encoding, raw)| encoding.ordered_by(raw)),
            None => detect::reconcile(raw.map_parallel(large, |raw| options.encoding_of(raw)), raw),
        };
        let wide = encodings.any(|encoding| encoding.is_wide());
        raw.zip(encodings).map(|(raw, encoding)| Self::new(raw, encoding, wide, options))
    }

    /// The two sides of a hunk in a patch. A UTF-16 or UTF-32 patch has already been decoded. Nothing is
    /// stripped unless the hunk `is_realigned`, and the number of lines never changes.
    pub fn excerpt(raw: Pair<&'a [u8]>, options: &Options, is_realigned: bool) -> Pair<Self> {
        let encodings = match options.encodings {
            Some(given) => given.map(|encoding| if encoding.is_wide() { Encoding::Utf8 } else { encoding }),
            None => match detect::reconcile(raw.map(detect::narrow), raw) {
                found if found.old.agrees_with(found.new) || options.decoding == Decoding::Disregard => found,
                // The encoding itself changed, and decoding would hide that.
                _ => Pair::new(Encoding::Utf8, Encoding::Utf8),
            },
        };
        let Options { strip_ansi, strip_trailing_cr, decoding, .. } = *options;
        let options = Options {
            strip_ansi: strip_ansi && is_realigned,
            strip_trailing_cr: strip_trailing_cr && is_realigned,
            decoding: if is_realigned { decoding } else { decoding.min(Decoding::Compare) },
            ..*options
        };
        let texts = raw.zip(encodings).map(|(raw, encoding)| Self::new(raw, encoding, false, &options));
        let count = |text: &[u8]| text.split_inclusive(|&byte| byte == b'\n').count();
        if texts.all(|text| std::ptr::eq(&*text.bytes, text.raw) || count(&text.bytes) == count(text.raw)) {
            return texts;
        }
        // Stripping can empty the last line, and a stateful encoding can swallow a newline.
        let bare =
            Options { decoding: Decoding::Never, strip_ansi: false, strip_trailing_cr: false, ..options };
        raw.map(|raw| Self::new(raw, Encoding::Utf8, false, &bare))
    }

    /// Any number of texts. If two encodings were given, the new one applies to every text after the first.
    pub fn several(raw: &[&'a [u8]], options: &Options) -> Vec<Self> {
        if let &[old, new] = raw {
            return Self::pair(Pair::new(old, new), options).both().into();
        }
        let encoding = |(at, raw): (usize, &&[u8])| match options.encodings {
            Some(given) => if at == 0 { given.old } else { given.new }.ordered_by(raw),
            None => options.encoding_of(raw),
        };
        let mut encodings: Vec<Encoding> = raw.iter().enumerate().map(encoding).collect();
        if options.encodings.is_none() {
            detect::reconcile_all(&mut encodings, raw);
        }
        let wide = encodings.iter().any(|encoding| encoding.is_wide());
        raw.iter().zip(encodings).map(|(raw, encoding)| Self::new(raw, encoding, wide, options)).collect()
    }

    fn new(raw: &'a [u8], encoding: Encoding, beside_wide: bool, options: &Options) -> Self {
        let decode =
            options.decoding >= Decoding::Compare || options.decoding >= Decoding::Wide && beside_wide;
        let has_bom = !encoding.bom().is_empty() && raw.starts_with(encoding.bom());
        // A UTF-8 BOM is ordinary text, unless the other side's BOM is dropped too.
        let drop_bom = has_bom && decode && (beside_wide || options.decoding == Decoding::Disregard);
        let body = if drop_bom { &raw[encoding.bom().len()..] } else { raw };
        let mut bytes = if decode { encoding.decode(body) } else { Cow::Borrowed(body) };
        if options.strip_ansi && bytes.contains(&ansi::ESCAPE) {
            bytes = Cow::Owned(ansi::strip(&bytes));
        }
        let completed = options.complete_last_line && bytes.last().is_some_and(|&last| last != b'\n');
        if completed {
            bytes.to_mut().push(b'\n');
        }
        if options.strip_trailing_cr && bytes.contains(&b'\r') {
            bytes = Cow::Owned(without_trailing_cr(&bytes));
        }
        let decode_for_display = !decode && options.decoding == Decoding::Display;
        Self {
            bytes,
            raw,
            encoding,
            guessed: options.encodings.is_none(),
            has_bom,
            decoded: decode,
            completed,
            parsed: false,
            unparsed: None,
            decode_for_display,
        }
    }

    /// Whether `bytes` are still in a legacy encoding.
    pub fn is_legacy(&self) -> bool {
        !self.decoded && matches!(self.encoding, Encoding::Legacy(_))
    }

    /// Whether the texts are all undecoded and in one legacy encoding, so that the ignore rules must decode
    /// their lines.
    pub fn share_legacy(texts: &[&Self]) -> bool {
        let legacy = texts.iter().find(|text| text.is_legacy());
        legacy.is_some_and(|legacy| texts.iter().all(|text| text.encoding.agrees_with(legacy.encoding)))
    }

    /// Whether the encoding is a guess that the text alone does not confirm.
    pub fn is_unsure(&self) -> bool {
        self.guessed
            && matches!(self.encoding, Encoding::Legacy(_))
            && !detect::is_confident(self.encoding, self.raw)
    }

    /// Whole lines of this text, decoded if they are in a legacy encoding.
    pub fn characters<'b>(&self, lines: &'b [u8]) -> Cow<'b, [u8]> {
        if self.is_legacy() { self.encoding.decode(lines) } else { Cow::Borrowed(lines) }
    }

    pub fn is_shown_decoded(&self) -> bool {
        self.decoded || self.decode_for_display
    }

    /// Other bytes from the same file, as they are to be shown.
    pub fn shown<'b>(&self, raw: &'b [u8]) -> Cow<'b, [u8]> {
        match self.encoding {
            _ if !self.is_shown_decoded() || str::from_utf8(raw).is_ok() => raw.into(),
            Encoding::Ascii => detect::narrow(raw).decode(raw),
            encoding => encoding.decode(raw),
        }
    }

    /// Whether `display` returns different bytes from those that are compared.
    pub fn is_recoded_for_display(&self) -> bool {
        self.decode_for_display && self.is_legacy()
    }

    /// Whole lines of this text, as they are to be shown.
    #[inline]
    pub fn display<'b>(&self, lines: &'b [u8]) -> Cow<'b, [u8]> {
        if self.decode_for_display { self.characters(lines) } else { Cow::Borrowed(lines) }
    }
}

fn without_trailing_cr(bytes: &[u8]) -> Vec<u8> {
    let (mut out, mut from) = (Vec::with_capacity(bytes.len()), 0);
    for at in memchr::memmem::find_iter(bytes, b"\r\n") {
        out.extend_from_slice(&bytes[from..at]);
        from = at + 1;
    }
    out.extend_from_slice(&bytes[from..]);
    out
}
