//! One YAML document as a tree. An alias shares the node of its anchor, so nothing is expanded until the
//! document is written.

use std::ops::Range;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::input::data::layout::{self, Container, INDENT, MAX_DEPTH, Writer};
use crate::input::data::string;

/// The key that merges other mappings into its own.
const MERGE: &[u8] = b"<<";

/// Where a scalar or a key is in [`Document::spellings`].
pub type Spelling = Range<usize>;

#[derive(Clone)]
pub enum Node {
    Scalar(Spelling),
    Collection(Rc<Collection>),
}

pub struct Collection {
    /// The tag and a space, or nothing.
    pub tag: Spelling,
    pub container: Container,
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub struct Item {
    /// This is empty in a sequence.
    pub key: Spelling,
    pub value: Node,
}

#[derive(Default)]
pub struct Document {
    /// Every scalar, key and tag, as the layout spells it.
    pub spellings: Vec<u8>,
}

impl Document {
    fn spelling(&self, range: &Spelling) -> &[u8] {
        &self.spellings[range.clone()]
    }

    /// Returns about how many bytes a node takes when it is written at `depth`, or `None` if it is
    /// nested too deeply there.
    pub fn size(&self, node: &Node, depth: usize) -> Option<u64> {
        let line = (depth * INDENT + 1) as u64;
        match node {
            Node::Scalar(range) => {
                let text = self.spelling(range);
                Some(text.len() as u64 + line * string::lines(text).count() as u64)
            }
            Node::Collection(_) if depth >= MAX_DEPTH => None,
            Node::Collection(collection) => {
                let items = collection.items.iter();
                let sizes =
                    items.map(|item| Some(item.key.len() as u64 + self.size(&item.value, depth + 1)?));
                Some(collection.tag.len() as u64 + 2 * (line + 1) + sizes.sum::<Option<u64>>()?)
            }
        }
    }

    /// Spells a node as a key. A collection is put on one line, and it or a tag gets a `?` before it.
    pub fn key(&mut self, node: &Node) -> Spelling {
        if let Node::Scalar(range) = node
            && self.spellings[range.start] != b'!'
        {
            return range.clone();
        }
        let mut output = Output { writer: &mut Writer::default(), breaks_lines: false, max_size: u64::MAX };
        self.write(node, 0, &mut output);
        let start = self.spellings.len();
        self.spellings.push(b'?');
        for line in layout::lines(&output.writer.out) {
            self.spellings.push(b' ');
            self.spellings.extend_from_slice(line.whole.trim_ascii());
        }
        start..self.spellings.len()
    }

    /// Replaces each `<<` among the members of a mapping with the members that it merges.
    ///
    /// A key that follows the `<<` overrides a merged one. Readers disagree about a key that comes before
    /// it, so in that case the merged member is kept as well, under `<<`.
    pub fn merge(&self, members: Vec<Item>) -> Vec<Item> {
        let sources_of =
            |member: &Item| (self.spelling(&member.key) == MERGE).then(|| sources(&member.value))?;
        if members.iter().all(|member| sources_of(member).is_none()) {
            return members;
        }
        let last_places: HashMap<&[u8], usize> =
            members.iter().enumerate().map(|(at, member)| (self.spelling(&member.key), at)).collect();
        let mut merged = Vec::new();
        for (at, member) in members.iter().enumerate() {
            let Some(sources) = sources_of(member) else {
                merged.push(member.clone());
                continue;
            };
            // Where several mappings are merged at once, the first that has a key gives its value.
            let (mut taken, mut disputed) = (HashSet::new(), Vec::new());
            for source in &sources {
                for item in &source.items {
                    let key = self.spelling(&item.key);
                    match last_places.get(key) {
                        _ if key == MERGE => merged.push(item.clone()),
                        _ if taken.contains(key) => {}
                        None => merged.push(item.clone()),
                        Some(&own) if own > at || self.is_same(&members[own].value, &item.value) => {}
                        Some(_) => disputed.push(item.clone()),
                    }
                }
                taken.extend(source.items.iter().map(|item| self.spelling(&item.key)));
            }
            if !disputed.is_empty() {
                let mapping = Collection { tag: 0..0, container: Container::Object, items: disputed };
                merged.push(Item { key: member.key.clone(), value: Node::Collection(mapping.into()) });
            }
        }
        merged
    }

    fn is_same(&self, a: &Node, b: &Node) -> bool {
        match (a, b) {
            (Node::Scalar(a), Node::Scalar(b)) => self.spelling(a) == self.spelling(b),
            (Node::Collection(a), Node::Collection(b)) => {
                let is_same = |(a, b): (&Item, &Item)| {
                    self.spelling(&a.key) == self.spelling(&b.key) && self.is_same(&a.value, &b.value)
                };
                (a.container, a.items.len(), self.spelling(&a.tag))
                    == (b.container, b.items.len(), self.spelling(&b.tag))
                    && a.items.iter().zip(&b.items).all(is_same)
            }
            _ => false,
        }
    }

    /// Writes a node and its final newline. The current line has already been indented.
    pub fn write(&self, node: &Node, depth: usize, output: &mut Output) {
        match node {
            Node::Scalar(range) => {
                let (text, start) = (self.spelling(range), output.writer.out.len());
                output.writer.out.extend_from_slice(text);
                // Any tag comes before the quote.
                if let Some(quote) =
                    text.iter().position(|&byte| byte == b'"').filter(|_| output.breaks_lines)
                {
                    output.writer.break_lines(start + quote, depth);
                }
            }
            Node::Collection(collection) => self.write_collection(collection, depth, output),
        }
        output.writer.out.push(b'\n');
    }

    fn write_collection(&self, collection: &Collection, depth: usize, output: &mut Output) {
        output.writer.out.extend_from_slice(self.spelling(&collection.tag));
        if collection.items.is_empty() {
            return output.writer.out.extend(collection.container.brackets());
        }
        let open = output.writer.open(collection.container);
        for Item { key, value } in &collection.items {
            if output.is_too_large() {
                break;
            }
            output.writer.indent(depth + 1);
            let start = output.writer.out.len();
            if collection.container == Container::Object {
                output.writer.out.extend_from_slice(self.spelling(key));
                output.writer.out.extend_from_slice(b": ");
                self.write(value, depth + 1, output);
                output.writer.end_member(start..start + key.len(), depth + 1);
            } else {
                self.write(value, depth + 1, output);
            }
        }
        output.writer.close(open, depth);
    }
}

/// Where a document is written, and how.
pub struct Output<'a> {
    pub writer: &'a mut Writer,
    /// Whether a string of several lines is written line by line.
    pub breaks_lines: bool,
    /// Writing stops once the output is larger than this.
    pub max_size: u64,
}

impl Output<'_> {
    pub fn is_too_large(&self) -> bool {
        self.writer.out.len() as u64 > self.max_size
    }
}

/// Returns the mappings that the value of a `<<` merges, or `None` if it is not a mapping or a sequence of
/// mappings. A tag may give the value any meaning, so one with a tag is not merged.
fn sources(value: &Node) -> Option<Vec<Rc<Collection>>> {
    let untagged = |node: &Node, container| match node {
        Node::Collection(it) if it.container == container && it.tag.is_empty() => Some(it.clone()),
        _ => None,
    };
    match untagged(value, Container::Array) {
        Some(list) => list.items.iter().map(|item| untagged(&item.value, Container::Object)).collect(),
        None => Some(vec![untagged(value, Container::Object)?]),
    }
}
