//! Takes a patch's hunks through the stages, as pairs of short texts.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::batches::hunks_of;
use crate::base::{Fault, LARGE, SIDES, Side, ordered};
use crate::cli::{PatchMode, Settings};
use crate::diff::{self, Diff, FileId, Merge, Subject, Wanted, WholeFiles};
use crate::input::Text;
use crate::input::patch::{CutOff, Excerpt, Header, Hunk, Item, Stream};
use crate::input::repository::Repository;
use crate::render::patch::Drawn;
use crate::render::programs::unified;
use crate::render::{Format, Report};
use crate::tokens::{Rules, Tokens, Unit, lines};

/// A hunk with its diff against each parent.
pub struct Compared<'a> {
    pub header: &'a Arc<Header>,
    pub hunk: &'a Hunk,
    parents: &'a [Diff<'a>],
}

pub struct Drawer<'a> {
    pub settings: &'a Settings,
    mode: PatchMode,
    /// Where to look for the whole files, if the view has a use for them.
    whole_files: Option<(Repository, Wanted)>,
}

impl<'a> Drawer<'a> {
    pub fn new(settings: &'a Settings, mode: PatchMode) -> Self {
        let whole_files =
            settings.render.wants_of_whole_files().and_then(|wanted| Some((Repository::find()?, wanted)));
        Self { settings, mode, whole_files }
    }

    /// Whether the hunks of a file must be drawn one after another on one thread.
    pub fn reads_whole_files(&self) -> bool {
        self.whole_files.is_some()
    }

    /// Cuts hunks into the runs that can be drawn independently.
    pub fn runs<'h, 'c>(&self, hunks: &'h [Compared<'c>]) -> Vec<&'h [Compared<'c>]> {
        hunks
            .chunk_by(|above, below| self.reads_whole_files() && Arc::ptr_eq(above.header, below.header))
            .collect()
    }

    /// Passes the hunks of one run to `take`, ready to be drawn, for as long as it returns true.
    pub fn each_ready<'c>(
        &self,
        run: &'c [Compared<'c>],
        mut take: impl FnMut(&'c Compared<'c>) -> bool,
    ) -> bool {
        let diffs = || run.iter().map(|compared| &compared.parents[0]);
        let (file, names) = (&run[0].header.file, &run[0].parents[0].names);
        // A hunk at the top of its file has all that it needs.
        let is_needed = diffs().any(|diff| diff.origin().any(|&above| above > 0));
        let Some((repository, wanted)) = self.whole_files.as_ref().filter(|_| is_needed) else {
            return run.iter().all(take);
        };
        let versions = repository.versions(file, |side, bytes| diff::is_in_file(diffs(), side, bytes));
        let texts = Text::pair(
            versions.each().map(|bytes| bytes.as_deref().unwrap_or_default()),
            &self.settings.input,
        );
        let lines = texts.each().map(|text| Tokens::lines(&text.bytes, &Rules::default()));
        // Decoding may have changed the lines.
        let is_intact = |&side: &Side| {
            side.pick(&versions).is_none() || side.pick(&texts).bytes.len() == side.pick(&texts).raw.len()
        };
        if !SIDES.all(is_intact) {
            return run.iter().all(take);
        }
        let wanted = Wanted { two_columns: wanted.two_columns || run[0].hunk.parents() > 1, ..*wanted };
        let mut whole = WholeFiles::new(texts.each(), lines.each(), names, wanted);
        run.iter().all(|compared| {
            whole.surround(&compared.parents[0]);
            take(compared)
        })
    }

    pub fn draw_run(&self, run: &[Compared]) -> Vec<Drawn> {
        let mut drawn = Vec::with_capacity(run.len());
        self.each_ready(run, |compared| {
            let mut bytes = Vec::with_capacity(compared.hunk.size() * 3 / 2);
            drawn.push(self.print(compared, &mut bytes).with_bytes(bytes));
            true
        });
        drawn
    }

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

    /// Prints a hunk to `destination`, and returns what else there is to say about it.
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
