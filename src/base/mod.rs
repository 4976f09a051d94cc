//! Utilities for every stage. This module imports none of the stages.

#[cfg(unix)]
pub mod child;
pub mod fatal;
mod fault;
pub mod files;
mod hash;
pub mod inherited;
pub mod locale;
pub mod memory;
pub mod ordered;
mod pair;
pub mod paths;
pub mod placement;
pub mod program;

pub use fault::{Fault, describe};
pub use hash::hash;
pub use lcsdiff::lcs::threads::{cores, join, spawn_beside};
pub use pair::{ByteRanges, Kept, LARGE, Pair, Region, SIDES, Side};
