//! Each of git's ways to call lcsdiff, in a real repository.

use crate::support::*;

/// Has a changed `src/a b.txt`, after `setup` has run.
fn repository(setup: &str) -> Scratch {
    let files = Scratch::new();
    files.write("src/a b.txt", "x = 1\n").write("-dash", "one\n").write("long", numbered(0..20));
    files
        .write(".gitconfig", "[user]\nname = Test\nemail = test@example.invalid\n")
        .write(".gitignore", ".gitconfig\n");
    files
        .shell(&format!(
            "set -e; git init -q -b main; git add .; git commit -qm first; echo 'x = 2' > src/a*; {setup}"
        ))
        .exits(0);
    files
}

#[test]
fn difftool_shows_the_path_in_the_repository() {
    let expected = "--- a/src/a b.txt\n+++ b/src/a b.txt\n@@ -1 +1 @@\n-x = 1\n+x = 2\n";
    let files = repository(
        r#"git config difftool.lcsdiff.cmd 'lcsdiff --label "a/$MERGED" --label "b/$MERGED" "$LOCAL" "$REMOTE"'"#,
    );
    files.shell("git difftool -y -x lcsdiff").exits(0).prints(expected);
    files.shell("git difftool -y -t lcsdiff").exits(0).prints(expected);
    pair("a\n", "b\n").shell("BASE=elsewhere lcsdiff old new").shows("--- old").lacks("elsewhere");
}

#[test]
fn a_directory_difftool_follows_gits_links() {
    let files =
        repository(r#"git config difftool.lcsdiff-dir.cmd 'cd "$LOCAL/.." && lcsdiff -rN left right'"#);
    files.shell("git difftool -d -t lcsdiff-dir").shows("left/src/a b.txt").shows("-x = 1\n+x = 2\n");
}

#[test]
fn an_external_diff_shows_every_kind_of_change() {
    let files = repository(
        "git mv long moved; chmod +x moved; rm ./-dash; ln -s target link; printf '\\0' > bin; : > empty; git add -A",
    );
    files
        .shell("GIT_EXTERNAL_DIFF=lcsdiff git diff --cached")
        .exits(0)
        .quietly()
        .shows("diff --git a/-dash b/-dash\ndeleted file mode 100644\n--- a/-dash\n+++ /dev/null\n@@ -1 +0,0 @@\n-one\n")
        .shows("Binary files /dev/null and b/bin differ\n")
        .shows("diff --git a/empty b/empty\nnew file mode 100644\ndiff")
        .shows("new file mode 120000\n--- /dev/null\n+++ b/link\n@@ -0,0 +1 @@\n+target\n")
        .shows("diff --git a/long b/moved\nold mode 100644\nnew mode 100755\nsimilarity index 100%\nrename from long\n");
}

#[test]
fn an_external_diff_takes_options_and_colours_for_gits_pager() {
    let files = repository("git config diff.external 'lcsdiff --words'");
    files.shell("git diff").exits(0).shows("x = [-1-]{+2+}\n");
    assert!(files.shell("GIT_PAGER=cat GIT_PAGER_IN_USE=true git diff").text().contains("\x1b[31m1"));
}

#[test]
fn an_unmerged_path_is_named() {
    let change = |branch: &str| {
        format!("git checkout -qb {branch} main; echo on {branch} > ./-dash; git commit -qam {branch};")
    };
    let files =
        repository(&format!("git checkout -q .; {} {} ! git merge one", change("one"), change("two")));
    files
        .shell("GIT_EXTERNAL_DIFF='lcsdiff -U 1' git diff --cached")
        .exits(0)
        .shows("* Unmerged path -dash\n");
}

#[test]
fn the_exit_status_is_real_only_when_git_trusts_it() {
    let files = pair("a\n", "b\n");
    let call = format!("GIT_DIFF_PATH_COUNTER=1 lcsdiff p old {0} 100644 new {0} 100644", "0".repeat(40));
    files.shell(&call).exits(0);
    files.shell(&format!("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE=true {call}")).exits(1);
    files.shell(&format!("{call} renamed")).exits(0).shows("diff --git a/p b/renamed\n");
}

#[test]
fn a_log_and_an_interactive_add_are_emphasised() {
    let files = repository("git config interactive.diffFilter lcsdiff; git config color.ui always");
    files.shell("echo y | git add -p").exits(0).quietly().shows("+x = «2»");
    files
        .shell("git commit -qm second; git log -p | lcsdiff")
        .exits(0)
        .shows("    second\n")
        .shows("-x = «1»");
}

#[test]
fn difftool_takes_a_path_that_starts_with_a_dash() {
    repository("echo two > ./-dash")
        .shell("git difftool -y -x lcsdiff")
        .exits(0)
        .shows("+++ b/-dash\n@@ -1 +1 @@\n-one\n");
}

#[test]
fn an_external_diff_is_a_patch() {
    repository("")
        .shell("GIT_EXTERNAL_DIFF=lcsdiff git diff > .git/fix; patch -fRp1 < .git/fix && git diff --quiet")
        .exits(0);
}

#[test]
fn patch_applies_changes_to_links_and_empty_files() {
    let files = repository(
        "ln -s x link; ln -s x to-file; echo a > to-link; : > 'go ne'; git add -A; git commit -qm second
        ln -sfn y link; rm to-file to-link go*; chmod +x src/*; echo b > to-file; ln -s z to-link; : > made; git add -N made",
    );
    let script = "set -e; GIT_EXTERNAL_DIFF=lcsdiff git diff > .git/fix; git add -A; wanted=$(git write-tree)
        git reset -q --hard; patch -fp1 < .git/fix; git add -A; test $(git write-tree) = $wanted";
    files.shell(script).exits(0);
}

#[test]
fn what_git_starts_may_pipe_a_patch_to_lcsdiff() {
    let files =
        repository(r#"git config difftool.p.cmd 'diff -u "$LOCAL" "$REMOTE" | lcsdiff --color=always'"#);
    files.shell("git difftool -y -t p").shows("+x = «2»").lacks("Unmerged");
    files
        .shell(r#"GIT_EXTERNAL_DIFF='f() { diff -u "$2" "$5" | lcsdiff --color=always; }; f' git diff"#)
        .shows("+x = «2»");
}

#[test]
fn a_difftool_reads_a_file_called_dash() {
    let files = repository(
        r#"echo one > ./-; git add -A; git commit -qm second; echo two > ./-
        git config difftool.l.cmd 'lcsdiff -- "$LOCAL" "$REMOTE"'"#,
    );
    for tool in ["-x lcsdiff", "-t l"] {
        files.shell(&format!("echo input | git difftool -y {tool}")).shows("-one\n+two\n");
    }
}

#[test]
fn as_diff_a_difftool_keeps_its_headers() {
    repository("ln -s $(command -v lcsdiff) .git/diff")
        .shell("git difftool -y -x '.git/diff -u'")
        .shows("+++ \"src/a b.txt\"\t");
}

#[test]
fn each_way_to_name_an_external_diff_has_its_own_trust() {
    let files = repository("echo 'long diff=own' > .git/info/attributes; echo more >> long");
    let variable = "GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE=true";
    for git in [
        "git -c diff.external=lcsdiff -c diff.trustExitCode=true",
        "git -c diff.own.command=lcsdiff -c diff.own.trustExitCode=yes",
        "git -c diff.own.command=lcsdiff -c diff.external=lcsdiff -c diff.trustExitCode=true",
        "GIT_EXTERNAL_DIFF=lcsdiff git -c diff.trustExitCode=true",
        &format!("{variable} git -c diff.external=lcsdiff"),
        &format!("{variable} GIT_EXTERNAL_DIFF=lcsdiff git"),
        &format!("{variable} GIT_EXTERNAL_DIFF=lcsdiff git -c diff.own.command=lcsdiff"),
    ] {
        files.shell(&format!("{git} diff --exit-code long")).exits(1).quietly().shows("+more\n");
    }
}

#[test]
fn a_file_whose_changes_are_ignored_has_no_header_and_no_difference() {
    let call =
        format!("lcsdiff -w old old {0} 100644 new {0} 100644 new 'index 1..2 100644'", "0".repeat(40));
    pair("a b\n", "ab\n")
        .shell(&format!("GIT_DIFF_PATH_COUNTER=1 GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE=true {call}"))
        .exits(0)
        .prints("");
}
