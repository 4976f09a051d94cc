//! Decides which tokens are kept.

pub mod anchored;
mod edges;
mod minimal;
pub mod moves;
mod nesting;
pub mod readable;
mod script;
mod slide;
pub mod tolerant;
pub mod unordered;

pub use minimal::{align, align_within, few_edits};
pub use script::{Keeper, LineCursor, in_bytes, in_tokens, joined, kept_runs, size, whole};
pub use slide::{slide, slide_lone, slide_unsettled};
