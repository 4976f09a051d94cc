//! Holds the pairing of rows and records to an exhaustive search.

use fastrand::Rng;

use crate::align::readable::pairing::pair_up;
use crate::base::{Pair, Side};

fn best_sum(scores: &[Vec<u32>], first_column: usize) -> u32 {
    let Some((row, below)) = scores.split_first() else { return 0 };
    let paired = (first_column..row.len()).map(|column| row[column] + best_sum(below, column + 1));
    paired.fold(best_sum(below, first_column), u32::max)
}

#[test]
fn short_lists_get_the_best_pairing() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let lengths = Pair::new(rng.usize(..7), rng.usize(..7));
        let mut row = |_| (0..lengths.new).map(|_| rng.u32(..8).saturating_sub(3)).collect();
        let scores: Vec<Vec<u32>> = (0..lengths.old).map(&mut row).collect();
        let pairs = pair_up(lengths, |_, _| None, |at| scores[at.old][at.new]);
        assert!(pairs.is_sorted_by(|above, below| above.old < below.old && above.new < below.new));
        assert!(pairs.iter().all(|at| scores[at.old][at.new] > 0), "seed {seed}");
        assert_eq!(
            pairs.iter().map(|at| scores[at.old][at.new]).sum::<u32>(),
            best_sum(&scores, 0),
            "seed {seed}"
        );
    }
}

#[test]
fn long_lists_stay_in_step_across_insertions() {
    // Short insertions are found by the search alone, and long ones with the help of unique items.
    for (inserted, has_identities) in [(10, false), (300, true)] {
        let old: Vec<u64> = (0..500).collect();
        let new: Vec<u64> = (0..200).chain(1000..1000 + inserted).chain(200..490).collect();
        let items = Pair::new(old, new);
        let identity = |side: Side, at: usize| has_identities.then(|| side.pick(&items)[at]);
        let score = |at: Pair<usize>| u32::from(items.old[at.old] == items.new[at.new]);
        let pairs = pair_up(items.each().map(Vec::len), identity, score);
        assert_eq!(pairs.into_iter().map(score).collect::<Vec<_>>(), [1; 490]);
    }
}
