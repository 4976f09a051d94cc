//! The styles, and the escape sequence for each.

use std::sync::{Arc, LazyLock};

use owo_colors as owo;

use crate::base::Side;
use crate::syntax::Kind;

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
const STYLES: [(&str, Style, owo::Style); 14] = [
    ("hd", Style::Header, owo::style().bold()),
    ("ln", Style::Hunk, owo::style().cyan()),
    ("de", Style::Removed, owo::style().red()),
    ("ad", Style::Added, owo::style().green()),
    ("dw", Style::RemovedWord, owo::style().red().reversed()),
    ("aw", Style::AddedWord, owo::style().green().reversed()),
    ("dm", Style::RemovedMove, owo::style().magenta()),
    ("am", Style::AddedMove, owo::style().blue()),
    ("dq", Style::RemovedQuiet, owo::style().red().dimmed()),
    ("aq", Style::AddedQuiet, owo::style().green().dimmed()),
    ("ds", Style::RemovedSpace, owo::style().red().underline()),
    ("as", Style::AddedSpace, owo::style().green().underline()),
    ("nu", Style::Margin, owo::style().dimmed()),
    ("es", Style::Escape, owo::style().reversed()),
];

/// The colour of text on a theme's tints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Syntax(Kind),
    /// The red or green of a side.
    Sign(Side),
}

const INKS: [Ink; 9] = [
    Ink::Syntax(Kind::Text),
    Ink::Syntax(Kind::Comment),
    Ink::Syntax(Kind::String),
    Ink::Syntax(Kind::Keyword),
    Ink::Syntax(Kind::Constant),
    Ink::Syntax(Kind::Type),
    Ink::Syntax(Kind::Function),
    Ink::Sign(Side::Old),
    Ink::Sign(Side::New),
];

/// A palette that is chosen when it is first used, since that may mean asking the terminal.
#[derive(Clone, Debug)]
pub struct Colours(Arc<LazyLock<Palette, Box<dyn FnOnce() -> Palette + Send>>>);

impl Colours {
    pub fn new(choose: impl FnOnce() -> Palette + Send + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(choose))))
    }

    pub fn palette(&self) -> &Palette {
        &self.0
    }
}

#[derive(Clone, Debug)]
pub struct Palette {
    starts: [String; STYLES.len()],
    /// In a theme, each ink's sequence for each style, and last for none.
    inks: Vec<[String; INKS.len()]>,
    reset: String,
    /// The user chose the styles of moved lines, so they replace git's.
    pub styles_moves: bool,
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            starts: STYLES.map(|(.., style)| style.prefix_formatter().to_string()),
            reset: "\x1b[0m".into(),
            inks: Vec::new(),
            styles_moves: false,
        }
    }
}

impl Palette {
    /// From the SGR codes for each style, and for each ink in a style.
    pub(super) fn themed(
        start: impl Fn(Style) -> String,
        ink: impl Fn(Option<Style>, Ink) -> String,
    ) -> Self {
        let sequence = |codes| format!("\x1b[{codes}m");
        let styles = STYLES.map(|(_, style, _)| style);
        let inks = styles
            .into_iter()
            .map(Some)
            .chain([None])
            .map(|style| INKS.map(|each| sequence(ink(style, each))));
        Self { starts: styles.map(|style| sequence(start(style))), inks: inks.collect(), ..Self::default() }
    }

    /// Whether changed lines have a background, and text has inks.
    pub fn is_theme(&self) -> bool {
        !self.inks.is_empty()
    }

    /// Only a theme has one.
    pub fn ink(&self, style: Option<Style>, ink: Ink) -> &[u8] {
        let index = match ink {
            Ink::Syntax(kind) => kind as usize,
            Ink::Sign(side) => INKS.len() - 2 + side as usize,
        };
        self.inks[style.map_or(STYLES.len(), |style| style as usize)][index].as_bytes()
    }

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
