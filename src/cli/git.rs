//! Git's ways of calling a diff program. All of them set `GIT_DIFF_PATH_COUNTER`.
//!
//! An external diff gets, after any options of its own, `PATH OLD-FILE OLD-ID
//! OLD-MODE NEW-FILE NEW-ID NEW-MODE`; then for a rename or copy `NEW-PATH`, and
//! usually lines that describe it. An unmerged file gets `PATH` alone. A difftool
//! gets two files, and with `-x` the path in `BASE`.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Task;
use crate::base::Pair;
use crate::input::Operand;
use crate::render::names;

/// The mode and the object name of a side that has no file.
const NONE: &str = ".";

pub enum Call {
    /// Git is not the caller.
    Direct,
    Difftool {
        path: Option<OsString>,
    },
    External {
        paths: Pair<OsString>,
        files: Pair<OsString>,
        modes: Pair<OsString>,
        details: OsString,
    },
    Unmerged(OsString),
}

impl Call {
    /// Takes git's arguments off the end of `words`, since a path may look like an option.
    pub fn take_from(words: &mut Vec<OsString>, only_options: impl Fn(&[OsString]) -> bool) -> Self {
        if env::var_os("GIT_DIFF_PATH_COUNTER").is_none() {
            return Self::Direct;
        }
        let is = |word: &OsStr, lengths: &[usize]| {
            let digits = word.as_encoded_bytes();
            word == NONE || lengths.contains(&digits.len()) && digits.iter().all(u8::is_ascii_hexdigit)
        };
        let fits = |start: &usize| {
            [2, 5].iter().all(|at| is(&words[start + at], &[40, 64]) && is(&words[start + at + 1], &[6]))
        };
        if let Some(start) = (7..=9).filter_map(|count| words.len().checked_sub(count)).find(fits) {
            let taken = words.split_off(start);
            let at = |old: usize, new: usize| {
                Pair::new(taken[old].clone(), taken.get(new).unwrap_or(&taken[old]).clone())
            };
            return Self::External {
                paths: at(0, 7),
                files: at(1, 4),
                modes: at(3, 6),
                details: taken.get(8).cloned().unwrap_or_default(),
            };
        }
        if let Some(path) = env::var_os("BASE").filter(|path| !path.is_empty())
            && let Some(files) = words.len().checked_sub(2)
            && words[files..].iter().all(|file| Path::new(file).symlink_metadata().is_ok())
        {
            if !words.iter().any(|word| word == "--") {
                words.insert(files, "--".into());
            }
            return Self::Difftool { path: Some(path) };
        }
        match words.split_last() {
            Some((path, rest)) if only_options(rest) => {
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

    /// Whether git's own pager is reading the output.
    pub fn is_paged(&self) -> bool {
        self.is_from_git() && is_true("GIT_PAGER_IN_USE")
    }

    /// The command of that pager.
    pub fn pager(&self) -> Option<String> {
        self.is_paged().then(|| ask(["var", "GIT_PAGER"]))?
    }

    /// The names that the repository gives the two files.
    pub fn labels(&self, operands: &[OsString]) -> Option<Pair<PathBuf>> {
        let (paths, missing) = match (self, operands) {
            (Self::Difftool { path: Some(path) }, [old, new]) => {
                (Pair::new(path, path), Pair::new(old, new).map(|file| file == "/dev/null"))
            }
            (Self::External { paths, modes, .. }, _) => (paths.each(), modes.each().map(|mode| mode == NONE)),
            _ => return None,
        };
        Some(
            prefixed(paths)
                .zip(missing)
                .map(|(label, missing)| if missing { "/dev/null".into() } else { label }),
        )
    }

    /// `None` unless git is calling an external diff.
    pub fn task(&self) -> Option<Task> {
        let line = |start: &str, rest: &OsStr| [start.as_bytes(), rest.as_encoded_bytes()].concat();
        let (preamble, files) = match self {
            Self::Direct | Self::Difftool { .. } => return None,
            Self::Unmerged(path) => (vec![line("* Unmerged path ", path)], None),
            Self::External { paths, files, modes, details } => {
                let Pair { old, new } = prefixed(paths.each());
                let mut lines = vec![[b"diff --git ", names::bytes(&old), b" ", names::bytes(&new)].concat()];
                if modes.old == NONE {
                    lines.push(line("new file mode ", &modes.new));
                } else if modes.new == NONE {
                    lines.push(line("deleted file mode ", &modes.old));
                } else if modes.old != modes.new {
                    lines.extend([line("old mode ", &modes.old), line("new mode ", &modes.new)]);
                }
                lines.extend(
                    details
                        .as_encoded_bytes()
                        .split(|&byte| byte == b'\n')
                        .filter(|line| !line.is_empty())
                        .map(Vec::from),
                );
                let operand = |(file, mode): (&OsString, &OsString)| match file {
                    _ if mode == NONE => Operand::Absent(file.into()),
                    _ if file == "-" => Operand::File("./-".into()),
                    _ => Operand::File(file.into()),
                };
                (lines, Some(files.each().zip(modes.each()).map(operand)))
            }
        };
        Some(Task::Git { preamble, files, trusted: is_true("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE") })
    }
}

/// `a/PATH` and `b/PATH`, quoted where git would quote them: for anything odd but a space.
fn prefixed(paths: Pair<&OsString>) -> Pair<PathBuf> {
    Pair::new("a/", "b/").zip(paths).map(|(prefix, path)| {
        let label = OsString::from_iter([OsStr::new(prefix), path]);
        let quoted = names::for_header(label.as_encoded_bytes(), true);
        if quoted.contains(&b'\\') {
            String::from_utf8_lossy(&quoted).into_owned().into()
        } else {
            label.clone().into()
        }
    })
}

/// What a git command prints, if it succeeds.
fn ask(args: impl IntoIterator<Item: AsRef<OsStr>>) -> Option<String> {
    let output = Command::new("git").args(args).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').into())
}

/// As git reads a boolean.
fn is_true(variable: &str) -> bool {
    let value = env::var(variable).unwrap_or_default().to_ascii_lowercase();
    matches!(&*value, "true" | "yes" | "on") || value.parse::<i64>().is_ok_and(|number| number != 0)
}
