//! One pair, from its names to its output.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::SystemTime;

use super::guard::Guard;
use super::{Sink, Status, explain};
use crate::base::{Fault, Pair};
use crate::cli::{Parse, Settings};
use crate::diff::{Diff, Subject};
use crate::input::tree::Entry;
use crate::input::{self, Operand, Source, Text, is_stdin, json};
use crate::render::{Reader, Summary, Verdict, escaped, names};
use crate::terminal::{Message, progress};
use crate::tokens::Tokens;

pub struct Job<'a> {
    pub entry: Entry,
    /// The new operand, which titles leave out.
    pub root: Option<&'a Path>,
    pub index: usize,
    /// An operand that has been read already.
    pub held: Option<&'a Source>,
    pub settings: &'a Settings,
}

pub struct Outcome {
    pub status: Status,
    /// Present if the format lists the files at its end.
    pub summary: Option<Summary>,
    /// The name of a subdirectory that was not entered.
    pub skipped: Option<String>,
}

/// A file up to this size is copied before it is shown, since its reader may edit it meanwhile.
const MOST_COPIED: usize = 64 << 20;

const NO_TIMES: Pair<SystemTime> = Pair { old: SystemTime::UNIX_EPOCH, new: SystemTime::UNIX_EPOCH };

impl Job<'_> {
    pub fn run(&self, sink: &mut dyn Sink) -> Outcome {
        let verdict = match &self.entry {
            Entry::Files { operands, .. } | Entry::Renamed { operands, .. } => {
                return self.files(self.open(operands), sink);
            }
            Entry::Trouble(_, faults) => return self.trouble(faults, sink),
            Entry::Note(path, note) => {
                sink.message(Message::Note(format!("{}: {note}", escaped(names::bytes(path)))));
                return Outcome { status: Status::Same, summary: None, skipped: None };
            }
            Entry::OnlyIn(_, directory) => Verdict::OnlyIn(directory),
            Entry::CommonDirectories(_) => Verdict::CommonDirectories,
            Entry::Unlike(_, kinds) => Verdict::Unlike(*kinds),
            Entry::Links(_, targets) if targets.old.as_os_str() == targets.new.as_os_str() => {
                Verdict::Identical(0)
            }
            Entry::Links(_, targets) => Verdict::Links(targets.each().map(|target| target.as_path())),
        };
        self.report(verdict, NO_TIMES, sink)
    }

    /// Does nothing and returns `None` for large files, and for operands, which may be pipes.
    pub fn run_if_small(&self, sink: &mut dyn Sink) -> Option<Outcome> {
        let (Entry::Files { operands, .. } | Entry::Renamed { operands, .. }) = &self.entry else {
            return Some(self.run(sink));
        };
        let sources = self.entry.is_nested().then(|| self.open(operands))?;
        let small = sources.as_ref().ok().is_none_or(|sources| sources.all(Source::is_small));
        small.then(|| self.files(sources, sink))
    }

    fn open(&self, operands: &Pair<Operand>) -> Result<Pair<Source>, Vec<Fault>> {
        let open = |operand: &Operand| match self.held.filter(|held| held.path == operand.path()) {
            Some(held) => Ok(held.twin(&held.path)),
            None => Source::open(operand),
        };
        // A second open of a named pipe could wait for a writer that has come and gone.
        if operands.old == operands.new {
            let source = open(&operands.old)?;
            return Ok(Pair::new(source.stand_in(), source));
        }
        operands.each().map(open).transpose()
    }

    pub fn files(&self, sources: Result<Pair<Source>, Vec<Fault>>, sink: &mut dyn Sink) -> Outcome {
        sources
            .and_then(|sources| self.compare(sources, sink))
            .unwrap_or_else(|faults| self.trouble(&faults, sink))
    }

    fn compare(&self, sources: Pair<Source>, sink: &mut dyn Sink) -> Result<Outcome, Vec<Fault>> {
        let typed = sources.any(|source| is_stdin(&source.path)) && io::stdin().is_terminal();
        if self.settings.progress && !typed && !sources.all(Source::is_quick) {
            progress::expect_long_work();
        }
        let input = &self.settings.input;
        if !self.parses() {
            return self.compare_as(sources, input, sink);
        }
        let sources = json::lay_out_both(sources, self.entry.absent(), input)?;
        self.compare_as(sources, &json::options_after(input), sink)
    }

    fn parses(&self) -> bool {
        let is_named = |path: &&Path| json::is_named(path) || *path == Path::new("/dev/null");
        match self.settings.parse {
            Parse::Nothing => false,
            Parse::Operands if !self.entry.is_nested() => true,
            Parse::Operands | Parse::ByName => self.entry.paths().all(is_named),
        }
    }

    fn compare_as(
        &self,
        mut sources: Pair<Source>,
        input: &input::Options,
        sink: &mut dyn Sink,
    ) -> Result<Outcome, Vec<Fault>> {
        let Settings { diff: options, render, .. } = self.settings;
        let times = sources.each().map(|source| source.modified);
        if let Some(verdict) = self.verdict_of_bytes(&mut sources, input)? {
            return Ok(self.report(verdict, times, sink));
        }
        if self.settings.output.pager.is_some() || matches!(render.paint.reader, Reader::Screen(..)) {
            for source in sources.each_mut().both() {
                if source.bytes().len() <= MOST_COPIED {
                    source.unmap(input.max_size)?;
                }
            }
        }
        let mut texts = Text::pair(sources.each().map(Source::bytes), input);
        texts.each_mut().map(|text| text.parsed = self.parses());
        let longer = if texts.old.bytes.len() > texts.new.bytes.len() { &sources.old } else { &sources.new };
        let (labels, paths) = (self.settings.labels.each().map(Option::as_deref), self.entry.paths());
        let names = [labels.new, labels.old, Some(paths.new), Some(paths.old)]
            .into_iter()
            .flatten()
            .map(names::bytes)
            .collect();
        let diff = Diff::new(texts.each(), names, Subject::Files, options)
            .map_err(|error| Fault::new(&longer.path, error))?;
        if sources.any(|source| source.check_unchanged().is_err()) {
            // Nothing is printed yet, so a file that is being written, such as a log, gets a second try.
            drop(diff);
            drop(texts);
            sources.each_mut().map(|source| source.unmap(input.max_size)).transpose()?;
            return self.compare_as(sources, input, sink);
        }
        // A document holds its own notes, and GNU diff has none.
        if !render.format.is_document() && !render.paint.reader.is_gnu() {
            let title = if self.is_one_of_many() {
                escaped(names::bytes(self.title())) + ": "
            } else {
                String::new()
            };
            diff.notes().iter().for_each(|note| sink.message(Message::Note(format!("{title}{note}"))));
        }
        let unfinished = self.unfinished(sources.each(), texts.each());
        unfinished.iter().for_each(|fault| sink.message(Message::Error(explain(fault))));
        let mut guard = Guard::new(sink, sources.each());
        let outcome = self.report(Verdict::Text(&diff), times, &mut guard);
        guard.finish(render.paint.reader.palette().map_or(b"", |palette| palette.reset()))?;
        Ok(if unfinished.is_empty() { outcome } else { Outcome { status: Status::Trouble, ..outcome } })
    }

    /// The verdict, where the bytes give it without a diff. Otherwise both sources have been read in full.
    fn verdict_of_bytes(
        &self,
        sources: &mut Pair<Source>,
        input: &input::Options,
    ) -> Result<Option<Verdict<'static>>, Vec<Fault>> {
        let Settings { diff: options, render, .. } = self.settings;
        let counts_equal_files = render.format.is_json();
        if sources.is_one_file() {
            if !counts_equal_files && !render.prints_equal_files() {
                return Ok(Some(Verdict::Identical(0)));
            }
            sources.new.read_all(input.max_size)?;
            sources.old = sources.new.twin(&sources.old.path);
        }

        let bytes_decide = render.brief
            && !render.format.is_report()
            && self.settings.min_similarity.is_none()
            && !input.hides_differences()
            && !options.hides_differences();
        if bytes_decide
            || sources.each_mut().map(|source| input.is_binary(source)).transpose()?.any(|&binary| binary)
        {
            let different = if bytes_decide { Verdict::Different } else { Verdict::Binary };
            return Ok(Some(if sources.same_bytes()? { Verdict::Identical(0) } else { different }));
        }
        sources.old.read_all(input.max_size)?;
        sources.new.read_all(input.max_size)?;
        let same = (input.encodings.is_none() || self.parses())
            && !input.complete_last_line
            && !render.prints_equal_files()
            && sources.same_bytes()?;
        let tokens = || {
            let texts = Text::pair(sources.each().map(Source::bytes), input);
            Tokens::new(&texts.old.bytes, render.unit, &options.tokens).len()
        };
        Ok(same.then(|| Verdict::Identical(if counts_equal_files { tokens() } else { 0 })))
    }

    /// An ed script cannot say that a newline is missing, so it would not rebuild these files.
    fn unfinished(&self, sources: Pair<&Source>, texts: Pair<&Text>) -> Vec<Fault> {
        let sides = sources.zip(texts).both().into_iter();
        sides
            .filter(|(_, text)| text.completed && !self.settings.render.brief)
            .map(|(source, _)| Fault::new(&source.path, "No newline at end of file"))
            .collect()
    }

    fn trouble(&self, faults: &[Fault], sink: &mut dyn Sink) -> Outcome {
        let messages: Vec<String> = faults.iter().map(explain).collect();
        messages.iter().for_each(|message| sink.message(Message::Error(message.clone())));
        self.report(Verdict::Trouble(&messages.join("; ")), NO_TIMES, sink)
    }
}
