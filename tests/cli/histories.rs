//! Random histories with merges, renames, modes and binary files, printed by the real git, Mercurial and
//! Subversion. A report must list the files that the producer changed, with the right net number of lines.

use std::collections::BTreeMap;

use fastrand::Rng;
use similar_asserts::assert_eq;

use crate::support::*;

const NAMES: [&str; 8] = ["f", "g.c", "a/new", "b/new", "sp ace", "d/é", "mode", "diff"];

/// Lines that a careless reader would take for a part of a header, a graph or a log.
const LINES: [&str; 14] = [
    "one",
    "two words",
    "",
    "\ttab",
    "    four",
    "- a/f",
    "++ b/f",
    "-- a/f",
    "@@ -1 +1 @@",
    "diff --git a/f b/f",
    "| edge",
    "* node",
    "commit 1234567",
    "literal 3",
];

/// Writes shell commands that change a few files at random, whichever of them exist.
fn edits(rng: &mut Rng, rename: &str) -> String {
    let mut script = String::from("mkdir -p a b d\n");
    for _ in 0..rng.usize(1..4) {
        let [name, other] = [(); 2].map(|()| NAMES[rng.usize(..NAMES.len())]);
        let lines = String::from_iter(
            (0..rng.usize(1..6)).map(|_| format!("'{}' ", LINES[rng.usize(..LINES.len())])),
        );
        script += &match rng.u8(..10) {
            0 => format!("rm -f '{name}'"),
            1 => format!(
                "[ ! -f '{name}' ] || [ -e '{other}' ] || {rename} '{name}' '{other}' 2>/dev/null || true"
            ),
            2 => format!("[ ! -f '{name}' ] || chmod +x '{name}'"),
            3 => format!("printf '\\0{}' > 'bin{}'", "x".repeat(rng.usize(..99)), rng.u8(..2)),
            4 => format!("[ ! -f '{name}' ] || sed -i {}d '{name}'", rng.usize(1..4)),
            5 => format!("printf 'no newline' >> '{name}'"),
            _ => format!("printf '%s\\n' {lines}>> '{name}'"),
        };
        script += "\nmkdir -p a b d\n";
    }
    script
}

/// The commit, the path and the net number of added lines, which is `None` for a binary file.
type Entry = (String, String, Option<i64>);

/// What lcsdiff reports for the output of `script`. It must understand all of it.
#[track_caller]
fn reported(files: &Scratch, script: &str) -> Vec<Entry> {
    let ran = files.shell(&format!("set -o pipefail; cd work; {script} | lcsdiff --format json")).exits(0);
    let entry = |file: &serde_json::Value| {
        let text = |field: &str| file[field].as_str().unwrap_or_default().to_owned();
        let notes = file["notes"].as_array().unwrap();
        let is_binary = notes.iter().any(|note| note == "binary");
        assert!(!file["notes"].to_string().contains("cut off"), "{script}: {file}");
        let net = file["added"].as_i64().unwrap() - file["removed"].as_i64().unwrap();
        (text("commit"), text("new"), (!is_binary).then_some(net))
    };
    let is_properties = |file: &&serde_json::Value| file["notes"][0].to_string().contains("Property changes");
    let mut entries = Vec::from_iter(ran.json().iter().filter(|file| !is_properties(file)).map(entry));
    entries.sort();
    entries
}

fn git_history(rng: &mut Rng) -> Scratch {
    let mut script = String::from(
        "set -e; git init -q -b main work; cd work; git commit -q --allow-empty -m c0; git tag c0\n",
    );
    // The message has a bullet that looks like a node, and quotes a diff.
    let message = "$'Subject\\n\\n* bullet\\ndiff --git a/q b/q\\n--- a/q\\n+++ b/q\\n@@ -1 +1 @@\\n-a\\n+b'";
    for commit in 1..16 {
        let mut parents = Vec::from_iter(0..commit);
        rng.shuffle(&mut parents);
        parents.truncate([1, 1, 1, 2, 2, 3, 5][rng.usize(..7)]);
        script += &format!("git checkout -q c{}\n", parents[0]);
        if let Some(second) = parents.get(1) {
            script += &format!("git checkout -q c{second} -- . 2>/dev/null || true\n");
        }
        let parents = String::from_iter(parents.iter().map(|parent| format!("-p c{parent} ")));
        script += &format!(
            "{}git add -A; git tag c{commit} $(git commit-tree {parents}-m c{commit} -m {message} $(git write-tree))
            git reset -q --hard\n",
            edits(rng, "mv")
        );
    }
    let files = Scratch::new();
    files.write(".gitconfig", "[user]\nname = Test\nemail = test@example.invalid\n");
    files.shell(&script).exits(0);
    files
}

/// Reads `git log --numstat`, in which each commit is a line with only its id.
fn gits_list(files: &Scratch, flags: &str) -> Vec<Entry> {
    let script = format!("cd work; git -c core.quotePath=false log --tags --format=%H --numstat {flags}");
    let (mut entries, mut commit) = (Vec::new(), "");
    let text = files.shell(&script).exits(0).text();
    for line in text.lines().filter(|line| !line.is_empty()) {
        let [added, removed, path] = Vec::from_iter(line.split('\t'))[..] else {
            commit = line;
            continue;
        };
        // A rename is `old => new`, or `{a => b}/name`.
        let path = path.rsplit(" => ").next().unwrap().replace('}', "");
        let net = added.parse::<i64>().ok().map(|added| added - removed.parse::<i64>().unwrap());
        entries.push((commit.to_owned(), path, net));
    }
    entries.sort();
    entries
}

#[test]
fn gits_histories_are_read_in_full() {
    let mut wide_margins = 0;
    for seed in 0..6 {
        let files = git_history(&mut Rng::with_seed(seed));
        // Git calls a renamed binary file binary only in its list, so the kinds are compared without renames.
        let without_kind = |mut entries: Vec<Entry>| {
            entries.iter_mut().for_each(|entry| entry.2 = entry.2.or(Some(0)));
            entries
        };
        let (merges, renames) = ("--diff-merges=first-parent", "--find-renames=30 --find-copies");
        let expected = gits_list(&files, &format!("{merges} --no-renames"));
        let renamed = without_kind(gits_list(&files, &format!("{merges} {renames}")));
        let combined = reported(&files, "git log --tags -c -p --no-renames");
        assert!(expected.len() > 15, "seed {seed}");
        for style in ["", "--graph", "--color", "--graph --color --binary", "--graph --stat --no-prefix"] {
            let log = format!("git log --tags -p {style}");
            let case = format!("seed {seed}, {style}");
            assert_eq!(reported(&files, &format!("{log} {merges} --no-renames")), expected, "{case}");
            assert_eq!(
                without_kind(reported(&files, &format!("{log} {merges} {renames}"))),
                renamed,
                "{case}"
            );
            assert_eq!(reported(&files, &format!("{log} -c --no-renames")), combined, "{case}");
        }
        // A combined diff has the files that differ from every parent.
        let names = files
            .shell("cd work; git -c core.quotePath=false log --tags -c --no-renames --name-only --format=")
            .text();
        let mut names = Vec::from_iter(names.lines().filter(|line| !line.is_empty()));
        let mut found = Vec::from_iter(combined.iter().map(|entry| &*entry.1));
        names.sort_unstable();
        found.sort_unstable();
        assert_eq!(found, names, "seed {seed}");
        let graph = files.shell(&format!("cd work; git log --tags -p --graph {merges}")).text();
        wide_margins +=
            graph.lines().filter(|line| line.contains("    diff --git ") && !line.ends_with("b/q")).count();
    }
    assert!(wide_margins > 0, "no margin ended in four spaces");
}

/// The content of each file of a version.
type Tree = BTreeMap<String, Vec<u8>>;

fn tree(files: &Scratch, directory: &str) -> Tree {
    let names = NAMES.into_iter().chain(["bin0", "bin1"]);
    names
        .filter_map(|name| Some((name.into(), std::fs::read(files.path(directory).join(name)).ok()?)))
        .collect()
}

/// The net number of lines that were added to `path`, which was called `source` before.
fn net(old: &Tree, source: &str, new: &Tree, path: &str) -> Option<i64> {
    let lines = |content: Option<&Vec<u8>>| {
        content.map_or(0, |text| text.split_inclusive(|&byte| byte == b'\n').count())
    };
    (!path.starts_with("bin")).then(|| lines(new.get(path)) as i64 - lines(old.get(source)) as i64)
}

#[test]
fn mercurials_histories_are_read_in_full() {
    // Mercurial is slow to start, so it gets few seeds.
    for seed in 0..2 {
        let (rng, files) = (&mut Rng::with_seed(seed), Scratch::new());
        // The fixed date gives the same ids in every run. Mercurial would then drop a commit that is equal to
        // another, so each has its own message.
        files
            .write(".hgrc", "[ui]\nusername = test\nallowemptycommit = true\n[devel]\ndefault-date = 0 0\n")
            .shell("hg init work")
            .exits(0);
        let mut trees = vec![Tree::new()];
        for commit in 0..9 {
            // The first commit has no parent, which Mercurial calls `null`.
            let [first, second] = [(); 2].map(|()| rng.usize(..commit.max(1)));
            let update = if commit > 0 { format!("hg update -qC {first}") } else { String::new() };
            let merge = if commit > 3 && rng.bool() {
                format!("hg merge -q -t :local {second}")
            } else {
                String::new()
            };
            let script = format!(
                "cd work\n{update}\n{merge}\n{}hg resolve -qma; hg addremove -qs0 && hg commit -qm $'c{commit}\\n\\n* bullet'",
                edits(rng, "hg mv -q")
            );
            files.shell(&script).exits(0);
            trees.push(tree(&files, "work"));
        }
        // `hg status` lists a rename as a copy and a removal, which a git diff joins.
        let (mut expected, mut expected_by_git) = (Vec::new(), Vec::new());
        let log = files.shell(r"cd work; hg log -T '{rev} {p1rev} {node|short}\n'").exits(0).text();
        for line in log.lines() {
            let [commit, parent, id] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
            let [new, old] =
                [commit, parent].map(|number| &trees[(number.parse::<i32>().unwrap() + 1) as usize]);
            let script =
                format!(r"cd work; hg status -C --change {commit} -T '{{status}}:{{path}}:{{source}}\n'");
            let status = files.shell(&script).exits(0).text();
            let status = Vec::from_iter(status.lines().map(|line| Vec::from_iter(line.split(':'))));
            for file in &status {
                let [kind, path, source] = file[..] else { panic!("{file:?}") };
                // A plain diff has no way to show an empty file or a change of mode.
                if old.get(path).unwrap_or(&Vec::new()) != new.get(path).unwrap_or(&Vec::new()) {
                    expected.push((id.to_owned(), path.to_owned(), net(old, path, new, path)));
                }
                if kind != "R" || !status.iter().any(|other| other[0] == "A" && other[2] == path) {
                    let source = if kind == "A" && !source.is_empty() { source } else { path };
                    expected_by_git.push((id.to_owned(), path.to_owned(), net(old, source, new, path)));
                }
            }
        }
        expected.sort();
        expected_by_git.sort();
        assert!(expected.len() > 4, "seed {seed}");
        for style in ["", "-G", "--color=always", "-G -v --color=always"] {
            assert_eq!(reported(&files, &format!("hg log -p {style}")), expected, "seed {seed}, {style}");
            assert_eq!(
                reported(&files, &format!("hg log -p --git {style}")),
                expected_by_git,
                "seed {seed}, {style}"
            );
        }
    }
}

#[test]
fn subversions_histories_are_read_in_full() {
    for seed in 0..2 {
        let (rng, files) = (&mut Rng::with_seed(seed), Scratch::new());
        let script = "svnadmin create store && svn -q checkout file://$PWD/store work && cd work \
            && svn -q mkdir a b d && svn -q commit -m first";
        files.shell(script).exits(0);
        let mut old = Tree::new();
        for revision in 2..9 {
            let script = format!(
                "cd work; {}{}svn status | sed -n 's/^! *//p' | xargs -rd '\\n' svn -q rm; svn -q add --force .
                svn -q propset svn:executable on f; svn -q propset number {revision} d; svn -q commit -m c && svn -q update",
                edits(rng, "mv"),
                edits(rng, "mv"),
            );
            files.shell(&script).exits(0);
            let new = tree(&files, "work");
            let summary =
                files.shell(&format!("cd work; svn diff --summarize -c {revision}")).exits(0).text();
            // The first column says what happened to a file's content, and the second to its properties.
            let paths = summary.lines().filter(|line| !line.starts_with(' ')).map(|line| &line[8..]);
            let mut expected =
                Vec::from_iter(paths.map(|path| (String::new(), path.into(), net(&old, path, &new, path))));
            expected.sort();
            for command in ["diff", "diff --git", "log --diff"] {
                let mut found = reported(&files, &format!("svn {command} -c {revision}"));
                found.retain(|(_, path, _)| {
                    !summary.contains(&format!(" M      {path}\n"))
                        || expected.iter().any(|entry| entry.1 == *path)
                });
                // The log leaves out the content of a deleted file.
                let mut expected = expected.clone();
                if command.starts_with("log") {
                    expected
                        .iter_mut()
                        .filter(|entry| !new.contains_key(&entry.1))
                        .for_each(|entry| entry.2 = Some(0));
                }
                assert_eq!(found, expected, "seed {seed}, revision {revision}, {command}");
            }
            old = new;
        }
    }
}
