//! The `lcsdiff` command. `docs/architecture.md` is the map.

mod align;
mod base;
mod cli;
mod diff;
mod input;
mod render;
mod run;
mod syntax;
mod terminal;
mod tokens;

use std::process::ExitCode;

fn main() -> ExitCode {
    base::fatal::catch_panics();
    base::memory::keep_freed();
    let status = match cli::settings(std::env::args_os().collect()) {
        Ok(settings) => run::run(&settings),
        Err(error) => run::refuse(&error),
    };
    ExitCode::from(status as u8)
}
