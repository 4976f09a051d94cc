//! As git's pager, lcsdiff reads the whole files from the repository for its colours and headings.

#![cfg(feature = "syntax")]

use similar_asserts::assert_eq;

use crate::pty::Terminal;
use crate::styles::named;
use crate::support::*;

const VIEW: &str = "COLORTERM=truecolor lcsdiff --color=always --theme dark --readable";
const COMMIT: &str = "git -c user.name=a -c user.email=a@example.com commit -q";

/// The changed line is far inside a string, in a method. On its own it looks like code.
fn script(value: &str) -> String {
    let prose = "        for each in turn\n".repeat(6);
    format!(
        "class Manual:\n    def chapter(self):\n        return \"\"\"\n{prose}        return {value}\n{prose}        \"\"\"\n"
    )
}

/// A repository in `repo` in which `dir/a.py` has been committed, and then edited.
fn repository(init: &str) -> Scratch {
    let files = Scratch::new();
    files.write("repo/dir/a.py", script("one"));
    files.shell(&format!("cd repo && git init -q {init} && git add . && {COMMIT} -m one")).exits(0);
    files.write("repo/dir/a.py", script("two"));
    files
}

/// For the old and the new side, whether the changed line is coloured as a string.
#[track_caller]
fn sees_string(files: &Scratch, script: &str) -> [bool; 2] {
    let shown = named(&files.shell(&format!("cd repo; {script}")).exits(0).quietly().text());
    ["<red>-", "<green>+"].map(|sign| {
        let line = shown.lines().find(|line| line.contains(sign) && line.contains("return"));
        !line.unwrap_or_else(|| panic!("{script}\n{shown}")).contains("<keyword>")
    })
}

#[test]
fn a_hunk_gets_the_colours_and_the_heading_of_the_two_files() {
    let files = repository("");
    files.write("a.py", script("one"));
    for view in ["", "-y", "--words"] {
        let hunks = |script: String| {
            let shown = files.shell(&script).shows("def chapter").text();
            shown.lines().skip_while(|line| !line.contains("@@")).map(String::from).collect::<Vec<_>>()
        };
        assert_eq!(
            hunks(format!("cd repo; git diff | {VIEW} {view}")),
            hunks(format!("{VIEW} {view} a.py repo/dir/a.py"))
        );
    }
    files.shell("cd repo; git diff | lcsdiff --format html").shows("def chapter").lacks("class=\"k\"");
    assert_eq!(sees_string(&files, &format!("git diff > ../patch; cd ..; {VIEW} < patch")), [false, false]);
}

#[test]
fn every_way_of_running_git_finds_the_files() {
    for script in [
        format!("git diff | {VIEW}"),
        format!("git diff --color=always --full-index --no-prefix | {VIEW} --color-moved=no"),
        "git diff | COLORTERM=truecolor lcsdiff --color=always --theme dark".into(),
        format!("git diff -R | {VIEW}"),
        format!("cd dir; git diff | {VIEW}"),
        format!("cd dir; git diff --relative | {VIEW}"),
        format!("git stash -q; git stash show -p | {VIEW}"),
        format!("git mv dir/a.py b.py; git diff -M HEAD | {VIEW}"),
        format!(
            "git worktree add -q ../tree; cp dir/a.py ../tree/dir; git checkout -q .; cd ../tree; git diff | {VIEW}"
        ),
        format!(
            "{COMMIT} -am two; git clone -q --bare . ../bare; cd ../bare; git log -p -1 --graph | {VIEW}"
        ),
        format!("{COMMIT} -am two; cd ..; export GIT_DIR=repo/.git; git show | {VIEW}"),
        format!("sed -i 's/$/\\r/' dir/a.py; git -c core.autocrlf=true diff 2>/dev/null | {VIEW}"),
    ] {
        assert_eq!(sees_string(&repository(""), &script), [true, true], "{script}");
    }
    assert_eq!(
        sees_string(&repository("--object-format=sha256"), &format!("git diff | {VIEW}")),
        [true, true]
    );
}

#[test]
fn a_merge_is_coloured_by_its_first_parent_and_its_result() {
    let files = repository("");
    files.write("three.py", script("three"));
    let merge = "git -c user.name=a -c user.email=a@example.com merge -q side >/dev/null";
    files.shell(&format!("cd repo; git checkout -qb side; {COMMIT} -am two; git checkout -q -; cp ../three.py dir/a.py; {COMMIT} -am three; {merge}")).exits(1);
    let shown =
        |script: &str| named(&files.shell(&format!("cd repo; {script} | {VIEW}")).shows("@@@").text());
    assert!(!shown("git diff").contains("<keyword>"));
    files.write("repo/dir/a.py", script("four"));
    assert!(!shown(&format!("{COMMIT} -am merged; git show")).contains("<keyword>return three"));
}

#[test]
fn a_file_is_used_only_if_the_hunk_is_in_it() {
    let files = repository("");
    let edited_since = format!("git diff > ../patch; sed -i 1d dir/a.py; {VIEW} < ../patch");
    assert_eq!(sees_string(&files, &edited_since), [true, false]);
    let converted = format!(
        "echo '*.py diff=x' > .gitattributes; git -c diff.x.textconv='sed s/each/all/' diff | {VIEW}"
    );
    assert_eq!(sees_string(&repository(""), &converted), [false, false]);
    let from_elsewhere = format!("git diff | sed 's/^index .*/index 1234567..89abcde 100644/' | {VIEW}");
    assert_eq!(sees_string(&repository(""), &from_elsewhere), [false, false]);
}

#[test]
fn a_patch_cannot_lead_outside_the_working_tree() {
    let files = repository("");
    files.write("outside/a.py", script("two")).write("repo/.git/a.py", script("two"));
    files
        .shell(
            "cd repo; ln -s ../outside link; ln -s ../outside/a.py link.py; mkfifo pipe.py; cp dir/a.py b.py",
        )
        .exits(0);
    let with_path =
        |path: &str| sees_string(&files, &format!("git diff | sed 's|b/dir/a.py|b/{path}|' | {VIEW}"));
    assert_eq!(with_path("b.py"), [true, true]);
    let absolute = files.path("outside/a.py");
    for path in
        ["../outside/a.py", absolute.to_str().unwrap(), "link/a.py", "link.py", "pipe.py", ".git/a.py"]
    {
        assert_eq!(with_path(path), [true, false], "{path}");
    }
}

/// Runs lcsdiff with a `git` that records its arguments and its process, and then runs `body`.
fn with_git(files: &Scratch, body: &str, command: &str) -> String {
    files.write(
        "bin/git",
        format!("#!/bin/sh\necho \"$$ $*\" >> \"$HOME/calls\"\nPATH=${{PATH#*:}}\n{body}\n"),
    );
    format!(
        "chmod +x ../bin/git; : > ../calls; git diff > ../patch; export PATH=$HOME/bin:$PATH; {command} < ../patch"
    )
}

#[test]
fn one_git_is_started_on_first_need_and_is_given_only_ids() {
    let files = repository("");
    let calls = || String::from_utf8(files.read("calls")).unwrap();
    let real = "tee \"$HOME/questions\" | git \"$@\"";
    assert_eq!(
        sees_string(&files, &with_git(&files, real, &format!("cat ../patch ../patch | {VIEW}; true"))),
        [true, true]
    );
    assert!(calls().lines().count() == 1 && calls().ends_with(" cat-file --batch\n"), "{}", calls());
    for command in [
        "lcsdiff",
        "lcsdiff --color=always",
        "lcsdiff --format json",
        "lcsdiff --color=always --theme dark --stat",
    ] {
        files.shell(&format!("cd repo; {}", with_git(&files, real, command))).exits(0).shows("a.py");
        assert_eq!(calls(), "", "{command}");
    }
    let named_by_patch =
        format!("sed 's/^index [^ ]*/index HEAD:dir\\/a.py..--help/' ../patch | {VIEW}; true");
    assert_eq!(sees_string(&files, &with_git(&files, real, &named_by_patch)), [false, false]);
    assert_eq!(calls(), "");
}

#[test]
fn a_git_that_fails_is_silently_done_without_and_is_not_left_behind() {
    let files = repository("");
    for body in
        ["echo broken >&2; exit 128", "read id; echo \"$id blob 999\"; echo short", "yes", "sleep 100"]
    {
        assert_eq!(sees_string(&files, &with_git(&files, body, VIEW)), [false, false], "{body}");
        files.shell("kill -0 $(cut -d' ' -f1 calls)").exits(1).says("No such process");
    }
    let without_git = format!("git diff > ../patch; PATH=${{PATH%%:*}} {VIEW} < ../patch");
    assert_eq!(sees_string(&files, &without_git), [false, false]);
}

#[test]
fn a_huge_file_is_not_read_and_the_next_one_is() {
    let files = repository("");
    let huge = |last: &str| format!("{}{last}\n", format!("{}\n", "x".repeat(999)).repeat(17_000));
    files.write("repo/big", huge("old")).shell("cd repo; git add big").exits(0);
    files.write("repo/big", huge("new"));
    assert_eq!(sees_string(&files, &format!("git diff | {VIEW}")), [true, true]);
}

#[test]
fn a_partial_clone_fetches_nothing() {
    let files = repository("");
    let clone = "git config uploadpack.allowFilter true; git clone -q --bare --filter=blob:none file://$PWD ../partial";
    files.shell(&format!("cd repo; {COMMIT} -am two; git show --full-index > ../patch; {clone}")).exits(0);
    let objects = || files.shell("find partial/objects -type f").text();
    let before = objects();
    assert_eq!(sees_string(&files, &format!("cd ../partial; {VIEW} < ../patch")), [false, false]);
    assert_eq!(objects(), before);
}

#[test]
fn git_am_can_show_its_patch_and_a_script_still_needs_two_operands() {
    let files = repository("");
    files
        .shell(&format!(
            "cd repo; {COMMIT} -am two; git format-patch -1 --stdout > ../mail; git reset -q --hard HEAD^"
        ))
        .exits(0);
    let am = "cd repo; LCSDIFF_THEME=plain git -c user.name=a -c user.email=a@example.com -c core.pager='lcsdiff --paging never' am -i ../mail";
    let mut terminal = Terminal::run(&files, am);
    terminal.wait_for("Apply?");
    terminal.press("v\n");
    assert!(marked(&terminal.wait_for("+        return «two»")).contains("━━ dir/a.py"));
    terminal.press("n\n");
    files.lcsdiff(&["mail"]).exits(2).says("missing operand");
    Terminal::run(&files, "lcsdiff repo/dir/a.py").wait_for("missing operand");
}

#[test]
fn a_patch_of_utf16_gets_a_note_with_a_set_up_that_works() {
    let files = repository("");
    files
        .write("repo/wide", utf16("\u{feff}first line\nsecond line\n"))
        .shell("cd repo; git add wide")
        .exits(0);
    files.write("repo/wide", utf16("\u{feff}first line\nsecond row\n"));
    files
        .shell(&format!("cd repo; git diff -a wide | {VIEW}"))
        .says("wide: this looks like UTF-16")
        .says("GIT_EXTERNAL_DIFF=lcsdiff git diff");
    files.shell("cd repo; GIT_EXTERNAL_DIFF=lcsdiff git diff wide").shows("+second row\n");
    files.write("tiny", utf16("\u{feff}hi\n"));
    files.shell(&format!("git diff --no-index -a /dev/null tiny | {VIEW}")).says("looks like UTF-16");
    files.write("repo/wide", "first line\0\nsecond row\n").shell("cd repo; git add wide").exits(0);
    files.write("repo/wide", "first line\0\nsecond line\n");
    files.shell(&format!("cd repo; git diff -a wide | {VIEW}")).shows("^@").quietly();
}
