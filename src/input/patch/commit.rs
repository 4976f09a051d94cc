//! Recognises the lines that introduce a commit.

use crate::input::ansi;

/// The id of the last commit that git's log, Mercurial's or a mail introduces in `text`.
pub fn last_commit(text: &[u8]) -> Option<String> {
    let name = |line: &str| {
        let line = line.trim_start_matches(|c| "*@o|/\\".contains(c));
        let line =
            if line.starts_with("    ") { line } else { line.trim_start_matches(|c| " *|/\\".contains(c)) };
        let rest = ["commit ", "changeset:", "From "].iter().find_map(|start| line.strip_prefix(start))?;
        let name = rest.split_whitespace().next()?.rsplit(':').next()?;
        (name.len() >= 7 && name.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| name.into())
    };
    String::from_utf8_lossy(&ansi::strip(text)).lines().rev().find_map(name)
}
