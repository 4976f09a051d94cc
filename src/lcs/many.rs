//! The LCS of three or more sequences, by dominant points.
//!
//! Level `k` holds the points (a position in each sequence) where a common subsequence of length `k` can end.
//! A point is dropped if another *dominates* it, by being no later in any sequence. It is also dropped if the
//! pairwise LCS of the remainders cannot beat the best subsequence known, which comes from an initial beam
//! search. The problem is NP-hard, so the work is limited.
//!
//! Hakata and Imai, "Algorithms for the longest common subsequence problem for multiple strings based on
//! geometric maxima", 1998. The bound is from Wang, Pan, Shang and Korkin, "A fast heuristic search algorithm
//! for finding the longest common subsequence of multiple strings", 2010.

mod dominance;
mod successors;

use std::cmp::Reverse;

use super::error::{Error, Steps};
use super::forecast::{Forecast, Mark};
use super::reduce::Reduced;
use super::script::kept_pairs;
use super::solver::Solver;
use super::suffixes::{Firsts, Suffixes};
use dominance::{dominates, undominated};
use successors::Successors;

/// A step is about one position examined.
const MAX_STEPS: u64 = 1 << 32;

/// What it costs to hold one position of a new point. This bounds memory too.
const STEPS_PER_POSITION: usize = 32;

/// How many points of each level the initial beam search keeps.
const BEAM: usize = 64;

#[derive(Clone, Copy, Debug)]
pub enum GiveUp {
    AtTheLimit,
    WhenHopeless,
}

/// One longest common subsequence, as its positions in the first sequence.
pub fn search(sequences: &[&[u32]], solver: &Solver, give_up: GiveUp) -> Result<Vec<usize>, Error> {
    search_within(sequences, solver, give_up, &mut Steps::new(MAX_STEPS))
}

pub(super) fn search_within(
    sequences: &[&[u32]],
    solver: &Solver,
    give_up: GiveUp,
    steps: &mut Steps,
) -> Result<Vec<usize>, Error> {
    let mut distinct: Vec<&[u32]> = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    distinct.extend(sequences.iter().filter(|&sequence| seen.insert(sequence)));
    match distinct[..] {
        [] => return Ok(Vec::new()),
        [only] => return Ok((0..only.len()).collect()),
        [old, new] => {
            let changes = Solver { budget: None, ..*solver }.script(old, new).changes;
            return Ok(kept_pairs(&changes, old.len()).map(|(at, _)| at).collect());
        }
        _ => {}
    }
    let reduced = Reduced::new(&distinct);
    let found = if reduced.cores.iter().all(|core| *core == reduced.cores[0]) {
        (0..reduced.cores[0].len()).collect()
    } else {
        let space = Space::new(&reduced.cores, reduced.alphabet)?;
        let guess = space.explore(0, BEAM, Forecast::default(), steps, solver)?;
        let forecast = match give_up {
            GiveUp::AtTheLimit => Forecast::default(),
            GiveUp::WhenHopeless => space.forecast(guess.iter().map(|&at| reduced.cores[0][at])),
        };
        let better = space.explore(guess.len() + 1, usize::MAX, forecast, steps, solver)?;
        if better.len() > guess.len() { better } else { guess }
    };
    Ok(reduced.origins().restore(found.into_iter()))
}

struct Space {
    first: Firsts,
    places: Vec<Successors>,
    /// Pairs of sequences with their tables. The first is of sequences 0 and 1.
    tables: Vec<(usize, usize, Suffixes)>,
}

/// The points of one level in one flat vector, and each point's parent in the previous level.
#[derive(Default)]
struct Level {
    positions: Vec<u32>,
    parents: Vec<u32>,
}

impl Space {
    fn new(sequences: &[Vec<u32>], alphabet: usize) -> Result<Self, Error> {
        let count = sequences.len();
        // Each sequence is paired with its next seven: all pairs, up to eight sequences.
        let pairs = (0..count).flat_map(|a| (a + 1..count.min(a + 8)).map(move |b| (a, b)));
        Suffixes::admit(pairs.clone().map(|(a, b)| (sequences[a].len(), sequences[b].len())))?;
        Ok(Self {
            first: Firsts::new(sequences[0].clone(), alphabet),
            places: sequences.iter().map(|symbols| Successors::new(symbols, alphabet)).collect(),
            tables: pairs
                .map(|(a, b)| (a, b, Suffixes::new(&sequences[a], &sequences[b], alphabet)))
                .collect(),
        })
    }

    /// For each pair, the most that a subsequence can gain after `point`.
    fn bounds(&self, point: &[u32]) -> impl Iterator<Item = usize> {
        self.tables.iter().map(|(a, b, table)| table.length(point[*a] as usize, point[*b] as usize))
    }

    /// The forecast for a search that must beat this common subsequence.
    fn forecast(&self, symbols: impl ExactSizeIterator<Item = u32>) -> Forecast {
        let (mut point, mut skipped) = (vec![0; self.places.len()], 0);
        let mut marks = Vec::with_capacity(symbols.len());
        for (to_gain, symbol) in (0..symbols.len()).rev().zip(symbols) {
            for (from, places) in point.iter_mut().zip(&self.places) {
                let at = places.next(symbol, *from as usize).expect("the subsequence is common");
                skipped += at - *from as usize;
                *from = at as u32 + 1;
            }
            marks.push(Mark { skipped, slack: self.bounds(&point).min().unwrap_or(to_gain) - to_gain });
        }
        Forecast::new(marks)
    }

    /// The longest subsequence found among those that might reach `goal`,
    /// keeping `beam` points of each level.
    fn explore(
        &self,
        goal: usize,
        beam: usize,
        mut forecast: Forecast,
        steps: &mut Steps,
        solver: &Solver,
    ) -> Result<Vec<usize>, Error> {
        let width = self.places.len();
        let mut points = vec![0; width];
        solver.meter.begin(self.bounds(&points).min().unwrap_or(0));
        // For each level, each point's position in the first sequence and its parent.
        let mut history: Vec<Vec<(u32, u32)>> = Vec::new();
        loop {
            let (mut level, spent) = (Level::default(), steps.spent());
            let needed = goal.saturating_sub(history.len() + 1);
            for (parent, point) in (0..).zip(points.chunks_exact(width)) {
                self.extend(point, needed, &mut level.positions, steps)?;
                level.parents.resize(level.positions.len() / width, parent);
            }
            let point = |index: usize| &level.positions[index * width..][..width];
            let mut order = undominated(&level.positions, width, steps)?;
            if order.len() > beam {
                order.sort_by_cached_key(|&index| Reverse(self.bounds(point(index)).sum::<usize>()));
                order.truncate(beam);
            }
            if order.is_empty() {
                break;
            }
            history.push(order.iter().map(|&index| (point(index)[0] - 1, level.parents[index])).collect());
            let growth = (order.len() * width) as f64 / points.len() as f64;
            forecast.admit(history.len(), steps.spent() - spent, growth, steps)?;
            points = order.iter().flat_map(|&index| point(index)).copied().collect();
            solver.meter.advance(1);
        }
        let mut index = 0;
        let follow = |level: &Vec<(u32, u32)>| {
            let position;
            (position, index) = level[index as usize];
            position as usize
        };
        let mut found: Vec<usize> = history.iter().rev().map(follow).collect();
        found.reverse();
        Ok(found)
    }

    /// Appends the points one symbol after `point` from which `needed` more may follow.
    fn extend(
        &self,
        point: &[u32],
        needed: usize,
        out: &mut Vec<u32>,
        steps: &mut Steps,
    ) -> Result<(), Error> {
        let (width, start) = (point.len(), out.len());
        let (mut scanned, mut work) = (0, 0);
        let worthwhile = |at| {
            scanned += 1;
            self.tables[0].2.length(at, point[1] as usize) > needed
        };
        for (symbol, at) in self.first.from(point[0] as usize, worthwhile) {
            let end = out.len();
            out.push(at as u32 + 1);
            let others = self.places.iter().zip(point).skip(1);
            out.extend(
                others.map_while(|(places, &from)| Some(places.next(symbol, from as usize)? as u32 + 1)),
            );
            let (siblings, next) = out[start..].split_at(end - start);
            let keep = next.len() == width
                && !siblings.chunks_exact(width).any(|sibling| dominates(sibling, next))
                && self.bounds(next).all(|bound| bound >= needed);
            // A symbol that is next in every sequence dominates all others.
            let immediate = keep && next.iter().zip(point).all(|(next, from)| *next == from + 1);
            work += 8 * width + siblings.len();
            if keep {
                work += STEPS_PER_POSITION * width + self.tables.len();
            } else {
                out.truncate(end);
            }
            if immediate {
                break;
            }
        }
        steps.spend(scanned + work)
    }
}
