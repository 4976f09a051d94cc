//! Blocks of lines that were removed in one place and added in another.

use std::ops::Range;

use hashbrown::HashMap;

use super::Diff;
use crate::base::Pair;

/// A block with fewer letters and digits than this matches by chance too often.
const MIN_LETTERS: usize = 20;

/// How many removed copies of a line are tried as the start of a block.
const MAX_STARTS: usize = 16;

/// Removed lines.
struct Source {
    part: usize,
    lines: Range<usize>,
}

/// Marks the moves within and between the parts of one file's diff.
pub fn mark(parts: &mut [Diff]) {
    let mut moved: Vec<Pair<Vec<bool>>> =
        parts.iter().map(|diff| diff.lines.each().map(|lines| vec![false; lines.len()])).collect();
    let by_line = || parts.iter().enumerate().filter(|(_, diff)| diff.inline().is_none());
    // From each removed line to the end of its change.
    let mut removed: HashMap<&[u8], Vec<Source>> = HashMap::new();
    for (part, diff) in by_line() {
        for change in &diff.script.changes {
            for line in change.old.clone() {
                let sources = removed.entry(diff.lines.old.key(line)).or_default();
                if sources.len() < MAX_STARTS {
                    sources.push(Source { part, lines: line..change.old.end });
                }
            }
        }
    }
    for (part, diff) in by_line() {
        let new = &diff.lines.new;
        for mut rest in diff.script.changes.iter().map(|change| change.new.clone()) {
            while !rest.is_empty() {
                let shared = |source: &Source| {
                    let (old, start) = (&parts[source.part].lines.old, source.lines.start);
                    let pairs = source.lines.clone().zip(rest.clone());
                    let length = pairs.take_while(|&(from, to)| old.key(from) == new.key(to)).count();
                    Source { part: source.part, lines: start..start + length }
                };
                let blocks = removed.get(new.key(rest.start)).into_iter().flatten().map(shared);
                let block =
                    blocks.max_by_key(|block| (block.lines.len(), !moved[block.part].old[block.lines.start]));
                let added = rest.start..rest.start + block.as_ref().map_or(1, |block| block.lines.len());
                rest.start = added.end;
                if let Some(block) = block.filter(|_| is_telling(&new.text[new.span(added.clone())])) {
                    moved[block.part].old[block.lines].fill(true);
                    moved[part].new[added].fill(true);
                }
            }
        }
    }
    drop(removed);
    parts.iter_mut().zip(moved).for_each(|(diff, moved)| diff.script.moved = moved);
}

fn is_telling(text: &[u8]) -> bool {
    text.iter().filter(|byte| byte.is_ascii_alphanumeric() || **byte >= 0xc0).nth(MIN_LETTERS - 1).is_some()
}
