//! Bracket expressions, such as `[^a-z[:digit:]]`. The classes are those of a UTF-8 locale.

use super::{Flaw, literal, take};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Basic,
    /// `!` negates too, and a backslash escapes.
    Glob,
}

/// The C library does not count no-break spaces as white space.
pub const SPACE: &str = r"[\s--[\x{85}\x{a0}\x{2007}\x{202f}]]";
const ALNUM: &str = r"[\p{Alphabetic}\p{Nd}]";
const CNTRL: &str = r"[\p{Cc}\p{Zl}\p{Zp}]";

/// `rest` starts just after the `[`.
pub fn translate(rest: &mut &str, dialect: Dialect) -> Result<String, Flaw> {
    let mut out = String::from("[");
    if let Some(after) = rest.strip_prefix(|c| c == '^' || c == '!' && dialect == Dialect::Glob) {
        *rest = after;
        out += "^";
    }
    if rest.is_empty() {
        return Err(Flaw::EmptyBracket);
    }
    let empty = out.len();
    let starts_range = |rest: &str| rest.starts_with('-') && !rest.starts_with("-]");
    loop {
        if let Some(after) = rest.strip_prefix(']').filter(|_| out.len() > empty) {
            *rest = after;
            return Ok(out + "]");
        } else if let Some(after) = rest.strip_prefix("[:") {
            let name;
            (name, *rest) = after.split_once(":]").ok_or(Flaw::OpenBracket)?;
            out += &class(name)?;
        } else {
            let first = character(rest, dialect)?;
            out += &literal(first);
            if starts_range(rest) {
                take(rest);
                let last = if rest.starts_with("[:") { None } else { Some(character(rest, dialect)?) };
                out += &format!("-{}", literal(last.filter(|&last| last >= first).ok_or(Flaw::BadRange)?));
            }
        }
        // Neither a class nor a range can start a range.
        if starts_range(rest) && dialect == Dialect::Basic {
            return Err(Flaw::BadRange);
        }
    }
}

fn character(rest: &mut &str, dialect: Dialect) -> Result<char, Flaw> {
    match take(rest).ok_or(Flaw::OpenBracket)? {
        '[' if rest.starts_with(['.', '=']) => Err(Flaw::Collation),
        '\\' if dialect == Dialect::Glob => take(rest).ok_or(Flaw::OpenBracket),
        c => Ok(c),
    }
}

fn class(name: &str) -> Result<String, Flaw> {
    Ok(match name {
        "alnum" => ALNUM.into(),
        // Digits other than ASCII's count as letters.
        "alpha" => format!("[{ALNUM}--0-9]"),
        "upper" => r"\p{Uppercase}".into(),
        "lower" => r"\p{Lowercase}".into(),
        "space" => SPACE.into(),
        "blank" => format!(r"[{SPACE}&&[\t\p{{Zs}}]]"),
        "cntrl" => CNTRL.into(),
        "print" => format!(r"[^{CNTRL}\p{{Cn}}]"),
        "graph" => format!(r"[^{CNTRL}\p{{Cn}}{SPACE}]"),
        "punct" => format!(r"[^{CNTRL}\p{{Cn}}{SPACE}{ALNUM}]"),
        "digit" | "xdigit" => format!("[:{name}:]"),
        _ => return Err(Flaw::UnknownClass),
    })
}
