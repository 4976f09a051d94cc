//! Lines. Each keeps its line ending.

use std::ops::Range;

use super::offsets::Offsets;

/// Splits after each LF, and with `lone_cr` after each CR that no LF follows.
pub(super) fn split(text: &[u8], lone_cr: bool) -> Offsets {
    let mut offsets = Offsets::from_zero(text.len() / 32);
    if lone_cr {
        ends(text).for_each(|end| offsets.push(end));
    } else {
        // One bit mask for each block is faster than a separate search for each short line.
        let (blocks, rest) = text.as_chunks::<64>();
        for (block, start) in blocks.iter().zip((0..).step_by(64)) {
            let mut found = newlines(block);
            while found != 0 {
                offsets.push(start + found.trailing_zeros() as usize + 1);
                found &= found - 1;
            }
        }
        memchr::memchr_iter(b'\n', rest).for_each(|at| offsets.push(text.len() - rest.len() + at + 1));
    }
    if text.last().is_some_and(|&last| last != b'\n' && !(lone_cr && last == b'\r')) {
        offsets.push(text.len());
    }
    offsets
}

/// The offset after each LF, CRLF and lone CR.
pub fn ends(text: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

/// A bit for each LF.
#[cfg(target_arch = "x86_64")]
#[inline]
fn newlines(block: &[u8; 64]) -> u64 {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 CPU has SSE2, and the load reads exactly the 16 bytes given.
    let found = |part: &[u8; 16]| unsafe {
        _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(part.as_ptr().cast()), _mm_set1_epi8(b'\n' as i8)))
    };
    block.as_chunks().0.iter().rev().fold(0, |bits, part| bits << 16 | found(part) as u64)
}

#[cfg(not(target_arch = "x86_64"))]
fn newlines(block: &[u8; 64]) -> u64 {
    memchr::memchr_iter(b'\n', block).fold(0, |bits, at| bits | 1 << at)
}

/// A line without its LF.
pub fn body(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").unwrap_or(line)
}

/// A line without its LF, CRLF or CR.
pub fn content(line: &[u8]) -> &[u8] {
    let body = body(line);
    body.strip_suffix(b"\r").unwrap_or(body)
}

/// A range of `text` without the white space at its ends.
pub fn without_blanks(text: &[u8], range: Range<usize>) -> Range<usize> {
    let rest = text[range.clone()].trim_ascii_end();
    range.start + rest.len() - rest.trim_ascii_start().len()..range.start + rest.len()
}
