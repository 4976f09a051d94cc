//! Longest common subsequences, exactly and quickly. Everything is in [`lcs`].
//!
//! Depend on this crate with `default-features = false` to leave out the
//! `lcsdiff` command and its dependencies.

pub mod lcs;

/// Shared with the `lcsdiff` command. It is not part of the library's API.
#[doc(hidden)]
#[path = "base/threads.rs"]
pub mod threads;
