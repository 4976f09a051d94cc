//! What the operands and the mode flags ask lcsdiff to do.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::args::Args;
use super::format::agreed;
use super::git::Call;
use super::{OneLine, Patch, PatchMode, Question, Task, generate};
use crate::base::{Pair, SIDES, Side, files, program};
use crate::input::patch::Stream;
use crate::input::{Operand, is_stdin};
use crate::render::{self, Format, Reader};
use crate::terminal;
use crate::tokens::Unit;

impl Args {
    pub fn question(&self) -> Option<Question> {
        let asked = &self.questions;
        let all = Question::All { limit: Some(asked.limit.unwrap_or(1000)).filter(|&limit| limit > 0) };
        let flags = [
            (asked.length, Question::Length),
            (asked.similarity, Question::Similarity),
            (asked.lcs, Question::Lcs),
            (asked.all_lcs, all),
            (asked.count_lcs, Question::Count),
            (asked.table, Question::Table),
        ];
        flags.into_iter().find_map(|(given, question)| given.then_some(question))
    }

    pub fn task(&self, render: &render::Options, call: &Call) -> Result<Task> {
        let Self { other, compare, operands, .. } = self;
        if other.help {
            return Ok(Task::Print(generate::help()));
        } else if other.summary && !render.paint.reader.is_gnu() {
            return Ok(Task::Print(generate::summary()));
        } else if other.version {
            return Ok(Task::Print(generate::version()));
        } else if let Some(what) = other.generate {
            return generate::generate(what).map(Task::Print);
        } else if let Some(task) = call.task(!render.format.is_report() && !render.brief) {
            if self.question().is_some() || compare.fasta || compare.strings {
                bail!("as git's external diff, lcsdiff only prints diffs of files; use git difftool -x");
            }
            return Ok(task);
        }
        let operand = |word: &OsString| {
            if compare.strings { Operand::Literal(word.clone()) } else { Operand::File(word.into()) }
        };
        let inputs: Vec<Operand> = operands.iter().map(operand).collect();
        if let Some(question) = self.question() {
            if !matches!(render.format, Format::Unified(_) | Format::Bare | Format::Json(_)) {
                bail!("questions about the LCS are answered as text or with --format json");
            }
            Ok(Task::Ask { question, operands: inputs, fasta: compare.fasta })
        } else if compare.fasta {
            Ok(Task::Align(inputs))
        } else if compare.strings {
            Ok(Task::Strings(self.two_operands()?.map(operand)))
        } else if render.paint.reader.is_gnu()
            || !self.directories.from_file.is_empty()
            || !self.directories.to_file.is_empty()
        {
            self.compare(render)
        } else if operands.is_empty() {
            self.patch(render)
        } else if let [only] = &operands[..]
            // `git am -i` gives its pager a file. A script that forgot an operand must still fail.
            && terminal::is_terminal()
            && !render.format.is_report()
            && !render.brief
            && Stream::holds_patch(only.as_ref())
        {
            Ok(Task::Patch(Patch { mode: PatchMode::Realign, file: Some(only.into()) }))
        } else {
            self.compare(render)
        }
    }

    fn compare(&self, render: &render::Options) -> Result<Task> {
        let paths = self.operands.iter().map(PathBuf::from);
        let pairs: Vec<Pair<PathBuf>> = if let Some(old) = agreed(&self.directories.from_file, "--from-file")?
        {
            paths.map(|new| Pair::new(old.clone(), new)).collect()
        } else if let Some(new) = agreed(&self.directories.to_file, "--to-file")? {
            paths.map(|old| Pair::new(old, new.clone())).collect()
        } else {
            vec![self.two_operands()?.map(PathBuf::from)]
        };
        let pairs: Vec<Pair<PathBuf>> =
            pairs.into_iter().map(|pair| pair.map(name_piped_directory)).collect();
        if matches!(render.format, Format::Merged(_)) && pairs.iter().any(|pair| self.are_directories(pair)) {
            if render.paint.reader.is_gnu() {
                bail!(OneLine("-D option not supported with directories".into()));
            }
            bail!("-D and the line and group formats are not supported with directories");
        }
        Ok(Task::Compare(pairs))
    }

    /// With `-N`, what is missing stands for an empty directory.
    pub fn are_directories(&self, paths: &Pair<PathBuf>) -> bool {
        let found = paths.each().map(|path| match self.directories.no_dereference {
            true => path.symlink_metadata(),
            false => path.metadata(),
        });
        let is_directory = found.each().map(|found| found.as_ref().is_ok_and(fs::Metadata::is_dir));
        let may_be_absent = self.absent_is_empty();
        let counts = |side: Side| {
            let is_absent = side.pick(&found).is_err() && !is_stdin(side.pick(paths).as_path());
            *side.pick(&is_directory) || is_absent && *side.pick(&may_be_absent)
        };
        is_directory.any(|&is| is) && SIDES.all(|&side| counts(side))
    }

    fn two_operands(&self) -> Result<Pair<&OsString>> {
        match &self.operands[..] {
            [] => bail!("missing operand after '{}'", program::name()),
            [only] => bail!("missing operand after '{}'", only.display()),
            [old, new] => Ok(Pair::new(old, new)),
            [_, _, extra, ..] => bail!("extra operand '{}'", extra.display()),
        }
    }

    fn patch(&self, render: &render::Options) -> Result<Task> {
        // A script whose operands came out empty must not be told that all is well.
        if io::stdin().is_terminal() || files::input_is_null() {
            bail!("missing operands. Usage: lcsdiff [OPTIONS] OLD NEW, or a patch on standard input");
        }
        let names_a_view = !matches!(render.format, Format::Unified(_))
            || render.unit != Unit::Line
            || self.compare.minimal
            || self.compare.readable;
        let realigns = names_a_view || matches!(render.paint.reader, Reader::Screen(_));
        Ok(Task::Patch(Patch {
            mode: if realigns { PatchMode::Realign } else { PatchMode::LineForLine },
            file: None,
        }))
    }
}

/// `-` is a directory like any other if standard input is one.
fn name_piped_directory(path: PathBuf) -> PathBuf {
    let input = Path::new("/dev/stdin");
    if is_stdin(&path) && input.is_dir() { input.canonicalize().unwrap_or(path) } else { path }
}
