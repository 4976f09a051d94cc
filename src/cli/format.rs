//! The one output format that the many format flags amount to.

use std::ffi::OsString;

use anyhow::{Result, bail};

use super::args::{FormatName, Formats};
use crate::render::Templates;

/// The value of an option that may be repeated only with the same value.
pub fn agreed<T: PartialEq>(values: impl IntoIterator<Item = T>, what: &str) -> Result<Option<T>> {
    let mut values = values.into_iter();
    let first = values.next();
    if values.any(|value| Some(&value) != first.as_ref()) {
        bail!("conflicting {what} options");
    }
    Ok(first)
}

pub enum Chosen {
    Named(FormatName),
    Merged(Box<Templates>),
}

impl Formats {
    /// `None` if no flag names a format.
    pub fn chosen(&self) -> Result<Option<Chosen>> {
        use FormatName::*;
        // These two have context lines but no flag of their own to count them.
        let borrows_context = matches!(self.format, Some(Json | Html));
        let flags = [
            (
                Unified,
                !borrows_context && (self.u || !self.unified_lines.is_empty() || !self.unified.is_empty()),
            ),
            (Context, self.c || !self.context_lines.is_empty() || !self.context.is_empty()),
            (SideBySide, self.side_by_side),
            (Stat, self.stat),
            (Numstat, self.numstat),
            (Normal, self.normal),
            (Ed, self.ed),
            (ForwardEd, self.forward_ed),
            (Rcs, self.rcs),
        ];
        let named = flags.into_iter().filter_map(|(name, given)| given.then_some(name)).chain(self.format);
        Ok(match (agreed(named, "output style")?, self.templates()?) {
            (Some(_), Some(_)) => bail!("conflicting output style options"),
            (None, templates) => templates.map(|templates| Chosen::Merged(templates.into())),
            (Some(name), None) => Some(Chosen::Named(name)),
        })
    }

    /// The lines of context, if a count is given. Of several the largest wins, and `-u` or `-c` counts as 3.
    pub fn context(&self, bare_number: Option<usize>) -> Option<usize> {
        let counts =
            [&self.unified_lines, &self.unified, &self.context_lines, &self.context].into_iter().flatten();
        counts.max().map(|&count| count.max(if self.u || self.c { 3 } else { 0 })).max(bare_number)
    }

    fn templates(&self) -> Result<Option<Templates>> {
        fn one<'a>(
            own: &'a [OsString],
            shared: impl IntoIterator<Item = &'a [u8]>,
            what: &str,
        ) -> Result<Option<&'a [u8]>> {
            agreed(own.iter().map(|format| format.as_encoded_bytes()).chain(shared), what)
        }
        let ifdef = agreed(&self.ifdef, "-D")?.map(|name| Templates::ifdef_groups(name));
        let line =
            |own| one(own, self.line_format.iter().map(|format| format.as_encoded_bytes()), "line format");
        let group =
            |own, at: usize| one(own, ifdef.as_ref().map(|groups| groups[at].as_bytes()), "group format");
        let lines =
            [line(&self.old_line_format)?, line(&self.new_line_format)?, line(&self.unchanged_line_format)?];
        let groups = [
            group(&self.old_group_format, 0)?,
            group(&self.new_group_format, 1)?,
            group(&self.unchanged_group_format, 2)?,
            group(&self.changed_group_format, 3)?,
        ];
        Ok(lines.iter().chain(&groups).any(Option::is_some).then(|| Templates::new(lines, groups)))
    }
}
