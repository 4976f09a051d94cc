//! Notes on options that can have no effect. They are not refused, because they may come from an alias.

use std::path::{Component, Path, PathBuf};

use super::Task;
use super::args::Args;
use crate::base::Pair;
use crate::render::{self, Format, escaped};
use crate::tokens::Unit;

impl Args {
    pub fn idle_options(&self, task: &Task, render: &render::Options) -> Vec<String> {
        let mut notes = Vec::new();
        if render.paint.reader.is_gnu() || render.brief {
            return notes;
        }
        let is_numbered = match render.format {
            _ if matches!(task, Task::Ask { .. }) => false,
            Format::Unified(_) | Format::Json(_) | Format::Html(..) => true,
            Format::SideBySide(..) => render.paint.reader.is_person() || matches!(task, Task::Patch(_)),
            _ => false,
        };
        if self.display.line_numbers && !is_numbered {
            notes.push("--line-numbers has no effect on this format; it numbers a unified diff".into());
        }
        let is_inline =
            matches!(render.format, Format::Unified(_) | Format::Bare) && render.unit != Unit::Line;
        if self.display.color_moved == Some(true) && is_inline && !self.finds_moves(render) {
            notes.push("--color-moved has no effect without colour; --color=always turns that on".into());
        }
        match task {
            Task::Patch(_) if self.compare.max_size.is_some() => notes.push(
                "--max-size does not limit the total size of a patch on standard input, which is shown as it arrives".into(),
            ),
            Task::Compare(pairs) => {
                let globs = self.directories.exclude_path.iter();
                notes.extend(globs.filter_map(|glob| pairs.iter().find_map(|roots| misrooted(glob, roots))));
            }
            _ => {}
        }
        notes
    }
}

/// For a pattern that begins with a compared directory, where it should begin within it.
fn misrooted(glob: &str, roots: &Pair<PathBuf>) -> Option<String> {
    let path = Path::new(glob.strip_prefix('!').unwrap_or(glob));
    let mut names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    // A lone name matches at any depth.
    let (first, _) = names.next().zip(names.next())?;
    if roots.any(|root| root.join(first).symlink_metadata().is_ok()) {
        return None;
    }
    let real = roots.each().map(|root| root.canonicalize().ok());
    let is_root = |start: &&Path| {
        let is_named = roots.any(|root| root.file_name() == Some(start.as_os_str()));
        is_named || start.canonicalize().is_ok_and(|start| real.any(|root| root.as_ref() == Some(&start)))
    };
    let start = path.ancestors().skip(1).filter(|start| *start != Path::new(".")).find(is_root)?;
    let [glob, within] =
        [glob, path.strip_prefix(start).ok()?.to_str()?].map(|text| escaped(text.as_bytes()));
    Some(format!(
        "--exclude-path '{glob}' matches nothing, as a path starts within the compared directories; try '/{within}'"
    ))
}
