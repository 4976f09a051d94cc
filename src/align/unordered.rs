//! Compares lines in any order. The changes are the copies of a line that the other side cannot match.
//!
//! Both sides keep equally many lines, so the result has the shape of any other script.
//! But the kept lines opposite each other need not be equal, so they cannot be shown as context.

use hashbrown::HashMap;
use lcsdiff::lcs::engine::{Script, changes_keeping};

use crate::base::{Pair, Side};
use crate::tokens::Tokens;

/// This takes linear time.
pub fn script(lines: Pair<&Tokens>) -> Script {
    let completed = completed_last_keys(lines);
    // A byte-order mark that both have belongs to the texts, and not to whichever lines come first.
    let marked = lines.all(|lines| lines.len() > 0 && lines.key(0).starts_with(BOM));
    let key = |side: Side, line: usize| match &completed {
        _ if marked && line == 0 => &side.pick(&lines).key(0)[BOM.len()..],
        Some(keys) if line + 1 == side.pick(&lines).len() => &side.pick(keys)[..],
        _ => side.pick(&lines).key(line),
    };
    // Of several copies, those that are still in their places are the ones to keep.
    let (lengths, same) = (lines.map(Tokens::len), |old, new| key(Side::Old, old) == key(Side::New, new));
    let shorter = lengths.old.min(lengths.new);
    let head = (0..shorter).take_while(|&line| same(line, line)).count();
    let tail = (1..=shorter - head).take_while(|back| same(lengths.old - back, lengths.new - back)).count();
    let middle = lengths.map(|length| head..length - tail);

    // `first` has the first unmatched copy of each distinct old line, and `next` has the copy after each.
    let mut first: HashMap<&[u8], u32> = HashMap::new();
    let mut next = vec![NONE; middle.old.len()];
    for line in middle.old.clone().rev() {
        next[line - head] = first.insert(key(Side::Old, line), (line - head) as u32).unwrap_or(NONE);
    }
    let mut kept = middle.each().map(|lines| vec![false; lines.len()]);
    for line in middle.new {
        if let Some(copy) = first.get_mut(key(Side::New, line)).filter(|copy| **copy != NONE) {
            (kept.old[*copy as usize], kept.new[line - head]) = (true, true);
            *copy = next[*copy as usize];
        }
    }
    let changes = changes_keeping(&kept.old, &kept.new);
    Script { changes: changes.iter().map(|change| change.shifted(head, head)).collect(), minimal: true }
}

const NONE: u32 = u32::MAX;
const BOM: &[u8] = "\u{feff}".as_bytes();

/// If neither text ends in a newline, the newlines only separate the lines, and any line may come last.
/// This returns the key of each last line with a line ending added, so that it can match any other line.
fn completed_last_keys(lines: Pair<&Tokens>) -> Option<Pair<Vec<u8>>> {
    let last = lines.map(|lines| lines.len().checked_sub(1).map(|last| lines.key(last)));
    let last = Pair::new(last.old?, last.new?);
    if last.any(|key| key.ends_with(b"\n")) {
        return None;
    }
    // The ending is that of the line before. A text with only one line borrows the other text's.
    let endings = lines.map(|lines| {
        let before = lines.key(lines.len().checked_sub(2)?);
        [&b"\r\n"[..], b"\n"].into_iter().find(|ending| before.ends_with(ending))
    });
    let endings = Pair::new(endings.old.or(endings.new)?, endings.new.or(endings.old)?);
    Some(last.zip(endings).map(|(key, ending)| [key, ending].concat()))
}
