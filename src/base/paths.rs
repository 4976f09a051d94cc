//! Paths as patches write them on every system: with forward slashes, and `/dev/null` for a missing file.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf, Prefix};

pub const NULL: &str = "/dev/null";

/// Whether it names the null device. Git passes `/dev/null` on Windows too, or else `nul`.
pub fn is_null(path: &Path) -> bool {
    let is_alias = |name| path.as_os_str().eq_ignore_ascii_case(name);
    path == Path::new(NULL) || cfg!(windows) && ["nul", r"\\.\nul"].into_iter().any(is_alias)
}

/// Whether it names the null device on a system where that cannot be examined like a file.
pub fn is_emulated(path: &Path) -> bool {
    cfg!(windows) && is_null(path)
}

/// The same file, as a patch would name it.
pub fn portable(path: PathBuf) -> PathBuf {
    if !cfg!(windows) {
        return path;
    } else if is_null(&path) {
        return NULL.into();
    }
    // After a `\\?\` prefix, a slash is not a separator.
    if let Some(Component::Prefix(prefix)) = path.components().next()
        && !matches!(prefix.kind(), Prefix::Disk(_) | Prefix::UNC(..))
    {
        return path;
    }
    let mut bytes = path.into_os_string().into_encoded_bytes();
    bytes.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    // SAFETY: the encoding is a self-synchronising superset of ASCII, and one ASCII character replaced another.
    unsafe { OsString::from_encoded_bytes_unchecked(bytes) }.into()
}

pub fn join(directory: &Path, name: impl AsRef<Path>) -> PathBuf {
    portable(directory.join(name))
}
