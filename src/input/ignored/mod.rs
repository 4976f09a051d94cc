//! What `--gitignore` and `--exclude-path` leave out of a walk.
//!
//! A path is left out only if the rules of both trees ignore it, so that no edit to a
//! `.gitignore` can hide a change.

mod pattern;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::{Encoding, Operand};
use crate::base::{Fault, Pair, SIDES};

const NAME: &str = ".gitignore";

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub gitignore: bool,
    /// Patterns for paths from the roots.
    pub paths: Option<Gitignore>,
}

/// The patterns of `--exclude-path`, or why one of them could match nothing.
pub fn path_patterns(globs: &[String], ignore_case: bool) -> Result<Option<Gitignore>, String> {
    if globs.is_empty() {
        return Ok(None);
    }
    let mut builder = GitignoreBuilder::new(".");
    builder.case_insensitive(ignore_case).map_err(|error| error.to_string())?;
    for glob in globs {
        let (negation, path) = glob.split_at(usize::from(glob.starts_with('!')));
        let line = path.strip_prefix("./").map_or(glob.clone(), |path| format!("{negation}/{path}"));
        let is_within = !line.trim_start_matches('!').split('/').any(|name| name == "." || name == "..");
        let added = pattern::translate(&line)
            .filter(|_| is_within)
            .and_then(|line| builder.add_line(None, &line).ok());
        added.ok_or_else(|| format!("'{glob}' is not a pattern that can match a path"))?;
    }
    builder.build().map(Some).map_err(|error| error.to_string())
}

/// One `.gitignore`.
struct File {
    /// From the root.
    directory: PathBuf,
    patterns: Gitignore,
}

/// One tree's rules within a directory.
#[derive(Clone, Default)]
struct Rules {
    /// Outermost first.
    files: Vec<Arc<File>>,
    /// They ignore the directory itself, and so all that is in it.
    ignore_all: bool,
}

impl Rules {
    fn ignore(&self, path: &Path, is_directory: bool) -> bool {
        let verdict = |file: &Arc<File>| match file
            .patterns
            .matched(path.strip_prefix(&file.directory).ok()?, is_directory)
        {
            Match::None => None,
            found => Some(found.is_ignore()),
        };
        self.ignore_all || self.files.iter().rev().find_map(verdict) == Some(true)
    }
}

/// The rules in force in a pair of directories.
#[derive(Default)]
pub struct Scope {
    /// From the roots.
    directory: PathBuf,
    rules: Pair<Rules>,
    /// Outer rules spare the directory's `.gitignore`. It may not hide itself, and so its own changes.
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
        if !options.gitignore && options.paths.is_none() {
            return Ok(scope);
        }
        if let Some(outer) = outer {
            scope.directory = outer.directory.join(directories.new.path().file_name().unwrap_or_default());
            scope.rules = outer.rules.each().map(|rules| Rules {
                files: rules.files.clone(),
                ignore_all: rules.ignore(&scope.directory, true),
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
        if !options.gitignore && options.paths.is_none() {
            return false;
        }
        let path = self.directory.join(name);
        let by_rules = || !(self.keeps_gitignore && name == NAME) && self.both_ignore(&path, is_directory);
        options.paths.as_ref().is_some_and(|paths| paths.matched(&path, is_directory).is_ignore())
            || options.gitignore && (name == ".git" || by_rules())
    }

    fn both_ignore(&self, path: &Path, is_directory: bool) -> bool {
        self.rules.all(|rules| rules.ignore(path, is_directory))
    }
}

/// The `.gitignore` of a directory, if it has one. As in git, a link does not count.
fn read(directory: &Operand, from_root: &Path) -> Result<Option<Arc<File>>, Fault> {
    let path = directory.path().join(NAME);
    if directory.is_absent() || !path.symlink_metadata().is_ok_and(|found| found.is_file()) {
        return Ok(None);
    }
    let bytes = fs::read(&path).map_err(|error| Fault::io(&path, &error))?;
    let mut builder = GitignoreBuilder::new(".");
    for line in bytes.strip_prefix(Encoding::Utf8.bom()).unwrap_or(&bytes).split(|&byte| byte == b'\n') {
        // As in git, a malformed pattern matches nothing.
        if let Some(line) = pattern::text(line).and_then(|line| pattern::translate(&line)) {
            let _ = builder.add_line(None, &line);
        }
    }
    let patterns = builder.build().map_err(|error| Fault::new(&path, error))?;
    Ok(Some(Arc::new(File { directory: from_root.into(), patterns })))
}
