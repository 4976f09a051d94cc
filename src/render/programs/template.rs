//! The `%` language of the line and group formats. Whatever is not a directive stands for itself.

/// Conditions may nest this deeply; deeper ones are plain text.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Byte(u8),
    /// `%<`, `%>` or `%=` in a group format; `%l` or `%L` in a line format.
    Text(u8),
    /// A line number or count, by its letter.
    Number(Spec, u8),
    /// `%(A=B?then:else)`
    Choice(Operand, Operand, Vec<Part>, Vec<Part>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Constant(usize),
    Letter(u8),
}

/// As in `printf`.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    left: bool,
    zeros: bool,
    width: usize,
    precision: Option<usize>,
    radix: u8,
}

impl Spec {
    pub fn format(&self, value: usize) -> String {
        let digits = match self.radix {
            _ if value == 0 && self.precision == Some(0) => String::new(),
            b'o' => format!("{value:o}"),
            b'x' => format!("{value:x}"),
            b'X' => format!("{value:X}"),
            _ => value.to_string(),
        };
        let least = self.precision.unwrap_or(if self.zeros && !self.left { self.width } else { 0 });
        let (digits, width) = (format!("{digits:0>least$}"), self.width);
        if self.left { format!("{digits:<width$}") } else { format!("{digits:>width$}") }
    }
}

/// Which directives a format has.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Group,
    Line,
}

pub fn parse(format: &[u8], scope: Scope) -> Vec<Part> {
    Parser { rest: format, scope }.parts(None, 0)
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a [u8],
    scope: Scope,
}

impl Parser<'_> {
    fn take(&mut self, any_of: &[u8]) -> Option<u8> {
        let byte = *self.rest.first().filter(|byte| any_of.contains(byte))?;
        self.rest = &self.rest[1..];
        Some(byte)
    }

    /// Up to `end`, or the end of the format.
    fn parts(&mut self, end: Option<u8>, depth: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        while let Some(&byte) = self.rest.split_off_first().filter(|&&byte| Some(byte) != end) {
            let mut ahead = *self;
            match (byte == b'%').then(|| ahead.directive(depth)).flatten() {
                Some(part) => {
                    *self = ahead;
                    parts.push(part);
                }
                None => parts.push(Part::Byte(byte)),
            }
        }
        parts
    }

    fn directive(&mut self, depth: usize) -> Option<Part> {
        let group = self.scope == Scope::Group;
        if self.take(b"%").is_some() {
            Some(Part::Byte(b'%'))
        } else if let Some(which) = self.take(if group { b"<>=" } else { b"lL" }) {
            Some(Part::Text(which))
        } else if self.take(b"c").is_some() {
            self.character().map(Part::Byte)
        } else if group && depth < MAX_DEPTH && self.take(b"(").is_some() {
            let (left, _, right, _) = (self.operand()?, self.take(b"=")?, self.operand()?, self.take(b"?")?);
            Some(Part::Choice(
                left,
                right,
                self.parts(Some(b':'), depth + 1),
                self.parts(Some(b')'), depth + 1),
            ))
        } else {
            Some(Part::Number(self.spec()?, self.letter()?))
        }
    }

    fn letter(&mut self) -> Option<u8> {
        self.take(if self.scope == Scope::Group { b"eflmnEFLMN" } else { b"n" })
    }

    fn number(&mut self, radix: u32) -> Option<usize> {
        let digits;
        (digits, self.rest) = self
            .rest
            .split_at(self.rest.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count());
        let push = |value: usize, digit: &u8| {
            value.saturating_mul(radix as usize).saturating_add(usize::from(digit - b'0'))
        };
        (!digits.is_empty()).then(|| digits.iter().fold(0, push))
    }

    fn operand(&mut self) -> Option<Operand> {
        self.number(10).map(Operand::Constant).or_else(|| self.letter().map(Operand::Letter))
    }

    /// `'C'` or `'\OOO'`
    fn character(&mut self) -> Option<u8> {
        self.take(b"'")?;
        let byte = match *self.rest.split_off_first()? {
            b'\\' => self.number(8).filter(|&code| code <= 0o777)? as u8,
            b'\'' => return None,
            byte => byte,
        };
        self.take(b"'").map(|_| byte)
    }

    fn spec(&mut self) -> Option<Spec> {
        let flags: Vec<u8> = std::iter::from_fn(|| self.take(b"-0'")).collect();
        // The most that `format!` pads to.
        let bounded = |number: Option<usize>| number.unwrap_or(0).min(u16::MAX.into());
        let width = bounded(self.number(10));
        let precision = self.take(b".").map(|_| bounded(self.number(10)));
        Some(Spec {
            left: flags.contains(&b'-'),
            zeros: flags.contains(&b'0'),
            width,
            precision,
            radix: self.take(b"doxX")?,
        })
    }
}
