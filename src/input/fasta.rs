//! FASTA: records of a `>` header line followed by lines of residues.

use std::path::Path;

use super::Encoding;
use crate::base::Fault;

pub struct Record {
    /// The header, without its `>`.
    pub header: Vec<u8>,
    /// In upper case, without line breaks or the gaps of an alignment.
    pub residues: Vec<u8>,
}

/// Compressed files, by their first bytes, with the command that unpacks each.
const PACKED: [(&[u8], &str, &str); 4] = [
    (b"\x1f\x8b", "gzip", "gzip -dc"),
    (b"BZh", "bzip2", "bzip2 -dc"),
    (b"\xfd7zXZ\0", "xz", "xz -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -dc"),
];

/// Takes the file's own bytes, before any decoding.
pub fn refuse_packed(path: &Path, raw: &[u8]) -> Result<(), Fault> {
    match PACKED.iter().find(|(start, ..)| raw.starts_with(start)) {
        Some((_, name, command)) => {
            Err(Fault::new(path, format!("compressed with {name}; give <({command} FILE) in its place")))
        }
        None => Ok(()),
    }
}

pub fn records(path: &Path, text: &[u8]) -> Result<Vec<Record>, Fault> {
    let text = text.strip_prefix(Encoding::Utf8.bom()).unwrap_or(text);
    let lines = text
        .split(|&byte| byte == b'\n')
        .flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'));
    let mut records: Vec<Record> = Vec::new();
    for (number, line) in (1u64..).zip(lines.map(<[u8]>::trim_ascii)) {
        let fault = |cause: &str| Fault::new(path, format!("line {number}: not FASTA: {cause}"));
        match line {
            [] | [b';', ..] => {}
            [b'>', header @ ..] => {
                records.push(Record { header: header.trim_ascii().into(), residues: Vec::new() })
            }
            [b'@', ..] if records.is_empty() => {
                return Err(fault(
                    "it looks like FASTQ; give <(sed -n 's/^@/>/p;n;p;n;n' FILE) in its place",
                ));
            }
            _ => {
                let record =
                    records.last_mut().ok_or_else(|| fault("expected a header that starts with '>'"))?;
                for &byte in line.iter().filter(|byte| !byte.is_ascii_whitespace() && !b"-.".contains(byte)) {
                    if !byte.is_ascii_alphabetic() && byte != b'*' {
                        return Err(fault(&format!("'{}' is not a residue", byte.escape_ascii())));
                    }
                    record.residues.push(byte.to_ascii_uppercase());
                }
            }
        }
    }
    if records.is_empty() {
        return Err(Fault::new(path, "line 1: not FASTA: there is no record"));
    }
    Ok(records)
}
