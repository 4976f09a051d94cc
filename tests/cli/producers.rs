//! Patches from the real git, Mercurial, Subversion and diff: nothing that they say is lost.

use crate::pty::Terminal;
use crate::support::*;

/// A repository in which `f` was `old` and is now `new`.
fn repository(old: &str, new: &str) -> Scratch {
    let files = Scratch::new();
    files.write(".gitconfig", "[user]\nname = Test\nemail = test@example.invalid\n").write("f", old);
    files.shell("git init -q -b main && git add f && git commit -qm first").exits(0);
    files.write("f", new);
    files
}

/// `f` has a conflict between `two` and `three`.
fn conflicted(style: &str) -> Scratch {
    let files = repository("a\nlet x = one;\nz\n", "a\nlet x = two;\nz\n");
    let script =
        "git commit -qam two; git checkout -qb side HEAD~; sed -i s/one/three/ f; git commit -qam three";
    files.shell(&format!("{script}; git -c merge.conflictStyle={style} merge main")).exits(1);
    files
}

#[test]
fn every_view_works_as_gits_pager() {
    let files = repository("the color is red\n", "the colour is red\n");
    files.shell("git commit -qam 'Spell it so'").exits(0);
    for (flags, expected) in [
        ("", "-the «color» is red\n+the «colour» is red\n"),
        ("-y", "│1 +the «colour» is red\n"),
        ("--words", "the color colour is red\n"),
        ("--chars", "the colo«u»r is red\n"),
        ("--color-moved --line-numbers", "  1 +the «colour» is red\n"),
        ("--encoding latin1", "+the «colour» is red\n"),
        ("--stat", " f | 2 +-\n"),
        ("--numstat", "1\t1\tf\n"),
        ("--format json", r#""spans":[[4,10]]"#),
        ("--format html", "<ins>colour</ins>"),
    ] {
        let script = format!("LCSDIFF_PAGER=cat git -c core.pager='lcsdiff {flags}' show");
        let screen = marked(&Terminal::run(&files, &script).wait_for("status 0."));
        assert!(screen.contains(expected), "{flags}: {screen}");
        assert!(screen.contains("Spell it so") || flags.contains("json"), "{flags}: {screen}");
    }
}

#[test]
fn counts_agree_with_gits() {
    let files = repository(&numbered(0..30), &numbered(2..40));
    files.write("sp ace\t\"é", "a\n").write("bin", "\0").write("empty", "");
    let script = "git add . && git commit -qm second && git mv f g && git rm -q bin && chmod +x empty && git commit -qam third";
    files.shell(script).exits(0);
    let log = "git -c core.quotePath=false log --format=%s";
    let expected = files.shell(&format!("{log} --numstat")).shows("f => g").text();
    files.shell(&format!("{log} -p --binary | lcsdiff --numstat")).prints(&expected);
    files
        .shell(&format!("{log} -p --color | lcsdiff --numstat | sed 's/\x1b.[0-9;]*m//g'"))
        .prints(&expected);
}

#[test]
fn escapes_in_a_file_are_shown_through_gits_colours() {
    let files =
        repository("P=\"\x1b[31m\"\nn = 1\n\x1b[1mbold\x1b[m\n", "P=\"\x1b[8m\"\nn = 2\n\x1b[2mbold\x1b[m\n");
    let filtered = "git -c interactive.diffFilter='lcsdiff --color=always' -c color.ui=always add -p <<< q";
    for script in
        ["git diff --color | lcsdiff", "git diff --color --ws-error-highlight=all | lcsdiff", filtered]
    {
        let text = marked(&files.shell(script).text()).replace(['«', '»'], "");
        assert!(
            text.contains("-P=\"^[[31m\"\n-n = 1\n-^[[1mbold^[[m\n+P=\"^[[8m\"\n+n = 2\n+^[[2mbold^[[m\n"),
            "{text}"
        );
    }
}

#[test]
fn the_users_colours_stay_and_get_emphasis() {
    let files = repository("let x = 1;\n", "let x = 2;\n");
    for (old, new, codes) in [
        ("yellow", "blue", ["1;33", "1;34"]),
        ("magenta", "cyan", ["1;35", "1;36"]),
        ("green", "red", ["1;32", "1;31"]),
    ] {
        let ran = files.shell(&format!(
            "git -c color.diff.old='bold {old}' -c color.diff.new='bold {new}' diff --color | lcsdiff"
        ));
        let text = ran.shows("-let x = «1»;\n+let x = «2»;\n").text();
        assert!(
            text.contains(&format!("\x1b[{}m-let", codes[0]))
                && text.contains(&format!("\x1b[{};7m2", codes[1])),
            "{text:?}"
        );
    }
}

#[test]
fn gits_marking_of_moved_lines_survives() {
    let (block, rest) = ("a block with enough letters in it\n", numbered(0..9));
    let files = repository(&format!("{block}{rest}"), &format!("{rest}{block}"));
    let shown = |git: &str, flags: &str| files.shell(&format!("git {git} --color | lcsdiff {flags}")).text();
    assert!(shown("diff --color-moved", "").contains("\x1b[1;35m-a block"));
    assert!(shown("diff --color-moved", "--palette dm=4").contains("\x1b[4m-a block"));
    assert!(shown("diff --color-moved=dimmed-zebra", "").contains("\x1b[2m+a block"));
    assert!(shown("-c color.diff.oldMoved=ul diff --color-moved", "-y").contains("\x1b[4m1 -a block"));
}

#[test]
fn gits_warning_of_a_space_before_a_tab_is_kept() {
    let text = repository("k\n", "k\n \tnew\n").shell("git diff --color | lcsdiff").text();
    assert!(text.contains("+\x1b[0m\x1b[41m \x1b[0m"), "{text:?}");
}

#[test]
fn a_word_diff_passes_through_whatever_its_lines_start_with() {
    for (old, new) in [
        ("- one\n+ two\n", "- one\n+ 2\n- three\n"),
        (" a\n", " a\n- added\n"),
        (" a one\n- gone\n b\n", " a two\n b\n"),
        ("@@ -1 +1 @@\n-a\n+b\n", "@@ -1 +1 @@\n-a\n+c\n"),
        ("", "+ new\n@@ -1 +1 @@\n-a\n+b\n"),
    ] {
        let files = repository(old, new);
        let body =
            |script: &str| files.shell(&format!("git diff --color-words {script} | tail -n +6")).text();
        assert_eq!(body("| lcsdiff").replace("\x1b[0m", "\x1b[m"), body(""), "{new:?}");
    }
    for (option, start) in
        [("--color-words", ""), ("--word-diff", ""), ("--word-diff", "- "), ("--word-diff", " ")]
    {
        let files = repository(&format!("{start}a b\n"), &format!("{start}a c\n"));
        files.shell(&format!("git diff {option} | lcsdiff --stat")).exits(2).says("--word-diff");
    }
}

#[test]
fn a_conflict_marks_what_its_sides_changed() {
    let emphasised = |style| conflicted(style).shell("git diff | lcsdiff --color=always");
    emphasised("merge")
        .shows("++<<<<<<< HEAD\n +let x = «three»;\n++=======\n+ let x = «two»;\n++>>>>>>> main\n");
    for style in ["diff3", "zdiff3"] {
        emphasised(style)
            .shows(" +let x = «three»;\n")
            .shows("++let x = «one»;\n")
            .shows("+ let x = «two»;\n");
    }
}

#[test]
fn a_merge_is_emphasised_behind_its_graph() {
    let files = conflicted("merge");
    files.write("f", "a\nlet x = four;\nz\n").shell("git commit -qam merged").exits(0);
    for colour in ["--color | lcsdiff", "| lcsdiff --color=always"] {
        let ran = files.shell(&format!("git log --graph -p --cc {colour}"));
        let ran = ran.shows("| | - let x = «three»;\n| |  -let x = «two»;\n| | ++let x = «four»;\n");
        let plain = marked(&ran.shows(" +let x = «two»;\n").text()).replace(['«', '»'], "");
        assert_eq!(plain, files.shell("git log --graph -p --cc").text());
    }
    files.shell("git show | lcsdiff --words").shows("(parent 2)").shows("let x = [-two-]{+four+};");
}

#[test]
fn a_patch_quoted_in_a_commit_message_is_only_text() {
    let files = repository("a\n", "b\n");
    files.shell("git commit -qam \"$(printf 'Quote\\n\\n'; git diff)\"; git log -1 --graph | lcsdiff --format json").exits(0).prints("");
}

#[test]
fn a_mail_and_a_diff_with_initial_tabs_are_read() {
    let files = repository("k\nlet x = 1;\n", "k\nlet x = 2;\n");
    files
        .shell("git show HEAD:f | diff -uT - f | lcsdiff --color=always")
        .shows("\n\tk\n-\tlet x = «1»;\n+\tlet x = «2»;\n");
    files.shell("git show HEAD:f | diff -uT - f | lcsdiff --words").shows("\nk\nlet x = [-1-]{+2+};\n");
    files
        .shell("git commit -qam Subject; git format-patch -1 --stdout | lcsdiff --words")
        .shows("Subject")
        .shows("{+2+};\n-- \n");
}

#[test]
fn mercurials_colours_and_graph_are_read() {
    let files = Scratch::new();
    files
        .write("f", "k\n\n\tlet x = 1;\n")
        .shell("hg init && hg add -q f && hg commit -u test -m first")
        .exits(0);
    files.write("f", "k\n\n\tlet x = 2;\n").shell("hg commit -u test -m second").exits(0);
    for options in ["", "--config color.mode=terminfo", "--config diff.word-diff=true"] {
        let ran = files.shell(&format!("hg log -G -p --color=always {options} | lcsdiff"));
        ran.shows("|  -\tlet x = «1»;\n|  +\tlet x = «2»;\n").lacks("^[").lacks("(B");
    }
    let script = "LCSDIFF_PAGER=cat hg --config pager.pager='lcsdiff --words' log -p -l1";
    Terminal::run(&files, script).wait_for("let x = 1 2;");
}

#[test]
fn subversion_starts_no_pager_for_each_file() {
    let files = Scratch::new();
    let script = "svnadmin create store && svn -q checkout file://$PWD/store work && cd work && echo 'x = 1' | tee a > b \
        && svn -q add a b && svn -q commit -m first && echo 'x = 2' | tee a b > c && svn -q add c";
    files.shell(script).exits(0);
    let screen = Terminal::run(&files, "cd work; PAGER='touch ../paged' svn diff --diff-cmd lcsdiff")
        .wait_for("status 0.");
    assert!(marked(&screen).contains("+x = «2»") && !files.path("paged").exists(), "{screen}");
    let reports = files.shell("cd work; svn diff | lcsdiff --format json").json();
    assert_eq!([&reports[0]["new"], &reports[2]["new"], &reports[2]["status"]], ["a", "c", "added"]);
    let ran = files.shell("cd work; svn -q propset key value a; svn diff | lcsdiff --numstat");
    ran.prints("1\t1\ta\n1\t1\tb\n1\t0\tc\n").says("not counted: Property changes on: a");
}

#[test]
fn json_keeps_a_submodule_behind_a_graph() {
    let files = Scratch::new();
    let script = "git config --global user.name t && git config --global user.email t@example.com \
        && git init -q && git init -q sub && git -C sub commit -q --allow-empty -m one && git add sub && git commit -qm add \
        && git -C sub commit -q --allow-empty -m two && git commit -qam 'Submodule quoted 1234abc..5678def:'";
    files.shell(script).exits(0);
    let found = files.shell("git log -p --graph --color --submodule=log | lcsdiff --format json").json();
    assert_eq!(found.len(), 2);
    assert_eq!([&found[0]["new"], &found[0]["notes"][1], &found[1]["new"]], ["sub", "  > two", "sub"]);
    assert!(found[0]["commit"].is_string() && found[1]["commit"].is_string());
    assert_ne!(found[0]["commit"], found[1]["commit"]);
}

/// The path, the added lines and the removed lines of each file that `script | lcsdiff` reports.
#[track_caller]
fn counted(files: &Scratch, script: &str) -> Vec<String> {
    let found = files.shell(&format!("{script} | lcsdiff --format json")).exits(0).quietly().json();
    found
        .iter()
        .map(|file| format!("{} +{} -{}", file["new"].as_str().unwrap(), file["added"], file["removed"]))
        .collect()
}

/// What `script` shows on a terminal, without its colours.
fn on_terminal(files: &Scratch, script: &str) -> String {
    let script = format!("export LCSDIFF_PAGER=cat LCSDIFF_THEME=plain; stty cols 150; {script}");
    marked(&Terminal::run(files, &script).wait_for("status 0."))
}

/// A Subversion working copy, `work`, in which `setup` has been committed and `edit` has not.
fn working_copy(setup: &str, edit: &str) -> Scratch {
    let files = Scratch::new();
    let script = format!(
        "svnadmin create store && svn -q checkout file://$PWD/store work && cd work && {setup} \
        && svn -q add * && svn -q commit -m first && {edit}"
    );
    files.shell(&script).exits(0);
    files
}

#[test]
fn the_files_after_subversions_binary_data_are_read() {
    let files = working_copy(r"printf '\0a' > a; echo 'x = 1' > b", r"printf '\0b' > a; echo 'x = 2' > b");
    assert_eq!(counted(&files, "svn diff --git work"), ["work/a +0 -0", "work/b +1 -1"]);
    let screen = on_terminal(&files, "svn diff --git work | lcsdiff");
    assert!(screen.contains("work/a (binary)") && screen.contains("+x = «2»"), "{screen}");
    assert!(!screen.contains("literal"), "{screen}");
}

#[test]
fn subversion_ends_a_line_at_a_lone_cr() {
    let setup = r"printf 'p\rx = 1\rr\r' > a; printf 'p\rq\r' > b; echo 1 > c";
    let files = working_copy(setup, r"printf 'p\rx = 2\rr\r' > a; printf 'p\r\nq\r' > b; echo 2 > c");
    assert_eq!(counted(&files, "cd work; svn diff"), ["a +1 -1", "b +1 -1", "c +1 -1"]);
    files.shell("cd work; svn diff | lcsdiff --color=always").shows("\n+x = «2»").shows("\nIndex: b\n");
    assert_eq!(counted(&files, "cd work; svn diff --diff-cmd diff a c"), ["a +1 -1", "c +1 -1"]);
}

#[test]
fn a_merge_keeps_its_modes_and_the_lines_that_git_prints_without_the_graph() {
    let files = repository("a\n", "a\n");
    let script = r"printf '\0a' > bin; git add bin; git commit -qm binary
        git checkout -qb side; echo one > added; git add added; git commit -qm side
        git checkout -q main; git commit -q --allow-empty -m main; git merge -q --no-commit side
        echo two >> added; chmod +x f; printf '\0b' > bin; git commit -qam merge";
    files.shell(script).exits(0);
    for flags in ["", "--graph", "--graph --color"] {
        let log = format!("git log -1 --cc {flags}");
        assert_eq!(counted(&files, &log), ["added +2 -0", "bin +0 -0", "f +0 -0"], "{flags}");
        let screen = on_terminal(&files, &format!("{log} | lcsdiff"));
        for banner in [
            "added (mode 000000,100644 → 100644; merge)",
            "bin (binary; merge)",
            "f (mode 100644 → 100755; merge)",
        ] {
            assert!(screen.contains(banner), "{flags}: {screen}");
        }
    }
}

#[test]
fn a_remerged_conflict_is_one_file_with_gits_message() {
    let files = conflicted("merge");
    files.write("f", "a\nlet x = four;\nz\n").shell("git commit -qam merged").exits(0);
    for flags in ["", "--graph --color"] {
        assert_eq!(counted(&files, &format!("git log -1 --remerge-diff {flags}")), ["f +1 -5"]);
    }
    let message = "CONFLICT (content): Merge conflict in f";
    assert_eq!(files.shell("git show --remerge-diff | lcsdiff --format json").json()[0]["notes"][0], message);
    assert!(on_terminal(&files, "git show --remerge-diff | lcsdiff").contains(&format!("━━ f ({message})")));
}

#[test]
fn an_interdiff_is_shown_and_not_counted() {
    let files = repository("x = 0\n", "x = 1\nmore\n");
    let script = "git commit -qam v1; git tag v1; echo 'x = 2' > f; git commit -qa --amend -m v2";
    files.shell(script).exits(0);
    for flags in ["", "--cover-letter -v2"] {
        let mail = format!("git format-patch -1 --stdout --interdiff v1 {flags}");
        assert_eq!(counted(&files, &mail), ["f +1 -1"], "{flags}");
        files.shell(&format!("{mail} | lcsdiff --format html")).shows("-more\n");
        files.shell(&format!("{mail} | lcsdiff --color=always")).shows("-x = «1»\n");
    }
    // In any other mail, the same heading may stand above the real diff.
    let headed = "git format-patch -1 --stdout | sed 's/^diff --git/Interdiff:\\n&/'";
    assert_eq!(counted(&files, headed), ["f +1 -1"]);
}

#[test]
fn any_configured_colours_are_read() {
    let files = repository("k\nx = 1\nk\ngone\nk\n", "k\nx = 2\nk\nk\n");
    files
        .write("g", "k\ngone\n")
        .write("h", "k\n")
        .shell("git add g h; echo k > g; echo 'new ' >> h")
        .exits(0);
    let expected = files.shell("git diff | lcsdiff --format json").shows("x = 2").text();
    let slots = ["meta", "frag", "func", "old", "new", "context", "whitespace"];
    for colour in ["normal", "red", "green", "bold", "'#ff8800 ul'"] {
        let setting = |slot| format!("-c color.diff.{slot}={colour} ");
        let all_normal = String::from_iter(slots.map(setting));
        for settings in slots.map(setting).into_iter().chain((colour == "normal").then_some(all_normal)) {
            let ran = files.shell(&format!("git {settings} diff --color | lcsdiff --format json"));
            assert!(ran.text() == expected, "{settings}: {}{}", ran.text(), ran.stderr);
        }
    }
    let screen = on_terminal(&files, "git -c color.diff.meta=normal diff --color | lcsdiff");
    assert!(screen.contains("━━ f ━") && !screen.contains("^["), "{screen}");
    files.shell("git -c color.diff.old=normal diff --color | lcsdiff").shows("-x = «1»\n+x = «2»\n");
}

#[test]
fn a_directory_called_a_is_not_taken_for_a_prefix() {
    let files = repository("k\n", "k\n");
    files.write("a/new", "x\n").write("b/new", "x\n").shell("git add a b; hg init; hg add -q a b").exits(0);
    for script in [
        "git diff --cached",
        "git diff --cached --no-prefix",
        "git diff --cached --no-prefix -R",
        "hg diff",
        "hg diff --noprefix",
    ] {
        let paths = Vec::from_iter(counted(&files, script).iter().map(|file| file[..5].to_owned()));
        assert_eq!(paths, ["a/new", "b/new"], "{script}");
    }
}

#[test]
fn a_change_of_line_endings_gets_a_note_in_a_diff_by_word() {
    let files = pair("a 1\nb\n", "a 2\r\nb\r\n");
    let run = |flags: &str| files.shell(&format!("diff -u old new | lcsdiff --words {flags}")).exits(0);
    let note = "line endings differ: old has LF, new has CRLF";
    for flags in ["", "-y", "--color=always", "--stat"] {
        run(flags).says(&format!("new: {note}"));
    }
    run("--format json").shows(note);
    run("--ignore-line-endings").shows("{+2+}").quietly();
}

#[test]
fn a_commit_message_or_a_name_cannot_hide_the_lines_below() {
    let files = repository("x = 1\n", "x = 2\n");
    files.write("old/\x1b[8mname", "").write("new/other", "");
    for (code, shown) in [("8", "«^[»[8m"), ("1;08", "«^[»[1;08m"), ("38;5;1;8", "«^[»[38;5;1;8m")] {
        files
            .write("message", format!("one \x1b[{code}m two"))
            .shell("git commit -qa --amend -F message")
            .exits(0);
        for flags in ["", "--stat"] {
            files.shell(&format!("git show --color | lcsdiff {flags}")).shows(shown);
        }
    }
    files.shell("diff -r old new | lcsdiff --color=always").shows("«^[»[8m");
    // A colour may pass, but it ends with its line.
    files.write("message", "one \x1b[38;5;8;40m two").shell("git commit -q --amend -F message").exits(0);
    let text = files.shell("git show --color | lcsdiff").text();
    assert!(text.contains("one \x1b[38;5;8;40m two\x1b[0m\n"), "{text:?}");
}

#[test]
fn a_rename_survives_a_prefix_on_the_external_diffs_details() {
    let files = repository(&numbered(0..9), &numbered(0..9));
    files.shell("git mv f g; git commit -qm moved").exits(0);
    let git = "git -c diff.external=lcsdiff -c diff.trustExitCode=true";
    let expected = "diff --git a/f b/g\nsimilarity index 100%\nrename from f\nrename to g\n";
    for flags in ["--graph", "--graph --color", "--line-prefix='> index '", "--graph --line-prefix=é"] {
        files.shell(&format!("{git} log -1 -p --ext-diff {flags}")).shows(expected);
    }
    files.shell(&format!("{git} diff --exit-code --line-prefix='> ' HEAD~")).exits(1).prints(expected);
}

#[test]
fn a_diff_behind_an_unknown_prefix_gets_a_note() {
    let files = repository("x = 1\n", "x = 2\n");
    for prefix in ["> ", "# ", "    ", "12:00:01 "] {
        let run = |flags: &str| files.shell(&format!("git diff --line-prefix='{prefix}' | lcsdiff {flags}"));
        run("--numstat").says(&format!("not counted: {prefix}diff --git a/f b/f\n"));
        run("--words").shows(&format!("{prefix}+x = 2\n"));
        let found = run("--format json").json();
        assert_eq!((found.len(), found[0]["notes"].as_array().unwrap().len()), (1, 7), "{prefix}");
    }
}
