//! A pair's verdict, as an exit status and as what the formats are given.

use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use super::Status;
use super::pair::{Job, Outcome};
use crate::base::{Pair, SIDES, Side, paths};
use crate::cli::Task;
use crate::diff::FileId;
use crate::input::patch::{File, Origin};
use crate::input::tree::Entry;
use crate::render::programs::git;
use crate::render::{Comparison, Name, Opening, Rename, Verdict, escaped, names};
use crate::syntax::file_name;

impl Job<'_> {
    pub fn report(&self, verdict: Verdict, times: Pair<SystemTime>, sink: &mut dyn Write) -> Outcome {
        let settings = self.settings;
        let status = self.status(&verdict);
        let (paths, absent) = (self.entry.paths(), self.entry.absent());
        let name = |side: Side| Name {
            path: side.pick(&paths).into(),
            label: side.pick(&settings.labels).clone(),
            label_is_path: settings.labels_are_paths,
            modified: *side.pick(&times),
            absent: *side.pick(&absent),
        };
        let mut report = Comparison {
            names: SIDES.map(name),
            title: self.title(),
            notes: match verdict {
                Verdict::Text(diff)
                    if settings.render.format.is_document() && !settings.render.paint.reader.is_gnu() =>
                {
                    diff.notes()
                }
                _ => Vec::new(),
            },
            verdict,
            rename: match &self.entry {
                Entry::Renamed { from, similarity, .. } => {
                    Some(Rename { paths: Pair::new(from, self.title()), similarity: *similarity })
                }
                _ => None,
            },
            git_header: Vec::new(),
            opening: Opening::Names,
            switches: self.entry.is_nested().then_some(&settings.switches[..]),
            index: self.index,
        };
        if settings.render.paint.banners.is_some() {
            report.opening = self.opening(&report);
        }
        let is_patch = !settings.render.format.is_report() && !settings.render.brief;
        let is_patch = is_patch && matches!(report.opening, Opening::Names);
        if settings.find_renames.is_some() && is_patch && self.entry.is_nested() && report.shows_a_change() {
            self.head_as_git(&mut report);
        }
        for name in report.names.each_mut().both() {
            if name.label_is_path && name.absent {
                name.label = Some("/dev/null".into());
            }
        }
        let skipped =
            matches!(self.entry, Entry::CommonDirectories(_)).then(|| escaped(names::bytes(self.title())));
        Outcome { status, summary: settings.render.pair(sink, &report), skipped }
    }

    fn status(&self, verdict: &Verdict) -> Status {
        let is_close = |similarity| self.settings.min_similarity.is_some_and(|least| similarity >= least);
        match verdict {
            Verdict::Trouble(_) => Status::Trouble,
            _ if matches!(self.entry, Entry::Files { lone: true, .. } | Entry::Renamed { .. }) => {
                Status::Different
            }
            Verdict::Identical(_) | Verdict::CommonDirectories => Status::Same,
            Verdict::Text(diff)
                if !diff.differs()
                    || diff.outcome.counts.is_some_and(|counts| is_close(counts.similarity())) =>
            {
                Status::Same
            }
            _ => Status::Different,
        }
    }

    /// For a person, a changed file among others gets a banner.
    fn opening(&self, report: &Comparison) -> Opening {
        let has_banner = match report.verdict {
            _ if matches!(self.settings.task, Task::Git { .. }) => return Opening::Done,
            Verdict::Text(_) | Verdict::Identical(_) | Verdict::Binary | Verdict::OnlyIn(_) => {
                report.shows_a_change()
            }
            _ => false,
        };
        if !has_banner || !self.is_one_of_many() {
            return Opening::Names;
        }
        let paths = match &report.rename {
            Some(rename) => rename.paths,
            None if self.entry.is_nested() || matches!(report.verdict, Verdict::OnlyIn(_)) => {
                SIDES.map(|_| report.title)
            }
            None => report.names.each().map(Name::shown),
        };
        let is_file = |name: &&Name| !name.absent && name.path.is_file();
        Opening::Banner(Box::new(File {
            paths: paths.map(|path| names::bytes(path).into()),
            absent: self.entry.absent(),
            modes: report
                .names
                .each()
                .map(|name| Some(name).filter(is_file).map(|name| git::mode(&name.path).into())),
            origin: report.rename.as_ref().map(|_| Origin::Renamed),
            similarity: report.rename.as_ref().map(Rename::percent),
            binary: matches!(report.verdict, Verdict::Binary),
            ..File::default()
        }))
    }

    /// Names the files as git does, by their paths from the roots.
    fn head_as_git(&self, report: &mut Comparison) {
        // Where case is ignored, the patch must name the file that is there.
        let old = self.entry.paths().old;
        let above = old.iter().count().saturating_sub(self.title().iter().count());
        let old = paths::portable(old.iter().skip(above).collect());
        let paths = report.rename.as_ref().map_or(Pair::new(&*old, &*old), |rename| rename.paths);
        let modes = report.names.each().map(|name| (!name.absent).then(|| git::mode(&name.path)));
        report.git_header = git::header(paths, modes, report);
        report.switches = None;
        if !self.settings.parse.syntaxes.is_empty() {
            git::disable(&mut report.git_header);
            report.opening = Opening::Done;
        }
        for (name, label) in report.names.each_mut().zip(git::labels(paths)).both() {
            (name.label, name.label_is_path) = (Some(label), true);
        }
    }

    /// JSON names the other end of a move as it names the files. A view uses the path within the
    /// trees, and for a lone pair only the file's name.
    pub fn file_id(&self) -> FileId {
        let shown = self
            .entry
            .paths()
            .zip(self.settings.labels.each())
            .map(|(path, label)| label.as_deref().unwrap_or(path));
        let paths = match &self.entry {
            _ if self.settings.render.format.is_json() => shown.map(names::bytes),
            Entry::Renamed { from, .. } => Pair::new(&**from, self.title()).map(names::bytes),
            entry if entry.is_nested() => SIDES.map(|_| names::bytes(self.title())),
            _ => shown.map(|path| file_name(names::bytes(path)).as_bytes()),
        };
        FileId { index: self.index, paths: paths.map(Into::into) }
    }

    pub fn is_one_of_many(&self) -> bool {
        self.entry.is_nested() || matches!(&self.settings.task, Task::Compare(operands) if operands.len() > 1)
    }

    /// The path within the compared directories, or else the new name.
    pub fn title(&self) -> &Path {
        let (paths, labels) = (self.entry.paths(), &self.settings.labels);
        let within = self
            .root
            .and_then(|root| paths.new.strip_prefix(root).ok())
            .filter(|path| !path.as_os_str().is_empty());
        let shown = paths.zip(labels.each()).map(|(path, label)| label.as_deref().unwrap_or(path));
        within.unwrap_or(if shown.new == Path::new("/dev/null") { shown.old } else { shown.new })
    }
}
