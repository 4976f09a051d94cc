//! Layouts that are meant to be read on a screen.

pub mod alignment;
pub mod answers;
pub mod banner;
pub mod inline;
mod numbering;
mod parts;
pub mod side_by_side;
pub mod table;
