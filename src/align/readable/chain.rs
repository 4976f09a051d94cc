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

/// A token's share in the prices of a gap that ends just before it, and of one that starts just after it.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The price of editing all the window's tokens before it, and those up to and including it.
    edit_before: Score,
    edit_after: Score,
    /// The price of the tokens before and after it in its line.
    torn_before: i16,
    torn_after: i16,
}

/// A match, and the best chain that ends with it.
#[derive(Clone, Copy)]
struct Link {
    /// Counted from 1 in the window: 0 is the match before it.
    at: Pair<u32>,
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

impl Starts {
    #[inline(always)]
    fn after(link: Best, old: &Place, new: &Place) -> Self {
        Self {
            edit: link.plus(old.edit_after + new.edit_after),
            passage: link.plus(-Score::from(old.torn_after + new.torn_after)),
        }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self { edit: self.edit.max(other.edit), passage: self.passage.max(other.passage) }
    }
}

/// What is known at one new position.
#[derive(Clone, Copy)]
struct Column {
    /// The columns make a Fenwick tree of maxima.
    starts: Starts,
    /// The last link here, and its old position.
    latest: Best,
    latest_old: u32,
}

#[derive(Default)]
pub struct Chain {
    origin: Pair<usize>,
    /// For the window's tokens, and one more at each end.
    places: Pair<Vec<Place>>,
    links: Vec<Link>,
    columns: Vec<Column>,
    /// The best chain, from its end.
    chosen: Vec<Pair<u32>>,
}

impl Chain {
    /// Starts on a window, which lies between two matches or the ends of the texts.
    pub fn begin(&mut self, boundaries: &Pair<Boundaries>, window: &Region) {
        self.origin = Pair::new(window.old.start, window.new.start);
        find_places(&mut self.places.old, &boundaries.old, window.old.clone());
        find_places(&mut self.places.new, &boundaries.new, window.new.clone());
        self.links.clear();
        self.links.push(Link { at: Pair::new(0, 0), previous: 0 });
        let first = Best::new(0, 0);
        let starts = Starts::after(first, &self.places.old[0], &self.places.new[0]);
        self.columns.clear();
        self.columns.resize(window.new.len() + 1, Column { starts, latest: first, latest_old: u32::MAX });
        self.columns[0].latest_old = 0;
    }

    /// Offers the matches of an old token, as new tokens with their weights. The old tokens must rise from
    /// call to call, and the new ones must fall for each.
    #[inline(always)]
    pub fn offer(&mut self, old: usize, matches: impl IntoIterator<Item = (usize, Score)>) {
        let old = old - self.origin.old + 1;
        let (old_place, places, columns) =
            (self.places.old[old], &self.places.new[..], &mut self.columns[..]);
        for (new, weight) in matches {
            let new = new - self.origin.new + 1;
            let (at, new_place) = (Pair::new(old as u32, new as u32), places[new]);
            let best = best_before(columns, at, &old_place, &new_place);
            let link = Best::new(best.score() + weight, self.links.len() as u32);
            self.links.push(Link { at, previous: best.link() });
            (columns[new].latest, columns[new].latest_old) = (link, at.old);
            let (starts, mut node) = (Starts::after(link, &old_place, &new_place), new);
            while let Some(Column { starts: known, .. }) = columns.get_mut(node) {
                if (known.edit > starts.edit) & (known.passage > starts.passage) {
                    break;
                }
                *known = known.max(starts);
                node += node & node.wrapping_neg();
            }
        }
    }

    /// The matches of the best chain, in order.
    pub fn finish(&mut self) -> impl Iterator<Item = Pair<usize>> {
        let end = self.places.each().map(|places| places.len() - 1);
        let (old, new) = (&self.places.old[end.old], &self.places.new[end.new]);
        let mut index = best_before(&self.columns, end.map(|end| end as u32), old, new).link();
        self.chosen.clear();
        while index > 0 {
            let Link { at, previous } = self.links[index as usize];
            self.chosen.push(at);
            index = previous;
        }
        self.chosen.iter().rev().map(|at| self.origin.zip(*at).map(|(origin, at)| origin + at as usize - 1))
    }
}

/// The best link for a match to follow, with its score less the price of the gap.
#[inline(always)]
fn best_before(columns: &[Column], at: Pair<u32>, old: &Place, new: &Place) -> Best {
    let mut node = at.new as usize - 1;
    let Column { mut starts, latest, latest_old } = columns[node];
    while node > 0 {
        node &= node - 1;
        starts = starts.max(columns[node].starts);
    }
    let after_edit = starts.edit.plus(-EDIT - old.edit_before - new.edit_before);
    let after_passage = starts.passage.plus(-PASSAGE - Score::from(old.torn_before + new.torn_before));
    // A match that directly follows another has no gap to pay for.
    let adjacent = if latest_old == at.old - 1 { latest } else { after_edit };
    after_edit.max(after_passage).max(adjacent)
}

/// The places of a window's tokens, and of the token on either side. Only the window's tokens are counted.
fn find_places(places: &mut Vec<Place>, boundaries: &Boundaries, window: Range<usize>) {
    const MOST_TORN: i16 = (MAX_TORN_TOKENS as Score * TORN_TOKEN) as i16;
    let one_more = |torn: i16| MOST_TORN.min(torn + TORN_TOKEN as i16);
    let (mut torn_before, mut total) = (0, 0);
    let mut place = |starts_line: bool, role: Role| {
        torn_before = if starts_line { 0 } else { one_more(torn_before) };
        let edit_before = total;
        total += match role {
            Role::Marker => 0,
            Role::Punctuation => EDITED_PUNCTUATION,
            Role::Word | Role::Part => EDITED_WORD,
        };
        Place { edit_before, edit_after: total, torn_before, torn_after: 0 }
    };
    let tokens = boundaries.starts_line[window.clone()].iter().zip(&boundaries.roles[window.clone()]);
    places.clear();
    places.push(Place::default());
    places.extend(tokens.map(|(&starts_line, &role)| place(starts_line, role)));
    places.push(place(boundaries.starts_line[window.end], Role::Word));
    let mut torn_after = 0;
    for place in places.iter_mut().rev() {
        place.torn_after = torn_after;
        torn_after = if place.torn_before == 0 { 0 } else { one_more(torn_after) };
    }
}
