//! `--find-renames`.

use fastrand::Rng;

use crate::support::*;

/// Each rename as `OLD NEW SIMILARITY`.
fn renames(files: &Scratch, flags: &[&str]) -> Vec<String> {
    let pairs = files.diff(&[&["-r", "--find-renames", "--format=json"], flags].concat()).exits(1).json();
    let found = pairs.iter().filter_map(|pair| pair.get("rename"));
    found.map(|at| format!("{} {} {}", at["old"], at["new"], at["similarity"]).replace('"', "")).collect()
}

fn moved() -> Scratch {
    let files = Scratch::new();
    files.write("old/lib/a", numbered(0..10)).write("new/src/deep/b", numbered(1..11));
    files.write("old/same", "x\n").write("new/moved", "x\n");
    files
}

#[track_caller]
fn applies(files: &Scratch, tools: &[&str]) {
    for tool in tools {
        let script = format!(
            "set -e; rm -rf work; cp -a old work; lcsdiff -r --find-renames $PWD/old new/ > fix || test $? = 1
            cd work; test ! -s ../fix || {tool} < ../fix || {{ cat ../fix; exit 1; }}; cd ..; mkdir -p work
            diff -r work new; diff <(cd work; find -type f -executable | sort) <(cd new; find -type f -executable | sort)"
        );
        files.shell(&script).exits(0);
    }
}

#[test]
fn a_rename_has_gits_header() {
    moved().diff(&["-rs", "-U0", "--find-renames"]).exits(1).prints(
        "diff --git a/same b/moved\nsimilarity index 100%\nrename from same\nrename to moved\n\
        diff --git a/lib/a b/src/deep/b\nsimilarity index 90%\nrename from lib/a\nrename to src/deep/b\n\
        --- a/lib/a\n+++ b/src/deep/b\n@@ -1 +0,0 @@\n-line 0\n@@ -10,0 +10 @@\n+line 10\n",
    );
}

#[test]
fn git_and_patch_rebuild_the_new_tree() {
    let names =
        ["a", "b c", "é", "d/a", "d/e/f", "g h/i", "q\"t", "t\tb", "-x", "z/y", "end ", " start", "k /l  "];
    for seed in 0..40 {
        let (files, mut rng) = (Scratch::new(), Rng::with_seed(seed));
        for side in ["old", "new"] {
            files.write(format!("{side}/kept"), "kept\n");
            for name in names {
                let start = 20 * rng.usize(..4) + rng.usize(..2);
                let text = [String::new(), "no newline".into(), numbered(start..start + 9)];
                if rng.bool() {
                    files.write(format!("{side}/{name}"), &text[rng.usize(..6).min(2)]);
                }
            }
        }
        files.write("old/run", "echo 1\n").write("new/bin/run", "echo 1\n").write("new/tool", "fresh\n");
        files.write("old/data", "\0\x01").write("new/bin/data", "\0\x01");
        files.shell("chmod +x new/bin/run new/tool").exits(0);
        applies(&files, &["git apply", "patch -fp1"]);
    }
}

#[test]
fn a_file_may_move_into_a_directory_of_its_name() {
    let files = Scratch::new();
    files.write("old/m", numbered(0..9)).write("new/m/main", numbered(0..10));
    files.write("old/n/main", "n\n").write("new/n", "n\n");
    assert_eq!(renames(&files, &[]).len(), 2);
}

#[test]
fn every_format_tells_of_a_rename() {
    let files = moved();
    for (format, shown) in [
        ("--stat", " same → moved "),
        ("--numstat", "0\t0\tsame => moved\n1\t1\tlib/a => src/deep/b\n"),
        ("--format=html", "same → moved"),
        ("-q", "File old/same was renamed to new/moved\n"),
        ("-q", "File old/lib/a was renamed to new/src/deep/b and changed (90% similar)\n"),
        ("-c", "rename to moved\n"),
        ("-y", "rename to moved\n"),
        ("--normal", "rename to moved\n"),
        ("--words", "rename to moved\n"),
        ("--min-similarity=0.1", "rename to moved\n"),
    ] {
        files.diff(&["-r", "--find-renames", format]).exits(1).shows(shown);
    }
    assert_eq!(renames(&files, &[]), ["same moved 1", "lib/a src/deep/b 0.9"]);
    for flag in ["-e", "-f", "-n", "--label=x"] {
        files.diff(&["-r", "--find-renames", flag]).exits(2).says("--find-renames cannot be used with");
    }
    pair("a\n", "b\n").diff(&["--find-renames"]).exits(2).says("--find-renames");
}

#[test]
fn the_threshold_is_reached_by_the_lcs_and_not_by_shared_lines() {
    let files = moved();
    files.write("old/up", numbered(100..120)).write("new/down", numbered((100..120).rev()));
    assert_eq!(renames(&files, &["--find-renames=0.9"]).len(), 2);
    assert_eq!(renames(&files, &["--find-renames=0.91"]), ["same moved 1"]);
    assert!(renames(&files, &["--find-renames=0"]).contains(&"up down 0.05".into()));
}

#[test]
fn the_most_similar_pair_goes_first() {
    let files = Scratch::new();
    files.write("old/p", numbered(0..20)).write("old/q", numbered(8..28));
    files.write("new/a", numbered(3..23)).write("new/b", numbered(1..21));
    assert_eq!(renames(&files, &[]), ["q a 0.75", "p b 0.95"]);
}

#[test]
fn equal_files_keep_their_names_and_a_crowd_is_all_paired() {
    let files = Scratch::new();
    files.write("old/a/x", "").write("old/b/y", "").write("new/c/y", "").write("new/d/x", "");
    assert_eq!(renames(&files, &[]), ["b/y c/y 1", "a/x d/x 1"]);
    for number in 0..100 {
        files.write(format!("old/o{number}"), numbered(0..200 + number));
        files.write(format!("new/n{number}"), numbered(0..200) + &format!("new {number}\n"));
    }
    let found = renames(&files, &[]);
    assert_eq!(found.len(), 102);
    assert_eq!(found, renames(&files, &[]));
}

#[test]
fn ignore_rules_count_toward_similarity() {
    let files = Scratch::new();
    files.write("old/a", "one\ntwo\n").write("new/b", "ONE\nTWO\n");
    assert!(renames(&files, &[]).is_empty());
    assert_eq!(renames(&files, &["-i"]), ["a b 1"]);
}

#[test]
fn an_unpaired_file_is_a_difference_even_if_it_is_empty() {
    let files = Scratch::new();
    files.write("old/kept", "").write("new/kept", "").write("new/d/empty", "");
    files
        .diff(&["-rN", "--find-renames"])
        .exits(1)
        .prints("diff --git a/d/empty b/d/empty\nnew file mode 100644\n");
    files.diff(&["-rq", "--find-renames"]).exits(1).prints("Only in new/d: empty\n");
}

#[test]
fn git_refuses_a_changed_binary_file_by_name_unless_it_is_shown_as_text() {
    let files = Scratch::new();
    files.write("old/data", "\0a").write("new/data", "\0b").write("new/text", "t\n");
    let apply = |flags: &str| {
        files.shell(&format!("lcsdiff --find-renames {flags} old new > fix; cd old; git apply ../fix"))
    };
    apply("").exits(1).says("cannot apply binary patch to 'data'");
    apply("-a").exits(0);
    files.diff(&[]).exits(0);
}

#[test]
fn a_difference_with_no_hunk_leaves_the_next_header_whole() {
    let files = Scratch::new();
    files.write("old/a", "same\n").write("new/a", utf16("\u{feff}same\n")).write("new/b", "t\n");
    files
        .shell("lcsdiff --find-renames old new > fix; cd old; git apply ../fix")
        .exits(0)
        .says("encodings differ");
    assert_eq!(files.read("old/b"), b"t\n");
}

#[cfg(unix)]
#[test]
fn a_change_of_mode_that_no_header_shows_gets_a_note() {
    let files = Scratch::new();
    files.write("old/run", "x\n").write("new/run", "x\n");
    files.diff(&["--find-renames"]).exits(0).quietly();
    files.shell("chmod +x old/run").exits(0);
    files.diff(&["--find-renames"]).exits(0).prints("").says("new/run: it lost its executable bit");
    files.lcsdiff(&["--find-renames", "new", "old"]).exits(0).says("old/run: it gained its executable bit");
    files.write("new/run", "X\n");
    files.diff(&["--find-renames"]).shows("old mode 100755\nnew mode 100644\n").quietly();
    files.diff(&["--find-renames", "-i"]).exits(0).says("lost its executable bit");
}

#[cfg(unix)]
#[test]
fn a_followed_link_that_is_in_the_patch_gets_one_note() {
    let files = Scratch::new();
    for side in ["old", "new"] {
        files.write(format!("{side}/real/a"), "a\n").write(format!("{side}/real/b"), "b\n");
        files.shell(&format!("ln -s real/a {side}/file; ln -s real {side}/folder")).exits(0);
    }
    files.diff(&["-r", "--find-renames"]).exits(0).quietly();
    files.write("new/real/a", "A\n").write("new/real/b", "B\n").shell("ln -s real/b new/added").exits(0);
    let ran = files.diff(&["-r", "--find-renames"]).exits(1).says("--no-dereference");
    let noted = Vec::from_iter(ran.stderr.lines().filter_map(|line| line.split(": ").nth(2)));
    assert_eq!(noted, ["new/added", "old/file", "new/file", "old/folder", "new/folder"]);
    files.diff(&["-r", "--find-renames", "--no-dereference"]).quietly();
    files.diff(&["-r", "--find-renames", "--color=always"]).exits(1).quietly();
    // The roots themselves may be links.
    files.shell("ln -s old/real a; ln -s new/real b; lcsdiff --find-renames a/ b").exits(1).quietly();
}

#[test]
fn files_that_share_a_licence_are_paired_by_their_own_lines() {
    let (files, licence) = (Scratch::new(), numbered(0..15));
    let mut expected = Vec::new();
    for number in 0..400 {
        let (own, start) = (number % 4 != 0, 100 * (number + 1));
        let new_start = if own { start + 1 } else { start + 50 };
        files.write(format!("old/o{number}"), licence.clone() + &numbered(start..start + 5));
        files.write(format!("new/n{number}"), licence.clone() + &numbered(new_start..new_start + 5));
        expected.extend(own.then(|| format!("o{number} n{number} 0.95")));
    }
    let (mut found, others): (Vec<_>, Vec<_>) =
        renames(&files, &[]).into_iter().partition(|rename| rename.ends_with("0.95"));
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
    // The rest share only the licence, which is enough to reach the threshold.
    assert_eq!(others.iter().filter(|rename| rename.ends_with(" 0.75")).count(), 100);
}
