//! `-x` and `--exclude-path` on a patch, and in git's external diff.

use crate::support::*;

const PATHS: [&str; 8] = [
    "Cargo.lock",
    "a b/é.lock",
    "build/keep.log",
    "keep.log",
    "new/main.rs",
    "src/build",
    "src/gen/build/out.c",
    "src/run.log",
];

/// A repository in `new` in which every file has changed, and its last commit as the tree `old`.
fn repository() -> Scratch {
    let files = Scratch::new();
    files.write(".gitconfig", "[user]\nname = Test\nemail = test@example.invalid\n");
    for path in PATHS {
        files.write(format!("old/{path}"), format!("before in {path}\n"));
    }
    files.shell("cp -R old new && cd new && git init -q && git add . && git commit -qm first").exits(0);
    for path in PATHS {
        files.write(format!("new/{path}"), format!("after in {path}\n"));
    }
    files
}

#[test]
fn the_same_files_are_left_out_as_in_trees() {
    let files = repository();
    files.write("globs", "*.lock\n*.log\n");
    let shown = |script: &str| {
        let output = files.shell(&format!("cd new; {script}")).quietly().text();
        Vec::from_iter(PATHS.into_iter().filter(|path| output.contains(&format!("\n+after in {path}\n"))))
    };
    for (flags, count) in [
        ("-x '*.lock'", 6),
        ("-x build", 5),
        ("-x new -x old -x a -x b", 7),
        ("-x cargo.LOCK", 8),
        ("-x cargo.LOCK --ignore-file-name-case", 7),
        ("-X ../globs", 3),
        ("--exclude-path build/", 6),
        ("--exclude-path /build", 7),
        ("--exclude-path 'src/*/build'", 7),
        ("--exclude-path '*.log' --exclude-path '!keep.log'", 7),
        ("--exclude-path /build --exclude-path '!keep.log'", 7),
    ] {
        let in_trees = shown(&format!("lcsdiff -r -x .git {flags} ../old ../new"));
        assert_eq!(in_trees.len(), count, "{flags}");
        for script in [
            format!("git diff | lcsdiff -d {flags}"),
            format!("diff -ru -x .git ../old ../new | lcsdiff -d {flags}"),
            format!("GIT_EXTERNAL_DIFF=\"lcsdiff {flags}\" git diff"),
        ] {
            assert_eq!(shown(&script), in_trees, "{script}");
        }
    }
}

#[test]
fn a_person_sees_the_banner_and_a_program_sees_nothing() {
    let files = repository();
    for form in
        ["git diff | lcsdiff -x '*.lock' FLAGS", "git -c diff.external='lcsdiff -x \\*.lock FLAGS' diff"]
    {
        let run = |flags: &str| {
            files
                .shell(&format!("cd new; {}", form.replace("FLAGS", flags)))
                .exits(0)
                .quietly()
                .shows("main.rs")
        };
        for flags in ["--color=always --theme=dark --readable", "--color=always -y", "--color=always --words"]
        {
            run(flags).shows("━━ Cargo.lock (left out by --exclude)").lacks("in Cargo.lock");
        }
        run("--format=html").shows("<p class=\"note\">left out by --exclude</p>").lacks("in Cargo.lock");
        for flags in ["-d", "--stat", "--numstat", "--format=json"] {
            run(flags).lacks(".lock");
        }
    }
    let pager = "cd new; git -c core.pager='lcsdiff --exclude-path \"*.lock\"' log -p --graph";
    let screen = crate::styles::screen(&files, "plain", pager);
    assert!(screen.contains("(added; left out by --exclude-path)"), "{screen}");
    assert!(screen.contains("before in keep.log") && !screen.contains("before in Cargo.lock"), "{screen}");
}

#[test]
fn a_patch_that_keeps_its_lines_refuses_them() {
    let files = repository();
    for flag in ["-x", "--exclude-path"] {
        for colour in ["never", "always --theme=dark"] {
            let script = format!("cd new; git diff | lcsdiff --color={colour} {flag} '*.lock'");
            files.shell(&script).exits(2).prints("").says(flag).says("add --readable or -d");
        }
    }
}

#[test]
fn a_rename_is_left_out_only_if_both_paths_match() {
    let run = |verb: &str, old: &str, new: &str| {
        let patch = format!(
            "diff --git a/{old} b/{new}\nsimilarity index 90%\n{verb} from {old}\n{verb} to {new}\n\
             --- a/{old}\n+++ b/{new}\n@@ -1 +1 @@\n-one\n+two\n"
        );
        Scratch::new().run(LCSDIFF, &["-d", "-x", "*.lock"], patch.as_bytes()).exits(0)
    };
    run("rename", "a.lock", "b.lock").prints("");
    run("rename", "a.lock", "b.rs").shows("+two");
    run("rename", "a.rs", "b.lock").shows("+two");
    run("copy", "a.rs", "b.lock").prints("");
    run("copy", "a.lock", "b.rs").shows("+two");
}

#[test]
fn a_hunk_that_may_belong_to_another_file_is_shown() {
    let start = "--- a/x.lock\n+++ b/x.lock\n@@ -1 +1 @@\n-one\n+two\n";
    for rest in ["Also apply this to main.rs:\n@@ -5 +5 @@\n-old\n+new\n", "@@ -5,9 +5,9 @@\n-old\n+new\n"] {
        let patch = format!("{start}{rest}");
        Scratch::new().run(LCSDIFF, &["-d", "-x", "*.lock"], patch.as_bytes()).shows("+new").lacks("+two");
    }
}

#[test]
fn a_file_that_is_left_out_takes_no_part_in_moves() {
    let block = |sign: char| {
        let lines =
            ["fn checksum(bytes: &[u8]) -> u32 {", "    bytes.iter().fold(SEED, rotate_and_add)", "}"];
        lines.map(|line| format!("{sign}{line}\n")).concat()
    };
    let patch = format!(
        "--- a/x.gen\n+++ b/x.gen\n@@ -1,3 +0,0 @@\n{}--- a/y.rs\n+++ b/y.rs\n@@ -0,0 +1,3 @@\n{}",
        block('-'),
        block('+')
    );
    let run = |glob| {
        let flags = ["--color=always", "--theme=dark", "--readable", "-x", glob];
        Scratch::new().run(LCSDIFF, &flags, patch.as_bytes()).shows("checksum")
    };
    run("*.lock").shows("moved from x.gen");
    run("*.gen").lacks("moved");
}

#[test]
fn a_file_that_is_left_out_is_no_difference_to_git() {
    let files = repository();
    let version = files.shell("git version").text();
    let release: Vec<u32> =
        version.split([' ', '.']).skip(2).take(2).map(|part| part.parse().unwrap()).collect();
    // Older releases ignore the program's status, and say 1 for any changed file.
    let left_out = i32::from(release[..] < [2, 46][..]);
    let git =
        "cd new; git -c diff.external='lcsdiff -x \\*.lock' -c diff.trustExitCode=true diff --exit-code";
    files.shell(&format!("{git} Cargo.lock")).exits(left_out).prints("");
    files.shell(git).exits(1).quietly().shows("+after in keep.log");
}
