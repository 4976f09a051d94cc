//! Parses a text line by line, through a cache.
//!
//! The result for a line depends only on its text and on the state before it. The two sides of a diff, and
//! the commits of a log, repeat the same lines in the same states, so all threads share their results.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use syntect::parsing::{ParseState, Scope, ScopeStack};

use super::{GRAMMARS, Language, kinds};
use crate::syntax::{Kind, Run};

/// Once the cache takes about this many bytes, new parsers get a new one.
const MEMORY: usize = 64 << 20;
const BYTES_PER_LINE: usize = 150;
const BYTES_PER_STATE: usize = 1000;

/// How many states with the same scopes are compared with a new one.
const MOST_ALIKE: usize = 16;

#[derive(Clone)]
pub struct Parser {
    cache: Arc<Mutex<Cache>>,
    /// The number that this cache gave to the state before the next line.
    state: usize,
}

impl Parser {
    pub fn new(language: Language) -> Self {
        static LATEST: LazyLock<Mutex<Arc<Mutex<Cache>>>> = LazyLock::new(Mutex::default);
        let mut latest = lock(&LATEST);
        if lock(&latest).bytes > MEMORY {
            *latest = Arc::default();
        }
        let state =
            lock(&latest).number(State { parser: ParseState::new(language.0), scopes: ScopeStack::new() });
        Self { cache: latest.clone(), state }
    }

    /// Returns the runs of the next line, which has no line ending. If the grammar fails on it, it has none,
    /// and the state is unchanged.
    pub fn read(&mut self, line: &str) -> Arc<[Run]> {
        let before = self.state;
        let mut state = {
            let known = &lock(&self.cache).states[before];
            if let Some((runs, after)) = known.lines.get(line) {
                self.state = *after;
                return runs.clone();
            }
            known.state.clone()
        };
        let parsed = state.parse(line);
        let mut cache = lock(&self.cache);
        self.state = if parsed.is_some() { cache.number(state) } else { before };
        let runs: Arc<[Run]> = parsed.unwrap_or_default().into();
        cache.bytes += line.len() + BYTES_PER_LINE;
        cache.states[before].lines.insert(line.into(), (runs.clone(), self.state));
        runs
    }

    /// Whether the next line starts within a comment, a string or a block of quoted code.
    pub fn is_in_text(&self) -> bool {
        // Some grammars give a string's scope only to the words in it, as JavaScript's does for templates.
        let word = self.clone().read("a");
        word.iter().any(|run| matches!(run.kind, Kind::Comment | Kind::String))
            || kinds::is_in_text(&lock(&self.cache).states[self.state].state.scopes)
    }
}

/// A panic ends the program, so a poisoned lock is never seen.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A grammar's state between two lines.
#[derive(Clone, PartialEq)]
struct State {
    parser: ParseState,
    scopes: ScopeStack,
}

// SAFETY: `ParseState` is not `Send` only because Oniguruma's `Region` holds raw pointers. They point to
// arrays from `malloc` that the region owns alone: a clone copies them, and they refer to no thread's data.
unsafe impl Send for State {}

impl State {
    fn parse(&mut self, line: &str) -> Option<Vec<Run>> {
        let steps = self.parser.parse_line(&format!("{line}\n"), &GRAMMARS).ok()?;
        let steps = steps.iter().map(|(at, step)| (line.len().min(*at), Some(step)));
        let mut runs: Vec<Run> = Vec::new();
        for (end, step) in steps.chain([(line.len(), None)]) {
            let start = runs.last().map_or(0, |run| run.end);
            if end > start {
                let (kind, is_blank) =
                    (kinds::innermost(&self.scopes), line.as_bytes()[start..end].trim_ascii().is_empty());
                match runs.last_mut() {
                    Some(last) if last.kind == kind || is_blank => last.end = end,
                    _ => runs.push(Run { end, kind }),
                }
            }
            step.map(|step| self.scopes.apply(step)).transpose().ok()?;
        }
        Some(runs)
    }
}

#[derive(Default)]
struct Cache {
    states: Vec<Known>,
    by_scopes: HashMap<Vec<Scope>, Vec<usize>>,
    bytes: usize,
}

struct Known {
    state: State,
    /// The lines that have been read in this state, each with its runs and the number of the state after it.
    lines: HashMap<Box<str>, (Arc<[Run]>, usize)>,
}

impl Cache {
    fn number(&mut self, state: State) -> usize {
        let alike = self.by_scopes.entry_ref(state.scopes.as_slice()).or_default();
        if let Some(&known) = alike.iter().rev().take(MOST_ALIKE).find(|&&at| self.states[at].state == state)
        {
            return known;
        }
        alike.push(self.states.len());
        self.states.push(Known { state, lines: HashMap::new() });
        self.bytes += BYTES_PER_STATE;
        self.states.len() - 1
    }
}

#[test]
fn a_parser_keeps_its_state_when_a_full_cache_is_replaced() {
    let python = Language::named("python").unwrap();
    let mut parser = Parser::new(python);
    parser.read("text = \'\'\'");
    lock(&parser.cache).bytes += MEMORY;
    assert!(!Arc::ptr_eq(&Parser::new(python).cache, &parser.cache));
    assert!(parser.is_in_text());
    assert_eq!(parser.read("return 1")[0].kind, crate::syntax::Kind::String);
}
