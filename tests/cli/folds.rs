//! What the views for a person leave out of huge lines and blobs, and what they never do.

use crate::styles::screen;
use crate::support::*;

const THEMED: [&str; 2] = ["--color=always", "--theme=dark"];

/// Every view that folds. The columns of `-y` are wide enough for what is left of a line.
const VIEWS: [&[&str]; 8] = [
    &["-u"],
    &["--line-numbers"],
    &["-y", "-W4000"],
    &["--words"],
    &["--words", "--line-numbers"],
    &["--chars"],
    &["--format=html"],
    &["--format=html", "--words"],
];

const BASE64: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const HEX: &str = "0123456789abcdef";

fn random(seed: u64, alphabet: &str, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| char::from(alphabet.as_bytes()[rng.usize(..alphabet.len())])).collect()
}

fn minified(functions: usize) -> String {
    (0..functions).map(|n| format!("function f{n}(a,b){{return a*{}+b}};", n * 7 % 101)).collect::<String>()
        + "\n"
}

fn image(data: &str) -> String {
    format!("{{\n \"image/png\": \"{data}\",\n \"id\": 1\n}}\n")
}

/// The text of a view, without its colours or tags.
fn visible(ran: &Ran) -> String {
    let text = marked(&ran.text());
    match text.split_once("<body>") {
        Some((_, body)) => body.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect(),
        None => text,
    }
}

/// Checks each view of `old` and `new`, both as files and as a patch.
#[track_caller]
fn in_every_view(files: &Scratch, flags: &[&str], holds: impl Fn(&str) -> bool) {
    let patch = files.diff(&[]).exits(1).stdout;
    for view in VIEWS {
        let args = [&THEMED, view, flags].concat();
        let of_patch = files.run(LCSDIFF, &[&args[..], &["--readable"]].concat(), &patch).exits(0);
        for (input, ran) in [("files", files.diff(&args).exits(1)), ("patch", of_patch)] {
            let text = visible(&ran);
            assert!(holds(&text), "{view:?} of {input}:\n{text}");
        }
    }
}

/// The bytes of the input that a folded row stands for.
fn unfolded_length(row: &str) -> usize {
    let (first, labels) = row.split_once("[… ").unwrap();
    let length = |part: &str| {
        let (label, after) = part.split_once(" …]").unwrap();
        label.split(' ').next().unwrap().parse::<usize>().unwrap() + after.len()
    };
    first.len() + labels.split("[… ").map(length).sum::<usize>()
}

#[test]
fn a_huge_line_shows_its_edits_and_their_surroundings() {
    let old = minified(200);
    let files = pair(&old, old.replace("f100(a,b)", "f100(a,q)").replace("f199(", "g199("));
    in_every_view(&files, &[], |text| {
        ["f0(", "f100(a,", "q){return", "199(", " bytes …]"].iter().all(|part| text.contains(part))
            && !text.contains("f50(")
            && !text.contains("f150(")
    });
    in_every_view(&files, &["--no-fold"], |text| text.contains("f50(") && !text.contains('…'));
}

#[test]
fn the_labels_account_for_every_byte() {
    let old = format!("{}\"{}\"é{}", minified(60).trim_end(), random(1, BASE64, 3000), minified(60));
    let new = old.replace(&random(1, BASE64, 3000), &random(2, BASE64, 2500)).replace("f30(", "h(");
    let text = visible(&pair(&old, &new).diff(&THEMED).exits(1));
    let rows: Vec<usize> = text.lines().filter(|row| row.contains('…')).map(unfolded_length).collect();
    // The sign takes the place of the newline.
    assert_eq!(rows, [old.len(), new.len()]);
}

#[test]
fn a_changed_image_is_folded_and_is_no_move() {
    let files = pair(image(&random(1, BASE64, 9000)), image(&random(2, BASE64, 8000)));
    in_every_view(&files, &[], |text| {
        text.matches("changed bytes of base64 …]").count() == 2
            && !text.contains("moved")
            && text.chars().filter(|c| c.is_alphanumeric()).count() < 600
    });
    in_every_view(&files, &["--no-fold"], |text| !text.contains('…'));
    let seen = screen(&files, "plain", "lcsdiff old new");
    assert!(seen.contains("</added-word><added>\",</added>"), "{seen}");
}

#[test]
fn a_few_changed_digits_of_a_blob_are_shown() {
    for (alphabet, name) in [(BASE64, "base64"), (HEX, "hex")] {
        let [head, tail] = [1, 2].map(|seed| random(seed, alphabet, 1500));
        let files = pair(image(&format!("{head}0123{tail}")), image(&format!("{head}0193{tail}")));
        in_every_view(&files, &[], |text| {
            text.contains(&format!("3{}", &tail[..5]))
                && text.contains(&format!("bytes of {name} …]"))
                && !text.contains("changed bytes")
        });
    }
}

#[test]
fn an_added_blob_is_folded_but_added_code_is_not() {
    let code = minified(60);
    let files = pair("start\n", format!("start\n{}x=\"{}\";{code}", code.trim_end(), random(1, HEX, 2000)));
    in_every_view(&files, &[], |text| {
        text.matches("f30(").count() == 2 && text.contains("changed bytes of hex")
    });
}

#[test]
fn long_text_that_only_looks_like_a_blob_is_shown() {
    let path = "some/long_directory/with-Names2/".repeat(50);
    let hash = random(1, HEX, 1024);
    for text in [random(1, "ACGT", 3000), random(1, "0123456789", 3000), path, hash] {
        let files = pair("start\n", format!("start\n{text}\n"));
        files.diff(&THEMED).exits(1).shows(&text);
    }
}

fn wrapped(seed: u64, alphabet: &str, lines: u64) -> String {
    (0..lines).map(|line| random(1000 * seed + line, alphabet, 64) + "\n").collect()
}

#[test]
fn base64_is_folded_over_many_lines_but_not_the_text_among_it() {
    let bare = |seed| {
        format!("start\n{}launch({seed})\n{}end\n", wrapped(seed, BASE64, 100), wrapped(9 + seed, BASE64, 70))
    };
    let in_json = |seed| bare(seed).lines().map(|line| format!("  \"{line}\\n\",\n")).collect::<String>();
    for files in [pair(bare(1), bare(2)), pair(in_json(1), in_json(2))] {
        in_every_view(&files, &[], |text| {
            ["96", "66"]
                .iter()
                .all(|lines| text.matches(&format!("[… {lines} changed lines of base64 …]")).count() == 2)
                && text.contains("launch(")
                && text.lines().count() < 60
        });
        files.diff(&[&THEMED[..], &["--no-fold"]].concat()).exits(1).lacks("…");
    }
}

#[test]
fn a_key_and_a_list_of_hashes_are_shown() {
    for text in [wrapped(1, BASE64, 60), wrapped(1, HEX, 100), wrapped(1, "ACGT", 100)] {
        pair("", text).diff(&THEMED).exits(1).lacks("…");
    }
}

#[test]
fn a_paragraph_is_shown_whole() {
    let old = "A sentence of ordinary words, which goes on. ".repeat(40) + "The end.\n";
    in_every_view(&pair(&old, old.replace("end", "close")), &[], |text| !text.contains('…'));
}

#[test]
fn a_huge_line_of_context_is_folded() {
    let files = pair(minified(100) + "one\n", minified(100) + "two\n");
    in_every_view(&files, &[], |text| text.contains(" bytes …]") && !text.contains("f50("));
}

#[test]
fn a_terminal_without_colour_folds_too() {
    let old = minified(200);
    let files = pair(&old, old.replace("f100(a,b)", "f100(a,q)"));
    let seen = screen(&files, "plain", "lcsdiff --color=never old new");
    assert!(seen.contains("f100(a,q)") && !seen.contains("f50("), "{seen}");
}

#[test]
fn a_patch_is_never_folded() {
    let data = random(1, BASE64, 3000);
    let files = pair("start\n", image(&data));
    files.patches(&[]);
    for flags in [&["--color=always"][..], &["--readable"], &["--format=json"]] {
        files.diff(flags).exits(1).shows(&data);
    }
    // `git add -p` reads this.
    files.run(LCSDIFF, &THEMED, &files.diff(&[]).stdout).exits(0).shows(&data);
}
