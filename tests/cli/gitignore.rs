//! `--gitignore` and `--exclude-path`.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::*;

/// The paths that `--numstat` lists.
fn listed(files: &Scratch, flags: &[&str]) -> BTreeSet<String> {
    let ran = files.diff(&[&["-r", "--numstat"], flags].concat());
    assert!(ran.status < 2, "{}", ran.stderr);
    ran.text().lines().map(|line| line.splitn(3, '\t').last().unwrap().into()).collect()
}

fn changed(paths: &[impl AsRef<str>]) -> Scratch {
    let files = Scratch::new();
    for path in paths.iter().map(AsRef::as_ref) {
        files.write(format!("old/{path}"), "old\n").write(format!("new/{path}"), "new\n");
    }
    files
}

#[test]
fn it_skips_exactly_what_git_ignores() {
    let names =
        ["a.o", "ab", "b", "{a,b}", "a b", "b ", "é", "-", "]", "!a", "#a", "\\", "[a", "1", "aü", "月"];
    let directories = ["", "a/", "a/a/", "d/", "d/a/"];
    let paths: Vec<String> =
        directories.iter().flat_map(|dir| names.map(|name| format!("{dir}{name}"))).collect();
    let pieces: Vec<&str> =
        r"a|a|b|d|.o|*|*|**|**/|/**|/|/|/|?|[ab]|[!a]|[^.]|[a-c]|[]]|[\]]|[+-0]|[a-]|[b-a]|[[:digit:]]|[[:punct:]]|[[:no:]]|{a,b}|\|\\| |\ |!|#|é|[à-ü]|[!à-ü]|[é]|[a-é]|[/]|\/|***|["
            .split('|')
            .collect();
    let files = changed(&paths);
    files.shell("git init -q new").exits(0);
    let mut rng = Rng::with_seed(15);
    for _ in 0..300 {
        let mut rules = Vec::new();
        for directory in ["", "a/"] {
            let mut text = String::new();
            for _ in 0..rng.usize(1..5) {
                text += if rng.usize(..4) == 0 { "!" } else { "" };
                (0..rng.usize(1..4)).for_each(|_| text += pieces[rng.usize(..pieces.len())]);
                text += if rng.usize(..8) == 0 { "\r\n" } else { "\n" };
            }
            files.write(format!("old/{directory}.gitignore"), &text);
            files.write(format!("new/{directory}.gitignore"), &text);
            rules.push(text);
        }
        // Against its manual, git 2.47 lets the stars of `a**/b` cross directories.
        let is_quirk = |line: &str| {
            line.contains('/')
                && line
                    .find('*')
                    .is_some_and(|at| line[at..].starts_with("**") && !line[..at].ends_with('/') && at > 0)
        };
        if rules.iter().flat_map(|text| text.lines()).any(is_quirk) {
            continue;
        }
        let asked = paths.join("\0");
        let ignored =
            files.run("git", &["-C", "new", "check-ignore", "-z", "--stdin"], asked.as_bytes()).text();
        let ignored: BTreeSet<&str> = ignored.split_terminator('\0').collect();
        let shown = listed(&files, &["--gitignore"]);
        let skipped: BTreeSet<&str> =
            paths.iter().filter(|path| !shown.contains(*path)).map(|path| &**path).collect();
        assert_eq!(skipped, ignored, "{rules:?}");
        assert!(!shown.iter().any(|path| path.starts_with(".git")));
    }
}

#[test]
fn a_rule_that_one_tree_lacks_hides_nothing() {
    let files = changed(&["both.o", "key", "build/x", "build/y.o"]);
    files.write("old/.gitignore", "*.o\n").write("new/.gitignore", "*\n").write("new/added", "x\n");
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), [".gitignore", "added", "build/x", "key"]);
}

#[test]
fn a_directory_that_one_tree_lacks_follows_its_own_rules() {
    let files = changed(&["f"]);
    files.write("new/sub/.gitignore", "*.o\n").write("new/sub/x.o", "").write("new/sub/x.c", "");
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), ["f", "sub/.gitignore", "sub/x.c"]);
    files.write("new/sub/.gitignore", "*\n!x.c\n");
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore", "-N"])), ["f", "sub/.gitignore", "sub/x.c"]);
}

#[test]
fn a_gitignore_cannot_hide_its_own_change() {
    let files = changed(&[".hidden"]);
    files.write("old/.gitignore", ".*\n").write("new/.gitignore", ".*\n");
    files.diff(&["-r", "--gitignore"]).exits(0);
    files.write("new/.gitignore", ".*\nsecrets\n");
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), [".gitignore"]);
}

#[cfg(unix)]
#[test]
fn a_gitignore_that_is_a_link_ignores_nothing_as_in_git() {
    let files = changed(&["f"]);
    files
        .write("rules", "f\n")
        .shell("ln -s ../rules old/.gitignore; ln -s ../rules new/.gitignore")
        .exits(0);
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), ["f"]);
    files.shell("cd new; git init -q; git check-ignore f").exits(1);
}

#[test]
fn a_rule_for_directories_spares_a_file_of_that_name() {
    let files = Scratch::new();
    files.write("old/build", "script\n").write("new/build/x", "");
    files.diff(&["-r", "--exclude-path", "build/"]).exits(1).prints("Only in old: build\n");
}

#[test]
fn an_excluded_path_is_relative_to_the_roots() {
    let files = changed(&["src/build/x", "lib/src/build/x", "a.log", "src/keep.log"]);
    for glob in ["src/build", "/src/build/", "./src/build", "src/b*/**"] {
        let flags = ["--exclude-path", glob, "--exclude-path=*.log", "--exclude-path=!keep.log"];
        assert_eq!(Vec::from_iter(listed(&files, &flags)), ["lib/src/build/x", "src/keep.log"]);
    }
    for glob in ["[a", "../old/src", "src/./build"] {
        files.diff(&["--exclude-path", glob]).exits(2).says(&format!("--exclude-path: '{glob}'"));
    }
}

#[test]
fn a_name_with_a_slash_gets_a_note() {
    let files = changed(&["src/build/x"]);
    files
        .diff(&["-r", "-x", "src/build"])
        .exits(1)
        .says("-x 'src/build' matches nothing")
        .says("--exclude-path");
    files.diff(&["-r", "-x", "[!/]uild"]).exits(0).quietly();
}

#[test]
fn they_are_refused_for_files() {
    for flag in ["--gitignore", "--exclude-path=x"] {
        pair("a\n", "b\n").diff(&[flag]).exits(2).says(flag.trim_end_matches("=x"));
    }
}

#[test]
fn a_path_that_starts_with_an_operand_gets_a_note() {
    let files = Scratch::new();
    files.write("up/old/src/build", "1\n").write("up/new/src/build", "2\n");
    let run = |glob: &str| files.lcsdiff(&["-r", "--exclude-path", glob, "up/old", "up/new/"]);
    let absolute = files.path("up/new/src/build");
    for glob in ["up/old/src/build", "./up/new/src/build", "old/src/build", absolute.to_str().unwrap()] {
        run(glob).exits(1).says("matches nothing").says("try '/src/build'");
    }
    run("/src/build").exits(0).quietly();
    run("absent/build").exits(1).quietly();
    files.write("up/old/old/file", "");
    run("old/file").exits(1).quietly();
}

/// Two equal trees with these rules.
fn with_rules(rules: impl AsRef<[u8]>) -> Scratch {
    let files = Scratch::new();
    files.write("old/.gitignore", &rules).write("new/.gitignore", &rules);
    files
}

const WALKS: [&[&str]; 5] =
    [&[], &["-r"], &["-rN"], &["-r", "--stat"], &["-r", "--find-renames", "--format=json"]];

#[test]
fn a_lone_directory_of_ignored_files_is_no_difference() {
    for flags in WALKS {
        for rules in ["--gitignore", "--exclude-path=*.pyc"] {
            let (files, flags) = (with_rules("*.pyc\n"), [flags, &[rules]].concat());
            files.write("new/__pycache__/a.pyc", "x").write("old/gone/__pycache__/b.pyc", "y");
            files.diff(&flags).exits(0).quietly();
            files.write("old/gone/src/b.py", "y");
            files.diff(&flags).exits(1).shows("gone");
        }
    }
    let files = with_rules("*.pyc\n");
    files.write("new/d/a.pyc", "x").shell("mkdir new/d/empty").exits(0);
    files.diff(&["-r", "--gitignore"]).exits(1).prints("Only in new: d\n");
    // A rule that only one tree has hides nothing.
    let files = with_rules("");
    files.write("new/.gitignore", "*.pyc\n").write("new/d/a.pyc", "x");
    files.diff(&["-r", "--gitignore"]).shows("Only in new: d\n");
}

#[test]
fn a_lone_directory_that_ignores_itself_gets_a_note() {
    for flags in WALKS {
        let (files, flags) = (with_rules(""), [flags, &["--gitignore"]].concat());
        files.write("new/.venv/.gitignore", "*\n").write("new/.venv/bin/python", "x");
        files.diff(&flags).exits(0).says("note: new/.venv/.gitignore: only one tree has this file");
        // If both trees have the directory, the new rules hide nothing.
        files.write("old/.venv/kept", "x");
        files.diff(&["-r", "--gitignore"]).exits(1).shows("Only in new/.venv: .gitignore");
    }
}

#[cfg(unix)]
#[test]
fn a_rule_for_directories_spares_a_link_as_in_git() {
    let files = with_rules("build/\n");
    files
        .write("a/f", "1\n")
        .write("b/f", "2\n")
        .shell("ln -s ../a old/build; ln -s ../b new/build")
        .exits(0);
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), ["build/f"]);
    files.shell("cd new; git init -q; git check-ignore build").exits(1);
    files.write("old/.gitignore", "build\n").write("new/.gitignore", "build\n");
    files.diff(&["-r", "--gitignore"]).exits(0);
}

#[test]
fn there_is_no_limit_on_the_number_of_patterns() {
    let files = with_rules(String::from_iter((0..20_000).map(|number| format!("**/d{number}*/[a-c]*.o\n"))));
    files.write("new/d19999/a.o", "").write("new/d7/d.o", "");
    assert_eq!(Vec::from_iter(listed(&files, &["--gitignore"])), ["d7/d.o"]);
}
