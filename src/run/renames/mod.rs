//! Pairs removed files with added ones, in three passes from the cheapest to the most costly: equal
//! bytes, then a name that occurs once on each side, then a search of all that are left.

mod index;
mod measure;
mod notes;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};
use std::ffi::OsStr;
use std::path::Path;

use crate::base::ordered;
use crate::base::{Pair, SIDES, Side};
use crate::cli::Settings;
use crate::input::Operand;
use crate::input::tree::Entry;
use index::Index;
use measure::Measure;
use notes::Notes;

/// How many of the likeliest removed files are compared with one added file, at most.
const MOST_COMPARED: usize = 32;

/// An added file that has lost its best match this often takes the next without waiting
/// its turn. Otherwise a crowd of similar files could take cubic time.
const MOST_LOSSES: usize = 3;

/// Returns the entries of one walk, with each rename in the place of its added file.
pub fn find(entries: Vec<Entry>, roots: Pair<&Path>, least: f64, settings: &Settings) -> Vec<Entry> {
    let places =
        SIDES.map(|side| Vec::from_iter((0..entries.len()).filter(|&at| is_lone(&entries[at], side))));
    let files =
        SIDES.map(|side| side.pick(&places).iter().map(|&at| *side.pick(&entries[at].paths())).collect());
    let renames = Search::new(files, least, Measure::new(settings)).run();

    let mut entries: Vec<Option<Entry>> = entries.into_iter().map(Some).collect();
    for Match { old, new, similarity } in renames {
        let halves = Pair::new(entries[places.old[old]].take(), entries[places.new[new]].take());
        if let Pair { old: Some(removed), new: Some(added) } = halves {
            let paths = Pair::new(removed.paths().old, added.paths().new);
            entries[places.new[new]] = Some(Entry::Renamed {
                operands: paths.map(|path| Operand::File(path.into())),
                from: paths.old.strip_prefix(roots.old).unwrap_or(paths.old).into(),
                similarity,
            });
        }
    }
    let names_only = settings.render.brief && !settings.render.format.is_report();
    let mut notes = Notes::new(roots, settings);
    let noted = |entry| notes.before(&entry).into_iter().chain([unpaired(entry, names_only)]);
    entries.into_iter().flatten().flat_map(noted).collect()
}

/// Whether the entry is a file that only `side` has.
fn is_lone(entry: &Entry, side: Side) -> bool {
    matches!(entry, Entry::Files { nested: true, .. }) && *side.other().pick(&entry.absent())
}

/// Git's header can say that a file was added or removed, so that counts even if it is empty.
fn unpaired(entry: Entry, names_only: bool) -> Entry {
    match entry {
        Entry::Files { operands, nested: true, .. } if operands.any(Operand::is_absent) => {
            if !names_only {
                return Entry::Files { operands, nested: true, lone: true };
            }
            let present = if operands.old.is_absent() { &operands.new } else { &operands.old };
            let directory = present.path().parent().unwrap_or(Path::new(".")).into();
            Entry::OnlyIn(operands, directory)
        }
        entry => entry,
    }
}

/// A removed and an added file, by their numbers. The greater of two is the one to pair first.
#[derive(Clone, Copy, PartialEq)]
struct Match {
    old: usize,
    new: usize,
    similarity: f64,
}

impl Eq for Match {}

impl Ord for Match {
    fn cmp(&self, other: &Self) -> Ordering {
        self.similarity.total_cmp(&other.similarity).then((other.new, other.old).cmp(&(self.new, self.old)))
    }
}

impl PartialOrd for Match {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

struct Search<'a> {
    files: Pair<Vec<&'a Path>>,
    /// A number for each file's name, which is the same in any directory.
    names: Pair<Vec<usize>>,
    free: Pair<Vec<bool>>,
    least: f64,
    measure: Measure<'a>,
    found: Vec<Match>,
}

impl<'a> Search<'a> {
    fn new(files: Pair<Vec<&'a Path>>, least: f64, measure: Measure<'a>) -> Self {
        let mut numbers: BTreeMap<Option<&OsStr>, usize> = BTreeMap::new();
        let mut number = |path: &&'a Path| {
            let next = numbers.len();
            *numbers.entry(path.file_name()).or_insert(next)
        };
        let names = files.each().map(|files| files.iter().map(&mut number).collect());
        let free = files.each().map(|files| vec![true; files.len()]);
        Self { files, names, free, least, measure, found: Vec::new() }
    }

    fn run(mut self) -> Vec<Match> {
        for pass in [Self::pair_equal_bytes, Self::pair_namesakes, Self::pair_the_rest] {
            if self.free.all(|free| free.contains(&true)) {
                pass(&mut self);
            }
        }
        self.found
    }

    fn free(&self, side: Side) -> Vec<usize> {
        let free = side.pick(&self.free);
        (0..free.len()).filter(|&file| free[file]).collect()
    }

    fn accept(&mut self, found: Match) {
        (self.free.old[found.old], self.free.new[found.new]) = (false, false);
        self.found.push(found);
    }

    fn compare(&self, old: usize, new: usize) -> Option<Match> {
        let similarity = self.measure.similarity(Pair::new(self.files.old[old], self.files.new[new]))?;
        Some(Match { old, new, similarity })
    }

    /// Groups the unpaired files of both sides by a key.
    fn groups<K: Ord>(
        &self,
        key: impl Fn(Side, usize) -> Option<K>,
    ) -> impl Iterator<Item = Pair<Vec<usize>>> {
        let mut groups: BTreeMap<K, Pair<Vec<usize>>> = BTreeMap::new();
        for side in SIDES.both() {
            for (file, key) in self.free(side).into_iter().filter_map(|file| Some((file, key(side, file)?))) {
                side.pick_mut(groups.entry(key).or_default()).push(file);
            }
        }
        groups.into_values()
    }

    fn accept_those_reaching(&mut self, least: f64, pairs: Vec<(usize, usize)>) {
        let compared = ordered::map(pairs, |(old, new)| self.compare(old, new));
        compared
            .into_iter()
            .flatten()
            .filter(|found| found.similarity >= least)
            .for_each(|found| self.accept(found));
    }

    /// Of several equal files, those of one name go together, and then the rest in order.
    fn pair_equal_bytes(&mut self) {
        let hashes = self.files.clone().map(|files| ordered::map(files, |path| self.measure.hash(path)));
        for by_name in [true, false] {
            let key = |side: Side, file: usize| {
                Some((side.pick(&hashes)[file]?, by_name.then_some(side.pick(&self.names)[file])))
            };
            let pairs = self.groups(key).flat_map(|group| group.old.into_iter().zip(group.new)).collect();
            self.accept_those_reaching(1.0, pairs);
        }
    }

    /// A file that kept its name needs no search, if it is halfway from the threshold to equal.
    fn pair_namesakes(&mut self) {
        let groups = self.groups(|side, file| Some(side.pick(&self.names)[file]));
        let unique = groups.filter(|group| group.all(|files| files.len() == 1));
        let pairs = unique.map(|group| (group.old[0], group.new[0])).collect();
        self.accept_those_reaching(self.least.midpoint(1.0), pairs);
    }

    /// Pairs the remaining files in order of falling similarity.
    fn pair_the_rest(&mut self) {
        let sketch = |old| Some((old, self.measure.sketch(self.files.old[old], Side::Old)?));
        let mut builder = index::Builder::new(self.files.old.len());
        let sketches = |batch: Vec<usize>| Vec::from_iter(batch.into_iter().filter_map(sketch));
        ordered::for_each_batch_in_parallel(self.free(Side::Old).into_iter(), sketches, |batch| {
            batch.iter().for_each(|(old, sketch)| builder.add(*old, sketch));
            true
        });
        let mut index = builder.finish();
        let best = ordered::map(self.free(Side::New), |new| self.best_for(new, &index));
        let mut queue: BinaryHeap<Match> = best.into_iter().flatten().collect();
        let mut losses = vec![0; self.files.new.len()];
        while let Some(found) = queue.pop() {
            if self.free.old[found.old] {
                index.remove(found.old);
                self.accept(found);
                continue;
            }
            losses[found.new] += 1;
            match self.best_for(found.new, &index) {
                Some(next) if losses[found.new] >= MOST_LOSSES => {
                    index.remove(next.old);
                    self.accept(next);
                }
                next => queue.extend(next),
            }
        }
    }

    /// Finds the unpaired removed file that is most like an added one.
    fn best_for(&self, new: usize, index: &Index) -> Option<Match> {
        let sketch = self.measure.sketch(self.files.new[new], Side::New)?;
        let mut bounds = index.bounds(&sketch, self.least);
        let rank = |bound: &index::Bound| (self.names.old[bound.file] != self.names.new[new], bound.file);
        let likelier = |a: &index::Bound, b: &index::Bound| {
            b.most.total_cmp(&a.most).then_with(|| rank(a).cmp(&rank(b)))
        };
        if bounds.len() > MOST_COMPARED {
            bounds.select_nth_unstable_by(MOST_COMPARED, likelier);
            bounds.truncate(MOST_COMPARED);
        }
        bounds.sort_unstable_by(likelier);
        let mut best: Option<Match> = None;
        for bound in bounds {
            let beats =
                |similarity| similarity >= self.least && best.is_none_or(|best| similarity > best.similarity);
            if !beats(bound.most) {
                break;
            }
            best = self.compare(bound.file, new).filter(|found| beats(found.similarity)).or(best);
        }
        best
    }
}
