//! Hashes bytes.

use std::hash::{DefaultHasher, Hasher};

/// This has no random seed, so whatever is paired by it is paired in the same way in every run.
pub fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}
