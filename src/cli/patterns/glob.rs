//! Shell globs.

use super::bracket::{self, Dialect};
use super::{literal, take};

pub fn translate(glob: &[u8]) -> String {
    let mut out = String::new();
    for chunk in glob.utf8_chunks() {
        let mut rest = chunk.valid();
        while let Some(c) = take(&mut rest) {
            let mut ahead = rest;
            match c {
                '*' => out += "(?-u:.*)",
                '?' => out += r"(?:.|(?-u:[\x80-\xff]))",
                '[' if let Ok(class) = bracket::translate(&mut ahead, Dialect::Glob) => {
                    out += &class;
                    rest = ahead;
                }
                '\\' => out += &literal(take(&mut rest).unwrap_or(c)),
                _ => out += &literal(c),
            }
        }
        out.extend(chunk.invalid().iter().map(|byte| format!("(?-u:\\x{byte:02x})")));
    }
    out
}
