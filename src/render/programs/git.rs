//! The lines of git's header for a file, which `git apply` and `patch` read.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::base::Pair;
use crate::render::paint::names;

/// The `diff --git` line, and those for the modes. A side that has no file has no mode.
pub fn opening(paths: Pair<&Path>, modes: Pair<Option<&str>>) -> Vec<Vec<u8>> {
    let Pair { old, new } = labels(paths);
    let mut lines = vec![[b"diff --git ", names::bytes(&old), b" ", names::bytes(&new)].concat()];
    match (modes.old, modes.new) {
        (None, Some(new)) => lines.push(format!("new file mode {new}").into()),
        (Some(old), None) => lines.push(format!("deleted file mode {old}").into()),
        (Some(old), Some(new)) if old != new => {
            lines.extend([format!("old mode {old}"), format!("new mode {new}")].map(Vec::from));
        }
        _ => {}
    }
    lines
}

/// `a/PATH` and `b/PATH`.
pub fn labels(paths: Pair<&Path>) -> Pair<PathBuf> {
    let label = |(prefix, path): (&str, &Path)| OsString::from_iter([OsStr::new(prefix), path.as_os_str()]);
    Pair::new("a/", "b/").zip(paths).map(|side| quoted(label(side).as_ref()))
}

/// Quoted where git would quote it: for anything odd but a space.
fn quoted(path: &Path) -> PathBuf {
    let quoted = names::for_header(names::bytes(path), true);
    if quoted.contains(&b'\\') { String::from_utf8_lossy(&quoted).into_owned().into() } else { path.into() }
}
