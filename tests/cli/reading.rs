//! What makes a diff easy to read: emphasis, block edges, two columns and moves.

use unicode_width::UnicodeWidthStr;

use crate::support::*;

fn coloured(old: &str, new: &str) -> Ran {
    pair(old, new).diff(&["--color=always"])
}

#[test]
fn the_changed_words_of_a_line_are_emphasised() {
    coloured("let total = price * 2;\n", "let total = cost * 3;\n")
        .hunks("@@ -1 +1 @@\n-let total = «price» * «2»;\n+let total = «cost» * «3»;\n");
}

#[test]
fn emphasis_follows_a_line_that_was_split() {
    coloured("call(first, second, third);\n", "call(first,\n     second, fourth);\n")
        .hunks("@@ -1 +1,2 @@\n-call(first, second, «third»);\n+call(first,\n+     second, «fourth»);\n");
}

#[test]
fn unrelated_lines_stay_plain() {
    coloured("return parse(input).unwrap();\n", "log::warn!(\"no such user {name}\");\n")
        .shows("+log::warn!")
        .lacks("«");
}

#[test]
fn a_huge_line_is_still_emphasised() {
    let half = "word ".repeat(300_000);
    coloured(&format!("{half}cat {half}\n"), &format!("{half}cow {half}\n")).shows(" «cow» ");
}

#[test]
fn an_added_function_is_whole_with_its_blank_line_last() {
    let function = |name: &str| format!("/**\n * {name}\n */\nvoid {name}() {{\n    work();\n}}\n\n");
    let files = pair(["a", "c"].map(function).concat(), ["a", "b", "c"].map(function).concat());
    files.diff(&["-U0"]).hunks("@@ -7,0 +8,7 @@\n+/**\n+ * b\n+ */\n+void b() {\n+    work();\n+}\n+\n");
}

#[test]
fn scattered_changes_are_joined() {
    pair("a\n}\nz\n", "b\n}\nc\n}\nz\n").diff(&["-U0"]).hunks("@@ -1 +1,3 @@\n-a\n+b\n+}\n+c\n");
}

#[test]
fn side_by_side_pairs_similar_lines_and_wraps_long_ones() {
    let files = pair("same\nlet x = 1;\n", "same\nsomething quite new here\nlet x = 2;\n");
    files.diff(&["-y", "-W40", "--color=always"]).hunks(concat!(
        "1  same             │1  same\n",
        "                    │2 +something quite \n",
        "                    │  ↪new here\n",
        "2 -let x = «1»;       │3 +let x = «2»;\n",
    ));
}

#[test]
fn side_by_side_columns_stay_straight() {
    let files = pair("会議は月曜です、会議は月曜です\n\tx 👩‍💻 e\u{301}\n\x1b\n", "会議は火曜です\n\ty 👩‍💻\n");
    for width in 30..36 {
        let text = marked(&files.diff(&["-y", &format!("-W{width}"), "--color=always"]).text())
            .replace(['«', '»'], "");
        let rules: Vec<usize> =
            text.lines().filter_map(|line| Some(line.split_once('│')?.0.width())).collect();
        assert!(rules.len() > 4 && rules.iter().all(|&column| column == rules[0]), "{text}");
        assert!(text.lines().all(|line| line.width() <= width), "{text}");
    }
}

#[test]
fn lines_can_be_numbered_and_hunks_headed() {
    let files = pair("int f()\n{\n  1;\n}\n", "int f()\n{\n  2;\n}\n");
    files
        .diff(&["--line-numbers", "-U1", "-p"])
        .hunks("@@ -2,3 +2,3 @@ int f()\n2 2  {\n3   -  1;\n  3 +  2;\n4 4  }\n");
}

#[test]
fn moved_blocks_have_their_own_colours() {
    let (block, rest) = ("a block with enough letters\nand more\n", numbered(0..9));
    let text = pair(format!("{block}{rest}}}\n"), format!("}}\n{rest}{block}"))
        .diff(&["--color=always", "--color-moved"])
        .text();
    assert!(
        text.contains("\x1b[35m-and more")
            && text.contains("\x1b[34m+and more")
            && text.contains("\x1b[31m-}")
    );
}

#[test]
fn the_palette_flag_overrides_the_variable() {
    let text = pair("a b\n", "a c\n")
        .shell("LCSDIFF_PALETTE='ad=33:de=35:dw=4' lcsdiff --color=always --palette ad=1\\;34 old new")
        .text();
    assert!(
        text.ends_with("\x1b[35m-a \x1b[0m\x1b[4mb\x1b[0m\n\x1b[1;34m+a \x1b[0m\x1b[1;34;7mc\x1b[0m\n"),
        "{text:?}"
    );
}

#[test]
fn emphasis_follows_the_most_similar_line() {
    coloured(
        "return head(x) + tail(x);\n",
        "if (x) {\n    return head(y);\n}\nreturn head(x) + rest(x, 1);\ndone();\n",
    )
    .shows("+    return head(y);\n+}\n+return head(x) + «rest»(x«, 1»);\n");
}
