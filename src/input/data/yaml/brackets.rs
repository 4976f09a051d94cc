//! Accepts a closing bracket that stands directly below its key:
//!
//! ```text
//! ports: [
//!   "80:80",
//! ]
//! ```
//!
//! YAML 1.2 wants it indented, and so does the parser, but the common readers do not and many files have it.

use saphyr_parser::{Event, Parser};

use crate::tokens::lines;

/// A closing bracket that is the first thing on its line.
struct Bracket {
    offset: usize,
    /// The line counts from 1 and the column from 0, as they do in the parser.
    line: usize,
    column: usize,
}

/// Returns the text with a space before each bracket that starts a line and closes a collection.
pub fn indent(text: &str) -> String {
    let starts = [0].into_iter().chain(lines::ends(text.as_bytes()));
    let mut brackets = Vec::from_iter(starts.zip(1..).filter_map(|(start, line)| {
        let column = text[start..].bytes().take_while(|&byte| byte == b' ').count();
        text[start + column..].starts_with([']', '}']).then_some(Bracket {
            offset: start + column,
            line,
            column,
        })
    }));
    // A space would change a string that has such a line, so a trial with all of them tells which are which.
    let trial = with_spaces(text, &brackets);
    let ends = Parser::new_from_str(&trial).map_while(Result::ok).filter_map(|(event, span)| {
        matches!(event, Event::SequenceEnd | Event::MappingEnd)
            .then_some((span.start.line(), span.start.col()))
    });
    let ends: hashbrown::HashSet<_> = ends.collect();
    brackets.retain(|bracket| ends.contains(&(bracket.line, bracket.column + 1)));
    with_spaces(text, &brackets)
}

fn with_spaces(text: &str, brackets: &[Bracket]) -> String {
    let (mut spaced, mut copied) = (String::with_capacity(text.len() + brackets.len()), 0);
    for bracket in brackets {
        spaced.extend([&text[copied..bracket.offset], " "]);
        copied = bracket.offset;
    }
    spaced + &text[copied..]
}
