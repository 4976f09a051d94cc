//! Answers about the LCS itself, as text or JSON.

use std::fmt::Display;

use crate::render::paint::Page;
use crate::render::reports::json;
use crate::tokens::{Unit, lines};

/// The tokens of a common subsequence.
pub type Subsequence<'a> = [&'a [u8]];

/// How an answer is printed.
#[derive(Clone, Copy)]
pub struct Form {
    pub unit: Unit,
    pub json: bool,
}

pub(super) fn open_object(page: &mut Page, form: Form) {
    write!(page, r#"{{"version":1,"unit":"{}","#, form.unit.name());
}

/// A number alone, or as the field `name`.
pub fn number(page: &mut Page, form: Form, name: &str, value: impl Display) {
    if form.json {
        open_object(page, form);
        writeln!(page, r#""{name}":{value}}}"#);
    } else {
        writeln!(page, "{value}");
    }
}

/// A string in JSON, since readers round large numbers.
pub fn count(page: &mut Page, form: Form, count: impl Display) {
    let quote = if form.json { "\"" } else { "" };
    number(page, form, "count", format_args!("{quote}{count}{quote}"));
}

pub fn subsequence(page: &mut Page, form: Form, tokens: &Subsequence) {
    if form.json {
        open_object(page, form);
        close_with_subsequence(page, form, tokens);
    } else {
        spell(page, form, tokens);
    }
}

/// One of a list, on one line: as an array where joined tokens would be `ambiguous`.
pub fn listed(page: &mut Page, form: Form, tokens: &Subsequence, ambiguous: bool) {
    if ambiguous && !form.json {
        let unit = form.unit;
        json::array(page, tokens, |page, token| {
            json::string(page, if unit == Unit::Line { lines::body(token) } else { token })
        });
        page.newline();
    } else {
        subsequence(page, form, tokens);
    }
}

/// The tokens as text, with a space between words.
fn joined(tokens: &Subsequence, unit: Unit) -> Vec<u8> {
    tokens.join(if unit == Unit::Word { &b" "[..] } else { b"" })
}

pub(super) fn spell(page: &mut Page, form: Form, tokens: &Subsequence) {
    let unit = form.unit;
    let text = joined(tokens, unit);
    page.text_lines(&text);
    if unit != Unit::Line || text.last().is_some_and(|&last| last != b'\n') {
        page.newline();
    }
}

pub(super) fn close_with_subsequence(page: &mut Page, form: Form, tokens: &Subsequence) {
    write!(page, r#""length":{},"#, tokens.len());
    json::text(page, "lcs", &joined(tokens, form.unit));
    page.put(",");
    tokens_field(page, "tokens", tokens);
    page.put("}\n");
}

/// The field `name`, and `name_hex` if some token is not UTF-8.
pub(super) fn tokens_field(page: &mut Page, name: &str, tokens: &Subsequence) {
    write!(page, r#""{name}":"#);
    json::array(page, tokens, |page, token| json::string(page, token));
    if tokens.iter().any(|token| str::from_utf8(token).is_err()) {
        write!(page, r#","{name}_hex":"#);
        json::array(page, tokens, |page, token| json::hex(page, token));
    }
}
