//! The *layout* is the text that parsed data is compared as. It is indented JSON with sorted keys, no
//! commas, and one spelling for each string. YAML adds these forms:
//!
//! ```text
//! {
//!   "mode": 0755            a plain scalar that a reader may take for something other than a string
//!   on: !Ref "Bucket"       a key of that kind, and a value with a tag
//!   "run": (                a string of several lines
//!     | echo "one"
//!     \ "two\r"             a line with a control character, which needs an escape
//!   ) no final newline
//!   ? [ 1 2 ]: null         a key that is a collection or has a tag
//! }
//! ```
//!
//! [`Writer`] produces the layout, and [`Line`] reads it back.

use std::borrow::Cow;
use std::ops::Range;

use super::string;

/// The number of spaces for each level of nesting.
pub const INDENT: usize = 2;

/// The most arrays and objects that may be open at once.
pub const MAX_DEPTH: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Array,
    Object,
    /// A string of several lines.
    Text,
}

impl Container {
    pub fn brackets(self) -> [u8; 2] {
        match self {
            Self::Array => *b"[]",
            Self::Object => *b"{}",
            Self::Text => *b"()",
        }
    }
}

/// Where one member of an open object is in the output.
struct Member {
    /// The key, without its quotes.
    name: Range<usize>,
    lines: Range<usize>,
}

/// An array or object that has been opened and not yet closed.
pub struct Open {
    container: Container,
    first_member: usize,
}

/// Writes values as they come. When an object is closed, its members are sorted in place.
#[derive(Default)]
pub struct Writer {
    pub out: Vec<u8>,
    /// The members of every open object, outermost first.
    members: Vec<Member>,
    scratch: Vec<u8>,
}

impl Writer {
    /// Reserves enough room for the layout of most texts of this length.
    pub fn for_input(length: usize) -> Self {
        Self { out: Vec::with_capacity(length + length / 2), ..Self::default() }
    }

    #[inline]
    pub fn indent(&mut self, depth: usize) {
        self.out.resize(self.out.len() + depth * INDENT, b' ');
    }

    /// Begins a container that has at least one item.
    #[inline]
    pub fn open(&mut self, container: Container) -> Open {
        self.out.extend([container.brackets()[0], b'\n']);
        Open { container, first_member: self.members.len() }
    }

    #[inline]
    pub fn close(&mut self, open: Open, depth: usize) {
        sort(&mut self.members[open.first_member..], &mut self.out, &mut self.scratch);
        self.members.truncate(open.first_member);
        self.indent(depth);
        self.out.push(open.container.brackets()[1]);
    }

    /// Records the member that has just been written, whose key is at `key` in the output.
    #[inline]
    pub fn end_member(&mut self, key: Range<usize>, depth: usize) {
        let quotes = usize::from(self.out[key.start] == b'"');
        let lines = key.start - depth * INDENT..self.out.len();
        self.members.push(Member { name: key.start + quotes..key.end - quotes, lines });
    }

    /// If the quoted string from `start` to the end of the output has several lines, this rewrites it
    /// with one line of output for each.
    pub fn break_lines(&mut self, start: usize, depth: usize) {
        let quoted = start + 1..self.out.len() - 1;
        if string::lines(&self.out[quoted.clone()]).nth(1).is_none() {
            return;
        }
        let text = self.out[quoted].to_vec();
        self.out.truncate(start);
        let open = self.open(Container::Text);
        let mut has_final_newline = false;
        for (line, has_newline) in string::lines(&text) {
            self.indent(depth + 1);
            let start = self.out.len();
            self.out.extend_from_slice(if line.is_empty() { b"|" } else { b"| " });
            if !string::unescape_printable(line, &mut self.out) {
                self.out.truncate(start);
                self.out.extend([b"\\ \"", line, b"\""].concat());
            }
            self.out.push(b'\n');
            has_final_newline = has_newline;
        }
        self.close(open, depth);
        if !has_final_newline {
            self.out.extend_from_slice(b" no final newline");
        }
    }
}

/// Sorts the members at the end of `out` by name. Duplicates keep their order, since a reader may take
/// either the first or the last.
fn sort(members: &mut [Member], out: &mut [u8], scratch: &mut Vec<u8>) {
    let order = |a: &Member, b: &Member| out[a.name.clone()].cmp(&out[b.name.clone()]);
    if members.is_sorted_by(|a, b| order(a, b).is_le()) {
        return;
    }
    let start = members[0].lines.start;
    members.sort_by(order);
    // One member is often nearly the whole document, so the largest is moved and not copied.
    let largest = (0..members.len()).max_by_key(|&at| members[at].lines.len()).unwrap_or(0);
    scratch.clear();
    members[..largest].iter().for_each(|member| scratch.extend_from_slice(&out[member.lines.clone()]));
    let before = scratch.len();
    members[largest + 1..].iter().for_each(|member| scratch.extend_from_slice(&out[member.lines.clone()]));
    let lines = members[largest].lines.clone();
    out.copy_within(lines.clone(), start + before);
    out[start..start + before].copy_from_slice(&scratch[..before]);
    out[start + before + lines.len()..].copy_from_slice(&scratch[before..]);
}

/// One line of a layout.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// The line with its indentation and its newline.
    pub whole: &'a [u8],
    indent: usize,
}

impl<'a> Line<'a> {
    pub fn new(whole: &'a [u8]) -> Self {
        Self { whole, indent: whole.iter().take_while(|&&byte| byte == b' ').count() }
    }

    pub fn depth(self) -> usize {
        self.indent / INDENT
    }

    fn content(self) -> &'a [u8] {
        &self.whole[self.indent..]
    }

    /// Whether this is a line of a string that has several.
    pub fn is_text(self) -> bool {
        matches!(self.content(), [b'|' | b'\\', ..])
    }

    /// The container whose items follow this line, if there is one.
    pub fn opens(self) -> Option<Container> {
        match self.whole {
            _ if self.is_text() => None,
            [.., b'[', b'\n'] => Some(Container::Array),
            [.., b'{', b'\n'] => Some(Container::Object),
            [.., b'(', b'\n'] => Some(Container::Text),
            _ => None,
        }
    }

    pub fn closes(self) -> bool {
        matches!(self.content(), [b']' | b'}' | b')', ..])
    }

    /// Where the key is in `whole`, including any quotes, if this line begins a member of an object.
    pub fn key(self) -> Option<Range<usize>> {
        let content = self.content();
        let is_colon = |at: &usize| content[*at..].starts_with(b": ");
        let length = match content.first()? {
            b'"' => Some(string::length(content)?).filter(is_colon),
            b'?' => {
                // The key may itself hold keys, but the value has no colon and space outside its quotes.
                let next = |&at: &usize| match content.get(at)? {
                    b'"' => Some(at + string::length(&content[at..])?),
                    _ => Some(at + 1),
                };
                std::iter::successors(Some(0), next).filter(is_colon).last()
            }
            _ if self.is_text() => None,
            _ => (0..content.len()).take_while(|&at| content[at] != b'"').find(is_colon),
        };
        Some(self.indent..self.indent + length?)
    }

    /// The key without its quotes. Its escapes are left as they are.
    pub fn name(self) -> Option<&'a [u8]> {
        Some(match &self.whole[self.key()?] {
            [b'"', name @ .., _] => name,
            name => name,
        })
    }

    /// The name as a path has it between quotes. Only a key with a `?` has quotes that need escaping.
    pub fn name_in_path(self) -> Option<Cow<'a, [u8]>> {
        let name = self.name()?;
        if !self.content().starts_with(b"?") {
            return Some(name.into());
        }
        let mut quoted = Vec::new();
        string::quote(name, &mut quoted);
        Some(quoted[1..quoted.len() - 1].to_vec().into())
    }
}

pub fn lines(mut text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || text.split_off(..=memchr::memchr(b'\n', text)?).map(Line::new))
}

/// Whether a layout holds several *records*, which are the values at its top level.
pub fn has_records(text: &[u8]) -> bool {
    let starts_record = |at: usize| !matches!(text.get(at), None | Some(b' ' | b']' | b'}' | b')'));
    memchr::memchr_iter(b'\n', text).any(|newline| starts_record(newline + 1))
}
