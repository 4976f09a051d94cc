//! A patch on standard input.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use fastrand::Rng;

use crate::support::*;

fn filter(patch: &[u8]) -> Ran {
    Scratch::new().run(LCSDIFF, &["--color=always"], patch).exits(0)
}

fn view(flags: &[&str], patch: impl AsRef<[u8]>) -> Ran {
    Scratch::new().run(LCSDIFF, flags, patch.as_ref()).exits(0)
}

#[test]
fn hunks_are_emphasised_and_the_rest_passes_through() {
    let ran = filter(
        b"commit 1\n\n    - a list\n--- a\n+++ b\n@@ -1,2 +1,2 @@ f\n k\n-x = 1\n+x = 2\n-- \nsignature",
    );
    assert!(ran.text().starts_with("commit 1\n\n    - a list\n") && ran.text().ends_with("\n-- \nsignature"));
    ran.shows("@@ -1,2 +1,2 @@ f\n k\n-x = «1»\n+x = «2»\n");
}

#[test]
fn the_counts_decide_what_is_a_header() {
    assert!(filter(b"@@ -1 +1 @@\n--- x\n+++ y\n").text().contains("\x1b[31m--- x\x1b[0m\n\x1b[32m+++ y"));
}

#[test]
fn a_cut_off_hunk_is_untouched_and_a_report_says_so() {
    let patch = "@@ -1,3 +1,3 @@\n-a 1\n+a 2\n";
    filter(patch.as_bytes()).prints(patch);
    view(&["--numstat"], patch).shows("1\t1\t").says("cut off");
    view(&["--format=json"], patch).shows("cut off").shows("a 2");
}

#[test]
fn coloured_input_is_coloured_afresh() {
    let patch = b"\x1b[36m@@ -1 +1 @@\x1b[m\n\x1b[31m-x = 1\x1b[m\n\x1b[32m+\x1b[m\x1b[32mx = 2\x1b[m\n";
    Scratch::new().run(LCSDIFF, &[], patch).shows("-x = «1»\n+x = «2»\n");
}

#[test]
fn each_hunk_is_printed_before_the_input_ends() {
    let files = Scratch::new();
    let mut child = files
        .command(LCSDIFF)
        .arg("--color=always")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.as_mut().unwrap().write_all(b"@@ -1 +1 @@\n-a\n+b\n").unwrap();
    let third = BufReader::new(child.stdout.as_mut().unwrap()).lines().nth(2).unwrap().unwrap();
    assert_eq!(marked(&third), "+b");
    assert!(child.wait().unwrap().success());
}

#[test]
fn any_input_keeps_a_line_for_each_line() {
    let lines: &[&[u8]] = &[
        b"@@ -1,2 +1,2 @@\n",
        b"@@ -1 +1 @@\n",
        b"@@ -0,0 +4294967295,1 @@",
        b"-a b\n",
        b"+a c\n",
        b" k\n",
        b"\\ No\n",
        b"--- x\n",
        b"-",
        b"+",
    ];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let plain = seed % 2 == 0;
        let (mut patch, _) =
            versions(rng, &if plain { lines.to_vec() } else { [lines, lines, lines, AWKWARD].concat() }, 60);
        patch.truncate(rng.usize(..=patch.len() * 2));
        let ran = filter(&patch);
        let count = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
        assert_eq!(count(&ran.stdout), count(&patch), "seed {seed}");
        assert!(!plain || marked(&ran.text()).replace(['«', '»'], "").as_bytes() == patch, "seed {seed}");
    }
}

#[test]
fn a_change_that_is_all_in_the_colours_passes_through() {
    let patch = "\x1b[36m@@ -1 +1 @@\x1b[m\n  one \x1b[31mtwo\x1b[m\x1b[32m2\x1b[m\n";
    filter(patch.as_bytes()).prints(patch);
}

const PATCH: &str = "commit 1234567\n\n    Why <it> changed\n\ndiff --git a/f b/f\n--- a/f\n+++ b/f\n\
    @@ -98,3 +99,3 @@ fn f()\n same\n-the color is red\n-also kept\n+the colour is red\n+also kept\n";

#[test]
fn every_view_aligns_a_hunk_afresh_with_its_own_numbers() {
    let head = &PATCH[..PATCH.find("@@").unwrap()];
    view(&["--words"], PATCH).prints(&format!(
        "{head}@@ -98,3 +99,3 @@ fn f()\nsame\nthe [-color-]{{+colour+}} is red\nalso kept\n"
    ));
    view(&["--chars"], PATCH).shows("the colo{+u+}r is red\n");
    view(&["-d"], PATCH).shows("-the color is red\n+the colour is red\n also kept\n");
    view(&["-y", "-W50"], PATCH).shows(head).shows(" 99 -the color is red    │100 +the colour is red\n");
    view(&["--numstat"], PATCH).prints("commit 1234567\n\n    Why <it> changed\n\n1\t1\tf\n");
    view(&["--stat"], PATCH).shows("changed\n\n f | 2 +-\n");
    view(&["--format=html"], PATCH)
        .shows("Why &lt;it&gt; changed")
        .shows("id=\"f1n100\"")
        .shows("<ins>colour</ins>");
    let report = &view(&["--format=json"], PATCH).json()[0];
    assert_eq!([&report["new"], &report["commit"], &report["status"]], ["f", "1234567", "different"]);
    assert_eq!(
        [&report["removed"], &report["hunks"][0]["old_start"], &report["hunks"][0]["new_start"]],
        [1, 98, 99]
    );
}

#[test]
fn a_change_that_a_view_cannot_show_keeps_its_lines() {
    view(&["--words"], "@@ -1 +1 @@\n-a b\n+a  b\n").shows("-a b\n+a  b\n");
    view(&["-y"], "@@ -1 +1 @@\n-same\n+same\n").shows("-same").shows("+same");
    filter(b"@@ -1 +1 @@\n-caf\xe9\n+caf\xc3\xa9\n").shows("<E9>");
}

#[test]
fn ignore_options_drop_only_what_they_ignore() {
    let patch = "@@ -1 +1 @@\n-a b\n+a  b\n@@ -9 +9 @@\n-c\n+d\n";
    view(&["-w"], patch).prints(patch).says("-d aligns");
    view(&["-w", "-d"], patch).prints("@@ -9 +9 @@\n-c\n+d\n");
    view(&["-w", "--color=always"], patch).shows("-a b\n+a  b\n");
}

#[test]
fn an_option_that_needs_the_files_is_refused_by_name() {
    for option in
        ["-q", "-r", "-N", "-U9", "-c", "-e", "--normal", "--min-similarity=1", "--label=x", "--find-renames"]
    {
        let name = option.trim_end_matches(['9', '1', 'x', '=']);
        Scratch::new().run(LCSDIFF, &[option], PATCH.as_bytes()).exits(2).says(name).prints("");
    }
}

#[test]
fn a_block_may_move_from_one_hunk_to_another() {
    let block = "a block with enough letters in it";
    let ran = view(
        &["--color=always", "--color-moved"],
        format!("@@ -1,2 +1 @@\n-{block}\n k\n@@ -50 +49,2 @@\n k\n+{block}\n"),
    );
    assert!(
        ran.text().contains(&format!("\x1b[35m-{block}"))
            && ran.text().contains(&format!("\x1b[34m+{block}"))
    );
}

#[test]
fn a_file_that_one_side_lacks_takes_the_whole_width() {
    let line = "this line is too long for half the width";
    view(&["-y", "-W50"], format!("@@ -0,0 +1 @@\n+{line}\n")).shows(&format!("\n1 +{line}\n"));
    pair(format!("{line}\n"), "")
        .diff(&["-y", "-W50", "--color=always"])
        .shows(&format!("\n1 -{line}\n"))
        .lacks("│");
}

#[test]
fn a_moved_line_and_a_final_newline_are_numbered_like_any_other() {
    let coloured = |lines: &str| {
        let paint = |line: &str| match line.as_bytes()[0] {
            b'@' => format!("\x1b[36m{line}\x1b[m\n"),
            b'-' => format!("\x1b[31m{line}\x1b[m\n"),
            b'+' => format!("\x1b[32m+\x1b[m\x1b[32m{}\x1b[m\n", &line[1..]),
            _ => format!("{line}\x1b[m\n"),
        };
        view(&["--line-numbers"], String::from_iter(lines.lines().map(paint)))
    };
    coloured("@@ -1,2 +1,2 @@\n-a\n b\n+a").shows("1   -a\n2 1  b\n  2 +a\n");
    coloured("@@ -1 +1 @@\n-a\n\\ No newline at end of file\n+a")
        .shows("1   -a\n\\ No newline at end of file\n  1 +a\n");
}

#[test]
fn a_patch_is_read_however_it_was_saved() {
    let patch = "--- a\n+++ b\n@@ -1,2 +1,2 @@\n déjà vu\n-café crème 1\n+café crème 2\n";
    let expected = " déjà vu\n-café crème «1»\n+café crème «2»";
    let crlf = format!("\u{feff}{}", patch.replace('\n', "\r\n"));
    let latin: Vec<u8> = patch.chars().map(|c| c as u8).collect();
    for saved in [patch.trim_end().into(), utf16(&crlf), utf16(patch), crlf.clone().into(), latin] {
        filter(&saved).shows(expected);
        assert_eq!(view(&["--format=json"], &saved).json()[0]["old"], "a");
    }
    view(&["--encoding=iso-2022-jp"], "@@ -1,2 +1 @@\n-\x1b$B0\n-a\n+b\n").shows("-a\n+b\n");
    view(&["--encoding=koi8-r"], b"@@ -1 +1 @@\n-\xc4\xc1\n+\xce\xc5\xd4\n")
        .prints("@@ -1 +1 @@\n-да\n+нет\n");
}

#[test]
fn a_long_stream_keeps_its_order() {
    let patch: String =
        (0..5000).map(|at| format!("commit {at}\n@@ -{at} +{at} @@\n-old {at}\n+new {at}\n")).collect();
    assert!(marked(&filter(patch.as_bytes()).text()).replace(['«', '»'], "") == patch);
}

/// A patch in which each changed line has a word of its own.
fn labelled_patch(rng: &mut Rng) -> Vec<u8> {
    let mut patch = Vec::new();
    for file in 0..rng.usize(1..4) {
        let (parents, graph) = (1 + usize::from(rng.u8(..4) == 0), ["", "", "| "][rng.usize(..3)]);
        let is_coloured = rng.bool();
        let signs: &[&str] =
            if parents == 1 { &[" ", "-", "+"] } else { &["  ", "- ", " -", "--", "++", "+ ", " +"] };
        let signs: Vec<&str> = (0..rng.usize(1..12)).map(|_| signs[rng.usize(..signs.len())]).collect();
        let count = |version: usize| {
            let has = |signs: &&&str| {
                signs.as_bytes().get(version).map_or(!signs.contains('-'), |&sign| {
                    sign == if signs.contains('-') { b'-' } else { b' ' }
                })
            };
            signs.iter().filter(has).count()
        };
        let ranges: String = (0..parents).map(|parent| format!("-5,{} ", count(parent))).collect();
        let mut push = |colour: &str, line: &[u8]| {
            let (open, close) = if is_coloured { (colour, "\x1b[m") } else { ("", "") };
            patch.extend([graph.as_bytes(), open.as_bytes(), line, close.as_bytes(), b"\n"].concat());
        };
        push("\x1b[1m", format!("diff --git a/{file}.rs b/{file}.rs").as_bytes());
        push(
            "\x1b[36m",
            format!("{0} {ranges}+5,{1} {0}", "@".repeat(parents + 1), count(parents)).as_bytes(),
        );
        for (at, signs) in signs.iter().enumerate() {
            let (colour, word) = match signs.trim().chars().next() {
                Some('-') => ("\x1b[31m", format!("ZQ{file}X{at}Z")),
                Some(_) => ("\x1b[32m", format!("ZQ{file}X{at}Z")),
                None => ("", "kept".into()),
            };
            let mut noise = versions(rng, AWKWARD, 5).0;
            noise.retain(|&byte| byte != b'\n');
            push(colour, &[signs.as_bytes(), word.as_bytes(), b" ", &noise].concat());
        }
    }
    patch
}

#[test]
fn no_view_loses_a_changed_line_of_a_cut_or_damaged_patch() {
    let views: [&[&str]; 10] = [
        &["--color=always", "--line-numbers", "--color-moved"],
        &["--color=always", "--readable", "--theme=dark", "--syntax=none"],
        &["-y", "-W200"],
        &["--words"],
        &["--words", "--color=always", "-i", "--ignore-line-endings"],
        &["--format=json", "--readable"],
        &["--format=html", "--syntax=none"],
        &["--chars", "--color=always"],
        &["--by=byte", "-y", "--strip-ansi", "--encoding=gbk"],
        &["--stat", "--words"],
    ];
    // The others split words, or show none.
    const SHOW_WORDS: usize = 7;
    let files = Scratch::new();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (mut patch, view) = (labelled_patch(rng), seed as usize % views.len());
        patch.truncate(rng.usize(..2 * patch.len()));
        let is_damaged = rng.u8(..3) == 0;
        for _ in 0..if is_damaged { 3 } else { 0 } {
            let at = rng.usize(..=patch.len());
            patch.splice(at..at, AWKWARD[rng.usize(..AWKWARD.len())].iter().copied());
        }
        let ran = files.run(LCSDIFF, views[view], &patch);
        assert!(
            ran.status == 0 || ran.status == 2 && ran.stderr.contains("lack the signs"),
            "seed {seed}: {}",
            ran.stderr
        );
        let shown = marked(&ran.text()).replace(['«', '»', '‹', '›'], "");
        let shown =
            ["<del>", "</del>", "<ins>", "</ins>"].iter().fold(shown, |shown, tag| shown.replace(tag, ""));
        if ran.status == 0 && views[view].contains(&"--format=json") {
            assert!(ran.json().iter().all(|report| report["version"] == 1));
            // JSON has no place for lines outside a hunk.
            if is_damaged {
                continue;
            }
        }
        let patch = String::from_utf8_lossy(&patch);
        let words = patch
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| word.starts_with("ZQ") && word.ends_with('Z'));
        for word in words.filter(|_| view < SHOW_WORDS && ran.status == 0) {
            assert!(shown.contains(word), "seed {seed}: no {word} in\n{shown}\nfrom\n{patch}");
        }
    }
}

#[test]
fn a_count_of_words_lists_a_file_in_which_only_white_space_changed() {
    let patch = "--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a b\n+a  b\n";
    view(&["--words", "--stat"], patch).shows(" f | 0\n 1 file changed").says("f: no word changed");
    view(&["--words", "--numstat"], patch).prints("0\t0\tf\n").says("no word changed");
    view(&["--words", "--numstat", "-w"], patch).exits(0).prints("").quietly();
    view(&["--numstat", "-w"], patch.replace("-1 +1", "-1,2 +1,2")).says("cut off");
}

#[test]
fn a_patch_cut_within_a_colour_code_is_no_word_diff() {
    let patch = "\x1b[36m@@ -1 +1 @@\x1b[m\n\x1b[31m-gone\x1b[m\n\x1b[3";
    view(&["--format=json"], patch).shows("gone").shows("cut off");
}

#[test]
fn a_report_keeps_the_changes_that_are_outside_any_hunk() {
    let hunk = "--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+b\n";
    for (aside, path) in [
        ("Only in old/d: name\n", "old/d/name"),
        ("Files old/x and new/x differ\n", "new/x"),
        ("File old/x is a directory while file new/x is a regular file\n", "new/x"),
        ("Submodule lib/z 1234abc..5678def:\n  > Mend it\n  < Break it\n", "lib/z"),
        ("Submodule lib/z contains modified content\n", "lib/z"),
        ("Property changes on: f\n____\nAdded: key\n## -0,0 +1 ##\n+value\n", "f"),
        ("+past the counts\n kept\n-gone\n", "f"),
        ("2c2\n< p\n---\n> q\n", ""),
        ("***************\n*** 1 ****\n! p\n--- 1 ----\n! q\n", ""),
    ] {
        let (patch, lines) = ([hunk, aside, hunk].concat(), Vec::from_iter(aside.lines()));
        let found = view(&["--format=json"], &patch).quietly().json();
        assert_eq!(found.len(), 3, "{aside}");
        assert_eq!([&found[1]["new"], &found[1]["status"]], [path, "different"]);
        assert_eq!(found[1]["notes"], serde_json::json!(lines));
        view(&["--numstat"], &patch).says(&format!("not counted: {}", lines[0]));
        view(&["--format=html"], &patch).shows(lines[0]).shows("not counted: 1 change ");
    }
    let wrapped = "@@ -1,3 +1,3 @@\n-a\n+b\nby a mailer\n-lost\n+found\n";
    assert_eq!(view(&["--format=json"], wrapped).json()[1]["notes"], serde_json::json!(["-lost", "+found"]));
    for text in ["-- \n2.47.3\n", "12c4567\n", "\nSubmodule support is new\n- a list\n"] {
        assert_eq!(view(&["--format=json"], [hunk, text].concat()).json().len(), 1, "{text}");
    }
}

/// The output of `jj log -p --git --color=always`, version 0.40, with a commit on a side branch.
const JJ_LOG: &str = "\
\x1b[1m\x1b[38;5;2m@\x1b[0m  \x1b[1m\x1b[38;5;13mzm\x1b[38;5;8mltmmkr\x1b[39m\x1b[0m
│  \x1b[1mside\x1b[0m
│  \x1b[1mdiff --git a/s b/s\x1b[0m
│  \x1b[1mold mode 100644\x1b[0m
│  \x1b[1mnew mode 100755\x1b[0m
│ ○  \x1b[1m\x1b[38;5;5mw\x1b[0m\x1b[38;5;8mqzurlru\x1b[39m
├─╯  second
│    \x1b[1mdiff --git a/f b/f\x1b[0m
│    \x1b[1mindex d588741da2..b7ea93b29b 100644\x1b[0m
│    \x1b[1m--- a/f\x1b[0m
│    \x1b[1m+++ b/f\x1b[0m
│    \x1b[38;5;6m@@ -1,2 +1,3 @@\x1b[39m
│    \x1b[38;5;1m-let a = \x1b[4mone\x1b[24m;\x1b[39m
│    \x1b[38;5;2m+let a = \x1b[4m1\x1b[24m;\x1b[39m
│     b
│    \x1b[38;5;2m+\x1b[4mend\x1b[24m\x1b[39m
│    \\ No newline at end of file
◆  \x1b[1m\x1b[38;5;5mz\x1b[0m\x1b[38;5;8mzzzzzzz\x1b[39m
";

#[test]
fn jjs_graph_and_colours_are_read() {
    let found = view(&["--format=json"], JJ_LOG).quietly().json();
    assert_eq!(Vec::from_iter(found.iter().map(|file| &file["new"])), ["s", "f"]);
    let lines = found[1]["hunks"][0]["lines"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(lines.iter().map(|line| &line["text"])),
        ["let a = one;\n", "let a = 1;\n", "b\n", "end"]
    );
    let shown = view(&[], JJ_LOG).shows("│    -let a = «one»;\n│    +let a = «1»;\n").lacks("^[").text();
    assert!(shown.contains("\x1b[31m-let"), "{shown:?}");
}

/// A banner replaces a header, and binary data is left out, so neither may take a line that only resembles it.
#[test]
fn a_terminal_shows_every_line_that_is_not_exactly_a_header_or_data() {
    let header = "diff --git a/f b/f\nold mode 100644\nnew mode 100755\n";
    let data = "diff --git a/f b/f\nGIT binary patch\nliteral 1\nIc${MZ000310RR91\n";
    for (before, line) in [
        (header, "index the files"),
        (header, "mode switch"),
        (header, "old mode 120000"),
        (header, "rename from here"),
        (header, "rename to there"),
        (header, "rename from here\ncopy to there"),
        (header, "rename from here\nindex 1234567..89abcde"),
        (header, "--- f"),
        (header, "====="),
        (data, "+Ic${MZ000310RR91"),
        (data, "Ic${MZ"),
        (data, "@@ -1 +1 @@"),
    ] {
        let files = Scratch::new();
        files.write("patch", format!("{before}{line}\n"));
        let screen = crate::styles::screen(&files, "plain", "lcsdiff < patch");
        assert!(
            screen.contains("<header>f</header> (") && screen.contains(&format!("\n{line}\n")),
            "{screen}"
        );
    }
    let joined = format!("{header}--- other\n+++ other\n@@ -1 +1 @@\n-a\n+b\n");
    view(&["--numstat"], joined).prints("0\t0\tf\n1\t1\tother\n");
}

#[test]
fn a_report_mentions_whatever_looks_like_a_diff_and_was_not_read() {
    let file = "* commit 1234567\n| diff --git a/f b/f\n| --- a/f\n| +++ b/f\n| @@ -1 +1 @@\n| -a\n| +b\n";
    for (text, mentioned) in [
        ("| +past the counts\n", "+past the counts"),
        ("? @@ -5 +5 @@\n? -c\n? +d\n", "? @@ -5 +5 @@"),
        ("|       diff --git a/g b/g\n", "|       diff --git a/g b/g"),
        ("me@host: @@ -5 +5 @@\n", "me@host: @@ -5 +5 @@"),
        ("> diff --cc g\n", "> diff --cc g"),
        ("old mode 100644\nnew mode 100755\n", "old mode 100644"),
        ("> Binary files a/g and b/g differ\n", "> Binary files a/g and b/g differ"),
        ("GIT binary patch\n", "GIT binary patch"),
    ] {
        let stderr = view(&["--numstat"], [file, text].concat()).shows("1\t1\tf\n").stderr;
        assert_eq!(stderr, format!("lcsdiff: note: not counted: {mentioned}\n"));
    }
    for prose in ["Run diff --git to see it.\n", "Mail me @@ home @@\n", "The old mode was slow.\n"] {
        view(&["--numstat"], [file, prose].concat()).shows(prose).quietly();
    }
}
