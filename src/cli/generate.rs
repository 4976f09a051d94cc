//! Help, the man page and completions, all from the flag definitions.

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use super::args::{self, Generated};

/// What `-h` shows, under its own headings, so that it fits on one screen.
const EVERYDAY: [(&str, &[&str]); 3] = [
    ("Compare", &["words", "chars", "recursive", "ignore_case", "ignore_all_space", "mask"]),
    ("Display", &["side_by_side", "unified_lines", "brief", "stat", "color", "line_numbers"]),
    ("Other", &["help"]),
];

pub fn summary() -> Vec<u8> {
    let command = args::command().mut_args(|arg| {
        let group = EVERYDAY.iter().find(|(_, names)| names.contains(&arg.get_id().as_str()));
        match group {
            Some((heading, _)) => arg.help_heading(*heading),
            None => arg.hide(true),
        }
    });
    let template =
        "{about}\nUsage: {usage}\nSet up for git: git config --global core.pager lcsdiff\n\n{all-args}";
    command.help_template(template).render_help().to_string().into()
}

pub fn help() -> Vec<u8> {
    let closing = "Exit status: 0 if the inputs are the same, 1 if they differ, 2 after an error.\n\
        The man page (lcsdiff --generate man) has examples, environment variables and limits.";
    args::command().after_long_help(closing).render_long_help().to_string().into()
}

pub fn version() -> Vec<u8> {
    args::command().render_version().into()
}

pub fn generate(what: Generated) -> Result<Vec<u8>> {
    let shell = match what {
        Generated::Man => return man_page(args::command()),
        Generated::Licenses => return Ok(crate::syntax::acknowledgements().into()),
        Generated::Bash => Shell::Bash,
        Generated::Zsh => Shell::Zsh,
        Generated::Fish => Shell::Fish,
        Generated::Powershell => Shell::PowerShell,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut args::command(), "lcsdiff", &mut script);
    Ok(script)
}

fn man_page(command: Command) -> Result<Vec<u8>> {
    let man = clap_mangen::Man::new(command);
    let mut sections = Vec::new();
    man.render_name_section(&mut sections)?;
    sections.extend(b".SH SYNOPSIS\n\\fBlcsdiff\\fR [\\fIOPTIONS\\fR] \\fIOLD NEW\\fR\n");
    sections.extend(b".br\n\\fBgit diff\\fR | \\fBlcsdiff\\fR [\\fIOPTIONS\\fR]\n");
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    // Each section repeats a definition for the apostrophe, and has breaks that mandoc finds redundant.
    let sections = String::from_utf8(sections)?.replace("\\*(Aq", "\\(aq").replace(".br\n\n.br\n", ".IP\n");
    let lines = sections
        .lines()
        .filter(|line| !line.contains(".ds Aq"))
        .map(|line| if line.is_empty() { ".IP" } else { line });
    let mut page =
        format!(".TH LCSDIFF 1 {DATE} \"lcsdiff {}\" \"User Commands\"\n", env!("CARGO_PKG_VERSION"));
    for line in lines {
        page += &folded(line);
    }
    Ok((page + include_str!("closing.roff")).into())
}

/// The man page's date: when its text last changed.
const DATE: &str = "2026-12-23";

/// Wraps a line of roff text at spaces, because mandoc warns about source lines of over 80 bytes.
fn folded(line: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for word in line.split(' ') {
        let breaks =
            column + word.len() >= 78 && !word.starts_with(['.', '\'']) && !line.starts_with(['.', '\\']);
        if column > 0 {
            text.push(if breaks { '\n' } else { ' ' });
        }
        column = word.len() + 1 + if breaks { 0 } else { column };
        text += word;
    }
    text + "\n"
}
