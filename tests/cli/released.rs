//! Every build must keep the abbreviations and the output of each release. `tests/released/record.py` adds a release.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;
use similar_asserts::assert_eq;

use crate::support::*;

/// Each record's file name and contents.
fn releases() -> Vec<(String, Value)> {
    let mut releases = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        if name.ends_with(".json") {
            releases.push((name, serde_json::from_slice(&fs::read(entry.path()).unwrap()).unwrap()));
        }
    }
    assert!(releases.len() >= 2);
    releases
}

fn list(value: &Value) -> &[Value] {
    value.as_array().filter(|items| !items.is_empty()).unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Every option is named in the refusal either of a wrong value or of a missing one.
fn means(files: &Scratch, word: &str, option: &str) -> bool {
    [&format!("{word}=?"), word].into_iter().any(|probe| {
        let refusal = files.lcsdiff(&[probe]).stderr;
        let names_it = ['\'', ' ', '[', '='].iter().any(|end| refusal.contains(&format!("'{option}{end}")));
        names_it && !refusal.contains("ambiguous") && !refusal.contains("unexpected argument")
    })
}

#[test]
fn every_released_abbreviation_keeps_its_meaning() {
    let files = Scratch::new();
    assert!(!means(&files, "--wor", "--words") && !means(&files, "--no-such", "--no-such"));
    for (release, record) in releases() {
        for entry in list(&record["abbreviations"]) {
            let (shortest, option) = (text(&entry[0]), text(&entry[1]));
            for word in (shortest.len()..=option.len()).map(|end| &option[..end]) {
                assert!(means(&files, word, option), "{release}: {word} no longer means {option}");
            }
        }
    }
}

/// The JSON value without the fields that `released` lacks, since a later build may add fields.
fn without_new_fields(value: &Value, released: &Value) -> Value {
    match value {
        Value::Object(fields) => {
            let kept = fields.iter().filter_map(|(name, value)| {
                Some((name.clone(), without_new_fields(value, released.get(name)?)))
            });
            Value::Object(kept.collect())
        }
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, item)| without_new_fields(item, &released[at])).collect()
        }
        other => other.clone(),
    }
}

fn json_lines(output: &str) -> Value {
    output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect()
}

/// JSON keeps every field and its value. Any other output stays the same byte for byte.
#[test]
fn released_output_stays_the_same() {
    for (release, record) in releases() {
        let files = Scratch::new();
        let modified = UNIX_EPOCH + Duration::from_secs(record["modified"].as_u64().unwrap());
        for input in list(&record["inputs"]) {
            let path = files.write(text(&input[0]), text(&input[1])).path(text(&input[0]));
            File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
        }
        for sample in list(&record["samples"]) {
            let args: Vec<&str> = sample["args"].as_array().unwrap().iter().map(text).collect();
            let mut command = files.command(LCSDIFF);
            if let Some(name) = sample.get("stdin") {
                command.stdin(File::open(files.path(text(name))).unwrap());
            }
            let ran = command.env("TZ", "UTC0").args(&args).output().unwrap();
            let (released, printed) = (text(&sample["output"]), str::from_utf8(&ran.stdout).unwrap());
            if args.contains(&"--format=json") {
                let released = json_lines(released);
                assert_eq!(
                    released,
                    without_new_fields(&json_lines(printed), &released),
                    "{release}: {args:?}"
                );
            } else {
                assert_eq!(released, printed, "{release}: {args:?}");
            }
            assert_eq!(sample["status"].as_i64(), ran.status.code().map(i64::from), "{release}: {args:?}");
        }
    }
}
