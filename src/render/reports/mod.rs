//! Accounts of files and counts.

pub mod html;
pub mod json;
pub mod stat;
