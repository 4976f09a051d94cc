//! Holds the chain to a quadratic search that prices each gap straight from its definition.

use std::ops::Range;

use fastrand::Rng;

use crate::align::readable::boundaries::{Boundaries, Role};
use crate::align::readable::chain::Chain;
use crate::align::readable::weights::*;
use crate::base::{Pair, Region, SIDES};
use crate::tokens::{Options, Tokens, Unit};

struct Problem {
    boundaries: Pair<Boundaries>,
    window: Region,
    /// In the order in which the chain wants them.
    offers: Vec<(Pair<usize>, Score)>,
}

impl Problem {
    fn random(rng: &mut Rng) -> Self {
        let line_length = rng.usize(2..30);
        let boundaries = SIDES.map(|_| {
            let mut text = String::new();
            for _ in 0..rng.usize(8..60) {
                text += ["word", "word", ","][rng.usize(..3)];
                text += if rng.usize(..line_length) == 0 { "\n" } else { " " };
            }
            let words = Tokens::new(text.as_bytes(), Unit::Word, &Options::default());
            Boundaries::new(&words, 0..words.len())
        });
        let Pair { old, new } =
            boundaries.each().map(|side| rng.usize(..4)..side.roles.len() - rng.usize(..4));
        let (mut offers, rarity) = (Vec::new(), rng.usize(2..60));
        for old in old.clone() {
            for new in new.clone().rev() {
                if rng.usize(..rarity) == 0 {
                    offers.push((Pair::new(old, new), rng.i32(0..50)));
                }
            }
        }
        Self { boundaries, window: Region { old, new }, offers }
    }

    /// The cost of the gap after one match and before another. `None` stands for an end of the window.
    fn gap_cost(&self, above: Option<Pair<usize>>, below: Option<Pair<usize>>) -> Score {
        let (mut edit, mut passage, mut length) = (EDIT, PASSAGE, 0);
        for side in SIDES.both() {
            let (Boundaries { starts_line, roles, .. }, window) =
                (side.pick(&self.boundaries), side.range(&self.window));
            let start = above.map_or(window.start, |at| side.pick(&at) + 1);
            let end = below.map_or(window.end, |at| *side.pick(&at));
            let price =
                |role: &Role| if *role == Role::Punctuation { EDITED_PUNCTUATION } else { EDITED_WORD };
            edit += roles[start..end].iter().map(price).sum::<Score>();
            length += end - start;

            // The rest of the line above and the start of the line below, as far as the tokens that border
            // on the window.
            let goes_on = |token: &usize| !starts_line[*token];
            let (after, before): (Range<usize>, Range<usize>) =
                (start..window.end + 1, window.start..end + 1);
            for torn in [after.take_while(goes_on).count(), before.rev().take_while(goes_on).count()] {
                passage += TORN_TOKEN * torn.min(MAX_TORN_TOKENS.into()) as Score;
            }
        }
        if length == 0 { 0 } else { edit.min(passage) }
    }

    fn best_score(&self) -> Score {
        let mut chains: Vec<(Option<Pair<usize>>, Score)> = vec![(None, 0)];
        for &(at, weight) in &self.offers {
            let earlier = chains.iter().filter(|(last, _)| last.is_none_or(|last| is_before(last, at)));
            let best = earlier.map(|&(last, score)| score - self.gap_cost(last, Some(at))).max().unwrap();
            chains.push((Some(at), best + weight));
        }
        chains.iter().map(|&(last, score)| score - self.gap_cost(last, None)).max().unwrap()
    }

    fn score(&self, matches: &[Pair<usize>]) -> Score {
        let (mut score, mut last) = (0, None);
        for &at in matches {
            assert!(last.is_none_or(|last| is_before(last, at)), "the matches are in order");
            let (_, weight) = self.offers.iter().find(|offer| offer.0 == at).expect("the match was offered");
            score += weight - self.gap_cost(last.replace(at), Some(at));
        }
        score - self.gap_cost(last, None)
    }
}

fn is_before(above: Pair<usize>, below: Pair<usize>) -> bool {
    above.old < below.old && above.new < below.new
}

#[test]
fn the_chain_has_the_best_score() {
    // One chain is reused, as it is for the windows of a region.
    let mut chain = Chain::default();
    for seed in 0..300 {
        let problem = Problem::random(&mut Rng::with_seed(seed));
        chain.begin(&problem.boundaries, &problem.window);
        problem.offers.iter().for_each(|&(at, weight)| chain.offer(at.old, [(at.new, weight)]));
        assert_eq!(problem.score(&Vec::from_iter(chain.finish())), problem.best_score(), "seed {seed}");
    }
}
