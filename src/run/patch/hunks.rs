//! Takes a patch's hunks through the stages, as pairs of short texts.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use crate::base::Fault;
use crate::cli::Settings;
use crate::diff::{self, Diff, Merge};
use crate::input::Text;
use crate::input::patch::{CutOff, Excerpt, Header, Hunk, Stream};
use crate::render::programs::unified;
use crate::render::{Drawn, Format};
use crate::tokens::{Unit, lines};

pub struct Drawer<'a> {
    pub settings: &'a Settings,
    /// Align each hunk afresh, rather than keep a line for each line.
    pub afresh: bool,
}

impl Drawer<'_> {
    /// Prints hunks of one file to `destination`, and returns the rest of what there is to say.
    pub fn draw(&self, header: &Header, hunks: &[Hunk], destination: &mut dyn Write) -> Result<Drawn, Fault> {
        let Settings { input, render, .. } = self.settings;
        let is_unified = matches!(render.format, Format::Unified(_)) && render.unit == Unit::Line;
        let is_merge = |hunk: &Hunk| is_unified && hunk.parents() > 1;
        let excerpts: Vec<Excerpt> =
            hunks.iter().flat_map(|hunk| (0..hunk.parents()).map(|parent| hunk.excerpt(parent))).collect();
        let options = self.options(&excerpts);
        let texts: Vec<_> = excerpts
            .iter()
            .map(|excerpt| Text::excerpt(excerpt.texts.each().map(Vec::as_slice), input, self.afresh))
            .collect();
        let mut diffs = Vec::with_capacity(excerpts.len());
        for (excerpt, texts) in excerpts.iter().zip(&texts) {
            diffs.push(match self.afresh && !is_merge(excerpt.hunk) {
                true => Diff::afresh(excerpt, texts.each(), &options, input.hides_differences())
                    .map_err(|error| Fault::new(Path::new(Stream::NAME), error))?,
                false => Diff::as_given(excerpt, texts.each(), &options),
            });
        }
        diffs.iter_mut().for_each(|diff| diff.names = vec![&header.file.paths.new, &header.file.paths.old]);
        if options.find_moves {
            diff::mark_moves(&mut diffs);
        }
        let (mut drawn, mut rest) = (Drawn::default(), &diffs[..]);
        for hunk in hunks {
            let parents;
            (parents, rest) = rest.split_at(hunk.parents());
            drawn.add(hunk, &parents[0]);
            render.framed(destination, hunk, self.afresh, |render, page| match &hunk.cut_off {
                // Such lines may be no hunk at all, so they are not coloured as one.
                Some(CutOff { plain: Some(raw) }) if is_unified => page.text_lines(raw),
                _ if is_merge(hunk) => unified::merge(page, hunk, &Merge::new(hunk, parents), &parents[0]),
                _ => parents.iter().for_each(|diff| render.excerpt(page, diff, header.index)),
            });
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
