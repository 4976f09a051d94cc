//! Reads a file of the working tree by a path that a patch supplied.

use std::env;
use std::fs::OpenOptions;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use super::MOST_BYTES;

/// The contents of each file that the path may mean. It starts at the `top` of the working tree, or with
/// `git diff --relative` where the user is, which git tells its pager in `GIT_PREFIX`.
pub fn candidates(top: &Path, path: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut starts = vec![top.to_owned()];
    starts.extend(env::var_os("GIT_PREFIX").map(|prefix| top.join(prefix)));
    starts.extend(env::current_dir());
    starts.dedup();
    let path =
        as_path(path).filter(|path| path.components().all(|part| matches!(part, Component::Normal(_))));
    starts.into_iter().filter_map(move |start| read_within(top, &start.join(path.as_ref()?)))
}

fn as_path(bytes: &[u8]) -> Option<PathBuf> {
    #[cfg(unix)]
    return Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into());
    #[cfg(not(unix))]
    return str::from_utf8(bytes).ok().map(PathBuf::from);
}

fn read_within(top: &Path, path: &Path) -> Option<Vec<u8>> {
    let path = path.canonicalize().ok()?;
    let is_gits_own = path.strip_prefix(top).ok()?.iter().any(|name| name.eq_ignore_ascii_case(".git"));
    // Merely opening a device or a pipe can block or have effects.
    if is_gits_own || !path.symlink_metadata().ok()?.is_file() {
        return None;
    }
    let mut options = OpenOptions::new();
    // These flags cover a file that is replaced after the check above.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        libc::O_NOFOLLOW | libc::O_NONBLOCK | libc::O_NOCTTY,
    );
    let file = options.read(true).open(path).ok()?;
    let found = file.metadata().ok().filter(|found| found.is_file() && found.len() <= MOST_BYTES as u64)?;
    let mut bytes = Vec::with_capacity(found.len() as usize);
    file.take(found.len()).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
