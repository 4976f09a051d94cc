//! The keys that the ignore rules make of a text's tokens.

use std::ops::Range;

use super::numbers::commas::Comma;
use super::offsets::Offsets;
use super::rules::{Part, SPECIAL, column_after};
use super::{Number, Options, Rules, Space, Tokens, Unit, chars, lines, words};

pub struct Keys {
    bytes: Vec<u8>,
    ends: Offsets,
    numbers: Vec<Number>,
    /// Where each token's numbers end. This is present only if there is a tolerance.
    number_ends: Option<Offsets>,
    /// The keys of the lines without the tolerance, if there are both a tolerance and other rules.
    strict: Option<Box<Keys>>,
    /// Whether the keys are of whole lines, under no rule but the tolerance.
    pub is_read_alike: bool,
}

impl Keys {
    fn new(rules: &Rules) -> Self {
        let number_ends = rules.tolerance.as_ref().map(|_| Offsets::from_zero(0));
        Self {
            bytes: Vec::new(),
            ends: Offsets::from_zero(0),
            numbers: Vec::new(),
            number_ends,
            strict: None,
            is_read_alike: false,
        }
    }

    #[inline]
    pub fn get(&self, token: usize) -> (&[u8], Range<usize>) {
        (&self.bytes, self.ends.range(token))
    }

    #[inline]
    pub fn numbers(&self, token: usize) -> &[Number] {
        self.number_ends.as_ref().map_or(&[], |ends| &self.numbers[ends.range(token)])
    }

    /// Returns a token's key without the tolerance, or `None` if that key is the token's text.
    #[inline]
    pub fn strict(&self, token: usize) -> Option<&[u8]> {
        let keys = self.strict.as_deref().or(self.numbers(token).is_empty().then_some(self))?;
        Some(&keys.bytes[keys.ends.range(token)])
    }

    /// Adds to the current key. `start` is where `text` is in its token.
    fn append(&mut self, text: &[u8], start: usize, part: Part, rules: &Rules) {
        match part {
            Part::Text => rules.fold(text, &mut self.bytes),
            Part::Mask(mask) => {
                self.bytes.push(SPECIAL);
                self.bytes.extend(mask.to_string().bytes().chain([b';']));
            }
            Part::Number(comma) => {
                self.bytes.extend([SPECIAL, b'#']);
                self.numbers.push(Number::new(text, start, comma));
            }
            Part::Doubtful(comma) => {
                self.append(text, start, Part::Number(comma), rules);
                let mut start = start;
                for piece in text.split(|&byte| byte == b',') {
                    self.bytes.extend([SPECIAL, b',']);
                    self.numbers.push(Number::new(piece, start, Comma::Absent));
                    start += piece.len() + 1;
                }
            }
        }
    }

    fn end_key(&mut self) {
        self.ends.push(self.bytes.len());
        if let Some(ends) = &mut self.number_ends {
            ends.push(self.numbers.len());
        }
    }

    pub fn of_lines<'a>(lines: impl Iterator<Item = &'a [u8]>, rules: &Rules) -> Self {
        let (mut keys, mut folded) = (Self::new(rules), Vec::new());
        let others = rules.tolerance.as_ref().map(|_| Rules { tolerance: None, ..rules.clone() });
        let others = others.filter(Rules::are_active);
        let mut strict = others.as_ref().map(Self::new);
        for line in lines {
            keys.add_line(line, rules, &mut folded);
            if let (Some(strict), Some(others)) = (&mut strict, &others) {
                strict.add_line(line, others, &mut folded);
            }
        }
        Self { is_read_alike: strict.is_none(), strict: strict.map(Box::new), ..keys }
    }

    fn add_line(&mut self, line: &[u8], rules: &Rules, folded: &mut Vec<u8>) {
        let (content, start, first_number) = (rules.content(line), self.bytes.len(), self.numbers.len());
        rules.parts(content, |range, part| self.append(&content[range.clone()], range.start, part, rules));
        if rules.space != Space::None {
            self.bytes.truncate(start + chars::trim_end(&self.bytes[start..]).len());
        }
        if rules.space >= Space::Amount || rules.tab_stops.is_some() {
            folded.clear();
            folded.extend(self.bytes.drain(start..));
            rules.respace(folded, &mut 0, &mut self.bytes);
        }
        if self.numbers.len() > first_number {
            self.take_padding(start, first_number);
        }
        // A missing final newline is trailing white space like any other.
        if content.len() < line.len() && rules.space == Space::None {
            self.bytes.push(b'\n');
        }
        self.end_key();
    }

    /// Moves the spaces around each number out of the key that begins at `start`, and into the
    /// number's padding. The key's numbers begin at `next`.
    fn take_padding(&mut self, start: usize, mut next: usize) {
        let (key, mut read, mut written) = (&mut self.bytes, start, start);
        // This is the number whose placeholder was the last thing read, if any.
        let mut previous: Option<usize> = None;
        loop {
            let spaces = key[read..].iter().take(u8::MAX.into()).take_while(|&&byte| byte == b' ').count();
            let is_number = matches!(key[read + spaces..], [SPECIAL, b'#' | b',', ..]);
            if is_number {
                self.numbers[next].padding.before = spaces as u8;
                self.numbers[next].padding.follows_number = previous.is_some();
            } else if let Some(previous) = previous {
                self.numbers[previous].padding.after = spaces as u8;
            }
            let kept = if is_number || previous.is_some() { read + spaces } else { read };
            read += spaces;
            read += match key[read..] {
                [SPECIAL, _, ..] => 2,
                _ => key[read..].iter().take_while(|&&byte| byte != b' ' && byte != SPECIAL).count(),
            };
            key.copy_within(kept..read, written);
            written += read - kept;
            previous = is_number.then_some(next);
            next += usize::from(is_number);
            if read == key.len() {
                return key.truncate(written);
            }
        }
    }

    /// The words, characters or bytes of `text`, and their keys. A mask or a
    /// number is one token, as is white space whose amount does not count.
    pub fn of_pieces(text: &[u8], unit: Unit, options: &Options) -> (Offsets, Self) {
        let rules = &options.rules;
        let (mut offsets, mut keys) = (Offsets::default(), Self::new(rules));
        let lines = Tokens::lines(text, rules);
        for range in (0..lines.len()).map(|line| lines.range(line)) {
            let line = &text[range.clone()];
            // CRLF counts as one character, so it must not be split.
            let whole = if unit == Unit::Char && line.ends_with(b"\n") {
                lines::content(line)
            } else {
                rules.content(line)
            };
            let content = if rules.space == Space::None { whole } else { chars::trim_end(whole) };
            let mut column = 0;
            let mut token = |piece: Range<usize>, keys: &mut Self| {
                offsets.push_range(range.start + piece.start..range.start + piece.end);
                keys.end_key();
            };
            rules.parts(content, |range, part| {
                let stretch = &content[range.clone()];
                if !matches!(part, Part::Text) {
                    keys.append(stretch, 0, part, rules);
                    column += stretch.len();
                    return token(range, &mut keys);
                }
                pieces(stretch, unit, options, |piece| {
                    let (bytes, start) = (&stretch[piece.clone()], keys.bytes.len());
                    if unit != Unit::Word && chars::is_blank(bytes) {
                        rules.respace(bytes, &mut column, &mut keys.bytes);
                    } else {
                        rules.fold(bytes, &mut keys.bytes);
                        column = column_after(chars::first(bytes), column, 1);
                    }
                    if keys.bytes.len() > start {
                        token(range.start + piece.start..range.start + piece.end, &mut keys);
                    }
                });
            });
            let ending = &line[whole.len()..];
            let last = range.end == text.len();
            if unit != Unit::Word
                && !ending.is_empty()
                && rules.space != Space::All
                && !(last && rules.space != Space::None)
            {
                let plain = rules.line_endings || rules.space != Space::None;
                keys.bytes.extend_from_slice(if plain { b"\n" } else { ending });
                token(whole.len()..line.len(), &mut keys);
            }
        }
        (offsets, keys)
    }
}

/// Splits a stretch of one line into tokens.
fn pieces(text: &[u8], unit: Unit, options: &Options, mut emit: impl FnMut(Range<usize>)) {
    let rules = &options.rules;
    if unit == Unit::Word {
        return match &options.word_regex {
            Some(regex) => {
                regex.find_iter(text).map(|word| word.range()).filter(|word| !word.is_empty()).for_each(emit)
            }
            None => words::split(text, emit),
        };
    }
    let join_blanks = rules.space == Space::Amount || rules.tab_stops.is_some();
    let mut blanks = None;
    let take = |piece: Range<usize>| {
        if join_blanks && chars::is_blank(&text[piece.clone()]) {
            blanks.get_or_insert(piece.start);
            return;
        }
        if let Some(start) = blanks.take() {
            emit(start..piece.start);
        }
        emit(piece);
    };
    if unit == Unit::Char {
        chars::each(text, take)
    } else {
        (0..text.len()).map(|at| at..at + 1).for_each(take)
    }
    if let Some(start) = blanks {
        emit(start..text.len());
    }
}
