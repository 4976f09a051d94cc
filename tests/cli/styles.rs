//! Writes the colours of a view by name, so that a snapshot can be read and a wrong colour fails it.
//!
//! The tables here are deliberately separate from the product's. They cover the `plain` theme, and the `dark`
//! theme with `COLORTERM=truecolor`. A style that they lack is written as its codes, such as `<1;33>`.

use crate::pty::Terminal;
use crate::support::*;

type Rgb = [u8; 3];

/// The styles of the `plain` theme, by their SGR codes in ascending order.
const PLAIN: &[(&str, &str)] = &[
    ("1", "header"),
    ("2", "margin"),
    ("7", "escape"),
    ("36", "hunk"),
    ("31", "removed"),
    ("32", "added"),
    ("7;31", "removed-word"),
    ("7;32", "added-word"),
    ("35", "removed-move"),
    ("34", "added-move"),
    ("2;31", "removed-quiet"),
    ("2;32", "added-quiet"),
    ("4;31", "removed-space"),
    ("4;32", "added-space"),
];

/// The background colours of the `dark` theme.
const BACKGROUNDS: &[(u32, &str)] = &[
    (0x252e3f, "hunk"),
    (0x421c22, "removed"),
    (0x15381f, "added"),
    (0x822833, "removed-word"),
    (0x1c6334, "added-word"),
    (0x2e2340, "removed-move"),
    (0x1a2b42, "added-move"),
    (0x2b1f23, "removed-quiet"),
    (0x1b281f, "added-quiet"),
    (0x552229, "removed-space"),
    (0x184526, "added-space"),
];

/// The text colours of the `dark` theme. Ordinary text gets no tag, and margins share the grey of comments.
const FOREGROUNDS: &[(u32, &str)] = &[
    (0xe4e8ee, ""),
    (0x97a1af, "grey"),
    (0xe5c583, "string"),
    (0xd2a4ff, "keyword"),
    (0xffab70, "constant"),
    (0x6fd3df, "type"),
    (0x85b9ff, "function"),
    (0xff8f8f, "red"),
    (0x7ee095, "green"),
];

fn rgb(hex: u32) -> Rgb {
    let [_, channels @ ..] = hex.to_be_bytes();
    channels
}

fn unnamed([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// What a terminal remembers from the escape codes so far.
#[derive(Default)]
struct Pen {
    /// Effects such as bold, and the terminal's own 16 colours.
    codes: Vec<u8>,
    background: Option<Rgb>,
    foreground: Option<Rgb>,
}

impl Pen {
    fn apply(&mut self, parameters: &str) {
        let mut codes =
            parameters.split(';').map(|code| if code.is_empty() { 0 } else { code.parse().unwrap() });
        while let Some(code) = codes.next() {
            if let 30..=39 = code {
                self.codes.retain(|code| !(30..=37).contains(code));
                self.foreground = None;
            }
            match code {
                0 => *self = Self::default(),
                38 | 48 => {
                    assert_eq!(codes.next(), Some(2), "set COLORTERM=truecolor to name a theme's colours");
                    let colour = Some([(); 3].map(|()| codes.next().unwrap()));
                    *(if code == 38 { &mut self.foreground } else { &mut self.background }) = colour;
                }
                39 => {}
                49 => self.background = None,
                _ => self.codes.push(code),
            }
        }
        self.codes.sort_unstable();
        self.codes.dedup();
    }

    /// The name of the background and the effects, or nothing if there are none.
    fn style(&self) -> String {
        let background = self.background.map(|colour| {
            let known = BACKGROUNDS.iter().find(|(hex, _)| rgb(*hex) == colour);
            known.map_or_else(|| unnamed(colour), |(_, name)| (*name).into())
        });
        let codes = Vec::from_iter(self.codes.iter().map(u8::to_string)).join(";");
        let effects = PLAIN.iter().find(|(known, _)| *known == codes).map_or(&*codes, |(_, name)| name);
        format!("{} {effects}", background.unwrap_or_default()).trim().into()
    }

    /// The name of the text's colour. The theme mixes a colour with white, in sixteenths, until it is legible.
    fn text_colour(&self) -> String {
        let Some(colour) = self.foreground else { return String::new() };
        let mixed =
            |hex, white: u16| rgb(hex).map(|own| ((u16::from(own) * (16 - white) + 255 * white) / 16) as u8);
        let known =
            (0..16).find_map(|white| FOREGROUNDS.iter().find(|(hex, _)| mixed(*hex, white) == colour));
        known.map_or_else(|| unnamed(colour), |(_, name)| (*name).into())
    }
}

/// The output so far, and the names of the tags that are open in it.
#[derive(Default)]
struct Tagged {
    text: String,
    style: String,
    text_colour: String,
}

impl Tagged {
    fn switch_to(&mut self, style: String, text_colour: String) {
        let reopens = style != self.style || text_colour != self.text_colour;
        if reopens && !self.text_colour.is_empty() {
            self.text += "</>";
        }
        if style != self.style && !self.style.is_empty() {
            self.text += &format!("</{}>", self.style);
        }
        if style != self.style && !style.is_empty() {
            self.text += &format!("<{style}>");
        }
        if reopens && !text_colour.is_empty() {
            self.text += &format!("<{text_colour}>");
        }
        (self.style, self.text_colour) = (style, text_colour);
    }
}

/// The text with its escape codes replaced by tags, as in `<added><keyword>let</> x</added>`.
///
/// `<fill>` stands where the background is extended to the end of the row. Any other escape is written `<ESC>`.
pub fn named(mut text: &str) -> String {
    let (mut pen, mut out) = (Pen::default(), Tagged::default());
    while let Some(character) = text.chars().next() {
        if let Some(rest) = text.strip_prefix("\x1b[")
            && let Some(after) =
                rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m')
        {
            pen.apply(&rest[..rest.len() - after.len() - 1]);
            text = after;
        } else if let Some(after) = text.strip_prefix("\x1b[K") {
            out.switch_to(pen.style(), String::new());
            out.text += "<fill>";
            text = after;
        } else {
            out.switch_to(pen.style(), pen.text_colour());
            out.text += &character.to_string().replace('\x1b', "<ESC>");
            text = &text[character.len_utf8()..];
        }
    }
    out.switch_to(pen.style(), pen.text_colour());
    out.text
}

/// What a script shows on a terminal of 100 columns in the theme `plain` or `dark`, with its styles by name.
/// The last line gives the script's exit status.
#[track_caller]
pub fn screen(files: &Scratch, theme: &str, script: &str) -> String {
    let settings = format!("export LCSDIFF_THEME={theme} COLORTERM=truecolor LCSDIFF_PAGER=cat TZ=UTC0");
    let script = format!("stty cols 100; {settings}; {script}; echo \"[exit $?]\"; echo end of screen");
    let seen = Terminal::run(files, &script).wait_for("end of screen");
    named(seen.split_once("end of screen").unwrap().0)
}

#[test]
fn styles_are_named_from_their_codes() {
    assert_eq!(
        named("\x1b[31m-a \x1b[0m\x1b[31;7mb\x1b[m\n\x1b[1;33mc\x1b[0m\x1b[2J"),
        "<removed>-a </removed><removed-word>b</removed-word>\n<1;33>c</1;33><ESC>[2J"
    );
    assert_eq!(
        named("\x1b[48;2;21;56;31;38;2;210;164;255mlet\x1b[38;2;1;2;3m x\x1b[K\x1b[0m"),
        "<added><keyword>let</><#010203> x</><fill></added>"
    );
}
