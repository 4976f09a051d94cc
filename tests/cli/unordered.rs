//! `--ignore-order`.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::*;

fn unordered(old: &str, new: &str, flags: &[&str]) -> Ran {
    pair(old, new).diff(&[&["--ignore-order"], flags].concat())
}

#[test]
fn it_shows_the_surplus_of_each_line_where_it_is() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let mut text = || Vec::from_iter((0..rng.usize(..12)).map(|_| format!("{}\n", rng.u8(..4))));
        let (old, new) = (text(), text());
        let mut surplus: BTreeMap<&str, i64> = BTreeMap::new();
        old.iter().for_each(|line| *surplus.entry(line).or_default() -= 1);
        new.iter().for_each(|line| *surplus.entry(line).or_default() += 1);
        let least: i64 = surplus.values().map(|count| count.abs()).sum();
        let report =
            unordered(&old.concat(), &new.concat(), &["--format=json"]).exits((least > 0).into()).json();
        let mut shown = 0;
        for hunk in report[0]["hunks"].as_array().unwrap() {
            let range = |start: &str, count: &str| {
                let start = hunk[start].as_u64().unwrap() as usize - 1;
                start..start + hunk[count].as_u64().unwrap() as usize
            };
            let (removed, added) =
                (&old[range("old_start", "old_lines")], &new[range("new_start", "new_lines")]);
            let lines = hunk["lines"].as_array().unwrap().iter().map(|line| line["text"].as_str().unwrap());
            assert_eq!(Vec::from_iter(lines), [removed, added].concat());
            removed.iter().for_each(|line| *surplus.entry(line).or_default() += 1);
            added.iter().for_each(|line| *surplus.entry(line).or_default() -= 1);
            shown += removed.len() + added.len();
        }
        assert!(shown as i64 == least && surplus.values().all(|&count| count == 0), "{old:?} {new:?}");
    }
}

#[test]
fn every_format_agrees_and_shows_no_kept_line() {
    for format in
        ["-u", "-c", "--normal", "-y", "-q", "--stat", "--numstat", "--format=json", "--format=html"]
    {
        for colour in ["--color=never", "--color=always"] {
            unordered("ant\nbee\ncow\n", "cow\nant\nbee\n", &[format, colour]).exits(0).lacks("cow");
            unordered("ant\nbee\ncow\n", "cow\nant\nant\nbee\n", &[format, colour]).exits(1).lacks("cow");
        }
    }
    unordered("a\nb\nc\n", "c\nx\na\n", &[]).hunks("@@ -2 +2 @@\n-b\n+x\n");
}

#[test]
fn a_final_newline_counts_only_if_one_side_has_it() {
    unordered("a\nb", "b\na", &[]).exits(0);
    unordered("a\r\nb", "b\r\na", &[]).exits(0);
    unordered("a\nb", "b\na\n", &[]).exits(1).shows("No newline");
    unordered("a\nb", "a\r\nb", &[]).exits(1);
    unordered("a\nb", "b\nb", &[]).exits(1);
    unordered("a\nb", "b\na\n", &["-Z"]).exits(0);
}

#[test]
fn the_ignore_rules_apply() {
    for (flag, new) in [
        ("-i", "B 2\nA 1\n"),
        ("-w", "b2\na1\n"),
        ("-B", "b 2\n\na 1\n"),
        ("-I^#", "b 2\n# c\na 1\n"),
        ("--mask=[0-9]", "b 3\na 4\n"),
        ("--ignore-line-endings", "b 2\r\na 1\r\n"),
        ("--min-similarity=0.8", "b 2\nc 3\na 1\n"),
    ] {
        unordered("a 1\nb 2\n", new, &[flag]).exits(0);
        unordered("a 1\nb 2\n", new, &[]).exits(1);
        unordered("a 1\na 1\nb 2\n", new, &[flag]).exits(1);
    }
}

#[test]
fn what_needs_an_order_is_refused() {
    for flag in ["--words", "--lcs", "--abs-tol=1", "--readable", "--color-moved", "-e", "-DX", "-U2"] {
        unordered("1\n", "2\n", &[flag]).exits(2).says("--ignore-order cannot be used with");
    }
    unordered("1\n", "2\n", &["-U0"]).exits(1);
}

#[test]
fn a_byte_order_mark_is_no_part_of_the_first_line() {
    unordered("\u{feff}a\nb\n", "\u{feff}b\na\n", &[]).exits(0);
    unordered("\u{feff}a\nb\n", "\u{feff}b\nb\n", &[]).exits(1);
    unordered("\u{feff}a\nb\n", "a\nb\n", &[]).exits(1);
    pair(utf16("\u{feff}a\r\nb\r\n"), utf16("\u{feff}b\r\na\r\n")).diff(&["--ignore-order"]).exits(0);
}

#[test]
fn a_single_line_with_no_newline_matches_any_line_of_a_longer_text() {
    for longer in ["a\nb", "b\na", "a\r\nb"] {
        unordered(longer, "a", &["--numstat"]).prints("0\t1\tnew\n");
        unordered("a", longer, &["--numstat"]).prints("1\t0\tnew\n");
        unordered(longer, "a", &[]).exits(1).shows("-b");
    }
    unordered("a\nb", "c", &["--numstat"]).prints("1\t2\tnew\n");
    unordered("a\na", "a", &[]).exits(1);
    unordered("a\n", "a", &[]).exits(1);
}
