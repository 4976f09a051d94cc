//! An upper bound on the similarity of one file to each of many, without an LCS: two files
//! can keep no more copies of a line than the one with fewer has.

/// A hash of each line of a file, sorted. A collision only loosens the bound.
pub struct Sketch(Vec<u32>);

impl Sketch {
    pub fn new(mut hashes: Vec<u32>) -> Self {
        hashes.sort_unstable();
        Self(hashes)
    }

    /// Each distinct hash, and how many lines have it.
    fn counts(&self) -> impl Iterator<Item = (u32, u32)> {
        self.0.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32))
    }
}

struct Posting {
    hash: u32,
    file: u32,
    count: u32,
}

pub struct Bound {
    pub file: usize,
    pub most: f64,
}

/// The files that each line is in.
pub struct Index {
    postings: Vec<Posting>,
    /// In lines. `None` for a file that was not added.
    lengths: Vec<Option<u32>>,
}

impl Index {
    pub fn new(files: usize) -> Self {
        Self { postings: Vec::new(), lengths: vec![None; files] }
    }

    pub fn add(&mut self, file: usize, sketch: &Sketch) {
        self.lengths[file] = Some(sketch.0.len() as u32);
        self.postings.extend(sketch.counts().map(|(hash, count)| Posting { hash, file: file as u32, count }));
    }

    /// Must come between the last [`add`](Self::add) and the first [`bounds`](Self::bounds).
    pub fn sort(&mut self) {
        self.postings.sort_unstable_by_key(|posting| u64::from(posting.hash) << 32 | u64::from(posting.file));
    }

    /// The files whose similarity to `sketch` may reach `least`.
    pub fn bounds(&self, sketch: &Sketch, least: f64) -> Vec<Bound> {
        let mut shared = vec![0; self.lengths.len()];
        for (hash, count) in sketch.counts() {
            let first = self.postings.partition_point(|posting| posting.hash < hash);
            for posting in self.postings[first..].iter().take_while(|posting| posting.hash == hash) {
                shared[posting.file as usize] += count.min(posting.count);
            }
        }
        let bound = |file: usize| {
            let total = f64::from(self.lengths[file]?) + sketch.0.len() as f64;
            let most = if total == 0.0 { 1.0 } else { 2.0 * f64::from(shared[file]) / total };
            (most >= least).then_some(Bound { file, most })
        };
        (0..shared.len()).filter_map(bound).collect()
    }
}
