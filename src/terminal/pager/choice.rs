//! Which pager to run, and what it can show.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Tells an lcsdiff that its pager starts how many of the candidates have been tried. A script can hide
/// that the pager is lcsdiff, but each one in such a chain takes a later candidate, so the chain ends.
const TRIED: &str = "LCSDIFF_PAGERS_TRIED";

#[derive(Clone)]
pub struct Choice {
    line: String,
    tried: usize,
    /// Whether there are files or commits to jump between.
    #[cfg_attr(windows, expect(dead_code))]
    pub(super) jumps: bool,
}

impl Choice {
    /// Returns `None` if paging is switched off by an empty command.
    pub fn new() -> Option<Self> {
        let tried = env::var(TRIED).ok().and_then(|count| count.parse().ok()).unwrap_or(0);
        let candidates = [env::var("LCSDIFF_PAGER").ok(), env::var("PAGER").ok(), Some("less".into())];
        for (at, line) in candidates.into_iter().enumerate().skip(tried) {
            if let Some(line) = line.filter(|line| !runs(line, "lcsdiff")) {
                return (!line.trim().is_empty()).then_some(Self { line, tried: at + 1, jumps: false });
            }
        }
        None
    }

    pub fn jumping(self, jumps: bool) -> Self {
        Self { jumps, ..self }
    }

    pub fn drops_colour(&self) -> bool {
        drops_colour(&self.line)
    }

    /// Whether the command line is one call of the real less, and not a pipeline or a script.
    pub(super) fn is_less(&self) -> bool {
        !self.line.contains(['|', '&', ';', '#', '\n']) && runs(&self.line, "less") && !self.drops_colour()
    }

    pub(super) fn command(&self) -> Command {
        // These make less quit if the text fits on one screen, pass colours through, and leave the
        // text on the screen. The user's own options come later, so they take precedence.
        let mut options = OsString::from("-FRX ");
        options.push(env::var_os("LESS").unwrap_or_default());
        // A lesskey file can replace all of `LESS`, and with `-r` a search sees the colour codes. The
        // page needs `-R` in both cases, and only the command line overrides them.
        let line = if self.is_less() { format!("{} -R", self.line) } else { self.line.clone() };
        let mut command = super::system::command(&line);
        command.env("LESS", options).env(TRIED, self.tried.to_string());
        // Let through the escape that tints a row. The text is UTF-8 in any locale.
        let defaults = [("LESSANSIENDCHARS", "mK"), ("LESSCHARSET", "utf-8")];
        command.envs(defaults.into_iter().filter(|(name, _)| env::var_os(name).is_none()));
        command
    }
}

/// Whether a command line starts with `program`, after any settings of variables.
fn runs(line: &str, program: &str) -> bool {
    let is_prefix = |word: &&str| word.contains('=') || *word == "exec" || Path::new(word).ends_with("env");
    line.split_whitespace()
        .find(|word| !is_prefix(word))
        .is_some_and(|word| Path::new(word.strip_suffix(".exe").unwrap_or(word)).ends_with(program))
}

/// Whether a command line runs BusyBox's `less`, whose `-R` removes colours rather than showing them.
pub fn drops_colour(line: &str) -> bool {
    let words: Vec<&Path> = line.split([' ', '\t', '|', '\'', '"']).map(Path::new).collect();
    let Some(less) = words.iter().find(|word| word.ends_with("less")) else { return false };
    if words.iter().any(|word| word.ends_with("busybox")) {
        return true;
    }
    // Whether the program is a link, a copy or a script, its file contains the word "busybox".
    let path = env::var_os("PATH").unwrap_or_default();
    let mut places = env::split_paths(&path).map(|directory| directory.join(less));
    let program =
        if less.iter().count() > 1 { Some(less.into()) } else { places.find(|path| path.is_file()) };
    let code = program.and_then(|path| fs::read(path).ok()).unwrap_or_default();
    memchr::memmem::find(&code, b"busybox").is_some()
}
