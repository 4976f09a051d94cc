//! Themes and syntax colours.

#![cfg_attr(not(feature = "syntax"), expect(dead_code))]

use std::collections::BTreeSet;

use crate::pty::{ATTRIBUTES, Terminal};
use crate::support::*;

type Rgb = [u8; 3];

/// A character with its ink and its tint, where they are not the terminal's own.
struct Cell {
    character: char,
    ink: Option<Rgb>,
    tint: Option<Rgb>,
}

fn cells(text: &str) -> Vec<Cell> {
    let (mut cells, mut ink, mut tint) = (Vec::new(), None, None);
    for part in text.replace("\x1b[K", "").split("\x1b[").skip(1) {
        let (codes, text) = part.split_once('m').unwrap();
        let mut codes = codes.split(';').map(|code| code.parse::<u8>().unwrap());
        while let Some(code) = codes.next() {
            match code {
                0 => (ink, tint) = (None, None),
                39 => ink = None,
                38 => ink = Some(colour(&mut codes)),
                48 => tint = Some(colour(&mut codes)),
                _ => {}
            }
        }
        cells.extend(text.chars().map(|character| Cell { character, ink, tint }));
    }
    cells
}

fn colour(codes: &mut impl Iterator<Item = u8>) -> Rgb {
    let mut next = || codes.next().unwrap();
    match (next(), next()) {
        (2, red) => [red, next(), next()],
        (_, grey @ 232..) => [8 + 10 * (grey - 232); 3],
        (_, cube) => [36, 6, 1].map(|step| [0, 95, 135, 175, 215, 255][usize::from((cube - 16) / step % 6)]),
    }
}

#[cfg(feature = "syntax")]
fn contrast(colours: [Rgb; 2]) -> f64 {
    let linear = |channel: u8| match f64::from(channel) / 255.0 {
        dim @ ..=0.04045 => dim / 12.92,
        bright => ((bright + 0.055) / 1.055).powf(2.4),
    };
    let [a, b] =
        colours.map(|rgb| rgb.map(linear)).map(|[r, g, b]| 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05);
    a.max(b) / a.min(b)
}

/// The ink of the first letter of `word`.
fn ink_of(ran: &Ran, word: &str) -> Option<Rgb> {
    let cells = cells(&ran.text());
    let text: String = cells.iter().map(|cell| cell.character).collect();
    cells[text[..text.find(word).expect(&text)].chars().count()].ink
}

fn dark(files: &Scratch, rest: &str) -> Ran {
    files.shell(&format!("export COLORTERM=truecolor LCSDIFF_THEME=dark CLICOLOR_FORCE=1; {rest}"))
}

#[test]
#[cfg(feature = "syntax")]
fn all_text_is_legible_on_every_tint() {
    let line = |n: &str| format!("struct T{n}; fn f{n}() {{ g{n}(\"s{n}\", {n}1) }} // c{n}\n");
    let inserted = format!("let keep_this_line_as_it_is = 0; {}", line("7"));
    let (moved, rest) = (line("8"), "k();\n".repeat(3));
    let old = [
        &moved[..],
        &rest,
        "let keep_this_line_as_it_is = 0;\n",
        &rest,
        &line("3"),
        &rest,
        &line("4"),
        &rest,
    ]
    .concat();
    let new = [&rest[..], &inserted, &rest, &line("5"), &rest, "  ", &line("4"), &rest, &moved].concat();
    let files = pair(old, new);
    for (theme, papers) in [("dark", [[0; 3], [40, 44, 52]]), ("light", [[255; 3], [253, 246, 227]])] {
        for depth in ["truecolor", ""] {
            let run = |view| {
                format!(
                    "COLORTERM={depth} lcsdiff --color=always --theme {theme} --syntax rust --color-moved {view};"
                )
            };
            let text = files
                .shell(
                    &["old new", "new old", "-y old new", "--words old new", "--chars new old"]
                        .map(run)
                        .concat(),
                )
                .text();
            assert_eq!(text.contains("38;2;"), !depth.is_empty());
            let mut pairs = BTreeSet::new();
            for Cell { character, ink, tint } in cells(&text) {
                assert!(ink.is_some() || tint.is_none(), "{character} has no ink on its tint");
                pairs.extend(ink.iter().flat_map(|&ink| papers.map(|paper| [ink, tint.unwrap_or(paper)])));
            }
            assert!(pairs.len() > 50, "{}", pairs.len());
            pairs.into_iter().for_each(|pair| assert!(contrast(pair) >= 4.5, "{theme} {depth}: {pair:?}"));
        }
    }
}

#[test]
fn a_changed_word_has_another_tint_than_its_line() {
    let ran = dark(&pair("k\nlet x = 1;\n", "k\nlet x = 2;\n"), "lcsdiff old new | tail -n +4");
    let tints: BTreeSet<Rgb> =
        cells(&format!("\x1b[0m{}", ran.text())).iter().filter_map(|cell| cell.tint).collect();
    assert_eq!(tints.len(), 4);
}

#[test]
fn a_pipe_and_a_palette_are_plain() {
    let files = pair("a\n", "b\n");
    let plain = files.diff(&["--color=always", "--theme=plain"]).text();
    assert!(plain.contains("\x1b[32m+b"));
    files.diff(&["--color=always"]).prints(&plain);
    dark(&files, "lcsdiff --palette ad=32 old new").prints(&plain);
    files.diff(&["--theme=dark"]).exits(1).uncoloured();
    files.diff(&["--theme=dark", "--palette=ad=32"]).exits(2).says("--palette");
    files.shell("LCSDIFF_THEME=drak lcsdiff old new").exits(2).says("LCSDIFF_THEME");
}

#[test]
fn auto_follows_the_terminals_background() {
    let files = pair("a\n", "b\n");
    let screen = |answer: &str, script: &str| {
        let script = format!("{script}; read -r -t 0.1 -n 1 left; echo \"left '$left'\"");
        let screen = Terminal::answering(&files, &script, answer.into()).wait_for("status");
        assert!(screen.contains("left ''") && !screen.contains("rgb:"), "{screen:?}");
        screen
    };
    let background = |level| format!("\x1b]11;rgb:{level}/{level}/{level}\x1b\\{ATTRIBUTES}");
    // Over SSH it waits longer, which a busy machine may need.
    let run = "SSH_CONNECTION=far lcsdiff old new";
    assert!(screen(&background("1111"), run).contains("\x1b[48;5;22;"));
    assert!(screen(&background("ffff"), run).contains("\x1b[48;5;194;"));
    assert!(
        screen(&background("1111"), "diff -u old new | SSH_CONNECTION=far lcsdiff").contains("\x1b[48;5;22;")
    );
    assert!(screen(ATTRIBUTES, run).contains("\x1b[32m+b"));
    assert!(screen("", "lcsdiff old new").contains("\x1b[32m+b"));
    assert!(screen("", "lcsdiff old new").contains("]11;?"));
    let brief = screen("", "lcsdiff old old; lcsdiff --version; lcsdiff -q old new");
    assert!(brief.contains("differ") && !brief.contains("]11;?"), "{brief:?}");
    for shared in [
        "lcsdiff --color=always old new | cat",
        "LCSDIFF_PALETTE=ad=32 lcsdiff old new",
        "GIT_EXTERNAL_DIFF=lcsdiff GIT_PAGER='cat -u' git diff --no-index --ext-diff old new",
        "set -m; lcsdiff --paging never old new & wait",
    ] {
        let screen = screen(&background("1111"), shared);
        assert!(screen.contains("\x1b[32m+b") && !screen.contains("]11;?"), "{shared}: {screen:?}");
    }
}

#[test]
fn keys_that_were_typed_ahead_are_not_swallowed() {
    let files = pair("a\n", "b\n");
    let mut terminal =
        Terminal::run(&files, "read -r; lcsdiff --paging never old new; read -r line; echo \"got $line\"");
    terminal.press("\nahead");
    terminal.wait_for("+b");
    terminal.press("\n");
    terminal.wait_for("got ahead");
}

#[test]
#[cfg(feature = "syntax")]
fn the_language_is_found_by_name_or_first_line_and_can_be_overridden() {
    let files =
        pair("#!/usr/bin/env python3\nimport os\nx = 1\n", "#!/usr/bin/env python3\nimport os\nx = 2\n");
    files.write("old.py", "import os\nx = 1\n").write("new.py", "import os\nx = 2\n");
    let keyword = ink_of(&dark(&files, "lcsdiff old.py new.py"), "import");
    assert!(keyword.is_some());
    for script in [
        "lcsdiff old new",
        "lcsdiff -y old.py new.py",
        "diff -u old.py new.py | lcsdiff",
        "cat new.py | lcsdiff old.py -",
        "lcsdiff --syntax Python <(cat old.py) <(cat new.py)",
    ] {
        assert_eq!(ink_of(&dark(&files, script), "import"), keyword, "{script}");
    }
    assert_eq!(ink_of(&dark(&files, "lcsdiff --syntax none old.py new.py"), "import"), None);
    files.lcsdiff(&["--format=html", "old.py", "new.py"]).shows("<span class=\"k\">import");
    files.diff(&["--syntax=nonesuch"]).exits(2).says("nonesuch");
}

#[test]
#[cfg(feature = "syntax")]
fn a_hunk_inside_a_comment_or_a_string_is_coloured_as_one() {
    let cases = [
        ("c", "int x;\n\n", "/*\n", "*/\n"),
        ("py", "x = 1\n\n", "s = \"\"\"\n", "\"\"\"\n"),
        ("js", "x();\n\n", "s = `\n", "`;\n"),
        ("rs", "x('\"', \"\\\"\");\n\n", "s = \"\n", "\";\n"),
    ];
    for (syntax, code, open, close) in cases {
        // From the top of a short file, and from a fresh start in a long one.
        for (above, within) in [(3, 9), (5000, 9), (5000, 2000)] {
            let text = |word| {
                [
                    &code.repeat(above),
                    open,
                    &"if (so)\n\n".repeat(within),
                    "return ",
                    word,
                    "\n",
                    close,
                    "while (z) 1;\n",
                ]
                .concat()
            };
            let ran = dark(&pair(text("one"), text("two")), &format!("lcsdiff --syntax {syntax} old new"));
            let inks = ["if (", "so)", "while", "z)"].map(|word| ink_of(&ran, word));
            assert!(
                inks[0].is_some() && inks[0] == inks[1] && inks[2] != inks[0] && inks[3].is_none(),
                "{syntax} {above} {within}"
            );
        }
    }
}

#[test]
#[cfg(feature = "syntax")]
fn code_below_many_long_strings_is_coloured_as_code() {
    let cases = [
        ("rs", "    let s = \"\\\nText.\n\nMore.\n\";\n\n"),
        ("py", "    s = \"\"\"\nText.\n\nMore `text.\n\"\"\"\n\n"),
        ("js", "    s = `\nText.\n\nMore.\n`;\n\n"),
    ];
    for (syntax, string) in cases {
        let inks = |strings| {
            let text = |word| format!("{}    return {word};\n", string.repeat(strings));
            let ran = dark(&pair(text("one"), text("two")), &format!("lcsdiff --syntax {syntax} old new"));
            ["return", "one"].map(|word| ink_of(&ran, word))
        };
        let from_top = inks(1);
        assert_ne!(from_top[0], from_top[1], "{syntax}");
        assert_eq!([inks(1000), inks(1001)], [from_top; 2], "{syntax}");
    }
}

#[test]
#[cfg(feature = "syntax")]
fn a_huge_file_or_line_loses_its_colours_and_not_its_diff() {
    let new = ["let first = 1;\n", &"let x = 1;\n".repeat(60_000), "const last = 1;\n"].concat();
    let ran = dark(&pair("", new), "lcsdiff --syntax rust old new");
    assert!(
        ink_of(&ran, "let first") != ink_of(&ran, "first") && ink_of(&ran, "const") == ink_of(&ran, "last")
    );
    let ran = dark(
        &pair("", format!("const long = [{}];\nlet short;\n", "1, ".repeat(9000))),
        "lcsdiff --syntax rust old new",
    );
    assert!(ink_of(&ran, "const") == ink_of(&ran, "long") && ink_of(&ran, "let") != ink_of(&ran, "short"));
}

#[test]
fn an_option_that_the_view_cannot_show_gets_a_note() {
    let files = pair("a\n", "b\n");
    files.diff(&["-c", "--line-numbers"]).exits(1).says("--line-numbers has no effect");
    files.diff(&["--words", "--color-moved"]).exits(1).says("--color-moved has no effect");
    files.run(LCSDIFF, &["--max-size=1K"], b"text\n").exits(0).prints("text\n").says("--max-size does not");
    if cfg!(feature = "syntax") {
        let named =
            |flags: &[&str]| files.diff(&[&["--syntax=rust", "--color=always"], flags].concat()).exits(1);
        for flags in [&[][..], &["--theme=plain"], &["--theme=dark", "--words"]] {
            named(flags).says("--syntax has no effect");
        }
        for flag in ["--theme=dark", "--format=html", "--color=never"] {
            named(&[flag]).quietly();
        }
    }
}

#[test]
fn a_dumb_terminal_such_as_lazygit_gets_tints_but_no_code_to_fill_the_row() {
    let files = Scratch::new();
    files.write("old", "one\n").write("new", "two\n");
    let shown = |name| {
        files.shell(&format!("TERM={name} lcsdiff --color=always --theme dark old new")).exits(1).text()
    };
    assert!(shown("xterm").contains("\x1b[K"));
    assert_eq!(shown("dumb"), shown("xterm").replace("\x1b[K", ""));
}
