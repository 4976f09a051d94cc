//! Decides which tokens are kept.

pub mod anchored;
mod edges;
mod minimal;
mod slide;
pub mod tolerant;

pub use minimal::{align, align_within};
pub use slide::slide;
