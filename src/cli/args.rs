//! The one definition of the flags. Help, the man page and completions all come from it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args as Group, Command, CommandFactory, Parser, ValueEnum, ValueHint};

use super::values::{columns, count, encodings, named, ratio, size};
use crate::base::Pair;
use crate::input::Encoding;
use crate::terminal::When;
use crate::tokens::{Preset, Tolerance, Unit};

pub fn command() -> Command {
    Args::command()
}

/// An exactly minimal diff by line, word or character
///
/// Compares OLD with NEW and prints the fewest removals and additions that turn one into the other. In
/// colour or on a terminal it gives up the matches that are accidents. Each may be a file, a directory,
/// a pipe, or - for standard input. With no operands, shows the patch on standard input, as git's pager.
/// Every option of GNU diff has its GNU meaning.
#[derive(Default, Parser)]
#[command(
    name = "lcsdiff",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true
)]
#[command(override_usage = "lcsdiff [OPTIONS] OLD NEW", max_term_width = 100)]
pub struct Args {
    #[arg(value_name = "FILE", hide = true, value_hint = ValueHint::AnyPath)]
    pub operands: Vec<OsString>,
    #[command(flatten, next_help_heading = "Compare")]
    pub compare: Compare,
    #[command(flatten, next_help_heading = "Ignore")]
    pub ignore: Ignore,
    #[command(flatten, next_help_heading = "Formats")]
    pub formats: Formats,
    #[command(flatten, next_help_heading = "Display")]
    pub display: Display,
    #[command(flatten, next_help_heading = "Directories")]
    pub directories: Directories,
    #[command(flatten, next_help_heading = "The LCS itself")]
    pub questions: Questions,
    #[command(flatten, next_help_heading = "Other")]
    pub other: Other,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Compare {
    /// Compare by line (the default), word, char or byte
    #[arg(long, value_name = "UNIT", value_parser = named([Unit::Line, Unit::Word, Unit::Char, Unit::Byte].map(|unit| (unit.name(), unit))))]
    #[arg(overrides_with_all = ["words", "chars"], hide_possible_values = true)]
    pub by: Option<Unit>,
    /// Compare by word; white space only separates words
    #[arg(long, overrides_with = "chars")]
    pub words: bool,
    /// Compare by character (grapheme cluster)
    #[arg(long)]
    pub chars: bool,
    /// A word is a match of RE (Rust syntax) within a line; implies --words
    #[arg(long, value_name = "RE")]
    pub word_regex: Option<String>,
    /// Show the minimal diff to a person too, and lift the work budget however long it takes
    #[arg(short = 'd', long)]
    pub minimal: bool,
    /// Give up the matches that are accidents, in any format
    ///
    /// This is the default in colour, on a terminal and in HTML. Of --readable and -d, the last decides
    /// what is shown. The exit status and the counts are always those of the minimal diff.
    #[arg(long, conflicts_with_all = ["strings", "fasta", "question"])]
    pub readable: bool,
    /// Treat all files as text
    #[arg(short = 'a', long)]
    pub text: bool,
    /// Decode both inputs from NAME, or from OLD,NEW, and compare the decoded text
    #[arg(long, value_name = "NAME", value_parser = encodings)]
    pub encoding: Option<Pair<Encoding>>,
    /// Compare data, not text: json reads JSON and JSON Lines
    ///
    /// Layout, key order and the spelling of strings and numbers do not count. Both sides are shown
    /// with sorted keys and one value to a line. In directories, and under git, it applies to .json,
    /// .jsonl and .ndjson files.
    #[arg(long, value_name = "SYNTAX", hide_possible_values = true)]
    pub parse: Option<Syntax>,
    /// Refuse an input larger than SIZE, such as 100M; the default is 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_size: Option<u64>,
    /// Exit 0 if 2 x kept / (old + new tokens) is at least R, from 0 to 1
    #[arg(long, value_name = "R", value_parser = ratio)]
    pub min_similarity: Option<f64>,
    /// The operands are the texts themselves, compared by character unless --by says otherwise
    #[arg(long, conflicts_with_all = ["from_file", "to_file"])]
    pub strings: bool,
    /// Each FASTA record in the operands is a sequence, compared by residue
    #[arg(long, conflicts_with_all = ["strings", "by", "words", "word_regex", "from_file", "to_file"])]
    pub fasta: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Syntax {
    Json,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Ignore {
    /// Ignore case
    #[arg(short = 'i', long)]
    pub ignore_case: bool,
    /// Ignore all white space
    #[arg(short = 'w', long)]
    pub ignore_all_space: bool,
    /// Ignore changes in the amount of white space
    #[arg(short = 'b', long)]
    pub ignore_space_change: bool,
    /// Ignore white space at the ends of lines
    #[arg(short = 'Z', long)]
    pub ignore_trailing_space: bool,
    /// Count a tab as the spaces that it stands for
    #[arg(short = 'E', long)]
    pub ignore_tab_expansion: bool,
    /// Ignore changes whose lines are all blank
    #[arg(short = 'B', long)]
    pub ignore_blank_lines: bool,
    /// Ignore changes whose lines all match RE (POSIX basic syntax)
    #[arg(short = 'I', long, value_name = "RE")]
    pub ignore_matching_lines: Vec<String>,
    /// Ignore the order of lines, and show those that one side has more often
    #[arg(long)]
    pub ignore_order: bool,
    /// Treat LF, CRLF and a lone CR as the same line ending
    #[arg(long)]
    pub ignore_line_endings: bool,
    /// Compare decoded text, disregarding a byte-order mark and NFC versus NFD
    #[arg(long)]
    pub ignore_encoding: bool,
    /// Remove the CR of each CRLF from the inputs
    #[arg(long)]
    pub strip_trailing_cr: bool,
    /// Remove colour codes from the inputs
    #[arg(long)]
    pub strip_ansi: bool,
    /// Let any match of RE (Rust syntax) equal any other
    #[arg(long, value_name = "RE")]
    pub mask: Vec<String>,
    /// Use ready-made masks, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = named(Preset::NAMED))]
    pub mask_preset: Vec<Preset>,
    /// Let numbers differ by up to X
    #[arg(long, value_name = "X", value_parser = Tolerance::check)]
    pub abs_tol: Option<String>,
    /// Let numbers differ by up to X times the larger
    #[arg(long, value_name = "X", value_parser = Tolerance::check)]
    pub rel_tol: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FormatName {
    Unified,
    Context,
    Normal,
    SideBySide,
    Ed,
    ForwardEd,
    Rcs,
    Stat,
    Numstat,
    Json,
    Html,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Formats {
    /// Print the named format, such as json or html
    #[arg(long, value_name = "NAME")]
    pub format: Option<FormatName>,
    /// Print a unified diff (the default)
    #[arg(short = 'u')]
    pub u: bool,
    /// Show NUM lines of context, not 3
    #[arg(short = 'U', value_name = "NUM", value_parser = count)]
    pub unified_lines: Vec<usize>,
    /// The same as -u, or -U NUM
    #[arg(long, value_name = "NUM", value_parser = count, num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    pub unified: Vec<usize>,
    /// Print a context diff
    #[arg(short = 'c')]
    pub c: bool,
    /// Print a context diff with NUM lines of context
    #[arg(short = 'C', value_name = "NUM", value_parser = count)]
    pub context_lines: Vec<usize>,
    /// The same as -c, or -C NUM
    #[arg(long, value_name = "NUM", value_parser = count, num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    pub context: Vec<usize>,
    /// Print two columns
    #[arg(short = 'y', long)]
    pub side_by_side: bool,
    /// Say only whether the files differ
    #[arg(short = 'q', long)]
    pub brief: bool,
    /// Print a histogram of the changes, and totals
    #[arg(long)]
    pub stat: bool,
    /// Print the added count, the removed count and the path, separated by tabs
    #[arg(long)]
    pub numstat: bool,
    /// Print the normal format of POSIX diff
    #[arg(long)]
    pub normal: bool,
    /// Print an ed script
    #[arg(short = 'e', long)]
    pub ed: bool,
    /// Print something like an ed script, first change first
    #[arg(short = 'f', long)]
    pub forward_ed: bool,
    /// Print an RCS diff
    #[arg(short = 'n', long)]
    pub rcs: bool,
    /// Print both files merged, with the changes under #ifdef NAME
    #[arg(short = 'D', long, value_name = "NAME")]
    pub ifdef: Vec<String>,
    /// Print both files merged, with each line in FORMAT
    ///
    /// %L is the line, %l the line without its newline, and %dn its number, where d stands for any
    /// printf integer conversion. %% is a percent sign, and %c'C' or %c'\OOO' a character.
    #[arg(long, value_name = "FORMAT")]
    pub line_format: Vec<OsString>,
    /// The line format for removed lines
    #[arg(long, value_name = "FORMAT")]
    pub old_line_format: Vec<OsString>,
    /// The line format for added lines
    #[arg(long, value_name = "FORMAT")]
    pub new_line_format: Vec<OsString>,
    /// The line format for kept lines
    #[arg(long, value_name = "FORMAT")]
    pub unchanged_line_format: Vec<OsString>,
    /// Print both files merged, with each replaced group of lines in FORMAT
    ///
    /// %< is the old lines, %> the new and %= the kept. %dF and %dL are the first and last new line
    /// numbers, %dN the count, and %dE and %dM the lines just outside; lower case letters are for the
    /// old side. %(A=B?T:E) is T if A equals B, and otherwise E.
    #[arg(long, value_name = "FORMAT")]
    pub changed_group_format: Vec<OsString>,
    /// The group format for removed lines
    #[arg(long, value_name = "FORMAT")]
    pub old_group_format: Vec<OsString>,
    /// The group format for added lines
    #[arg(long, value_name = "FORMAT")]
    pub new_group_format: Vec<OsString>,
    /// The group format for kept lines
    #[arg(long, value_name = "FORMAT")]
    pub unchanged_group_format: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Theme {
    Auto,
    Dark,
    Light,
    Plain,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Display {
    /// Use colour: auto (the default), always or never
    #[arg(long, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "auto", hide_possible_values = true)]
    pub color: Option<When>,
    /// Number the lines of a unified diff
    #[arg(long)]
    pub line_numbers: bool,
    /// Show moved blocks in their own colours
    #[arg(long)]
    pub color_moved: bool,
    /// Colours: auto (the default), dark, light or plain
    ///
    /// dark and light tint the changed lines and colour the syntax. plain uses the terminal's own 16
    /// colours. auto asks the terminal whether it is dark or light, and is plain without an answer, in a
    /// pipe, or with a palette.
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    pub theme: Option<Theme>,
    /// Colour the syntax of this language, or none
    ///
    /// NAME is a language or a file extension. By default the file's name or first line tells. Syntax is
    /// coloured in the dark and light themes and in HTML.
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    pub syntax: Option<String>,
    /// Set the plain theme's styles, as in ad=1;32:de=1;31
    ///
    /// Each value is a list of SGR codes. The styles are hd (file headers), ln (hunk headers), de and
    /// ad (removed and added lines), dw and aw (changed words), dq and aq (lines that were only spaced
    /// differently), ds and as (changed white space), dm and am (moved lines), nu (line numbers and
    /// rules), es (escapes) and rs (reset).
    #[arg(long)]
    pub palette: Vec<String>,
    /// Use a pager: auto (the default), always or never
    #[arg(long, value_name = "WHEN", hide_possible_values = true)]
    pub paging: Option<When>,
    /// Stop a text diff after N lines, and say how many are left out
    #[arg(long, value_name = "N", value_parser = count)]
    pub max_lines: Option<usize>,
    /// Name the enclosing function in each hunk's header
    #[arg(short = 'p', long)]
    pub show_c_function: bool,
    /// Put the last line that matches RE (POSIX basic syntax) in each hunk's header
    #[arg(short = 'F', long, value_name = "RE")]
    pub show_function_line: Vec<String>,
    /// Show LABEL in place of the old name and time; given again, of the new
    #[arg(short = 'L', long, value_hint = ValueHint::Other)]
    pub label: Vec<OsString>,
    /// Say so when two files are the same
    #[arg(short = 's', long)]
    pub report_identical_files: bool,
    /// Fit -y and --stat in NUM columns
    #[arg(short = 'W', long, value_name = "NUM", value_parser = columns)]
    pub width: Vec<usize>,
    /// With -y, print kept lines on the left only
    #[arg(long)]
    pub left_column: bool,
    /// With -y, leave out kept lines
    #[arg(long)]
    pub suppress_common_lines: bool,
    /// Print tabs as spaces
    #[arg(short = 't', long)]
    pub expand_tabs: bool,
    /// Put a tab before each line, so that its own tabs line up
    #[arg(short = 'T', long)]
    pub initial_tab: bool,
    /// Set tab stops every NUM columns, not 8
    #[arg(long, value_name = "NUM", value_parser = columns)]
    pub tabsize: Vec<usize>,
    /// Print no blank before an empty line
    #[arg(long)]
    pub suppress_blank_empty: bool,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Directories {
    /// Compare subdirectories too
    #[arg(short = 'r', long)]
    pub recursive: bool,
    /// Treat a missing file as empty
    #[arg(short = 'N', long)]
    pub new_file: bool,
    /// Treat a missing old file as empty
    #[arg(short = 'P', long)]
    pub unidirectional_new_file: bool,
    /// Pair a removed file with an added one whose similarity is at least R, or 0.5
    ///
    /// Similarity is by line, from 0 to 1. The diff gets git's headers and shows added and removed
    /// files in full, so that git apply and patch -p1 turn the old tree into the new.
    #[arg(long, value_name = "R", value_parser = ratio, num_args = 0..=1, require_equals = true, default_missing_value = "0.5")]
    pub find_renames: Option<f64>,
    /// Skip names that match GLOB
    #[arg(short = 'x', long, value_name = "GLOB")]
    pub exclude: Vec<OsString>,
    /// Skip names that match a glob in FILE, which has one on each line
    #[arg(short = 'X', long, value_name = "FILE")]
    pub exclude_from: Vec<PathBuf>,
    /// Skip paths that match GLOB, which is a .gitignore line at the top of both trees
    #[arg(long, value_name = "GLOB")]
    pub exclude_path: Vec<String>,
    /// Skip .git, and what the .gitignore files of both trees ignore
    #[arg(long)]
    pub gitignore: bool,
    /// Skip top-level names that sort before NAME
    #[arg(short = 'S', long, value_name = "NAME")]
    pub starting_file: Vec<OsString>,
    /// Compare symbolic links themselves, not what they point to
    #[arg(long)]
    pub no_dereference: bool,
    /// Pair names that differ only in case
    #[arg(long, overrides_with = "no_ignore_file_name_case")]
    pub ignore_file_name_case: bool,
    /// Undo --ignore-file-name-case
    #[arg(long)]
    pub no_ignore_file_name_case: bool,
    /// Compare FILE with each operand
    #[arg(long, value_name = "FILE", conflicts_with = "to_file")]
    pub from_file: Vec<PathBuf>,
    /// Compare each operand with FILE
    #[arg(long, value_name = "FILE")]
    pub to_file: Vec<PathBuf>,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Questions {
    /// Print the length of the longest common subsequence (LCS) of two or more inputs
    #[arg(long, group = "question")]
    pub length: bool,
    /// Print 2 x LCS length / (old + new tokens)
    #[arg(long, group = "question")]
    pub similarity: bool,
    /// Print one LCS of two or more inputs
    #[arg(long, group = "question")]
    pub lcs: bool,
    /// Print every distinct LCS, sorted, one on each line
    #[arg(long, group = "question")]
    pub all_lcs: bool,
    /// Stop --all-lcs after N, not 1000; 0 for no limit
    #[arg(long, value_name = "N", value_parser = count, requires = "all_lcs")]
    pub limit: Option<usize>,
    /// Print the number of distinct LCSs
    #[arg(long, group = "question")]
    pub count_lcs: bool,
    /// Draw the table of lengths, and the backtrack's path through it
    #[arg(long, group = "question")]
    pub table: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
    Licenses,
}

#[derive(Default, Group)]
#[group(skip)]
pub struct Other {
    /// Print the man page, completions for a shell, or the grammars' licences
    #[arg(long, value_name = "WHAT")]
    pub generate: Option<Generated>,
    /// Accepted, and changes nothing
    #[arg(long, value_name = "NUM", value_parser = count)]
    pub horizon_lines: Option<usize>,
    /// Accepted, and changes nothing
    #[arg(short = 'H', long)]
    pub speed_large_files: bool,
    /// Accepted, and changes nothing
    #[arg(long)]
    pub binary: bool,
    /// Refused: pipe the output through pr
    #[arg(short = 'l', long)]
    pub paginate: bool,
    /// Print the everyday options
    #[arg(short = 'h')]
    pub summary: bool,
    /// Print all options
    #[arg(long)]
    pub help: bool,
    /// Print the version
    #[arg(short = 'v', long)]
    pub version: bool,
}
