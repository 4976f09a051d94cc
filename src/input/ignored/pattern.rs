//! One line of a `.gitignore`, matched as git matches it: byte by byte, whatever the encoding.
//!
//! The `ignore` and `globset` crates read several patterns differently from git, such as `{a,b}` and
//! brackets with escapes or non-ASCII bytes, and they cannot compile a very long list.

use std::slice::Iter;

#[derive(Clone, Debug)]
pub struct Pattern {
    /// Whether it starts with `!`, and so takes back what an earlier pattern ignored.
    pub negated: bool,
    only_directories: bool,
    /// Whether it describes a path from its own directory, and not a name at any depth.
    anchored: bool,
    /// `Many` stands for `**`, and `One` for the pattern of one name.
    names: Vec<Piece<Vec<Piece<Bytes>>>>,
}

/// A piece of a pattern for a sequence, which is either the names of a path or the bytes of a name.
#[derive(Clone, Debug)]
enum Piece<T> {
    /// Any number of items, or none.
    Many,
    One(T),
}

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Bytes([u64; 4]);

impl Bytes {
    const ALL: Self = Self([!0; 4]);

    fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    fn extend(&mut self, bytes: impl IntoIterator<Item = u8>, ignore_case: bool) {
        for byte in bytes {
            let cases = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
            for byte in if ignore_case { cases } else { [byte; 2] } {
                self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
            }
        }
    }
}

impl Pattern {
    /// Returns `None` for a comment, an empty line or a malformed pattern.
    pub fn new(line: &[u8], ignore_case: bool) -> Option<Self> {
        let negated = line.starts_with(b"!");
        let text = without_trailing_spaces(&line[usize::from(negated)..]);
        let only_directories = text.ends_with(b"/");
        let text = text.strip_suffix(b"/").unwrap_or(text);
        let anchored = text.contains(&b'/');
        let text = text.strip_prefix(b"/").unwrap_or(text);
        if line.starts_with(b"#") {
            return None;
        }

        let (mut names, mut name, mut rest) = (Vec::new(), Vec::new(), text.iter());
        loop {
            let is_escaped = rest.as_slice().starts_with(b"\\");
            let byte = if is_escaped { Some(rest.nth(1)?) } else { rest.next() };
            match byte {
                Some(b'*') if !is_escaped => name.push(Piece::Many),
                Some(b'?') if !is_escaped => name.push(Piece::One(Bytes::ALL)),
                Some(b'[') if !is_escaped => name.push(Piece::One(bracket(&mut rest, ignore_case)?)),
                None | Some(b'/') if name.is_empty() => return None,
                None | Some(b'/') => {
                    let spans_directories =
                        name.len() > 1 && name.iter().all(|piece| matches!(piece, Piece::Many));
                    // A `**` needs at least one name, unless a plain slash follows it.
                    if !spans_directories || byte.is_none() || is_escaped {
                        names.push(Piece::One(name));
                    }
                    names.extend(spans_directories.then_some(Piece::Many));
                    if byte.is_none() {
                        return Some(Self { negated, only_directories, anchored, names });
                    }
                    name = Vec::new();
                }
                Some(&byte) => {
                    let mut set = Bytes::default();
                    set.extend([byte], ignore_case);
                    name.push(Piece::One(set));
                }
            }
        }
    }

    /// `path` is the names that lead from the pattern's directory to a file.
    pub fn matches(&self, path: &[&[u8]], is_directory: bool) -> bool {
        let path = if self.anchored { path } else { &path[path.len().saturating_sub(1)..] };
        (is_directory || !self.only_directories)
            && matches(&self.names, path, |pieces, name| {
                matches(pieces, name, |set, &byte| set.contains(byte))
            })
    }
}

/// After a mismatch, only the latest `Many` is given another item. An earlier one could gain nothing
/// by taking more, so the time is at most the product of the two lengths.
fn matches<P, T>(pieces: &[Piece<P>], items: &[T], accepts: impl Fn(&P, &T) -> bool) -> bool {
    // Most patterns fail on the last item, as `*.o` does.
    if let (Some(Piece::One(last)), Some(item)) = (pieces.last(), items.last())
        && pieces.len() > 1
        && !accepts(last, item)
    {
        return false;
    }
    let (mut piece, mut item, mut retry) = (0, 0, None);
    while item < items.len() {
        (piece, item) = match (pieces.get(piece), retry) {
            (Some(Piece::Many), _) => *retry.insert((piece + 1, item)),
            (Some(Piece::One(one)), _) if accepts(one, &items[item]) => (piece + 1, item + 1),
            (_, Some((piece, item))) => *retry.insert((piece, item + 1)),
            (_, None) => return false,
        };
    }
    pieces[piece..].iter().all(|piece| matches!(piece, Piece::Many))
}

/// A trailing space counts only if it is escaped.
fn without_trailing_spaces(text: &[u8]) -> &[u8] {
    let count = |text: &[u8], wanted| text.iter().rev().take_while(|&&byte| byte == wanted).count();
    let end = text.len() - count(text, b' ');
    &text[..text.len().min(end + count(&text[..end], b'\\') % 2)]
}

/// Reads a bracket expression, from just after its `[`.
fn bracket(rest: &mut Iter<u8>, ignore_case: bool) -> Option<Bytes> {
    let negated = matches!(rest.as_slice(), [b'!' | b'^', ..]);
    if negated {
        rest.next();
    }
    let (mut set, mut range_start) = (Bytes::default(), None);
    loop {
        if let Some(text) = rest.as_slice().strip_prefix(b"[:")
            && let Some(end) = memchr::memchr(b']', text)
            && let Some(name) = text[..end].strip_suffix(b":")
        {
            set.extend((0..=u8::MAX).filter(class(name)?), ignore_case);
            (*rest, range_start) = (text[end + 1..].iter(), None);
            continue;
        }
        let unescaped =
            |byte, rest: &mut Iter<u8>| if byte == b'\\' { rest.next().copied() } else { Some(byte) };
        match (*rest.next()?, range_start.take()) {
            (b']', _) if set != Bytes::default() => break,
            (b'-', Some(first)) if !rest.as_slice().starts_with(b"]") => {
                set.extend(first..=unescaped(*rest.next()?, rest)?, ignore_case);
            }
            (byte, _) => {
                range_start = unescaped(byte, rest);
                set.extend([range_start?], ignore_case);
            }
        }
    }
    Some(if negated { Bytes(set.0.map(|word| !word)) } else { set })
}

fn class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| matches!(byte, b' ' | b'\t'),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
