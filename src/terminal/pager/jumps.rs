//! Makes `n` and `N` in less go to the next and the previous file or commit.
//!
//! Before any search, those keys repeat the last search in less's history. Less reads that file when
//! it starts, and merges the new entries into it when it quits. So less is given a path that goes
//! through a symbolic link. At first the link leads to a private copy of the history that ends with
//! our pattern. As soon as less has started, the copy is deleted and the link is pointed at the
//! folder of the real history. Less then saves the user's searches itself, and never saves the pattern.
//!
//! An initial command such as `+/PATTERN` would be simpler, but it scrolls short output, stops at a
//! prompt if the first screen has no match, and leaves the pattern in the history.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt, symlink};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use tempfile::TempDir;

use crate::base::child;

/// This matches a banner, and the first line of a commit from git, Mercurial, a mail or `--oneline`.
/// A graph may come before any of them.
const PATTERN: &str = r"^[|:/\\ ]*━━ |^([|/\\ ]*\*[|/\\ .-]* )?(commit [0-9a-f]{7}|[0-9a-f]{7,} )|^([|:/\\ ]*[@o*x][|:/\\ ]* )?changeset: |^From [0-9a-f]{40} ";

const TITLE: &str = ".less-history-file:\n";

/// The path that less knows its history by. Dropping it removes the link.
pub struct History {
    directory: TempDir,
    /// The file name of both the copy and the real history.
    name: OsString,
    /// The folder of the real history, or `None` if the user keeps no history.
    own_folder: Option<PathBuf>,
}

impl History {
    /// Returns `None` if there is nowhere to write the copy.
    pub fn lend() -> Option<Self> {
        let own = own_history().and_then(|path| path::absolute(path).ok());
        let private = fs::Permissions::from_mode(0o700);
        let history = Self {
            directory: tempfile::Builder::new().prefix("lcsdiff").permissions(private).tempdir().ok()?,
            name: own.as_deref().and_then(Path::file_name).unwrap_or(OsStr::new("history")).into(),
            own_folder: own.as_deref().and_then(Path::parent).map(Path::to_path_buf),
        };
        let entries =
            own.and_then(|path| fs::read(path).ok()).filter(|text| text.starts_with(TITLE.as_bytes()));
        let text =
            [&entries.unwrap_or(TITLE.into())[..], format!(".search\n\"{PATTERN}\n").as_bytes()].concat();

        fs::create_dir(history.copy_folder()).ok()?;
        symlink(history.copy_folder(), history.link()).ok()?;
        let copy = history.copy_folder().join(&history.name);
        fs::File::options()
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(&copy)
            .ok()?
            .write_all(&text)
            .ok()?;
        child::remove_after_wait(&[&copy, &history.copy_folder(), &history.link(), history.directory.path()]);
        Some(history)
    }

    pub fn path(&self) -> PathBuf {
        self.link().join(&self.name)
    }

    fn link(&self) -> PathBuf {
        self.directory.path().join("folder")
    }

    fn copy_folder(&self) -> PathBuf {
        self.directory.path().join("copy")
    }

    /// Call this once less has read some of its input, and so has also read the copy. If it fails,
    /// less cannot save this session's searches, which less does not report either.
    pub fn switch_to_own(&self) {
        let _ = fs::remove_dir_all(self.copy_folder());
        let _ = fs::remove_file(self.link());
        if let Some(folder) = &self.own_folder {
            let _ = symlink(folder, self.link());
        }
    }
}

/// Looks for the user's history in the places where less does, in the same order.
fn own_history() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(path) = variable("LESSHISTFILE") {
        return Some(path).filter(|path| path != Path::new("-") && path != Path::new("/dev/null"));
    }
    let home = variable("HOME")?;
    let folders = [variable("XDG_STATE_HOME"), Some(home.join(".local/state")), variable("XDG_DATA_HOME")];
    let found =
        folders.into_iter().flatten().map(|folder| folder.join("lesshst")).find(|path| path.is_file());
    Some(found.unwrap_or(home.join(".lesshst")))
}
