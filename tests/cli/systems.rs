//! What must be the same on every system. `.ci/cross` runs these on the other builds.

use std::fs::File;
use std::time::{Duration, UNIX_EPOCH};

use fastrand::Rng;
use similar_asserts::assert_eq;

use crate::support::*;

#[test]
fn a_patch_for_trees_has_forward_slashes() {
    let files = Scratch::new();
    files.write("old/sub/f", "a\n").write("new/sub/f", "b\n").write("new/sub/made", "c\n");
    files.diff(&["-ruN"]).exits(1).shows("diff -ruN old/sub/f new/sub/f\n--- old/sub/f\t").lacks("\\");
    files.diff(&["-r", "--find-renames"]).shows("diff --git a/sub/f b/sub/f\n").lacks("\\");
    files.lcsdiff(&["-q", "old/sub/f", "new/sub"]).prints("Files old/sub/f and new/sub/f differ\n");
}

#[test]
fn the_null_device_is_an_empty_file() {
    let files = pair("a\n", "");
    files.lcsdiff(&["old", "/dev/null"]).exits(1).shows("\n+++ /dev/null\t").hunks("@@ -1 +0,0 @@\n-a\n");
    files.lcsdiff(&["/dev/null", "new"]).exits(0).quietly();
    files.shell("lcsdiff - old < /dev/null").exits(1).hunks("@@ -0,0 +1 @@\n+a\n");
}

#[test]
fn the_null_device_is_no_patch() {
    pair("", "").shell("lcsdiff < /dev/null").exits(2).says("missing operands");
    pair("", "").shell("lcsdiff < old").exits(0).quietly();
}

#[test]
fn a_link_loop_is_reported_where_it_closes() {
    let files = Scratch::new();
    files.write("old/sub/f", "a\n").write("new/sub/f", "b\n");
    files
        .shell("ln -s .. old/sub/up; ln -s .. new/sub/up; lcsdiff -rq old new")
        .exits(2)
        .says("lcsdiff: old/sub/up: recursive directory loop")
        .prints("Files old/sub/f and new/sub/f differ\n");
    files.lcsdiff(&["-r", "old", "./old"]).exits(0).quietly();
}

#[test]
fn header_times_follow_the_zone_in_summer_and_winter() {
    pair("a\n", "b\n")
        .shell("touch -d 2024-01-15T12:00Z old; touch -d 2024-07-15T12:00Z new; TZ=Europe/Berlin lcsdiff old new")
        .shows("--- old\t2024-01-15 13:00:00.000000000 +0100\n+++ new\t2024-07-15 14:00:00.000000000 +0200\n");
}

#[test]
#[ignore = "for .ci/cross, which supplies another system's build"]
fn the_output_equals_that_of_the_native_build() {
    const NATIVE: &str = env!("CARGO_BIN_EXE_lcsdiff");
    assert_ne!(LCSDIFF, NATIVE);
    let rng = &mut Rng::with_seed(1);
    let source = [include_str!("../../fixtures/old.rs"), include_str!("../../fixtures/new.rs")];
    let lines: Vec<&[u8]> = source[0].split_inclusive('\n').map(str::as_bytes).collect();
    let files = Scratch::new();
    for (name, (old, new)) in [
        ("src/code.rs", (source[0].into(), source[1].into())),
        ("src/long.rs", versions(rng, &lines, 600)),
        ("awkward é.txt", versions(rng, AWKWARD, 3000)),
        ("wide.txt", (utf16("\u{feff}one\ntwo\n"), utf16("\u{feff}one\n2\n"))),
        ("data.json", (br#"{"a":1.50,"b":[1,2]}"#.into(), br#"{"b":[1,3],"a":1.5}"#.into())),
    ] {
        for (side, text) in [("old", old), ("new", new)] {
            let path = format!("{side}/{name}");
            let file = File::options().write(true).open(files.write(&path, text).path(&path)).unwrap();
            file.set_modified(UNIX_EPOCH + Duration::from_millis(1_700_000_000_250)).unwrap();
        }
    }
    // Large enough to be mapped, and to be swept on two threads.
    let old: Vec<String> = (0..70_000).map(|_| format!("the level is {}\n", rng.u8(..40))).collect();
    let new: String =
        old.iter().map(|line| if rng.u8(..20) == 0 { "the level is 0\n" } else { line }).collect();
    files.write("large-old", old.concat()).write("large-new", new);

    let views = "-u -c --normal -y -n -q -iw --words --chars --readable --stat --numstat --format=json \
        --format=html --find-renames --ignore-order --parse=json --abs-tol=0.5 --mask=[0-9]+ \
        --color=always --color=always,-y --color=always,--words --color=always,--color-moved,--line-numbers";
    let for_trees = views.split_whitespace().map(|view| format!("-ra,{view},old,new"));
    let others = [
        "-Lold,-Lnew,large-old,large-new",
        "--length,large-old,large-new",
        "--chars,--count-lcs,old/src/code.rs,new/src/code.rs",
        "--strings,--all-lcs,AGCATGCA,GACTAGCT",
    ];
    for line in for_trees.chain(others.map(String::from)) {
        let args: Vec<&str> = line.split(',').collect();
        let (native, other) = (files.run(NATIVE, &args, b""), files.lcsdiff(&args));
        assert!(native.status < 2 && !native.stdout.is_empty(), "{line}: {}", native.stderr);
        assert_eq!(native.text(), other.text(), "{line}");
        assert!(native.stdout == other.stdout, "{line}");
        assert_eq!((native.status, native.stderr), (other.status, other.stderr), "{line}");
    }
}
