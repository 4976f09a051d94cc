//! The function or section that a line is in, found without a grammar.
//!
//! In code, that is the nearest line above that is less indented than everything
//! between, and that reads as a definition. In prose it is the last title.

use crate::syntax::file_name;
use crate::tokens::Tokens;

/// Words that make a line a definition, after any of the `MODIFIERS`.
const DEFINERS: &str = "fn def defp defmodule defmacro func fun function sub proc procedure subroutine class struct \
    enum union trait interface impl mod module namespace object record protocol extension type typedef \
    macro_rules! constructor init";
const MODIFIERS: &str = "pub async unsafe const extern export default declare public private \
    protected internal static final abstract sealed open override virtual inline data partial local suspend";

/// Words that begin a statement, however much it looks like a signature.
const STATEMENTS: &str = "if else elif elsif unless for foreach while until do switch match case when try catch \
    except finally with return yield await throw raise new delete assert loop select defer go using lock \
    synchronized let var val sizeof import from print";

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Code,
    /// Where every definition has a keyword, so that what only looks like a signature is a call.
    Keywords,
    /// Where an indented name with no type is a macro that opens a loop, and not a method.
    C,
    /// Keys that nest by indentation, as in YAML and JSON.
    Keys,
    /// `[section]`
    Sections,
    /// `# Title`, or a title with a line under it.
    Titles,
}

pub struct Outline {
    form: Form,
    /// The lines above this have been read.
    next: usize,
    /// The lines that enclose it, outermost first.
    open: Vec<Open>,
    in_fence: bool,
    /// Within a string in three quotes, whose indentation means nothing.
    in_string: bool,
}

struct Open {
    line: usize,
    indent: usize,
    /// A later line ended its parameters and opened a body, as `) {` does.
    has_body: bool,
}

impl Outline {
    /// By the first of the file's `names` that has an extension.
    pub fn new(names: &[&[u8]]) -> Self {
        let extension =
            names.iter().find_map(|name| Some(file_name(name).rsplit_once('.')?.1.to_ascii_lowercase()));
        let form = match extension.as_deref() {
            Some("md" | "markdown" | "mdx" | "rst" | "txt" | "adoc") => Form::Titles,
            Some("toml" | "ini" | "cfg" | "gitconfig" | "service" | "desktop") => Form::Sections,
            Some("yaml" | "yml" | "json" | "css" | "scss" | "less") => Form::Keys,
            Some("c" | "h" | "cc" | "cpp" | "cxx" | "hpp") => Form::C,
            Some("rs" | "py" | "pyi" | "go" | "rb") => Form::Keywords,
            _ => Form::Code,
        };
        Self { form, next: 0, open: Vec::new(), in_fence: false, in_string: false }
    }

    /// The line that heads what is at `line` with so much indentation. Ask about lines in order.
    pub fn around(&mut self, lines: &Tokens, line: usize, indent: usize) -> Option<usize> {
        for line in self.next..line {
            self.read(lines, line);
        }
        self.next = self.next.max(line);
        let is_flat = matches!(self.form, Form::Sections | Form::Titles) || self.in_string;
        let is_heading = |open: &&Open| {
            let text = lines.get(open.line).trim_ascii();
            match self.form {
                Form::Code => is_definition(text, true, open.has_body),
                Form::Keywords => first_word(text).is_some_and(|first| has_keyword(text, first)),
                Form::C => is_definition(text, open.indent == 0, open.has_body),
                Form::Keys => text.len() > 2 && !text.starts_with(b"- "),
                Form::Sections | Form::Titles => true,
            }
        };
        Some(self.open.iter().rev().filter(|open| is_flat || open.indent < indent).find(is_heading)?.line)
    }

    fn read(&mut self, lines: &Tokens, line: usize) {
        let text = lines.get(line);
        let title = match self.form {
            Form::Code | Form::Keywords | Form::C | Form::Keys => return self.nest(text, line),
            Form::Sections => text.starts_with(b"[").then_some(line),
            Form::Titles => {
                self.in_fence ^= text.trim_ascii_start().starts_with(b"```");
                let marks = text.iter().take_while(|byte| matches!(byte, b'#' | b'=')).count();
                let underlined = line.checked_sub(1).filter(|&above| underlines(text, lines.get(above)));
                let marked = (marks > 0 && text.get(marks) == Some(&b' ')).then_some(line);
                marked.or(underlined).filter(|_| !self.in_fence)
            }
        };
        if let Some(line) = title {
            self.open = vec![Open { line, indent: 0, has_body: false }];
        }
    }

    fn nest(&mut self, text: &[u8], line: usize) {
        let was_in_string = self.in_string;
        if matches!(self.form, Form::Code | Form::Keywords) && text.contains(&b'"') {
            self.in_string ^=
                text.split(|&byte| byte != b'"').filter(|quotes| quotes.len() == 3).count() % 2 == 1;
        }
        let Some(indent) = depth(text).filter(|_| !was_in_string) else { return };
        while self.open.last().is_some_and(|open| open.indent >= indent) {
            self.open.pop();
        }
        if let Some(last) = self.open.last_mut().filter(|last| last.indent + 1 == indent) {
            last.has_body |= matches!(text.trim_ascii(), b"{" | [b')', b' ' | b':', .., b'{']);
        }
        self.open.push(Open { line, indent, has_body: false });
    }
}

/// How deep a line is, unless it says nothing of that, as a comment, a label or a directive does.
/// The rest of a signature counts as within it.
pub fn depth(line: &[u8]) -> Option<usize> {
    let text = line.trim_ascii();
    let blanks = &line[..line.len() - line.trim_ascii_start().len()];
    let indent = blanks.iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum::<usize>();
    let is_label = || {
        text.strip_suffix(b":")
            .is_some_and(|label| indent == 0 && label.iter().all(is_word) && !label.is_empty())
    };
    match text {
        [] | [b'#', ..] | [b'/', b'/' | b'*', ..] | [b'*', b' ' | b'/', ..] | b"*" => None,
        _ if text.starts_with(b"where ") => Some(indent + 1),
        [.., b',' | b';'] => Some(indent),
        b"{" | b"where" | [b'{', b' ', b'/', ..] | [b')' | b']' | b'>', ..] => Some(indent + 1),
        _ if is_label() && matches!(text, b"public:" | b"private:" | b"protected:") => None,
        _ if is_label() => Some(indent + 1),
        _ => Some(indent),
    }
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'!' | b'$') || !byte.is_ascii()
}

fn is_in(list: &str, word: &[u8]) -> bool {
    list.split(' ').any(|listed| listed.as_bytes() == word)
}

/// The first word that is no modifier, if the line could start a definition.
fn first_word(line: &[u8]) -> Option<&[u8]> {
    let may_define =
        line.first().is_some_and(|byte| is_word(byte) || b"*~".contains(byte)) && !line.ends_with(b";");
    let scope = line.iter().position(|&byte| byte == b')').filter(|_| line.starts_with(b"pub("));
    // The C is that of `extern "C"`.
    words(&line[scope.unwrap_or(0)..])
        .find(|word| !is_in(MODIFIERS, word) && *word != b"C")
        .filter(|_| may_define)
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| !is_word(byte)).filter(|word| !word.is_empty())
}

/// What comes before the parameters.
fn head(line: &[u8]) -> &[u8] {
    line.split(|&byte| byte == b'(').next().unwrap_or_default().trim_ascii()
}

fn has_keyword(line: &[u8], first: &[u8]) -> bool {
    let is_variable = |after: &[u8]| [":", ".", " = "].iter().any(|next| after.starts_with(next.as_bytes()));
    // `struct point origin = {` defines no type.
    let is_assigned = head(line).windows(3).any(|three| three == b" = ");
    is_in(DEFINERS, first)
        && !line.strip_prefix(first).is_some_and(is_variable)
        && (!is_assigned || first == b"type" || first == b"def")
}

fn is_definition(line: &[u8], may_lack_type: bool, has_body: bool) -> bool {
    let Some(first) = first_word(line) else { return false };
    if has_keyword(line, first) {
        return true;
    }
    let head = head(line);
    let arrow = memchr::memmem::find(line, b"=>");
    let is_function = arrow.is_some() || words(line).any(|word| word == b"function");
    if is_function || has_body && head.ends_with(b"=") {
        // A function that is given a name, and not one that is passed on.
        let before = match arrow.and_then(|arrow| head.get(..arrow)).map(<[u8]>::trim_ascii_end) {
            // A lone parameter needs no parentheses.
            Some(start) => &start[..start.iter().rposition(|byte| !is_word(byte)).unwrap_or(0)],
            None => head,
        };
        let named =
            before.strip_suffix(b"async").or(before.strip_suffix(b"function")).unwrap_or(before).trim_ascii();
        return named.ends_with(b"=")
            || named.ends_with(b":") && first != b"case"
            || is_in("describe it test", head);
    }
    // A signature: a type and a name before its parameters, or a name alone and then its body.
    let is_signature = head.len() < line.len() && !head.iter().any(|byte| b"=.!\"'".contains(byte));
    let has_type = head.iter().any(|byte| b" *&".contains(byte)) && !head.windows(2).any(|two| two == b": ");
    let is_call = [",", "(", "({", ":", "[", "+"].iter().any(|end| line.ends_with(end.as_bytes()));
    // A block that opens within the parentheses is an argument, as in `run(new Task() {`.
    let count = |bracket| line.iter().filter(|&&byte| byte == bracket).count();
    let passes_block = line.ends_with(b"{") && !line.ends_with(b"({") && count(b'(') > count(b')');
    is_signature
        && !passes_block
        && !is_in(STATEMENTS, first)
        && (has_type || may_lack_type && (has_body || !is_call))
}

/// Whether `rule` is one mark over and over, about as long as the title above it.
fn underlines(rule: &[u8], title: &[u8]) -> bool {
    let (rule, title) = (rule.trim_ascii_end(), title.trim_ascii_end());
    let is_rule =
        rule.len() >= 3 && b"=-~^*+#".contains(&rule[0]) && rule.iter().all(|&mark| mark == rule[0]);
    is_rule
        && title.first().is_some_and(|first| !first.is_ascii_whitespace())
        && title.iter().any(is_word)
        && 2 * rule.len() >= title.len().min(12)
}
