//! Words, characters and bytes.

use fastrand::Rng;

use crate::support::*;

#[test]
fn changed_words_are_marked_in_their_line() {
    pair("the quick fox(a_1, b)\n", "the slow fox(a_2)\n")
        .diff(&["--words"])
        .exits(1)
        .hunks("@@ -1 +1 @@\nthe [-quick-]{+slow+} fox([-a_1, b-]{+a_2+})\n");
    pair("a b c\n", "a c\n").diff(&["--words"]).hunks("@@ -1 +1 @@\na [-b-] c\n");
}

#[test]
fn a_rewrapped_paragraph_shows_only_the_words_that_changed() {
    pair("one two\nthree four five\n", "one two three\n4 five\n")
        .diff(&["--words"])
        .hunks("@@ -1,2 +1,2 @@\none two three\n[-four-]{+4+} five\n");
}

#[test]
fn rewrapped_lines_are_context_like_any_others() {
    let files = pair("a b\nkeep\nold\nc\nd\n", "a\nb\nkeep\nnew\nc d\n");
    files.diff(&["--words", "-U99"]).hunks("@@ -1,5 +1,5 @@\na\nb\nkeep\n[-old-]{+new+}\nc d\n");
    files.diff(&["--words", "-U1"]).hunks("@@ -2,4 +3,3 @@\nkeep\n[-old-]{+new+}\nc d\n");
    files.diff(&["--words", "-U0"]).hunks("@@ -3 +4 @@\n[-old-]{+new+}\n");
}

#[test]
fn white_space_alone_is_a_difference_with_a_note() {
    let files = pair("one two\nthree\n", "one\ntwo  three\n");
    files.diff(&["--words"]).exits(1).prints("").says("note: only white space differs");
    files.diff(&["--words", "-w"]).exits(0).quietly();
    pair("a  b\n", "a b\n").diff(&["--words", "-b"]).exits(0);
}

#[test]
fn in_unspaced_scripts_each_character_is_a_word() {
    pair("会議は月曜です\n", "会議は火曜です\n")
        .diff(&["--words"])
        .hunks("@@ -1 +1 @@\n会議は[-月-]{+火+}曜です\n");
    pair("naïve cafe\u{301}s\n", "naïve cafe\u{301}\n")
        .diff(&["--words"])
        .shows("naïve [-cafe\u{301}s-]{+cafe\u{301}+}");
}

#[test]
fn a_character_is_never_split() {
    let strings = |old, new| Scratch::new().lcsdiff(&["--strings", old, new]);
    strings("a👩‍💻b", "a👩‍🔬b").prints("a[-👩‍💻-]{+👩‍🔬+}b\n");
    strings("e\u{301}", "e\u{300}").prints("[-e\u{301}-]{+e\u{300}+}\n");
    strings("kitten", "sitting").exits(1).prints("[-k-]{+s+}itt[-e-]{+i+}n{+g+}\n");
}

#[test]
fn bytes_are_compared_and_printed_as_they_are() {
    let printed = pair("é\n", "è\n").diff(&["--by", "byte"]).stdout;
    assert!(printed.ends_with(b"\xc3[-\xa9-]{+\xa8+}\n"));
    let printed = pair(b"\xc3\xa9t\xc3\xa9 \xff\n", b"\xc3\xa9t\xc3\xa9 \xfe\n").diff(&["--words"]).stdout;
    assert!(printed.ends_with(b" [-\xff-]{+\xfe+}\n"));
}

#[test]
fn a_regex_can_define_words() {
    pair("a-b c\n", "a-x c\n").diff(&["--word-regex", r"\S+"]).hunks("@@ -1 +1 @@\n[-a-b-]{+a-x+} c\n");
    pair("a,b\n", "a;b\n").diff(&["--word-regex", r"\w+"]).exits(1).says("--word-regex does not match");
}

#[test]
fn an_insertion_slides_to_word_boundaries() {
    pair("the cat\n", "the cow cat\n").diff(&["--chars"]).shows("the {+cow +}cat");
}

#[test]
fn one_edit_in_a_huge_line_fits_on_a_screen() {
    let half = "{\"key\":12345},".repeat(40_000);
    for unit in ["--words", "--chars"] {
        let ran = pair(format!("{half}true,{half}"), format!("{half}X,{half}"))
            .diff(&[unit])
            .shows("[-true-]{+X+}")
            .shows(" bytes …]");
        assert!(ran.stdout.len() < 600);
    }
}

#[test]
fn changed_white_space_is_visible_in_colour() {
    pair("a b\tc\nd\n", "abcd\n").diff(&["--chars", "--color=always"]).shows("a« »b«→»c«↵»\nd");
}

#[test]
fn the_marks_of_a_character_diff_spell_both_texts() {
    for seed in 0..100 {
        let (old, new) =
            versions(&mut Rng::with_seed(seed), &[b"a", b"b", b" ", b"\n", b"\n\n", "é".as_bytes()], 60);
        let ran = pair([&old[..], b"$\n"].concat(), [&new[..], b"$\n"].concat()).diff(&["--chars", "-U999"]);
        let body: String = ran.text().split_inclusive('\n').skip(3).collect();
        for (expected, dropped, kept) in
            [(&old, ["{+", "+}"], ["[-", "-]"]), (&new, ["[-", "-]"], ["{+", "+}"])]
        {
            let text: String = body
                .split(dropped[0])
                .map(|part| part.split_once(dropped[1]).map_or(part, |part| part.1))
                .collect();
            assert!(
                old == new
                    || text.replace(kept[0], "").replace(kept[1], "").as_bytes()
                        == [expected, &b"$\n"[..]].concat(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn rows_of_words_and_characters_can_be_numbered() {
    let files = pair("top\ngone\na b\nkeep\nx y\n", "top\na c\nkeep\nfresh\nx\ny z\n");
    files.diff(&["--words", "--line-numbers"]).hunks(
        "@@ -1,5 +1,6 @@\n1 1 top\n2   [-gone-]\n3 2 a [-b-]{+c+}\n4 3 keep\n  4 {+fresh+}\n5 5 x\n5 6 y {+z+}\n",
    );
    files
        .run(LCSDIFF, &["--chars", "--line-numbers"], b"@@ -9,2 +20,2 @@\n k\n-ab\n+ac\n")
        .prints("@@ -9,2 +20,2 @@\n 9 20 k\n10 21 a[-b-]{+c+}\n");
}

#[test]
fn numbers_add_only_a_margin_to_words_and_characters() {
    for seed in 0..40 {
        let (old, new) = versions(&mut fastrand::Rng::with_seed(seed), AWKWARD, 24);
        let files = pair([&old[..], b"\n"].concat(), [&new[..], b"\n"].concat());
        for flags in [
            ["--words", "-d"],
            ["--chars", "--readable"],
            ["--words", "--color=always"],
            ["--chars", "--color=always"],
        ] {
            let rows = |ran: Ran| Vec::from_iter(marked(&ran.text()).split('\n').map(String::from));
            let (bare, numbered) =
                (rows(files.diff(&flags)), rows(files.diff(&[flags[0], flags[1], "--line-numbers"])));
            let has_hunk = bare.iter().any(|row| row.starts_with("@@"));
            assert_eq!(bare != numbered, has_hunk, "seed {seed}, {flags:?}");
            assert_eq!(bare.len(), numbered.len(), "seed {seed}, {flags:?}");
            for (bare, numbered) in bare.iter().zip(&numbered) {
                let margin = numbered.strip_suffix(bare).unwrap_or("missing");
                assert!(
                    margin.chars().all(|c| c == ' ' || c.is_ascii_digit()),
                    "seed {seed}, {flags:?}: {numbered}"
                );
            }
        }
    }
}
