//! The readable alignment: the edit that was made, and never another verdict.

use fastrand::Rng;
use serde_json::Value;

use crate::support::*;

fn readable(unit: &str, old: &str, new: &str) -> Ran {
    pair(old, new).diff(&["--readable", "--by", unit])
}

const PAGE: &str = "The parser reads the whole file at once.\nIt stops at the first error that it meets.\n";
const PARAGRAPH: &str = "Then a second pass resolves the names, so that the order of items is free.\n\n";

#[test]
fn an_inserted_paragraph_is_one_piece() {
    let (old, new) = (format!("Title\n\n{PAGE}"), format!("New Title\n\n{PARAGRAPH}{PAGE}"));
    readable("char", &old, &new).shows(&format!("{{+{PARAGRAPH}+}}{PAGE}"));
    readable("word", &old, &new).shows(&format!("{{+{}+}}\n\n{PAGE}", PARAGRAPH.trim_end()));
}

#[test]
fn a_rewritten_sentence_is_its_old_text_and_then_its_new() {
    let (old, new) = ("It stops at the first error that it meets", "Names are resolved in the second pass");
    for unit in ["word", "char"] {
        readable(unit, &format!("{old}\n"), &format!("{new}\n")).shows(&format!("[-{old}-]{{+{new}+}}"));
    }
}

#[test]
fn letters_are_marked_only_within_the_same_word() {
    readable("char", "the color is red\n", "the colour is green\n")
        .shows("the colo{+u+}r is [-red-]{+green+}\n");
    readable("char", "kitten\n", "sitting\n").shows("[-k-]{+s+}itt[-e-]{+i+}n{+g+}\n");
}

#[test]
fn text_without_spaces_gets_fine_marks() {
    readable("char", "会議は月曜日に行います\n", "会議は火曜日に行います\n")
        .shows("会議は[-月-]{+火+}曜日に");
    let rng = &mut Rng::with_seed(1);
    let [head, tail] =
        [(); 2].map(|()| String::from_iter((0..150).map(|_| rng.choice(['A', 'C', 'G']).unwrap())));
    readable("char", &format!("{head}{tail}"), &format!("{head}T{tail}"))
        .shows(&format!("{head}{{+T+}}{tail}"));
    readable("char", "f(a,b){return a+b}", "f(a,c){return a+c}")
        .shows("f(a,[-b-]{+c+}){return a+[-b-]{+c+}}");
}

#[test]
fn small_plain_cases_keep_what_they_share() {
    readable("word", "a b c\n", "x b y\n").shows("[-a-]{+x+} b [-c-]{+y+}\n");
    readable("line", "a\nb\nc\n", "x\nb\ny\n").hunks("@@ -1,3 +1,3 @@\n-a\n+x\n b\n-c\n+y\n");
}

#[test]
fn names_numbers_and_operators_are_not_torn_into_scraps() {
    for (old, new, shown) in [
        ("f(__app_load__)", "f(${Globals.load})", "f([-__app_load__-]{+${Globals.load}+})"),
        ("x = max_line_width;", "x = min_line_height;", "x = [-max-]{+min+}_line_[-width-]{+height+};"),
        ("pkg==5.3.3", "pkg==3.8.1", "pkg==[-5.3.3-]{+3.8.1+}"),
        ("pkg==5.3.3", "pkg==5.4.3", "pkg==5.[-3-]{+4+}.3"),
        ("at 12:30 sharp", "at 09:45 sharp", "at [-12:30-]{+09:45+} sharp"),
        ("a well-known tool", "a little-used tool", "a [-well-known-]{+little-used+} tool"),
        ("if (a != b) n += 1;", "if (a == b) n -= 1;", "if (a [-!=-]{+==+} b) n [-+=-]{+-=+} 1;"),
        ("if (a < b)", "if (a <= b)", "if (a <{+=+} b)"),
        ("red, green", "pink, blue", "[-red-]{+pink+}, [-green-]{+blue+}"),
    ] {
        readable("word", &format!("{old}\n"), &format!("{new}\n")).shows(&format!("\n{shown}\n"));
    }
    readable("char", "recieve a != b\n", "receive a == b\n").shows("rec[-ie-]{+ei+}ve a [-!-]{+=+}= b\n");
}

#[test]
fn rows_that_were_all_edited_keep_their_keys() {
    let old = "1,93.64,422,849\n2,91.02,190,290\n3,58.76,882,866\n4,94.09,393,873\n";
    let new = "1,50.84,778,533\n2,84.00,371,750\n3,12.96,143,720\n4,84.83,615,592\n";
    readable("word", old, new).shows("\n3,[-58.76-]{+12.96+},[-882-]{+143+},[-866-]{+720+}\n");

    let results = |noise: usize| -> String {
        (0..40).map(|row| format!("{}.{} 1.{}\n", row % 3, 1000 + noise + row, 2000 + noise + row)).collect()
    };
    readable("word", &results(0), &results(500)).shows("\n[-2.1020-]{+2.1520+} [-1.2020-]{+1.2520+}\n");

    let settings = |values: [&str; 3]| -> String {
        ["A", "B", "C"].iter().zip(values).map(|(key, value)| format!("export {key}=\"{value}\"\n")).collect()
    };
    let old = settings([
        "the quick brown fox jumps high",
        "pack my box with five jugs",
        "how vexing daft zebras are",
    ]);
    let new = settings([
        "un deux trois quatre cinq six",
        "sept huit neuf dix onze douze",
        "treize vingt cent mille rien",
    ]);
    readable("word", &old, &new)
        .shows("\nexport B=\"[-pack my box with five jugs-]{+sept huit neuf dix onze douze+}\"\n");
    readable(
        "word",
        "a b c d e f one\ng h i j k l two\nm n o p q r six\n",
        "1 2 3 4 5 one\n6 7 8 9 10 two\n11 12 13 14 six\n",
    )
    .shows("\n[-g h i j k l-]{+6 7 8 9 10+} two\n");
}

#[test]
fn removed_words_stay_in_the_line_that_they_belong_to() {
    readable("word", "I think it's right\n", "I think it is right\n")
        .shows("I think it[-'s-] {+is+} right\n");
    readable("word", "Check the sum and sign it\n", "Check the sum.\n")
        .shows("the sum[- and sign it-]{+.+}\n");
    readable("word", "int open(char *path)\n", "int open(char *path\n#ifdef WIDE\n")
        .shows("int open(char *path[-)-]\n{+#ifdef WIDE+}\n");
    readable("word", "state.transition() {\n    Ok => done,\n    Idle => wait,\n", "state.transition();\n")
        .shows("state.transition()[- {-]{+;+}\n    [-Ok => done,-]\n    [-Idle => wait,-]\n");
    readable("word", "error = stream.read(buffer);\n", "assert!(is_open());\ncount = stream.read(buffer);\n")
        .shows("\n{+assert!(is_open());+}\n[-error-]{+count+} = stream.read(buffer);\n");
}

const PARSE: &str =
    "fn parse(text: &str) {\n    for word in text.split(' ') {\n        emit(word);\n    }\n}\n";
const CLOSE: &str = "fn close(file: File) {\n    if file.is_dirty() {\n        file.flush();\n    }\n}\n";

fn signs(ran: &Ran) -> String {
    ran.text().lines().skip(3).map(|line| &line[..1]).collect()
}

#[test]
fn swapped_functions_are_not_interleaved() {
    let ran = readable("line", &format!("{PARSE}\n{CLOSE}"), &format!("{CLOSE}\n{PARSE}"));
    assert!(["------     ++++++", "++++++     ------"].contains(&&*signs(&ran)), "{}", ran.text());
}

#[test]
fn a_lone_brace_does_not_pull_a_reindented_block_apart() {
    let old = "    if ready {\n        start(engine);\n    }\n    report(status);\n    finish(engine);\n";
    let inner: String = old.lines().map(|line| format!("    {line}\n")).collect();
    let files = pair(old, format!("    loop {{\n{inner}    }}\n"));
    assert_eq!(signs(&files.diff(&["--readable"])), "-----+++++++");
    assert!(signs(&files.diff(&[])).contains(' '));
    assert!(signs(&files.diff(&["--readable", "-d"])).contains(' '));
}

#[test]
fn emphasis_ignores_where_the_lines_break() {
    pair("one two three four\nfive six seven\n", "one two three\nfour five six eight\n")
        .diff(&["--color=always"])
        .shows("-one two three four\n-five six «seven»\n+one two three\n+four five six «eight»\n");
}

#[test]
fn new_edited_and_reindented_lines_look_different() {
    let files = pair("start(engine);\nlet speed = 1;\n", "  start(engine);\nlet speed = 2;\nreport_all();\n");
    let ran =
        files.diff(&["--color=always"]).shows("+‹  ›start(engine);\n+let speed = «2»;\n+report_all();\n");
    assert!(
        ran.text().contains("\x1b[32;2mstart(engine);") || ran.text().contains("\x1b[2;32mstart(engine);")
    );
    assert!(ran.text().contains("\x1b[32m+report_all();"));
}

#[test]
fn a_removed_word_does_not_run_into_the_added_one() {
    pair("you want it\n", "you may need it\n")
        .diff(&["--words", "--color=always"])
        .shows("you want may need it");
}

#[test]
fn a_rewrapped_paragraph_is_set_as_the_new_side_has_it() {
    let files = pair("first second third\nfourth fifth\n", "first second\nthird fourth fifth\n");
    files.diff(&["--chars", "--color=always"]).shows("\nfirst second‹ ›‹↵›\nthird‹↵›‹ ›fourth fifth\n");
    readable("word", "first second third fourth\n", "first second\nfourth\n")
        .shows("second [-third-]\nfourth\n");
}

#[test]
fn json_covers_whole_lines_and_says_what_was_given_up() {
    let report = &pair("k\n", "k\nnew line\n").diff(&["--readable", "--format=json"]).json()[0];
    assert_eq!(report["hunks"][0]["lines"][1]["spans"].to_string(), "[[0,8]]");
    assert_eq!(report["minimal"], true);
    let files = pair("the color is red\n", "the color is green\n");
    assert_eq!(files.diff(&["--readable", "--chars", "--format=json"]).json()[0]["minimal"], false);
}

#[test]
fn a_long_line_is_cut_only_between_words() {
    let paragraph = |words| "plainly ".repeat(words);
    let files = |words| pair(paragraph(words) + "old\n", paragraph(words) + "new\n");
    files(140).diff(&["--words", "--color=always"]).shows(&paragraph(140));
    files(2000).diff(&["--words", "--color=always", "-U9"]).shows(&paragraph(2000));
    let cut = files(2000).diff(&["--words", "--color=always"]).shows(" bytes …]");
    let text = marked(&cut.text());
    let (head, tail) = text.rsplit_once("@@\n").unwrap().1.split_once("[…").unwrap();
    let mut words = head.split_whitespace().chain(tail.split_once("…]").unwrap().1.split_whitespace());
    assert!(words.clone().count() > 4, "{text}");
    assert!(words.all(|word| ["plainly", "old", "new"].contains(&word)), "{text}");
}

#[test]
fn edits_at_both_ends_of_a_huge_line_are_marked() {
    let middle: String = (2..200_000).map(|number| format!(",{number}")).collect();
    let files = pair(format!("1{middle},200000\n"), format!("0{middle},7\n"));
    for unit in ["--words", "--chars"] {
        files.diff(&["--readable", unit]).shows("\n[-1-]{+0+},2,3,").shows(",199999,[-200000-]{+7+}\n");
    }
    files.diff(&["--color=always"]).shows("\n+«0»,2,3,").shows(",199999,«7»\n");
}

const CODE: &[&[u8]] = &[
    b"\n",
    b"\n",
    b";\n",
    b"}\n",
    b"    ",
    b" ",
    b" ",
    b"(",
    b")",
    b"the",
    b"then",
    b"item_count",
    b"itemCount",
    b"_",
    b"color",
    b"colour",
    b"return result;\n",
    b"if (ready) {\n",
    b"1.5",
    b"2",
    b",",
    b"-",
    b"=",
    b"!=",
    b" {\n",
    b"\r\n",
];

fn texts(seed: u64) -> (Vec<u8>, Vec<u8>) {
    let pieces = if seed.is_multiple_of(3) { [CODE, AWKWARD].concat() } else { CODE.to_vec() };
    versions(&mut Rng::with_seed(seed), &pieces, if seed.is_multiple_of(10) { 3000 } else { 120 })
}

#[test]
fn a_readable_diff_by_line_is_a_patch() {
    for seed in 0..100 {
        let (old, new) = texts(seed);
        pair(old, new).patches(&["--readable", "-a"]);
    }
}

/// The bytes of one side's changed lines that are in no span.
fn unmarked(hunks: &Value, kind: &str) -> Vec<u8> {
    let mut kept = Vec::new();
    let lines = hunks.as_array().unwrap().iter().flat_map(|hunk| hunk["lines"].as_array().unwrap());
    for line in lines.filter(|line| line["kind"] == kind) {
        let spans: Vec<[usize; 2]> = serde_json::from_value(line["spans"].clone()).unwrap();
        let bytes = line["text"].as_str().unwrap().bytes().enumerate();
        kept.extend(
            bytes
                .filter(|(at, _)| !spans.iter().any(|span| (span[0]..span[1]).contains(at)))
                .map(|(_, byte)| byte),
        );
    }
    kept
}

#[test]
fn what_a_readable_diff_leaves_unmarked_is_the_same_on_both_sides() {
    for seed in (0..150u64).filter(|seed| !seed.is_multiple_of(3)) {
        let (old, new) = texts(seed);
        let files = pair(old, new);
        for unit in ["line", "word", "char"] {
            let hunks = &files.diff(&["--readable", "--format=json", "--by", unit]).json()[0]["hunks"];
            let [old, new] = ["removed", "added"].map(|kind| {
                let mut kept = unmarked(hunks, kind);
                kept.retain(|byte| unit == "char" || !byte.is_ascii_whitespace());
                kept
            });
            assert!(old == new, "seed {seed} by {unit}");
        }
    }
}

/// The old and the new text in a diff by word, for texts without `[`, `]` or `+`.
fn sides(mut body: &str) -> [String; 2] {
    let mut sides = [String::new(), String::new()];
    while let Some(next) = body.chars().next() {
        let marked = |open: &str, close: &str| body.strip_prefix(open)?.split_once(close);
        if let Some((removed, rest)) = marked("[-", "-]") {
            sides[0] += removed;
            body = rest;
        } else if let Some((added, rest)) = marked("{+", "+}") {
            sides[1] += added;
            body = rest;
        } else {
            sides.iter_mut().for_each(|side| side.push(next));
            body = &body[next.len_utf8()..];
        }
    }
    sides
}

#[test]
fn a_readable_diff_by_word_has_all_the_words_of_both_sides_in_order() {
    let ink = |text: String| text.split_whitespace().collect::<String>();
    for seed in (0..300u64).filter(|seed| !seed.is_multiple_of(3)) {
        let [old, new] = <[_; 2]>::from(texts(seed)).map(|text| String::from_utf8(text).unwrap());
        let printed = pair(&old, &new).diff(&["--readable", "--words", "-U9999"]).text();
        let shown = printed.splitn(4, '\n').nth(3).map_or([old.clone(), old.clone()], sides);
        assert_eq!(shown.map(ink), [old, new].map(ink), "seed {seed}");
    }
}

#[test]
fn a_plain_readable_diff_by_character_has_both_sides_exactly() {
    let passages = ["k\n  aaa bbb ccc\n  ddd eee fff\nz\n", "k\n  xxxxx yyyyy\n  qqqqq wwwww\nz\n"];
    let seeded = (0..150u64)
        .filter(|seed| !seed.is_multiple_of(3))
        .map(|seed| <[_; 2]>::from(texts(seed)).map(|text| String::from_utf8(text).unwrap() + "\nend\n"));
    for [old, new] in seeded.chain([passages.map(String::from)]).filter(|[old, new]| old != new) {
        let printed = pair(&old, &new).diff(&["--readable", "--chars", "-U9999"]).text();
        assert_eq!(sides(printed.splitn(4, '\n').nth(3).unwrap()), [old, new]);
    }
}

#[test]
fn the_status_and_the_counts_do_not_depend_on_the_alignment() {
    let rules: [&[&str]; 6] =
        [&[], &["-B"], &["-I", "return"], &["-w"], &["-i", "-b"], &["--min-similarity=0.9"]];
    for seed in 0..180 {
        let (old, new) = texts(seed);
        let files = pair(old, new);
        let unit = ["line", "word", "char"][seed as usize / 6 % 3];
        let flags = [&["-a", "--by", unit], rules[seed as usize / 18 % 6]].concat();
        let minimal = files.diff(&[&flags[..], &["--format=json"]].concat());
        let readable =
            files.diff(&[&flags[..], &["--format=json", "--readable"]].concat()).exits(minimal.status);
        for count in ["kept", "removed", "added"] {
            let [minimal, readable] = [&minimal, &readable].map(|ran| ran.json()[0][count].as_u64().unwrap());
            assert_eq!(minimal, readable, "seed {seed}");
        }
        files.diff(&[&flags[..], &["--color=always"]].concat()).exits(minimal.status);
    }
}

#[test]
fn every_kernel_gives_the_same_readable_diff() {
    for seed in (0..60).step_by(10) {
        let (old, new) = texts(seed);
        let files = pair(old, new);
        let args =
            ["-a", "--color=always", "--by", ["line", "word", "char"][seed as usize / 20], "old", "new"];
        let outputs = lcsdiff::lcs::engine::Kernel::available().map(|kernel| {
            files.command(LCSDIFF).env("LCSDIFF_KERNEL", kernel.name()).args(args).output().unwrap()
        });
        let expected = files.lcsdiff(&args).exits(1).stdout;
        assert!(outputs.into_iter().all(|output| output.stdout == expected), "seed {seed}");
    }
}
