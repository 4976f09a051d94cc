//! Git's ways of calling a diff program. All of them set `GIT_DIFF_PATH_COUNTER`.
//!
//! An external diff gets, after any options of its own, `PATH OLD-FILE OLD-ID
//! OLD-MODE NEW-FILE NEW-ID NEW-MODE`; then for a rename or copy `NEW-PATH`, and
//! usually lines that describe it. An unmerged file gets `PATH` alone. A difftool
//! gets two files, and with `-x` the path in `BASE`.

mod ask;
mod external;

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::{GitSection, Task};
use crate::base::Pair;
use crate::base::paths::is_null;
use crate::base::program::as_gnu;
use crate::render::programs::git;
use external::External;

pub enum Call {
    /// Git is not the caller.
    Direct,
    /// Also anything that a difftool or an external diff runs in its turn.
    Difftool {
        path: Option<OsString>,
    },
    External(Box<External>),
    Unmerged(OsString),
}

impl Call {
    /// Takes git's arguments off the end of `words`, since a path may look like an option.
    pub fn take_from(words: &mut Vec<OsString>, only_options: impl Fn(&[OsString]) -> bool) -> Self {
        if env::var_os("GIT_DIFF_PATH_COUNTER").is_none() {
            return Self::Direct;
        }
        if let Some(external) = External::take_from(words) {
            return Self::External(external.into());
        }
        if let Some(files) = words.last_chunk_mut() {
            name_the_file_called_dash(files);
        }
        if let Some(path) = env::var_os("BASE").filter(|path| !path.is_empty())
            && let Some(files) = words.len().checked_sub(2)
            && words[files..].iter().all(|file| Path::new(file).symlink_metadata().is_ok())
        {
            if !words.iter().any(|word| word == "--") {
                words.insert(files, "--".into());
            }
            return Self::Difftool { path: Some(path).filter(|_| !as_gnu()) };
        }
        match words.split_last() {
            Some((path, rest)) if only_options(rest) && may_be_unmerged(path) => {
                let call = Self::Unmerged(path.clone());
                words.pop();
                call
            }
            _ => Self::Difftool { path: None },
        }
    }

    pub fn is_from_git(&self) -> bool {
        !matches!(self, Self::Direct)
    }

    pub fn is_about_link(&self) -> bool {
        matches!(self, Self::External(call) if call.is_link().any(|&is_link| is_link))
    }

    /// Git starts a separate process for each changed file.
    pub fn sees_every_file(&self) -> bool {
        !self.is_from_git() || env::var_os("GIT_DIFF_PATH_TOTAL").is_some_and(|total| total == "1")
    }

    /// Whether git's own pager is reading the output.
    pub fn is_paged(&self) -> bool {
        self.is_from_git() && ask::is_true("GIT_PAGER_IN_USE")
    }

    /// The command of that pager.
    pub fn pager(&self) -> Option<String> {
        self.is_paged().then(ask::pager)?
    }

    /// The names that the repository gives the two files.
    pub fn labels(&self, operands: &[OsString]) -> Option<Pair<PathBuf>> {
        let (paths, missing) = match (self, operands) {
            (Self::Difftool { path: Some(path) }, [old, new]) => {
                (Pair::new(path, path), Pair::new(old, new).map(|file| is_null(file.as_ref())))
            }
            (Self::External(call), _) => (call.paths.each(), call.modes.each().map(Option::is_none)),
            _ => return None,
        };
        let labels = git::labels(paths.map(Path::new));
        Some(labels.zip(missing).map(|(label, missing)| if missing { "/dev/null".into() } else { label }))
    }

    /// `None` unless git is calling an external diff.
    pub fn task(&self, as_patch: bool) -> Option<Task> {
        let (path, sections) = match self {
            Self::Direct | Self::Difftool { .. } => return None,
            Self::Unmerged(path) => {
                let preamble = vec![[b"* Unmerged path ", path.as_encoded_bytes()].concat()];
                (path, vec![GitSection { preamble, files: None, differs: true }])
            }
            Self::External(call) => (&call.paths.old, call.sections(as_patch)),
        };
        Some(Task::Git { sections, trusted: ask::trusts_exit_status(path) })
    }
}

/// A difftool is never called for an unmerged path, and a word that looks like an option mostly is one.
fn may_be_unmerged(word: &OsStr) -> bool {
    let in_difftool =
        env::var_os("GIT_EXTERNAL_DIFF").is_some_and(|program| program == "git-difftool--helper");
    !in_difftool && (!word.as_encoded_bytes().starts_with(b"-") || ask::is_unmerged(word))
}

/// Beside git's copy of a file called `-`, or beside no file, `-` is that file in the work tree.
fn name_the_file_called_dash(files: &mut [OsString; 2]) {
    let is_about_dash = match env::var_os("BASE") {
        Some(path) => path == "-",
        None => files.iter().any(|file| is_null(file.as_ref()) || file.as_encoded_bytes().ends_with(b"/-")),
    };
    if is_about_dash && Path::new("./-").symlink_metadata().is_ok() {
        files.iter_mut().filter(|file| *file == "-").for_each(|file| *file = "./-".into());
    }
}
