//! Walks two directories side by side, in sorted order, and says what there is
//! to compare. It keeps its own stack, so a deep tree cannot overflow the program's.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use regex::bytes::Regex;

use super::Operand;
use super::ignored::{self, AllIgnored, Scope};
use super::source::is_stdin;
use crate::base::files::{Inode, directory_inode};
use crate::base::{Fault, Pair, paths};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub recursive: bool,
    /// The sides on which a missing file counts as empty.
    pub absent_is_empty: Pair<bool>,
    /// Read files that only one side has, to count or show their lines.
    pub read_lone_files: bool,
    /// Walk a directory that both sides name, for a format that prints equal files.
    pub enter_same: bool,
    /// Take a file and a directory of one name for a removal and an addition.
    pub split_unlike: bool,
    pub exclude: Option<Regex>,
    pub ignored: ignored::Options,
    pub starting_file: Option<OsString>,
    pub no_dereference: bool,
    pub ignore_case: bool,
}

pub enum Entry {
    Files {
        operands: Pair<Operand>,
        /// Whether the files were found by the walk, and not named on the command line.
        nested: bool,
        /// Whether one side is missing and that is a difference in itself.
        lone: bool,
    },
    /// A removed file and an added one that is like it. The walk itself finds none.
    Renamed {
        operands: Pair<Operand>,
        /// The old path, from its root.
        from: PathBuf,
        similarity: f64,
    },
    /// One operand is absent, and the other is in this directory.
    OnlyIn(Pair<Operand>, PathBuf),
    CommonDirectories(Pair<PathBuf>),
    /// Things that cannot be compared by content, and what each is.
    Unlike(Pair<PathBuf>, Pair<&'static str>),
    /// Symbolic links, and their targets.
    Links(Pair<PathBuf>, Pair<PathBuf>),
    Trouble(Pair<PathBuf>, Vec<Fault>),
    /// A remark on a path. It is not a difference.
    Note(PathBuf, String),
}

impl Entry {
    pub fn paths(&self) -> Pair<&Path> {
        match self {
            Self::Files { operands, .. } | Self::Renamed { operands, .. } | Self::OnlyIn(operands, _) => {
                operands.each().map(Operand::path)
            }
            Self::CommonDirectories(paths)
            | Self::Unlike(paths, _)
            | Self::Links(paths, _)
            | Self::Trouble(paths, _) => paths.each().map(PathBuf::as_path),
            Self::Note(path, _) => Pair::new(path, path),
        }
    }

    /// Whether this is a pair of files that were found in directories.
    pub fn is_nested(&self) -> bool {
        matches!(self, Self::Files { nested: true, .. } | Self::Renamed { .. })
    }

    pub fn absent(&self) -> Pair<bool> {
        match self {
            Self::Files { operands, .. } | Self::OnlyIn(operands, _) => {
                operands.each().map(Operand::is_absent)
            }
            _ => Pair::default(),
        }
    }
}

type Name = (OsString, Option<FileType>);

/// A pair of directories that the walk is inside.
struct Level {
    paths: Pair<PathBuf>,
    /// The names still to visit, the next one last.
    names: Pair<Vec<Name>>,
    scope: Scope,
    inodes: OnceCell<Pair<Option<Inode>>>,
}

pub struct Walk<'a> {
    options: &'a Options,
    start: Option<Pair<PathBuf>>,
    levels: Vec<Level>,
}

impl<'a> Walk<'a> {
    pub fn new(operands: Pair<PathBuf>, options: &'a Options) -> Self {
        Self { options, start: Some(operands.map(paths::portable)), levels: Vec::new() }
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        if self.options.no_dereference { fs::symlink_metadata(path) } else { fs::metadata(path) }
    }

    /// Returns the entry for the operands themselves, or `None` if they are directories and were entered.
    fn begin(&mut self, mut paths: Pair<PathBuf>) -> Option<Entry> {
        let look = |path: &PathBuf| match is_stdin(path) || paths::is_emulated(path) {
            true => Ok(None),
            false => self.metadata(path).map(|metadata| Some(metadata.file_type())),
        };
        let (mut found, mut allowed) = (paths.each().map(look), self.options.absent_is_empty);
        let is_directory = found.each().map(|kind| matches!(kind, Ok(Some(kind)) if kind.is_dir()));
        if is_directory.old != is_directory.new && found.all(Result::is_ok) {
            let Pair { old, new } = paths.each_mut();
            let (directory, file) = if is_directory.old { (old, new) } else { (new, old) };
            if is_stdin(file) {
                let fault = Fault::new(directory, "cannot compare '-' to a directory");
                return Some(Entry::Trouble(paths, fault.into()));
            }
            let name = self.namesake(directory, file.file_name().unwrap_or(file.as_os_str()));
            *directory = paths::join(directory, name);
            (found, allowed) = (paths.each().map(look), Pair::default());
        }
        let missing = found
            .each()
            .map(|kind| kind.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound));

        let absent =
            Pair::new(missing.old && !missing.new && allowed.old, missing.new && !missing.old && allowed.new);
        let kind = |((found, absent), path): ((io::Result<_>, bool), &PathBuf)| match found {
            Err(error) if !absent => Err(Fault::io(path, &error)),
            found => Ok(found.unwrap_or(None)),
        };
        match found.zip(absent).zip(paths.each()).map(kind).transpose() {
            Ok(kinds) => self.visit(operands(paths, absent), kinds, false, true),
            Err(faults) => Some(Entry::Trouble(paths, faults)),
        }
    }

    /// Returns the spelling that `name` has in `directory`: the exact one if it is there, or else the
    /// first that differs only in case.
    fn namesake(&self, directory: &Path, name: &OsStr) -> OsString {
        if !self.options.ignore_case || directory.join(name).symlink_metadata().is_ok() {
            return name.into();
        }
        // If the directory cannot be read, opening the file will say why.
        let names = fs::read_dir(directory).into_iter().flatten().flatten().map(|entry| entry.file_name());
        names
            .filter(|other| self.options.order(other, name).is_eq() && !self.options.excludes(other))
            .min()
            .unwrap_or_else(|| name.into())
    }

    /// Returns the entry for a name in the innermost directories, or `None` if it was entered or skipped.
    fn child(&mut self, paths: Pair<PathBuf>, listed: Pair<Option<Option<FileType>>>) -> Option<Entry> {
        let absent = listed.map(|listed| listed.is_none());
        if let Some(ignored) = self.all_ignored(&paths, listed) {
            let rules = paths::portable(ignored.own_rules?);
            let note = "only one tree has this file, and it ignores everything in its directory, so that \
                        was skipped; leave out --gitignore to compare it";
            return Some(Entry::Note(rules, note.into()));
        }
        let lone = absent.zip(self.options.absent_is_empty).any(|&(absent, allowed)| absent && !allowed);
        if lone && !self.options.read_lone_files {
            return Some(self.only_in(operands(paths, absent)));
        }
        let kind = |(listed, path): (Option<Option<FileType>>, &PathBuf)| match listed {
            None => Ok(None),
            Some(Some(kind)) if !kind.is_symlink() => Ok(Some(kind)),
            Some(_) => self
                .metadata(path)
                .map(|found| Some(found.file_type()))
                .map_err(|error| Fault::io(path, &error)),
        };
        match listed.zip(paths.each()).map(kind).transpose() {
            Ok(Pair { old: Some(old), new: Some(new) })
                if self.options.split_unlike
                    && (old.is_file() && new.is_dir() || old.is_dir() && new.is_file()) =>
            {
                let name = paths.new.file_name()?.into();
                self.levels.last_mut()?.names.new.push((name, listed.new.flatten()));
                self.child(paths, Pair::new(listed.old, None))
            }
            Ok(kinds) => {
                self.visit(operands(paths, absent), kinds, lone, kinds != listed.map(Option::flatten))
            }
            Err(_) if lone => Some(self.only_in(operands(paths, absent))),
            Err(faults) => Some(Entry::Trouble(paths, faults)),
        }
    }

    /// Looks into a directory that only one side has, to see whether everything in it is ignored.
    fn all_ignored(
        &self,
        paths: &Pair<PathBuf>,
        listed: Pair<Option<Option<FileType>>>,
    ) -> Option<AllIgnored> {
        let (directory, kind) = match listed {
            Pair { old: Some(kind), new: None } => (&paths.old, kind?),
            Pair { old: None, new: Some(kind) } => (&paths.new, kind?),
            _ => return None,
        };
        if !kind.is_dir() || !self.options.ignored.are_active() {
            return None;
        }
        let excludes = |name: &OsStr| self.options.excludes(name);
        ignored::all_ignored(directory.clone(), &self.levels.last()?.scope, &self.options.ignored, excludes)
    }

    /// `kinds` has `None` for a side that is absent, standard input or `NUL`. `linked` says that a
    /// symbolic link may have been followed, which is the only way that the walk can loop.
    fn visit(
        &mut self,
        operands: Pair<Operand>,
        kinds: Pair<Option<FileType>>,
        lone: bool,
        linked: bool,
    ) -> Option<Entry> {
        let nested = !self.levels.is_empty();
        let every = |test: fn(&FileType) -> bool| kinds.all(|kind| kind.as_ref().is_none_or(test));
        let some = |test: fn(&FileType) -> bool| kinds.any(|kind| kind.as_ref().is_some_and(test));
        // Only operands may be pipes or devices: opening one in a tree could block for ever.
        if every(FileType::is_file) || !nested && !some(FileType::is_dir) && !some(FileType::is_symlink) {
            return Some(Entry::Files { operands, nested, lone });
        }
        let paths = operands.each().map(|operand| operand.path().to_path_buf());
        if every(FileType::is_dir) && (!nested || self.options.recursive) {
            return match self.enter(&operands, linked) {
                Ok(true) if lone => {
                    self.levels.pop();
                    Some(self.only_in(operands))
                }
                Ok(_) => None,
                Err(faults) => Some(Entry::Trouble(paths, faults)),
            };
        }
        Some(if every(FileType::is_dir) && !lone {
            Entry::CommonDirectories(paths)
        } else if operands.any(Operand::is_absent) {
            self.only_in(operands)
        } else if kinds.all(|kind| kind.is_some_and(|kind| kind.is_symlink())) {
            let target = |path: &PathBuf| fs::read_link(path).map_err(|error| Fault::io(path, &error));
            match paths.each().map(target).transpose() {
                Ok(targets) => Entry::Links(paths, targets),
                Err(faults) => Entry::Trouble(paths, faults),
            }
        } else {
            let kinds =
                paths.each().map(|path| self.metadata(path).map_or("stream", |found| describe(&found)));
            Entry::Unlike(paths, kinds)
        })
    }

    fn only_in(&self, operands: Pair<Operand>) -> Entry {
        let directories = self.levels.last().map_or(Pair::new(Path::new("."), Path::new(".")), |level| {
            level.paths.each().map(PathBuf::as_path)
        });
        let directory = if operands.old.is_absent() { directories.new } else { directories.old };
        Entry::OnlyIn(operands, directory.into())
    }

    /// Enters a pair of directories, and returns whether they are empty.
    fn enter(&mut self, operands: &Pair<Operand>, linked: bool) -> Result<bool, Vec<Fault>> {
        // To Windows, a link on a Unix file system looks like any directory.
        let linked = linked || cfg!(windows);
        let Pair { old, new } =
            operands.each().map(|operand| directory_inode(Some(operand.path()).filter(|_| linked)?));
        // On Windows, two directories may share a number.
        let is_proven = || {
            cfg!(unix) || {
                let Pair { old, new } = operands.each().map(|operand| operand.path().canonicalize().ok());
                old.is_some() && old == new
            }
        };
        if old.is_some() && old == new && !self.options.enter_same && is_proven() {
            return Ok(false);
        }
        // While only one side loops, the other side's depth still ends the walk.
        if old.or(new).is_some()
            && (old.is_none() || self.levels.iter().any(|level| level.inodes().old == old))
            && (new.is_none() || self.levels.iter().any(|level| level.inodes().new == new))
        {
            let looping = if old.is_some() { &operands.old } else { &operands.new };
            return Err(Fault::new(looping.path(), "recursive directory loop").into());
        }
        let scope =
            Scope::new(self.levels.last().map(|level| &level.scope), operands, &self.options.ignored)?;
        let list = |operand: &Operand| match operand {
            Operand::File(path) => self.list(path, &scope).map_err(|error| Fault::io(path, &error)),
            _ => Ok(Vec::new()),
        };
        let names = operands.each().map(list).transpose()?;
        let empty = names.all(Vec::is_empty);
        let inodes = if linked { OnceCell::from(Pair::new(old, new)) } else { OnceCell::new() };
        self.levels.push(Level {
            paths: operands.each().map(|operand| operand.path().into()),
            names,
            scope,
            inodes,
        });
        Ok(empty)
    }

    fn list(&self, directory: &Path, scope: &Scope) -> io::Result<Vec<Name>> {
        let start = self.options.starting_file.as_ref().filter(|_| self.levels.is_empty());
        let mut names = Vec::new();
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            let (name, kind) = (entry.file_name(), entry.file_type().ok());
            if !self.options.excludes(&name)
                && !scope.ignores(&name, kind.is_some_and(|kind| kind.is_dir()), &self.options.ignored)
                && start.is_none_or(|start| self.options.order(&name, start).is_ge())
            {
                names.push((name, kind));
            }
        }
        names.sort_unstable_by(|a, b| self.options.order(&b.0, &a.0).then_with(|| b.0.cmp(&a.0)));
        Ok(names)
    }
}

impl Options {
    fn excludes(&self, name: &OsStr) -> bool {
        self.exclude.as_ref().is_some_and(|globs| globs.is_match(name.as_encoded_bytes()))
    }

    fn order(&self, a: &OsStr, b: &OsStr) -> Ordering {
        let folded = |name: &OsStr| {
            name.to_str().map_or_else(|| name.to_ascii_lowercase(), |name| name.to_lowercase().into())
        };
        if self.ignore_case { folded(a).cmp(&folded(b)) } else { a.cmp(b) }
    }
}

impl Level {
    fn inodes(&self) -> Pair<Option<Inode>> {
        *self.inodes.get_or_init(|| self.paths.each().map(|path| directory_inode(path)))
    }

    /// Takes the next name from the sides that have it.
    fn take(&mut self, options: &Options) -> Pair<Option<Name>> {
        let Pair { old, new } = &mut self.names;
        let order = match (old.last(), new.last()) {
            (Some(a), Some(b)) => options.order(&a.0, &b.0).then_with(|| {
                // Among names that differ only in case, an exact match comes first.
                let twin = |names: &[Name], name: &OsStr| {
                    names
                        .iter()
                        .rev()
                        .take_while(|other| options.order(&other.0, name).is_eq())
                        .any(|other| other.0 == name)
                };
                match a.0.cmp(&b.0) {
                    Ordering::Less if twin(old, &b.0) => Ordering::Less,
                    Ordering::Greater if twin(new, &a.0) => Ordering::Greater,
                    _ => Ordering::Equal,
                }
            }),
            _ => Ordering::Equal,
        };
        Pair::new(old.pop_if(|_| order.is_le()), new.pop_if(|_| order.is_ge()))
    }
}

impl Iterator for Walk<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        if let Some(entry) = self.start.take().and_then(|paths| self.begin(paths)) {
            return Some(entry);
        }
        loop {
            let level = self.levels.last_mut()?;
            let names = level.take(self.options);
            let Some((either, _)) = names.old.as_ref().or(names.new.as_ref()) else {
                self.levels.pop();
                continue;
            };
            let join = |(directory, name): (&PathBuf, &Option<Name>)| {
                paths::join(directory, name.as_ref().map_or(either, |name| &name.0))
            };
            let paths = level.paths.each().zip(names.each()).map(join);
            if let Some(entry) = self.child(paths, names.map(|name| name.map(|name| name.1))) {
                return Some(entry);
            }
        }
    }
}

fn operands(paths: Pair<PathBuf>, absent: Pair<bool>) -> Pair<Operand> {
    paths.zip(absent).map(|(path, absent)| if absent { Operand::Absent(path) } else { Operand::File(path) })
}

fn describe(metadata: &Metadata) -> &'static str {
    #[cfg(unix)]
    use std::os::unix::fs::FileTypeExt;
    match metadata.file_type() {
        kind if kind.is_file() && metadata.len() == 0 => "regular empty file",
        kind if kind.is_file() => "regular file",
        kind if kind.is_dir() => "directory",
        kind if kind.is_symlink() => "symbolic link",
        #[cfg(unix)]
        kind if kind.is_fifo() => "fifo",
        #[cfg(unix)]
        kind if kind.is_socket() => "socket",
        #[cfg(unix)]
        kind if kind.is_block_device() => "block special file",
        #[cfg(unix)]
        kind if kind.is_char_device() => "character special file",
        _ => "weird file",
    }
}
