//! `--parse json`.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::*;

pub fn parsed(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
    pair(old, new).diff(&[&["--parse", "json"], flags].concat())
}

/// Compares the trees `old` and `new`, in which each file's name starts with `same` or `different`, and
/// checks that the name is right. There must be at least `least` files of each kind.
#[track_caller]
pub fn agrees_with_names(files: &Scratch, flags: &[&str], least: usize) {
    let mut counts = [0, 0];
    for report in files.diff(&[flags, &["--format=json"]].concat()).exits(1).json() {
        let is_same = report["old"].as_str().unwrap().starts_with("old/same");
        let text = |side: &str| String::from_utf8(files.read(report[side].as_str().unwrap())).unwrap();
        assert!(
            report["status"] == if is_same { "identical" } else { "different" }
                && report["notes"] == json!([]),
            "{flags:?}\n{}\n{}\n{report}",
            text("old"),
            text("new")
        );
        counts[usize::from(is_same)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= least), "{flags:?} had {counts:?}");
}

fn laid_out(text: &str) -> String {
    parsed("", text, &["--new-line-format=%L"]).exits(1).text()
}

#[test]
fn layout_key_order_and_spelling_do_not_count() {
    for (old, new) in [
        (
            r#"{"b":[1,{"y":null,"x":true}],"a":{}}"#,
            "{ \"a\": { },\r\n\t\"b\": [1, {\"x\": true, \"y\": null}] }\n",
        ),
        (r#"{"\u0062":"\u00E9\/\ud83d\ude00\u000a\u0022\uD800","a":0}"#, r#"{"a":0,"b":"é/😀\n\"\ud800"}"#),
        ("[1.0, 100, 0.50, 0.0, 1e400, 12e-1]", "[1, 1E+2, 5e-1, 0e9, 10.0e399, 1.2]"),
        ("{\"a\":1}\n{\"a\":2}\n", "{\n\"a\": 1\n}\n\n{\"a\": 2}"),
    ] {
        for flags in [&[][..], &["-q"], &["--words"], &["--stat"]] {
            parsed(old, new, flags).exits(0).prints("").quietly();
        }
        parsed(old, new, &["--similarity"]).shows("1");
    }
}

#[test]
fn no_change_to_the_data_is_lost() {
    for (old, new) in [
        ("10000000000000000001", "10000000000000000002"),
        ("0.1", "0.10000000000000000000000001"),
        ("1e400", "1e401"),
        ("1e99999999999999999999", "1e99999999999999999998"),
        ("0", "-0"),
        ("1", "\"1\""),
        ("[]", "{}"),
        ("[1,2]", "[2,1]"),
        ("[1,2]", "1\n2"),
        ("[[1],2]", "[[1,2]]"),
        (r#"{"a":1,"a":2}"#, r#"{"a":2}"#),
        (r#"{"a":1,"a":2}"#, r#"{"a":2,"a":1}"#),
        (r#"{"a":null}"#, "{}"),
        (r#""\ud800""#, r#""\ud801""#),
        (r#""\ud800""#, r#""\\ud800""#),
        (r#""\\n""#, r#""\n""#),
        (r#""a b""#, r#""a  b""#),
        ("\"é\"", "\"e\u{301}\""),
    ] {
        for flags in [&[][..], &["-q"], &["--words"], &["--chars"]] {
            parsed(old, new, flags).exits(1);
        }
    }
}

#[test]
fn each_value_of_a_number_has_one_spelling() {
    let mut rng = Rng::with_seed(1);
    let (mut plain, mut scientific) = (Vec::new(), Vec::new());
    for _ in 0..2000 {
        let (digits, zeros) = (rng.u128(1..) >> rng.u32(..120) | 1, "0".repeat(rng.usize(..30)));
        let length = digits.to_string().len();
        let (text, power) = match rng.u8(..3) {
            0 => (format!("{digits}{zeros}"), zeros.len() as isize),
            1 => (format!("0.{zeros}{digits}"), -((zeros.len() + length) as isize)),
            _ => (format!("{}.{}{zeros}", digits / 10, digits % 10), -1),
        };
        plain.push(text);
        scientific.push(format!("{digits}00e{}", power - 2));
    }
    let shown = laid_out(&plain.join("\n"));
    assert_eq!(shown, laid_out(&scientific.join("\n")));
    for (shown, given) in shown.lines().zip(&plain) {
        assert_eq!(shown.parse::<f64>().unwrap(), given.parse::<f64>().unwrap());
    }
}

fn value(rng: &mut Rng, depth: usize) -> Value {
    let word = |rng: &mut Rng| {
        String::from_iter((0..rng.usize(..4)).map(|_| ['a', 'b', 'é', ':', '}'][rng.usize(..5)]))
    };
    match rng.usize(..if depth == 0 { 3 } else { 6 }) {
        0 => json!(rng.i8(..)),
        1 => json!(word(rng) + ["", "\"\\\n\u{1}"][rng.usize(..2)]),
        2 => [json!(null), json!(true), json!(false)][rng.usize(..3)].clone(),
        3 => (0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..6)).map(|_| (word(rng), value(rng, depth - 1))).collect(),
    }
}

pub fn shuffled(value: &Value, rng: &mut Rng) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(|item| shuffled(item, rng))).join(","))
        }
        Value::Object(map) => {
            let mut members = Vec::from_iter(
                map.iter().map(|(key, item)| format!("{}:{}", json!(key), shuffled(item, rng))),
            );
            rng.shuffle(&mut members);
            format!("{{{}}}", members.join(","))
        }
        _ => value.to_string(),
    }
}

#[test]
fn the_layout_is_serdes_without_its_commas() {
    let mut rng = Rng::with_seed(2);
    let values = Vec::from_iter((0..500).map(|_| value(&mut rng, 4)));
    let given: String = values.iter().map(|value| shuffled(value, &mut rng) + "\n").collect();
    let expected: String = values.iter().map(|value| format!("{value:#}\n").replace(",\n", "\n")).collect();
    similar_asserts::assert_eq!(laid_out(&given), expected);
}

#[test]
fn a_last_element_leaves_its_neighbour_alone() {
    parsed(r#"{"a":[1]}"#, r#"{"a":[1,2]}"#, &["-U1"])
        .exits(1)
        .hunks("@@ -3,2 +3,3 @@ .a[1]\n     1\n+    2\n   ]\n");
}

#[test]
fn a_hunk_is_headed_by_its_path() {
    for (text, path) in [
        (r#"{"users":[{"id":1},[],"k\": ",{"id":X}]}"#, ".users[3].id"),
        (r#"{"a b":{"\"":{"":X}}}"#, r#".["a b"]["\""][""]"#),
        ("[[0],[0,X]]", ".[1][1]"),
        ("{\"a\":0}\n{\"a\":X}", ".[1].a"),
        ("X", "."),
    ] {
        let run = |flags| parsed(text.replace('X', "7"), text.replace('X', "8"), flags);
        run(&[]).shows(&format!("@@ {path}\n"));
        run(&["-c"]).shows(&format!("*** {path}\n"));
        run(&["--words"]).shows(&format!("@@ {path}\n"));
        assert_eq!(run(&["--format=json"]).json()[0]["hunks"][0]["path"], path);
    }
}

#[test]
fn masks_and_tolerance_apply() {
    let (old, new) =
        (r#"{"at":"2024-03-01T12:00:00Z","v":[1.0,2]}"#, r#"{"v":[1.001,2],"at":"2025-01-02T03:04:05Z"}"#);
    parsed(old, new, &["--mask-preset=timestamp", "--abs-tol=0.01"]).exits(0);
    parsed(old, new, &["--mask-preset=timestamp", "--abs-tol=0.0001"]).exits(1);
}

#[test]
fn marks_and_wide_encodings_are_read() {
    for text in ["1", "\"日本\"", "{\"é\":[]}"] {
        let marked = format!("\u{feff}{text}");
        let big_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [utf16(text), utf16(&marked), big_endian, marked.into()] {
            parsed(text, bytes, &[]).exits(0).quietly();
        }
    }
    parsed("\"é\"", b"\"\xe9\"", &["--encoding=utf-8,latin1"]).exits(0);
    parsed("[1]", "[\x1b[1m1\x1b[0m]", &["--strip-ansi"]).exits(0);
}

#[test]
fn invalid_json_is_placed_even_if_both_sides_have_it() {
    for (text, place) in [
        (&b"{\n  \"\xc3\xa9\": 1,\n}"[..], "line 3, column 1"),
        (b"[\"\xc3\xa9\" 1]", "line 1, column 6"),
        (b"[1,]", "line 1, column 4"),
        (b"[01]", "line 1, column 2"),
        (b"1.", "line 1, column 3"),
        (b"-", "line 1, column 2"),
        (b"1e+", "line 1, column 4"),
        (b"1 2", "line 1, column 3"),
        (b"truex", "line 1, column 5"),
        (b"NaN", "line 1, column 1"),
        (b"\"a\nb\"", "line 1, column 3"),
        (b"\"\\u12", "line 1, column 2"),
        (b"\"\\", "line 1, column 2"),
        (b"\"abc", "line 1, column 1"),
        (b"\"\xff\"", "line 1, column 2"),
        (b"{\"a\"", "line 1, column 5"),
    ] {
        parsed(text, text, &["-q"]).exits(2).says(&format!("lcsdiff: new: {place}: invalid JSON"));
    }
    parsed("1", "[", &[]).exits(2).prints("");
    pair("[", "").lcsdiff(&["--parse=json", "old", "old"]).exits(2);
}

#[test]
fn depth_and_laid_out_size_are_limited() {
    let nested = |depth| "{\"a\":".repeat(depth) + "1" + &"}".repeat(depth);
    parsed(nested(512), "1", &[]).exits(1);
    parsed(nested(513), "1", &[]).exits(2).says("old: line 1, column 2561: JSON nested over 512");
    parsed("[".repeat(1 << 20), "1", &[]).exits(2).says("nested");
    parsed(nested(512), "1", &["--max-size=100K"]).exits(2).says("--max-size");
}

#[test]
fn in_a_tree_only_json_files_are_parsed() {
    let files = Scratch::new();
    for name in ["a.json", "b.JSONL", "c.ndjson", "d.txt"] {
        files.write(format!("old/{name}"), "[1]").write(format!("new/{name}"), "[ 1 ]");
    }
    files.write("old/e.json", r#"{"a":1,"b":2}"#).write("new/f.json", r#"{"b":2,"a":1}"#);
    files
        .diff(&["--parse=json", "-N", "--numstat"])
        .exits(1)
        .prints("1\t1\td.txt\n0\t4\te.json\n4\t0\tf.json\n");
    files
        .diff(&["--parse=json", "--find-renames", "--numstat"])
        .prints("1\t1\td.txt\n0\t0\te.json => f.json\n");
}

#[test]
fn among_other_files_one_that_does_not_parse_is_compared_as_text() {
    for (text, cause) in [
        (
            "{\n  // why\n}\n",
            "line 2, column 3: invalid JSON: expected a key in double quotes, but found a comment",
        ),
        ("[1,]\n", "line 1, column 4: invalid JSON: expected a value, but found a trailing comma"),
        ("[NaN]\n", "line 1, column 2: invalid JSON: expected a value, but found NaN"),
        ("", "line 1, column 1: invalid JSON: the file is empty"),
    ] {
        let files = Scratch::new();
        files.write("old/a.json", "[0]\n").write("new/a.json", text);
        files.write("old/z.json", "[1]").write("new/z.json", "[2]");
        let note = format!("a.json: compared as text, because the new file does not parse: {cause}");
        files.diff(&["--parse=json"]).exits(1).shows("-[0]\n").shows("+  2\n").says(&note);
        files.diff(&["--parse=json", "-q"]).exits(1).says(&note);
        files.diff(&["--parse=json", "--format=json"]).exits(1).shows(cause);
        let git = files.shell("GIT_EXTERNAL_DIFF='lcsdiff --parse json' git diff --no-index old new");
        git.shows("-[0]\n").shows("+  2\n").says(&note);
        files.lcsdiff(&["--parse=json", "old/a.json", "new/a.json"]).exits(2).says(cause);
        files.write("old/a.json", text).write("new/z.json", "[ 1 ]");
        files.diff(&["--parse=json"]).exits(0).quietly();
    }
}

#[test]
fn under_git_a_link_is_not_parsed() {
    let script = "mkdir old new; ln -s 1.0 old/x.json; ln -s 1 new/x.json; ln -s ../a old/y.json; ln -s ../b new/y.json
        GIT_EXTERNAL_DIFF='lcsdiff --parse json' git diff --no-index old new";
    Scratch::new().shell(script).quietly().shows("-1.0\n").shows("+../b\n");
}

#[test]
fn renames_of_parsed_files_do_not_pass_for_a_patch() {
    // This file is its own layout, so the hunks would apply to it.
    let text = "{\n  \"a\": 1\n}\n";
    for old in [None, Some("old/c.json"), Some("old/d.json")] {
        let files = Scratch::new();
        files.write("old/a.txt", text).write("new/b.txt", text).write("new/c.json", r#"{"a":1,"b":2}"#);
        files.write("old/z.txt", "1\n").write("new/z.txt", "2\n");
        old.map(|old| files.write(old, text.replace('}', " }")));
        let diff = files.diff(&["--parse=json", "--find-renames"]).exits(1).lacks("diff --git");
        files.write("diff", diff.shows(" b/c.json\n").shows("rename to b.txt").shows("+  \"b\": 2\n").stdout);
        files.shell("cp -r old work; cd work; git apply ../diff").exits(128).says("without header");
        files.shell("cd work; patch -p1 --force < ../diff").exits(1);
        files.shell("diff -r old work").exits(0);
    }
}

#[test]
fn under_git_only_json_files_are_parsed() {
    let files = Scratch::new();
    files.write("old/a.json", "[1]").write("new/a.json", "[ 1 ]").write("old/b", "x\n").write("new/b", "y\n");
    let script = "GIT_EXTERNAL_DIFF='lcsdiff --parse json' git diff --no-index old new";
    files.shell(script).quietly().shows("+y\n").lacks("a.json");
}

#[test]
fn it_is_refused_where_it_cannot_apply() {
    for flag in ["-e", "-f", "-n", "--fasta"] {
        parsed("1", "2", &[flag]).exits(2).says(&format!("--parse cannot be used with {flag}"));
    }
    Scratch::new().run(LCSDIFF, &["--parse=json"], b"--- a\n").exits(2).says("--parse");
}
