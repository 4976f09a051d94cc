//! What can be wrong with a POSIX pattern.

use anyhow::anyhow;

use crate::base::program::as_gnu;
use crate::cli::OneLine;
use crate::render::names;

#[derive(Clone, Copy)]
pub enum Flaw {
    TrailingBackslash,
    OpenGroup,
    UnopenedGroup,
    OpenCount,
    BadCount,
    OpenBracket,
    /// The pattern ends with `[` or `[^`.
    EmptyBracket,
    BadRange,
    UnknownClass,
    BackReference,
    Collation,
    TooBig,
}

impl Flaw {
    pub fn refuse(self, option: &str, pattern: &str) -> anyhow::Error {
        if !as_gnu() {
            return anyhow!("{option} '{pattern}': {}", self.cause());
        }
        let pattern = names::for_shell_on_one_line(pattern.as_bytes());
        OneLine(format!("{}: {}", String::from_utf8_lossy(&pattern), self.gnu_cause())).into()
    }

    fn cause(self) -> &'static str {
        match self {
            Self::TrailingBackslash => "trailing backslash",
            Self::OpenGroup => r"unmatched \(",
            Self::UnopenedGroup => r"unmatched \)",
            Self::OpenCount => r"unmatched \{",
            Self::BadCount => r"invalid count in \{ \}",
            Self::OpenBracket | Self::EmptyBracket => "unmatched [",
            Self::BadRange => "invalid range",
            Self::UnknownClass => "unknown character class",
            Self::BackReference => "back-references are not supported",
            Self::Collation => "collating symbols and equivalence classes are not supported",
            Self::TooBig => "the compiled pattern exceeds the size limit",
        }
    }

    /// GNU diff's wording, as observed by running it.
    fn gnu_cause(self) -> &'static str {
        match self {
            Self::TrailingBackslash => "Trailing backslash",
            Self::OpenGroup => r"Unmatched ( or \(",
            Self::UnopenedGroup => r"Unmatched ) or \)",
            Self::OpenCount => r"Unmatched \{",
            Self::BadCount => r"Invalid content of \{\}",
            Self::OpenBracket => "Unmatched [, [^, [:, [., or [=",
            Self::EmptyBracket => "Invalid regular expression",
            Self::BadRange => "Invalid range end",
            Self::UnknownClass => "Invalid character class name",
            Self::TooBig => "Regular expression too big",
            Self::BackReference | Self::Collation => self.cause(),
        }
    }
}
