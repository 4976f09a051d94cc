//! A build without the `syntax` feature knows no language.

use std::sync::Arc;

use super::Run;

#[derive(Clone, Copy, Debug)]
pub enum Language {}

#[derive(Clone, Copy)]
pub enum State {}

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

    pub(super) fn start(self) -> State {
        match self {}
    }
}

impl State {
    pub fn after(self, _: &str) -> (Arc<[Run]>, Self) {
        match self {}
    }

    pub fn is_in_text(self) -> bool {
        match self {}
    }
}

pub fn tidy() {}

pub fn acknowledgements() -> String {
    String::new()
}
