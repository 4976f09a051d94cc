//! Decides what `--gitignore` and `--exclude-path` leave out of a walk.
//!
//! A path is left out only if the rules of both trees ignore it, so that no edit to a
//! `.gitignore` can hide a change.

mod lone;
mod pattern;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Encoding, Operand};
use crate::base::{Fault, Pair, SIDES};
pub use lone::{AllIgnored, all_ignored};
use pattern::Pattern;

const NAME: &str = ".gitignore";

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gitignore: bool,
    /// The patterns of `--exclude-path`, which are relative to the roots.
    pub paths: Option<Patterns>,
}

impl Options {
    pub fn are_active(&self) -> bool {
        self.gitignore || self.paths.is_some()
    }
}

#[derive(Clone, Debug)]
pub struct Patterns(Vec<Pattern>);

impl Patterns {
    /// Returns whether the last pattern that matches ignores `path`, or `None` if none matches.
    fn ignore(&self, path: &Path, is_directory: bool) -> Option<bool> {
        self.ignore_names(&Vec::from_iter(path.iter().map(OsStr::as_encoded_bytes)), is_directory)
    }

    /// As [`ignore`](Self::ignore), for a path that is given as its names.
    pub fn ignore_names(&self, names: &[&[u8]], is_directory: bool) -> Option<bool> {
        self.0.iter().rev().find(|pattern| pattern.matches(names, is_directory)).map(|found| !found.negated)
    }
}

/// Parses the patterns of `--exclude-path`. One that could match nothing is an error.
pub fn path_patterns(globs: &[String], ignore_case: bool) -> Result<Option<Patterns>, String> {
    let parse = |glob: &String| {
        let (negation, path) = glob.split_at(usize::from(glob.starts_with('!')));
        let line = path.strip_prefix("./").map_or(glob.clone(), |path| format!("{negation}/{path}"));
        let is_within = !line.trim_start_matches('!').split('/').any(|name| name == "." || name == "..");
        Pattern::new(line.as_bytes(), ignore_case)
            .filter(|_| is_within)
            .ok_or_else(|| format!("'{glob}' is not a pattern that can match a path"))
    };
    let patterns: Vec<Pattern> = globs.iter().map(parse).collect::<Result<_, _>>()?;
    Ok((!patterns.is_empty()).then_some(Patterns(patterns)))
}

/// One `.gitignore`.
struct File {
    /// The path of its directory from the root.
    directory: PathBuf,
    patterns: Patterns,
}

/// One tree's rules within a directory.
#[derive(Clone, Default)]
struct Rules {
    /// The files that apply, with the outermost first.
    files: Vec<Arc<File>>,
    /// Whether the rules ignore the directory itself, and so everything in it.
    ignore_all: bool,
}

impl Rules {
    fn ignore(&self, path: &Path, is_directory: bool) -> bool {
        let verdict =
            |file: &Arc<File>| file.patterns.ignore(path.strip_prefix(&file.directory).ok()?, is_directory);
        self.ignore_all || self.files.iter().rev().find_map(verdict) == Some(true)
    }
}

/// The rules in force in a pair of directories.
#[derive(Default)]
pub struct Scope {
    /// The path of the directories from the roots.
    directory: PathBuf,
    rules: Pair<Rules>,
    /// Whether the directory's `.gitignore` is compared. Only outer rules can ignore it, because a
    /// file that ignored itself would hide its own changes.
    keeps_gitignore: bool,
}

impl Scope {
    /// `outer` is `None` for the roots.
    pub fn new(
        outer: Option<&Self>,
        directories: &Pair<Operand>,
        options: &Options,
    ) -> Result<Self, Vec<Fault>> {
        let mut scope = Self::default();
        if !options.are_active() {
            return Ok(scope);
        }
        if let Some(outer) = outer {
            scope.directory = outer.directory.join(directories.new.path().file_name().unwrap_or_default());
            // To git a link is never a directory, so `build/` does not ignore what is behind one.
            let is_link = directories.any(|directory| directory.path().is_symlink());
            scope.rules = outer.rules.each().map(|rules| Rules {
                files: rules.files.clone(),
                ignore_all: rules.ignore(&scope.directory, !is_link),
            });
        }
        if options.gitignore {
            let found = directories.each().map(|directory| read(directory, &scope.directory)).transpose()?;
            let own = scope.directory.join(NAME);
            scope.keeps_gitignore = !scope.both_ignore(&own, false);
            for (side, rules) in SIDES.zip(scope.rules.each_mut()).both() {
                // A tree that lacks the directory has no rules of its own to set against the other's.
                let owner = if side.pick(directories).is_absent() { side.other() } else { side };
                rules.files.extend(owner.pick(&found).clone());
            }
        }
        Ok(scope)
    }

    pub fn ignores(&self, name: &OsStr, is_directory: bool, options: &Options) -> bool {
        if !options.are_active() {
            return false;
        }
        let path = self.directory.join(name);
        let by_rules = || !(self.keeps_gitignore && name == NAME) && self.both_ignore(&path, is_directory);
        options.paths.as_ref().is_some_and(|paths| paths.ignore(&path, is_directory) == Some(true))
            || options.gitignore && (name == ".git" || by_rules())
    }

    fn both_ignore(&self, path: &Path, is_directory: bool) -> bool {
        self.rules.all(|rules| rules.ignore(path, is_directory))
    }
}

/// Reads the `.gitignore` of a directory, if it has one. As in git, a link does not count.
fn read(directory: &Operand, from_root: &Path) -> Result<Option<Arc<File>>, Fault> {
    let path = directory.path().join(NAME);
    if directory.is_absent() || !path.symlink_metadata().is_ok_and(|found| found.is_file()) {
        return Ok(None);
    }
    let bytes = fs::read(&path).map_err(|error| Fault::io(&path, &error))?;
    let lines = bytes.strip_prefix(Encoding::Utf8.bom()).unwrap_or(&bytes).split(|&byte| byte == b'\n');
    // As in git, a malformed pattern matches nothing.
    let patterns = lines.filter_map(|line| Pattern::new(line.strip_suffix(b"\r").unwrap_or(line), false));
    let patterns = Patterns(patterns.collect());
    Ok(Some(Arc::new(File { directory: from_root.into(), patterns })))
}
