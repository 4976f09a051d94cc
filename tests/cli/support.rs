//! A scratch directory to run programs in, and what the tests ask of their output.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use fastrand::Rng;
use predicates::prelude::*;
use similar_asserts::assert_eq;
use tempfile::TempDir;

/// The program under test. `.ci/cross` names a script that runs another system's build.
pub const LCSDIFF: &str = match option_env!("LCSDIFF_UNDER_TEST") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_lcsdiff"),
};

pub struct Scratch(TempDir);

/// A scratch directory with the files `old` and `new`.
pub fn pair(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("old", old).write("new", new);
    scratch
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// A command that sees none of the user's settings, and finds `lcsdiff` on its path.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let path =
            format!("{}:{}", Path::new(LCSDIFF).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_clear().env("PATH", path).env("HOME", self.0.path());
        command.envs([("LC_ALL", "C.UTF-8"), ("TERM", "xterm"), ("GIT_CONFIG_NOSYSTEM", "1")]);
        command
    }

    /// Runs a program to its end. If lcsdiff crashes or hangs, the test fails here, whatever it asserts later.
    #[track_caller]
    pub fn run(&self, program: impl AsRef<OsStr>, args: &[&str], input: &[u8]) -> Ran {
        let is_lcsdiff = program.as_ref() == LCSDIFF;
        let mut command = assert_cmd::Command::from_std(self.command(program));
        let output =
            command.args(args).write_stdin(input).timeout(Duration::from_secs(600)).output().unwrap();
        let status = output.status.code().unwrap_or(-1);
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(
            !is_lcsdiff || (0..=2).contains(&status),
            "{args:?} crashed or hung: {}\n{stderr}",
            output.status
        );
        assert_no_crash(&stderr);
        Ran { status, stdout: output.stdout, stderr, is_checked: false }
    }

    pub fn lcsdiff(&self, args: &[&str]) -> Ran {
        self.run(LCSDIFF, args, b"")
    }

    /// `lcsdiff FLAGS old new`
    pub fn diff(&self, flags: &[&str]) -> Ran {
        self.lcsdiff(&[flags, &["old", "new"]].concat())
    }

    pub fn shell(&self, script: &str) -> Ran {
        self.run("bash", &["-c", script], b"")
    }

    /// Checks that `patch` turns `old` into `new` with the diff that these flags give.
    #[track_caller]
    pub fn patches(&self, flags: &[&str]) {
        self.write("work", self.read("old"));
        let diff = self.diff(flags);
        if diff.status != 0 {
            self.run("patch", &["--binary", "--force", "work"], &diff.stdout).exits(0);
        }
        assert!(self.read("work") == self.read("new"), "{flags:?} gave\n{}", diff.text());
    }
}

/// Fails on the message of a panic, or on bash's report of a crash. A pipeline hides the exit status of both.
#[track_caller]
pub fn assert_no_crash(messages: &str) {
    let signs = ["panicked at", "overflowed its stack", "Segmentation fault"];
    assert!(!signs.iter().any(|sign| messages.contains(sign)), "a program crashed:\n{messages}");
}

pub struct Ran {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// Whether the test has checked the exit status, or that some text was printed.
    is_checked: bool,
}

impl Ran {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }

    pub fn json(&self) -> Vec<serde_json::Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert!(
            self.status == status,
            "status {}, not {status}\n{}{}",
            self.status,
            self.text(),
            self.stderr
        );
        Self { is_checked: true, ..self }
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.text(), expected);
        Self { is_checked: self.is_checked || !expected.is_empty(), ..self }
    }

    /// The output after its two header lines, with colours as [`marked`] writes them.
    #[track_caller]
    pub fn hunks(self, expected: &str) -> Self {
        assert_eq!(marked(&self.text().split_inclusive('\n').skip(2).collect::<String>()), expected);
        Self { is_checked: true, ..self }
    }

    #[track_caller]
    pub fn shows(self, part: &str) -> Self {
        assert!(!part.is_empty(), "every output shows the empty text");
        let text = marked(&self.text());
        assert!(predicate::str::contains(part).eval(&text), "no {part:?} in\n{text}");
        Self { is_checked: true, ..self }
    }

    /// Checks that `part` is not in the output, with or without the marks of [`marked`].
    ///
    /// It refuses a use that could not fail: before `exits`, `shows`, `prints` or `hunks` has shown that the
    /// program worked, for an escape code, or for a mark in output that has no colours.
    #[track_caller]
    pub fn lacks(self, part: &str) -> Self {
        assert!(self.is_checked, "lacks({part:?}) passes if nothing ran: call exits or shows first");
        assert!(!part.contains('\x1b'), "lacks cannot see colours: use uncoloured or escapes_only_colours");
        let is_coloured = self.stdout.contains(&0x1b);
        assert!(is_coloured || !part.contains(MARKS), "lacks({part:?}) needs output with colours");
        let text = marked(&self.text());
        let absent = predicate::str::contains(part).not();
        assert!(absent.eval(&text) && absent.eval(&text.replace(MARKS, "")), "{part:?} in\n{text}");
        self
    }

    /// Checks that there is output, and that it has no escape code at all.
    #[track_caller]
    pub fn uncoloured(self) -> Self {
        assert!(!self.stdout.is_empty() && !self.stdout.contains(&0x1b), "{:?}", self.text());
        self
    }

    /// Checks that there is output, and that its only escape codes are colours.
    #[track_caller]
    pub fn escapes_only_colours(self) -> Self {
        assert!(!self.stdout.is_empty() && !marked(&self.text()).contains('\x1b'), "{:?}", self.text());
        self
    }

    /// Checks standard error.
    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(predicate::str::contains(part).eval(&self.stderr), "no {part:?} in {:?}", self.stderr);
        self
    }

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr, "");
        self
    }
}

/// The marks that [`marked`] writes.
const MARKS: [char; 4] = ['«', '»', '‹', '›'];

/// Text without its colours, with `«` and `»` around what is in reverse video and `‹` and `›` around what is underlined.
pub fn marked(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let (mut out, mut close) = (parts.next().unwrap().to_owned(), "");
    for part in parts {
        match part.split_once('m').filter(|(codes, _)| codes.chars().all(|c| c.is_ascii_digit() || c == ';'))
        {
            Some((codes, rest)) => {
                let has = |code| codes.split(';').any(|found| found == code);
                let marks = if has("7") {
                    ["«", "»"]
                } else if has("4") {
                    ["‹", "›"]
                } else {
                    ["", ""]
                };
                if marks[1] != close {
                    out.extend([std::mem::replace(&mut close, marks[1]), marks[0]]);
                }
                out += rest;
            }
            // A theme tints the rest of a row with this.
            None if let Some(rest) = part.strip_prefix('K') => out += rest,
            None => out += &format!("\x1b[{part}"),
        }
    }
    out
}

/// Two versions of a text made of `pieces`.
pub fn versions(rng: &mut Rng, pieces: &[&[u8]], most: usize) -> (Vec<u8>, Vec<u8>) {
    let old: Vec<&[u8]> = (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
    let mut new = old.clone();
    for _ in 0..rng.usize(..=most / 4) {
        let at = rng.usize(..=new.len());
        let end = new.len().min(at + rng.usize(..3));
        new.splice(at..end, (0..rng.usize(..3)).map(|_| pieces[rng.usize(..pieces.len())]));
    }
    (old.concat(), new.concat())
}

/// Everything that has ever upset a diff.
pub const AWKWARD: &[&[u8]] = &[
    b"a",
    b"b",
    b"A",
    b"word",
    b" ",
    b"  ",
    b"\t",
    b"\n",
    b"\n",
    b"\n",
    b"\r\n",
    b"\r",
    b"\xff",
    b"\xc3",
    b"\xfe",
    b"\x1b[31m",
    b"\x1b",
    b"\x08",
    b"1.5",
    b"-2e3",
    b"nan",
    b".",
    b"-- ",
    b"\\",
    b"\xef\xbb\xbf",
    "é".as_bytes(),
    "e\u{301}".as_bytes(),
    "月".as_bytes(),
    "👩‍💻".as_bytes(),
    "\u{a0}".as_bytes(),
    "\u{202e}".as_bytes(),
    "\u{200b}".as_bytes(),
    "\u{301}".as_bytes(),
];

pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn numbered(lines: impl IntoIterator<Item = usize>) -> String {
    lines.into_iter().map(|number| format!("line {number}\n")).collect()
}

mod refuses {
    use super::*;

    #[test]
    #[should_panic(expected = "call exits or shows first")]
    fn lacks_on_its_own() {
        Scratch::new().diff(&[]).prints("").lacks("anything");
    }

    #[test]
    #[should_panic(expected = "cannot see colours")]
    fn lacks_of_an_escape_code() {
        pair("a\n", "b\n").diff(&["--color=always"]).exits(1).lacks("\x1b[32m");
    }

    #[test]
    #[should_panic(expected = "needs output with colours")]
    fn lacks_of_a_mark_without_colours() {
        pair("x = 1\n", "x = 2\n").diff(&[]).exits(1).lacks("«");
    }

    #[test]
    #[should_panic(expected = "\"x = 2\" in")]
    fn text_that_emphasis_splits() {
        pair("x = 1\n", "x = 2\n").diff(&["--color=always"]).exits(1).lacks("x = 2");
    }

    #[test]
    #[should_panic(expected = "a program crashed")]
    fn a_panic_inside_a_pipeline() {
        Scratch::new().shell("echo \"thread 'main' panicked at src/main.rs\" >&2 | cat");
    }
}
