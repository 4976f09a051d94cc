//! What a comparison found, apart from the changes themselves.

#[derive(Clone, Copy)]
pub struct Outcome {
    /// `None` if the inputs are the same, or an option ignores every difference.
    pub difference: Option<Difference>,
    /// The counts of the minimal script, whatever is shown. They are present if the options ask for them.
    pub counts: Option<Counts>,
    pub exactness: Exactness,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Difference {
    Tokens,
    /// The words are the same, but the white space between them is not.
    Spacing,
    /// The text is the same once it is decoded.
    Encoding,
}

/// How the changes that are shown compare with a minimal script.
#[derive(Clone, Copy, PartialEq)]
pub enum Exactness {
    Minimal,
    /// They keep fewer tokens, so as to read better.
    Longer,
    /// The work budget ran out, so the minimum is not known.
    PastBudget,
}

/// Numbers of tokens. Changes that `-B` or `-I` ignores are not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub kept: usize,
    pub removed: usize,
    pub added: usize,
    /// The tokens of both sides together.
    pub total: usize,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        self.kept += more.kept;
        self.removed += more.removed;
        self.added += more.added;
        self.total += more.total;
    }
}

impl Counts {
    pub fn has_changes(self) -> bool {
        self.removed + self.added > 0
    }

    pub fn similarity(&self) -> f64 {
        if self.total == 0 {
            1.0
        } else {
            (self.total - self.removed - self.added) as f64 / self.total as f64
        }
    }
}
