//! Reads YAML 1.2 from the events of `saphyr-parser`, which keep each scalar's spelling, style and tag.

mod brackets;
mod document;
mod scalar;

use hashbrown::HashMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Span, Tag};

use super::Flaw;
use super::layout::{Container, MAX_DEPTH, Writer};
use crate::tokens::lines;
use document::{Collection, Document, Item, Node, Output, Spelling};

/// The aliases of a file may add this many bytes to its layout, or `ALIAS_FACTOR` times the size of the
/// file if that is more.
const ALIAS_BYTES: u64 = 32 << 20;
const ALIAS_FACTOR: u64 = 10;

/// A sequence or mapping that has not ended yet.
struct Open {
    collection: Collection,
    anchor: usize,
    start: Marker,
    /// The key whose value comes next.
    key: Option<Spelling>,
}

struct Reader<'a> {
    text: &'a str,
    writer: Writer,
    max_size: u64,
    document: Document,
    open: Vec<Open>,
    /// The finished nodes of this document that have an anchor, by the parser's number for it.
    anchors: HashMap<usize, Node>,
    /// The bytes that aliases have added so far.
    expansion: u64,
    /// The number of the text's last line, if no line break ends it.
    unfinished_line: Option<usize>,
}

pub fn lay_out(text: &str, max_size: u64) -> Result<Vec<u8>, Flaw> {
    // YAML forbids these, and the parser would take a NUL for the end of the text.
    if let Some(at) = text.bytes().position(|byte| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r')) {
        return Err(Flaw::new(at, "invalid YAML: a control character"));
    }
    if let Some(at) = doubtful_line_break(text) {
        return Err(Flaw::new(at, "a Unicode line break after a #, which ends a comment only in YAML 1.1"));
    }
    match read(text, text, max_size) {
        Err(flaw) if text[flaw.at..].starts_with([']', '}']) => read(text, &brackets::indent(text), max_size),
        result => result,
    }
}

/// Finds a character that hides the rest of its line from some readers and not from others.
fn doubtful_line_break(text: &str) -> Option<usize> {
    let mut searched = 0;
    memchr::memchr_iter(b'#', text.as_bytes()).find_map(|at| {
        if at < searched {
            return None;
        }
        searched =
            at + text[at..].find(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).unwrap_or(text.len() - at);
        text[searched..].starts_with(|c: char| !c.is_ascii()).then_some(searched)
    })
}

/// Parses `source`, which has the same lines as `text`. A flaw is placed in `text`.
fn read(text: &str, source: &str, max_size: u64) -> Result<Vec<u8>, Flaw> {
    let mut reader = Reader {
        text,
        writer: Writer::for_input(text.len()),
        max_size,
        document: Document::default(),
        open: Vec::new(),
        anchors: HashMap::new(),
        expansion: 0,
        unfinished_line: (!text.ends_with(['\n', '\r'])).then(|| lines::ends(text.as_bytes()).count() + 1),
    };
    for event in Parser::new_from_str(source) {
        let (event, span) = event.map_err(|error| {
            Flaw::new(offset(text, error.marker()), format!("invalid YAML: {}", error.info()))
        })?;
        reader.read(event, span)?;
    }
    Ok(reader.writer.out)
}

impl Reader<'_> {
    fn read(&mut self, event: Event, span: Span) -> Result<(), Flaw> {
        let (node, anchor) = match event {
            Event::Scalar(value, style, anchor, tag) => {
                let start = self.document.spellings.len();
                let value = self.without_supplied_newline(&value, style, span);
                scalar::write(value, style, tag.as_deref(), &mut self.document.spellings);
                (Node::Scalar(start..self.document.spellings.len()), anchor)
            }
            Event::Alias(anchor) => (self.alias(anchor, span)?, 0),
            Event::SequenceStart(anchor, tag) => {
                return self.begin(Container::Array, anchor, tag.as_deref(), span);
            }
            Event::MappingStart(anchor, tag) => {
                return self.begin(Container::Object, anchor, tag.as_deref(), span);
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { mut collection, anchor, .. }) = self.open.pop() else { return Ok(()) };
                collection.items = self.document.merge(collection.items);
                collection.items.shrink_to_fit();
                (Node::Collection(collection.into()), anchor)
            }
            _ => return Ok(()),
        };
        // The parser numbers anchors from 1.
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        match self.open.last_mut() {
            None => return self.finish_document(&node, span),
            Some(Open { collection, key: key @ None, .. }) if collection.container == Container::Object => {
                *key = Some(self.document.key(&node));
            }
            Some(Open { collection, key, .. }) => {
                collection.items.push(Item { key: key.take().unwrap_or_default(), value: node });
            }
        }
        Ok(())
    }

    fn begin(
        &mut self,
        container: Container,
        anchor: usize,
        tag: Option<&Tag>,
        span: Span,
    ) -> Result<(), Flaw> {
        if self.open.len() == MAX_DEPTH {
            return Err(Flaw::too_deep(offset(self.text, &span.start), "YAML"));
        }
        // To YAML, `{{ name }}` is a mapping whose key is a mapping. Read that way, it would equal `{{ "name" }}`.
        let is_doubled = |outer: &&Open| {
            [outer.collection.container, container] == [Container::Object; 2]
                && outer.start.index() + 1 == span.start.index()
        };
        if let Some(outer) = self.open.last().filter(is_doubled) {
            return Err(Flaw::new(
                offset(self.text, &outer.start),
                "found a template's {{, which is not data",
            ));
        }
        let start = self.document.spellings.len();
        if let Some(tag) = tag {
            scalar::write_tag(tag, &mut self.document.spellings);
        }
        let collection =
            Collection { tag: start..self.document.spellings.len(), container, items: Vec::new() };
        self.open.push(Open { collection, anchor, start: span.start, key: None });
        Ok(())
    }

    /// Returns the node that an alias stands for, if expanding it stays within the limits.
    fn alias(&mut self, anchor: usize, span: Span) -> Result<Node, Flaw> {
        let text = self.text;
        let flaw = |cause: &str| {
            let at = offset(text, &span.start);
            let name = text[at..].split(|c: char| c.is_whitespace() || ",[]{}".contains(c)).next();
            Flaw::new(at, format!("the alias {} {cause}", name.unwrap_or_default()))
        };
        let node = self.anchors.get(&anchor);
        let node = node.ok_or_else(|| flaw("refers to a value that contains it, or to another document"))?;
        let size = self.document.size(node, self.open.len());
        self.expansion +=
            size.ok_or_else(|| flaw(&format!("nests the YAML over {MAX_DEPTH} levels deep")))?;
        let limit = ALIAS_BYTES.max(ALIAS_FACTOR * text.len() as u64);
        if self.expansion > limit {
            return Err(flaw(&format!(
                "takes the expansion of aliases past the limit of {} MiB",
                limit >> 20
            )));
        }
        Ok(node.clone())
    }

    /// If a block scalar runs to the end of a text that has no final line break, the parser supplies one.
    /// The readers that derive from libyaml do not, so this takes it off again.
    fn without_supplied_newline<'v>(&self, value: &'v str, style: ScalarStyle, span: Span) -> &'v str {
        let is_block = matches!(style, ScalarStyle::Literal | ScalarStyle::Folded);
        if !is_block || self.unfinished_line != Some(span.end.line()) {
            return value;
        }
        let last_line = self.text.rsplit(['\n', '\r']).next().unwrap_or_default();
        let ends_text = span.end.col() >= last_line.chars().count();
        // A last line of spaces is part of the value only if they go beyond the block's indentation.
        let is_spaces = |line: &str| line.bytes().all(|byte| byte == b' ');
        let has_last_line = |value: &&str| {
            !is_spaces(last_line)
                || value.rsplit('\n').next().is_some_and(|it| !it.is_empty() && is_spaces(it))
        };
        value.strip_suffix('\n').filter(|_| ends_text).filter(has_last_line).unwrap_or(value)
    }

    fn finish_document(&mut self, root: &Node, span: Span) -> Result<(), Flaw> {
        let mut output = Output { writer: &mut self.writer, breaks_lines: true, max_size: self.max_size };
        self.document.write(root, 0, &mut output);
        if output.is_too_large() {
            return Err(Flaw::too_large(offset(self.text, &span.start), self.max_size));
        }
        self.document.spellings.clear();
        self.anchors = HashMap::new();
        Ok(())
    }
}

/// Converts the parser's line and column to an offset in bytes.
#[cold]
fn offset(text: &str, marker: &Marker) -> usize {
    let mut starts = [0].into_iter().chain(lines::ends(text.as_bytes()));
    let start = starts.nth(marker.line().saturating_sub(1)).unwrap_or(text.len());
    text[start..].char_indices().nth(marker.col()).map_or(text.len(), |(at, _)| start + at)
}
