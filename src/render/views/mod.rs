//! Layouts for people.

pub mod alignment;
pub mod answers;
pub mod inline;
pub mod patch;
pub mod side_by_side;
pub mod table;
