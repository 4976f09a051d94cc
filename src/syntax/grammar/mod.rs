//! Sublime Text grammars, run by syntect.

mod kinds;
mod parser;

use std::sync::LazyLock;

use syntect::parsing::{SyntaxReference, SyntaxSet};

pub use parser::Parser;

static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);

#[derive(Clone, Copy)]
pub struct Language(&'static SyntaxReference);

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.name)
    }
}

impl Language {
    /// By its name or a file extension, in any case.
    pub fn named(name: &str) -> Result<Self, String> {
        GRAMMARS.find_syntax_by_token(name.trim_start_matches('.')).map(Self).ok_or_else(|| {
            format!(
                "no syntax is named '{name}'; give a language or an extension, such as python or py, or none"
            )
        })
    }

    pub(super) fn of_file(name: &str) -> Option<Self> {
        const LEFT_OFF: [&str; 7] = ["~", ".orig", ".bak", ".old", ".new", ".in", ".rej"];
        let name = LEFT_OFF.iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
        // Only a name like Makefile identifies a language by itself. A file named `c` or `patch` could be
        // anything.
        let whole = Some(name)
            .filter(|name| name.contains(|c: char| c == '.' || c.is_ascii_uppercase()) && name.len() > 3);
        let endings = name.match_indices('.').map(|(at, _)| &name[at + 1..]);
        whole
            .into_iter()
            .chain(endings)
            .find_map(|ending| GRAMMARS.find_syntax_by_extension(ending))
            .map(Self)
    }

    pub(super) fn starting_with(line: &str) -> Option<Self> {
        // The first-line patterns are slow to compile, and all the useful ones need one of these.
        let may_tell = line.starts_with(['#', '<', '%', '{']) || line.contains("-*-");
        may_tell.then(|| GRAMMARS.find_syntax_by_first_line(line))?.map(Self)
    }

    /// Whether its grammar is known not to care how far a line is indented.
    pub(super) fn ignores_depth(self) -> bool {
        const FREE_FORM: [&str; 13] =
            ["c", "c++", "cs", "css", "go", "java", "js", "json", "php", "python", "rust", "ts", "tsx"];
        self.0.scope.build_string().split('.').nth(1).is_some_and(|name| FREE_FORM.contains(&name))
    }

    /// Whether a delimiter starts a comment or a string that continues on the next line.
    pub(super) fn opens_text(self, opener: &str) -> bool {
        ["", "x = "].iter().any(|before| {
            let mut parser = Parser::new(self);
            parser.read(&format!("{before}{opener}a"));
            parser.is_in_text()
        })
    }
}

/// The licences of the grammars, in Markdown.
pub fn acknowledgements() -> String {
    two_face::acknowledgement::listing().to_md()
}
