//! The one line that begins a file, for a person.

use crate::input::patch::{File, Origin};

/// What happened to the file, beyond the changes to its lines.
pub fn facts(file: &File) -> Vec<String> {
    let mut facts = Vec::new();
    let kind = |mode: &Option<String>| match mode.as_deref() {
        Some("100755") => ", executable",
        Some("120000") => ", symbolic link",
        Some("160000") => ", submodule",
        _ => "",
    };
    match (&file.modes.old, &file.modes.new) {
        (_, mode) if file.absent.old => facts.push(format!("added{}", kind(mode))),
        (mode, _) if file.absent.new => facts.push(format!("removed{}", kind(mode))),
        (Some(old), Some(new)) if old != new => facts.push(format!("mode {old} → {new}")),
        _ => {}
    }
    if let Some(origin) = file.origin {
        let similar =
            file.similarity.filter(|&percent| percent < 100).map(|percent| format!(", {percent}% similar"));
        let verb = if origin == Origin::Renamed { "renamed" } else { "copied" };
        facts.insert(0, format!("{verb}{}", similar.unwrap_or_default()));
    }
    facts.extend(
        [(file.binary, "binary"), (file.merged, "merge")]
            .iter()
            .filter(|fact| fact.0)
            .map(|fact| fact.1.into()),
    );
    facts
}
