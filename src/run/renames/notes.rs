//! Notes on what a patch with git's headers cannot carry: a symbolic link that the walk followed,
//! and a change of mode in a file that has no other change.

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::measure::Measure;
use crate::base::{Pair, SIDES};
use crate::cli::Settings;
use crate::input::tree::Entry;
use crate::render::programs::git;

pub struct Notes<'a> {
    roots: Pair<&'a Path>,
    measure: Measure<'a>,
    /// Whether each changed file gets a header, as it does not in a report or a list of names.
    has_headers: bool,
    /// Whether the output may be applied. A view for a person is not, and `git difftool --dir-diff`
    /// would give it a link for nearly every file.
    is_patch: bool,
    /// Whether files that have different bytes may still count as equal.
    hides_differences: bool,
    /// For each directory seen so far, whether it is a link that has had no note yet.
    unnoted_links: HashMap<PathBuf, bool>,
}

impl<'a> Notes<'a> {
    pub fn new(roots: Pair<&'a Path>, settings: &'a Settings) -> Self {
        let has_headers = !settings.render.brief && !settings.render.format.is_report();
        Self {
            roots,
            measure: Measure::new(settings),
            has_headers,
            is_patch: has_headers && !settings.render.paint.reader.is_person(),
            hides_differences: settings.input.hides_differences() || settings.diff.hides_differences(),
            unnoted_links: HashMap::new(),
        }
    }

    /// Returns the notes that belong before `entry`.
    pub fn before(&mut self, entry: &Entry) -> Vec<Entry> {
        if !entry.is_nested() {
            return Vec::new();
        }
        let (paths, absent) = (entry.paths(), entry.absent());
        let is_in_place = matches!(entry, Entry::Files { .. }) && !absent.any(|&absent| absent);
        let measure = &self.measure;
        let is_unchanged = || is_in_place && measure.hash(paths.old) == measure.hash(paths.new);
        let mut notes = Vec::new();

        let modes = paths.map(git::mode);
        let has_header = || self.has_headers && !self.hides_differences && !is_unchanged();
        if !absent.any(|&absent| absent) && modes.old != modes.new && !has_header() {
            let change = if modes.new == git::EXECUTABLE { "gained" } else { "lost" };
            let note = format!("it {change} its executable bit, which does not count as a difference");
            notes.push(Entry::Note(paths.new.into(), note));
        }

        for side in SIDES.both().into_iter().filter(|side| self.is_patch && !side.pick(&absent)) {
            let (path, root) = (*side.pick(&paths), *side.pick(&self.roots));
            let mut is_new_link = |directory: &&Path| {
                *self.unnoted_links.entry_ref(*directory).or_insert_with(|| directory.is_symlink())
            };
            let mut directories = path.ancestors().skip(1).take_while(|&directory| directory != root);
            let link = directories.find(&mut is_new_link).or(path.is_symlink().then_some(path));
            if let Some(link) = link.filter(|_| !is_unchanged()) {
                self.unnoted_links.insert(link.into(), false);
                let note = "this symbolic link was followed, so the patch will not apply or will not \
                            rebuild the link; --no-dereference compares links as links";
                notes.push(Entry::Note(link.into(), note.into()));
            }
        }
        notes
    }
}
