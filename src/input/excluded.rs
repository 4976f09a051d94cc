//! Applies `-x` and `--exclude-path` to a file that a patch or git names, as a walk applies them to a tree.

use super::patch::{File, Origin};
use super::tree::Options;

impl Options {
    pub fn has_exclusions(&self) -> bool {
        self.exclude.is_some() || self.ignored.paths.is_some()
    }

    /// Returns the option that leaves a file out, if one does.
    ///
    /// A renamed file is left out only if both of its paths match, because a walk would show the other
    /// path as added or removed. A copy does not change its source, so only its new path counts.
    pub fn leaves_out(&self, file: &File) -> Option<&'static str> {
        if !self.has_exclusions() {
            return None;
        }
        let paths = file.paths.each().map(|path| names(path));
        let (old, new) = (&paths.old[..], &paths.new[..]);
        match file.origin {
            Some(Origin::Copied) => self.excluding(new),
            Some(Origin::Renamed) => self.excluding(old).and(self.excluding(new)),
            // `diff -r old new` starts each path with the root of its tree, which no pattern applies to.
            None => match old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count() {
                0 => self.excluding(old.last_chunk::<1>()?).and(self.excluding(new.last_chunk::<1>()?)),
                shared => self.excluding(&new[new.len() - shared..]),
            },
        }
    }

    /// Returns the option that would stop a walk at this file, or at a directory above it.
    fn excluding(&self, path: &[&[u8]]) -> Option<&'static str> {
        let by_name = self.exclude.as_ref().is_some_and(|globs| path.iter().any(|name| globs.is_match(name)));
        let by_path = self.ignored.paths.as_ref().is_some_and(|patterns| {
            (1..=path.len())
                .any(|depth| patterns.ignore_names(&path[..depth], depth < path.len()) == Some(true))
        });
        by_name.then_some("--exclude").or(by_path.then_some("--exclude-path"))
    }
}

fn names(path: &[u8]) -> Vec<&[u8]> {
    path.split(|&byte| byte == b'/').filter(|name| !matches!(*name, b"" | b"." | b"..")).collect()
}
