//! The encodings that text comes in, by name and by byte-order mark.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Only ASCII, which is compatible with every encoding but UTF-16 and UTF-32.
    Ascii,
    /// UTF-8, perhaps with some stray bytes.
    Utf8,
    /// UTF-16 or UTF-32.
    Wide {
        unit: usize,
        big_endian: bool,
    },
    Legacy(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// UTF-32 first: its little-endian mark begins with that of UTF-16.
    pub const WIDE: [Self; 4] = [
        Self::Wide { unit: 4, big_endian: false },
        Self::Wide { unit: 4, big_endian: true },
        Self::Wide { unit: 2, big_endian: false },
        Self::Wide { unit: 2, big_endian: true },
    ];

    /// Accepts the labels of the WHATWG Encoding Standard, and UTF-32.
    pub fn named(name: &str) -> Option<Self> {
        let plain = name.trim().to_ascii_lowercase().replace(['-', '_'], "");
        let label = match plain.as_str() {
            "utf32" | "utf32le" => return Some(Self::WIDE[0]),
            "utf32be" => return Some(Self::WIDE[1]),
            "utf16" | "utf16le" => return Some(Self::WIDE[2]),
            "utf16be" => return Some(Self::WIDE[3]),
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            plain => plain,
        };
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        Some(match find(name).or_else(|| find(label))? {
            found if found == encoding_rs::UTF_8 => Self::Utf8,
            found if found == encoding_rs::UTF_16LE => Self::WIDE[2],
            found if found == encoding_rs::UTF_16BE => Self::WIDE[3],
            found => Self::Legacy(found),
        })
    }

    /// The byte-order mark, which is empty for an encoding that has none.
    pub fn bom(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xef\xbb\xbf",
            Self::Wide { unit, big_endian: false } => &b"\xff\xfe\0\0"[..unit],
            Self::Wide { unit, big_endian: true } => &b"\0\0\xfe\xff"[4 - unit..],
            Self::Ascii | Self::Legacy(_) => b"",
        }
    }

    /// The same encoding, in the byte order given by the BOM of `bytes` if they have one.
    pub fn ordered_by(self, bytes: &[u8]) -> Self {
        let Self::Wide { unit, big_endian } = self else { return self };
        let other = Self::Wide { unit, big_endian: !big_endian };
        if bytes.starts_with(other.bom()) { other } else { self }
    }

    pub fn is_wide(self) -> bool {
        matches!(self, Self::Wide { .. })
    }

    /// Whether one text could be saved in both with the same bytes.
    pub fn agrees_with(self, other: Self) -> bool {
        self == other || (self == Self::Ascii || other == Self::Ascii) && !self.is_wide() && !other.is_wide()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ascii | Self::Utf8 => f.write_str("UTF-8"),
            Self::Wide { unit, big_endian } => {
                write!(f, "UTF-{}{}", unit * 8, if *big_endian { "BE" } else { "LE" })
            }
            Self::Legacy(encoding) => f.write_str(encoding.name()),
        }
    }
}

/// The code units of a wide encoding. A partial one at the end is left out.
pub fn units(bytes: &[u8], unit: usize, big_endian: bool) -> impl Iterator<Item = u32> + Clone {
    bytes.chunks_exact(unit).map(move |bytes| {
        let push = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    })
}
