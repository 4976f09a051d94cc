//! FASTA: records of a `>` header line followed by lines of residues.

use std::path::Path;

use super::Encoding;
use crate::base::Fault;

pub struct Record {
    /// The header, without its `>`.
    pub header: Vec<u8>,
    /// In upper case, without line breaks.
    pub residues: Vec<u8>,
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
            _ => {
                let record =
                    records.last_mut().ok_or_else(|| fault("expected a header that starts with '>'"))?;
                for &byte in line.iter().filter(|byte| !byte.is_ascii_whitespace()) {
                    if !byte.is_ascii_alphabetic() && !b"*-.".contains(&byte) {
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
