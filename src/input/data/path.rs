//! Finds the path to a line of the layout, and writes it as `jq` does.

use super::layout::{self, Line};

/// The latest item of a container that is still open.
struct Step {
    index: usize,
    /// The offset of the item's first line.
    start: usize,
}

/// Follows one layout from its beginning.
#[derive(Default)]
pub struct Paths {
    /// The lines before this offset have been read.
    read: usize,
    /// The first step is the record.
    steps: Vec<Step>,
}

impl Paths {
    /// Returns the path of the line that starts at `offset`, which must not decrease between calls.
    /// If there are several `records`, they count as an array.
    pub fn at(&mut self, text: &[u8], offset: usize, records: bool) -> Vec<u8> {
        for line in layout::lines(&text[self.read..]) {
            if self.read > offset {
                break;
            }
            self.advance(line);
        }
        let mut path = Vec::new();
        for step in self.steps.iter().skip(usize::from(!records)) {
            match layout::lines(&text[step.start..]).next().and_then(Line::name_in_path) {
                Some(name) if is_identifier(&name) => path.extend([b".", &*name].concat()),
                Some(name) => path.extend([b"[\"", &*name, b"\"]"].concat()),
                None => path.extend(format!("[{}]", step.index).bytes()),
            }
        }
        if !path.starts_with(b".") {
            path.insert(0, b'.');
        }
        path
    }

    fn advance(&mut self, line: Line) {
        let start = self.read;
        self.read += line.whole.len();
        self.steps.truncate(line.depth() + 1);
        match self.steps.get_mut(line.depth()) {
            // These lines have the path of the value that they belong to.
            _ if line.closes() || line.is_text() => {}
            Some(step) => *step = Step { index: step.index + 1, start },
            None => self.steps.push(Step { index: 0, start }),
        }
    }
}

/// Whether a key can follow a dot without quotes.
pub(super) fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
