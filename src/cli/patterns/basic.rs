//! POSIX basic regular expressions, with GNU's extensions.

use super::bracket::{self, Dialect};
use super::{Flaw, literal, take};

/// The largest count that GNU diff accepts.
const MAX_COUNT: u32 = 32767;

pub fn translate(mut rest: &str) -> Result<String, Flaw> {
    let mut out = String::new();
    // The starts of the open groups, and of the last item that can be repeated. Where there is none, as after
    // an anchor, repetition operators are literal.
    let (mut groups, mut atom) = (Vec::new(), None);
    let mut at_start = true;
    while let Some(c) = take(&mut rest) {
        let escaped = if c == '\\' { Some(take(&mut rest).ok_or(Flaw::TrailingBackslash)?) } else { None };
        let (start, was_at_start) = (out.len(), std::mem::take(&mut at_start));
        let repeat = match (c, escaped) {
            ('*', _) | (_, Some('+' | '?')) if atom.is_some() => Some(escaped.unwrap_or(c).to_string()),
            (_, Some('{')) if atom.is_some() => Some(counts(&mut rest)?),
            _ => None,
        };
        if let (Some(repeat), Some(atom)) = (repeat, atom) {
            // Grouped, so that a second repeat is not read as making the first lazy.
            out.insert_str(atom, "(?:");
            out += &format!("){repeat}");
            continue;
        }
        let anchor = match (c, escaped) {
            (_, Some('b')) => Some(r"\b"),
            (_, Some('B')) => Some(r"\B"),
            (_, Some('<')) => Some(r"\<"),
            (_, Some('>')) => Some(r"\>"),
            (_, Some('`')) => Some("^"),
            (_, Some('\'')) => Some("$"),
            ('^', _) if was_at_start => Some("^"),
            ('$', _) if ends_branch(rest) => Some("$"),
            _ => None,
        };
        if let Some(anchor) = anchor {
            out += anchor;
            atom = None;
            continue;
        }
        atom = Some(start);
        match (c, escaped) {
            (_, Some('(')) => {
                groups.push(start);
                out += "(?:";
                (atom, at_start) = (None, true);
            }
            (_, Some(')')) => {
                atom = Some(groups.pop().ok_or(Flaw::UnopenedGroup)?);
                out += ")";
            }
            (_, Some('|')) | ('\n', _) => {
                out += "|";
                (atom, at_start) = (None, true);
            }
            (_, Some('1'..='9')) => return Err(Flaw::BackReference),
            (_, Some(class @ ('w' | 'W'))) => out += &format!("\\{class}"),
            (_, Some('s')) => out += bracket::SPACE,
            (_, Some('S')) => out += &format!("[^{}]", bracket::SPACE),
            ('.', _) => out += ".",
            ('[', _) => out += &bracket::translate(&mut rest, Dialect::Basic)?,
            _ => out += &literal(escaped.unwrap_or(c)),
        }
    }
    if groups.is_empty() { Ok(out) } else { Err(Flaw::OpenGroup) }
}

fn ends_branch(rest: &str) -> bool {
    rest.is_empty() || [r"\)", r"\|", "\n"].iter().any(|end| rest.starts_with(end))
}

/// `\{LEAST,MOST\}` or a shorter form, from just after its `\{`.
fn counts(rest: &mut &str) -> Result<String, Flaw> {
    let given;
    (given, *rest) = rest.split_once(r"\}").ok_or(Flaw::OpenCount)?;
    let count = |digits: &str| match digits {
        "" => Ok(None),
        _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(Some(digits.parse().unwrap_or(u32::MAX))),
        _ => Err(Flaw::BadCount),
    };
    let (least, most) = given.split_once(',').unwrap_or((given, given));
    let (least, most) = (count(least)?.unwrap_or(0), count(most)?);
    match most {
        _ if given.is_empty() || most.is_some_and(|most| most < least) => Err(Flaw::BadCount),
        _ if most.unwrap_or(least) > MAX_COUNT => Err(Flaw::TooBig),
        Some(most) => Ok(format!("{{{least},{most}}}")),
        None => Ok(format!("{{{least},}}")),
    }
}
