//! Snapshots of every view for people, with the styles written by name.
//!
//! After a deliberate change, run `INSTA_UPDATE=always cargo test --test cli views::`, and read
//! `git diff tests/cli/snapshots` before committing it.

#![cfg(feature = "syntax")]

use crate::styles::screen;
use crate::support::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/views");

/// The name of each input, and the arguments that compare it.
const INPUTS: [(&str, &str); 5] = [
    ("code", "old/retry.rs new/retry.rs"),
    ("prose", "old/guide.md new/guide.md"),
    ("tree", "-r --find-renames v1 v2"),
    ("patch", "< commit.patch"),
    ("moved", "-r moved/old moved/new"),
];

/// The fixtures, and two trees with a file for each thing that can happen to one.
fn inputs() -> Scratch {
    let files = Scratch::new();
    let hosts = "alpha.example\nbeta.example\ngamma.example\ndelta.example\n";
    files
        .write("v1/bin/start.sh", "#!/bin/sh\nexec server --port 80\n")
        .write("v2/bin/start.sh", "#!/bin/sh\nexec server --port 8080")
        .write("v1/TODO", "Write the guide.\n")
        .write("v2/limits.toml", "attempts = 5\n")
        .write("v1/logo.png", "\0old")
        .write("v2/logo.png", "\0new")
        .write("v1/hosts", hosts)
        .write("v2/etc/hosts", format!("{hosts}omega.example\n"));
    let script = format!(
        "cp -R '{FIXTURES}'/* . && find . -type f -exec chmod 644 {{}} + && chmod 755 v2/bin/start.sh \
        && TZ=UTC0 find . -type f -exec touch -t 202403011200 {{}} +"
    );
    files.shell(&script).exits(0);
    files
}

fn assert_snapshot(name: String, command: &str, shown: &str) {
    insta::with_settings!({ description => command, omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, shown);
    });
}

fn assert_view(view: &str, flags: &str) {
    let files = inputs();
    for (input, operands) in INPUTS {
        for theme in ["plain", "dark"] {
            let command = format!("lcsdiff {flags} {operands}").replace("  ", " ");
            assert_snapshot(format!("{view}-{input}-{theme}"), &command, &screen(&files, theme, &command));
        }
    }
}

#[test]
fn unified() {
    assert_view("unified", "");
}

#[test]
fn side_by_side() {
    assert_view("side-by-side", "-y");
}

#[test]
fn words() {
    assert_view("words", "--words");
}

#[test]
fn chars() {
    assert_view("chars", "--chars");
}

#[test]
fn line_numbers() {
    assert_view("line-numbers", "--line-numbers");
}

#[test]
fn stat() {
    assert_view("stat", "--stat");
}

/// The page names its styles by class. `tests/browser.py` checks the colours that they get.
#[test]
fn html() {
    let files = inputs();
    for (input, operands) in INPUTS {
        let command = format!("lcsdiff --format=html {operands}");
        let page = files.shell(&command).exits(i32::from(input != "patch")).text();
        assert_snapshot(format!("html-{input}"), &command, &page[page.find("<body").unwrap()..]);
    }
}
