//! Picks, from candidate matches, the sequence that best explains an edit.
//!
//! Each match earns its weight. Each gap between two matches costs the lower of two prices:
//!
//! - As an *edit*, it has a small fixed price and a price for each token in it.
//! - As a *passage*, it has a large fixed price whatever its length. It also pays for the tokens that it
//!   takes from the partly kept lines at its ends, so a passage is cheapest when it is whole lines.
//!
//! So a comma between two changed words is worth keeping, and "of the" in the middle of two unrelated
//! paragraphs is not. Both prices are a sum of one term for each end of the gap. The best earlier match is
//! therefore a prefix maximum, and `r` candidates take `O(r log r)` time.
//!
//! The two-piece gap cost is from Gotoh, "Optimal sequence alignment allowing for long gaps", 1990.

use std::ops::Range;

use super::boundaries::{Boundaries, Role};
use super::weights::{EDIT, EDITED_PUNCTUATION, EDITED_WORD, MAX_TORN_TOKENS, PASSAGE, Score, TORN_TOKEN};
use crate::base::{Pair, Region};

/// Where a token stands in its line.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The number of tokens before and after it in the line, up to `MAX_TORN_TOKENS`.
    before: u8,
    after: u8,
    /// The price of editing it, and that of all the window's tokens before it.
    price: u8,
    price_before: Score,
}

/// A match, and the best chain that ends with it.
#[derive(Clone, Copy)]
struct Link {
    /// Counted from 1 in the window: 0 is the match before it.
    at: Pair<u32>,
    score: Score,
    previous: u32,
}

/// A score and the link that has it, packed so that the higher score wins, and then the later link.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Best(i64);

impl Best {
    fn new(score: Score, link: u32) -> Self {
        Self(i64::from(score) << 32 | i64::from(link))
    }

    fn plus(self, score: Score) -> Self {
        Self(self.0 + (i64::from(score) << 32))
    }

    fn score(self) -> Score {
        (self.0 >> 32) as Score
    }

    fn link(self) -> u32 {
        self.0 as u32
    }
}

/// The best link to start each kind of gap from. Its score includes the part of the price that depends on the
/// start.
#[derive(Clone, Copy)]
struct Starts {
    edit: Best,
    passage: Best,
}

#[derive(Default)]
pub struct Chain {
    origin: Pair<usize>,
    /// For the window's tokens, and one more at each end.
    places: Pair<Vec<Place>>,
    links: Vec<Link>,
    /// For each new position, the last link there.
    latest: Vec<u32>,
    /// A Fenwick tree of maxima over the new positions.
    starts: Vec<Starts>,
}

impl Chain {
    /// Starts on a window, which lies between two matches or the ends of the texts.
    pub fn begin(&mut self, boundaries: &Pair<Boundaries>, window: &Region) {
        self.origin = Pair::new(window.old.start, window.new.start);
        find_places(&mut self.places.old, &boundaries.old, window.old.clone());
        find_places(&mut self.places.new, &boundaries.new, window.new.clone());
        let first = Link { at: Pair::new(0, 0), score: 0, previous: 0 };
        self.links.clear();
        self.links.push(first);
        self.latest.clear();
        self.latest.resize(window.new.len() + 1, 0);
        let starts = self.starts_from(first, 0);
        self.starts.clear();
        self.starts.resize(window.new.len() + 1, starts);
    }

    /// Offers a match. Offer them by rising `old`, and for one `old` by falling `new`.
    #[inline]
    pub fn offer(&mut self, at: Pair<usize>, weight: Score) {
        let at = Pair::new(at.old - self.origin.old, at.new - self.origin.new).map(|at| at as u32 + 1);
        let best = self.best_before(at).plus(weight);
        let (link, index) =
            (Link { at, score: best.score(), previous: best.link() }, self.links.len() as u32);
        self.links.push(link);
        self.latest[at.new as usize] = index;
        let starts = self.starts_from(link, index);
        let mut node = at.new as usize;
        while let Some(known) = self.starts.get_mut(node) {
            if known.edit > starts.edit && known.passage > starts.passage {
                break;
            }
            *known = Starts { edit: known.edit.max(starts.edit), passage: known.passage.max(starts.passage) };
            node += node & node.wrapping_neg();
        }
    }

    /// The matches of the best chain, in order.
    pub fn finish(&self) -> Vec<Pair<usize>> {
        let end = self.places.each().map(|places| places.len() as u32 - 1);
        let (mut pairs, mut index) = (Vec::new(), self.best_before(end).link());
        while index > 0 {
            let Link { at, previous, .. } = self.links[index as usize];
            pairs.push(Pair::new(
                self.origin.old + at.old as usize - 1,
                self.origin.new + at.new as usize - 1,
            ));
            index = previous;
        }
        pairs.reverse();
        pairs
    }

    #[inline(always)]
    fn place(&self, at: Pair<u32>) -> Pair<Place> {
        Pair::new(self.places.old[at.old as usize], self.places.new[at.new as usize])
    }

    #[inline(always)]
    fn starts_from(&self, link: Link, index: u32) -> Starts {
        let (Pair { old, new }, best) = (self.place(link.at), Best::new(link.score, index));
        Starts {
            edit: best.plus(old.price_before + new.price_before + Score::from(old.price + new.price)),
            passage: best.plus(-TORN_TOKEN * Score::from(old.after + new.after)),
        }
    }

    #[inline(always)]
    fn best_before(&self, at: Pair<u32>) -> Best {
        let Pair { old, new } = self.place(at);
        let (mut starts, mut node) = (self.starts[0], at.new as usize - 1);
        while node > 0 {
            let known = self.starts[node];
            starts = Starts { edit: starts.edit.max(known.edit), passage: starts.passage.max(known.passage) };
            node &= node - 1;
        }
        let after_edit = starts.edit.plus(-EDIT - old.price_before - new.price_before);
        let after_passage = starts.passage.plus(-PASSAGE - TORN_TOKEN * Score::from(old.before + new.before));
        let mut best = after_edit.max(after_passage);

        // A match that directly follows another has no gap to pay for.
        let index = self.latest[at.new as usize - 1];
        let neighbour = self.links[index as usize];
        if neighbour.at == at.map(|at| at - 1) {
            best = best.max(Best::new(neighbour.score, index));
        }
        best
    }
}

/// The places of a window's tokens, and of the token on either side. Only the window's tokens are counted.
fn find_places(places: &mut Vec<Place>, boundaries: &Boundaries, window: Range<usize>) {
    places.clear();
    places.push(Place::default());
    let (mut before, mut total) = (0, 0);
    places.extend((window.start..window.end + 1).map(|token| {
        before = if boundaries.starts_line[token] { 0 } else { MAX_TORN_TOKENS.min(before + 1) };
        let price = match boundaries.roles.get(token) {
            Some(Role::Marker) => 0,
            Some(Role::Punctuation) => EDITED_PUNCTUATION,
            _ => EDITED_WORD,
        };
        let price_before = total;
        total += price;
        Place { before, after: 0, price: price as u8, price_before }
    }));
    let mut after = 0;
    for place in places.iter_mut().rev() {
        place.after = after;
        after = if place.before == 0 { 0 } else { MAX_TORN_TOKENS.min(after + 1) };
    }
}
