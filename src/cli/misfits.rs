//! Options that cannot apply to the task or the format, each refused by name.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::args::Args;
use super::getopt::CommandLine;
use super::{Patch, PatchMode, Task};
use crate::base::Pair;
use crate::input::data::KeyPath;
use crate::input::is_stdin;
use crate::render::Format;
use crate::tokens::Unit;

impl Args {
    pub fn refuse_misfits(&self, task: &Task, format: &Format, line: &CommandLine) -> Result<()> {
        if matches!(task, Task::Print(_)) {
            return Ok(());
        }
        if let Some(option) = self.needs_files(format, line).filter(|_| matches!(task, Task::Patch(_))) {
            bail!(
                "{option} cannot be used with a patch on standard input; give the missing operands OLD and NEW"
            );
        }
        let flags = &self.directories;
        if let Some(option) = self
            .exclusion()
            .filter(|_| matches!(task, Task::Patch(Patch { mode: PatchMode::LineForLine, .. })))
        {
            bail!(
                "{option} cannot be used with a patch that goes from standard input to a pipe, which keeps \
                 every line for git add -p; add --readable or -d to leave files out"
            );
        }
        let names_its_files = matches!(task, Task::Patch(_) | Task::Git { .. });
        let for_trees = [
            (flags.gitignore, "--gitignore"),
            (!flags.exclude_path.is_empty() && !names_its_files, "--exclude-path"),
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
        let not_files =
            [(self.compare.fasta, "--fasta"), (matches!(task, Task::Patch(_)), "a patch on standard input")];
        refuse(self.parses(), "--parse", first_given(script).or(first_given(not_files)))?;
        if !self.ignore.ignore_key.is_empty() && !self.parses() {
            bail!("--ignore-key applies only to data; add --parse json or --parse yaml");
        }
        let needs_line_order = first_given(script).or(first_given(not_files)).or(self.needs_line_order(line));
        refuse(self.ignores_line_order(), "--ignore-order", needs_line_order)?;
        refuse(self.ignore.ignore_order, "--ignore-order", self.needs_order())
    }

    /// A patch has only the lines and the files that its producer chose.
    fn needs_files(&self, format: &Format, line: &CommandLine) -> Option<&str> {
        let Self { display, directories, .. } = self;
        first_given([
            (matches!(format, Format::Context { .. }), "the context format (-c)"),
            (matches!(format, Format::Normal), "--normal"),
            (matches!(format, Format::Ed), "-e (--ed)"),
            (matches!(format, Format::ForwardEd), "-f (--forward-ed)"),
            (matches!(format, Format::Rcs), "-n (--rcs)"),
            (matches!(format, Format::Merged(_)), "-D (--ifdef) or a --line-format or group format"),
            (self.context_counts(line).next().is_some(), "-U (--unified) with a number of lines"),
            (self.formats.brief, "-q (--brief)"),
            (self.compare.min_similarity.is_some(), "--min-similarity"),
            (!display.label.is_empty(), "-L (--label)"),
            (!display.show_function_line.is_empty(), "-F (--show-function-line)"),
            (display.report_identical_files, "-s (--report-identical-files)"),
            (directories.recursive, "-r (--recursive)"),
            (directories.new_file, "-N (--new-file)"),
            (directories.unidirectional_new_file, "-P (--unidirectional-new-file)"),
            (!directories.starting_file.is_empty(), "-S (--starting-file)"),
            (directories.no_dereference, "--no-dereference"),
            (directories.ignore_file_name_case && self.exclusion().is_none(), "--ignore-file-name-case"),
        ])
    }

    /// The first option that leaves files out by their names or paths.
    fn exclusion(&self) -> Option<&str> {
        let flags = &self.directories;
        first_given([
            (!flags.exclude.is_empty(), "-x (--exclude)"),
            (!flags.exclude_from.is_empty(), "-X (--exclude-from)"),
            (!flags.exclude_path.is_empty(), "--exclude-path"),
        ])
    }

    fn context_counts<'a>(&'a self, line: &'a CommandLine) -> impl Iterator<Item = &'a usize> {
        let formats = &self.formats;
        // `--unified` and `--context` with no number give the default.
        let long = formats.unified.iter().chain(&formats.context).filter(|&&count| count != 3);
        long.chain(&formats.unified_lines).chain(&formats.context_lines).chain(&line.bare_number)
    }

    fn needs_order(&self) -> Option<&str> {
        let ignore = &self.ignore;
        first_given([
            // Nearness is not transitive, so there are no copies to count.
            (ignore.abs_tol.is_some(), "--abs-tol"),
            (ignore.rel_tol.is_some(), "--rel-tol"),
            (ignore.ignore_key.iter().any(KeyPath::has_index), "an index in --ignore-key; [] is any element"),
        ])
    }

    fn needs_line_order(&self, line: &CommandLine) -> Option<&str> {
        let Self { compare, formats, .. } = self;
        first_given([
            (self.unit() != Unit::Line, "--words, --chars or --by, as it compares lines"),
            (self.question().is_some(), "a question about the LCS"),
            (compare.readable, "--readable"),
            (self.display.color_moved == Some(true), "--color-moved"),
            (self.display.left_column, "--left-column"),
            (!formats.ifdef.is_empty(), "-D"),
            (self.context_counts(line).any(|&count| count > 0), "lines of context (-U or -C)"),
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
