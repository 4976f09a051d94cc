//! Finds the removed files that may be like an added one, without comparing it with all of them.
//!
//! Two files can keep no more copies of a line than the one with fewer copies has, which gives an
//! upper bound on their similarity. Every file that shares a rare line with the added one gets that
//! bound. A common line, such as a line of a licence, would bring in nearly every file and make the
//! search quadratic. So of the files that share only common lines, a fixed number are tried.

use std::collections::BTreeSet;

use hashbrown::HashMap;

/// A line is common if more than this many removed files have it.
const MOST_RARE: usize = 256;

/// The files that share only common lines are sought under this many of those lines, the rarest.
const COMMON_LINES_TRIED: usize = 4;

/// Under each such line, this many files are tried on either side of the ideal length.
const NEIGHBOURS: usize = 16;

/// The hash of a line, and how many times a file has it. A collision only loosens the bound.
#[derive(Clone, Copy)]
struct Line {
    hash: u32,
    count: u32,
}

/// The lines of a file, without their order.
pub struct Sketch {
    /// The distinct lines, sorted by hash.
    lines: Vec<Line>,
    length: u32,
}

impl Sketch {
    /// The file's name is entered as a line that occurs zero times. That adds nothing to a bound, but
    /// makes files of the same name candidates for each other.
    pub fn new(mut hashes: Vec<u32>, name: u32) -> Self {
        let length = hashes.len() as u32;
        hashes.push(name);
        hashes.sort_unstable();
        let line = |run: &[u32]| Line { hash: run[0], count: run.len() as u32 - u32::from(run[0] == name) };
        Self { lines: hashes.chunk_by(|a, b| a == b).map(line).collect(), length }
    }
}

/// A line of a removed file.
struct Posting {
    line: Line,
    file: u32,
}

/// A removed file, and the highest similarity that it can have.
pub struct Bound {
    pub file: usize,
    pub most: f64,
}

/// The length and the number of each of some files.
type ByLength = BTreeSet<(u32, u32)>;

pub struct Builder {
    postings: Vec<Posting>,
    lengths: Vec<Option<u32>>,
}

impl Builder {
    pub fn new(files: usize) -> Self {
        Self { postings: Vec::new(), lengths: vec![None; files] }
    }

    pub fn add(&mut self, file: usize, sketch: &Sketch) {
        self.lengths[file] = Some(sketch.length);
        self.postings.extend(sketch.lines.iter().map(|&line| Posting { line, file: file as u32 }));
    }

    pub fn finish(self) -> Index {
        let Self { mut postings, lengths } = self;
        postings.sort_unstable_by_key(|posting| u64::from(posting.line.hash) << 32 | u64::from(posting.file));
        let by_length = |file: u32| Some((lengths[file as usize]?, file));
        let (mut common, mut common_lines) = (HashMap::new(), vec![Vec::new(); lengths.len()]);
        for run in postings.chunk_by(|a, b| a.line.hash == b.line.hash).filter(|run| run.len() > MOST_RARE) {
            common
                .insert(run[0].line.hash, run.iter().filter_map(|posting| by_length(posting.file)).collect());
            run.iter().for_each(|posting| common_lines[posting.file as usize].push(posting.line));
        }
        postings.retain(|posting| !common.contains_key(&posting.line.hash));
        let all = (0..lengths.len() as u32).filter_map(by_length).collect();
        Index { rare: postings, common, common_lines, all, lengths }
    }
}

/// The removed files that are still unpaired, by the lines that they have.
pub struct Index {
    /// The rare lines, sorted by hash.
    rare: Vec<Posting>,
    /// The files that have each common line.
    common: HashMap<u32, ByLength>,
    /// The common lines of each file, sorted by hash.
    common_lines: Vec<Vec<Line>>,
    all: ByLength,
    /// The number of lines in each file, or `None` if the file is not in the index.
    lengths: Vec<Option<u32>>,
}

impl Index {
    pub fn remove(&mut self, file: usize) {
        let Some(length) = self.lengths[file].take() else { return };
        let key = (length, file as u32);
        self.all.remove(&key);
        for line in &self.common_lines[file] {
            self.common.entry(line.hash).or_default().remove(&key);
        }
    }

    /// Returns files whose similarity to `sketch` may reach `least`, in no particular order.
    pub fn bounds(&self, sketch: &Sketch, least: f64) -> Vec<Bound> {
        // For each candidate, this counts the rare lines that it shares.
        let mut shared: HashMap<u32, u32> = HashMap::new();
        let mut common = Vec::new();
        for &line in &sketch.lines {
            if self.common.contains_key(&line.hash) {
                common.push(line);
                continue;
            }
            let first = self.rare.partition_point(|posting| posting.line.hash < line.hash);
            for posting in self.rare[first..].iter().take_while(|posting| posting.line.hash == line.hash) {
                *shared.entry(posting.file).or_default() += line.count.min(posting.line.count);
            }
        }
        // A file that shares no line can reach only a threshold of zero, unless both files are empty.
        let unrelated = if least == 0.0 || sketch.length == 0 { MOST_RARE } else { 0 };
        for &(_, file) in self.sharing_common_lines(&common).chain(self.all.iter().take(unrelated)) {
            shared.entry(file).or_default();
        }

        let bound = |(file, rare): (u32, u32)| {
            let file = file as usize;
            let total = f64::from(self.lengths[file]?) + f64::from(sketch.length);
            let kept = rare + shared_copies(&common, &self.common_lines[file]);
            let most = if total == 0.0 { 1.0 } else { 2.0 * f64::from(kept) / total };
            (most >= least).then_some(Bound { file, most })
        };
        shared.into_iter().filter_map(bound).collect()
    }

    /// The likeliest files among those that have some of `lines`. The ideal file has those lines and
    /// no others, so these are the files that are nearest to its length.
    fn sharing_common_lines(&self, lines: &[Line]) -> impl Iterator<Item = &(u32, u32)> {
        let ideal = (lines.iter().map(|line| line.count).sum(), 0);
        let mut holders = Vec::from_iter(lines.iter().map(|line| &self.common[&line.hash]));
        holders.retain(|files| !files.is_empty());
        holders.sort_by_key(|files| files.len());
        holders.into_iter().take(COMMON_LINES_TRIED).flat_map(move |files| {
            files.range(ideal..).take(NEIGHBOURS).chain(files.range(..ideal).rev().take(NEIGHBOURS))
        })
    }
}

/// Counts the copies of lines that two sorted lists share.
fn shared_copies(ours: &[Line], theirs: &[Line]) -> u32 {
    let mut theirs = theirs.iter().peekable();
    let mut copies = |line: &Line| {
        while theirs.next_if(|other| other.hash < line.hash).is_some() {}
        theirs.peek().filter(|other| other.hash == line.hash).map_or(0, |other| other.count.min(line.count))
    };
    ours.iter().map(&mut copies).sum()
}
