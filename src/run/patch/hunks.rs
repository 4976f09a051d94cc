//! Takes a patch's hunks through the stages, as pairs of short texts.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use crate::base::Fault;
use crate::cli::{PatchMode, Settings};
use crate::diff::{self, Diff, Merge, Subject};
use crate::input::Text;
use crate::input::patch::{CutOff, Excerpt, Header, Hunk, Stream};
use crate::render::patch::Drawn;
use crate::render::programs::unified;
use crate::render::{Format, Report};
use crate::tokens::{Unit, lines};

pub struct Drawer<'a> {
    pub settings: &'a Settings,
    pub mode: PatchMode,
}

impl Drawer<'_> {
    /// Draws hunks of one file. If there is a `destination`, their bytes go straight to it.
    pub fn draw(
        &self,
        header: &Header,
        hunks: &[Hunk],
        mut destination: Option<&mut dyn Write>,
    ) -> Result<Vec<Drawn>, Fault> {
        let realigns = self.mode == PatchMode::Realign;
        let Settings { input, render, .. } = self.settings;
        let is_unified = matches!(render.format, Format::Unified(_)) && render.unit == Unit::Line;
        let is_merge = |hunk: &Hunk| is_unified && hunk.parents() > 1;
        let excerpts: Vec<Excerpt> =
            hunks.iter().flat_map(|hunk| (0..hunk.parents()).map(|parent| hunk.excerpt(parent))).collect();
        let options = self.options(&excerpts);
        let texts: Vec<_> = excerpts
            .iter()
            .map(|excerpt| Text::excerpt(excerpt.texts.each().map(Vec::as_slice), input, realigns))
            .collect();
        let mut diffs = Vec::with_capacity(excerpts.len());
        for (excerpt, texts) in excerpts.iter().zip(&texts) {
            let is_realigned = realigns && !is_merge(excerpt.hunk) && !excerpt.hunk.blurs_endings();
            let subject =
                if is_realigned { Subject::RealignedHunk(excerpt) } else { Subject::GivenHunk(excerpt) };
            let names = vec![&header.file.paths.new[..], &header.file.paths.old];
            let diff = Diff::new(texts.each(), names, subject, &options);
            diffs.push(diff.map_err(|error| Fault::new(Path::new(Stream::NAME), error))?);
        }
        if options.find_moves {
            diff::mark_moves(&mut diffs);
        }
        let (mut drawn, mut rest) = (Vec::new(), &diffs[..]);
        for hunk in hunks {
            let (parents, mut bytes);
            (parents, rest) = rest.split_at(hunk.parents());
            bytes = Vec::with_capacity(if destination.is_some() { 0 } else { hunk.size() * 3 / 2 });
            let out: &mut dyn Write = match &mut destination {
                Some(destination) => destination,
                None => &mut bytes,
            };
            render.framed(out, hunk, hunk.unterminated && !realigns, |render, page| match &hunk.cut_off {
                // Such lines may be no hunk at all, so they are not coloured as one.
                Some(CutOff { plain: Some(raw) }) if is_unified => page.text_lines(raw),
                _ if is_merge(hunk) => unified::merge(page, hunk, &Merge::new(hunk, parents), &parents[0]),
                _ => {
                    let separator = render.format.report().map_or("", Report::separator);
                    for (at, diff) in parents.iter().filter(|diff| diff.hunks(1).next().is_some()).enumerate()
                    {
                        page.put(if at > 0 { separator } else { "" });
                        render.hunks(page, diff, header.index);
                    }
                }
            });
            drawn.push(Drawn::new(hunk, &parents[0], bytes));
        }
        Ok(drawn)
    }

    /// A patch's lines end at LF whatever the options say, or its numbers would be wrong.
    fn options(&self, excerpts: &[Excerpt]) -> Cow<'_, diff::Options> {
        let mut options = Cow::Borrowed(&self.settings.diff);
        let has_lone_cr = |text: &Vec<u8>| lines::ends(text).any(|end| text[end - 1] == b'\r');
        if options.tokens.rules.line_endings && excerpts.iter().any(|excerpt| excerpt.texts.any(has_lone_cr))
        {
            options.to_mut().tokens.rules.line_endings = false;
        }
        options
    }

    /// Text between the hunks, such as a commit message.
    pub fn decoded<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        self.settings.input.for_display(text)
    }
}
