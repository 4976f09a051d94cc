//! The one-line verdicts that stand among text diffs, in GNU diff's words.

use std::path::Path;

use crate::base::{Pair, locale};
use crate::render::comparison::{Comparison, Name, Verdict};
use crate::render::paint::{Page, names};

pub fn verdict(page: &mut Page, pair: &Comparison, brief: bool, report_identical: bool) {
    let differs = match pair.verdict {
        Verdict::Text(diff) => diff.differs(),
        Verdict::Identical(_) => false,
        _ => true,
    };
    let wanted = match pair.verdict {
        Verdict::Trouble(_) => false,
        _ if brief && pair.rename.is_some() => true,
        _ if !differs && !pair.git_header.is_empty() => false,
        _ if !differs => report_identical,
        // Where a difference has no hunk, a note shows it.
        Verdict::Text(_) => brief,
        _ => true,
    };
    if wanted {
        let as_gnu = page.options.reader.is_gnu();
        let sentence = match pair.verdict {
            // Unlike a report, this is read in the locale's encoding.
            Verdict::Links(targets) => links(pair, targets, as_gnu, locale::is_utf8()),
            _ => sentence(pair, differs, brief, as_gnu),
        };
        page.text(&sentence);
        page.newline();
    }
}

pub fn sentence(pair: &Comparison, differs: bool, brief: bool, as_gnu: bool) -> Vec<u8> {
    let quote = |path: &Path| names::for_message(path, as_gnu).into_owned();
    let Pair { old, new } = pair.names.each().map(|name| match &name.label {
        Some(label) => names::bytes(label).into(),
        None => quote(&name.path),
    });
    let both = |start: &str, end: &str| [start.as_bytes(), &old, b" and ", &new, end.as_bytes()].concat();
    match pair.verdict {
        Verdict::OnlyIn(directory) => {
            let name = pair.names.old.path.file_name().unwrap_or_default();
            [b"Only in ", &quote(directory)[..], b": ", &quote(name.as_ref())].concat()
        }
        Verdict::CommonDirectories => both("Common subdirectories: ", ""),
        Verdict::Unlike(kinds) => [
            b"File ",
            &old[..],
            b" is a ",
            kinds.old.as_bytes(),
            b" while file ",
            &new,
            b" is a ",
            kinds.new.as_bytes(),
        ]
        .concat(),
        Verdict::Links(targets) => links(pair, targets, as_gnu, true),
        Verdict::Trouble(message) => message.into(),
        Verdict::Binary if !brief => both("Binary files ", " differ"),
        _ if let Some(rename) = &pair.rename => {
            let changes =
                if differs { format!(" and changed ({}% similar)", rename.percent()) } else { "".into() };
            [b"File ", &old[..], b" was renamed to ", &new, changes.as_bytes()].concat()
        }
        _ => both("Files ", if differs { " differ" } else { " are identical" }),
    }
}

fn links(pair: &Comparison, targets: Pair<&Path>, as_gnu: bool, utf8: bool) -> Vec<u8> {
    let (open, close) = names::quotation_marks(utf8);
    let quote = |path: &Path| match as_gnu {
        true => names::for_prose(names::bytes(path), utf8),
        false => [open.as_bytes(), &names::for_message(path, false), close.as_bytes()].concat(),
    };
    let link = |(name, target): (&Name, &Path)| [quote(&name.path), quote(target)].join(&b" -> "[..]);
    let Pair { old, new } = pair.names.each().zip(targets).map(link);
    [b"Symbolic links ", &old[..], b" and ", &new, b" differ"].concat()
}
