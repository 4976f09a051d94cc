//! What a diff compares, ignores and works out.

use lcsdiff::lcs::engine::Solver;
use regex::bytes::Regex;

use crate::tokens::{self, Space, Tokens, chars};

#[derive(Clone)]
pub struct Options {
    pub tokens: tokens::Options,
    pub solver: Solver<'static>,
    pub alignment: Alignment,
    /// Whether anything reads the counts. If not, a readable diff by word or character skips the minimal one.
    pub counts: bool,
    /// Whether anything shows what changed within lines.
    pub emphasis: bool,
    pub ignore_blank_lines: bool,
    pub ignore_matching: Option<Regex>,
    /// Inputs with the same text count as equal, whatever they were decoded from.
    pub ignore_encoding: bool,
    pub spacing: Spacing,
    pub find_moves: bool,
}

/// Which changes are shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Alignment {
    Minimal,
    /// Related changes are grouped, even if the diff gets longer.
    Readable,
    /// The lines that one side has more often, wherever they are. They have no context to show.
    Unordered,
}

/// What a diff by word makes of lines that differ only in white space.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Change,
    /// They are context, and a note says that white space differs.
    Context,
    /// Changed indentation and spacing are marked, and lines that were only wrapped again are context.
    Marked,
    /// They are left out, even of the context.
    Hidden,
}

impl Options {
    pub fn is_readable(&self) -> bool {
        self.alignment == Alignment::Readable
    }

    /// Whether texts with different bytes can count as equal.
    pub fn hides_differences(&self) -> bool {
        self.tokens.rules.are_active() || self.ignores_lines() || self.alignment == Alignment::Unordered
    }

    pub(super) fn ignores_lines(&self) -> bool {
        self.ignore_blank_lines || self.ignore_matching.is_some()
    }

    /// Whether `-B` or `-I` covers a line.
    pub(super) fn ignores(&self, line: &[u8]) -> bool {
        let rules = &self.tokens.rules;
        let content = rules.content(line);
        let blank = || content.is_empty() || rules.space != Space::None && chars::is_blank(content);
        self.ignore_blank_lines && blank()
            || self.ignore_matching.as_ref().is_some_and(|regex| regex.is_match(content))
    }

    /// For questions about the LCS, which have no changes to ignore.
    pub fn without_ignored_lines(&self, text: Vec<u8>) -> Vec<u8> {
        if !self.ignores_lines() {
            return text;
        }
        Tokens::lines(&text, &self.tokens.rules)
            .iter()
            .filter(|line| !self.ignores(line))
            .flatten()
            .copied()
            .collect()
    }
}
