//! `--ignore-key`: reads paths, and removes the values that they select from a layout.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::layout::{self, Container, INDENT, Line};
use super::path::is_identifier;
use super::string;

/// This line stands for an ignored element of an array, so that the later ones keep their indexes.
const PLACEHOLDER: &[u8] = b"(ignored)\n";

#[derive(Clone)]
pub struct KeyPath {
    /// The path as it was typed.
    pub text: String,
    steps: Vec<Step>,
    /// Whether it has selected a value in any file so far.
    matched: Arc<AtomicBool>,
}

#[derive(Clone)]
struct Step {
    /// Whether the step follows `..`, and so may be taken at any depth.
    any_depth: bool,
    selector: Selector,
}

#[derive(Clone, PartialEq)]
enum Selector {
    /// A key as the layout spells it, without its quotes.
    Key(Vec<u8>),
    Index(usize),
    AnyElement,
}

impl KeyPath {
    pub fn parse(text: &str) -> Result<Self, String> {
        if !text.starts_with('.') {
            return Err("a path starts with a dot, as in .meta, .items[].id or ..updated_at".into());
        }
        let (mut rest, mut steps) = (text, Vec::new());
        while !rest.is_empty() {
            let after_dots = rest.strip_prefix("..").or(rest.strip_prefix('.'));
            let any_depth = rest.starts_with("..");
            let selector;
            (selector, rest) = match (after_dots, after_dots.unwrap_or(rest).strip_prefix('[')) {
                (_, Some(inside)) => in_brackets(inside)?,
                (Some(name), None) => after_dot(name)?,
                (None, None) => return Err(format!("expected '.' or '[' before '{rest}'")),
            };
            steps.push(Step { any_depth, selector });
        }
        Ok(Self { text: text.into(), steps, matched: Arc::default() })
    }

    pub fn has_index(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.selector, Selector::Index(_)))
    }

    pub fn has_matched(&self) -> bool {
        self.matched.load(Relaxed)
    }

    fn starts_with_element(&self) -> bool {
        !self.steps[0].any_depth && !matches!(self.steps[0].selector, Selector::Key(_))
    }
}

/// Reads the selector after an opening bracket, and returns it with the rest of the path.
fn in_brackets(text: &str) -> Result<(Selector, &str), String> {
    let (selector, rest) = if text.starts_with('"') {
        quoted(text)?
    } else {
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        match digits {
            "" => (Selector::AnyElement, rest),
            _ => (Selector::Index(digits.parse().map_err(|_| "the index is too large")?), rest),
        }
    };
    Ok((selector, rest.strip_prefix(']').ok_or(r#"brackets must be [], [INDEX] or ["KEY"]"#)?))
}

fn after_dot(text: &str) -> Result<(Selector, &str), String> {
    if text.starts_with('"') {
        return quoted(text);
    }
    match text.split_at(text.find(['.', '[']).unwrap_or(text.len())) {
        ("", _) => Err("a dot must be followed by a key or by brackets".into()),
        ("*", _) => {
            Err("a path has no wildcard for a key; use [] for any element and .. for any depth".into())
        }
        (name, rest) if is_identifier(name.as_bytes()) => Ok((Selector::Key(name.into()), rest)),
        (name, _) => Err(format!("the key '{name}' needs brackets and quotes, as in .[{name:?}]")),
    }
}

fn quoted(text: &str) -> Result<(Selector, &str), String> {
    let mut key = Vec::new();
    let end = string::copy(text.as_bytes(), 0, &mut key).map_err(|_| "a quoted key must be a JSON string")?;
    Ok((Selector::Key(key[1..key.len() - 1].into()), &text[end..]))
}

/// A path that has matched as far as one of its steps.
#[derive(Clone, Copy, PartialEq)]
struct Progress {
    path: usize,
    step: usize,
}

struct Remover<'a, Lines> {
    paths: &'a [KeyPath],
    lines: Lines,
    out: Vec<u8>,
    /// The paths that may match within each open container, outermost first.
    live: Vec<Progress>,
}

/// Returns `text` without the values that `paths` select.
///
/// If the comparison has several `records`, a path that starts with brackets selects among them, as it
/// does in a hunk's header. Every other path applies within each record.
pub fn remove(text: &[u8], paths: &[KeyPath], records: bool) -> Vec<u8> {
    let (lines, out) = (layout::lines(text), Vec::with_capacity(text.len()));
    let mut remover = Remover { paths, lines, out, live: Vec::new() };
    remover.items(None, 0, |remover, _, index| {
        let mut is_ignored = false;
        for (number, path) in paths.iter().enumerate() {
            let start = Progress { path: number, step: 0 };
            if records && path.starts_with_element() {
                is_ignored |= remover.take_step(start, None, index, 0);
            } else {
                remover.live.push(start);
            }
        }
        is_ignored
    });
    remover.out
}

impl<'a, Lines: Iterator<Item = Line<'a>>> Remover<'a, Lines> {
    /// Copies the items of a container, or the records if there is none, and returns its closing line.
    /// For each item, `select` adds the paths that go on within it, and tells whether one ends at it.
    fn items(
        &mut self,
        container: Option<Container>,
        depth: usize,
        select: impl Fn(&mut Self, Line, usize) -> bool,
    ) -> Option<Line<'a>> {
        let (outer, mut index, mut placeholders) = (self.live.len(), 0, 0);
        loop {
            let line = self.lines.next()?;
            if line.closes() {
                return Some(line);
            }
            let start = self.out.len();
            if select(self, line, index) {
                // The value is still searched, because another path may match only within it.
                self.value(line, outer);
                self.out.truncate(start);
                placeholders += usize::from(container != Some(Container::Object));
            } else {
                for _ in 0..std::mem::take(&mut placeholders) {
                    self.out.extend(std::iter::repeat_n(&b' ', depth * INDENT).chain(PLACEHOLDER));
                }
                self.value(line, outer);
            }
            self.live.truncate(outer);
            index += 1;
        }
    }

    /// Copies the value that begins with `line`. The paths in `live[first..]` may match within it.
    fn value(&mut self, line: Line<'a>, first: usize) {
        self.out.extend_from_slice(line.whole);
        let Some(container) = line.opens() else { return };
        let (start, end) = (self.out.len(), self.live.len());
        let live = if container == Container::Text { end..end } else { first..end };
        let closing = self.items(Some(container), line.depth() + 1, |remover, item, index| {
            let name =
                (container == Container::Object && !live.is_empty()).then(|| item.name_in_path()).flatten();
            let mut is_ignored = false;
            for at in live.clone() {
                is_ignored |= remover.take_step(remover.live[at], name.as_deref(), index, end);
            }
            is_ignored
        });
        if self.out.len() == start {
            // A container that has lost all its items must look like one that never had any.
            self.out.pop();
            self.out.extend([container.brackets()[1], b'\n']);
        } else if let Some(closing) = closing {
            self.out.extend_from_slice(closing.whole);
        }
    }

    /// Tries the next step of a path on an item, which has a `name` if it is a member of an object.
    /// Returns whether the path ends there. What can still match is added to `live[first..]`.
    fn take_step(&mut self, progress: Progress, name: Option<&[u8]>, index: usize, first: usize) -> bool {
        let path = &self.paths[progress.path];
        let step = &path.steps[progress.step];
        let matches = match &step.selector {
            Selector::Key(key) => name == Some(key),
            Selector::Index(wanted) => name.is_none() && index == *wanted,
            Selector::AnyElement => name.is_none(),
        };
        let is_last = progress.step + 1 == path.steps.len();
        let next = Progress { step: progress.step + 1, ..progress };
        for (goes_on, progress) in [(step.any_depth, progress), (matches && !is_last, next)] {
            if goes_on && !self.live[first..].contains(&progress) {
                self.live.push(progress);
            }
        }
        // Both sides share this flag, so writing it every time would slow their threads.
        if matches && is_last && !path.has_matched() {
            path.matched.store(true, Relaxed);
        }
        matches && is_last
    }
}
