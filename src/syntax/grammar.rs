//! Sublime Text grammars, run by syntect.
//!
//! Parsing a line depends only on its text and the state before it. The two sides of a diff, and the commits
//! of a log, repeat the same lines in the same states, so each thread numbers the states and caches the
//! result for each line.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::LazyLock;

use hashbrown::HashMap;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxReference, SyntaxSet};

use super::{Kind, Run};

static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);

/// A thread clears its cache once it takes about this many bytes.
const MEMORY: usize = 16 << 20;
const BYTES_PER_LINE: usize = 150;
const BYTES_PER_STATE: usize = 1000;

/// How many states with the same scopes are compared with a new one.
const MOST_ALIKE: usize = 16;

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

    pub(super) fn start(self) -> State {
        MEMO.with_borrow_mut(|memo| memo.number(ParseState::new(self.0), ScopeStack::new()))
    }
}

/// A grammar's state between two lines. It is valid on its thread until the next [`tidy`].
#[derive(Clone, Copy)]
pub struct State(usize);

impl State {
    /// The runs of a line, which has no line ending, and the state after it.
    pub fn after(self, line: &str) -> (Arc<[Run]>, Self) {
        MEMO.with_borrow_mut(|memo| {
            memo.states[self.0].lines.get(line).cloned().unwrap_or_else(|| memo.read(self, line))
        })
    }

    /// Whether it is within a comment, a string or a block of quoted code.
    pub fn is_in_text(self) -> bool {
        MEMO.with_borrow_mut(|Memo { states, kinds, .. }| {
            let mut scopes = states[self.0].scopes.as_slice().iter();
            scopes.any(|&scope| matches!(kinds.of(scope), Some(Kind::Comment | Kind::String)))
        })
    }
}

/// Clears the cache if it has grown too large.
pub fn tidy() {
    MEMO.with_borrow_mut(|memo| {
        if memo.bytes > MEMORY {
            *memo = Memo::default();
        }
    });
}

/// The licences of the grammars, in Markdown.
pub fn acknowledgements() -> String {
    two_face::acknowledgement::listing().to_md()
}

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::default();
}

#[derive(Default)]
struct Memo {
    states: Vec<Known>,
    by_scopes: HashMap<Vec<Scope>, Vec<State>>,
    kinds: Kinds,
    bytes: usize,
}

struct Known {
    parser: ParseState,
    scopes: ScopeStack,
    /// The lines that have been read in this state.
    lines: HashMap<Box<str>, (Arc<[Run]>, State)>,
}

impl Memo {
    fn number(&mut self, parser: ParseState, scopes: ScopeStack) -> State {
        let alike = self.by_scopes.entry_ref(scopes.as_slice()).or_default();
        let is_same =
            |state: &&State| self.states[state.0].parser == parser && self.states[state.0].scopes == scopes;
        if let Some(&known) = alike.iter().rev().take(MOST_ALIKE).find(is_same) {
            return known;
        }
        alike.push(State(self.states.len()));
        self.states.push(Known { parser, scopes, lines: HashMap::new() });
        self.bytes += BYTES_PER_STATE;
        State(self.states.len() - 1)
    }

    /// If the grammar fails on a line, the line has no colours and the state is unchanged.
    fn read(&mut self, before: State, line: &str) -> (Arc<[Run]>, State) {
        let (mut parser, mut scopes) =
            (self.states[before.0].parser.clone(), self.states[before.0].scopes.clone());
        let read = match self.runs(&mut parser, &mut scopes, line) {
            Some(runs) => (runs.into(), self.number(parser, scopes)),
            None => (Arc::default(), before),
        };
        self.bytes += line.len() + BYTES_PER_LINE;
        self.states[before.0].lines.insert(line.into(), read.clone());
        read
    }

    fn runs(&mut self, parser: &mut ParseState, scopes: &mut ScopeStack, line: &str) -> Option<Vec<Run>> {
        let steps = parser.parse_line(&format!("{line}\n"), &GRAMMARS).ok()?;
        let mut runs: Vec<Run> = Vec::new();
        for (end, step) in
            steps.iter().map(|(at, step)| (line.len().min(*at), Some(step))).chain([(line.len(), None)])
        {
            let start = runs.last().map_or(0, |run| run.end);
            if end > start {
                let kind = scopes
                    .as_slice()
                    .iter()
                    .rev()
                    .find_map(|&scope| self.kinds.of(scope))
                    .unwrap_or(Kind::Text);
                match runs.last_mut() {
                    Some(last)
                        if last.kind == kind || line.as_bytes()[start..end].trim_ascii().is_empty() =>
                    {
                        last.end = end
                    }
                    _ => runs.push(Run { end, kind }),
                }
            }
            step.map(|step| scopes.apply(step)).transpose().ok()?;
        }
        Some(runs)
    }
}

#[derive(Default)]
struct Kinds(HashMap<Scope, Option<Kind>>);

impl Kinds {
    fn of(&mut self, scope: Scope) -> Option<Kind> {
        *self.0.entry(scope).or_insert_with(|| {
            let name = scope.build_string();
            KINDS.iter().find(|(start, _)| name.starts_with(start))?.1
        })
    }
}
