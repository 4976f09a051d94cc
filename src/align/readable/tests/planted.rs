//! Plants known edits in generated prose and code, and checks that the alignment finds just those.
//! `benches/readability/run` does the same at length with real text.

use fastrand::Rng;

use super::changed_bytes;
use crate::base::{Pair, SIDES, Side};
use crate::tokens::Unit;

#[derive(Clone, Copy, Debug)]
enum Style {
    Prose,
    Code,
}

/// A made-up word. As in real text, a few short words are very common and most long ones are rare.
fn word(rng: &mut Rng) -> String {
    let bits = rng.u32(1..12);
    let rank = rng.u64(..1 << bits);
    let mut spelling = Rng::with_seed(rank);
    (0..2 + (rank + 1).ilog2() / 2 + spelling.u32(..2)).map(|_| spelling.lowercase()).collect()
}

/// A paragraph, as words and the text between them.
fn paragraph(rng: &mut Rng, style: Style) -> Vec<String> {
    let shapes: &[&str] = match style {
        Style::Prose => &["W W W W W W W W W W\n", "W W W, W W W W W W\n", "W W W W. W W W W W\n"],
        Style::Code => {
            &["let W = W(W, W);\n", "W.W(W);\n", "if W == W {\n    return W;\n}\n", "// W W W W W\n"]
        }
    };
    let shape: String = (0..rng.usize(1..6)).map(|_| *rng.choice(shapes).unwrap()).collect();
    (shape + "\n").chars().map(|part| if part == 'W' { word(rng) } else { part.into() }).collect()
}

/// Two texts, and for each of their bytes whether it was planted.
#[derive(Default)]
struct Case {
    text: Pair<String>,
    planted: Pair<Vec<bool>>,
}

impl Case {
    fn new(rng: &mut Rng, style: Style) -> Self {
        let mut case = Self::default();
        for _ in 0..20 {
            let parts = paragraph(rng, style);
            match rng.usize(..14) {
                0 => case.plant(Side::Old, &parts.concat()),
                1 => case.plant(Side::New, &parts.concat()),
                2 => {
                    case.plant(Side::Old, &parts.concat());
                    case.plant(Side::New, &paragraph(rng, style).concat());
                }
                3 => case.reword(rng, &parts, 4, "\n"),
                4 => case.reword(rng, &parts, 12, "\n"),
                5 => case.reword(rng, &parts, 12, " "),
                _ => case.keep(Pair::new(&parts.concat(), &parts.concat())),
            }
        }
        case
    }

    fn plant(&mut self, side: Side, text: &str) {
        side.pick_mut(&mut self.text).push_str(text);
        side.pick_mut(&mut self.planted).extend(text.bytes().map(|_| true));
    }

    fn keep(&mut self, text: Pair<&str>) {
        for side in SIDES.both() {
            side.pick_mut(&mut self.text).push_str(side.pick::<&str>(&text));
            side.pick_mut(&mut self.planted).extend(side.pick(&text).bytes().map(|_| false));
        }
    }

    /// Replaces one word in `rarity`, and each line break by `line_break`.
    fn reword(&mut self, rng: &mut Rng, parts: &[String], rarity: usize, line_break: &str) {
        for part in parts {
            let other = word(rng);
            if part.len() > 1 && other != *part && rng.usize(..rarity) == 0 {
                self.plant(Side::Old, part);
                self.plant(Side::New, &other);
            } else {
                self.keep(Pair::new(part, if part == "\n" { line_break } else { part }));
            }
        }
        self.keep(Pair::new("\n", "\n"));
    }
}

/// Returns the marked stretches for each one planted, and the misjudged characters for each hundred planted.
fn score(style: Style, unit: Unit) -> (f64, f64) {
    let (mut marked_runs, mut planted_runs, mut misjudged, mut size) = (0, 0, 0, 0);
    let runs = |flags: &[bool]| flags.chunk_by(|a, b| a == b).filter(|run| run[0]).count();
    for seed in 0..60 {
        let Case { text, planted } = Case::new(&mut Rng::with_seed(seed), style);
        let marked = changed_bytes(unit, text.each().map(String::as_str));
        for (text, (planted, marked)) in text.zip(planted.zip(marked)).both() {
            let visible = text.bytes().zip(planted.into_iter().zip(marked));
            let (planted, marked): (Vec<bool>, Vec<bool>) =
                visible.filter(|(byte, _)| !byte.is_ascii_whitespace()).map(|(_, flags)| flags).unzip();
            marked_runs += runs(&marked);
            planted_runs += runs(&planted);
            misjudged += planted.iter().zip(&marked).filter(|(planted, marked)| planted != marked).count();
            size += planted.iter().filter(|&&planted| planted).count();
        }
    }
    (marked_runs as f64 / planted_runs as f64, 100.0 * misjudged as f64 / size as f64)
}

#[test]
fn planted_edits_are_found() {
    for (style, unit, most_pieces, most_misjudged) in [
        (Style::Prose, Unit::Word, 1.02, 0.3),
        (Style::Prose, Unit::Char, 1.02, 0.3),
        (Style::Code, Unit::Word, 1.13, 3.3),
        (Style::Code, Unit::Char, 1.13, 3.3),
    ] {
        let (pieces, misjudged) = score(style, unit);
        let report = format!("{style:?} by {unit:?}: {pieces:.3} pieces, {misjudged:.2}% misjudged");
        assert!((0.97..most_pieces).contains(&pieces) && misjudged < most_misjudged, "{report}");
    }
}
