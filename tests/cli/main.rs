//! The command, run as a user runs it, beside the real `patch`, `ed`, `diff`, `git` and `less`.

#![cfg(unix)]

mod ci;
mod data;
mod docs;
mod edges;
mod encodings;
mod everyday;
mod excluding;
mod faults;
mod folds;
mod git;
mod gitignore;
mod gnu;
mod histories;
mod huge;
mod ignoring;
mod landmarks;
mod moves;
mod parse;
mod parse_ignoring;
mod patches;
mod producers;
mod pty;
mod questions;
mod readable;
mod reading;
mod released;
mod renames;
mod reports;
mod spacing;
mod styles;
mod support;
mod systems;
mod terminal;
mod themes;
mod trees;
mod unified;
mod units;
mod unordered;
mod verdicts;
mod views;
mod whole_files;
mod yaml;
