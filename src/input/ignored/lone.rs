//! Decides whether a directory that only one tree has is a difference. It is not if all that it
//! holds is ignored, as with `__pycache__`.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;

use super::{NAME, Options, Scope};
use crate::base::Pair;
use crate::input::Operand;

/// A directory in which everything is ignored.
pub struct AllIgnored {
    /// A `.gitignore` within the directory that ignores itself, if there is one. The other tree has
    /// not agreed to its rules, so the user must be told.
    pub own_rules: Option<PathBuf>,
}

/// Returns `None` if the directory holds something to compare, or cannot be read. An empty directory
/// is something to compare. `excludes` tells which names the walk leaves out for other reasons.
pub fn all_ignored(
    directory: PathBuf,
    outer: &Scope,
    options: &Options,
    excludes: impl Fn(&OsStr) -> bool,
) -> Option<AllIgnored> {
    let enter = |outer: &Scope, path: PathBuf| {
        let operands = Pair::new(Operand::Absent(path.clone()), Operand::File(path.clone()));
        Some((Scope::new(Some(outer), &operands, options).ok()?, path))
    };
    let mut found = AllIgnored { own_rules: None };
    let mut pending = vec![enter(outer, directory)?];
    while let Some((scope, directory)) = pending.pop() {
        let (mut subdirectories, mut has_ignored) = (Vec::new(), false);
        for entry in fs::read_dir(&directory).ok()? {
            let entry = entry.ok()?;
            let (name, kind) = (entry.file_name(), entry.file_type().ok()?);
            if scope.ignores(&name, kind.is_dir(), options) {
                has_ignored = true;
            } else if name == NAME && kind.is_file() && scope.both_ignore(&scope.directory.join(NAME), false)
            {
                has_ignored = true;
                found.own_rules.get_or_insert(entry.path());
            } else if !excludes(&name) {
                subdirectories.push(kind.is_dir().then(|| entry.path())?);
            }
        }
        if !has_ignored && subdirectories.is_empty() {
            return None;
        }
        // The order decides which `.gitignore` is named, so it must not depend on the file system.
        subdirectories.sort_unstable();
        for path in subdirectories.into_iter().rev() {
            pending.push(enter(&scope, path)?);
        }
    }
    Some(found)
}
