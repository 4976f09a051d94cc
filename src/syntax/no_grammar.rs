//! A build without the `syntax` feature knows no language.

use std::sync::Arc;

use super::Run;

#[derive(Clone, Copy, Debug)]
pub enum Language {}

pub enum Parser {}

impl Language {
    pub fn named(_: &str) -> Result<Self, String> {
        Err("this lcsdiff was built without its syntax feature".into())
    }

    pub(super) fn of_file(_: &str) -> Option<Self> {
        None
    }

    pub(super) fn starting_with(_: &str) -> Option<Self> {
        None
    }

    pub(super) fn ignores_depth(self) -> bool {
        match self {}
    }

    pub(super) fn opens_text(self, _: &str) -> bool {
        match self {}
    }
}

impl Parser {
    pub fn new(language: Language) -> Self {
        match language {}
    }

    pub fn read(&mut self, _: &str) -> Arc<[Run]> {
        match *self {}
    }

    pub fn is_in_text(&self) -> bool {
        match *self {}
    }
}

pub fn acknowledgements() -> String {
    String::new()
}
