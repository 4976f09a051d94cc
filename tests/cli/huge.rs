//! A huge diff is shown to a person in two parts.

use fastrand::Rng;
use similar_asserts::assert_eq;

use crate::support::*;

const VIEW: &str = "TERM=dumb lcsdiff --color=always --theme dark --syntax none old new";

/// Paragraphs of long lines, of which many are edited, added or removed. They change in over a megabyte.
fn versions(seed: u64) -> [String; 2] {
    let (mut rng, mut old, mut new) = (Rng::with_seed(seed), String::new(), String::new());
    for _ in 0..9000 {
        let line = String::from_iter((0..20).map(|_| format!("word{} ", rng.u32(..)))) + "end\n";
        let (above, below) = match rng.usize(..10) {
            0 => (line, String::new()),
            1 => (String::new(), line),
            2 | 3 => (line.clone(), line.replace("end", "ending")),
            4 => ("\n".repeat(9), "\n".repeat(9)),
            _ => (line.clone(), line),
        };
        (old, new) = (old + &above, new + &below);
    }
    [old, new]
}

#[test]
fn the_two_parts_make_one_patch() {
    for (seed, context) in [(1, 3), (2, 0), (3, 20)] {
        let [old, new] = versions(seed);
        let files = pair(&old, &new);
        let shown = marked(&files.shell(&format!("{VIEW} -U{context} --color-moved=no")).exits(1).text());
        files.run("patch", &["--quiet", "--fuzz=0", "old"], shown.as_bytes()).exits(0).quietly();
        assert!(files.read("old") == new.as_bytes(), "seed {seed}");
    }
}

#[test]
fn a_move_out_of_the_top_is_labelled_where_it_ends() {
    let paragraph =
        |name: &str| format!("this paragraph about {name} is long enough\nto count as moved, says {name}\n");
    let ([old, new], near, far) = (versions(1), paragraph("apples"), paragraph("oranges"));
    let kept = numbered(1..40);
    let files =
        pair(format!("{near}{kept}{far}{kept}{old}{kept}"), format!("{kept}{kept}{near}{new}{kept}{far}"));
    let shown = marked(&files.shell(VIEW).exits(1).text());
    let labels = Vec::from_iter(shown.lines().filter_map(|line| Some(line.split_once("┄ ")?.1)));
    assert_eq!(labels, ["moved to new:79", "moved from old:1", "moved from old:42"]);
}
