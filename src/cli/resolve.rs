//! Raw flags, the environment and the terminal, resolved into each stage's options.

use std::env;

use anyhow::{Result, anyhow, bail};
use lcsdiff::lcs::engine::{BUDGET, GiveUp, Kernel, Solver};

use super::args::Args;
use super::format::agreed;
use super::getopt::CommandLine;
use super::git::Call;
use super::{Patch, PatchMode, Settings, Task, patterns};
use crate::base::Pair;
use crate::diff::{self, Alignment};
use crate::input::{self, Decoding, Operand, data, ignored, tree};
use crate::render::{self, Format, Report};
use crate::terminal;
use crate::tokens::{self, Mask, Masks, Rules, Space, Tolerance, Unit};

pub fn settings(args: &Args, line: &CommandLine, call: &Call) -> Result<Settings> {
    if args.other.paginate {
        bail!("-l is not supported; pipe the output through pr instead");
    }
    let pager = args.pager(call);
    let mut render = args.render(line, call, pager.as_ref())?;
    let task = args.task(&render, call)?;
    args.refuse_misfits(&task, &render.format, line)?;
    if matches!(task, Task::Patch(Patch { mode: PatchMode::LineForLine, .. })) {
        render.keep_lines_of_patch();
    }
    let has_several_files = || match &task {
        Task::Patch(_) => true,
        Task::Compare(pairs) => pairs.len() > 1 || pairs.iter().any(|pair| args.are_directories(pair)),
        _ => false,
    };
    let pager = pager.filter(|_| !matches!(task, Task::Print(_)));
    let pager = pager.map(|pager| pager.jumping(render.paint.banners.is_some() && has_several_files()));
    if args.display.max_lines.is_some() && render.format.is_document() {
        bail!("--max-lines cuts only text formats; a cut JSON or HTML report could not be read");
    }
    let labels = match &args.display.label[..] {
        [] if args.compare.strings => Pair::new("old", "new").map(|label| Some(label.into())),
        [] => call.labels(&args.operands).map_or_else(Pair::default, |labels| labels.map(Some)),
        [old] => Pair::new(Some(old.into()), None),
        [old, new] => Pair::new(old, new).map(|label| Some(label.into())),
        _ => bail!("too many file label options"),
    };
    let diff = args.diff(&render, line)?;
    render.paint.reflows_inline = render.paint.reader.is_person() || diff.is_readable();
    let mut notes = args.idle_options(&task, &render);
    Ok(Settings {
        input: args.input(&render),
        parse: args.data(&diff, call),
        tree: args.tree(&render, &mut notes)?,
        notes,
        names_language: args.display.syntax.as_ref().is_some_and(|name| name != "none"),
        diff,
        output: terminal::Options {
            pager,
            max_lines: args.display.max_lines,
            dies_of_broken_pipe: render.paint.reader.is_gnu(),
        },
        switches: line.switches.clone(),
        min_similarity: args.compare.min_similarity,
        give_up: if args.compare.minimal { GiveUp::AtTheLimit } else { GiveUp::WhenHopeless },
        find_renames: args.directories.find_renames,
        progress: !render.paint.reader.is_gnu(),
        labels,
        labels_are_paths: matches!(call, Call::External(_)) && args.display.label.is_empty(),
        render,
        task,
    })
}

impl Args {
    pub fn unit(&self) -> Unit {
        let compare = &self.compare;
        match compare.by {
            Some(unit) => unit,
            None if compare.chars || compare.fasta => Unit::Char,
            None if compare.words || compare.word_regex.is_some() => Unit::Word,
            None if compare.strings && !self.ignores_line_order() => Unit::Char,
            None => Unit::Line,
        }
    }

    pub fn parses(&self) -> bool {
        !self.compare.parse.is_empty()
    }

    /// With `--parse`, `--ignore-order` rearranges the data, and the lines are then compared in order.
    pub fn ignores_line_order(&self) -> bool {
        self.ignore.ignore_order && !self.parses()
    }

    fn data(&self, diff: &diff::Options, call: &Call) -> data::Options {
        data::Options {
            // Git presents a link as a file that holds the link's target.
            syntaxes: if call.is_about_link() { Vec::new() } else { self.compare.parse.clone() },
            operands: match call {
                Call::Direct => data::Parsing::Required,
                Call::Difftool { path: None } => data::Parsing::Tried,
                _ => data::Parsing::ByName,
            },
            ignored_keys: self.ignore.ignore_key.clone(),
            sees_every_file: call.sees_every_file(),
            ignore_order: self.ignore.ignore_order,
            tokens: diff.tokens.clone(),
            ignore_matching: diff.ignore_matching.clone(),
        }
    }

    fn max_size(&self) -> u64 {
        self.compare.max_size.unwrap_or(4 << 30)
    }

    pub fn tab_size(&self) -> Result<usize> {
        Ok(agreed(&self.display.tabsize, "tabsize")?.map_or(8, |size| *size))
    }

    fn input(&self, render: &render::Options) -> input::Options {
        let decoding = match render.unit {
            _ if self.ignore.ignore_encoding => Decoding::Disregard,
            _ if self.compare.encoding.is_some() => Decoding::Compare,
            _ if render.paint.reader.is_gnu() => Decoding::Never,
            Unit::Word | Unit::Char => Decoding::Compare,
            Unit::Byte => Decoding::Recognise,
            Unit::Line if render.is_for_person() => Decoding::Display,
            // The one way to a patch for UTF-16.
            Unit::Line if self.compare.text => Decoding::Recognise,
            Unit::Line => Decoding::Wide,
        };
        input::Options {
            decoding,
            encodings: self.compare.encoding,
            force_text: self.compare.text || self.compare.strings,
            strip_ansi: self.ignore.strip_ansi,
            strip_trailing_cr: self.ignore.strip_trailing_cr,
            complete_last_line: matches!(render.format, Format::Ed | Format::ForwardEd),
            max_size: self.max_size(),
        }
    }

    pub fn absent_is_empty(&self) -> Pair<bool> {
        let flags = &self.directories;
        Pair::new(flags.new_file || flags.unidirectional_new_file, flags.new_file)
    }

    fn tree(&self, render: &render::Options, notes: &mut Vec<String>) -> Result<tree::Options> {
        let flags = &self.directories;
        let mut globs: Vec<Vec<u8>> =
            flags.exclude.iter().map(|glob| glob.as_encoded_bytes().into()).collect();
        for path in &flags.exclude_from {
            let list = input::Source::read(&Operand::File(path.clone()), self.max_size())?;
            let lines = list
                .bytes()
                .strip_prefix(input::Encoding::Utf8.bom())
                .unwrap_or(list.bytes())
                .split(|&byte| byte == b'\n');
            globs.extend(lines.map(<[u8]>::trim_ascii_end).filter(|glob| !glob.is_empty()).map(Vec::from));
        }
        // A slash between brackets may be one of several choices.
        let is_path =
            |glob: &&Vec<u8>| glob.iter().take_while(|&&byte| byte != b'[').any(|&byte| byte == b'/');
        if let Some(glob) = globs.iter().find(is_path).filter(|_| !render.paint.reader.is_gnu()) {
            let glob = render::escaped(glob);
            notes.push(format!(
                "-x '{glob}' matches nothing, as no name has a slash; --exclude-path takes a path"
            ));
        }
        Ok(tree::Options {
            recursive: flags.recursive,
            absent_is_empty: self.absent_is_empty(),
            read_lone_files: render.format.is_report() || flags.find_renames.is_some(),
            split_unlike: flags.find_renames.is_some(),
            enter_same: render.prints_equal_files(),
            exclude: patterns::globs(&globs, flags.ignore_file_name_case)?,
            ignored: ignored::Options {
                gitignore: flags.gitignore,
                paths: ignored::path_patterns(&flags.exclude_path, flags.ignore_file_name_case)
                    .map_err(|cause| anyhow!("--exclude-path: {cause}"))?,
            },
            starting_file: agreed(&flags.starting_file, "-S")?.cloned(),
            no_dereference: flags.no_dereference,
            ignore_case: flags.ignore_file_name_case,
        })
    }

    fn rules(&self) -> Result<Rules> {
        let ignore = &self.ignore;
        let spaces = [
            (ignore.ignore_all_space, Space::All),
            (ignore.ignore_space_change, Space::Amount),
            (ignore.ignore_trailing_space, Space::Trailing),
        ];
        let mask =
            |option, pattern: &str, preset| Ok(Mask { regex: patterns::rust(option, pattern)?, preset });
        let own = ignore.mask.iter().map(|pattern| mask("--mask", pattern, None));
        let presets =
            ignore.mask_preset.iter().map(|&preset| mask("--mask-preset", &preset.pattern(), Some(preset)));
        let masks = own.chain(presets).collect::<Result<Vec<_>>>()?;
        Ok(Rules {
            case: ignore.ignore_case,
            space: spaces.into_iter().find_map(|(given, space)| given.then_some(space)).unwrap_or_default(),
            tab_stops: ignore.ignore_tab_expansion.then_some(self.tab_size()?),
            line_endings: ignore.ignore_line_endings,
            normalization: ignore.ignore_encoding,
            masks: (!masks.is_empty()).then_some(Masks(masks)),
            tolerance: Tolerance::new(ignore.abs_tol.as_deref(), ignore.rel_tol.as_deref()),
        })
    }

    fn alignment(&self, render: &render::Options, line: &CommandLine) -> Alignment {
        let asked = line.last_of(&["--minimal", "--readable"]).map(|flag| flag == "--readable");
        let is_wanted = asked.unwrap_or(render.is_for_person());
        let shows_changes = !render.brief && render.format.report().is_none_or(Report::is_document);
        if self.ignores_line_order() {
            Alignment::Unordered
        } else if is_wanted && shows_changes && !self.compare.strings && !self.compare.fasta {
            Alignment::Readable
        } else {
            Alignment::Minimal
        }
    }

    pub fn finds_moves(&self, render: &render::Options) -> bool {
        // Only the views that are free to add lines to a diff have banners.
        let is_default = render.paint.banners.is_some() || matches!(render.format, Format::Html(_));
        let can_show = render
            .format
            .report()
            .map_or(is_default || render.paint.reader.has_colour(), Report::is_document);
        let is_ordered_text = !self.ignores_line_order() && !self.compare.fasta;
        can_show
            && !render.brief
            && self.display.color_moved.unwrap_or(is_default && is_ordered_text && !self.compare.strings)
    }

    fn diff(&self, render: &render::Options, line: &CommandLine) -> Result<diff::Options> {
        let Self { compare, ignore, .. } = self;
        let word_regex =
            compare.word_regex.as_ref().map(|pattern| patterns::rust("--word-regex", pattern)).transpose()?;
        let exact = compare.minimal || compare.strings || compare.fasta || self.question().is_some();
        Ok(diff::Options {
            tokens: tokens::Options { unit: render.unit, word_regex, rules: self.rules()? },
            solver: Solver {
                kernel: kernel()?,
                budget: (!exact).then_some(BUDGET),
                meter: &terminal::progress::METER,
                ..Solver::exact()
            },
            alignment: self.alignment(render, line),
            counts: render.format.is_report() || compare.min_similarity.is_some(),
            emphasis: render.paint.reader.is_person() || render.format.is_document(),
            ignore_blank_lines: ignore.ignore_blank_lines,
            ignore_matching: patterns::basic("-I", ignore.ignore_matching_lines.iter().map(String::as_str))?,
            ignore_encoding: ignore.ignore_encoding || compare.encoding.is_some(),
            spacing: match render.format {
                Format::Json(_) if ignore.ignore_all_space => diff::Spacing::Hidden,
                Format::Json(_) => diff::Spacing::Change,
                Format::Stat(_) | Format::Numstat => diff::Spacing::Context,
                _ if render.is_for_person() => diff::Spacing::Marked,
                _ => diff::Spacing::Context,
            },
            find_moves: self.finds_moves(render),
        })
    }
}

fn kernel() -> Result<Kernel> {
    let Some(name) = env::var_os("LCSDIFF_KERNEL").filter(|name| !name.is_empty()) else {
        return Ok(Kernel::fastest());
    };
    Kernel::available().find(|kernel| name == kernel.name()).ok_or_else(|| {
        let names: Vec<_> = Kernel::available().map(Kernel::name).collect();
        anyhow!("LCSDIFF_KERNEL: no kernel '{}' on this CPU, which has {}", name.display(), names.join(", "))
    })
}
