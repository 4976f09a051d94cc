//! Makes `n` and `N` in less go to the next and the previous file or commit.
//!
//! Before any search, those keys repeat the last one in less's history. So less is lent a copy of
//! the history that ends with a pattern, and what the user searches for is then added to the real one.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tempfile::TempDir;

/// A banner, or how git, Mercurial, a mail or `--oneline` begins a commit; each perhaps behind a graph.
const PATTERN: &str = r"^[|:/\\ ]*━━ |^([|/\\ ]*\*[|/\\ .-]* )?(commit [0-9a-f]{7}|[0-9a-f]{7,} )|^([|:/\\ ]*[@o*x][|:/\\ ]* )?changeset: |^From [0-9a-f]{40} ";

const TITLE: &str = ".less-history-file:\n";

pub struct History {
    directory: TempDir,
    /// `None` if the user keeps none.
    own: Option<PathBuf>,
}

impl History {
    /// `None` if there is nowhere to write it.
    pub fn lend() -> Option<Self> {
        let own = own_history();
        let kept = own
            .as_ref()
            .and_then(|path| fs::read(path).ok())
            .filter(|kept| kept.starts_with(TITLE.as_bytes()));
        let history = Self { directory: tempfile::Builder::new().prefix("lcsdiff").tempdir().ok()?, own };
        let copy = [&kept.unwrap_or(TITLE.into())[..], format!(".search\n\"{PATTERN}\n").as_bytes()].concat();
        fs::write(history.path(), copy).ok()?;
        Some(history)
    }

    pub fn path(&self) -> PathBuf {
        self.directory.path().join("history")
    }

    /// Once less has ended. Its own history is lost as silently as less would lose it.
    pub fn give_back(self) -> Option<()> {
        let lent = fs::read(self.path()).ok()?;
        let (mut searches, mut in_searches, mut is_new) = (Vec::new(), false, false);
        for line in lent.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_prefix(b"\"") {
                Some(entry) if entry.trim_ascii() == PATTERN.trim().as_bytes() => is_new = true,
                Some(_) if in_searches && is_new => searches.extend_from_slice(line),
                Some(_) => {}
                None => in_searches = line.starts_with(b".search"),
            }
        }
        let path = self.own.filter(|_| !searches.is_empty())?;
        let mut options = fs::File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.append(true).create(true).open(path).ok()?;
        let title = if file.metadata().ok()?.len() == 0 { TITLE } else { "" };
        file.write_all(&[title.as_bytes(), b".search\n", &searches].concat()).ok()
    }
}

/// Where less looks, in its order.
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
