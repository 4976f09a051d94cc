//! The two sides of a comparison.

use std::ops::Range;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::threads::join;

/// A second thread is worthwhile if the inputs together have more bytes than this.
pub const LARGE: usize = 1 << 20;

/// A range of each side, in lines or tokens, that may hold both changes and kept text.
pub type Region = Change;

/// A run of lines or tokens that both sides keep.
pub type Kept = Change;

/// A range of bytes in each side's text.
pub type ByteRanges = Change;

/// A value for each side of a comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pair<T> {
    pub old: T,
    pub new: T,
}

impl<T> Pair<T> {
    pub fn new(old: T, new: T) -> Self {
        Self { old, new }
    }

    pub fn each(&self) -> Pair<&T> {
        Pair::new(&self.old, &self.new)
    }

    pub fn each_mut(&mut self) -> Pair<&mut T> {
        Pair::new(&mut self.old, &mut self.new)
    }

    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Pair<U> {
        Pair::new(f(self.old), f(self.new))
    }

    pub fn map_parallel<U: Send>(self, large: bool, f: impl Fn(T) -> U + Sync) -> Pair<U>
    where
        T: Send,
    {
        let (old, new) = join(large, || f(self.old), || f(self.new));
        Pair::new(old, new)
    }

    pub fn zip<U>(self, other: Pair<U>) -> Pair<(T, U)> {
        Pair::new((self.old, other.old), (self.new, other.new))
    }

    pub fn any(&self, test: impl Fn(&T) -> bool) -> bool {
        test(&self.old) || test(&self.new)
    }

    pub fn all(&self, test: impl Fn(&T) -> bool) -> bool {
        test(&self.old) && test(&self.new)
    }

    pub fn both(self) -> [T; 2] {
        [self.old, self.new]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
}

impl Side {
    pub fn pick<T>(self, pair: &Pair<T>) -> &T {
        if self == Self::Old { &pair.old } else { &pair.new }
    }

    pub fn pick_mut<T>(self, pair: &mut Pair<T>) -> &mut T {
        if self == Self::Old { &mut pair.old } else { &mut pair.new }
    }

    pub fn range(self, change: &Change) -> Range<usize> {
        if self == Self::Old { change.old.clone() } else { change.new.clone() }
    }

    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }
}

pub const SIDES: Pair<Side> = Pair { old: Side::Old, new: Side::New };
