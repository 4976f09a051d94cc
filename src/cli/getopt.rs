//! Reads a command line as GNU's `getopt_long` does, and hands clap one plain
//! `--name=value` for each option. Clap alone would take `-x=y` for `-x y`, refuse
//! a value that starts with a dash, and let a new option spoil an old abbreviation.

use std::ffi::{OsStr, OsString};

use anyhow::{Result, anyhow, bail};
use clap::{Arg, Command};

use crate::render::names;

/// GNU diff's long options. What abbreviates one of these there does so here.
const GNU: &str = "binary brief changed-group-format color context ed exclude exclude-from expand-tabs \
    forward-ed from-file help horizon-lines ifdef ignore-all-space ignore-blank-lines ignore-case \
    ignore-file-name-case ignore-matching-lines ignore-space-change ignore-tab-expansion \
    ignore-trailing-space initial-tab label left-column line-format minimal new-file new-group-format \
    new-line-format no-dereference no-ignore-file-name-case normal old-group-format old-line-format \
    paginate palette rcs recursive report-identical-files show-c-function show-function-line side-by-side \
    speed-large-files starting-file strip-trailing-cr suppress-blank-empty suppress-common-lines tabsize \
    text to-file unchanged-group-format unchanged-line-format unidirectional-new-file unified version width";

/// The long options that each release added, oldest first. An abbreviation means an
/// option of the first release that has one for it, so a new option cannot spoil it.
const RELEASES: [&str; 3] = [
    GNU,
    "abs-tol all-lcs by chars color-moved count-lcs encoding fasta format generate ignore-encoding \
    ignore-line-endings lcs length limit line-numbers mask mask-preset max-lines max-size min-similarity \
    numstat paging rel-tol similarity stat strings strip-ansi table word-regex words",
    "exclude-path find-renames gitignore ignore-key ignore-order parse readable syntax theme",
];

#[derive(Default)]
pub struct CommandLine {
    options: Vec<OsString>,
    operands: Vec<OsString>,
    /// The option words as they were typed, each after a space and quoted for a shell.
    pub switches: Vec<u8>,
    /// The obsolete `-NUM`, as in `-u5`.
    pub bare_number: Option<usize>,
}

impl CommandLine {
    pub fn for_clap(&self) -> impl Iterator<Item = &OsStr> {
        let options = self.options.iter().map(OsString::as_os_str);
        [OsStr::new("lcsdiff")]
            .into_iter()
            .chain(options)
            .chain([OsStr::new("--")])
            .chain(self.operands.iter().map(OsString::as_os_str))
    }

    /// Whether it names nothing to compare, and asks for no help.
    pub fn is_only_options(&self) -> bool {
        let names_a_file = |option: &OsString| {
            ["--from-file", "--to-file"]
                .iter()
                .any(|name| option.as_encoded_bytes().starts_with(name.as_bytes()))
        };
        self.operands.is_empty() && !self.options.iter().any(names_a_file)
    }

    /// Which of some flags, each spelled in full, was given last.
    pub fn last_of<'a>(&self, flags: &[&'a str]) -> Option<&'a str> {
        self.options.iter().rev().find_map(|option| flags.iter().copied().find(|flag| option == flag))
    }

    fn echo(&mut self, word: &OsStr) {
        self.switches.push(b' ');
        self.switches.extend_from_slice(&names::for_shell(word.as_encoded_bytes()));
    }

    /// Adds an option. If it needs a value and has none `attached`, that is the next word.
    fn add<'a>(
        &mut self,
        arg: &Arg,
        attached: Option<&'a OsStr>,
        words: &mut impl Iterator<Item = &'a OsString>,
    ) -> Result<()> {
        let mut option = OsString::from(match (arg.get_long(), arg.get_short()) {
            (Some(long), _) => format!("--{long}"),
            (None, short) => format!("-{}", short.unwrap_or_default()),
        });
        let mut value = attached;
        if value.is_none() && needs_value(arg) {
            let next =
                words.next().ok_or_else(|| anyhow!("option '{}' requires an argument", option.display()))?;
            self.echo(next);
            value = Some(next);
        }
        if let Some(value) = value {
            option.extend([OsStr::new("="), value]);
        }
        self.options.push(option);
        Ok(())
    }
}

fn needs_value(arg: &Arg) -> bool {
    arg.get_action().takes_values() && !arg.is_require_equals_set()
}

pub fn scan(command: &Command, words: &[OsString]) -> Result<CommandLine> {
    let mut line = CommandLine::default();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let bytes = word.as_encoded_bytes();
        if bytes.len() < 2 || bytes[0] != b'-' {
            line.operands.push(word.clone());
            continue;
        }
        line.echo(word);
        if bytes == b"--" {
            line.operands.extend(words.by_ref().cloned());
        } else if bytes[1] == b'-' {
            let end = memchr::memchr(b'=', bytes).unwrap_or(bytes.len());
            match long(command, &String::from_utf8_lossy(&bytes[2..end]))? {
                Some(arg) => line.add(arg, after(word, end), &mut words)?,
                // Clap refuses it, and may know what was meant.
                None => line.options.push(word.clone()),
            }
        } else {
            for (at, &letter) in bytes.iter().enumerate().skip(1) {
                if letter.is_ascii_digit() {
                    let so_far = line.bare_number.filter(|_| bytes[at - 1].is_ascii_digit()).unwrap_or(0);
                    line.bare_number =
                        Some(so_far.saturating_mul(10).saturating_add(usize::from(letter - b'0')));
                    continue;
                }
                let found = command.get_arguments().find(|arg| arg.get_short() == Some(letter.into()));
                let arg = found.ok_or_else(|| anyhow!("invalid option -- '{}'", letter.escape_ascii()))?;
                line.add(
                    arg,
                    after(word, at).filter(|rest| needs_value(arg) && !rest.is_empty()),
                    &mut words,
                )?;
                if needs_value(arg) {
                    break;
                }
            }
        }
    }
    Ok(line)
}

/// What follows the ASCII byte at `at`.
fn after(word: &OsStr, at: usize) -> Option<&OsStr> {
    let bytes = word.as_encoded_bytes();
    bytes.get(at).filter(|byte| byte.is_ascii())?;
    // SAFETY: an `OsStr` may be split just after valid UTF-8, which that byte is.
    Some(unsafe { OsStr::from_encoded_bytes_unchecked(&bytes[at + 1..]) })
}

/// The option that `name` spells or abbreviates.
fn long<'a>(command: &'a Command, name: &str) -> Result<Option<&'a Arg>> {
    let names = command.get_arguments().filter_map(|arg| Some((arg.get_long()?, arg)));
    let mut found: Vec<_> = names.filter(|(long, _)| long.starts_with(name)).collect();
    let release = |long: &str| {
        RELEASES
            .iter()
            .position(|names| names.split(' ').any(|known| known == long))
            .unwrap_or(RELEASES.len())
    };
    if found.iter().any(|(long, _)| *long == name) {
        found.retain(|(long, _)| *long == name);
    } else {
        let oldest = found.iter().map(|(long, _)| release(long)).min();
        found.retain(|(long, _)| Some(release(long)) == oldest);
    }
    if found.len() > 1 {
        let names: Vec<String> = found.iter().map(|(long, _)| format!("'--{long}'")).collect();
        bail!("option '--{name}' is ambiguous; possibilities: {}", names.join(" "));
    }
    Ok(found.first().map(|(_, arg)| *arg))
}
