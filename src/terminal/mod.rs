//! Where the output goes, and what that place can do: colour, width, a pager and a progress bar.

pub mod background;
mod console;
mod output;
pub mod pager;
pub mod progress;

use std::env;
use std::io::{self, IsTerminal};

pub use output::{Message, Options, Output};
use terminal_size::{Width, terminal_size, terminal_size_of};

use crate::base::program::as_gnu;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum When {
    Auto,
    Always,
    Never,
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// Whether `--color=auto` uses colour. `reader` says whether the output goes to a screen.
pub fn wants_colour(reader: bool) -> bool {
    let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
    // Scripts that run `diff` expect to parse it.
    let forced = !as_gnu() && setting("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    setting("NO_COLOR").is_none() && (forced || reader && !is_dumb() && console::enable_escapes(io::stdout()))
}

pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// The terminal's columns, even from behind a pipe to a pager.
pub fn width() -> Option<usize> {
    let columns = |(Width(columns), _)| usize::from(columns);
    let variable = || env::var("COLUMNS").ok()?.parse::<u16>().ok().filter(|&columns| columns > 0);
    terminal_size_of(io::stdout())
        .map(columns)
        .or_else(|| variable().map(usize::from))
        .or_else(|| terminal_size().map(columns))
}
