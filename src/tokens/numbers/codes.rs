//! Recognises codes: text that is written in digits but is not a quantity, such as a date, a UUID or
//! a colour. A tolerance must not apply to a code, because two that are close name different things.

/// A word of this many hexadecimal digits is more likely to be a hash or a colour than a number.
const LONG_HEX: usize = 6;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// Returns the end of the code that starts at `start`, which must be the start of a word.
pub fn end(line: &[u8], start: usize) -> Option<usize> {
    let text = &line[start..];
    let word = leading(text, u8::is_ascii_alphanumeric);
    let after = &text[word.len()..];
    if word.is_empty() || starts_with_fraction(after) {
        return None;
    }
    let has_signed_exponent = is_mantissa(word) && matches!(after, [b'-' | b'+', b'0'..=b'9', ..]);
    let is_tag = line[..start].ends_with(b"#") && word[0].is_ascii_digit() && !has_signed_exponent;
    let length = joined_groups(text, word)
        .or_else(|| written_date(text))
        .or_else(|| (is_tag || is_hexadecimal(word) && !has_signed_exponent).then_some(word.len()))?;
    Some(start + length)
}

/// Returns the end of a name that continues at `at` with hyphens and integers, as `CVE-2024-1234` does.
pub fn hyphenated_end(line: &[u8], mut at: usize) -> usize {
    while let [b'-', rest @ ..] = &line[at..] {
        let word = leading(rest, u8::is_ascii_alphanumeric);
        if !is_integer(word) || starts_with_fraction(&rest[word.len()..]) {
            break;
        }
        // A code may have more groups than the integers at its start.
        at = end(line, at + 1).unwrap_or(at + 1 + word.len());
    }
    at
}

fn leading(text: &[u8], test: impl Fn(&u8) -> bool) -> &[u8] {
    &text[..text.iter().take_while(|byte| test(byte)).count()]
}

fn starts_with_fraction(text: &[u8]) -> bool {
    matches!(text, [b'.', b'0'..=b'9', ..])
}

fn is_integer(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// Whether a word is like the `1e` of `1e-5`.
fn is_mantissa(word: &[u8]) -> bool {
    matches!(word, [digits @ .., b'e' | b'E'] if is_integer(digits))
}

fn is_year(word: &[u8]) -> bool {
    matches!(word, [b'1', b'9', _, _] | [b'2', b'0', _, _]) && is_integer(word)
}

fn is_day(word: &[u8]) -> bool {
    word.len() <= 2 && is_integer(word)
}

fn is_month(word: &[u8]) -> bool {
    let abbreviates =
        |name: &&str| name.as_bytes().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    word.len() >= 3 && word[0].is_ascii_uppercase() && MONTHS.iter().any(abbreviates)
}

/// Whether a word that starts like a number, with an exponent or a unit, is really hexadecimal.
fn is_hexadecimal(word: &[u8]) -> bool {
    let digits = leading(word, u8::is_ascii_digit);
    let rest = &word[digits.len()..];
    if digits.is_empty() || rest.is_empty() || !rest.iter().all(u8::is_ascii_hexdigit) {
        return false;
    }
    match rest {
        // No program prints a number with a leading zero and an exponent, except for zero itself.
        [b'e' | b'E', exponent @ ..] if is_integer(exponent) => {
            let is_zero = digits == b"0" && exponent.iter().all(|&digit| digit == b'0');
            word.len() >= LONG_HEX || digits[0] == b'0' && !is_zero
        }
        // One letter is a unit, as in `15d` and `4096000B`.
        [letter] => letter.is_ascii_lowercase() && digits.len() >= LONG_HEX,
        _ => word.len() >= LONG_HEX || !rest.iter().any(u8::is_ascii_uppercase),
    }
}

/// Returns the length of a code whose groups are joined by hyphens, slashes or colons.
fn joined_groups(text: &[u8], first: &[u8]) -> Option<usize> {
    let joiner = *text.get(first.len()).filter(|joiner| b"-/:".contains(joiner))?;
    let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
    // These count the groups that pass a test, and give their length. A letter may follow the last
    // group, as the `T` of a timestamp does.
    let groups = |test: &dyn Fn(&[u8]) -> bool| {
        let (mut count, mut length, mut at) = (0, 0, 0);
        loop {
            let word = leading(&text[at..], u8::is_ascii_alphanumeric);
            let group = if test(word) { word } else { leading(word, u8::is_ascii_digit) };
            // An IPv6 address may have an empty group.
            if group.is_empty() && !(joiner == b':' && text.get(at) == Some(&joiner)) {
                return (count, length);
            }
            (count, length) = (count + 1, at + group.len());
            if text.get(length) != Some(&joiner) {
                return (count, length);
            }
            at = length + 1;
        }
    };

    // A UUID, or a hardware or IPv6 address. The complex number `1e-05-2e-05j` has four groups too.
    let (count, length) = groups(&is_hex);
    let is_abbreviated = count >= 3 && text[..length].windows(2).any(|pair| pair == b"::");
    if count >= 4 + usize::from(is_mantissa(first)) || is_abbreviated {
        return Some(length);
    }
    let second = leading(&text[first.len() + 1..], u8::is_ascii_alphanumeric);
    if joiner == b':' {
        // An hour, a minute or an index. The last field, such as the seconds, remains a number.
        return (is_integer(first) && second.first().is_some_and(u8::is_ascii_digit)).then_some(first.len());
    }
    // A date, or a serial or telephone number.
    let (count, length) = groups(&|word| is_integer(word) || is_month(word));
    let is_year_and_month = joiner == b'-' && is_year(first) && second.len() == 2 && is_integer(second);
    (count >= 3 || is_year_and_month).then_some(length)
}

/// Returns the length of a date with the name of its month: `1 March 2024`, `March 2024`,
/// `Mar 1, 2024`, `Mar  1 12:00:00 UTC 2024`, or the `Mar  1` before a time that has no year.
fn written_date(text: &[u8]) -> Option<usize> {
    let mut end = 0;
    let mut next = || {
        let start = end + leading(&text[end..], |byte| b" ,".contains(byte)).len();
        let word = leading(&text[start..], |&byte| byte.is_ascii_alphanumeric() || byte == b':');
        end = start + word.len();
        (if starts_with_fraction(&text[end..]) { &[] } else { word }, end)
    };
    // The scanner comes here for every word, so most must be turned away quickly.
    let first = leading(text, u8::is_ascii_alphanumeric);
    if !is_day(first) && !is_month(first) {
        return None;
    }
    next();
    let (second, second_end) = next();
    if is_month(first) && is_year(second) {
        return Some(second_end);
    }
    if !(is_day(first) && is_month(second) || is_month(first) && is_day(second)) {
        return None;
    }
    let (third, third_end) = next();
    if is_year(third) {
        return Some(third_end);
    }
    // The year may come after the time, AM or PM, and a zone.
    let year = || (0..3).map(|_| next()).find(|(word, _)| is_year(word)).map(|(_, end)| end);
    third.contains(&b':').then(year).map(|year_end| year_end.unwrap_or(second_end))
}
