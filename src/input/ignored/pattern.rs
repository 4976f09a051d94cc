//! A line of a `.gitignore`, rewritten so that the `ignore` crate reads it as git does.
//!
//! Left alone, the crate would ignore more than git: it takes `{a,b}` for alternatives,
//! lets `[!a]` match a slash, and has no escapes within brackets.

use std::str::Chars;

/// The crate takes only UTF-8. Any other line is widened if it negates and otherwise
/// dropped, so that it can hide nothing.
pub fn text(line: &[u8]) -> Option<String> {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let mut text = String::new();
    for chunk in line.utf8_chunks() {
        if !chunk.invalid().is_empty() && !line.starts_with(b"!") {
            return None;
        }
        text += chunk.valid();
        text += &"?".repeat(chunk.invalid().len());
    }
    Some(text)
}

/// `None` for a comment, and for a pattern that can match nothing.
pub fn translate(line: &str) -> Option<String> {
    let (negation, pattern) = line.split_at(usize::from(line.starts_with('!')));
    let pattern = without_trailing_spaces(pattern);
    let (pattern, only_directories) = pattern.strip_suffix('/').map_or((pattern, ""), |rest| (rest, "/"));
    let anchor = if pattern.contains('/') { "/" } else { "**/" };
    let pattern = pattern.strip_prefix('/').unwrap_or(pattern);
    if line.starts_with('#') || pattern.is_empty() || pattern.ends_with('/') {
        return None;
    }
    let (mut out, mut rest) = (format!("{negation}{anchor}"), pattern.chars());
    while let Some(c) = rest.next() {
        match c {
            '\\' => match rest.next()? {
                '\\' => out += r"[\]",
                escaped => out.extend(['\\', escaped]),
            },
            '{' | '}' => out.extend(['\\', c]),
            '[' => out += &bracket(&mut rest)?,
            '*' if out.ends_with("/**") => {}
            _ => out.push(c),
        }
    }
    Some(out + only_directories)
}

fn without_trailing_spaces(pattern: &str) -> &str {
    let trimmed = pattern.trim_end_matches(' ');
    let backslashes = trimmed.len() - trimmed.trim_end_matches('\\').len();
    &pattern[..pattern.len().min(trimmed.len() + backslashes % 2)]
}

/// From just after the `[`, to a plain list of the members.
fn bracket(rest: &mut Chars) -> Option<String> {
    let negated = rest.as_str().starts_with(['!', '^']);
    if negated {
        rest.next();
    }
    let (mut members, mut range_start) = (Vec::new(), None);
    loop {
        if let Some((name, after)) = rest.as_str().strip_prefix("[:").and_then(|text| text.split_once(']'))
            && let Some(name) = name.strip_suffix(':')
        {
            members.extend(('\x01'..='\x7f').filter(class(name)?));
            (*rest, range_start) = (after.chars(), None);
            continue;
        }
        let unescaped = |c, rest: &mut Chars| if c == '\\' { rest.next() } else { Some(c) };
        match (rest.next()?, range_start.take()) {
            (']', _) if !members.is_empty() => break,
            ('-', Some(first)) if !rest.as_str().starts_with(']') => {
                let last = unescaped(rest.next()?, rest)?;
                members.extend(
                    (first..=last).take_while(char::is_ascii).chain((!last.is_ascii()).then_some(last)),
                );
            }
            (c, _) => {
                range_start = unescaped(c, rest);
                members.push(range_start?);
            }
        }
    }
    // No name has a NUL, so one keeps `!` and `^` from the first place. `]` must be first, and `-` last.
    let has = |c| members.contains(&c);
    let mut out = String::from(if negated { "[!" } else { "[" });
    out.push(if has(']') { ']' } else { '\0' });
    out.extend(members.iter().filter(|c| !"]-/[".contains(**c)));
    out.extend(
        [(negated, '/'), (has('['), '['), (has('-'), '-')].into_iter().filter_map(|(is, c)| is.then_some(c)),
    );
    Some(out + "]")
}

fn class(name: &str) -> Option<fn(&char) -> bool> {
    Some(match name {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "blank" => |c| matches!(c, ' ' | '\t'),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |c| matches!(c, ' '..='~'),
        "punct" => char::is_ascii_punctuation,
        "space" => |c| matches!(c, ' ' | '\t' | '\n' | '\r'),
        "upper" => char::is_ascii_uppercase,
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    })
}
