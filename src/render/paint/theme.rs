//! The dark and light themes: tints behind changed text, and foregrounds that are legible on each.

use super::palette::{Foreground, Palette, Style};
use crate::base::Side;
use crate::syntax::Kind;

/// The ratio that WCAG asks of text.
const CONTRAST: f32 = 4.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shade {
    Dark,
    Light,
}

/// How many colours the terminal takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    Indexed,
    True,
}

/// As `0xRRGGBB`, for a dark terminal and for a light one.
type Colours = [u32; 2];

/// The terminal background on which text is hardest to read, of those that a theme allows for.
const PAPER: Colours = [0x2e3440, 0xeee8d5];

/// A style's background, and its index among 256 colours. The indices are picked by hand, because
/// the nearest colour would be a grey.
fn tint(style: Style) -> Option<(Colours, [u8; 2])> {
    Some(match style {
        Style::Hunk => ([0x252e3f, 0xe6edf7], [236, 254]),
        Style::Removed => ([0x421c22, 0xffe6e6], [52, 224]),
        Style::Added => ([0x15381f, 0xdff7e3], [22, 194]),
        Style::RemovedWord => ([0x822833, 0xffb3b3], [124, 217]),
        Style::AddedWord => ([0x1c6334, 0x94e6a6], [28, 120]),
        Style::RemovedMove => ([0x2e2340, 0xf6efff], [53, 225]),
        Style::AddedMove => ([0x1a2b42, 0xe9f2ff], [17, 189]),
        Style::RemovedQuiet => ([0x2b1f23, 0xfff6f6], [235, 255]),
        Style::AddedQuiet => ([0x1b281f, 0xf4fcf5], [235, 255]),
        Style::RemovedSpace => ([0x552229, 0xffd6d6], [88, 223]),
        Style::AddedSpace => ([0x184526, 0xc6f1cf], [23, 158]),
        _ => return None,
    })
}

/// No syntax colour is red or green, which are for the changes.
fn colours(foreground: Foreground) -> Colours {
    match foreground {
        Foreground::Syntax(Kind::Text) => [0xe4e8ee, 0x1f2328],
        Foreground::Syntax(Kind::Comment) => [0x97a1af, 0x626b76],
        Foreground::Syntax(Kind::String) => [0xe5c583, 0x855300],
        Foreground::Syntax(Kind::Keyword) => [0xd2a4ff, 0x7d2fd0],
        Foreground::Syntax(Kind::Constant) => [0xffab70, 0xa8440a],
        Foreground::Syntax(Kind::Type) => [0x6fd3df, 0x006d7e],
        Foreground::Syntax(Kind::Function) => [0x85b9ff, 0x0b57c2],
        Foreground::Sign(Side::Old) => [0xff8f8f, 0xb81f2b],
        Foreground::Sign(Side::New) => [0x7ee095, 0x12702f],
    }
}

#[derive(Clone, Copy)]
struct Rgb([u8; 3]);

impl Rgb {
    fn new(hex: u32) -> Self {
        let [_, channels @ ..] = hex.to_be_bytes();
        Self(channels)
    }

    /// One of xterm's colours from 16 up, which are a cube and then greys.
    fn indexed(index: u8) -> Self {
        let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
        match index - 16 {
            cube @ ..216 => Self([cube / 36, cube / 6 % 6, cube % 6].map(level)),
            grey => Self([8 + 10 * (grey - 216); 3]),
        }
    }

    fn luminance(self) -> f32 {
        let linear = |channel: u8| match f32::from(channel) / 255.0 {
            dim @ ..=0.04045 => dim / 12.92,
            bright => fifth_root(((bright + 0.055) / 1.055).powi(12)),
        };
        let [red, green, blue] = self.0.map(linear);
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    fn is_legible_on(self, ground: Self) -> bool {
        let (own, other) = (self.luminance() + 0.05, ground.luminance() + 0.05);
        // With room for rounding, so that every system picks the same colour.
        own.max(other) / own.min(other) >= CONTRAST + 0.05
    }

    fn nearest_index(self) -> u8 {
        let distance = |index: &u8| {
            Self::indexed(*index)
                .0
                .iter()
                .zip(self.0)
                .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        (16..=255).min_by_key(distance).unwrap_or(16)
    }

    /// This colour, moved some sixteenths of the way to white or black.
    fn toward(self, extreme: u8, sixteenths: u16) -> Self {
        Self(self.0.map(|channel| {
            ((u16::from(channel) * (16 - sixteenths) + u16::from(extreme) * sixteenths) / 16) as u8
        }))
    }
}

/// The fifth root of a number from 0 to 1, by Newton's method. Loading the math library for
/// one power would add a tenth to the time of every small diff.
fn fifth_root(number: f32) -> f32 {
    // The eighth root is a little above it.
    (0..12).fold(number.sqrt().sqrt().sqrt(), |root, _| (4.0 * root + number / root.powi(4)) / 5.0)
}

/// A colour as the terminal will show it, and its SGR parameters after 38 or 48.
struct Shown {
    colour: Rgb,
    codes: String,
}

impl Shown {
    fn exactly(colour: Rgb) -> Self {
        let [red, green, blue] = colour.0;
        Self { colour, codes: format!("2;{red};{green};{blue}") }
    }

    fn indexed(index: u8) -> Self {
        Self { colour: Rgb::indexed(index), codes: format!("5;{index}") }
    }
}

pub fn palette(shade: Shade, depth: Depth) -> Palette {
    let ground = |style: Option<Style>| {
        let (colours, indices) = tint(style?)?;
        Some(match depth {
            Depth::True => Shown::exactly(Rgb::new(colours[shade as usize])),
            Depth::Indexed => Shown::indexed(indices[shade as usize]),
        })
    };
    // Each foreground is made lighter or darker until it is legible on its background.
    let foreground = |style: Option<Style>, foreground: Foreground| {
        let ground = match ground(style) {
            None if foreground == Foreground::Syntax(Kind::Text) => return "39".into(),
            ground => ground.map_or(Rgb::new(PAPER[shade as usize]), |ground| ground.colour),
        };
        let (own, extreme) =
            (Rgb::new(colours(foreground)[shade as usize]), if shade == Shade::Dark { 255 } else { 0 });
        let shown = |step| match (own.toward(extreme, step), depth) {
            (colour, Depth::True) => Shown::exactly(colour),
            (colour, Depth::Indexed) => Shown::indexed(colour.nearest_index()),
        };
        let legible = (0..16).map(shown).find(|shown| shown.colour.is_legible_on(ground));
        format!("38;{}", legible.unwrap_or_else(|| shown(16)).codes)
    };
    let start = |style: Style| match (style, ground(Some(style))) {
        (_, Some(ground)) => {
            format!("48;{};{}", ground.codes, foreground(Some(style), Foreground::Syntax(Kind::Text)))
        }
        (Style::Margin, _) => foreground(None, Foreground::Syntax(Kind::Comment)),
        (Style::Escape, _) => "7".into(),
        _ => "1".into(),
    };
    Palette::themed(start, foreground)
}
