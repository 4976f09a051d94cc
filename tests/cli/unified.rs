//! The main job: a minimal unified diff that is a patch.

use fastrand::Rng;
use lcsdiff::lcs::engine::Kernel;
use lcsdiff::lcs::textbook;

use crate::support::*;

#[test]
fn a_change_is_printed_with_its_context() {
    pair("a\nb\nc\n", "a\nB\nc\n")
        .diff(&["--label", "x", "--label", "y"])
        .exits(1)
        .quietly()
        .prints("--- x\n+++ y\n@@ -1,3 +1,3 @@\n a\n-b\n+B\n c\n");
}

#[test]
fn equal_files_print_nothing_unless_asked() {
    let files = pair("a\n", "a\n");
    files.diff(&[]).exits(0).prints("");
    files.diff(&["-s"]).exits(0).prints("Files old and new are identical\n");
}

#[test]
fn an_empty_side_names_line_zero() {
    pair("", "a\n").diff(&[]).hunks("@@ -0,0 +1 @@\n+a\n");
    pair("a\n", "").diff(&[]).hunks("@@ -1 +0,0 @@\n-a\n");
}

#[test]
fn a_missing_final_newline_survives_patch() {
    let files = pair("one\ntwo", "one\ntwo\n");
    files.diff(&[]).hunks("@@ -1,2 +1,2 @@\n one\n-two\n\\ No newline at end of file\n+two\n");
    files.patches(&[]);
}

#[test]
fn headers_give_local_times_and_quote_odd_names() {
    let files = Scratch::new();
    files.write("a b", "1\n").write("é\"", "2\n");
    files
        .shell("touch -d @86400.5 *; TZ=XXX-5:30 lcsdiff 'a b' é*")
        .shows("--- \"a b\"\t1970-01-02 05:30:00.500000000 +0530\n+++ \"\\303\\251\\\"\"\t");
}

#[test]
fn any_bytes_give_a_minimal_diff_that_patch_applies() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (old, new) = if seed % 2 == 0 {
            versions(rng, AWKWARD, 120)
        } else {
            versions(rng, &[b"a\n", b"b\n", b"\n", b"}\n"], 900)
        };
        let files = pair(&old, &new);
        files.patches(&["-a", &format!("-U{}", seed % 4)]);
        let [old, new] =
            [&old, &new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let printed = files.diff(&["-a"]).stdout;
        let changed = printed
            .split(|&byte| byte == b'\n')
            .skip(2)
            .filter(|line| matches!(line, [b'+' | b'-', ..]))
            .count();
        assert_eq!(changed, old.len() + new.len() - 2 * textbook::two_rows(&old, &new), "seed {seed}");
    }
}

#[test]
fn git_apply_accepts_the_diff() {
    let files = pair("a\nb\nc", "a\nc\nd\n");
    files.shell("lcsdiff -L a/old -L b/old old new > fix; git apply fix && cmp old new").exits(0);
}

#[test]
fn every_kernel_prints_the_same_bytes() {
    let (old, new) = versions(&mut Rng::with_seed(1), &[b"a\n", b"b\n", b"c\n", b"d\n"], 200_000);
    let files = pair(old, new);
    let expected = files.diff(&[]).exits(1).stdout;
    for kernel in Kernel::available() {
        assert!(files.shell(&format!("LCSDIFF_KERNEL={} lcsdiff old new", kernel.name())).stdout == expected);
    }
    #[cfg(target_os = "linux")]
    assert!(
        files.shell("taskset -c $(taskset -pc $$ | grep -o '[0-9]*$') lcsdiff old new").stdout == expected
    );
    files.shell("LCSDIFF_KERNEL=neon9 lcsdiff old new").exits(2).says("neon9");
}

#[test]
fn past_the_budget_a_note_says_so() {
    let rng = &mut Rng::with_seed(1);
    let [old, new] = [(); 2].map(|()| (0..450_000).map(|_| rng.lowercase()).collect::<String>());
    pair(old, new)
        .diff(&["--chars", "--numstat"])
        .exits(1)
        .says("note: the work budget ran out")
        .says("--minimal");
}

#[test]
fn pipes_and_standard_input_are_read() {
    let files = pair("a\n", "b\n");
    files.shell("lcsdiff <(cat old) - < new").exits(1).hunks("@@ -1 +1 @@\n-a\n+b\n");
    files.shell("mkfifo p; cat old > p & lcsdiff p new").exits(1).hunks("@@ -1 +1 @@\n-a\n+b\n");
    files.shell("cat old | lcsdiff - -").exits(0).prints("");
    files.shell("cat old | lcsdiff -q --from-file - new old").exits(1).prints("Files - and new differ\n");
}

#[test]
fn binary_files_are_only_said_to_differ() {
    let files = pair("a\0b\n", "a\0c\n");
    files.diff(&[]).exits(1).prints("Binary files old and new differ\n");
    files.diff(&["-a"]).hunks("@@ -1 +1 @@\n-a\0b\n+a\0c\n");
    pair("a\0", "a\0").diff(&[]).exits(0);
}

#[test]
fn colour_follows_the_flag_and_then_the_environment() {
    let files = pair("a\n", "b\n");
    for (line, coloured) in [
        ("lcsdiff", false),
        ("lcsdiff --color", false),
        ("CLICOLOR_FORCE=1 lcsdiff", true),
        ("CLICOLOR_FORCE=0 lcsdiff", false),
        ("CLICOLOR_FORCE=1 NO_COLOR=1 lcsdiff", false),
        ("CLICOLOR_FORCE=1 lcsdiff --color=never", false),
        ("NO_COLOR=1 lcsdiff --color=always", true),
    ] {
        let text = files.shell(&format!("{line} old new")).text();
        assert_eq!(text.ends_with("\x1b[31m-a\x1b[0m\n\x1b[32m+b\x1b[0m\n"), coloured, "{line}");
    }
}

#[test]
fn a_cut_line_is_counted_though_it_has_no_newline() {
    let files = pair("a\nb", "a\nc");
    for format in ["-y", "-n", "--line-format=%L"] {
        files.diff(&[format, "--max-lines=1"]).exits(1).says("left out; --max-lines");
    }
    files.diff(&["-y", "--max-lines=1"]).says("1 more line left out");
    files.diff(&["-n", "--max-lines=2"]).says("1 more line left out");
    files.diff(&["-y", "--max-lines=2"]).quietly().shows("c");
}
