//! Masks: patterns whose matches all compare equal.

use std::cmp::Reverse;
use std::ops::Range;

use regex::bytes::Regex;

use super::chars;

#[derive(Clone, Debug)]
pub struct Masks(pub Vec<Mask>);

#[derive(Clone, Debug)]
pub struct Mask {
    pub regex: Regex,
    /// The preset that the pattern comes from, if any.
    pub preset: Option<Preset>,
}

impl Masks {
    /// Returns the masked stretches of a line, each with the number of its mask. Where
    /// matches overlap, the leftmost wins, then the longest, then the first given.
    pub fn find(&self, line: &[u8]) -> impl Iterator<Item = (Range<usize>, usize)> {
        let search = move |mask: &Mask, mut from: usize| loop {
            let found = mask.regex.find_at(line, from)?.range();
            let whole = (!found.is_empty()).then_some(found.end);
            if let Some(end) = mask.preset.map_or(whole, |preset| preset.vet(&mask.regex, line, &found)) {
                return Some(found.start..end);
            }
            from = Some(found.start + 1).filter(|&from| from < line.len())?;
        };
        let mut next: Vec<_> = self.0.iter().map(|mask| search(mask, 0)).collect();
        std::iter::from_fn(move || {
            let found = next.iter().enumerate().filter_map(|(mask, range)| Some((range.clone()?, mask)));
            let (range, mask) = found.min_by_key(|(range, _)| (range.start, Reverse(range.end)))?;
            for (next, mask) in next.iter_mut().zip(&self.0) {
                if next.as_ref().is_some_and(|next| next.start < range.end) {
                    *next = search(mask, range.end);
                }
            }
            Some((range, mask))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    Timestamp,
    Uuid,
    Address,
    Duration,
    TempPath,
}

impl Preset {
    pub const NAMED: [(&str, Self); 5] = [
        ("timestamp", Self::Timestamp),
        ("uuid", Self::Uuid),
        ("address", Self::Address),
        ("duration", Self::Duration),
        ("temp-path", Self::TempPath),
    ];

    /// Returns the end of the longest match that starts where `found` does and is not part of a longer
    /// name, number or list. The patterns cannot check this themselves, as they have no look-around.
    fn vet(self, regex: &Regex, line: &[u8], found: &Range<usize>) -> Option<usize> {
        let Range { start, mut end } = *found;
        if !self.may_start(since_escape(&line[..start]), &line[start..end]) {
            return None;
        }
        while !self.may_end(&line[..start], &line[start..end], &line[end..]) {
            end = regex.find_at(&line[..end - 1], start).filter(|shorter| shorter.start() == start)?.end();
        }
        Some(end)
    }

    fn may_start(self, before: &[u8], found: &[u8]) -> bool {
        // This is the punctuation that joins the match to a word or a number before it.
        let joint = match before {
            [.., word, mark] if word.is_ascii_alphanumeric() => Some(*mark),
            _ => None,
        };
        // This finds `a.c:12:10:15`, `rows[0:10:20]`, a hardware address and an IPv6 address.
        let in_colon_list =
            is_clock(found) && (joint == Some(b':') || before.ends_with(b"::") || is_slice(before, found));
        let in_version = matches!(before, [.., b'0'..=b'9', b'.']);
        match self {
            Self::Timestamp => {
                let year_first = matches!(found, [_, _, b'0'..=b'9', b'0'..=b'9', ..]);
                let in_number = in_version || matches!(before, [.., b'0'..=b'9', b'/']);
                !ends_in_word(before)
                    && !in_colon_list
                    && (!in_number || year_first || !found[0].is_ascii_digit())
            }
            Self::Uuid => !before.last().is_some_and(u8::is_ascii_digit),
            Self::Address if found[0] == b'@' => ends_in_class(before),
            Self::Address => !ends_in_name(before) && is_mappable(&found[2..]),
            Self::Duration => {
                let in_format =
                    matches!(before, [.., b'%' | b'$'] | [.., b'%', b'-' | b'.'] | [.., b'{', b':']);
                let in_name = joint == Some(b'-') || matches!(before, [.., b'0'..=b'9', b':']);
                let in_colour_code = opens_colour_code(before);
                // In a row of CSV such as `a,1,234 ms`, the comma separates columns.
                let in_row = found.contains(&b',') && matches!(before, [.., b',']);
                let decade = matches!(found, [b'1', b'9', _, b'0', b's'] | [b'2', b'0', _, b'0', b's']);
                let pci_device = matches!(found, [b'0', b'0'..=b'9', b'0'..=b'9', _, b':', ..]);
                !(ends_in_name(before)
                    || in_colon_list
                    || in_version
                    || in_format
                    || in_name
                    || in_colour_code
                    || in_row
                    || decade
                    || pci_device)
            }
            Self::TempPath => match before {
                _ if found[0] != b'/' => !ends_in_name(before),
                [.., b'-', b'I' | b'L'] => true,
                // The match is the end of another path, or the host of a URL.
                [.., b'_' | b'.' | b'~' | b'}' | b')' | b'*'] | [.., b':', b'/'] => false,
                _ => !last_character(before).is_some_and(char::is_alphanumeric),
            },
        }
    }

    fn may_end(self, before: &[u8], found: &[u8], after: &[u8]) -> bool {
        let in_number = matches!(after, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
        let in_name = matches!(after, [b'.' | b'-', next, ..] if next.is_ascii_alphabetic());
        let in_colon_list = match after {
            [b':', b'0'..=b'9' | b':', ..] => true,
            [b':', high, low, rest @ ..] => {
                high.is_ascii_hexdigit() && low.is_ascii_hexdigit() && !starts_word(rest)
            }
            _ => false,
        };
        let digits = tail(found, |byte| byte.is_ascii_digit());
        let before_digits = &found[..found.len() - digits.len()];
        match self {
            Self::Timestamp if digits.is_empty() => true,
            Self::Timestamp => match before_digits {
                [.., b','] => ends_fraction(before, after),
                // After a space, the digits may be an amount and not a zone or a year.
                [.., b' '] | [.., b' ', b'+' | b'-'] => !in_number && !matches!(after, [b'%', ..]),
                // A date with no time may be part of a file's name.
                [.., b'-'] if !found.contains(&b':') => !after.first().is_some_and(u8::is_ascii_digit),
                // What looks like the time is the start of a hardware address.
                _ if in_colon_list && matches!(after, [b':', _, _, b':', _, _, b':', ..]) => false,
                _ => !(in_number || in_colon_list && is_clock(found)),
            },
            Self::Uuid => !after.first().is_some_and(u8::is_ascii_digit),
            Self::Address => found[0] != b'@' || !in_number && !in_name,
            Self::Duration if !digits.is_empty() => {
                let in_version =
                    matches!(after, [b'-' | b'+' | b'~', next, ..] if next.is_ascii_alphanumeric());
                let in_word = starts_word(after) && !after.starts_with(b"elapsed");
                !(in_number || in_name || in_colon_list || in_version || in_word)
            }
            Self::Duration => {
                let unit = tail(found, |byte| byte != b' ');
                let apart = !unit[0].is_ascii_digit();
                // The word may label the value after it, as in `200 ms=12`, and so not be a unit.
                let labels = match after {
                    [b'=', ..] | [b' ', b'=', b' ', ..] => true,
                    [b'(' | b'[', ..] | [b':', b'0'..=b'9', ..] | [b':', b' ', b'0'..=b'9', ..] => true,
                    [b'/' | b':', ..] | [b' ', b'0'..=b'9' | b'-', ..] => unit == b"min",
                    _ => false,
                };
                let in_row = found.contains(&b',') && matches!(after, [b',', next, ..] if *next != b' ');
                !(in_row
                    || continues_unit(after)
                    || in_number
                    || in_name
                    || apart && (labels || continues_name(after)))
            }
            Self::TempPath => true,
        }
    }

    pub fn pattern(self) -> String {
        let alternatives = match self {
            Self::Timestamp => timestamps(),
            Self::Uuid => vec![r"[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}".into()],
            Self::Address => vec![r"0[xX][[:xdigit:]]{6,16}\b".into(), r"@[0-9a-f]{6,8}\b".into()],
            Self::Duration => durations(),
            Self::TempPath => {
                let name = r"\.?[\w+-]+(?:\.[\w+-]+)*";
                let root = r"(?:/private)?(?:(?:/var)?/tmp|/var/folders/[\w+-]+/[\w+-]+/T)/";
                let windows = r"[A-Za-z]:[\\/]+(?i:Users[\\/]+[^\\/]+[\\/]+AppData[\\/]+Local|Windows)[\\/]+(?i:Temp)[\\/]+";
                vec![format!(r"(?:{root}|{windows})(?:pytest-of-[\w.@+-]+[\\/]+)?{name}")]
            }
        };
        format!("(?-u){}", alternatives.join("|"))
    }
}

/// A space, or one of the no-break and thin spaces that locales put before a unit or `PM`,
/// perhaps escaped as in JSON.
const SPACE: &str = r"(?u:[ \u{a0}\u{2009}\u{202f}]|\\u00a0|\\u202f)";

fn timestamps() -> Vec<String> {
    let weekday = "(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:day)?,? +";
    let month = "(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|\
                 Sep(?:t|tember)?|Oct(?:ober)?|(?:Nov|Dec)(?:ember)?)";
    let (year, day, month_number) = (r"(?:19|20)\d\d", r"(?:3[01]|[0-2]?\d)", r"(?:0\d|1[0-2])");
    let offset = r"[+-](?:0\d|1[0-4]):?(?:00|30|45)\b";
    let common_zone = "UTC|GMT|[ECMP][SD]T|[CEW]ES?T|[BIJK]ST|AE[SD]T";
    // Some of these zones are also ordinary words, so they count only between a time and its year.
    let any_zone = format!(
        r"{common_zone}|(?:A[CKW]?|H|I|N|NZ)[SD]T|[CEW]AT|MES?T|MSK|HKT|PKT|SA?ST|ChST|WIB|WITA?|[+-](?:0\d|1[0-4])"
    );
    let zone = format!(r"(?:Z\b| ?(?:UTC|GMT)?{offset})?(?: (?:{common_zone})\b)?");
    let minutes = r"(?:2[0-4]|[01]?\d):[0-5]\d";
    let seconds = r":(?:[0-5]\d|60)(?:\.\d{1,12}|,(?:\d{3}){1,3})?";
    let half_day = format!(r"(?:{SPACE}?(?:[AP]M\b|[ap]m\b|[ap]\.m\.))?");
    let time = format!(r"{minutes}(?:{seconds})?{half_day}{zone}");
    vec![
        format!(r"\d{{4}}[-/]\d\d[-/]\d\d[T _]{time}"),
        r"\d{4}-\d\d-\d\d[T_]\d\d[-_]\d\d[-_]\d\d(?:[-_]\d{3}Z|\.\d{3}Z?|Z)?".into(),
        format!(r"{day}(?:/{day}/(?:{year}|\d\d)|\.{day}\.{year}),? {time}"),
        format!(r"(?:{weekday})?{day}[ /-]{month}[ /-]{year}[ :]{time}"),
        format!(r"(?:{weekday})?{month} +{day},? +{year},? (?:at )?{time}"),
        format!(r"{weekday}{month} +{day},? +{time}(?:(?: (?:{any_zone}))? {year}\b{zone})?"),
        // Without a weekday this is syslog's form, and a number after it belongs to the message.
        format!(r"{month} +{day},? +{time}(?: {year} GMT\b)?"),
        format!(r"{year}{month_number}[0-3]\dT\d{{6}}(?:\.\d{{1,12}})?Z?"),
        format!(r"{minutes}{seconds}{half_day}{zone}"),
        format!(r"{year}-{month_number}-(?:[0-2]\d|3[01])"),
    ]
}

/// The units get smaller from left to right. A lone `m` or `h` is not taken for one, because it is as
/// often something else, as in `cpu: 500m`.
fn durations() -> Vec<String> {
    let amount = format!(
        r"(?:[1-9]\d{{0,2}}(?:,\d{{3}}){{1,6}}|\d{{1,20}})(?:\.\d{{1,20}})?(?:e-?\d{{1,3}})?{SPACE}?"
    );
    let (hours, minutes) = (format!("{amount}(?:hours?|hrs?)"), format!("{amount}(?:minutes?|mins?)"));
    let fractions = "(?:nano|micro|milli)seconds?|[num]secs?|(?u:[nuµμm])s";
    let seconds = format!(r"(?:{amount}(?:{fractions})|{amount}(?:seconds?|secs?|s)(?: \d{{1,3}} ?ms)?)");
    let short_minutes = r"[0-5]?\dm";
    let from_minutes = format!(r"(?:(?:{minutes}|{short_minutes}) ?|\d{{1,6}}m)?{seconds}|{minutes}");
    vec![
        format!(r"(?:{hours}|\d{{1,6}}h) ?(?:{from_minutes}|{short_minutes})"),
        format!(r"(?:{from_minutes}|{hours})"),
        r"\d{1,6}:[0-5]\d(?::[0-5]\d(?:\.\d{1,12})?|\.\d{2,12}| min)".into(),
        r"\d{1,6}m\d\d?,\d{3}s".into(),
    ]
}

/// The most bytes that are examined on either side of a match.
const CONTEXT: usize = 256;

/// Returns the run of bytes at the end of `text` that pass `test`.
fn tail(text: &[u8], test: impl Fn(u8) -> bool) -> &[u8] {
    &text[text.len() - text.iter().rev().take(CONTEXT).take_while(|&&byte| test(byte)).count()..]
}

fn last_character(text: &[u8]) -> Option<char> {
    String::from_utf8_lossy(&text[text.len().saturating_sub(4)..]).chars().last()
}

fn ends_in_word(text: &[u8]) -> bool {
    text.last().is_some_and(u8::is_ascii_alphanumeric)
}

fn ends_in_name(text: &[u8]) -> bool {
    ends_in_word(text) || text.ends_with(b"_")
}

/// Drops `before` if it ends in an escape such as JSON's `\n`, or in a colour code. The last letter
/// of either is not part of a word, so what follows it stands alone.
fn since_escape(before: &[u8]) -> &[u8] {
    let Some((last, rest)) = before.split_last() else { return before };
    let is_escape = b"nrt".contains(last) && tail(rest, |byte| byte == b'\\').len() % 2 == 1;
    let is_colour = *last == b'm' && opens_colour_code(rest);
    if is_escape || is_colour { &[] } else { before }
}

/// Whether `text` ends within the parameters of a colour code, which may be escaped as in JSON.
fn opens_colour_code(text: &[u8]) -> bool {
    let start = &text[..text.len() - tail(text, |byte| byte.is_ascii_digit() || byte == b';').len()];
    [&b"\x1b["[..], br"\u001b[", br"\u001B[", br"\x1b[", br"\033["].iter().any(|code| start.ends_with(code))
}

/// Whether something like `0:10:20` is a slice or a range, as it is among the indices of an array.
fn is_slice(before: &[u8], found: &[u8]) -> bool {
    if !found.iter().all(|&byte| byte.is_ascii_digit() || byte == b':') {
        return false;
    }
    // Find the bracket that is still open.
    let mut depth = 0;
    let open = (before.len().saturating_sub(CONTEXT)..before.len()).rev().find(|&at| {
        depth += i32::from(b")]".contains(&before[at])) - i32::from(b"([".contains(&before[at]));
        depth < 0
    });
    let Some(open) = open else { return false };
    let (name, indices) = (since_escape(&before[..open]), before[open + 1..].trim_ascii());
    let starts_index = matches!(indices, [] | [.., b',' | b'-' | b'+']);
    // Parentheses hold indices in MATLAB and Fortran, but elsewhere they often hold a time of day.
    let may_be_time = before[open] == b'(' && found[1] != b':';
    // A log pads its hours with a zero, and no one writes an index so. Its level, as in
    // `INFO[12:00:00]`, is a name of several capitals.
    let is_padded = found.split(|&byte| byte == b':').any(|field| matches!(field, [b'0', _]));
    let capitals = tail(name, |byte| byte.is_ascii_uppercase()).len();
    let is_indexed = (ends_in_name(name) || matches!(name, [.., b')' | b']'])) && capitals < 3;
    starts_index && is_indexed && !is_padded && !may_be_time
}

/// Whether the digits after the comma in a time are a fraction of a second, and not a column
/// of CSV. A log has its message after the fraction, or text with no other column before the time.
fn ends_fraction(before: &[u8], after: &[u8]) -> bool {
    match after {
        [] => {
            let has_columns =
                tail(before, |_| true).windows(2).any(|pair| pair[0] == b',' && pair[1] != b' ');
            !before.trim_ascii().is_empty() && !has_columns && !before.ends_with(b",")
        }
        [b'\\', b'n' | b'r' | b't', ..] => ends_fraction(before, &[]),
        [next, ..] => b" \t])|:\"'\x1b".contains(next),
    }
}

fn starts_word(text: &[u8]) -> bool {
    text.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether the letters before `text` only begin a word, as in `5 séances`, or have a power, as in `5 s⁻¹`.
/// Text in other scripts may follow a unit with no space.
fn continues_unit(text: &[u8]) -> bool {
    let is_latin = |c| matches!(c, 'À'..='\u{36f}' | 'Ḁ'..='ỿ') && c != '×';
    starts_word(text) || chars::first(text).is_some_and(|c| is_latin(c) || "⁻²³".contains(c))
}

/// Whether the word before `text` begins a name, a path or another unit. A rate, such as `ms/op`, does not.
fn continues_name(text: &[u8]) -> bool {
    match text {
        [b'@', ..] | [b':', b':', ..] | [b'-', b'>' | b'0'..=b'9', ..] | [b'^', b'-' | b'0'..=b'9', ..] => {
            true
        }
        [b'/', path @ ..] => {
            let name = path.iter().take(CONTEXT).take_while(|&&byte| starts_word(&[byte])).count();
            matches!(&path[name..], [b'/' | b'.', next, ..] if next.is_ascii_alphanumeric())
        }
        _ => false,
    }
}

/// Whether a match starts with digits and a colon, so that no date shows it to be a time.
fn is_clock(found: &[u8]) -> bool {
    found.iter().find(|byte| !byte.is_ascii_digit()) == Some(&b':')
}

/// Whether `text` ends in the name of a Java class or array, and not in that of a package or a user.
fn ends_in_class(text: &[u8]) -> bool {
    let name = tail(text, |byte| byte.is_ascii_alphanumeric() || b"_$./-".contains(&byte));
    let name_start = text.len() - name.len();
    let is_escaped = !name.is_empty() && since_escape(&text[..=name_start]).is_empty();
    let name = &name[usize::from(is_escaped)..];
    let simple = tail(name, |byte| byte != b'.');
    let array = matches!(text, [.., b'[', b'A'..=b'Z'] | [.., b';']);
    let lambda = simple.windows(8).any(|part| part == b"$$Lambda");
    let capitalised = simple.iter().find(|&&byte| byte != b'$').is_some_and(u8::is_ascii_uppercase);
    let path = name.contains(&b'/') || simple.contains(&b'-');
    array || lambda || capitalised && !path && name.iter().any(u8::is_ascii_lowercase)
}

/// Whether hexadecimal digits could be an address. Systems map nothing in the first 64 KiB or the last
/// 4 KiB, so null, small flags and small negative numbers are real results.
fn is_mappable(digits: &[u8]) -> bool {
    let significant = digits.iter().skip_while(|&&digit| digit == b'0').count();
    significant > 4 && !digits[..digits.len() - 3].iter().all(|digit| digit.eq_ignore_ascii_case(&b'f'))
}
