//! The data of a git binary patch. A view for people leaves it out, so every line of it is checked.

use crate::tokens::lines;

/// The characters of git's base 85 that are neither letters nor digits.
const PUNCTUATION: &[u8] = b"!#$%&()*+-;<=>?@^_`{|}~";

/// Where the reader is in the data. It has one or two parts, each of which is a line with its size, lines in
/// base 85, and an empty line. Subversion leaves out the last empty line.
#[derive(Clone, Copy)]
pub enum Place {
    BeforePart,
    InPart,
}

impl Place {
    /// The place after `line`, or `None` if the line is not data.
    pub fn after(self, line: &[u8]) -> Option<Self> {
        let line = lines::content(line);
        match self {
            Self::BeforePart => is_size(line).then_some(Self::InPart),
            Self::InPart if line.is_empty() => Some(Self::BeforePart),
            Self::InPart => is_base_85(line).then_some(Self::InPart),
        }
    }
}

fn is_size(line: &[u8]) -> bool {
    let size = line.strip_prefix(b"literal ").or(line.strip_prefix(b"delta "));
    size.is_some_and(|size| !size.is_empty() && size.iter().all(u8::is_ascii_digit))
}

/// A letter gives the number of bytes on the line, and each four of those take five characters.
fn is_base_85(line: &[u8]) -> bool {
    let (bytes, digits) = match line {
        [letter @ b'A'..=b'Z', digits @ ..] => (letter - b'A' + 1, digits),
        [letter @ b'a'..=b'z', digits @ ..] => (letter - b'a' + 27, digits),
        _ => return false,
    };
    digits.len() == usize::from(bytes).div_ceil(4) * 5
        && digits.iter().all(|digit| digit.is_ascii_alphanumeric() || PUNCTUATION.contains(digit))
}
