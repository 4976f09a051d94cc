//! Maps the scopes that grammars give to text onto the few kinds that have colours.

use std::cell::RefCell;

use hashbrown::HashMap;
use syntect::parsing::{Scope, ScopeStack};

use crate::syntax::Kind;

/// The first entry that is a prefix of a scope's name gives its kind. `None` defers to the enclosing scope.
const KINDS: [(&str, Option<Kind>); 31] = [
    ("comment", Some(Kind::Comment)),
    ("string.unquoted.plain", Some(Kind::Text)),
    ("string", Some(Kind::String)),
    ("constant.other.placeholder", Some(Kind::Constant)),
    ("constant", Some(Kind::Constant)),
    ("keyword.operator.word", Some(Kind::Keyword)),
    ("keyword.operator.logical.python", Some(Kind::Keyword)),
    ("keyword.operator", None),
    ("keyword", Some(Kind::Keyword)),
    ("storage", Some(Kind::Keyword)),
    ("entity.name.function", Some(Kind::Function)),
    ("entity.name.section", Some(Kind::Function)),
    ("entity.name.tag", Some(Kind::Function)),
    ("entity.name.constant", Some(Kind::Constant)),
    ("entity", Some(Kind::Type)),
    ("support.function", Some(Kind::Function)),
    ("support.macro", Some(Kind::Function)),
    ("support.constant", Some(Kind::Constant)),
    ("support", Some(Kind::Type)),
    ("variable.function", Some(Kind::Function)),
    ("variable.language", Some(Kind::Constant)),
    ("variable.annotation", Some(Kind::Type)),
    ("meta.interpolation", Some(Kind::Text)),
    ("meta.template.expression", Some(Kind::Text)),
    ("source", Some(Kind::Text)),
    ("markup.heading", Some(Kind::Function)),
    ("markup.raw", Some(Kind::String)),
    ("markup.bold", Some(Kind::Keyword)),
    ("markup.italic", Some(Kind::Keyword)),
    ("markup.underline.link", Some(Kind::Type)),
    ("markup.quote", Some(Kind::Comment)),
];

/// The kind of the innermost scope that has one.
pub fn innermost(scopes: &ScopeStack) -> Kind {
    scopes.as_slice().iter().rev().find_map(|&scope| of(scope)).unwrap_or(Kind::Text)
}

/// Whether any of the scopes is a comment, a string or a block of quoted code.
pub fn is_in_text(scopes: &ScopeStack) -> bool {
    scopes.as_slice().iter().any(|&scope| matches!(of(scope), Some(Kind::Comment | Kind::String)))
}

fn of(scope: Scope) -> Option<Kind> {
    thread_local! {
        static KNOWN: RefCell<HashMap<Scope, Option<Kind>>> = RefCell::default();
    }
    KNOWN.with_borrow_mut(|known| {
        *known.entry(scope).or_insert_with(|| {
            let name = scope.build_string();
            KINDS.iter().find(|(start, _)| name.starts_with(start))?.1
        })
    })
}
