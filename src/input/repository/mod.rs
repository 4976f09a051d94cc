//! The whole files that a patch was made from, if it came from the git repository that lcsdiff runs in.
//!
//! A patch is untrusted input. It supplies only an [`ObjectId`] for git, and a path that is opened only
//! if it leads to a regular file inside the working tree. Every failure just means that there is no file.

mod objects;
mod working_tree;

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::patch::File;
use crate::base::{Pair, SIDES, Side};
use objects::{Answer, Objects};

/// A larger file is not read.
const MOST_BYTES: usize = 16 << 20;

/// The name of a git object, in full or abbreviated. It has only hexadecimal digits.
#[derive(Clone)]
pub struct ObjectId(String);

impl ObjectId {
    /// `None` also for the zeros that stand for no object.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let is_id = (4..=64).contains(&text.len()) && text.iter().all(u8::is_ascii_hexdigit);
        (is_id && text.iter().any(|&digit| digit != b'0')).then(|| Self(String::from_utf8_lossy(text).into()))
    }
}

pub struct Repository {
    objects: Mutex<Objects>,
    /// The top of the working tree, if there is one.
    top: Option<PathBuf>,
}

impl Repository {
    /// `None` if the working directory is in no repository. This starts no process.
    pub fn find() -> Option<Self> {
        let directory = env::current_dir().ok()?;
        let is_bare = |path: &Path| path.join("HEAD").is_file() && path.join("objects").is_dir();
        let top = match env::var_os("GIT_DIR") {
            Some(_) => Some(directory),
            None => {
                let root = directory.ancestors().find(|path| path.join(".git").exists() || is_bare(path))?;
                (!is_bare(root)).then(|| root.into())
            }
        };
        let top = env::var_os("GIT_WORK_TREE").map(PathBuf::from).or(top);
        Some(Self { objects: Mutex::default(), top: top.and_then(|top| top.canonicalize().ok()) })
    }

    /// The versions of a file that can be found. A side that git has not stored is sought in the working
    /// tree, and taken from there only if `fits` accepts it.
    pub fn versions(&self, file: &File, fits: impl Fn(Side, &[u8]) -> bool) -> Pair<Option<Vec<u8>>> {
        let Ok(mut objects) = self.objects.lock() else { return Pair::default() };
        let answers = file.objects.each().map(|id| id.as_ref().map(|id| objects.read(id)));
        drop(objects);
        // Unless git has the other side, the patch is from elsewhere and its paths mean nothing here.
        let is_ours = answers.any(|answer| matches!(answer, Some(Answer::Blob(_))));
        SIDES.zip(answers).map(|(side, answer)| match answer {
            Some(Answer::Blob(bytes)) => Some(bytes).filter(|bytes| fits(side, bytes)),
            Some(Answer::Unusable) => None,
            // In a conflict, git gives the working tree's side no id.
            Some(Answer::Missing) | None => {
                let top = self.top.as_ref().filter(|_| is_ours && !side.pick(&file.absent))?;
                working_tree::candidates(top, side.pick::<Vec<u8>>(&file.paths))
                    .find(|bytes| fits(side, bytes))
            }
        })
    }
}
