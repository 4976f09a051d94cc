//! The lines of git's header for a file, which `git apply` and `patch` read.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::base::Pair;
use crate::render::comparison::{Comparison, Verdict};
use crate::render::paint::names;

/// The object name of an empty file, and that of no file.
const EMPTY_TO_NONE: &str = "index e69de29..0000000";

/// All the lines for two files in trees.
pub fn header(paths: Pair<&Path>, modes: Pair<Option<&str>>, pair: &Comparison) -> Vec<Vec<u8>> {
    let has_hunks = pair.diff().is_some_and(|diff| diff.shown_changes().next().is_some());
    let mut lines = opening(paths, modes, has_hunks);
    if let Some(rename) = &pair.rename {
        lines.push(format!("similarity index {}%", rename.percent()).into());
        for (start, path) in Pair::new("rename from ", "rename to ").zip(paths).both() {
            lines.push([start.as_bytes(), names::bytes(&quoted(path))].concat());
        }
    } else if modes.new.is_none() && matches!(pair.verdict, Verdict::Identical(_)) {
        // Without this, `patch` takes the removal of an empty file for a reversed patch.
        lines.push(EMPTY_TO_NONE.into());
    } else if lines.len() == 1 && !has_hunks {
        // `git apply` would take a `diff --git` line that stands alone for the next file's.
        let Verdict::Binary = pair.verdict else { return Vec::new() };
        for (mark, label) in Pair::new("--- ", "+++ ").zip(labels(paths)).both() {
            lines.push([mark.as_bytes(), names::bytes(&label)].concat());
        }
    }
    lines
}

/// Rewords a header so that it names no file to `git apply` or `patch`, which then refuse the hunks.
///
/// Under `--parse` every file needs this, parsed or not. `patch` would give nameless hunks to the last file
/// that had a real header and no hunks of its own.
pub fn disable(header: &mut Vec<Vec<u8>>) {
    let Some(labels) = header.first().and_then(|line| line.strip_prefix(b"diff --git ")) else { return };
    header[0] = [b"diff --parse ", labels].concat();
    header.retain(|line| !line.starts_with(b"--- ") && !line.starts_with(b"+++ "));
    header.push("--- not a patch".into());
}

/// The `diff --git` line, and those for the modes. A side that has no file has no mode.
/// Unless there are hunks, `patch` takes the names from here, and needs quotes around a space.
pub fn opening(paths: Pair<&Path>, modes: Pair<Option<&str>>, has_hunks: bool) -> Vec<Vec<u8>> {
    let Pair { old, new } = labels(paths).map(|label| match names::bytes(&label) {
        label if has_hunks || label.starts_with(b"\"") || !label.contains(&b' ') => label.to_vec(),
        label => [b"\"", label, b"\""].concat(),
    });
    let mut lines = vec![[b"diff --git ", &old[..], b" ", &new].concat()];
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

/// Quotes a path where git would, which is for any unusual character but a space. A path that ends
/// in a space is quoted too, because `patch` would drop that space and write to another file.
fn quoted(path: &Path) -> PathBuf {
    let quoted = names::for_header(names::bytes(path), true);
    if quoted.contains(&b'\\') || quoted.ends_with(b" \"") {
        String::from_utf8_lossy(&quoted).into_owned().into()
    } else {
        path.into()
    }
}

pub const EXECUTABLE: &str = "100755";

/// Returns one of the two modes that git gives a file.
pub fn mode(path: &Path) -> &'static str {
    #[cfg(unix)]
    let is_executable = |found: std::fs::Metadata| std::os::unix::fs::MetadataExt::mode(&found) & 0o100 != 0;
    #[cfg(not(unix))]
    let is_executable = |_| false;
    if path.metadata().is_ok_and(is_executable) { EXECUTABLE } else { "100644" }
}
