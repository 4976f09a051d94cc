//! The few settings that depend on the locale. They are inferred from its name.

use std::env;

/// The locale that governs `category`, in lower case.
fn name(category: &str) -> String {
    let mut names = ["LC_ALL", category, "LANG"].into_iter().filter_map(env::var_os);
    names.find(|name| !name.is_empty()).map_or("c".into(), |name| name.to_string_lossy().to_lowercase())
}

pub fn is_utf8() -> bool {
    let name = name("LC_CTYPE");
    name.contains("utf-8") || name.contains("utf8")
}

pub fn times_are_posix() -> bool {
    matches!(&*name("LC_TIME"), "c" | "posix")
}
