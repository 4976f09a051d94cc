//! The styles, and the escape sequence for each.

use owo_colors as owo;

use crate::base::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Header,
    /// The line numbers that head a hunk.
    Hunk,
    Removed,
    Added,
    RemovedWord,
    AddedWord,
    RemovedMove,
    AddedMove,
    /// A line whose white space alone changed.
    RemovedQuiet,
    AddedQuiet,
    /// Changed white space.
    RemovedSpace,
    AddedSpace,
    /// Line numbers, rules and other furniture.
    Margin,
    Escape,
}

impl Style {
    pub fn of(side: Side) -> Self {
        if side == Side::Old { Self::Removed } else { Self::Added }
    }

    pub fn word(side: Side) -> Self {
        if side == Side::Old { Self::RemovedWord } else { Self::AddedWord }
    }

    pub fn quiet(side: Side) -> Self {
        if side == Side::Old { Self::RemovedQuiet } else { Self::AddedQuiet }
    }

    pub fn space(side: Side) -> Self {
        if side == Side::Old { Self::RemovedSpace } else { Self::AddedSpace }
    }

    pub fn moved(side: Side) -> Self {
        if side == Side::Old { Self::RemovedMove } else { Self::AddedMove }
    }
}

/// Each style's name and default, in the order of [`Style`]. Only the
/// terminal's own colours are used, so they suit light and dark themes alike.
const STYLES: [(&str, owo::Style); 14] = [
    ("hd", owo::style().bold()),
    ("ln", owo::style().cyan()),
    ("de", owo::style().red()),
    ("ad", owo::style().green()),
    ("dw", owo::style().red().reversed()),
    ("aw", owo::style().green().reversed()),
    ("dm", owo::style().magenta()),
    ("am", owo::style().blue()),
    ("dq", owo::style().red().dimmed()),
    ("aq", owo::style().green().dimmed()),
    ("ds", owo::style().red().underline()),
    ("as", owo::style().green().underline()),
    ("nu", owo::style().dimmed()),
    ("es", owo::style().reversed()),
];

#[derive(Clone, Debug)]
pub struct Palette {
    starts: [String; STYLES.len()],
    reset: String,
    /// The user chose the styles of moved lines, so they replace git's.
    pub styles_moves: bool,
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            starts: STYLES.map(|(_, style)| style.prefix_formatter().to_string()),
            reset: "\x1b[0m".into(),
            styles_moves: false,
        }
    }
}

impl Palette {
    /// Applies a list such as `ad=1;34:de=33`. The styles within a line follow its
    /// colour unless they are given too.
    pub fn apply(&mut self, list: &str) -> Result<(), String> {
        let mut entries: Vec<&str> = list.split(':').filter(|entry| !entry.is_empty()).collect();
        entries.sort_by_key(|entry| !entry.starts_with("de") && !entry.starts_with("ad"));
        for entry in entries {
            let (name, codes) = entry
                .split_once('=')
                .filter(|(_, codes)| codes.bytes().all(|byte| byte.is_ascii_digit() || byte == b';'))
                .ok_or_else(|| format!("'{entry}' is not a style and its colour codes, such as ad=1;32"))?;
            let sequence = format!("\x1b[{codes}m");
            match STYLES.iter().position(|style| style.0 == name) {
                Some(at) => self.starts[at] = sequence,
                None if name == "rs" => self.reset = sequence,
                None => {
                    return Err(format!(
                        "unknown style '{name}'; the styles are rs, {}",
                        STYLES.map(|style| style.0).join(", ")
                    ));
                }
            }
            self.styles_moves |= name == "dm" || name == "am";
            if let "de" | "ad" = name {
                let side = if name == "de" { Side::Old } else { Side::New };
                for (style, effect) in
                    [(Style::word(side), 7), (Style::quiet(side), 2), (Style::space(side), 4)]
                {
                    self.starts[style as usize] = format!("\x1b[{codes};{effect}m");
                }
            }
        }
        Ok(())
    }

    pub fn start(&self, style: Style) -> &[u8] {
        self.starts[style as usize].as_bytes()
    }

    pub fn reset(&self) -> &[u8] {
        self.reset.as_bytes()
    }
}
