//! Takes a patch's hunks through the stages, as pairs of short texts.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::batches::hunks_of;
use crate::base::{Fault, LARGE, ordered};
use crate::cli::{PatchMode, Settings};
use crate::diff::{self, Diff, FileId, Merge, Subject};
use crate::input::Text;
use crate::input::patch::{CutOff, Excerpt, Header, Hunk, Item, Stream};
use crate::render::patch::Drawn;
use crate::render::programs::unified;
use crate::render::{Format, Report};
use crate::tokens::{Unit, lines};

/// A hunk with its diff against each parent.
pub struct Compared<'a> {
    pub header: &'a Arc<Header>,
    pub hunk: &'a Hunk,
    parents: &'a [Diff<'a>],
}

pub struct Drawer<'a> {
    pub settings: &'a Settings,
    pub mode: PatchMode,
}

impl Drawer<'_> {
    /// Compares the hunks of a group, finds the moves among them, and hands them to `then`.
    pub fn compare<T>(&self, group: &[Item], then: impl FnOnce(&[Compared]) -> T) -> Result<T, Fault> {
        let (mut excerpts, mut headers) = (Vec::new(), Vec::new());
        for (header, hunk) in hunks_of(group) {
            excerpts.extend((0..hunk.parents()).map(|parent| hunk.excerpt(parent)));
            headers.resize(excerpts.len(), header);
        }
        let options = self.options(&excerpts);
        let text = |excerpt| {
            let Excerpt { texts, .. }: &Excerpt = excerpt;
            Text::excerpt(
                texts.each().map(Vec::as_slice),
                &self.settings.input,
                self.mode == PatchMode::Realign,
            )
        };
        let texts: Vec<_> = excerpts.iter().map(text).collect();
        let compare = |at: usize| {
            let names = vec![&headers[at].file.paths.new[..], &headers[at].file.paths.old];
            Diff::new(texts[at].each(), names, self.subject(&excerpts[at]), &options)
        };
        let is_large = excerpts.iter().map(|excerpt| excerpt.hunk.size()).sum::<usize>() > LARGE / 8;
        let diffs = ordered::map_if(is_large, (0..excerpts.len()).collect(), compare).into_iter();
        let mut diffs = diffs
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| Fault::new(Path::new(Stream::NAME), error))?;
        if options.find_moves {
            let id = |header: &&Arc<Header>| FileId {
                index: header.index,
                paths: header.file.paths.each().map(|path| path[..].into()),
            };
            diff::mark_moves(&mut diffs, &Vec::from_iter(headers.iter().map(id)));
        }
        let (mut compared, mut rest) = (Vec::new(), &diffs[..]);
        for (header, hunk) in hunks_of(group) {
            let parents;
            (parents, rest) = rest.split_at(hunk.parents());
            compared.push(Compared { header, hunk, parents });
        }
        Ok(then(&compared))
    }

    fn subject<'e>(&self, excerpt: &'e Excerpt<'e>) -> Subject<'e> {
        let Settings { diff, render, .. } = self.settings;
        // The producer's colours for moves fit only its own alignment.
        let keeps_its_moves = || {
            let shows_colours =
                render.paint.reader.has_colour() && !render.format.is_report() && render.unit == Unit::Line;
            shows_colours
                && !diff.find_moves
                && !diff.hides_differences()
                && Excerpt::show_moves([excerpt].into_iter())
        };
        match self.mode {
            PatchMode::LineForLine => Subject::GivenHunk(excerpt),
            _ if self.is_combined(excerpt.hunk) || excerpt.hunk.blurs_endings() || keeps_its_moves() => {
                Subject::GivenHunk(excerpt)
            }
            PatchMode::Realign => Subject::RealignedHunk(excerpt),
        }
    }

    fn is_unified(&self) -> bool {
        let render = &self.settings.render;
        matches!(render.format, Format::Unified(_)) && render.unit == Unit::Line
    }

    /// Whether a hunk is shown with a column of signs for each parent.
    fn is_combined(&self, hunk: &Hunk) -> bool {
        self.is_unified() && hunk.parents() > 1
    }

    pub fn draw(&self, compared: &Compared) -> Drawn {
        let mut bytes = Vec::with_capacity(compared.hunk.size() * 3 / 2);
        let mut drawn = self.print(compared, &mut bytes);
        drawn.bytes = bytes;
        drawn
    }

    /// As [`draw`](Self::draw), but the bytes go straight to `destination`.
    pub fn print(
        &self,
        &Compared { header, hunk, parents }: &Compared,
        destination: &mut dyn Write,
    ) -> Drawn {
        let drops_newline = hunk.unterminated && self.mode == PatchMode::LineForLine;
        self.settings.render.framed(destination, hunk, drops_newline, |render, page| match &hunk.cut_off {
            // Such lines may be no hunk at all, so they are not coloured as one.
            Some(CutOff { plain: Some(raw) }) if self.is_unified() => page.text_lines(raw),
            _ if self.is_combined(hunk) => {
                unified::merge(page, hunk, &Merge::new(hunk, parents), &parents[0])
            }
            _ => {
                let separator = render.format.report().map_or("", Report::separator);
                for (at, diff) in parents.iter().filter(|diff| diff.hunks(1).next().is_some()).enumerate() {
                    page.put(if at > 0 { separator } else { "" });
                    render.hunks(page, diff, header.index);
                }
            }
        });
        Drawn::new(hunk, &parents[0])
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
}
