//! Arguments to [`Settings`].

mod args;
mod colours;
mod display;
mod format;
mod generate;
mod getopt;
mod git;
mod idle;
mod misfits;
mod patterns;
mod resolve;
mod task;
mod values;

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::FromArgMatches;
use lcsdiff::lcs::engine::GiveUp;

use crate::base::Pair;
use crate::base::program;
use crate::input::Operand;
use crate::terminal::When;
use crate::{diff, input, render, terminal};

/// Everything that a run needs, with each stage's options apart.
pub struct Settings {
    pub task: Task,
    pub input: input::Options,
    pub parse: input::data::Options,
    pub tree: input::tree::Options,
    pub diff: diff::Options,
    pub render: render::Options,
    pub output: terminal::Options,
    pub labels: Pair<Option<PathBuf>>,
    /// The labels are git's paths, for `patch` to read.
    pub labels_are_paths: bool,
    /// The options as they were typed, each after a space.
    pub switches: Vec<u8>,
    pub min_similarity: Option<f64>,
    /// For the LCS of three or more sequences.
    pub give_up: GiveUp,
    /// The least similarity of a renamed file.
    pub find_renames: Option<f64>,
    pub progress: bool,
    /// `--syntax` names a language. Whether the theme can show it may be known only once the terminal is asked.
    pub names_language: bool,
    /// Notes on the command line itself.
    pub notes: Vec<String>,
}

pub enum Task {
    /// Files or directories.
    Compare(Vec<Pair<PathBuf>>),
    /// Two texts from the command line.
    Strings(Pair<Operand>),
    /// The two FASTA records in these files.
    Align(Vec<Operand>),
    Ask {
        question: Question,
        operands: Vec<Operand>,
        fasta: bool,
    },
    /// One file for git.
    Git {
        sections: Vec<GitSection>,
        /// Git takes status 1 to mean a difference.
        trusted: bool,
    },
    /// Show a patch that another program made.
    Patch(Patch),
    /// Help, the version, the man page or completions.
    Print(Vec<u8>),
}

pub struct Patch {
    pub mode: PatchMode,
    /// `None` for standard input.
    pub file: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PatchMode {
    /// One line comes out for each line that goes in, as `git add -p` requires.
    LineForLine,
    /// Each hunk is aligned again within its own lines.
    Realign,
}

/// Two files, after lines that describe them. An unmerged file has only those.
pub struct GitSection {
    pub preamble: Vec<Vec<u8>>,
    pub files: Option<Pair<Operand>>,
    /// The lines tell of a difference, such as in name or mode.
    pub differs: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Length,
    Similarity,
    Lcs,
    All { limit: Option<usize> },
    Count,
    Table,
}

/// A refusal that GNU diff makes in one line, with no pointer to `--help`.
#[derive(Debug)]
pub struct OneLine(String);

impl fmt::Display for OneLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OneLine {}

/// A command line that has been read.
pub struct Invocation {
    args: args::Args,
    line: getopt::CommandLine,
    call: git::Call,
}

impl Invocation {
    pub fn parse(mut words: Vec<OsString>) -> Result<Self> {
        if !words.is_empty() && Path::new(&words.remove(0)).file_stem().is_some_and(|name| name == "diff") {
            program::run_as_gnu();
        }
        let only_options = |words: &[OsString]| {
            getopt::scan(&args::command(), words).is_ok_and(|line| line.is_only_options())
        };
        let call = git::Call::take_from(&mut words, only_options);
        // Setting up a hundred flags takes longer than a small diff does.
        if !words.iter().any(|word| word.as_encoded_bytes().starts_with(b"-")) {
            let args = args::Args { operands: words, ..Default::default() };
            return Ok(Self { args, line: Default::default(), call });
        }
        let command = args::command();
        let line = getopt::scan(&command, &words)?;
        let matches = command.try_get_matches_from(line.for_clap()).map_err(explain)?;
        Ok(Self { args: args::Args::from_arg_matches(&matches).map_err(explain)?, line, call })
    }

    pub fn settings(&self) -> Result<Settings> {
        resolve::settings(&self.args, &self.line, &self.call)
    }

    /// The settings for a patch that arrives coloured, if they differ from the `usual` ones. Git
    /// colours what it gives a filter exactly when it wants colour back.
    pub fn for_coloured_patch(mut self, usual: &Settings) -> Result<Option<Settings>> {
        let is_plain_pipe = matches!(usual.render.paint.reader, render::Reader::Program);
        let asked = self.args.display.color.replace(When::Always);
        (is_plain_pipe && asked != Some(When::Never) && terminal::wants_colour(true))
            .then(|| self.settings())
            .transpose()
    }
}

/// Clap's complaint, without its framing.
fn explain(error: clap::Error) -> anyhow::Error {
    let text = error.to_string();
    let lines = text
        .lines()
        .map(str::trim)
        .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let parts: Vec<&str> =
        lines.filter(|line| !line.is_empty()).map(|line| line.trim_start_matches("error: ")).collect();
    anyhow!("{}", parts.join(" "))
}
