//! Longest common subsequences, exactly and quickly. Everything is in [`lcs`].
//!
//! Depend on this crate with `default-features = false` to leave out the
//! `lcsdiff` command and its dependencies.

pub mod lcs;

// Earlier releases had this path, though it is not part of the library's API.
#[doc(hidden)]
pub use lcs::threads;
