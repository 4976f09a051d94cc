//! Takes one pair of files from their names to their output.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::SystemTime;

use super::guard::Guard;
use super::{Sink, Status, explain};
use crate::base::{Fault, LARGE, Pair, Side};
use crate::cli::Settings;
use crate::diff::{self, Diff, Subject};
use crate::input::data::{self, Parsing};
use crate::input::tree::Entry;
use crate::input::{self, Operand, Source, Text, is_stdin};
use crate::render::{Reader, Summary, Verdict, escaped, names};
use crate::terminal::{Message, progress};
use crate::tokens::Tokens;

pub struct Job<'a> {
    pub entry: Entry,
    /// The new operand. A title gives only the part of a path that is below it.
    pub root: Option<&'a Path>,
    pub index: usize,
    /// An operand that has been read already.
    pub held: Option<&'a Source>,
    pub settings: &'a Settings,
}

pub struct Outcome {
    pub status: Status,
    /// This is present if the format lists the files at its end.
    pub summary: Option<Summary>,
    /// The name of a subdirectory that was not entered.
    pub skipped: Option<String>,
}

pub enum Opened {
    /// The entry is not two files.
    NoFiles,
    Files(Box<Result<Pair<Source>, Vec<Fault>>>),
    /// The files must wait for their turn.
    Later,
}

pub enum Read {
    /// The bytes gave the verdict. It comes with the files' times.
    Decided(Verdict<'static>, Pair<SystemTime>),
    Texts(Box<Inputs>),
}

/// Two files that have been read in full, and how to take them as text.
pub struct Inputs {
    sources: Pair<Source>,
    options: input::Options,
    form: Form,
}

/// What the sources hold.
enum Form {
    Text,
    /// They hold the layouts of parsed data.
    Data,
    /// They hold text that should have been data. The note says why it does not parse.
    Unparsed(String),
}

impl Inputs {
    pub fn size(&self) -> usize {
        self.sources.old.bytes().len() + self.sources.new.bytes().len()
    }

    fn times(&self) -> Pair<SystemTime> {
        self.sources.each().map(|source| source.modified)
    }

    /// Copies each mapped file of up to `most` bytes into memory, where nobody else can change it.
    pub fn copy(&mut self, most: usize) -> Result<(), Vec<Fault>> {
        let is_large = self.size() > 4 * LARGE;
        let copy = |source: &mut Source| {
            if source.bytes().len() <= most { source.unmap(self.options.max_size) } else { Ok(()) }
        };
        self.sources.each_mut().map_parallel(is_large, copy).transpose().map(drop)
    }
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

    /// Opens the files of a tree ahead of their turn, if `fits` accepts both.
    pub fn open_if(&self, fits: impl Fn(&Source) -> bool) -> Opened {
        let (Entry::Files { operands, .. } | Entry::Renamed { operands, .. }) = &self.entry else {
            return Opened::NoFiles;
        };
        // An operand may be a pipe, which can be opened only once.
        match self.entry.is_nested().then(|| self.open(operands)) {
            Some(sources) if sources.as_ref().ok().is_none_or(|sources| sources.all(&fits)) => {
                Opened::Files(sources.into())
            }
            _ => Opened::Later,
        }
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
            .and_then(|sources| self.compare(self.read(sources)?, sink))
            .unwrap_or_else(|faults| self.trouble(&faults, sink))
    }

    pub fn read(&self, sources: Pair<Source>) -> Result<Read, Vec<Fault>> {
        let typed = sources.any(|source| is_stdin(&source.path)) && io::stdin().is_terminal();
        if self.settings.progress && !typed && !sources.all(Source::is_quick) {
            progress::expect_long_work();
        }
        let parse = &self.settings.parse;
        let parsing = if self.entry.is_nested() { Parsing::ByName } else { parse.operands };
        self.decide(match parse.syntax(&self.entry.paths().both(), parsing) {
            Some(syntax) => self.parse(sources, syntax, parsing == Parsing::Required)?,
            None => Inputs { sources, options: self.settings.input.clone(), form: Form::Text },
        })
    }

    /// Unless they `must_parse`, two files are compared as text if either does not parse, so that one
    /// template or empty file does not stop the comparison of a tree.
    fn parse(
        &self,
        mut sources: Pair<Source>,
        syntax: data::Syntax,
        must_parse: bool,
    ) -> Result<Inputs, Vec<Fault>> {
        let input = &self.settings.input;
        if sources.is_one_file() {
            sources.new.read_all(input.max_size)?;
            sources.old = sources.new.twin(&sources.old.path);
        }
        // They are read one after the other, since one program may be writing both.
        sources.each_mut().map(|source| source.read_all(input.max_size)).transpose()?;
        let reader = data::Reader { syntax, options: &self.settings.parse, input };
        let (side, fault) = match reader.parse_pair(sources.each(), self.entry.absent()) {
            Pair { old: _, new: Err(fault) } if !must_parse => ("new", fault),
            Pair { old: Err(fault), new: _ } if !must_parse => ("old", fault),
            layouts => {
                drop(sources);
                let sources = reader.prepare_pair(layouts.transpose()?);
                return Ok(Inputs { sources, options: data::options_after(input), form: Form::Data });
            }
        };
        let note = format!("compared as text, because the {side} file does not parse: {}", fault.cause);
        Ok(Inputs { sources, options: input.clone(), form: Form::Unparsed(escaped(note.as_bytes())) })
    }

    fn decide(&self, mut inputs: Inputs) -> Result<Read, Vec<Fault>> {
        let times = inputs.times();
        Ok(match self.verdict_of_bytes(&mut inputs)? {
            Some(verdict) => Read::Decided(verdict, times),
            None => Read::Texts(inputs.into()),
        })
    }

    fn compare(&self, read: Read, sink: &mut dyn Sink) -> Result<Outcome, Vec<Fault>> {
        let mut inputs = match read {
            Read::Decided(verdict, times) => return Ok(self.report(verdict, times, sink)),
            Read::Texts(inputs) => *inputs,
        };
        if self.settings.output.pager.is_some()
            || matches!(self.settings.render.paint.reader, Reader::Screen(..))
        {
            inputs.copy(MOST_COPIED)?;
        }
        let texts = self.texts(&inputs);
        let subject = self
            .settings
            .render
            .context_on_screen()
            .map_or(Subject::Files, |context| Subject::FilesOnScreen { context });
        let mut diff = self.diff(&inputs, &texts, subject)?;
        self.mark_moves(&mut diff);
        if inputs.sources.all(|source| source.check_unchanged().is_ok()) {
            let outcome = self.print(&inputs, &diff, sink);
            // Even an empty write fails once the reader has left.
            if outcome.status == Status::Trouble || sink.write(&[]).is_err() || !diff.align_rest() {
                return Ok(outcome);
            }
            self.mark_moves(&mut diff);
            let print = |guard: &mut Guard| self.settings.render.more_hunks(guard, &diff, self.index);
            return self.guarded(&inputs, sink, print).map(|()| outcome);
        }
        // Nothing is printed yet, so a file that is being written, such as a log, gets a second try.
        drop(diff);
        drop(texts);
        inputs.copy(usize::MAX)?;
        self.compare(self.decide(inputs)?, sink)
    }

    pub fn texts<'t>(&self, inputs: &'t Inputs) -> Pair<Text<'t>> {
        let mut texts = Text::pair(inputs.sources.each().map(Source::bytes), &inputs.options);
        match &inputs.form {
            Form::Text => {}
            Form::Data => (texts.old.parsed, texts.new.parsed) = (true, true),
            Form::Unparsed(note) => texts.new.unparsed = Some(note),
        }
        texts
    }

    pub fn diff<'t>(
        &'t self,
        inputs: &Inputs,
        texts: &'t Pair<Text<'t>>,
        subject: Subject<'t>,
    ) -> Result<Diff<'t>, Fault> {
        let (labels, paths) = (self.settings.labels.each().map(Option::as_deref), self.entry.paths());
        let names = [labels.new, labels.old, Some(paths.new), Some(paths.old)]
            .into_iter()
            .flatten()
            .map(names::bytes);
        Diff::new(texts.each(), names.collect(), subject, &self.settings.diff).map_err(|error| {
            let longer = if texts.old.bytes.len() > texts.new.bytes.len() { Side::Old } else { Side::New };
            Fault::new(&longer.pick(&inputs.sources).path, error)
        })
    }

    pub fn print(&self, inputs: &Inputs, diff: &Diff, sink: &mut dyn Sink) -> Outcome {
        let render = &self.settings.render;
        // A document holds its own notes, and GNU diff has none.
        if !render.format.is_document() && !render.paint.reader.is_gnu() {
            // Git runs lcsdiff for one file among many, and its headers may go elsewhere than the notes.
            let title = if self.is_one_of_many() || matches!(inputs.form, Form::Unparsed(_)) {
                escaped(names::bytes(self.title())) + ": "
            } else {
                String::new()
            };
            diff.notes().iter().for_each(|note| sink.message(Message::Note(format!("{title}{note}"))));
        }
        let unfinished = self.unfinished(inputs.sources.each(), diff.texts);
        unfinished.iter().for_each(|fault| sink.message(Message::Error(explain(fault))));
        match self.guarded(inputs, sink, |guard| self.report(Verdict::Text(diff), inputs.times(), guard)) {
            Err(faults) => self.trouble(&faults, sink),
            Ok(outcome) if unfinished.is_empty() => outcome,
            Ok(outcome) => Outcome { status: Status::Trouble, ..outcome },
        }
    }

    /// Runs `print`, and fails if a file changes meanwhile.
    fn guarded<T>(
        &self,
        inputs: &Inputs,
        sink: &mut dyn Sink,
        print: impl FnOnce(&mut Guard) -> T,
    ) -> Result<T, Vec<Fault>> {
        let mut guard = Guard::new(sink, inputs.sources.each());
        let result = print(&mut guard);
        let palette = self.settings.render.paint.reader.palette();
        guard.finish(palette.map_or(b"", |palette| palette.reset())).map(|()| result)
    }

    fn mark_moves(&self, diff: &mut Diff) {
        if self.settings.diff.find_moves {
            diff::mark_moves(std::slice::from_mut(diff), &[self.file_id()]);
        }
    }

    /// Returns the verdict if the bytes give it without a diff. Otherwise both sources have been read in full.
    fn verdict_of_bytes(&self, inputs: &mut Inputs) -> Result<Option<Verdict<'static>>, Vec<Fault>> {
        let Inputs { sources, options: input, form } = inputs;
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
            // Only a diff has notes.
            && !matches!(form, Form::Unparsed(_))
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
        let same = (input.encodings.is_none() || matches!(form, Form::Data))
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

    pub fn trouble(&self, faults: &[Fault], sink: &mut dyn Sink) -> Outcome {
        let messages: Vec<String> = faults.iter().map(explain).collect();
        messages.iter().for_each(|message| sink.message(Message::Error(message.clone())));
        self.report(Verdict::Trouble(&messages.join("; ")), NO_TIMES, sink)
    }
}
