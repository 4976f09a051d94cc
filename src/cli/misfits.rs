//! Options that cannot apply to the task or the format, each refused by name.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Task;
use super::args::Args;
use super::getopt::CommandLine;
use crate::base::Pair;
use crate::input::is_stdin;
use crate::render::Format;
use crate::tokens::Unit;

impl Args {
    pub fn refuse_misfits(&self, task: &Task, format: &Format, line: &CommandLine) -> Result<()> {
        if matches!(task, Task::Print(_)) {
            return Ok(());
        }
        let flags = &self.directories;
        let for_trees = [
            (flags.gitignore, "--gitignore"),
            (!flags.exclude_path.is_empty(), "--exclude-path"),
            (flags.find_renames.is_some(), "--find-renames"),
        ];
        if let Some(option) = first_given(for_trees)
            && !self.may_compare_trees(task)
        {
            bail!("{option} applies only to a diff of two directories");
        }
        let script = [
            (matches!(format, Format::Ed), "-e"),
            (matches!(format, Format::ForwardEd), "-f"),
            (matches!(format, Format::Rcs), "-n"),
        ];
        let labels = [(!self.display.label.is_empty(), "--label")];
        refuse(flags.find_renames.is_some(), "--find-renames", first_given(script).or(first_given(labels)))?;
        let not_files = [
            (self.compare.fasta, "--fasta"),
            (matches!(task, Task::Filter { .. }), "a patch on standard input"),
        ];
        refuse(self.compare.parse.is_some(), "--parse", first_given(script).or(first_given(not_files)))?;
        let needs_order = first_given(script).or(first_given(not_files)).or(self.needs_order(line));
        refuse(self.ignore.ignore_order, "--ignore-order", needs_order)
    }

    fn needs_order(&self, line: &CommandLine) -> Option<&str> {
        let Self { compare, formats, ignore, .. } = self;
        // `--unified` and `--context` with no number give the default.
        let long = formats.unified.iter().chain(&formats.context).filter(|&&count| count != 3);
        let mut counts =
            long.chain(&formats.unified_lines).chain(&formats.context_lines).chain(&line.bare_number);
        first_given([
            (self.unit() != Unit::Line, "--words, --chars or --by, as it compares lines"),
            (self.question().is_some(), "a question about the LCS"),
            // It would hide a value that moved from one object to another.
            (compare.parse.is_some(), "--parse"),
            // Nearness is not transitive, so there are no copies to count.
            (ignore.abs_tol.is_some(), "--abs-tol"),
            (ignore.rel_tol.is_some(), "--rel-tol"),
            (compare.readable, "--readable"),
            (self.display.color_moved, "--color-moved"),
            (self.display.left_column, "--left-column"),
            (!formats.ifdef.is_empty(), "-D"),
            (counts.any(|&count| count > 0), "lines of context (-U or -C)"),
        ])
    }

    /// An operand that is missing gets its own message.
    fn may_compare_trees(&self, task: &Task) -> bool {
        let may_be = |paths: &Pair<PathBuf>| {
            self.are_directories(paths) || paths.any(|path| !is_stdin(path) && !path.exists())
        };
        matches!(task, Task::Compare(pairs) if pairs.iter().any(may_be))
    }
}

fn first_given<const N: usize>(options: [(bool, &str); N]) -> Option<&str> {
    options.into_iter().find_map(|(given, name)| given.then_some(name))
}

fn refuse(given: bool, option: &str, misfit: Option<&str>) -> Result<()> {
    match misfit {
        Some(other) if given => bail!("{option} cannot be used with {other}"),
        _ => Ok(()),
    }
}
