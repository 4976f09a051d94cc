//! Rearranges the new layout to follow the old one, wherever order is not meant to count.
//!
//! That is the case for arrays and records under `--ignore-order`. It is also the case for the members of
//! an object, whose sorted order is arbitrary once a mask or an ignore rule makes different keys equal.
//!
//! Only siblings change places, and the diff of the texts still gives the verdict. So a poor pairing or a
//! collision of hashes can lengthen a diff, but it cannot hide a change.

mod closest;
mod outline;
mod tolerant;

use std::mem::take;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use lcsdiff::lcs::engine::MAX_SYMBOLS;

use super::Options;
use super::layout::{self, Container, Line};
use crate::base::{LARGE, Pair, SIDES, hash};
use crate::tokens::{self, Tokens, Tolerance, Unit};
use outline::{Item, Outline};

/// Returns the new text in the order of the old one, or `None` if it needs no rearranging.
pub fn rearrange(texts: Pair<&[u8]>, options: &Options) -> Option<Vec<u8>> {
    // Keys are grouped by equality, which a tolerance does not give.
    let mut for_keys = options.tokens.clone();
    for_keys.rules.tolerance = None;
    let is_needed = texts.old != texts.new
        && texts.all(|text| !text.is_empty())
        && (options.ignore_order || has_equivalent_keys(texts, &for_keys));
    // The diff refuses a text with more lines than this.
    if !is_needed || texts.any(|text| memchr::memchr_iter(b'\n', text).count() > MAX_SYMBOLS) {
        return None;
    }
    let large = texts.old.len() + texts.new.len() > LARGE;
    let outlines = texts.map_parallel(large, |text| Outline::new(text, options));
    let mut arranger =
        Arranger { outlines: outlines.each(), options, for_keys, out: Vec::with_capacity(texts.new.len()) };
    arranger.items(outlines.each().map(Outline::all_lines), Container::Array);
    Some(arranger.out)
}

/// Whether the rules make any two different keys equal. Each key is judged by the first line that has it.
fn has_equivalent_keys(texts: Pair<&[u8]>, options: &tokens::Options) -> bool {
    let (mut names, mut compared) = (HashSet::new(), HashSet::new());
    options.rules.are_active()
        && texts.both().into_iter().flat_map(layout::lines).any(|line| {
            line.name().is_some_and(|name| names.insert(name))
                && !compared.insert(compared_key(line, options))
        })
}

/// Returns the hash of a member's key as the masks and ignore rules leave it. A mask that starts in the key
/// may run on into the value, so the masks are applied to the whole line.
fn compared_key(line: Line, options: &tokens::Options) -> u64 {
    let key = line.key().unwrap_or_default();
    let masked = options.rules.masks.iter().flat_map(|masks| masks.find(tokens::lines::body(line.whole)));
    let masked = masked.map(|(range, _)| range).take_while(|range| range.start < key.end);
    let end = masked.map(|range| range.end).fold(key.end, usize::max);
    let rewritten = Tokens::new(&line.whole[..end], Unit::Line, options);
    hash(if rewritten.len() == 0 { b"" } else { rewritten.key(0).trim_ascii_start() })
}

struct Arranger<'a> {
    outlines: Pair<&'a Outline<'a>>,
    options: &'a Options,
    for_keys: tokens::Options,
    out: Vec<u8>,
}

impl Arranger<'_> {
    fn copy(&mut self, lines: Range<usize>) {
        self.out.extend_from_slice(self.outlines.new.text(lines));
    }

    /// Writes a new value, with its contents in the order of its old partner.
    fn value(&mut self, lines: Pair<Range<usize>>) {
        let sides = self.outlines.zip(lines.clone());
        let containers = sides.clone().map(|(outline, lines)| outline.line(lines.start).opens());
        let texts = sides.map(|(outline, lines)| outline.text(lines));
        match containers.new.filter(|&new| new != Container::Text && containers.old == Some(new)) {
            Some(container) if texts.old != texts.new => {
                let Range { start, end } = lines.new;
                self.copy(start..start + 1);
                self.items(lines.map(|lines| lines.start + 1..lines.end - 1), container);
                self.copy(end - 1..end);
            }
            _ => self.copy(lines.new),
        }
    }

    fn items(&mut self, lines: Pair<Range<usize>>, container: Container) {
        let outlines = self.outlines;
        let items =
            outlines.zip(lines).map(|(outline, lines)| Vec::from_iter(outline.items(lines, container)));
        let partners = self.pair(items.each().map(Vec::as_slice), container);
        let mut order = Vec::from_iter(0..items.new.len());
        if container == Container::Object {
            // An added member stays behind the member before it, and so the keys stay sorted if they can.
            let mut last = None;
            let places = Vec::from_iter(partners.iter().map(|partner| {
                last = partner.or(last);
                last
            }));
            order.sort_by_key(|&new| places[new]);
        } else if self.options.ignore_order {
            // Added elements go last, where they do not shift the indexes of the others.
            order.sort_by_key(|&new| partners[new].unwrap_or(usize::MAX));
        }
        for new in order {
            let mut old_values =
                outlines.old.values(partners[new].map_or(0..0, |old| items.old[old].lines.clone()));
            for value in outlines.new.values(items.new[new].lines.clone()) {
                match old_values.next() {
                    Some(old) => self.value(Pair::new(old, value)),
                    None => self.copy(value),
                }
            }
        }
    }

    /// Returns the old partner of each new item.
    fn pair(&self, items: Pair<&[Item]>, container: Container) -> Vec<Option<usize>> {
        let is_object = container == Container::Object;
        // Hashes leave out the numbers that a tolerance compares, so they cannot tell such members apart.
        let tolerance = self.options.tokens.rules.tolerance.as_ref().filter(|_| is_object);
        if tolerance.is_none()
            && items.old.iter().map(|item| item.hash).eq(items.new.iter().map(|item| item.hash))
        {
            return (0..items.new.len()).map(Some).collect();
        }
        let unpaired =
            items.map(|items| Vec::from_iter((0..items.len()).filter(|&at| !items[at].is_ignored())));
        let mut pairing =
            Pairing { outlines: self.outlines, items, unpaired, partners: vec![None; items.new.len()] };
        if tolerance.is_none() {
            pairing.pair_equal(|_, item| item.hash);
        }
        let groups =
            if is_object { pairing.take_groups(&self.for_keys) } else { vec![take(&mut pairing.unpaired)] };
        for group in groups {
            pairing.unpaired = group;
            if let Some(tolerance) = tolerance {
                pairing.pair_within(tolerance);
            }
            if is_object {
                pairing.pair_equal(|outline, item| hash(outline.first_line(item).name().unwrap_or_default()));
            }
            pairing.pair_closest();
        }
        pairing.partners
    }
}

/// The items of two containers, while they are being paired.
struct Pairing<'a> {
    outlines: Pair<&'a Outline<'a>>,
    items: Pair<&'a [Item]>,
    /// The items that still need a partner, in their original order.
    unpaired: Pair<Vec<usize>>,
    partners: Vec<Option<usize>>,
}

impl<'a> Pairing<'a> {
    /// Takes the unpaired members in groups whose keys count as equal. No others can be partners.
    fn take_groups(&mut self, options: &tokens::Options) -> Vec<Pair<Vec<usize>>> {
        let mut groups: HashMap<u64, Pair<Vec<usize>>> = HashMap::new();
        for (side, unpaired) in SIDES.zip(take(&mut self.unpaired)).both() {
            for at in unpaired {
                let line = side.pick(&self.outlines).first_line(&side.pick(&self.items)[at]);
                side.pick_mut(groups.entry(compared_key(line, options)).or_default()).push(at);
            }
        }
        groups.into_values().collect()
    }

    /// Describes each unpaired item.
    fn describe<T>(&self, describe: impl Fn(&'a Outline<'a>, &Item) -> T) -> Pair<Vec<T>> {
        let sides = self.outlines.zip(self.items).zip(self.unpaired.each());
        sides.map(|((outline, items), unpaired)| {
            unpaired.iter().map(|&at| describe(outline, &items[at])).collect()
        })
    }

    /// Records pairs, which are given by their places among the unpaired items.
    fn accept(&mut self, pairs: Vec<Pair<usize>>) {
        let mut waiting =
            take(&mut self.unpaired).map(|unpaired| Vec::from_iter(unpaired.into_iter().map(Some)));
        for Pair { old, new } in pairs {
            if let Some(new) = waiting.new[new].take() {
                self.partners[new] = waiting.old[old].take();
            }
        }
        self.unpaired = waiting.map(|waiting| waiting.into_iter().flatten().collect());
    }

    /// Pairs the items to which `identify` gives the same number. Copies are paired in order.
    fn pair_equal(&mut self, identify: impl Fn(&Outline, &Item) -> u64) {
        let sorted = self.describe(identify).map(|identities| {
            let mut sorted = Vec::from_iter(identities.into_iter().zip(0usize..));
            sorted.sort_unstable();
            sorted
        });
        let mut olds = sorted.old.into_iter().peekable();
        let pairs = sorted.new.into_iter().filter_map(|(identity, new)| {
            while olds.next_if(|&(other, _)| other < identity).is_some() {}
            olds.next_if(|&(other, _)| other == identity).map(|(_, old)| Pair::new(old, new))
        });
        self.accept(pairs.collect());
    }

    /// Pairs the items that differ only in numbers that the tolerance accepts.
    fn pair_within(&mut self, tolerance: &Tolerance) {
        if self.has_choice() {
            self.accept(tolerant::pairs(self.describe(tolerant::Numbers::of), tolerance));
        }
    }

    /// Pairs the remaining items by their likeness, until one side has none left.
    fn pair_closest(&mut self) {
        if self.has_choice() {
            self.accept(closest::pairs(self.describe(Outline::features)));
        } else if self.unpaired.all(|unpaired| unpaired.len() == 1) {
            self.accept(vec![Pair::new(0, 0)]);
        }
    }

    /// Whether the remaining items can be paired in more than one way.
    fn has_choice(&self) -> bool {
        self.unpaired.all(|unpaired| !unpaired.is_empty()) && self.unpaired.any(|unpaired| unpaired.len() > 1)
    }
}
