//! Commas between digits, which may separate columns, mark a fraction or group thousands.

use std::ops::Range;

/// What the commas within a number mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comma {
    Absent,
    /// `1,5` or `1.000,5`
    Decimal,
    /// `1,000.5` or `1,00,000`
    Grouping,
}

/// Digits and commas that may be one number.
pub struct Run {
    /// The range includes the sign and the exponent.
    pub range: Range<usize>,
    pub comma: Comma,
    /// Whether the run could also be a list. It must then match both as a whole and piece by piece.
    pub doubtful: bool,
}

/// The ways in which a run of digits, commas and points can be read as one number.
#[derive(Clone, Copy)]
struct Shape {
    decimal: bool,
    grouping: bool,
}

impl Shape {
    fn of(run: &[u8]) -> Self {
        let digits = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
        let split_at = |mark: u8| match run.iter().rposition(|&byte| byte == mark) {
            Some(at) => (&run[..at], &run[at + 1..]),
            None => (run, &[][..]),
        };
        let grouped = |whole: &[u8], mark: u8, size: usize| {
            let mut groups = whole.split(|&byte| byte == mark);
            let leads = |group: &[u8]| group.len() <= size && group[0] != b'0' && digits(group);
            groups.next().is_some_and(leads)
                && groups.next_back().is_some_and(|group| group.len() == 3 && digits(group))
                && groups.all(|group| group.len() == size && digits(group))
        };
        let (whole, fraction) = split_at(b',');
        let decimal = digits(fraction) && (digits(whole) || grouped(whole, b'.', 3));
        let (whole, fraction) = split_at(b'.');
        Self { decimal, grouping: digits(fraction) && (grouped(whole, b',', 3) || grouped(whole, b',', 2)) }
    }
}

/// Returns the runs that have the shape of a number, and whether another comma shows that the
/// line's commas separate columns.
fn candidates(line: &[u8]) -> (Vec<(Range<usize>, Shape)>, bool) {
    let byte = |at: usize| line.get(at).copied().unwrap_or(b' ');
    let within = |at: usize| {
        byte(at).is_ascii_digit()
            || matches!(byte(at), b'.' | b',')
                && at > 0
                && byte(at - 1).is_ascii_digit()
                && byte(at + 1).is_ascii_digit()
    };
    let (mut runs, mut columns, mut end) = (Vec::new(), false, 0);
    for comma in memchr::memchr_iter(b',', line) {
        if comma < end {
            continue;
        }
        if !within(comma) {
            columns |= !byte(comma + 1).is_ascii_whitespace();
            continue;
        }
        let mut start = (0..comma).rev().find(|&at| !within(at)).map_or(0, |at| at + 1);
        // The digits before the comma are the exponent of the last run.
        let continues = start < end;
        end = (comma..).find(|&at| !within(at)).unwrap_or(comma);
        let mut shape = Shape::of(&line[start..end]);
        let exponent = end + 1 + usize::from(matches!(byte(end + 1), b'-' | b'+'));
        if shape.decimal && matches!(byte(end), b'e' | b'E') && byte(exponent).is_ascii_digit() {
            end = (exponent..).find(|&at| !byte(at).is_ascii_digit()).unwrap_or(exponent);
            shape.grouping = false;
        }
        if continues || !shape.decimal && !shape.grouping {
            columns = true;
            continue;
        }
        if matches!(line[..start], [.., b'-' | b'+']) && super::scan::is_sign(line, start - 1) {
            start -= 1;
        }
        runs.push((start..end, shape));
    }
    (runs, columns)
}

/// Whether reading a run as columns would lose something: the zeros of `1,005`, or the sign of `-0,5`.
fn has_telling_zero(run: &[u8]) -> bool {
    run.starts_with(b"-0,") || run.windows(3).any(|bytes| matches!(bytes, [b',', b'0', b'0'..=b'9']))
}

/// The runs of a line that are not plainly columns, in order.
pub fn runs(line: &[u8]) -> Vec<Run> {
    let (candidates, columns) = candidates(line);
    let alone = candidates.len() == 1;
    let has_decimal = candidates.iter().any(|(_, shape)| !shape.grouping);
    let read = |(range, shape): (Range<usize>, Shape)| {
        let (before, after) = (&line[..range.start], &line[range.end..]);
        let quoted = before.ends_with(b"\"") && after.starts_with(b"\"");
        let (left, right) = (before.trim_ascii_end(), after.trim_ascii_start());
        let money = |signs: &[&str]| signs.iter().any(|sign| left.ends_with(sign.as_bytes()));
        let dollars = money(&["$", "£", "¥", "₹"]);
        let euros = money(&["€"]) || ["€", "₽"].iter().any(|sign| right.starts_with(sign.as_bytes()));
        let (left, right) = if quoted { (&before[..before.len() - 1], &after[1..]) } else { (left, right) };
        let whole_line = left.is_empty() && right.is_empty();
        let field = !whole_line && matches!(left, [] | [.., b';']) && matches!(right, [] | [b';', ..]);
        // These tests find the separating commas in `2024-03-01,5`, `1e-5,2` and `[1,5]`.
        let ends_a_column = match before {
            [.., last] if last.is_ascii_alphanumeric() || b"_.".contains(last) => true,
            [.., last, b'-' | b'+' | b'/'] => last.is_ascii_alphanumeric(),
            _ => matches!(before, [.., b'0'..=b'9', b':']),
        };
        let starts_a_column = matches!(after, [b'-' | b':' | b'/', b'0'..=b'9', ..]);
        let listed = matches!((before, after), ([.., b'['], [b']', ..]) | ([.., b'{'], [b'}', ..]));
        let looks_parted = whole_line || listed || alone && (ends_a_column || starts_a_column);
        let parted = columns || looks_parted && !has_telling_zero(&line[range.clone()]);
        if parted && !(quoted || field || dollars || euros) {
            return None;
        }
        let shown = (field || dollars || euros) && (!columns || matches!(after, [b'"', ..]));
        let (comma, doubtful) = match shape {
            Shape { grouping: false, .. } => (Comma::Decimal, !shown),
            Shape { decimal: false, .. } => (Comma::Grouping, !shown),
            _ if shown && dollars => (Comma::Grouping, false),
            _ if shown && has_decimal => (Comma::Decimal, false),
            // If two numbers like `1,005` match when read as thousands, they also match as fractions.
            _ => (Comma::Grouping, true),
        };
        Some(Run { range, comma, doubtful })
    };
    let mut runs: Vec<Run> = candidates.into_iter().filter_map(read).collect();
    // A comma next to a code, such as a UUID, separates it from another column.
    let mut codes = super::scan::codes(line).peekable();
    runs.retain(|run| {
        while codes.next_if(|code| code.end <= run.range.start).is_some() {}
        codes.peek().is_none_or(|code| code.start >= run.range.end)
    });
    runs
}
