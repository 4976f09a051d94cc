//! Options that cannot apply to the task or the format, each refused by name.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Task;
use super::args::Args;
use crate::base::Pair;
use crate::input::is_stdin;

impl Args {
    pub fn refuse_misfits(&self, task: &Task) -> Result<()> {
        if matches!(task, Task::Print(_)) {
            return Ok(());
        }
        let flags = &self.directories;
        let for_trees =
            [(flags.gitignore, "--gitignore"), (!flags.exclude_path.is_empty(), "--exclude-path")];
        if let Some(option) = first_given(for_trees)
            && !self.may_compare_trees(task)
        {
            bail!("{option} applies only to a diff of two directories");
        }
        Ok(())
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
