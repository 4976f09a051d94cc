//! The banner: one line that names a file and what happened to it, in place of a patch's headers.

use unicode_width::UnicodeWidthStr;

use crate::input::patch::{File, Origin, graph};
use crate::render::paint::{Page, Style, escaped, names};

/// The pager finds banners by this.
const START: &str = "━━ ";

/// `margin` is the graph to its left.
pub fn print(page: &mut Page, file: &File, margin: &[u8], width: usize) {
    let paths = file.paths.each().map(Vec::as_slice);
    // The paths in two trees always differ at their roots, so only the names are compared.
    let last_parts = paths.map(|path| path.rsplit(|&byte| byte == b'/').next());
    let title = escaped(&match file.origin.is_some() || last_parts.old != last_parts.new {
        true => names::joined(paths, " → "),
        false => names::on_one_line(file.path()).into(),
    });
    let facts =
        Some(facts(file)).filter(|facts| !facts.is_empty()).map(|facts| format!(" ({})", facts.join("; ")));
    let facts = escaped(facts.unwrap_or_default().as_bytes());
    page.foreign(margin);
    page.accented(START);
    page.styled(Style::Header, &title);
    page.put(&facts);
    let used = graph::width(margin) + START.width() + title.width() + facts.width() + 1;
    if used < width {
        page.put(" ");
        page.accented(&"━".repeat((width - used).min(1000)));
    }
    page.newline();
}

/// The same file, with the fact that `option` left it out.
pub fn left_out(file: &File, option: &str) -> File {
    let mut file = file.clone();
    file.messages.push(format!("left out by {option}"));
    file
}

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
    facts.extend(file.messages.iter().cloned());
    facts
}
