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

// With its own unwinder, the command need not load libgcc_s, which takes a twentieth of a small diff's time.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

fn main() -> ExitCode {
    base::fatal::catch_panics();
    base::memory::keep_freed();
    base::placement::spread_threads();
    let status = cli::Invocation::parse(std::env::args_os().collect())
        .and_then(run::run)
        .unwrap_or_else(|error| run::refuse(&error));
    ExitCode::from(status as u8)
}
