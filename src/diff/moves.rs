//! Blocks of lines that were removed in one place and added in another.

use hashbrown::HashMap;
use lcsdiff::lcs::Change;

use crate::base::{Pair, SIDES};
use crate::tokens::Tokens;

/// A block with fewer letters and digits than this matches by chance too often.
const MIN_LETTERS: usize = 20;

/// How many removed copies of a line are tried as the start of a block.
const MAX_STARTS: usize = 16;

/// A flag for each line.
pub fn find(lines: Pair<&Tokens>, changes: &[Change]) -> Pair<Vec<bool>> {
    let mut moved = lines.map(|lines| vec![false; lines.len()]);
    // Each removed line, with the end of its change.
    let mut removed: HashMap<&[u8], Vec<(usize, usize)>> = HashMap::new();
    for change in changes {
        for line in change.old.clone() {
            let starts = removed.entry(lines.old.key(line)).or_default();
            if starts.len() < MAX_STARTS {
                starts.push((line, change.old.end));
            }
        }
    }
    for change in changes {
        let mut line = change.new.start;
        while line < change.new.end {
            let block = |&(start, end): &(usize, usize)| {
                let pairs = (start..end).zip(line..change.new.end);
                let length = pairs.take_while(|&(old, new)| lines.old.key(old) == lines.new.key(new)).count();
                Change { old: start..start + length, new: line..line + length }
            };
            let starts = removed.get(lines.new.key(line)).into_iter().flatten();
            let Some(block) =
                starts.map(block).max_by_key(|block| (block.new.len(), !moved.old[block.old.start]))
            else {
                line += 1;
                continue;
            };
            let text = &lines.new.text[lines.new.span(block.new.clone())];
            if text
                .iter()
                .filter(|byte| byte.is_ascii_alphanumeric() || **byte >= 0xc0)
                .nth(MIN_LETTERS - 1)
                .is_some()
            {
                moved.each_mut().zip(SIDES).map(|(moved, side)| moved[side.range(&block)].fill(true));
            }
            line = block.new.end;
        }
    }
    moved
}
