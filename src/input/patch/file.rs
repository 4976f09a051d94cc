//! What a header says about its file, in the dialects of git, Mercurial, Subversion, jj and diff.

use crate::base::{Pair, SIDES, Side};
use crate::input::repository::ObjectId;

const NULL: &[u8] = b"/dev/null";

/// What happened to a file.
#[derive(Clone, Default)]
pub struct File {
    /// The paths, without git's `a/` and `b/`. A side that has no file has the other side's path.
    pub paths: Pair<Vec<u8>>,
    pub absent: Pair<bool>,
    /// The modes in octal. If the parents of a merge disagree, the old one lists them all with commas.
    pub modes: Pair<Option<String>>,
    /// Git's objects for the two versions. For a merge, the old one is the first parent's.
    pub objects: Pair<Option<ObjectId>>,
    pub origin: Option<Origin>,
    /// How similar a renamed or copied file is to its source, in percent.
    pub similarity: Option<u32>,
    pub binary: bool,
    /// A binary patch follows the header.
    pub has_data: bool,
    /// The file is compared with several parents.
    pub merged: bool,
    /// What git said about merging the file, such as that it had a conflict.
    pub messages: Vec<String>,
    pub is_from_subversion: bool,
}

/// How the new path came from the old.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Renamed,
    Copied,
}

impl File {
    /// Reads lines that have no colours and no endings. Gives `None` if they name no file.
    pub fn parse(lines: &[Vec<u8>]) -> Option<Self> {
        let field = |start: &str| lines.iter().find_map(|line| line.strip_prefix(start.as_bytes()));
        let fields = |old, new| Some(Pair::new(field(old)?, field(new)?));
        let text = |start| field(start).map(|value| String::from_utf8_lossy(value).into_owned());
        let merged = field("diff --cc ").or(field("diff --combined "));
        let labels = fields("--- ", "+++ ");
        let binary_names =
            field("Binary files ").and_then(|names| split_in_two(names.strip_suffix(b" differ")?, b" and "));
        let moved = [
            (Origin::Renamed, fields("rename from ", "rename to ")),
            (Origin::Copied, fields("copy from ", "copy to ")),
        ];
        let moved = moved.into_iter().find_map(|(origin, paths)| Some((origin, paths?)));
        let index = field("Index: ").filter(|_| lines.len() > 1);
        // Subversion marks a file in this way when it leaves out the content, as `svn log --diff` does.
        let marked = Pair::new(" (added)", " (deleted)")
            .map(|mark| index.filter(|_| lines.len() == 2)?.strip_suffix(mark.as_bytes()));
        let alone = merged.or(marked.old).or(marked.new).or(index);
        let alone = alone.or(field("Binary file ").and_then(|name| name.strip_suffix(b" has changed")));

        let merge_modes = text("mode ");
        let merge_modes = merge_modes.as_deref().and_then(|modes| modes.split_once(".."));
        let modes = Pair::new(
            text("old mode ").or(text("deleted file mode ")).or(merge_modes.map(|modes| modes.0.into())),
            text("new mode ").or(text("new file mode ")).or(merge_modes.map(|modes| modes.1.into())),
        );
        let modes = modes.map(|modes| modes.map(without_repeats));
        let declared =
            Pair::new(field("new file mode ").or(marked.old), field("deleted file mode ").or(marked.new))
                .map(|line| line.is_some());
        let names = labels.or(binary_names);
        let absent = SIDES.map(|side| {
            *side.pick(&declared) || names.is_some_and(|names| is_absent(side.pick::<&[u8]>(&names)))
        });
        let paths = match (moved, alone) {
            (Some((_, paths)), _) => paths.map(unquoted),
            (_, Some(path)) => SIDES.map(|_| unquoted(path)),
            _ => {
                let in_command = field("diff --git ").and_then(|names| split_in_two(names, b" "));
                let in_command = in_command.map(|names| names.map(label_path));
                let paths = names.map(|names| names.map(label_path)).or(in_command.clone())?;
                // Beside /dev/null, only the command shows whether `a/new` has a prefix. Git then names the
                // file twice in the same way, and Mercurial ends with the same path as the label.
                let is_bare = |path: &Vec<u8>| {
                    in_command.as_ref().is_some_and(|names| names.old == names.new)
                        || field("diff -r ")
                            .is_some_and(|command| command.ends_with(&[b" ", &path[..]].concat()))
                };
                let has_prefixes =
                    !paths.any(is_bare) && has_prefixes(&paths, field("diff --git ").is_some());
                SIDES.map(|side| {
                    let side = if side.pick(&paths) == NULL { side.other() } else { side };
                    side.pick(&paths)[if has_prefixes { "a/".len() } else { 0 }..].into()
                })
            }
        };
        let has_data = field("GIT binary patch").is_some();
        Some(Self {
            paths,
            absent,
            modes,
            objects: field("index ").and_then(objects).unwrap_or_default(),
            origin: moved.map(|(origin, _)| origin),
            similarity: text("similarity index ").and_then(|percent| percent.strip_suffix('%')?.parse().ok()),
            binary: has_data || field("Binary file").or(field("Cannot display: ")).is_some(),
            has_data,
            merged: merged.is_some(),
            messages: remerge_messages(lines),
            is_from_subversion: field("Index: ").is_some() && field("RCS file: ").is_none(),
        })
    }

    /// The path to show if there is room for only one.
    pub fn path(&self) -> &[u8] {
        (if self.absent.new { Side::Old } else { Side::New }).pick::<Vec<u8>>(&self.paths)
    }
}

/// Reads `OLD..NEW MODE`, or for a merge `FIRST,SECOND..NEW`.
fn objects(index: &[u8]) -> Option<Pair<Option<ObjectId>>> {
    let (old, new) = str::from_utf8(index).ok()?.split_once("..")?;
    Some(Pair::new(old, new).map(|ids| ObjectId::parse(ids.split([',', ' ']).next()?.as_bytes())))
}

/// A list of modes as one mode, if they are all the same.
fn without_repeats(modes: String) -> String {
    let first = modes.split(',').next().unwrap_or_default();
    if modes.split(',').all(|mode| mode == first) { first.into() } else { modes }
}

/// A message starts with `remerge`, and each of its further lines with a space.
fn remerge_messages(lines: &[Vec<u8>]) -> Vec<String> {
    let mut messages: Vec<String> = Vec::new();
    for line in lines {
        if let Some(message) = line.strip_prefix(b"remerge ") {
            messages.push(String::from_utf8_lossy(message).into());
        } else if let Some(last) = messages.last_mut().filter(|_| line.starts_with(b" ")) {
            *last += &String::from_utf8_lossy(line);
        }
    }
    messages
}

/// Splits two names that may contain the separator. They are usually much alike, so the separator nearest the
/// middle is taken to be the one between them.
pub fn split_in_two<'a>(names: &'a [u8], separator: &[u8]) -> Option<Pair<&'a [u8]>> {
    let places = memchr::memmem::find_iter(names, separator);
    let at = places.min_by_key(|at| (2 * at + separator.len()).abs_diff(names.len()))?;
    Some(Pair::new(&names[..at], &names[at + separator.len()..]))
}

/// Git calls a missing file `/dev/null`, Subversion says so in a remark, and GNU diff dates it to the epoch.
fn is_absent(label: &[u8]) -> bool {
    let remark = label.split(|&byte| byte == b'\t').nth(1).unwrap_or_default();
    let time =
        str::from_utf8(remark).ok().and_then(|time| jiff::Timestamp::strptime("%F %T%.f %z", time).ok());
    label_path(label) == NULL || remark == b"(nonexistent)" || time == Some(jiff::Timestamp::UNIX_EPOCH)
}

/// The path in what follows `---` or `+++`.
pub fn label_path(label: &[u8]) -> Vec<u8> {
    unquoted(label.split(|&byte| byte == b'\t').next().unwrap_or_default())
}

/// Git's prefixes are `a/` and `b/`, or with `diff.mnemonicPrefix` other letters.
fn has_prefixes(paths: &Pair<Vec<u8>>, is_git: bool) -> bool {
    let prefixes = paths.each().map(|path| match path[..] {
        [letter, b'/', ..] => Some(letter),
        _ => None,
    });
    let is_null = paths.each().map(|path| path == NULL);
    match (prefixes.old, prefixes.new) {
        (Some(old), Some(new)) => old != new && (is_git || [old, new] == *b"ab"),
        (Some(letter), None) | (None, Some(letter)) => is_null.any(|&is| is) && b"abciow12".contains(&letter),
        (None, None) => false,
    }
}

/// Undoes the quoting of a name, which git and GNU diff write as a C string if it has unusual characters.
fn unquoted(name: &[u8]) -> Vec<u8> {
    let [b'"', quoted @ .., b'"'] = name else { return name.into() };
    let (mut bytes, mut rest) = (Vec::new(), quoted);
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', letter, ..] => {
                (b"abtnvfr".iter().position(|&known| known == letter).map_or(letter, |at| 7 + at as u8), 2)
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
