//! What only git can tell the program that it has started.

use std::env;
use std::ffi::OsStr;
use std::process::Command;

/// The first release that can be told to trust an external diff's exit status.
const TRUSTS_SINCE: [u32; 2] = [2, 46];

/// What a git command prints, if it succeeds.
fn git(args: &[&str], last: Option<&OsStr>) -> Option<String> {
    let output = Command::new("git").args(args).args(last).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').into())
}

pub fn pager() -> Option<String> {
    git(&["var", "GIT_PAGER"], None)
}

pub fn is_unmerged(path: &OsStr) -> bool {
    git(&["--literal-pathspecs", "ls-files", "--unmerged", "--"], Some(path)).is_some_and(|s| !s.is_empty())
}

pub fn object_name(file: &OsStr) -> Option<String> {
    git(&["hash-object", "--no-filters", "--"], Some(file))
}

/// Whether git takes status 1 to mean that `path` differs, and not that its external diff crashed.
/// Each of the three ways to name that program has a setting of its own.
pub fn trusts_exit_status(path: &OsStr) -> bool {
    let by_variable = is_true("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE");
    let settings = git(&["config", "--bool", "--get-regexp", r"^diff\.(.*\.)?trustexitcode$"], None);
    if settings.is_none() && !by_variable {
        return false;
    }
    let is_set = |section: &str| {
        let key = format!("{section}.trustexitcode ");
        settings.iter().flat_map(|all| all.lines()).filter_map(|line| line.strip_prefix(&key)).next_back()
            == Some("true")
    };
    let trusted = match driver(path) {
        Some(driver) => is_set(&format!("diff.{driver}")),
        None if env::var_os("GIT_EXTERNAL_DIFF").is_some() => by_variable,
        None if git(&["config", "diff.external"], None).is_some() => is_set("diff"),
        None => by_variable,
    };
    trusted && version().is_none_or(|version| version >= TRUSTS_SINCE)
}

/// The diff driver that the attributes give `path`, if it has a command.
fn driver(path: &OsStr) -> Option<String> {
    let answer = git(&["check-attr", "-z", "diff", "--"], Some(path))?;
    let name = answer.split('\0').nth(2)?;
    git(&["config", &format!("diff.{name}.command")], None).map(|_| name.into())
}

fn version() -> Option<[u32; 2]> {
    let answer = git(&["version"], None)?;
    let mut numbers = answer.strip_prefix("git version ")?.split('.').map(|number| number.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

/// As git reads a boolean.
pub fn is_true(variable: &str) -> bool {
    let value = env::var(variable).unwrap_or_default().to_ascii_lowercase();
    matches!(&*value, "true" | "yes" | "on") || value.parse::<i64>().is_ok_and(|number| number != 0)
}
