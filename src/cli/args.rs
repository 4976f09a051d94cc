//! The one definition of the flags. Help, the man page and completions all come from it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args as Group, Command, CommandFactory, Parser, ValueEnum, ValueHint};

use super::values::{columns, count, encodings, named, ratio, size};
use crate::base::Pair;
use crate::input::Encoding;
use crate::input::data::{KeyPath, Syntax};
use crate::terminal::When;
use crate::tokens::{Preset, Tolerance, Unit};

pub fn command() -> Command {
    Args::command()
}

/// Compare files or directories, or display a diff from git
///
/// lcsdiff compares OLD with NEW by line, word or character. OLD and NEW can be files, directories,
/// pipes, or - for standard input. In a pipe or a file, the output is the shortest possible unified diff.
/// On a terminal or in colour, lcsdiff highlights the changed words and groups related changes, even if
/// the diff gets longer.
///
/// Without OLD and NEW, lcsdiff displays the patch on standard input. To use it for git diff, git log and
/// git show, run: git config --global core.pager lcsdiff
///
/// For a patch from the git repository that it runs in, lcsdiff reads the whole files to get the syntax
/// colours and the headings right. On a terminal, the only operand may be a patch file.
///
/// lcsdiff accepts GNU diff's documented options, except -l. The page docs/gnu-diff.md in its source
/// lists where the two programs behave differently.
#[derive(Default, Parser)]
#[command(
    name = "lcsdiff",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true
)]
#[command(
    override_usage = "lcsdiff [OPTIONS] OLD NEW\n       git diff | lcsdiff [OPTIONS]",
    max_term_width = 100
)]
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
    #[command(flatten, next_help_heading = "Longest common subsequence (LCS)")]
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
    /// Compare by word, however the lines are wrapped
    ///
    /// Changed indentation and spacing get a faint mark on a terminal or in colour, and a note otherwise.
    #[arg(long, overrides_with = "chars")]
    pub words: bool,
    /// Compare by character (grapheme cluster)
    #[arg(long)]
    pub chars: bool,
    /// Treat each match of the regex RE (Rust syntax) within a line as a word; implies --words
    #[arg(long, value_name = "RE")]
    pub word_regex: Option<String>,
    /// Show the shortest possible diff, however long it takes to find
    ///
    /// This removes the limit on the work spent searching, and turns off the grouping of --readable on a
    /// terminal, in colour and in HTML.
    #[arg(short = 'd', long)]
    pub minimal: bool,
    /// Group related changes, even if the diff gets longer
    ///
    /// Text that matches only by coincidence, such as a lone brace in a rewritten function, is shown as
    /// part of the change around it. Tables are compared cell by cell, the records of a lock file are paired
    /// by name, and the markers of a re-wrapped comment are not marked. This is the default on a terminal, in
    /// colour and in HTML. If you give both --readable and -d, the last one decides what is shown. The exit
    /// status and all counts always come from the shortest diff.
    #[arg(long, conflicts_with_all = ["strings", "fasta", "question"])]
    pub readable: bool,
    /// Treat all files as text
    #[arg(short = 'a', long)]
    pub text: bool,
    /// Decode the inputs from the encoding NAME, and compare the text; OLD,NEW names one for each
    #[arg(long, value_name = "NAME", value_parser = encodings)]
    pub encoding: Option<Pair<Encoding>>,
    /// Compare the inputs as data; SYNTAX is json, yaml or json,yaml
    ///
    /// This ignores formatting, comments and the order of keys. Both sides are shown with sorted keys and
    /// one value on each line. json also reads JSON Lines, and yaml also reads JSON. In directories, or
    /// when git runs lcsdiff, json applies to .json, .jsonl and .ndjson files and yaml to .yaml and .yml
    /// files, and a file that does not parse is compared as text.
    #[arg(long, value_name = "SYNTAX", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = named([("json", Syntax::Json), ("yaml", Syntax::Yaml)]))]
    pub parse: Vec<Syntax>,
    /// Refuse an input larger than SIZE, such as 100M; the default is 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_size: Option<u64>,
    /// Exit with status 0 if the similarity is at least R, a number from 0 to 1
    ///
    /// The similarity is 2 x unchanged lines / (old lines + new lines), or the same in words, characters
    /// or bytes if you compare by those. The diff is still printed.
    #[arg(long, value_name = "R", value_parser = ratio)]
    pub min_similarity: Option<f64>,
    /// Compare the arguments themselves instead of files, by character unless you give --by
    #[arg(long, conflicts_with_all = ["from_file", "to_file"])]
    pub strings: bool,
    /// Compare the sequences in FASTA files, residue by residue
    #[arg(long, conflicts_with_all = ["strings", "by", "words", "word_regex", "from_file", "to_file"])]
    pub fasta: bool,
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
    /// Treat a tab as equal to the spaces that it expands to
    #[arg(short = 'E', long)]
    pub ignore_tab_expansion: bool,
    /// Ignore changes whose lines are all blank
    #[arg(short = 'B', long)]
    pub ignore_blank_lines: bool,
    /// Ignore changes whose lines all match the regex RE (POSIX basic syntax)
    #[arg(short = 'I', long, value_name = "RE")]
    pub ignore_matching_lines: Vec<String>,
    /// Ignore the order of lines, or with --parse the order of arrays and records
    ///
    /// Duplicates count. Without --parse, this shows the lines that occur more often on one side. With
    /// --parse, a changed element is shown against the one that is most like it, and any file that is not
    /// parsed is compared in order.
    #[arg(long)]
    pub ignore_order: bool,
    /// With --parse, leave out the value at PATH
    ///
    /// Write PATH as a hunk's header prints it, with [] for any element and .. for any depth, as in
    /// .meta, .items[].id or ..updated_at. The value is ignored even if only one side has it. You can give
    /// this option several times.
    #[arg(long, value_name = "PATH", value_parser = KeyPath::parse)]
    pub ignore_key: Vec<KeyPath>,
    /// Treat LF, CRLF and a lone CR as the same line ending
    #[arg(long)]
    pub ignore_line_endings: bool,
    /// Ignore differences in encoding, byte-order mark and Unicode normalization (NFC or NFD)
    #[arg(long)]
    pub ignore_encoding: bool,
    /// Remove the CR of each CRLF from the inputs
    #[arg(long)]
    pub strip_trailing_cr: bool,
    /// Remove colour codes from the inputs
    #[arg(long)]
    pub strip_ansi: bool,
    /// Ignore differences in text that matches the regex RE
    ///
    /// Any match of RE equals any other match of it, and the rest of the line is still compared. RE uses
    /// Rust's syntax and matches within one line. You can give this option several times.
    #[arg(long, value_name = "RE")]
    pub mask: Vec<String>,
    /// Ignore common kinds of noise with built-in masks; separate the names with commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = named(Preset::NAMED))]
    pub mask_preset: Vec<Preset>,
    /// Treat numbers as equal if they differ by at most X
    #[arg(long, value_name = "X", value_parser = Tolerance::check)]
    pub abs_tol: Option<String>,
    /// Treat numbers as equal if they differ by at most X times the larger one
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
    /// Choose the output format, such as json or html
    #[arg(long, value_name = "NAME")]
    pub format: Option<FormatName>,
    /// Print a unified diff (the default)
    #[arg(short = 'u')]
    pub u: bool,
    /// Show NUM lines of context (default 3)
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
    /// Show the files side by side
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
    /// Print a forward ed script, which lists the changes from first to last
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
    /// The line format for unchanged lines
    #[arg(long, value_name = "FORMAT")]
    pub unchanged_line_format: Vec<OsString>,
    /// Print both files merged, with each replaced group of lines in FORMAT
    ///
    /// %< is the old lines, %> the new lines and %= the unchanged lines. %dF and %dL are the numbers of the
    /// group's first and last lines in the new file, %dN is its number of lines, and %dE and %dM are the
    /// numbers of the lines just before and after it. Lower-case letters give the same for the old file.
    /// %(A=B?T:E) is T if A equals B, and otherwise E.
    #[arg(long, value_name = "FORMAT")]
    pub changed_group_format: Vec<OsString>,
    /// The group format for removed lines
    #[arg(long, value_name = "FORMAT")]
    pub old_group_format: Vec<OsString>,
    /// The group format for added lines
    #[arg(long, value_name = "FORMAT")]
    pub new_group_format: Vec<OsString>,
    /// The group format for unchanged lines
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
    /// Show huge lines and blobs whole
    ///
    /// On a terminal, in HTML and with --theme dark or light, lcsdiff otherwise folds the long unchanged
    /// stretches of a huge line, and long runs of base64 or hexadecimal even if they changed.
    /// Each fold gives its size. A diff by word or character folds unchanged stretches in a pipe too.
    #[arg(long)]
    pub no_fold: bool,
    /// Show moved text as moved, with the edits inside it: yes or no
    ///
    /// This is the default on a terminal, in HTML and with --theme dark or light. Give it to get the
    /// colours of moves in any other coloured output, or the field "moved" in JSON.
    #[arg(long, value_name = "WHETHER", value_parser = named([("yes", true), ("no", false)]), num_args = 0..=1, require_equals = true, default_missing_value = "yes", hide_possible_values = true)]
    pub color_moved: Option<bool>,
    /// Choose the colour theme: auto (the default), dark, light or plain
    ///
    /// dark and light tint the changed lines and colour the syntax. plain uses the terminal's own 16
    /// colours. auto asks the terminal whether its background is dark or light. It falls back to plain if
    /// there is no answer, if the output goes to a pipe, or if you set a palette.
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    pub theme: Option<Theme>,
    /// Choose the language for syntax colours
    ///
    /// NAME is a language, a file extension, or none. By default, the language is detected from the file's
    /// name or first line. Syntax is coloured in the dark and light themes and in HTML.
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    pub syntax: Option<String>,
    /// Set the plain theme's styles, as in ad=1;32:de=1;31
    ///
    /// Each value is a list of ANSI (SGR) codes. The styles are hd (file headers), ln (hunk headers), de
    /// and ad (removed and added lines), dw and aw (changed words), dq and aq (lines in which only the
    /// spacing changed), ds and as (changed white space), dm and am (moved lines), nu (line numbers and
    /// dividing lines), es (escaped characters) and rs (reset).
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
    /// Head each hunk with the nearest line above it that matches RE (POSIX basic syntax)
    #[arg(short = 'F', long, value_name = "RE")]
    pub show_function_line: Vec<String>,
    /// Show LABEL instead of the old file's name and time; give it again for the new file
    #[arg(short = 'L', long, value_hint = ValueHint::Other)]
    pub label: Vec<OsString>,
    /// Print a message when two files are the same
    #[arg(short = 's', long)]
    pub report_identical_files: bool,
    /// Fit -y and --stat in NUM columns
    #[arg(short = 'W', long, value_name = "NUM", value_parser = columns)]
    pub width: Vec<usize>,
    /// With -y, print unchanged lines on the left only
    #[arg(long)]
    pub left_column: bool,
    /// With -y, leave out unchanged lines
    #[arg(long)]
    pub suppress_common_lines: bool,
    /// Print tabs as spaces
    #[arg(short = 't', long)]
    pub expand_tabs: bool,
    /// Put a tab before each line, so that its own tabs line up
    #[arg(short = 'T', long)]
    pub initial_tab: bool,
    /// Set tab stops every NUM columns (default 8)
    ///
    /// On a terminal and with --theme dark or light, the stops count from the start of each line's text.
    #[arg(long, value_name = "NUM", value_parser = columns)]
    pub tabsize: Vec<usize>,
    /// Leave out the space or tab that would precede an empty line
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
    /// Show a removed and an added file as a rename if their similarity is at least R (default 0.5)
    ///
    /// The similarity is measured by line, from 0 to 1. The diff gets git-style headers and shows added
    /// and removed files in full, so that git apply or patch -p1 can turn the old tree into the new one.
    #[arg(long, value_name = "R", value_parser = ratio, num_args = 0..=1, require_equals = true, default_missing_value = "0.5")]
    pub find_renames: Option<f64>,
    /// Skip names that match GLOB
    ///
    /// This, -X and --exclude-path also leave files out of a patch on standard input, and out of git's
    /// external diff. A person still sees each file's banner.
    #[arg(short = 'x', long, value_name = "GLOB")]
    pub exclude: Vec<OsString>,
    /// Skip names that match any of the globs in FILE, one on each line
    #[arg(short = 'X', long, value_name = "FILE")]
    pub exclude_from: Vec<PathBuf>,
    /// Skip paths that GLOB would ignore as a line in a .gitignore at the top of both trees
    #[arg(long, value_name = "GLOB")]
    pub exclude_path: Vec<String>,
    /// Skip .git, and the paths that the .gitignore files of both trees agree to ignore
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
    /// Print the length of the LCS of two or more inputs
    #[arg(long, group = "question")]
    pub length: bool,
    /// Print the similarity, from 0 to 1: 2 x LCS length / (old length + new length)
    #[arg(long, group = "question")]
    pub similarity: bool,
    /// Print one LCS of two or more inputs
    #[arg(long, group = "question")]
    pub lcs: bool,
    /// Print every distinct LCS, sorted, one on each line
    #[arg(long, group = "question")]
    pub all_lcs: bool,
    /// Stop --all-lcs after N results (default 1000); 0 means no limit
    #[arg(long, value_name = "N", value_parser = count, requires = "all_lcs")]
    pub limit: Option<usize>,
    /// Print the number of distinct LCSs
    #[arg(long, group = "question")]
    pub count_lcs: bool,
    /// Draw the dynamic programming table, and the path of the LCS through it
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
    /// Print the man page, completions for a shell, or the licences of the syntax grammars
    #[arg(long, value_name = "WHAT")]
    pub generate: Option<Generated>,
    /// Has no effect; accepted for compatibility with GNU diff
    #[arg(long, value_name = "NUM", value_parser = count)]
    pub horizon_lines: Option<usize>,
    /// Has no effect; accepted for compatibility with GNU diff
    #[arg(short = 'H', long)]
    pub speed_large_files: bool,
    /// Has no effect; accepted for compatibility with GNU diff
    #[arg(long)]
    pub binary: bool,
    /// Not supported; pipe the output through pr instead
    #[arg(short = 'l', long)]
    pub paginate: bool,
    /// Print the common options
    #[arg(short = 'h')]
    pub summary: bool,
    /// Print all options
    #[arg(long)]
    pub help: bool,
    /// Print the version
    #[arg(short = 'v', long)]
    pub version: bool,
}
