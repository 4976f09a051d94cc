//! Tab stops, and the white space that changed in a diff by word.

use crate::styles::screen;
use crate::support::*;

const THEMED: [&str; 2] = ["--color=always", "--theme=dark"];
const WORDS: [&str; 2] = ["--color=always", "--words"];
const NOTE: &str = "white space differs too";

/// The values line up in the file, but the second key ends in the last column before a stop.
fn settings() -> Scratch {
    pair("a\t= 1\nseventh\t= 2\nz\n", "a\t= 1\nseventh\t= 2\ny\n")
}

#[test]
fn tab_stops_count_from_the_start_of_the_text() {
    let files = settings();
    let patch = files.diff(&[]).stdout;
    let views: [&[&str]; 6] =
        [&[], &["-c"], &["-y"], &["--line-numbers"], &["--words", "--line-numbers"], &["--chars"]];
    for view in views {
        files.diff(&[&THEMED, view].concat()).shows("a       = 1").shows("seventh = 2").lacks("\t=");
    }
    files.run(LCSDIFF, &THEMED, &patch).shows(" a       = 1\n seventh = 2\n");
    files.diff(&[&THEMED[..], &["--tabsize=4"]].concat()).shows(" a   = 1\n seventh = 2\n");
}

#[test]
fn a_changed_tab_fills_its_stop() {
    let files = pair("a b\n", "a\tb\n");
    files.diff(&THEMED).shows("+a→      b\n");
    files.diff(&[&THEMED[..], &["--words"]].concat()).shows("a →     b\n");
}

#[test]
fn without_colour_a_tab_cannot_pass_for_spaces() {
    let files = pair("all:\n\tmake it\n\tdone\n", "all:\n        make it\n\tdone\n");
    let seen = screen(&files, "plain", "lcsdiff --color=never old new").replace('\r', "");
    assert!(seen.contains("-→       make it\n+        make it\n         done\n"), "{seen}");
}

#[test]
fn a_pipe_keeps_its_tabs() {
    for flags in [&[][..], &["--color=always"], &["--color=always", "--words"], &["--format=html"]] {
        settings().diff(flags).shows("seventh\t= 2");
    }
}

fn dedented() -> Scratch {
    pair("if x:\n    a()\n    b()\ns = \"\"\nn = 1\n", "if x:\n    a()\nb()\ns = \" \"\nn = 2\n")
}

#[test]
fn by_word_a_person_sees_changed_white_space() {
    let files = dedented();
    for flags in [&["--words"][..], &["--words", "-d"], &["--words", "--line-numbers"], &["--words", "-y"]] {
        files.diff(&[&["--color=always"], flags].concat()).shows("‹    ›b()").shows("\"‹ ›\"").quietly();
    }
    files.run(LCSDIFF, &WORDS, &files.diff(&[]).stdout).shows("‹    ›b()").quietly();
    files.diff(&["--words", "--format=html"]).shows("<del class=\"space\">    </del>b()").lacks(NOTE);
    let seen = screen(&files, "plain", "lcsdiff --words --color=never old new");
    assert!(seen.contains("[-    -]b()") && seen.contains("\"{+ +}\""), "{seen}");
}

#[test]
fn it_gets_a_hunk_of_its_own() {
    let middle = numbered(1..20);
    pair(format!("  a\n{middle}x\n"), format!("a\n{middle}y\n")).diff(&WORDS).shows("@@\n‹  ›a\n");
}

#[test]
fn indentation_is_marked_beside_an_edit() {
    for (old, new, shown) in [
        ("    x = 1\n", "y = 1\n", "‹    ›x y = 1\n"),
        ("x value\n", "    value\n", "‹    ›x value\n"),
        ("a\n    pass\nb\n", "a\nreturn\nb\n", "‹    ›pass return\n"),
        ("if ready:\n    launch(now)\n", "launch(now)\n", "‹    ›launch(now)\n"),
        ("launch(now)\n", "if ready:\n    launch(now)\n", "‹    ›launch(now)\n"),
        ("one\nx = 1\n", "one  \nx = 2\n", "one‹  ›\n"),
        ("a b = 1\n", "a\u{a0}b = 2\n", "a‹ ›«<U+00A0>»b"),
    ] {
        pair(old, new).diff(&WORDS).shows(shown);
    }
}

#[test]
fn plain_output_gets_a_note_and_no_marks() {
    let files = dedented();
    files.diff(&["--words"]).shows("\nb()\ns = \" \"\nn = [-1-]{+2+}\n").says(NOTE);
    files.run(LCSDIFF, &["--words"], &files.diff(&[]).stdout).shows("\nb()\n").says(NOTE);
    files.diff(&[]).exits(1).quietly();
}

/// Checks whether the white space of a pair is marked for a person, and noted in plain output.
#[track_caller]
fn assert_counts(old: &str, new: &str, flags: &[&str], counts: bool) {
    let files = pair(format!("{old}\nversion one\n"), format!("{new}\nversion two\n"));
    let shown = marked(&files.diff(&[&WORDS, flags].concat()).exits(1).text());
    assert_eq!(shown.contains('‹'), counts, "{flags:?}\n{shown}");
    assert_eq!(files.diff(&[&["--words"], flags].concat()).stderr.contains(NOTE), counts, "{flags:?}");
}

#[test]
fn line_breaks_and_the_space_beside_an_edit_do_not_count() {
    assert_counts("one two three\nfour", "one two\nthree four", &[], false);
    assert_counts("- one two three\n  four", "- one two\n  three four", &[], false);
    assert_counts("one\ntwo", "one\n\ntwo", &[], false);
    assert_counts("one\r\ntwo", "one\ntwo", &[], false);
    assert_counts("name    = 1", "surname = 1", &[], false);
}

#[test]
fn an_option_hides_only_the_white_space_that_it_ignores() {
    for (flag, ignored, kept) in [
        ("-b", ["a  b", "a b"], ["f(a,b)", "f(a, b)"]),
        ("-Z", ["a ", "a"], ["a  b", "a b"]),
        ("-E", ["\ta", "        a"], ["\ta", "    a"]),
        ("--abs-tol=0.01", ["x  9.999", "x 10.000"], ["x  9.999", "x 9.999"]),
    ] {
        assert_counts(ignored[0], ignored[1], &[flag], false);
        assert_counts(kept[0], kept[1], &[flag], true);
    }
    assert_counts("  f(a,b)", "f(a, b)", &["-w"], false);
}
