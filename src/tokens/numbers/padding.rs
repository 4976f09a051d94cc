//! The spaces around a number. In fixed-width output a longer spelling takes some of them, so
//! they are left out of a line's key and compared here.

use super::Number;

/// The widths of a number's surroundings, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Padding {
    /// The spaces before the number.
    pub before: u8,
    /// The spaces after it, unless they lead to another number.
    pub after: u8,
    /// Whether there is nothing but spaces between the previous number and this one.
    pub follows_number: bool,
}

/// How many more spaces a number may have than the one it is compared with, because it is shorter.
#[derive(Clone, Copy, Default)]
struct Room {
    before: usize,
    after: usize,
}

impl Room {
    /// The numbers may be aligned to the right, to the left or at their decimal points.
    fn beside(number: &Number, other: &Number) -> Self {
        let fraction = |number: &Number| number.range().len() - usize::from(number.whole);
        let shorter = other.range().len().saturating_sub(number.range().len());
        Self {
            before: shorter.max(other.whole.saturating_sub(number.whole).into()),
            after: shorter.max(fraction(other).saturating_sub(fraction(number))),
        }
    }
}

/// Whether the spaces around the numbers of two lines differ by no more than their spellings explain.
#[inline]
pub fn agrees(old: &[Number], new: &[Number]) -> bool {
    old.iter().zip(new).all(|(a, b)| a.padding == b.padding) || fits(old, new) && fits(new, old)
}

/// Whether there is room for every space that `ours` has and `theirs` lacks.
fn fits(ours: &[Number], theirs: &[Number]) -> bool {
    let mut previous = Room::default();
    ours.iter().zip(theirs).all(|(number, other)| {
        let room = Room::beside(number, other);
        let (padding, others) = (number.padding, other.padding);
        let shared = if padding.follows_number { previous.after } else { 0 };
        previous = room;
        usize::from(padding.before.saturating_sub(others.before)) <= room.before + shared
            && usize::from(padding.after.saturating_sub(others.after)) <= room.after
    })
}
