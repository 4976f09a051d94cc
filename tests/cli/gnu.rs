//! A drop-in for GNU diff, checked against the one that is installed.

use fastrand::Rng;
use similar_asserts::assert_eq;

use crate::support::*;

/// Has lcsdiff under the name `bin/diff`.
fn scratch() -> Scratch {
    let files = Scratch::new();
    assert!(files.run("diff", &["--version"], b"").text().contains("GNU"), "these tests need GNU diff");
    files.write("bin/.keep", "");
    std::os::unix::fs::symlink(LCSDIFF, files.path("bin/diff")).unwrap();
    files
}

#[track_caller]
fn agree(files: &Scratch, args: &[&str], same_bytes: bool, case: u64) {
    let (ours, theirs) = (files.run(files.path("bin/diff"), args, b""), files.run("diff", args, b""));
    assert_eq!(ours.status, theirs.status, "seed {case}: {args:?}\n{}{}", ours.stderr, theirs.stderr);
    if same_bytes {
        assert_eq!(ours.text(), theirs.text(), "seed {case}: {args:?}");
    }
}

const FORMATS: &[&[&str]] = &[
    &[],
    &["-u"],
    &["-U0"],
    &["-U1", "-p"],
    &["-c"],
    &["-C1", "-F", "^[ab]"],
    &["-p"],
    &["-u1"],
    &["-e"],
    &["-f"],
    &["-n"],
    &["-q"],
    &["-y"],
    &["-y", "-W", "33"],
    &["-yW9", "--left-column"],
    &["-y", "--width=50", "--suppress-common-lines"],
    &["-DNAME"],
    &["--line-format=%3dn:%L"],
    &["--old-line-format=-%l\n", "--unchanged-line-format="],
    &[
        "--changed-group-format=%df-%dl %(n=1?one:%03xN)%c'\\012'%<%>",
        "--unchanged-group-format=%-4de|%.2oM%c':'%%%z\n",
    ],
];

const OPTIONS: &[&str] = &[
    "-i",
    "-w",
    "-b",
    "-Z",
    "-E",
    "-B",
    "-I^b",
    "-t",
    "-T",
    "--tabsize=3",
    "--suppress-blank-empty",
    "--strip-trailing-cr",
    "-s",
    "-a",
    "--color=always",
    "--label=x",
    "--min",
    "--horizon-lines=2",
    "--speed-large-files",
];

/// Two texts that share their lines in order and repeat none, so that just one diff is minimal.
fn unique_versions(rng: &mut Rng) -> [String; 2] {
    let mut texts = [String::new(), String::new()];
    let mut blank = rng.bool();
    for number in 0..rng.usize(..25) {
        let line = match rng.u8(..14) {
            0 if std::mem::take(&mut blank) => [".", ""][rng.usize(..2)].to_owned(),
            kind => format!("{}{number}\tof a text", ["a", "b", "  c ", "\t"][usize::from(kind) % 4]),
        };
        let respelled = match rng.u8(..24) {
            0 => line.to_uppercase(),
            1 => line.replace(' ', "  "),
            2 => format!("{line} "),
            3 => format!("{line}\r"),
            4 => line.replacen('\t', "        ", 1),
            _ => line.clone(),
        };
        for (text, line) in texts.iter_mut().zip([line, respelled]).filter(|_| rng.u8(..9) > 0) {
            *text += &(line + "\n");
        }
    }
    texts.map(|text| if rng.u8(..8) == 0 { text.strip_suffix('\n').unwrap_or("").into() } else { text })
}

fn some_options<'a>(rng: &mut Rng) -> Vec<&'a str> {
    let mut args = FORMATS[rng.usize(..FORMATS.len())].to_vec();
    args.extend((0..rng.usize(..4)).map(|_| OPTIONS[rng.usize(..OPTIONS.len())]));
    // With both, GNU diff 3.8 misses some lines that are equal under either.
    if args.contains(&"-E") {
        args.retain(|arg| *arg != "-Z");
    }
    args
}

#[test]
fn files_give_the_same_bytes_where_one_diff_is_minimal() {
    let files = scratch();
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let [old, new] = unique_versions(rng);
        files.write("old", old).write("new", new);
        agree(&files, &[&["old"], &some_options(rng)[..], &["new"]].concat(), true, seed);
    }
}

#[test]
fn any_files_give_the_same_status() {
    let files = scratch();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (old, new) = versions(rng, &[b"a", b"A", b"b", b" ", b"\t", b"\n", b"\n", b"\r\n", b"\x0c"], 12);
        files.write("old", old).write("new", new);
        // What -B and -I ignore depends on which of several minimal diffs is chosen.
        let mut args = some_options(rng);
        args.retain(|arg| !["-B", "-I^b"].contains(arg));
        agree(&files, &[&args[..], &["old", "new"]].concat(), false, seed);
    }
}

#[test]
fn trees_give_the_same_bytes() {
    let options = [
        "-r",
        "-r",
        "-N",
        "--unidirectional-new-file",
        "-q",
        "-s",
        "-u",
        "-x*.o",
        "-x[!a-c]",
        "-Xglobs",
        "-Sb",
        "--no-dereference",
    ];
    let operands: [&[&str]; 7] = [
        &["old", "new"],
        &["old/", "new/."],
        &["old", "new/b"],
        &["old/b", "new"],
        &["old", "none"],
        &["--from-file=old", "new", "old"],
        &["--to-file=new", "old/a", "old/b"],
    ];
    for seed in 0..300 {
        let (rng, files) = (&mut Rng::with_seed(seed), scratch());
        files.write("globs", "c\n\n?.o\n").write("old/z", "").write("new/z", "");
        for name in ["a", "b", "B", "c/d", "c/e.o", "c/f/g", "h/i", "x.o"] {
            for side in ["old", "new"] {
                match rng.u8(..10) {
                    0 | 1 => continue,
                    2 => files.write(format!("{side}/{name}/inner"), "1\n"),
                    kind => files.write(
                        format!("{side}/{name}"),
                        ["", "\0", "1\n", "2\n", "1\n"][usize::from(kind) % 5],
                    ),
                };
            }
        }
        let mut args: Vec<&str> = (0..rng.usize(..5)).map(|_| options[rng.usize(..options.len())]).collect();
        args.extend(operands[rng.usize(..12).saturating_sub(5)]);
        agree(&files, &args, true, seed);
    }
}

#[test]
fn the_command_line_is_read_as_gnu_reads_it() {
    let files = scratch();
    files
        .write("old", "a\n-b\nc\n")
        .write("new", "A\n=b\nc\n")
        .write("-x", "a\n")
        .write("d/F", "1\n")
        .write("e/f", "2\n");
    for line in [
        "-Naur old new",
        "old new -u -u",
        "--unif=1 --col=always old new",
        "--str --ignore-c old new",
        "-- -x new",
        "-I -b -I=b -i old new",
        "-U1 -U0 old new",
        "-u -U0 old new",
        "-u -c old new",
        "-e -DX old new",
        "--i old new",
        "-W5 -W6 -y old new",
        "old",
        "old new old",
        "-L1 -L2 -L3 old new",
        "--brief=yes old new",
        "old new -U",
        "-h old new",
        "--ignore-file-name-case d e",
        "-N none none",
        "-DX d e",
        "- d",
        "--color=always --palette=ad=1;34:rs=00:hd=4 -u old new",
        "--line-format=a --old-line-format=b old new",
    ] {
        agree(&files, &line.split(' ').collect::<Vec<_>>(), true, 0);
    }
}

#[test]
fn as_diff_there_are_no_notes_and_no_decoding() {
    let files = scratch();
    files.write("old", "a\n").write("new", "a\r\n").write("wide", utf16("\u{feff}a\n"));
    files.shell("CLICOLOR_FORCE=1 bin/diff old new").quietly().prints("1c1\n< a\n---\n> a\r\n");
    scripts_agree(
        &files,
        "CLICOLOR_FORCE=1 diff --color old new; CLICOLOR_FORCE=1 diff --color=auto old new",
    );
    files.shell("bin/diff old wide").prints("Binary files old and wide differ\n");
    assert_eq!(files.shell("bin/diff old 'no such'").stderr, "diff: 'no such': No such file or directory\n");
}

#[test]
fn patch_and_ed_apply_the_other_formats() {
    for seed in 0..40 {
        let (old, new) = versions(&mut Rng::with_seed(seed), &[b"a\n", b"b\n", b".\n", b"..\n", b"\n"], 40);
        let files = pair(old, new);
        files.patches(&["--normal"]);
        files.patches(&["-c"]);
        files.shell("cp old work; (lcsdiff -e old new; echo w) | ed -s work && cmp work new").exits(0);
    }
}

/// Runs a script in which `diff` is lcsdiff, and again with GNU's.
#[track_caller]
fn scripts_agree(files: &Scratch, script: &str) {
    let (ours, theirs) = (files.shell(&format!("PATH=$PWD/bin:$PATH; {script}")), files.shell(script));
    assert_eq!(
        (ours.status, ours.text(), ours.stderr),
        (theirs.status, theirs.text(), theirs.stderr),
        "{script}"
    );
}

#[test]
fn a_closed_pipe_ends_it_as_it_ends_gnu_diff() {
    let files = scratch();
    files.write("old", "").write("new", numbered(0..100_000));
    scripts_agree(&files, "diff old new | head -1; exit ${PIPESTATUS[0]}");
    if cfg!(target_os = "linux") {
        scripts_agree(&files, "trap '' PIPE; diff old new | head -1; exit ${PIPESTATUS[0]}");
    }
}

/// GNU diff 3.8 prints names as they are. Later ones quote as their sibling `ls` can.
#[cfg(target_os = "linux")]
#[test]
fn names_in_messages_are_quoted_as_gnu_quotes_them() {
    let files = scratch();
    for locale in ["C", "C.UTF-8"] {
        for name in
            [r"a\nb", r"\t\tx", r"x\033", r"it\'s", r"a\n\'b", r"a b", r"é", r"\377", r"a\\b", r"a\177", "a$"]
        {
            let run =
                |script: &str| files.shell(&format!("name=$'{name}'; export LC_ALL={locale}; {script}"));
            run(r#"rm -rf d e f g; mkdir d e f g; touch "d/$name"; ln -s "$name" f/l; ln -s x g/l"#).exits(0);
            let for_shell = run("ls --quoting-style=shell-escape d").text();
            run("bin/diff d e").prints(&format!("Only in d: {for_shell}"));
            run(r#"bin/diff "$name" d"#).says(&format!("diff: {}: No such file", for_shell.trim_end()));
            let for_prose = run("ls --quoting-style=locale d").text();
            run("bin/diff --no-dereference f g").shows(&format!(" -> {} and ", for_prose.trim_end()));
        }
    }
    files
        .shell("ln -sf y f/l; LC_ALL=C lcsdiff --no-dereference f g")
        .prints("Symbolic links 'f/l' -> 'y' and 'g/l' -> 'x' differ\n");
}

#[test]
fn a_zone_has_no_seconds() {
    let files = scratch();
    files.write("old/gone", "a\n").write("new/.keep", "");
    for zone in ["MMT0:44:30", "LMT-5:53:28"] {
        scripts_agree(&files, &format!("TZ={zone} diff -ruN old new"));
        let script = format!("cp -r old/. work; TZ={zone} lcsdiff -ruN old new | patch -d work -p1; ls work");
        files.shell(&script).prints("patching file gone\n");
    }
}

/// The lines of `new`, each a change of its own, that `program` does not ignore; or the cause that it refuses with.
fn not_ignored(files: &Scratch, program: &str, pattern: &str) -> (i32, String, String) {
    let ran = files.run(program, &["-I", pattern, "old", "new"], b"");
    (ran.status, ran.text(), ran.stderr.rsplit(": ").next().unwrap().into())
}

#[track_caller]
fn patterns_agree(lines: &[&str], patterns: impl IntoIterator<Item = String>) {
    let files = scratch();
    files.write("old", numbered(0..lines.len()));
    files.write(
        "new",
        lines.iter().enumerate().map(|(at, line)| format!("{line}\nline {at}\n")).collect::<String>(),
    );
    for pattern in patterns {
        let ours = not_ignored(&files, files.path("bin/diff").to_str().unwrap(), &pattern);
        if !ours.2.contains("not supported") {
            assert_eq!(ours, not_ignored(&files, "diff", &pattern), "{pattern:?}");
        }
    }
}

#[test]
fn patterns_ignore_the_same_lines() {
    let pieces = r"a a b * * . ^ $ - + \+ \? \( \) \| \< \> \b \B \` \' \w \W \s \S \{1\} \{0,1\} \{,\} \{2,1\} \{x\} \} [ab] [^a] []a] [a-] [b-a] [a-b-c] [[:alpha:]] [[:no:]] [\] \* { }";
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\n"]).collect();
    let rng = &mut Rng::with_seed(0);
    let random = (0..500).map(|_| (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect());
    let known =
        [r"\<*", "a$\nb", "\\", "[", "[^", "[a", "[[:alpha:]", r"a\{1", r"a\{\}", r"a\{99999\}", r"\b{1}"];
    let lines = ["a", "b", "ab", "aa b", "*", "a*", "a$", "^a", "", " ", "-", "+", "]", "\\", "a{1}", "{1}"];
    patterns_agree(&lines, known.map(String::from).into_iter().chain(random));
}

#[cfg(target_os = "linux")]
#[test]
fn classes_hold_the_same_characters() {
    let characters = "aZ7_ \t\x0b\x01\x7f$~éÉß月٣«—€§、\u{85}\u{9b}\u{a0}\u{ad}\u{301}\u{2003}\u{2007}\u{2028}\u{202f}\u{3000}\u{378}😀";
    let lines: Vec<&str> = characters.split_inclusive(|_| true).collect();
    let classes = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(' ');
    let patterns = classes.flat_map(|class| [format!("[[:{class}:]]"), format!("[^x[:{class}:]]")]);
    patterns_agree(&lines, patterns.chain([r"\s", r"\S"].map(String::from)));
    patterns_agree(&[&"é".repeat(254), &"é".repeat(255)], [r"[[:alnum:]]\{255\}".into()]);
}

#[test]
fn a_bad_pattern_is_one_line() {
    assert_eq!(scratch().shell(r"bin/diff -I '\' a b").exits(2).stderr, "diff: '\\': Trailing backslash\n");
}

#[test]
fn globs_exclude_the_same_names() {
    let files = scratch();
    for name in ["]", "\\", "\\]", "a", "b", "-", "!", "[", "[a", "*", "a]"] {
        files.write(format!("old/{name}"), "");
    }
    files.write("new/z", "");
    for glob in
        r"[\]] [\\] [!\]] [\!a] [a\-b] [\a-\b] [a-b-] []] [!]] [\] [a \* \[* ?] [[:punct:]] [[:alpha:]-]"
            .split(' ')
    {
        let theirs = files.run("diff", &["-x", glob, "old", "new"], b"").text();
        assert_eq!(files.diff(&["-x", glob]).text(), theirs.replace('\'', ""), "{glob}");
    }
}

#[test]
fn directory_operands_are_treated_alike() {
    let files = scratch();
    files
        .write("f", "1\n")
        .write("d/F", "2\n")
        .write("d/sub/g", "3\n")
        .write("e/F", "4\n")
        .write("e/f", "5\n");
    files.shell("mkdir looped; echo 6 > looped/h; ln -s . looped/self").exits(0);
    for line in [
        "--ignore-file-name-case f d",
        "--ignore-file-name-case d f",
        "--ignore-file-name-case f e",
        "--ignore-file-name-case -x F f d",
        "--ignore-file-name-case f looped",
        "f d",
        "-y d d",
        "-ry d d/.",
        "-y --suppress-common-lines d d",
        "-s d d",
        "-ry looped looped",
        "-DX d e",
        "-DX --from-file=d e d",
        "-DX --to-file=d e",
        "-DX -N d none",
        "-DX d none",
        "-DX --from-file=f e",
        "-X none f f",
    ] {
        scripts_agree(&files, &format!("diff {line}"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn standard_input_may_be_a_directory() {
    let files = scratch();
    files.write("a", "1\n").write("d/a", "2\n").write("e/a", "2\n");
    files.shell("bin/diff - a < d").exits(1).prints("1c1\n< 2\n---\n> 1\n");
    files.shell("bin/diff e/a - < d && bin/diff -r - e < d").exits(0).quietly();
}
