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
    /// Line numbers and rules.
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

/// The colour of text in a theme, where a style sets only the background.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Foreground {
    Syntax(Kind),
    /// The red or green of a side.
    Sign(Side),
}

const FOREGROUNDS: [Foreground; 9] = [
    Foreground::Syntax(Kind::Text),
    Foreground::Syntax(Kind::Comment),
    Foreground::Syntax(Kind::String),
    Foreground::Syntax(Kind::Keyword),
    Foreground::Syntax(Kind::Constant),
    Foreground::Syntax(Kind::Type),
    Foreground::Syntax(Kind::Function),
    Foreground::Sign(Side::Old),
    Foreground::Sign(Side::New),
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
    /// In a theme, each foreground's sequence for each style, and last for none.
    foregrounds: Vec<[String; FOREGROUNDS.len()]>,
    reset: String,
    /// Whether the user chose the styles of moved lines, which then replace git's.
    pub styles_moves: bool,
}

impl Default for Palette {
    fn default() -> Self {
        Self {
            starts: STYLES.map(|(.., style)| style.prefix_formatter().to_string()),
            reset: "\x1b[0m".into(),
            foregrounds: Vec::new(),
            styles_moves: false,
        }
    }
}

impl Palette {
    /// From the SGR codes for each style, and for each foreground in a style.
    pub(super) fn themed(
        start: impl Fn(Style) -> String,
        foreground: impl Fn(Option<Style>, Foreground) -> String,
    ) -> Self {
        let sequence = |codes| format!("\x1b[{codes}m");
        let styles = STYLES.map(|(_, style, _)| style);
        let foregrounds = styles
            .into_iter()
            .map(Some)
            .chain([None])
            .map(|style| FOREGROUNDS.map(|each| sequence(foreground(style, each))));
        Self {
            starts: styles.map(|style| sequence(start(style))),
            foregrounds: foregrounds.collect(),
            ..Self::default()
        }
    }

    /// Whether changed lines have a background, and text has foregrounds.
    pub fn is_theme(&self) -> bool {
        !self.foregrounds.is_empty()
    }

    /// The escape sequence for a foreground within a style. Call it only for a theme.
    pub fn foreground(&self, style: Option<Style>, foreground: Foreground) -> &[u8] {
        let index = match foreground {
            Foreground::Syntax(kind) => kind as usize,
            Foreground::Sign(side) => FOREGROUNDS.len() - 2 + side as usize,
        };
        self.foregrounds[style.map_or(STYLES.len(), |style| style as usize)][index].as_bytes()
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
