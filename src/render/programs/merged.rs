//! Both files merged into one, through the line and group formats. `-D` is one set of them.

use lcsdiff::lcs::Change;

use super::template::{self, Operand, Part, Scope};
use crate::base::{Pair, Side};
use crate::diff::{Diff, Segment};
use crate::render::paint::Page;

#[derive(Clone, Debug)]
pub struct Templates {
    lines: Pair<Vec<Part>>,
    unchanged_line: Vec<Part>,
    groups: Pair<Vec<Part>>,
    unchanged_group: Vec<Part>,
    changed_group: Vec<Part>,
}

impl Templates {
    /// `lines` are the old, new and unchanged formats; `groups` those and the changed one.
    pub fn new(lines: [Option<&[u8]>; 3], groups: [Option<&[u8]>; 4]) -> Self {
        let [old_line, new_line, unchanged_line] =
            lines.map(|format| template::parse(format.unwrap_or(b"%l\n"), Scope::Line));
        let [old, new, unchanged, changed] = groups;
        let (old, new) = (old.or(changed).unwrap_or(b"%<"), new.or(changed).unwrap_or(b"%>"));
        let group = |format: &[u8]| template::parse(format, Scope::Group);
        Self {
            lines: Pair::new(old_line, new_line),
            unchanged_line,
            groups: Pair::new(old, new).map(group),
            unchanged_group: group(unchanged.unwrap_or(b"%=")),
            changed_group: group(changed.unwrap_or(&[old, new].concat())),
        }
    }

    /// The group formats of `-D NAME`.
    pub fn ifdef_groups(name: &str) -> [String; 4] {
        let name = name.replace('%', "%%");
        [
            format!("#ifndef {name}\n%<#endif /* ! {name} */\n"),
            format!("#ifdef {name}\n%>#endif /* {name} */\n"),
            "%=".into(),
            format!("#ifndef {name}\n%<#else /* {name} */\n%>#endif /* {name} */\n"),
        ]
    }

    pub fn print_unchanged(&self) -> bool {
        !(self.unchanged_group.is_empty()
            || self.unchanged_group == [Part::Text(b'=')] && self.unchanged_line.is_empty())
    }
}

pub fn print(page: &mut Page, diff: &Diff, templates: &Templates) {
    for segment in diff.whole() {
        let (parts, lines) = match &segment {
            Segment::Kept(lines) => (&templates.unchanged_group, lines),
            Segment::Changed(lines) if lines.new.is_empty() => (&templates.groups.old, *lines),
            Segment::Changed(lines) if lines.old.is_empty() => (&templates.groups.new, *lines),
            Segment::Changed(lines) => (&templates.changed_group, *lines),
        };
        Group { diff, templates, lines }.print(page, parts);
    }
}

struct Group<'a> {
    diff: &'a Diff<'a>,
    templates: &'a Templates,
    lines: &'a Change,
}

impl Group<'_> {
    fn print(&self, page: &mut Page, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Byte(byte) => page.put([*byte]),
                Part::Text(b'<') => self.lines(page, Side::Old, &self.templates.lines.old),
                Part::Text(b'>') => self.lines(page, Side::New, &self.templates.lines.new),
                Part::Text(_) => self.lines(page, Side::Old, &self.templates.unchanged_line),
                Part::Number(spec, letter) => page.put(spec.format(self.value(Operand::Letter(*letter)))),
                Part::Choice(left, right, then, otherwise) => {
                    self.print(page, if self.value(*left) == self.value(*right) { then } else { otherwise });
                }
            }
        }
    }

    fn value(&self, operand: Operand) -> usize {
        let letter = match operand {
            Operand::Constant(value) => return value,
            Operand::Letter(letter) => letter,
        };
        let lines = if letter.is_ascii_lowercase() { &self.lines.old } else { &self.lines.new };
        match letter.to_ascii_lowercase() {
            b'e' => lines.start,
            b'f' => lines.start + 1,
            b'l' => lines.end,
            b'm' => lines.end + 1,
            _ => lines.len(),
        }
    }

    fn lines(&self, page: &mut Page, side: Side, parts: &[Part]) {
        for number in side.range(self.lines) {
            let line = self.diff.kept_line(side, number);
            for part in parts {
                match part {
                    Part::Byte(byte) => page.put([*byte]),
                    Part::Text(which) => {
                        page.content(&line, b"");
                        if *which == b'L' && !line.unterminated {
                            page.newline();
                        }
                    }
                    Part::Number(spec, _) => page.put(spec.format(number + 1)),
                    Part::Choice(..) => {}
                }
            }
        }
    }
}
