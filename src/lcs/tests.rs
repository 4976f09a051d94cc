//! Seeded property tests that hold every route and kernel to the plain table,
//! and the plain table to brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::engine::{Geometry, Kernel, Relation, kept_pairs};
use super::kernel::Block;
use super::*;

/// Lengths on both sides of a word, a vector, a strip and a block.
const LENGTHS: [usize; 20] =
    [0, 1, 2, 7, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1023, 1025, 1536, 2600];

fn random(rng: &mut Rng, length: usize, alphabet: u32) -> Vec<u32> {
    // Half the inputs are skewed, so that frequent and rare symbols mix.
    let skewed = rng.bool();
    let symbol = |_| if skewed && rng.bool() { rng.u32(..alphabet.min(3)) } else { rng.u32(..alphabet) };
    (0..length).map(symbol).collect()
}

/// `old` with some blocks removed, added and moved.
fn edited(rng: &mut Rng, old: &[u32], alphabet: u32) -> Vec<u32> {
    let mut new = old.to_vec();
    let longest = [1, 4, 600][rng.usize(..3)];
    for _ in 0..rng.usize(..=old.len() / longest / 3 + 2) {
        let start = rng.usize(..=new.len());
        let length = rng.usize(..=longest);
        let block = match rng.bool() {
            true => new.drain(start..new.len().min(start + length)).collect(),
            false => random(rng, length, alphabet),
        };
        if rng.bool() {
            let at = rng.usize(..=new.len());
            new.splice(at..at, block);
        }
    }
    new
}

fn pair(seed: u64) -> (Vec<u32>, Vec<u32>) {
    let rng = &mut Rng::with_seed(seed);
    let alphabet = [1, 2, 4, 26, 300, 2000, 0][rng.usize(..7)];
    let mut length = || LENGTHS[rng.usize(..LENGTHS.len())];
    let (old_len, new_len) = (length().max(length()), length());
    let old = if alphabet == 0 { (0..old_len as u32).collect() } else { random(rng, old_len, alphabet) };
    let alphabet = if alphabet == 0 { 5000 } else { alphabet };
    let mut new = old.clone();
    match rng.u8(..6) {
        0 => rng.shuffle(&mut new),
        1 => new.reverse(),
        2 => new = random(rng, new_len, alphabet),
        _ => new = edited(rng, &old, alphabet),
    }
    if rng.bool() { (old, new) } else { (new, old) }
}

/// Checks that `changes` turn `old` into `new`, and returns how much they keep.
fn kept_by(changes: &[Change], old: &[u32], new: &[u32]) -> usize {
    let (mut rebuilt, mut at) = (Vec::<u32>::new(), 0);
    for (index, change) in changes.iter().enumerate() {
        assert!(index == 0 || change.old.start > at, "changes touch");
        assert!(change.old.len() + change.new.len() > 0, "empty change");
        rebuilt.extend(&old[at..change.old.start]);
        assert_eq!(rebuilt.len(), change.new.start);
        rebuilt.extend(&new[change.new.clone()]);
        at = change.old.end;
    }
    rebuilt.extend(&old[at..]);
    assert!(rebuilt == new, "the script does not rebuild new");
    kept_pairs(changes, old.len()).count()
}

/// Small enough that modest inputs need anchors, bands and nested checkpoints.
fn cramped() -> Solver<'static> {
    Solver { table_bytes: 600, margin: 1, ..Solver::exact() }
}

#[test]
fn every_route_and_kernel_matches_the_plain_table() {
    for seed in 0..400 {
        let (old, new) = pair(seed);
        let expected = textbook::two_rows(&old, &new);
        for solver in [Solver::exact(), cramped(), Solver { margin: 1, ..Solver::exact() }] {
            let first = solver.script(&old, &new);
            assert!(first.minimal, "seed {seed}");
            assert_eq!(kept_by(&first.changes, &old, &new), expected, "seed {seed}");
            for kernel in Kernel::available() {
                let solver = Solver { kernel, ..solver };
                assert_eq!(solver.length(&old, &new), expected, "seed {seed}, {kernel:?}");
                assert_eq!(solver.script(&old, &new).changes, first.changes, "seed {seed}, {kernel:?}");
            }
        }
    }
}

/// Like source code: unique symbols among a few common ones, in any proportion.
fn lines(rng: &mut Rng, length: usize) -> Vec<u32> {
    let (common, share) = (rng.u32(1..8), rng.u32(..10));
    (0..length as u32).map(|at| if rng.u32(..10) < share { rng.u32(..common) } else { 8 + at }).collect()
}

#[test]
fn cuts_keep_the_length_and_the_very_path_that_the_whole_table_gives() {
    let mut shortened = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let length = rng.usize(10..if seed % 10 == 0 { 900 } else { 120 });
        let old = lines(rng, length);
        let mut new = old.clone();
        for _ in 0..rng.usize(1..length / 4) {
            let start = rng.usize(..=new.len());
            let block = start..new.len().min(start + rng.usize(..8));
            let block: Vec<u32> = if rng.bool() { new.drain(block).collect() } else { new[block].to_vec() };
            let at = (start + rng.usize(..30)).saturating_sub(15).min(new.len());
            new.splice(at..at, block.into_iter().take(rng.usize(..12)));
        }
        let mut reduced = reduce::Reduced::new(&[&old, &new]);
        let [rows, columns] = reduced.take_two();
        let length = textbook::two_rows(&rows, &columns);
        let grid = cuts::Grid { middle: rng.usize(..=rows.len()), rows, columns, alphabet: reduced.alphabet };
        let Some((cuts, rest)) = cuts::Cuts::new(&grid) else { continue };
        shortened += 1;
        assert_eq!(cuts.length() + textbook::two_rows(&rest.rows, &rest.columns), length, "seed {seed}");
        // With so wide a margin, nothing is cut.
        let uncut = Solver { margin: 1 << 20, ..Solver::exact() };
        assert_eq!(cuts.restore(&uncut.path_in(rest).0), uncut.path_in(grid).0, "seed {seed}");
    }
    assert!(shortened > 500, "only {shortened} tables were cut");
}

#[test]
fn every_kernel_carries_across_lanes_and_groups_as_a_cell_by_cell_addition_does() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (blocks, level_one_in) = (rng.usize(..14), [2, 30, 500][rng.usize(..3)]);
        let (mut row, mut mask) = (vec![Block::ONES; blocks], vec![Block::ZEROS; blocks]);
        let (mut expected, mut carry) = (Vec::new(), false);
        for (block, lane) in (0..8 * blocks).map(|word| (word / 8, word % 8)) {
            let (v, m) = if rng.usize(..level_one_in) == 0 { (!0, 0) } else { (rng.u64(..), rng.u64(..)) };
            (row[block].0[lane], mask[block].0[lane]) = (v, m);
            expected.push((0..64).fold(0, |word, bit| {
                let (level, matched) = (v >> bit & 1 == 1, m >> bit & 1 == 1);
                let next = carry || level && !matched;
                carry = level && (matched || carry);
                word | u64::from(next) << bit
            }));
        }
        for kernel in Kernel::available() {
            let mut row = row.clone();
            kernel.advance(&mut row, &mask);
            assert!(row.iter().flat_map(|block| &block.0).eq(&expected), "seed {seed}, {kernel:?}");
        }
    }
}

#[test]
fn a_block_moved_to_or_beyond_the_edge_of_a_hopeful_band_is_found() {
    let old: Vec<u32> = (0..4000).collect();
    for moved in [200, 255, 256, 257, 400, 900, 1900] {
        let mut new = old.clone();
        new.rotate_left(moved);
        for (old, new) in [(&old, &new), (&new, &old)] {
            assert_eq!(kept_by(&Solver::exact().script(old, new).changes, old, new), 4000 - moved);
        }
    }
}

#[test]
fn past_the_budget_the_script_is_valid_and_claims_no_more_than_it_is() {
    let mut short = 0;
    for seed in 400..800 {
        let (old, new) = pair(seed);
        let expected = textbook::two_rows(&old, &new);
        let solver = Solver { budget: Some(1000), ..cramped() };
        let script = solver.script(&old, &new);
        let kept = kept_by(&script.changes, &old, &new);
        assert!(kept == expected || !script.minimal, "seed {seed}");
        assert_eq!(solver.length(&old, &new), expected, "seed {seed}");
        short += usize::from(kept < expected);
    }
    assert!(short > 0, "the fallback was never forced");
}

#[test]
fn past_the_budget_an_edited_sequence_stays_within_one_percent() {
    for (seed, alphabet) in [(1, 4), (2, 40), (3, 3000)] {
        let rng = &mut Rng::with_seed(seed);
        let old = random(rng, 60_000, alphabet);
        let mut new: Vec<u32> = old.iter().copied().filter(|_| rng.u8(..20) > 0).collect();
        new.splice(9000..9000, random(rng, 7000, alphabet));
        new.drain(40_000..45_000);
        let edits = |kept: usize| old.len() + new.len() - 2 * kept;
        let script = Solver { budget: Some(1 << 20), ..Solver::exact() }.script(&old, &new);
        let (found, least) = (kept_by(&script.changes, &old, &new), Solver::exact().length(&old, &new));
        assert!(!script.minimal);
        assert!(edits(found) * 100 <= edits(least) * 101, "{} against {}", edits(found), edits(least));
    }
}

/// The plain table, for any test of a match.
fn plain_length(rows: usize, columns: usize, matches: impl Fn(usize, usize) -> bool) -> usize {
    let mut lengths = vec![0; columns + 1];
    for row in 0..rows {
        let mut diagonal = 0;
        for column in 0..columns {
            let best =
                (diagonal + usize::from(matches(row, column))).max(lengths[column]).max(lengths[column + 1]);
            diagonal = std::mem::replace(&mut lengths[column + 1], best);
        }
    }
    lengths[columns]
}

#[test]
fn every_route_matches_the_plain_table_for_points_in_boxes() {
    const SPAN: u32 = 5003;
    let mut unproven = 0;
    for seed in 0..150 {
        let (old, new) = pair(seed);
        let rng = &mut Rng::with_seed(seed);
        let (axes, aliased, confirmed) = (rng.u32(1..4), rng.u8(..4) == 0, rng.u8(..4) == 0);
        let reach = [0, 3, 40, 700, 3000][rng.usize(..5)];
        let mut place = |symbols: &[u32]| -> Vec<Vec<u32>> {
            let mut along =
                |symbol: u32, axis: u32| (symbol * 97u32.pow(axis) + rng.u32(..=reach / 2)) % SPAN;
            symbols.iter().map(|&symbol| (0..axes).map(|axis| along(symbol, axis)).collect()).collect()
        };
        let (rows, columns) = (place(&old), place(&new));
        let confirm = |row: usize, column: usize| !confirmed || (old[row] ^ new[column]) & 3 != 1;
        let alias = |symbol: u32| axes * SPAN + symbol % 50;
        let matches = |row: usize, column: usize| {
            rows[row].iter().zip(&columns[column]).all(|(a, b)| a.abs_diff(*b) <= reach)
                && confirm(row, column)
                || aliased && alias(old[row] + 1) == alias(new[column])
        };

        let mut geometry = Geometry::default();
        for (centre, &symbol) in rows.iter().zip(&old) {
            let side = |(axis, at): (u32, &u32)| {
                axis * SPAN + at.saturating_sub(reach)..axis * SPAN + SPAN.min(at + reach + 1)
            };
            geometry.boxes.push((0..).zip(centre).map(side));
            geometry.aliases.extend(aliased.then(|| alias(symbol + 1)..alias(symbol + 1) + 1));
        }
        for (point, &symbol) in columns.iter().zip(&new) {
            geometry.points.push((0..).zip(point).map(|(axis, at)| axis * SPAN + at).chain([alias(symbol)]));
        }
        if confirmed {
            geometry.confirm = Some(&confirm);
        }
        let (relation, expected) = (Relation::new(geometry), plain_length(old.len(), new.len(), matches));
        for solver in [Solver::exact(), cramped(), Solver { budget: Some(1000), ..cramped() }] {
            let script = solver.related(&relation);
            let pairs: Vec<_> = kept_pairs(&script.changes, old.len()).collect();
            assert!(pairs.iter().all(|&(row, column)| matches(row, column)), "seed {seed}");
            assert_eq!(script::changes_between(pairs.clone(), old.len(), new.len()), script.changes);
            assert!(script.minimal || solver.budget.is_some(), "seed {seed}");
            assert!(pairs.len() == expected || !script.minimal, "seed {seed}");
            unproven += usize::from(!script.minimal);
        }
    }
    assert!(unproven > 0, "the fallback was never forced");
}

#[test]
fn the_greedy_search_is_exact_for_a_relation_that_is_not_transitive() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let [old, new] = [rng.usize(..30), rng.usize(..30)].map(|length| random(rng, length, 12));
        let near = |i: usize, j: usize| old[i].abs_diff(new[j]) <= 1;
        let reach = myers::search(old.len(), new.len(), 60, near);
        assert_eq!((reach.old, reach.new), (old.len(), new.len()));
        let pairs: Vec<_> = kept_pairs(&reach.changes, old.len()).collect();
        assert!(pairs.iter().all(|&(i, j)| near(i, j)));
        assert_eq!(pairs.len(), plain_length(old.len(), new.len(), near), "seed {seed}");
    }
}

fn is_subsequence(part: &[u32], whole: &[u32]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|symbol| rest.any(|other| other == symbol))
}

/// Every LCS of all the sequences, by trying each subsequence of the first.
fn brute_force(sequences: &[Vec<u32>]) -> BTreeSet<Vec<u32>> {
    let first = &sequences[0];
    let subset = |bits: u32| (0..first.len()).filter(|at| bits >> at & 1 == 1).map(|at| first[at]).collect();
    let mut common: BTreeSet<Vec<u32>> = (0..1 << first.len()).map(subset).collect();
    common.retain(|part| sequences.iter().all(|whole| is_subsequence(part, whole)));
    let longest = common.iter().map(Vec::len).max();
    common.retain(|part| Some(part.len()) == longest);
    common
}

fn small(seed: u64, count: usize) -> Vec<Vec<u32>> {
    let rng = &mut Rng::with_seed(seed);
    let alphabet = rng.u32(1..6);
    let sequence = |_| {
        let length = rng.usize(..11);
        random(rng, length, alphabet)
    };
    (0..count).map(sequence).collect()
}

fn owned(items: Vec<&u32>) -> Vec<u32> {
    items.into_iter().copied().collect()
}

#[test]
fn the_textbook_forms_and_the_engine_match_brute_force() {
    for seed in 0..600 {
        let sequences = small(seed, 2);
        let (old, new) = (&sequences[0], &sequences[1]);
        let expected = brute_force(&sequences);
        let longest = expected.first().unwrap().len();
        for form in [textbook::recursive, textbook::memoized, textbook::two_rows] {
            assert_eq!(form(old, new), longest, "seed {seed}");
        }
        let pairs = textbook::backtrack(old, new, &textbook::table(old, new));
        assert!(expected.contains(&pairs.iter().map(|&(i, _)| old[i]).collect::<Vec<_>>()));
        assert_eq!(length(old, new), Ok(longest));
        assert!(expected.contains(&owned(subsequence(old, new).unwrap())));
        assert_eq!(count(old, new), Ok(expected.len().into()), "seed {seed}");
        let spell = |places: Vec<usize>| places.into_iter().map(|at| old[at]).collect::<Vec<_>>();
        let listed: Vec<_> = Subsequences::new(old, new).unwrap().map(spell).collect();
        assert_eq!(listed, Vec::from_iter(expected), "seed {seed}");
    }
}

#[test]
fn many_sequences_match_brute_force() {
    for seed in 0..900 {
        let sequences = small(seed, 1 + seed as usize % 5);
        let slices: Vec<&[u32]> = sequences.iter().map(Vec::as_slice).collect();
        assert!(brute_force(&sequences).contains(&owned(many(&slices).unwrap())), "seed {seed}");
    }
}

#[test]
fn three_sequences_match_the_cubic_table() {
    const N: usize = 90;
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c] = [(); 3].map(|()| (0..N).map(|_| rng.u32(..4)).collect::<Vec<_>>());
        let mut cube = vec![[[0u8; N + 1]; N + 1]; N + 1];
        for (i, j, k) in (0..N * N * N).map(|at| (at / N / N, at / N % N, at % N)) {
            cube[i + 1][j + 1][k + 1] = match a[i] == b[j] && b[j] == c[k] {
                true => cube[i][j][k] + 1,
                false => cube[i][j + 1][k + 1].max(cube[i + 1][j][k + 1]).max(cube[i + 1][j + 1][k]),
            };
        }
        let found = owned(many(&[&a[..], &b, &c]).unwrap());
        assert!([a, b, c].iter().all(|whole| is_subsequence(&found, whole)));
        assert_eq!(found.len(), usize::from(cube[N][N][N]), "seed {seed}");
    }
}

#[test]
fn a_count_can_pass_any_machine_integer() {
    let old: Vec<u32> = (0..400).collect();
    let swapped: Vec<u32> = old.iter().map(|symbol| symbol ^ 1).collect();
    assert_eq!(count(&old, &swapped), Ok(BigUint::from(2u8).pow(200)));
}

#[test]
fn a_table_past_the_limit_is_refused() {
    let old: Vec<u32> = (0..64_000).collect();
    let new: Vec<u32> = old.iter().rev().copied().collect();
    assert_eq!(count(&old, &new), Err(Error::TableTooLarge { cells: 64_000 * 64_000, limit: 1 << 31 }));
}

#[test]
fn a_hopeless_search_is_refused_early_and_one_that_just_fits_is_not() {
    let search = |sequences: &[Vec<u32>], limit| {
        let (slices, mut steps) =
            (Vec::from_iter(sequences.iter().map(Vec::as_slice)), error::Steps::new(limit));
        (
            many::search_within(&slices, &Solver::exact(), many::GiveUp::WhenHopeless, &mut steps),
            steps.spent(),
        )
    };
    let rng = &mut Rng::with_seed(1);
    let mut random = |count, length| -> Vec<Vec<u32>> {
        (0..count).map(|_| (0..length).map(|_| rng.u32(..4)).collect()).collect()
    };
    let limit = 1 << 31;
    let (answer, spent) = search(&random(6, 600), limit);
    assert_eq!(answer, Err(Error::SearchHopeless { limit }));
    assert!(spent < limit / 4, "{spent}");

    // A hard start says nothing of an easy remainder.
    let (mut hard_start, rest) = (random(4, 130), random(1, 1500).remove(0));
    for (at, sequence) in hard_start.iter_mut().enumerate() {
        sequence.extend(
            rest.iter().enumerate().filter(|(place, _)| place % 200 != 40 * at).map(|(_, &symbol)| symbol),
        );
    }
    for sequences in [random(3, 500), random(5, 130), hard_start] {
        let (answer, needed) = search(&sequences, u64::MAX);
        assert!(answer.is_ok());
        assert_eq!(search(&sequences, needed).0, answer);
    }
}
