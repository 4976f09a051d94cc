//! Moved text: what counts as a move, how it is shown, and what JSON says about it.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value;
use similar_asserts::assert_eq;

use crate::pty::Terminal;
use crate::styles::named;
use crate::support::*;

const JSON: [&str; 3] = ["--readable", "--color-moved", "--format=json"];
const THEMED: &str = "COLORTERM=truecolor lcsdiff --color=always --theme dark --syntax none";
const GIT: &str = "git -c user.name=a -c user.email=a@example.com";

const FUNCTION: &str = "\
def checksum(blocks, seed):
    total = seed
    for block in blocks:
        total = (total * 31 + block.length) % MODULUS

    return finalise(total)
";

fn indented(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}

/// Two trees in which `FUNCTION` goes from `util.py` to `hash.py`, indented and with `31` changed.
fn trees() -> Scratch {
    let files = Scratch::new();
    files
        .write("a/util.py", format!("import os\n{FUNCTION}"))
        .write("b/util.py", "import os\n")
        .write("a/hash.py", "class Hasher:\n")
        .write("b/hash.py", format!("class Hasher:\n{}", indented(&FUNCTION.replace("31", "37"))));
    files
}

/// The same change as the last commit of a repository.
fn repository() -> Scratch {
    let files = trees();
    let commit = format!("git add *.py && {GIT} commit -qm");
    files.shell(&format!("git init -q && cp a/* . && {commit} one && cp b/* . && {commit} two")).exits(0);
    files
}

/// A changed line of the JSON.
#[derive(Debug)]
struct Line {
    text: String,
    spans: Vec<(usize, usize)>,
    moved: Option<Place>,
}

/// A file, whether the line is added, and its number.
type Place = (String, bool, u64);

impl Line {
    /// The text that is in the spans or that is outside them, without white space.
    fn letters(&self, marked: bool) -> String {
        let is_marked = |at: usize| self.spans.iter().any(|&(start, end)| (start..end).contains(&at));
        self.text
            .char_indices()
            .filter(|&(at, c)| !c.is_whitespace() && is_marked(at) == marked)
            .map(|(_, c)| c)
            .collect()
    }
}

fn changed_lines(ran: &Ran) -> BTreeMap<Place, Line> {
    let number = |value: &Value| value.as_u64().unwrap();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut lines = BTreeMap::new();
    for file in ran.json() {
        for hunk in file["hunks"].as_array().unwrap() {
            let mut next = [number(&hunk["old_start"]), number(&hunk["new_start"])];
            for line in hunk["lines"].as_array().unwrap() {
                if line["kind"] == "kept" {
                    assert!(line.get("moved").is_none());
                    next = next.map(|number| number + 1);
                    continue;
                }
                let is_added = line["kind"] == "added";
                let span = |span: &Value| (number(&span[0]) as usize, number(&span[1]) as usize);
                let found = Line {
                    text: text(&line["text"]),
                    spans: line["spans"].as_array().unwrap().iter().map(span).collect(),
                    moved: line.get("moved").map(|end| (text(&end["path"]), !is_added, number(&end["line"]))),
                };
                let path = text(&file[if is_added { "new" } else { "old" }]);
                lines.insert((path, is_added, next[usize::from(is_added)]), found);
                next[usize::from(is_added)] += 1;
            }
        }
    }
    lines
}

/// What is marked on the old side and on the new, and how many lines are moved.
fn marks(ran: &Ran) -> (String, String, usize) {
    let lines = changed_lines(ran);
    let marked = |is_added| {
        lines.iter().filter(|(place, _)| place.1 == is_added).map(|(_, line)| line.letters(true)).collect()
    };
    (marked(false), marked(true), lines.values().filter(|line| line.moved.is_some()).count())
}

fn moved_lines(old: &str, new: &str) -> usize {
    marks(&pair(old, new).diff(&JSON).exits(1)).2
}

#[test]
fn only_the_edit_is_marked_in_a_function_that_went_to_another_file() {
    let files = trees();
    let flags = JSON.join(" ");
    for script in [
        format!("lcsdiff {flags} -r a b"),
        format!("lcsdiff {flags} -r --words a b"),
        format!("diff -ru a b | lcsdiff {flags}"),
        format!("diff -r -U0 a b | lcsdiff {flags} --words"),
    ] {
        assert_eq!(marks(&files.shell(&script)), ("31".into(), "37".into(), 12), "{script}");
    }
    let lines = changed_lines(&files.shell(&format!("lcsdiff {flags} -r a b")));
    assert_eq!(lines[&("a/util.py".into(), false, 5)].moved, Some(("b/hash.py".into(), true, 5)));
}

#[test]
fn a_move_may_leave_a_removed_file_for_an_added_one() {
    let files = Scratch::new();
    files
        .write("a/gone.py", FUNCTION)
        .write("b/made.py", format!("import os\n{FUNCTION}"))
        .write("a/only", "x\n");
    assert_eq!(
        marks(&files.lcsdiff(&[&JSON[..], &["-r", "a", "b"]].concat())),
        ("x".into(), "importos".into(), 12)
    );
    files
        .shell(&format!("{THEMED} -rN a b"))
        .exits(1)
        .shows("moved to made.py:2\n")
        .shows("moved from gone.py:1\n");
    // The sentences of diff do not part one comparison into two.
    files.shell(&format!("(diff -uN a/gone.py b/gone.py; echo 'Only in a: only'; diff -uN a/made.py b/made.py) | {THEMED} -d")).shows("moved to made.py:2\n");
}

#[test]
fn a_paragraph_may_be_wrapped_again_as_it_moves() {
    let (before, after) = (
        "The scheduler retries a failed job three\ntimes, and then writes it to the queue of\ndead letters.\n",
        "The scheduler retries a failed\njob five times, and then writes it\nto the queue of dead letters.\n",
    );
    let rest = numbered(0..20);
    let ran = pair(format!("{before}{rest}"), format!("{rest}{after}")).diff(&JSON);
    assert_eq!(marks(&ran), ("three".into(), "five".into(), 6));
}

#[test]
fn a_long_expression_that_is_lifted_is_a_move_and_a_short_one_is_not() {
    let lifted = |expression: &str| {
        let rest = numbered(0..8);
        let old = format!("{rest}report.publish(channel, audience, {expression}, deadline);\n");
        let new =
            format!("let score = {expression};\n{rest}report.publish(channel, audience, score, deadline);\n");
        marks(&pair(old, new).diff(&JSON))
    };
    let (old, new, moved) = lifted("weights.iter().zip(&samples).map(product).sum()");
    assert_eq!((&old[..], &new[..], moved), ("", "letscore=;score", 2));
    assert_eq!(lifted("a + 1").2, 0);
}

#[test]
fn a_copy_of_text_that_stays_is_new() {
    let rest = numbered(0..12);
    let old = format!("{FUNCTION}{rest}");
    assert_eq!(moved_lines(&old, &format!("{rest}{FUNCTION}")), 12);
    for staying in
        [FUNCTION.into(), indented(FUNCTION), FUNCTION.replace("seed", "start").replace("31", "37")]
    {
        assert_eq!(moved_lines(&old, &format!("{staying}{rest}{FUNCTION}")), 0, "{staying}");
    }
    // Of two copies, only one can be the text that was removed.
    assert_eq!(moved_lines(&old, &format!("{rest}{FUNCTION}{FUNCTION}")), 12);
}

#[test]
fn boilerplate_is_no_move() {
    let check = "if (error < 0)\n    goto out;\n";
    let steps = |checked: &dyn Fn(usize) -> bool| -> String {
        (0..40)
            .map(|step| format!("error = step_{step}();\n{}", if checked(step) { check } else { "" }))
            .collect()
    };
    let compare = |old: String, new: String| {
        let files = Scratch::new();
        files.write("a/x.c", &old).write("b/x.c", &new).write("a/y.c", new).write("b/y.c", old);
        marks(&files.lcsdiff(&[&JSON[..], &["-r", "a", "b"]].concat())).2
    };
    assert_eq!(compare(steps(&|_| true), steps(&|step| step != 20)), 0);
    assert_eq!(compare(steps(&|step| step == 20), steps(&|_| false)), 4);
}

#[test]
fn a_stray_kept_brace_does_not_split_a_move() {
    let function = "if (queue_is_full(queue)) {\n    drop_oldest(queue, policy);\n}\nappend_entry(queue, entry);\nwake_consumers(queue);\n";
    let rest = numbered(0..20);
    let files = pair(format!("{function}{rest}"), format!("while (1) {{\n}}\n{rest}{function}"));
    let shown = files.shell(&format!("{THEMED} -d old new")).exits(1).shows("\n }\n").text();
    assert_eq!(shown.matches("┄ moved").count(), 2, "{shown}");
    assert!(
        named(&shown).lines().any(|line| line.starts_with("<added-move>") && line.contains("+</>}")),
        "{}",
        named(&shown)
    );
}

#[test]
fn a_line_that_is_slipped_into_a_move_is_loud() {
    let rest = numbered(0..20);
    let slipped = FUNCTION
        .replace("    for", "    upload(blocks, secret_url, timeout=5, retries=3, verify=False)\n    for");
    let files = pair(format!("{FUNCTION}{rest}"), format!("{rest}{slipped}"));
    files
        .diff(&["--color=always", "--color-moved"])
        .shows("+    «upload(blocks, secret_url, timeout=5, retries=3, verify=False)»\n");
    let shown = files.shell(&format!("{THEMED} old new")).shows("moved to new:21, with edits\n").text();
    assert_eq!(shown.matches("┄ moved").count(), 2, "{shown}");
}

#[test]
fn a_change_of_line_endings_or_of_an_invisible_character_is_an_edit() {
    let rest = numbered(0..20);
    let shown = |moved: String| {
        pair(format!("{FUNCTION}{rest}"), format!("{rest}{moved}")).diff(&["--color=always", "--color-moved"])
    };
    shown(FUNCTION.replace('\n', "\r\n")).shows("+    total = seed«^M»\n");
    shown(FUNCTION.replace("= seed", "= se\u{200b}ed")).shows("<U+200B>");
}

#[test]
fn each_reader_gets_what_it_can_use() {
    let files = trees();
    let plain = files.lcsdiff(&["-r", "a", "b"]).exits(1).text();
    assert_eq!(files.lcsdiff(&["-r", "a", "b", "--color-moved"]).text().replace(" --color-moved", ""), plain);
    let coloured = |script: &str| named(&files.shell(script).shows("finalise").text());
    for (script, has_colours, has_labels) in [
        ("lcsdiff --color=always -r a b".into(), false, false),
        ("lcsdiff --color=always --color-moved -r a b".into(), true, false),
        (format!("{THEMED} -r a b"), true, true),
        (format!("{THEMED} -r --color-moved=no a b"), false, false),
        (format!("diff -ru a b | {THEMED}"), false, false),
        (format!("diff -ru a b | {THEMED} --color-moved"), true, false),
        (format!("diff -ru a b | {THEMED} --readable"), true, true),
    ] {
        let shown = coloured(&script);
        assert_eq!(
            (shown.contains("<added-move>"), shown.contains("moved to")),
            (has_colours, has_labels),
            "{script}\n{shown}"
        );
    }
    let page = files
        .lcsdiff(&["-r", "--format=html", "a", "b"])
        .shows("<a href=\"#f0n2\">moved to hash.py:2, with edits</a>");
    page.shows("id=\"f0n2\"");
    files.lcsdiff(&["-r", "--format=html", "--color-moved=no", "a", "b"]).exits(1).lacks("moved to");
    files.lcsdiff(&["--color-moved=maybe", "a", "b"]).exits(2).says("--color-moved");
}

#[test]
fn without_readable_the_json_only_gains_a_field() {
    let files = trees();
    let mut with_moves =
        files.lcsdiff(&["-r", "--format=json", "--color-moved", "a", "b"]).shows("\"moved\":").json();
    for line in with_moves.iter_mut().flat_map(|file| file["hunks"][0]["lines"].as_array_mut().unwrap()) {
        line.as_object_mut().unwrap().remove("moved");
    }
    assert_eq!(with_moves, files.lcsdiff(&["-r", "--format=json", "a", "b"]).json());
}

#[test]
fn a_move_never_joins_two_commits() {
    let files = repository();
    let flags = JSON.join(" ");
    assert_eq!(marks(&files.shell(&format!("git show | lcsdiff {flags}"))).2, 12);
    files.shell(&format!("git rm -q hash.py && {GIT} commit -qm three && cp b/hash.py sum.py && git add sum.py && {GIT} commit -qm four")).exits(0);
    for format in ["", "--oneline", "--graph", "--format=email"] {
        files
            .shell(&format!("git log -p -2 {format} | lcsdiff {flags}"))
            .shows("checksum")
            .lacks("\"moved\"");
    }
}

#[test]
fn there_is_one_account_when_git_colours_moves_too() {
    let files = repository();
    let shown = |git: &str, flags: &str| {
        files.shell(&format!("git {git} | {THEMED} --readable {flags}")).shows("finalise").text()
    };
    let ours = shown("show --color=always", "");
    for config in ["", "-c color.diff.oldMoved=ul -c color.diff.newMoved=yellow"] {
        let git =
            format!("{config} show --color=always --color-moved --color-moved-ws=allow-indentation-change");
        assert_eq!(shown(&git, ""), ours);
    }

    // Without moves of its own, lcsdiff keeps git's alignment, which git's colours describe.
    let other = "def greet(name, title):\n    message = format_greeting(title, name)\n    print(message)\n    log(name)\n\n    return message\n";
    let files = pair(format!("{FUNCTION}\n{other}\nend = 1\n"), format!("{other}\n{FUNCTION}\nend = 2\n"));
    let git = "git diff --no-index --color=always --color-moved old new";
    let count = |script: &str| {
        ["\x1b[1;35m-", "\x1b[1;36m+"].map(|colour| files.shell(script).text().matches(colour).count())
    };
    assert!(count(git)[0] > 4);
    assert_eq!(count(&format!("{git} | lcsdiff --color=always --readable")), count(git));
}

#[test]
fn a_screen_shows_a_commit_while_the_producer_looks_for_the_next() {
    let files = repository();
    let mut terminal =
        Terminal::run(&files, "(git show; read < /dev/tty) | lcsdiff --paging never --theme plain");
    terminal.wait_for("moved to hash.py:2");
    terminal.press("\n");
}

#[test]
fn text_in_a_legacy_encoding_moves_too() {
    let latin = |text: String| Vec::from_iter(text.chars().map(|c| c as u8));
    let (moved, rest) =
        ("Le café était déjà fermé, et les élèves sont rentrés à la maison très tôt.\n", numbered(0..9));
    let files =
        pair(latin(format!("{moved}{rest}")), latin(format!("{rest}{}", moved.replace("maison", "ferme"))));
    files.diff(&["--color=always", "--color-moved"]).shows("rentrés à la «ferme» très tôt.\n");
}

/// A function of a few statements, with names that are mostly its own.
fn function(rng: &mut Rng) -> String {
    let mut name = || match rng.u8(..4) {
        0 => ["self", "len", "i", "result"][rng.usize(..4)].into(),
        _ => String::from_iter((0..rng.usize(3..9)).map(|_| rng.lowercase())),
    };
    let mut text = format!("fn {}({}) {{\n", name(), name());
    for _ in 0..2 + text.len() % 5 {
        text += &match text.len() % 4 {
            0 => format!("    let {} = {}.{}({});\n", name(), name(), name(), name()),
            1 => format!("    if {} > 0 {{\n        {}();\n    }}\n", name(), name()),
            2 => format!("\n    // {} {} {} {}\n", name(), name(), name(), name()),
            _ => format!("    {}({}, {});\n", name(), name(), name()),
        };
    }
    text + "}\n\n"
}

/// Three files whose functions are moved, edited, indented, copied, added and removed.
fn refactored(rng: &mut Rng) -> Scratch {
    let old: Vec<Vec<String>> =
        (0..3).map(|_| (0..rng.usize(2..7)).map(|_| function(rng)).collect()).collect();
    let mut new = old.clone();
    for _ in 0..rng.usize(1..6) {
        let from = &mut new[rng.usize(..3)];
        let Some(at) = rng.choice(0..from.len()) else { continue };
        let text = if rng.u8(..6) == 0 { from[at].clone() } else { from.remove(at) };
        let text = match rng.u8(..5) {
            0 => function(rng),
            1 => indented(&text),
            2 => indented(&text.replacen("(", "(extra, ", 2)),
            3 => text.replacen(" {\n", " {\n    trace();\n", 1),
            _ => text,
        };
        let to = &mut new[rng.usize(..3)];
        to.insert(rng.usize(..=to.len()), text);
    }
    let files = Scratch::new();
    for (side, texts) in [("a", old), ("b", new)] {
        texts
            .iter()
            .enumerate()
            .for_each(|(file, text)| _ = files.write(format!("{side}/{file}.rs"), text.concat()));
    }
    files
}

#[test]
fn the_two_ends_of_a_move_point_at_each_other_and_agree() {
    let (mut moved, flags) = (0, JSON.join(" "));
    for seed in 0..60 {
        let files = refactored(&mut Rng::with_seed(seed));
        for script in [format!("lcsdiff {flags} -r a b"), format!("diff -ru a b | lcsdiff {flags}")] {
            let lines = changed_lines(&files.shell(&script));
            for (place, line) in &lines {
                let Some(other) = line.moved.as_ref().map(|end| &lines[end]) else { continue };
                assert_eq!(
                    other.moved.as_ref(),
                    Some(place),
                    "seed {seed}: {script}: {line:?} and {other:?}"
                );
                assert_eq!(line.letters(false), other.letters(false), "seed {seed}: {script}: {place:?}");
                moved += 1;
            }
        }
    }
    assert!(moved > 2000, "only {moved} lines moved");
}

#[test]
fn moves_add_labels_and_change_no_line() {
    for seed in 100..115 {
        let files = refactored(&mut Rng::with_seed(seed));
        for input in ["-r a b", "--readable < <(diff -ru a b)"] {
            let lines = |moves: &str| {
                let ran = files.shell(&format!("{THEMED} --color-moved={moves} {input}"));
                let lines = marked(&ran.text())
                    .lines()
                    .filter(|line| !line.starts_with('┄'))
                    .map(String::from)
                    .collect::<Vec<_>>();
                (ran.status, lines)
            };
            assert_eq!(lines("yes"), lines("no"), "seed {seed}: {input}");
        }
    }
}
