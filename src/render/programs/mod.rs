//! GNU diff's formats, which programs read. A person gets them in colour.

pub mod columns;
pub mod context;
pub mod ed;
pub mod git;
pub mod header;
pub mod merged;
pub mod messages;
pub mod normal;
pub mod rcs;
mod template;
pub mod unified;
