//! The theme, the palette and the syntax, from the flags and the environment.

use std::env;

use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;

use super::args::{Args, Theme};
use crate::base::program::as_gnu;
use crate::render::paint::theme::{self, Depth, Shade};
use crate::render::{Colours, Palette};
use crate::syntax::{Choice, Language};
use crate::terminal::background;

impl Theme {
    pub fn shade(self) -> Option<Shade> {
        match self {
            Self::Dark => Some(Shade::Dark),
            Self::Light => Some(Shade::Light),
            Self::Auto | Self::Plain => None,
        }
    }
}

fn variable(name: &str) -> Option<String> {
    let value = env::var_os(name).filter(|value| !value.is_empty() && !as_gnu())?;
    Some(value.to_string_lossy().into())
}

impl Args {
    /// A flag wins over either variable.
    pub fn theme(&self) -> Result<Theme> {
        let has_palette = !self.display.palette.is_empty();
        let named = match (self.display.theme, variable("LCSDIFF_THEME")) {
            (Some(Theme::Dark | Theme::Light), _) if has_palette => {
                bail!("--palette styles the plain theme, and cannot be used with --theme dark or light")
            }
            (Some(theme), _) => theme,
            (None, Some(name)) if !has_palette => Theme::from_str(&name, true)
                .map_err(|_| anyhow!("LCSDIFF_THEME: '{name}' is not auto, dark, light or plain"))?,
            (None, _) => Theme::Auto,
        };
        let is_styled = has_palette || variable("LCSDIFF_PALETTE").is_some() || as_gnu();
        Ok(if named == Theme::Auto && is_styled { Theme::Plain } else { named })
    }

    /// `may_ask` is whether lcsdiff has the terminal to itself.
    pub fn colours(&self, may_ask: bool) -> Result<Colours> {
        let (theme, plain) = (self.theme()?, self.palette()?);
        Ok(Colours::new(move || {
            let asked =
                || background::is_dark().map(|is_dark| if is_dark { Shade::Dark } else { Shade::Light });
            let shade = if theme == Theme::Auto && may_ask { asked() } else { theme.shade() };
            let depth = if background::has_true_colour() { Depth::True } else { Depth::Indexed };
            shade.map_or(plain, |shade| theme::palette(shade, depth))
        }))
    }

    fn palette(&self) -> Result<Palette> {
        let mut palette = Palette::default();
        if let Some(list) = variable("LCSDIFF_PALETTE") {
            palette.apply(&list).map_err(|cause| anyhow!("LCSDIFF_PALETTE: {cause}"))?;
        }
        for list in &self.display.palette {
            palette.apply(list).map_err(|cause| anyhow!("--palette: {cause}"))?;
        }
        Ok(palette)
    }

    /// `None` for no syntax colours.
    pub fn syntax(&self) -> Result<Option<Choice>> {
        let choice = match self.display.syntax.as_deref() {
            Some("none") => None,
            Some(name) => {
                Some(Choice::Named(Language::named(name).map_err(|cause| anyhow!("--syntax: {cause}"))?))
            }
            None => Some(Choice::ByFile),
        };
        Ok(choice.filter(|_| self.display.theme != Some(Theme::Plain)))
    }
}
