//! Operands to pairs of texts: files, pipes, directories, encodings, parsed data, FASTA and patches.

pub mod ansi;
pub mod data;
mod decode;
mod detect;
mod encoding;
mod excluded;
pub mod fasta;
pub mod ignored;
mod mapping;
pub mod patch;
pub mod repository;
mod source;
mod text;
pub mod tree;

pub use encoding::Encoding;
pub use source::{Operand, Source, is_stdin};
pub use text::{Decoding, Options, Text};
