//! `--parse yaml`.

use crate::parse::agrees_with_names;
use crate::support::*;

fn parsed(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
    pair(old, new).diff(&[&["--parse", "yaml"], flags].concat())
}

#[test]
fn seeded_pairs_get_the_verdict_that_pyyaml_gives() {
    let files = Scratch::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/yaml_pairs.py");
    // Debian's package is only for Debian's Python.
    let has_yaml = |python: &&str| files.run(python, &["-c", "import yaml"], b"").status == 0;
    let python = ["python3", "/usr/bin/python3"].into_iter().find(has_yaml).expect("PyYAML is not installed");
    files.run(python, &[script], b"").exits(0);
    agrees_with_names(&files, &["--parse=yaml"], 500);
}

#[test]
fn presentation_does_not_count() {
    for (old, new) in [
        ("# one\nb: [1, x] # two\na: {}\n", "---\na: {}\nb:\n- 1\n- 'x'\n...\n"),
        ("a: &x {b: 1}\nc: *x\n", "a: {b: 1}\nc: {b: 1}\n"),
        ("a: &x 1\nb: &x 2\nc: *x\n", "{a: 1, b: 2, c: 2}"),
        ("a: &x {b: 1, c: 2}\nd:\n  <<: *x\n  c: 3\n", "a: {b: 1, c: 2}\nd: {b: 1, c: 3}\n"),
        ("<<: [{a: 1}, {a: 2, b: 2}]\n", "{a: 1, b: 2}"),
        ("a: 1\n<<: {a: 1, b: 2}\n", "{a: 1, b: 2}"),
        ("a: >-\n  one\n  two\n", "a: one two\n"),
        ("a: |\r\n  one\r\n  two\r\n", r#"{"a": "one\ntwo\n"}"#),
        ("a: |\n  one", "a: one"),
        ("[~, null, Null]", "-\n-\n-\n"),
        ("a: !Ref b", "a: !Ref 'b'"),
        ("%TAG !e! tag:x,1:\n---\n!e!a b", "!<tag:x,1:a> b"),
        (
            "a: [1.2.3, 500m, 10.0.0.1, 'é😀']",
            r#"{"a": ["1.2.3", "500m", "10.0.0.1", "\u00e9\ud83d\ude00"]}"#,
        ),
        ("\u{feff}a: 1.50", "{\n\t\"a\": 1.50\n}"),
        ("a: [\n  'b',\n]\nc:\n  d: {\n  }\n  e: |\n    {\n    }\n", r#"{a: [b], c: {d: {}, e: "{\n}\n"}}"#),
        ("", "# nothing\n"),
    ] {
        parsed(old, new, &[]).exits(0).prints("").quietly();
        parsed(new, old, &["-q"]).exits(0);
    }
    parsed("a: é", utf16("\u{feff}a: é"), &[]).exits(0);
}

#[test]
fn what_a_reader_could_take_differently_counts() {
    let typed = "no on y Off true null ~ 1 -1 +1 1.5 .5 1e3 0x1f 0o7 1_000 12:30 .inf .NaN 2024-03-01 <<";
    for word in typed.split(' ') {
        parsed(format!("a: {word}"), format!("a: '{word}'"), &[]).exits(1);
        parsed(format!("{word}: a"), format!("\"{word}\": a"), &[]).exits(1);
    }
    for (old, new) in [
        ("a: !Ref b", "a: b"),
        ("a: !Ref b", "a: !Sub b"),
        ("a: !If [b]", "a: [b]"),
        ("!a b: c", "b: c"),
        ("a: |\n  b\n", "a: |-\n  b\n"),
        ("a: |\n  b\n  c\n", "a: |-\n  b\n  c\n"),
        ("a: |\n  b\n  c\n", "a: |\n  b\n  c"),
        ("a: |\n  b\n\n", "a: |+\n  b\n\n"),
        ("a: |\n  b\n  c\n", "a: >\n  b\n  c\n"),
        ("a: |\n  b\n  # c\n", "a: |\n  b\n  # d\n"),
        ("a: |\n  b\n  c\n", "a: |\n  b \n  c\n"),
        ("a: 3.10", "a: 3.1"),
        ("[3.10]", "[3.1]"),
        ("a: 0755", "a: 755"),
        ("a:", "a: ''"),
        ("{a: 1, a: 2}", "{a: 2, a: 1}"),
        ("a\n---\nb", "b\n---\na"),
        ("a\n---\nb", "[a, b]"),
        ("<<: {a: 1}", "'<<': {a: 1}"),
        ("a: 1\n<<: {a: 2}\n", "a: 1\n"),
        ("? [a, b]\n: c", "? [b, a]\n: c"),
    ] {
        for flags in [&[][..], &["-q"], &["--words"]] {
            parsed(old, new, flags).exits(1);
        }
    }
}

#[test]
fn an_edit_in_a_script_is_one_line() {
    let job = |word| format!("steps:\n- run: |\n    set -e\n    echo \"{word}\" {{\n    exit\n");
    parsed(job("one"), job("two"), &["-U1"]).exits(1).hunks(concat!(
        "@@ -5,3 +5,3 @@ .steps[0].run\n",
        "         | set -e\n",
        "-        | echo \"one\" {\n",
        "+        | echo \"two\" {\n",
        "         | exit\n",
    ));
    parsed(job("one"), job("two"), &["--ignore-key=..run"]).exits(0).quietly();
    parsed("|\n a\n b\n", "|\n b\n a\n", &["--ignore-order"]).exits(1);
}

#[test]
fn documents_are_records() {
    let (old, new) = ("a: 1\nat: 1\n---\nb: 2\n", "b: 2\n---\na: 1\nat: 2\n");
    parsed(old, new, &["--ignore-order", "-U0"]).hunks("@@ -3 +3 @@ .[0].at\n-  \"at\": 1\n+  \"at\": 2\n");
    parsed(old, new, &["--ignore-order", "--ignore-key=.at"]).exits(0);
    parsed(old, new, &["--ignore-key=.at"]).exits(1);
}

#[test]
fn aliases_may_not_expand_without_limit() {
    let level = |n: usize| format!("a{}: &a{} [{}]\n", n + 1, n + 1, vec![format!("*a{n}"); 9].join(","));
    let bomb = |levels| "a0: &a0 lol\n".to_owned() + &String::from_iter((0..levels).map(level));
    parsed(bomb(4), bomb(4), &[]).exits(0);
    parsed("a", bomb(30), &[]).exits(2).says("new: line 8, column").says("the alias *a6").says("32 MiB");
    parsed("&a [*a]", "a", &[]).exits(2).says("the alias *a refers to a value that contains it");
    let chain = String::from_iter((0..600).map(|n| format!("- &a{} [*a{n}]\n", n + 1)));
    parsed("a", format!("- &a0 a\n{chain}"), &[]).exits(2).says("the alias *a");
}

#[test]
fn invalid_yaml_is_placed() {
    for (text, message) in [
        ("é: 1\n b: 2\n", "line 2, column 3: invalid YAML"),
        ("a: 'b", "line 1, column 4: invalid YAML"),
        ("a: *b", "line 1, column 4: invalid YAML"),
        ("a: b\n\0c: d", "line 2, column 1: invalid YAML: a control character"),
        ("a: [\n]\nb: c\n]\n", "line 4, column 1: invalid YAML"),
        ("a: [\n]\nb: 'c\n", "line 3, column 4: invalid YAML"),
        ("# a\u{2028}b: c", "line 1, column 4: a Unicode line break after a #"),
        ("a: {{ name }}", "line 1, column 4: found a template's {{"),
        (&"- ".repeat(600), "line 1, column 1025: YAML nested over 512"),
    ] {
        parsed(text, text, &[]).exits(2).says(&format!("new: {message}"));
    }
}

#[test]
fn in_a_tree_each_syntax_has_its_own_files() {
    let files = Scratch::new();
    for name in ["a.json", "b.yaml", "c.YML", "d.txt"] {
        files.write(format!("old/{name}"), "[1]").write(format!("new/{name}"), "[ 1 ]");
    }
    files.write("old/e.json", "1.0").write("new/e.json", "1");
    files.diff(&["--parse=json,yaml", "--numstat"]).prints("1\t1\td.txt\n");
    files.diff(&["--parse=yaml", "--numstat"]).prints("1\t1\ta.json\n1\t1\td.txt\n1\t1\te.json\n");
    let script = "GIT_EXTERNAL_DIFF='lcsdiff --parse json,yaml --numstat' git diff --no-index old new";
    files.shell(script).quietly().shows("d.txt").lacks(".json").lacks(".yaml");
    files.lcsdiff(&["--parse=yaml", "old/a.json", "new/b.yaml"]).exits(0);
}
