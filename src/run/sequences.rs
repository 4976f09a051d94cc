//! Answers questions about the LCS itself, and aligns two FASTA records.

use std::path::Path;
use std::time::SystemTime;

use anyhow::{Result, bail};
use lcsdiff::lcs::engine::{self, MAX_SYMBOLS, Subsequences, kept_count, kept_pairs};
use lcsdiff::lcs::{self, textbook};

use super::Status;
use super::pair::Job;
use crate::base::{Fault, Pair};
use crate::cli::{Question, Settings};
use crate::input::fasta::{self, Record};
use crate::input::tree::Entry;
use crate::input::{Operand, Source, Text, data};
use crate::render::views::table::{self, Table};
use crate::render::views::{alignment, answers};
use crate::render::{Format, Page, escaped, names, plural};
use crate::terminal::{Message, Output, progress};
use crate::tokens::{Interner, Tokens, Unit};
use crate::{align, diff};

/// The most cells that `--table` draws. Up to this size, `--lcs` gives the subsequence that the table shows.
const MAX_TABLE: u64 = 1 << 20;

fn sources(operands: &[Operand], settings: &Settings) -> Result<Vec<Source>, Fault> {
    let mut sources: Vec<Source> = Vec::new();
    for (at, operand) in operands.iter().enumerate() {
        let earlier = operands[..at].iter().position(|earlier| earlier == operand);
        let source = earlier.map_or_else(
            || Source::read(operand, settings.input.max_size),
            |at| Ok(sources[at].twin(operand.path())),
        )?;
        sources.push(source);
    }
    if settings.progress && !sources.iter().all(Source::is_quick) {
        progress::expect_long_work();
    }
    let paths = Vec::from_iter(operands.iter().map(Operand::path));
    if let Some(syntax) = settings.parse.syntax(&paths, data::Parsing::Required) {
        let reader = data::Reader { syntax, options: &settings.parse, input: &settings.input };
        for (at, source) in sources.iter_mut().enumerate() {
            let given = settings.input.encodings.map(|given| if at == 0 { given.old } else { given.new });
            *source = reader.parse(source, given)?;
        }
        reader.prepare(&mut sources);
    }
    Ok(sources)
}

fn texts<'a>(sources: &'a [Source], settings: &Settings) -> Vec<Text<'a>> {
    let parsed = (!settings.parse.syntaxes.is_empty()).then(|| data::options_after(&settings.input));
    Text::several(
        &sources.iter().map(Source::bytes).collect::<Vec<_>>(),
        parsed.as_ref().unwrap_or(&settings.input),
    )
}

fn records(operands: &[Operand], settings: &Settings) -> Result<Vec<Record>, Fault> {
    let (sources, mut records) = (sources(operands, settings)?, Vec::new());
    for (operand, text) in operands.iter().zip(texts(&sources, settings)) {
        fasta::refuse_packed(operand.path(), text.raw)?;
        records.extend(fasta::records(operand.path(), &text.bytes)?);
    }
    Ok(records)
}

/// The texts that a question is about.
struct Subject {
    compared: Vec<Vec<u8>>,
    /// The first text as it is printed, where its lines were decoded only to be compared.
    printed: Option<Vec<u8>>,
    notes: Vec<String>,
}

impl Subject {
    fn of_records(records: Vec<Record>, settings: &Settings) -> Self {
        let residues = |record: Record| settings.diff.without_ignored_lines(record.residues);
        Self { compared: records.into_iter().map(residues).collect(), printed: None, notes: Vec::new() }
    }

    /// The texts have the same tokens as they would in a diff of these operands.
    fn of_operands(operands: &[Operand], settings: &Settings) -> Result<Self, Fault> {
        let (options, unit) = (&settings.diff, settings.render.unit);
        let mut sources = sources(operands, settings)?;
        let mut notes = Vec::new();
        for source in &mut sources {
            if matches!(unit, Unit::Word | Unit::Char) && settings.input.is_binary(source)? {
                let (name, unit) = (escaped(names::bytes(&source.path)), unit.name());
                notes.push(format!(
                    "{name} is binary, so its {unit}s mean little; --by byte compares every byte"
                ));
            }
        }
        let texts = texts(&sources, settings);
        let rules = &options.tokens.rules;
        let decode =
            unit == Unit::Line && rules.are_active() && Text::share_legacy(&texts.iter().collect::<Vec<_>>());
        let remaining = |text: &Text| {
            if !text.is_legacy() {
                return options.without_ignored_lines(text.bytes.to_vec());
            }
            let counts =
                |line: &&[u8]| !options.without_ignored_lines(text.characters(line).into()).is_empty();
            Tokens::lines(&text.bytes, rules).iter().filter(counts).flatten().copied().collect()
        };
        let mut compared: Vec<Vec<u8>> = texts.iter().map(remaining).collect();
        let printed = decode.then(|| compared[0].clone());
        if decode {
            for (bytes, text) in compared.iter_mut().zip(&texts) {
                *bytes = text.characters(bytes).into_owned();
            }
        }
        if let Some(text) = texts.iter().find(|text| (text.decoded || decode) && text.is_unsure()) {
            notes.push(format!(
                "not UTF-8: read as {}, which is a guess; --encoding overrides it",
                text.encoding
            ));
        }
        Ok(Self { compared, printed, notes })
    }
}

fn tokenize<'a>(text: &'a [u8], settings: &Settings) -> Result<Tokens<'a>, lcs::Error> {
    let tokens = Tokens::new(text, settings.render.unit, &settings.diff.tokens);
    if tokens.len() > MAX_SYMBOLS { Err(lcs::Error::TooLong { limit: MAX_SYMBOLS }) } else { Ok(tokens) }
}

pub fn align(operands: &[Operand], settings: &Settings, output: &mut Output) -> Result<Status> {
    let records = match <[Record; 2]>::try_from(records(operands, settings)?) {
        Ok([old, new]) => Pair::new(old, new),
        Err(records) => {
            bail!("a FASTA diff needs exactly two records, and the operands hold {}", records.len())
        }
    };
    let options = &settings.render;
    if !matches!(options.format, Format::Unified(_)) || options.brief {
        return Ok(as_texts(records, settings, output));
    }
    let tokens =
        Pair::new(tokenize(&records.old.residues, settings)?, tokenize(&records.new.residues, settings)?);
    let changes = align::align(tokens.each(), None, &settings.diff.solver).changes;
    let changes = align::slide(changes, tokens.each(), Unit::Char);
    alignment::print(&mut options.page(output), records.each(), &changes);
    let similarity = similarity(kept_count(&changes, tokens.old.len()), tokens.old.len() + tokens.new.len());
    Ok(if similarity >= settings.min_similarity.unwrap_or(1.0) { Status::Same } else { Status::Different })
}

/// Compares two records as ordinary texts, for the formats that have no view of an alignment.
fn as_texts(records: Pair<Record>, settings: &Settings, output: &mut Output) -> Status {
    let sources = records.map(|Record { header, residues }| {
        Source::holding(
            Path::new(&*String::from_utf8_lossy(&header)).into(),
            SystemTime::UNIX_EPOCH,
            residues,
        )
    });
    let operands = sources.each().map(|source| Operand::File(source.path.clone()));
    let job = Job {
        entry: Entry::Files { operands, nested: false, lone: false },
        root: None,
        index: 0,
        held: None,
        settings,
    };
    settings.render.begin(output);
    let outcome = job.files(Ok(sources), output);
    settings.render.finish(output, outcome.summary.into_iter().collect(), None);
    outcome.status
}

fn similarity(kept: usize, total: usize) -> f64 {
    diff::Counts { kept, removed: total - 2 * kept, added: 0, total }.similarity()
}

pub fn ask(
    question: Question,
    operands: &[Operand],
    fasta: bool,
    settings: &Settings,
    output: &mut Output,
) -> Result<Status> {
    let Subject { compared: texts, printed, notes } = match fasta {
        true => Subject::of_records(records(operands, settings)?, settings),
        false => Subject::of_operands(operands, settings)?,
    };
    let takes_many = matches!(question, Question::Length | Question::Lcs);
    if texts.len() < 2 || texts.len() > 2 && !takes_many {
        let (wanted, noun) = (
            if takes_many { "two or more" } else { "exactly two" },
            if fasta { "record" } else { "operand" },
        );
        bail!(
            "this question needs {wanted} sequences, and there {} {}",
            if texts.len() == 1 { "is" } else { "are" },
            plural(texts.len(), noun)
        );
    }
    // These can take long on the smallest input.
    if settings.progress && (texts.len() > 2 || matches!(question, Question::All { .. } | Question::Count)) {
        progress::expect_long_work();
    }
    notes.into_iter().for_each(|note| output.message(Message::Note(note)));
    let tokens = texts.iter().map(|text| tokenize(text, settings)).collect::<Result<Vec<_>, _>>()?;
    let printed = printed.as_ref().map(|text| Tokens::lines(text, &settings.diff.tokens.rules));
    let sequences = Sequences { tokens: &tokens, printed: printed.as_ref().unwrap_or(&tokens[0]), settings };
    let (mut page, form) = (settings.render.page(output), form(settings));
    match question {
        Question::Length => answers::number(&mut page, form, "length", sequences.length()?),
        Question::Similarity => answers::number(
            &mut page,
            form,
            "similarity",
            similarity(sequences.length()?, tokens[0].len() + tokens[1].len()),
        ),
        Question::Lcs => answers::subsequence(&mut page, form, &sequences.spell(sequences.one()?)),
        Question::Count => answers::count(&mut page, form, sequences.all()?.total()?),
        Question::Table => {
            let table = sequences.table()?;
            table::print(&mut page, form, &table, &sequences.spell(table.pairs.iter().map(|pair| pair.0)));
        }
        Question::All { limit } => {
            let note = sequences.list(&mut page, limit)?;
            drop(page);
            note.into_iter().for_each(|note| output.message(Message::Note(note)));
        }
    }
    Ok(Status::Same)
}

fn form(settings: &Settings) -> answers::Form {
    answers::Form { unit: settings.render.unit, json: settings.render.format.is_json() }
}

struct Sequences<'a> {
    tokens: &'a [Tokens<'a>],
    /// The tokens of the first sequence, as an answer prints them.
    printed: &'a Tokens<'a>,
    settings: &'a Settings,
}

impl<'a> Sequences<'a> {
    /// If `sorted` is set, the symbols are numbered in the byte order of their keys.
    fn symbols(&self, sorted: bool) -> Result<Vec<Vec<u32>>> {
        if self.settings.diff.tokens.rules.tolerance.is_some() {
            bail!(
                "with a numeric tolerance, only --length, --similarity and --lcs of two sequences are defined"
            );
        }
        let interner = Interner::new(&self.tokens[0], 0..self.tokens[0].len());
        let mut symbols: Vec<_> =
            self.tokens[1..].iter().map(|tokens| interner.look_up(tokens, 0..tokens.len())).collect();
        let ranks = sorted.then(|| interner.ranks());
        symbols.insert(0, interner.symbols);
        if let Some(ranks) = ranks {
            symbols.iter_mut().flatten().for_each(|symbol| *symbol = ranks[*symbol as usize]);
        }
        Ok(symbols)
    }

    fn spell(&self, places: impl IntoIterator<Item = usize>) -> Vec<&'a [u8]> {
        places.into_iter().map(|at| self.printed.get(at)).collect()
    }

    fn length(&self) -> Result<usize> {
        if self.tokens.len() > 2 || self.settings.diff.tokens.rules.tolerance.is_some() {
            return Ok(self.one()?.len());
        }
        let symbols = self.symbols(false)?;
        Ok(self.settings.diff.solver.length(&symbols[0], &symbols[1]))
    }

    /// Returns one LCS, as positions in the first sequence.
    fn one(&self) -> Result<Vec<usize>> {
        let options = &self.settings.diff;
        if let ([old, new], Some(tolerance)) = (self.tokens, &options.tokens.rules.tolerance) {
            let changes = align::align(Pair::new(old, new), Some(tolerance), &options.solver).changes;
            return Ok(kept_pairs(&changes, old.len()).map(|pair| pair.0).collect());
        }
        if self.tokens.len() == 2 && self.cells() <= MAX_TABLE {
            return Ok(self.table()?.pairs.into_iter().map(|pair| pair.0).collect());
        }
        let symbols = self.symbols(false)?;
        let symbols: Vec<&[u32]> = symbols.iter().map(Vec::as_slice).collect();
        match engine::many(&symbols, &options.solver, self.settings.give_up) {
            Err(error @ lcs::Error::SearchHopeless { .. }) => bail!("{error}; -d tries all the same"),
            found => Ok(found?),
        }
    }

    fn cells(&self) -> u64 {
        (self.tokens[0].len() as u64 + 1) * (self.tokens[1].len() as u64 + 1)
    }

    fn table(&self) -> Result<Table<'a>> {
        if self.cells() > MAX_TABLE {
            return Err(lcs::Error::TableTooLarge { cells: self.cells(), limit: MAX_TABLE }.into());
        }
        let symbols = self.symbols(false)?;
        let lengths = textbook::table(&symbols[0], &symbols[1]);
        let pairs = textbook::backtrack(&symbols[0], &symbols[1], &lengths);
        Ok(Table { tokens: Pair::new(0, 1).map(|side| self.tokens[side].iter().collect()), lengths, pairs })
    }

    fn all(&self) -> Result<Subsequences> {
        let symbols = self.symbols(true)?;
        Ok(Subsequences::new(&symbols[0], &symbols[1])?)
    }

    /// Prints up to `limit` of them, and returns a note if there are more.
    fn list(&self, page: &mut Page, limit: Option<usize>) -> Result<Option<String>> {
        let holds =
            |byte: u8| self.tokens.iter().all(|tokens| tokens.iter().any(|token| token.contains(&byte)));
        let unit = self.settings.render.unit;
        let ambiguous =
            unit == Unit::Line || holds(b'\n') || holds(b'\r') || unit == Unit::Word && holds(b' ');
        let mut all = self.all()?;
        let limit = limit.unwrap_or(usize::MAX);
        for (printed, places) in all.by_ref().take(limit).enumerate() {
            answers::listed(page, form(self.settings), &self.spell(places), ambiguous);
            // The first results show at once; later ones share their writes.
            if (printed + 1).is_power_of_two() {
                page.flush();
            }
            if !page.is_open() {
                return Ok(None);
            }
        }
        Ok(all.next().map(|_| {
            let total = all.total().map_or_else(|_| "too many to count".into(), |total| total.to_string());
            format!("stopped after {limit} of {total}; --limit 0 prints them all")
        }))
    }
}
