//! Options that cannot apply to the task or the format, each refused by name.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Task;
use super::args::Args;
use crate::base::Pair;
use crate::input::is_stdin;
use crate::render::Format;

impl Args {
    pub fn refuse_misfits(&self, task: &Task, format: &Format) -> Result<()> {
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
        refuse(self.compare.parse.is_some(), "--parse", first_given(script).or(first_given(not_files)))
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
